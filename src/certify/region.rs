//! A part of the problem that is still to be searched, and what is proven about it.

use std::sync::Arc;

use super::propagate::{INTEGRALITY, LARGEST_END, Propagated, moved_ends};
use super::record::{Event, Fork, Ground, Support, Trail};
use super::{Bound, Cut, Propagator};
use crate::dual::Lift;
use crate::numeric::{Interval, up};
use crate::presolve::Model;

/// From here on, not every integer is a double.
const WHOLE: f64 = (1_u64 << 53) as f64;

/// A variable lies in `exact` at every feasible point whose objective is at most `cutoff`.
#[derive(Clone, Debug)]
pub struct Limit {
    pub(super) variable: usize,
    pub(super) exact: Interval,
    /// Where it can lie when the rows are loosened by their slack.
    pub(super) lenient: Interval,
    pub(super) cutoff: f64,
    pub(super) support: Option<Support>,
}

impl Limit {
    /// What is left of the variable's `range`. It is empty only if the slack does not help.
    pub fn applied(&self, model: &Model, range: Interval) -> Interval {
        let left = if model.is_whole(self.variable) {
            range.intersect(self.lenient.integers(INTEGRALITY))
        } else {
            let exact = range.intersect(self.exact);
            if exact.is_empty() { range.intersect(self.lenient) } else { exact }
        };
        if left.is_empty() || left.finite_magnitude() < LARGEST_END { left } else { range }
    }
}

/// A cell of the search: the whole problem, or one side of a split of a cell. Its feasible points
/// whose objective is at most `cutoff` all lie in `domain`, and none of those is below `bound`.
#[derive(Clone, Debug)]
pub struct Region {
    domain: Vec<Interval>,
    bound: Bound,
    cutoff: f64,
    trail: Option<Box<Trail>>,
}

impl Region {
    /// The model's whole box, which `trail` leads to.
    pub(super) fn whole(model: &Model, propagator: &Propagator, trail: Option<Trail>) -> Self {
        let mut trail = trail.map(Box::new);
        let bound = Bound::everywhere(propagator.least(&model.domain, trail.as_deref_mut()));
        Self { domain: model.domain.clone(), bound, cutoff: f64::INFINITY, trail }
    }

    pub fn domain(&self) -> &[Interval] {
        &self.domain
    }

    /// The bound on the whole cell, also on what a cutoff has removed from its box.
    pub fn bound(&self) -> Bound {
        self.bound.min(Bound::everywhere(self.cutoff))
    }

    /// Whether its bound has reached its cutoff, so that no search can raise it.
    pub fn is_exhausted(&self) -> bool {
        self.bound.value() >= self.cutoff
    }

    pub(super) fn cutoff(&self) -> f64 {
        self.cutoff
    }

    /// The bound on what is left in its box.
    pub(super) fn own_bound(&self) -> &Bound {
        &self.bound
    }

    /// A cell of this region that another search has made, in another run or on another rank.
    pub(super) fn part(&self, domain: Vec<Interval>, bound: Bound, cutoff: f64) -> Self {
        Self { domain, bound: self.bound.max(bound), cutoff: self.cutoff.min(cutoff), trail: None }
    }

    pub(super) fn trail(&self) -> Option<&Trail> {
        self.trail.as_deref()
    }

    /// Takes in a bound on this box.
    pub fn raise(&mut self, bound: Bound) {
        if let (Some(trail), Some((value, argument))) = (&mut self.trail, bound.argument()) {
            trail.offer(value, Ground::Multipliers(argument.clone()));
        }
        self.bound = self.bound.max(bound.bare());
    }

    /// Takes in the bound of a copy that has been narrowed since, but not split.
    pub fn raise_to(&mut self, copy: &Self) {
        self.raise(copy.bound());
        if let (Some(trail), Some(onward)) = (&mut self.trail, &copy.trail) {
            trail.adopt(onward, 1.0);
        }
    }

    /// If the solve is recorded, enters the bound in its journal.
    pub fn file(&self) {
        self.trail.iter().for_each(|trail| trail.file(self.cutoff));
    }

    /// The same for the better of its own bound and this one on its box, which it does not take in.
    pub fn file_with(&self, bound: Bound) {
        if self.trail.is_some() {
            let mut copy = self.clone();
            copy.raise(bound);
            copy.file();
        }
    }

    /// If the solve is recorded, notes that these cuts were made for this box.
    pub fn note_cuts(&mut self, cuts: &[Arc<Cut>]) {
        if let Some(trail) = &mut self.trail {
            cuts.iter().for_each(|cut| trail.push(Event::Cut(cut.clone())));
        }
    }

    /// Narrows the box by propagation, starting from the `changed` variables or from all rows.
    /// False if no point with an objective of at most `cutoff` is left.
    pub fn propagate(
        &mut self,
        propagator: &Propagator,
        cutoff: f64,
        changed: Option<&[usize]>,
    ) -> bool {
        !self.propagated(propagator, cutoff, changed).empty
    }

    pub(super) fn propagated(
        &mut self,
        propagator: &Propagator,
        cutoff: f64,
        changed: Option<&[usize]>,
    ) -> Propagated {
        let outcome =
            propagator.run_on(self.trail.as_deref_mut(), &mut self.domain, cutoff, changed);
        if outcome.used_cutoff {
            self.cutoff = self.cutoff.min(cutoff);
        }
        if outcome.empty {
            self.bound = Bound::EMPTY;
        }
        outcome
    }

