//! A context for cells that were made elsewhere: in an earlier run, or on another rank.
//!
//! Dominance keeps some optimum, and the cells cover the optima that *their* search kept. A second
//! search that chose again might keep others. So this context makes no choice of its own, and takes
//! the sector, the box and the two-valued variables from the saved scope. All its other reductions
//! keep every feasible point, and need not be those of the first search.

use super::context::Origin;
use super::implied::implied_box;
use super::{Bound, Context};
use crate::Problem;
use crate::control::Control;
use crate::formats::checkpoint::{Claim, Limit, Scope, Unit};
use crate::numeric::Interval;
use crate::presolve::{Affine, Tolerances};

pub(super) fn interval([lo, hi]: [f64; 2]) -> Interval {
    Interval::new(lo, hi)
}

/// What both intervals hold. Only a row's slack can part them, and then the `saved` one stands.
fn common(saved: Interval, own: Interval) -> Interval {
    Some(saved.intersect(own)).filter(|both| !both.is_empty()).unwrap_or(saved)
}

impl<'a> Origin<'a> {
    pub(super) fn in_scope(mut self, scope: &Scope) -> Option<Context<'a>> {
        let mut units = scope.units.clone();
        self.postsolve.eliminated().for_each(|j| units[j] = None);
        let model = &mut self.reduced;
        for (j, unit) in units.iter().enumerate() {
            let Some(unit) = unit else { continue };
            let saved = interval(unit.range).scale(unit.scale) + Interval::point(unit.shift);
            let saved = if model.is_whole(j) { saved.integers(0.0) } else { saved };
            model.domain[j] = common(saved, model.domain[j]);
        }
        implied_box(model, &mut None)?;
        model.tighten_big_m();
        model.drop_implied_rows();
        let mut binary = model.clone();
        binary.take_two_valued(|j, _| units[j].is_some_and(|unit| unit.is_whole));

        let maps: Vec<Affine> =
            (0..units.len()).map(|j| map(units[j], binary.domain[j], binary.step[j])).collect();
        self.shares_radius = scope.units.iter().zip(&maps).all(|(saved, own)| {
            saved.is_none_or(|saved| interval(saved.range).is_bounded()) || !own.range.is_bounded()
        });
        self.outside = scope.outside;
        self.with(binary.substitute(maps)).ok()?.ok()
    }
}

/// The saved `unit` for a variable that lies in `range`, or else the user's own.
fn map(unit: Option<Unit>, range: Interval, step: f64) -> Affine {
    match unit {
        None if range.is_point() => Affine::fixed(range.lo),
        None => Affine::moved(range, 0.0, 1.0, step),
        Some(unit) if unit.scale == 0.0 => Affine::fixed(unit.shift),
        Some(unit) => {
            let own = Affine::moved(range, unit.shift, unit.scale, f64::from(unit.is_whole));
            let range = if unit.is_whole { own.range.integers(0.0) } else { own.range };
            Affine { range: common(interval(unit.range), range), ..own }
        }
    }
}

impl<'a> Context<'a> {
    /// The context in which a search of `problem` that was saved in `scope` goes on. `None` if
    /// nothing is left of the scope.
    pub fn in_scope(
        problem: &'a Problem,
        tolerances: Tolerances,
        control: &'a Control,
        scope: &Scope,
    ) -> Option<Self> {
        let mut origin = Origin::new(problem, tolerances, control, None);
        origin.sector =
            scope.sector.iter().map(|limit| (limit.number, interval(limit.range))).collect();
        for &(j, range) in origin.sector.iter() {
            origin.reduced.domain[j] = common(range, origin.reduced.domain[j]);
        }
        origin.undo_names()?.in_scope(scope)
    }

    pub fn scope(&self) -> Scope {
        let fixed = |map: &Affine| {
            Some(Unit { shift: map.shift, scale: map.scale, range: [0.0; 2], is_whole: false })
        };
        let mut units: Vec<Option<Unit>> = self.scaling.maps.iter().map(fixed).collect();
        for (z, &j) in self.scaling.kept.iter().enumerate() {
            let (Interval { lo, hi }, is_whole) = (self.model.domain[z], self.model.is_whole(z));
            units[j] = units[j].map(|unit| Unit { range: [lo, hi], is_whole, ..unit });
        }
        self.postsolve().eliminated().for_each(|j| units[j] = None);
        let limit =
            |&(number, range): &(usize, Interval)| Limit { number, range: [range.lo, range.hi] };
        let sector = self.origin.sector.iter().map(limit).collect();
        Scope { sector, units, outside: self.origin.outside }
    }

    /// What follows for the user's problem from a `bound` on the whole model.
    pub fn claim(&self, bound: Bound) -> Claim {
        self.on_problem(bound).claim()
    }

    /// Takes in a saved bound on the whole problem, and returns it in the model's units. A radius
    /// means something only to a context that `is_in_scope`.
    pub fn recall(&mut self, claim: Claim, is_in_scope: bool) -> Bound {
        self.origin.known = self.origin.known.max(claim.rigorous);
        let claim = if is_in_scope { claim } else { Claim::everywhere(claim.rigorous) };
        self.legend(&[], &[]).bound(claim)
    }
}
