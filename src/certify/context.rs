//! A working model, tied to the user's problem that it stands for.

use std::sync::Arc;

use super::implied::{implied_box, is_plainly_infeasible};
use super::ledger::Lattice;
use super::record::{Event, Journal, Trail, Units};
use super::{Bound, Ledger, Propagator, Region};
use crate::control::Control;
use crate::numeric::Interval;
use crate::presolve::{Lineage, Model, Postsolve, Scaling, Tolerances, without_far_ends};
use crate::{Problem, Result};

/// Deduced widths that differ by this factor have grown along a chain of rows.
const WIDER: f64 = 100.0;

/// What every part of a solve works on. Only this module makes one, so a bound on `model` is a
/// bound on `problem`.
pub struct Context<'a> {
    pub problem: &'a Problem,
    pub control: &'a Control,
    pub model: Model,
    pub scaling: Scaling,
    pub propagator: Propagator,
    pub(super) origin: Origin<'a>,
}

/// What a context's model is scaled from. It is in the user's units, but of a minimisation.
#[derive(Clone)]
pub(super) struct Origin<'a> {
    problem: &'a Problem,
    control: &'a Control,
    pub tolerances: Tolerances,
    pub reduced: Model,
    pub postsolve: Arc<Postsolve>,
    /// A bound on the whole problem that the model does not know of,
    pub known: f64,
    /// and one on the points that the model leaves out.
    pub outside: f64,
    /// The limits that broke its symmetries.
    pub sector: Arc<[(usize, Interval)]>,
    /// Whether a saved bound that holds within a radius speaks of this model's free variables.
    pub shares_radius: bool,
    /// The way to its box, if the solve is recorded.
    pub trail: Option<Trail>,
}

/// A context, or the infinite bound of a problem that was refuted on the way to it.
pub type Prepared<'a> = std::result::Result<Context<'a>, Bound>;

impl<'a> Origin<'a> {
    pub fn new(
        problem: &'a Problem,
        tolerances: Tolerances,
        control: &'a Control,
        journal: Option<&Arc<Journal>>,
    ) -> Self {
        let lineage = journal.map(|_| Lineage::given());
        let reduced = Model { lineage, ..Model::new(problem, tolerances) };
        let (postsolve, trail) = (Arc::default(), journal.cloned().map(Trail::start));
        let (known, outside) = (f64::NEG_INFINITY, f64::INFINITY);
        let (sector, shares_radius) = (Arc::default(), true);
        Self {
            problem,
            control,
            tolerances,
            reduced,
            postsolve,
            known,
            outside,
            sector,
            shares_radius,
            trail,
        }
    }

    /// Breaks symmetries and undoes names. `None` if the problem turns out to be infeasible.
    fn reduce(mut self) -> Option<Self> {
        // A symmetry is sought in the model as it stands: derived bounds would hide or fake one.
        if !self.reduced.is_recorded() {
            let whole = self.reduced.domain.clone();
            self.reduced.break_symmetries();
            let limits = self.reduced.domain.iter().copied().enumerate();
            self.sector = limits.filter(|&(j, range)| range != whole[j]).collect();
        }
        self.undo_names()
    }

    pub fn undo_names(mut self) -> Option<Self> {
        let mut implied = implied_box(&mut self.reduced, &mut self.trail)?;
        // A definition can be far harder to bound than the variable that it replaces.
        let least = Propagator::new(&self.reduced).least(&implied, self.trail.as_mut());
        self.trail.iter().for_each(|trail| trail.file(f64::INFINITY));
        let postsolve = self.reduced.undo_names(&implied);
        postsolve.eliminated().for_each(|j| implied[j] = Interval::ZERO);
        implied.into_iter().enumerate().for_each(|(j, range)| self.reduced.adopt_implied(j, range));
        Some(Self { known: postsolve.floor.max(least), postsolve: postsolve.into(), ..self })
    }