    /// The cell that was split into these `sides`, of which only some may still have a box.
    pub(super) fn joined(mut sides: [Self; 2], is_open: [bool; 2]) -> Self {
        sides.swap(0, usize::from(!is_open[0]));
        let [mut first, second] = sides;
        second.file();
        if is_open == [true; 2] {
            first
                .domain
                .iter_mut()
                .zip(&second.domain)
                .for_each(|(own, &other)| *own = own.hull(other));
        }
        Self {
            bound: first.bound.min(second.bound),
            cutoff: first.cutoff.min(second.cutoff),
            ..first
        }
    }

    /// Narrows the box by a limit that holds on it. False if nothing is left.
    pub fn narrow(&mut self, model: &Model, limit: Limit) -> bool {
        let (variable, old) = (limit.variable, self.domain[limit.variable]);
        let left = limit.applied(model, old);
        self.cutoff = self.cutoff.min(limit.cutoff);
        if let (Some(trail), Some(support)) = (&mut self.trail, limit.support) {
            trail.push(Event::Limited { variable, to: moved_ends(old, left), support });
            if left.is_empty() {
                trail.offer(f64::INFINITY, Ground::Box);
            }
        }
        if left.is_empty() {
            self.bound = Bound::EMPTY;
        } else {
            self.domain[variable] = left;
        }
        !left.is_empty()
    }

    /// Narrows the box by a cut that holds on it, and lists the variables that change. False if nothing
    /// is left.
    pub fn obey(
        &mut self,
        cut: &Cut,
        model: &Model,
        lift: &Lift,
        changed: &mut Vec<usize>,
    ) -> bool {
        let most = |&(column, v): &(usize, Interval), domain: &[Interval]| {
            (v * lift.range(column, domain)).hi
        };
        let sum = |total: Interval, term: f64| total + Interval::at_most(term);
        let first = Interval::at_most(cut.slack) - Interval::point(cut.floor);
        let room = cut.terms.iter().map(|term| most(term, &self.domain)).fold(first, sum).hi;
        if room < 0.0 {
            (self.bound, self.cutoff) = (Bound::EMPTY, self.cutoff.min(cut.cutoff));
            return false;
        }
        for &(j, v) in
            cut.terms.iter().filter(|term| term.0 < model.variables() && model.is_whole(term.0))
        {
            let (old, least) = (self.domain[j], v.clamp(0.0).abs());
            if least * old.width() > room {
                let reach = up(room / least);
                let from = if v.lo > 0.0 { old.hi } else { old.lo };
                let exact = Interval::point(from).widen(reach);
                self.narrow(
                    model,
                    Limit { variable: j, exact, lenient: exact, cutoff: cut.cutoff, support: None },
                );
                changed.extend((self.domain[j] != old).then_some(j));
            }
        }
        true
    }

    /// Bounds the objective and tests the rows in variables that are centred on this box. On a
    /// small box far from the origin, that shows what cancellation hides from everything else.
    pub fn recentre(&mut self, model: &Model) {
        let (centred, scaling) = model.on_unit_box(&self.domain);
        let (propagator, mut domain) = (Propagator::new(&centred), centred.domain.clone());
        if centred.check_finite().is_err() {
            return;
        }
        let mut onward = self.trail().map(|own| own.in_units(own.units));
        let is_empty = propagator.run_on(onward.as_mut(), &mut domain, f64::INFINITY, None).empty;
        let least =
            if is_empty { f64::INFINITY } else { propagator.least(&domain, onward.as_mut()) };
        self.raise(Bound::everywhere(least).restore(&scaling));
        if let (Some(trail), Some(onward)) = (&mut self.trail, onward) {
            trail.adopt(&onward, scaling.objective);
        }
    }

    /// The lower and the upper side of `point` in a variable's `range`. Both hold the point,
    /// unless the variable is an integer: then they meet at the integers around it.
    pub fn sides(model: &Model, j: usize, range: Interval, point: f64) -> [Interval; 2] {
        let point = range.clamp(point);
        let below = point.floor().min(range.hi - 1.0).max(range.lo);
        if model.is_whole(j) && below.abs() < WHOLE && !range.is_point() {
            return [Interval::new(range.lo, below), Interval::new(below + 1.0, range.hi)];
        }
        [Interval::new(range.lo, point), Interval::new(point, range.hi)]
    }

    /// The two cells of [`Region::sides`].
    pub fn split(self, model: &Model, j: usize, point: f64) -> [Self; 2] {
        let sides = Self::sides(model, j, self.domain[j], point);
        let mut parts = [self.clone(), self];
        parts.iter_mut().zip(sides).for_each(|(part, side)| part.domain[j] = side);
        if let Some(lineage) = &model.lineage {
            let ends = [sides[0].hi, sides[1].lo];
            let fork = Arc::new(Fork { frame: lineage.frame.clone(), variable: j, ends });
            let trails = parts.iter_mut().filter_map(|part| part.trail.as_mut());
            trails.enumerate().for_each(|(side, trail)| trail.turn(&fork, side));
        }
        parts
    }

    /// The same cell in a model that has more variables after these, or lacks the last ones.
    pub fn in_model(mut self, model: &Model) -> Self {
        self.domain.truncate(model.variables());
        if let (Some(trail), Some(lineage)) = (&mut self.trail, &model.lineage) {
            trail.push(Event::Named(lineage.frame.clone()));
        }
        self.domain.extend(&model.domain[self.domain.len()..]);
        self
    }
}