    fn on_unit_box(mut self) -> Result<Prepared<'a>> {
        if is_plainly_infeasible(&self.reduced, &mut self.trail) {
            return Ok(Err(Bound::EMPTY));
        }
        let scaled = self.reduced.on_unit_box(&self.reduced.domain);
        self.with(scaled)
    }

    pub fn for_search(mut self) -> Result<Prepared<'a>> {
        let Some(implied) = implied_box(&mut self.reduced, &mut self.trail) else {
            return Ok(Err(Bound::EMPTY));
        };
        self.reduced.domain = implied;
        if !self.reduced.is_recorded() {
            self.reduced.tighten_big_m();
        }
        self.reduced.drop_implied_rows();
        self.reduced.fix_lone_variables();
        let mut binary = self.reduced.clone();
        let at_an_end = binary.variables_at_an_end(&mut self.trail);
        let (mut model, scaling) = binary.for_search(&at_an_end);
        model.break_mirror_symmetry(self.problem, &scaling, &mut self.trail);
        self.with((model, scaling))
    }

    pub fn with(mut self, (model, scaling): (Model, Scaling)) -> Result<Prepared<'a>> {
        model.check_finite()?;
        if is_plainly_infeasible(&model, &mut self.trail) {
            return Ok(Err(Bound::EMPTY));
        }
        if let (Some(trail), Some(lineage)) = (&mut self.trail, &model.lineage) {
            let lattice = Lattice::of(&model);
            *trail =
                trail.in_units(Units { lattice, factor: scaling.objective, outside: self.outside });
            if lattice.step > 0.0 {
                let (frame, objective) = (lineage.frame.clone(), lineage.objective.clone());
                trail.push(Event::Lattice { frame, objective, step: lattice.step });
            }
        }
        let (problem, control, propagator) = (self.problem, self.control, Propagator::new(&model));
        Ok(Ok(Context { problem, control, model, scaling, propagator, origin: self }))
    }
}

impl<'a> Context<'a> {
    /// The problem as it is, on the unit box.
    pub fn for_dual(
        problem: &'a Problem,
        tolerances: Tolerances,
        control: &'a Control,
        journal: Option<&Arc<Journal>>,
    ) -> Result<Prepared<'a>> {
        Origin::new(problem, tolerances, control, journal).on_unit_box()
    }

    /// The problem reduced, tightened and scaled.
    pub fn for_search(
        problem: &'a Problem,
        tolerances: Tolerances,
        control: &'a Control,
        journal: Option<&Arc<Journal>>,
    ) -> Result<Prepared<'a>> {
        let reduced = Origin::new(problem, tolerances, control, journal).reduce();
        reduced.map_or(Ok(Err(Bound::EMPTY)), Origin::for_search)
    }

    /// The region of the whole problem.
    pub fn whole(&self) -> Region {
        Region::whole(&self.model, &self.propagator, self.origin.trail.clone())
    }

    /// If the solve is recorded.
    pub fn journal(&self) -> Option<&Arc<Journal>> {
        self.origin.trail.as_ref().map(|trail| &trail.journal)
    }

    /// A context for a new search of `whole`, the region of this one's whole problem, scaled for
    /// what is left of its box.
    pub fn refocused(&self, whole: &Region) -> Option<Self> {
        self.narrowed(whole).for_search().ok()?.ok()
    }

    /// A context for the canonical dual of `whole`, the region of this one's whole problem.
    pub fn on_unit_box(&self, whole: &Region) -> Option<Self> {
        self.narrowed(whole).on_unit_box().ok()?.ok()
    }

    /// A context for any `part` of the model's box. Its points count, but nothing is known of the
    /// rest, so no bound on it says anything of the problem.
    pub fn within(&self, part: &[Interval]) -> Option<Self> {
        let mut origin = Origin { outside: f64::NEG_INFINITY, trail: None, ..self.origin_on(part) };
        origin.reduced.lineage = None;
        for (&j, _) in self.scaling.kept.iter().zip(part).filter(|pair| pair.1.is_point()) {
            let own = &mut origin.reduced.domain[j];
            *own = if own.is_empty() { *own } else { Interval::point(own.middle()) };
        }
        origin.for_search().ok()?.ok()
    }

    /// A context for the same problem without its far bounds, if this one has not outgrown them.
    pub fn without_far_bounds(&self) -> Option<Self> {
        let Origin { problem, tolerances, control, ref reduced, .. } = self.origin;
        reduced.domain.iter().any(|&range| without_far_ends(range) != range).then_some(())?;
        let mut origin = Origin::new(problem, tolerances, control, self.journal());
        origin.reduced.drop_far_bounds().then_some(())?;
        origin.reduce()?.for_search().ok()?.ok()
    }

    /// A context for the problem as it is written, if propagation has given some of its free
    /// variables bounds that are too wide to be good units.
    pub fn without_wide_deductions(&self) -> Option<Self> {
        let Origin { problem, tolerances, control, ref reduced, .. } = self.origin;
        let is_deduced = |j: usize| (problem.upper()[j] - problem.lower()[j]).is_infinite();
        let widths = || {
            self.scaling.kept.iter().filter(|&&j| is_deduced(j)).map(|&j| reduced.domain[j].width())
        };
        let least = widths().fold(f64::INFINITY, f64::min);
        widths().any(|width| width.is_finite() && width > WIDER * least).then_some(())?;
        Self::for_dual(problem, tolerances, control, self.journal()).ok()?.ok()
    }

    /// Takes in a bound on the model of `other`, a context for this problem or a relaxation of it.
    pub fn learn(&mut self, other: &Self, bound: Bound) {
        self.origin.known = self.origin.known.max(other.on_problem(bound).rigorous());
    }

    fn origin_on(&self, domain: &[Interval]) -> Origin<'a> {
        let mut origin = self.origin.clone();
        for (&j, &range) in self.scaling.kept.iter().zip(domain) {
            let (map, own) = (self.scaling.maps[j], &mut origin.reduced.domain[j]);
            *own = own.intersect(range.scale(map.scale) + Interval::point(map.shift));
            if self.origin.reduced.is_whole(j) {
                *own = own.integers(0.0);
            }
        }
        origin
    }

    fn narrowed(&self, whole: &Region) -> Origin<'a> {
        let (mut origin, ledger) = (self.origin_on(whole.domain()), Ledger::new(&self.model));
        origin.known = self.on_problem(ledger.of(whole)).rigorous();
        origin.outside =
            origin.outside.min(ledger.round_up(whole.cutoff()) / self.scaling.objective);
        origin.trail = whole.trail().map(|trail| trail.in_units(Units::user(origin.outside)));
        origin
    }

    /// The bound on the user's problem, as a minimisation, that follows from one on the model.
    pub(super) fn on_problem(&self, bound: Bound) -> Bound {
        let Origin { known, outside, .. } = self.origin;
        bound.restore(&self.scaling).min(Bound::everywhere(outside)).max(Bound::everywhere(known))
    }

    /// The bound on this model that follows from one on the model of `other`, which was made from it.
    pub fn adopt_bound(&self, other: &Self, bound: &Bound) -> Bound {
        let restored = bound.restore(&other.scaling).capped(other.origin.outside);
        restored.map(|value| value * self.scaling.objective)
    }

    /// No point of the user's problem is below this, in the model's units, whatever the search finds.
    pub fn known_bound(&self) -> f64 {
        self.origin.known * self.scaling.objective
    }

    /// Whether a `bound` on the user's problem, as a minimisation, is a value that its objective can take.
    pub fn is_on_lattice(&self, bound: f64) -> bool {
        let (lattice, bound) = (Lattice::of(&self.model), bound * self.scaling.objective);
        lattice.step > 0.0 && lattice.round_up(bound - 0.5 * lattice.step) >= bound
    }

    /// The factor from the model's objective to the user's.
    pub fn user_unit(&self) -> f64 {
        self.problem.sense().sign() / self.scaling.objective
    }

    /// The largest violation of a feasible point.
    pub fn tolerance(&self) -> f64 {
        self.origin.tolerances.feasibility
    }

    pub fn postsolve(&self) -> &Postsolve {
        &self.origin.postsolve
    }
}
