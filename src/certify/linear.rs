//! What an LP's multipliers prove: the Lagrangian is bounded term by term.

use super::horizon::{Growth, Horizon};
use super::lagrangian::{Goal, normalised};
use super::record::Support;
use super::repair::Repair;
use super::{Bound, Lagrangian, Limit, Space};
use crate::numeric::{Interval, down, up};

impl Lagrangian {
    /// The bound on the objective.
    pub fn linear_bound(&mut self, space: Space, sigma: &[f64]) -> Bound {
        let mut bound = self.least_termwise(space, Goal::Objective, sigma);
        if bound.rigorous() == f64::NEG_INFINITY {
            let (horizon, mut growth) = (Horizon::of(space), Growth::default());
            let terms = self.columns().map(|c| self.term_within(c, space, &horizon, &mut growth));
            let value = terms.fold(self.constant, |sum, term| down(sum + term));
            bound = horizon.bound(value, growth).by(self.argument.clone());
        }
        space.conclude(bound)
    }

    /// An infinite bound, if `sigma` proves that no point is feasible.
    pub fn linear_refutation(&mut self, space: Space, sigma: &[f64]) -> Option<Bound> {
        let least = self.least_termwise(space, Goal::Zero, &normalised(sigma));
        self.refutation(space, least)
    }

    /// The lower limit on `sign` times a variable.
    pub fn linear_limit(&mut self, space: Space, sigma: &[f64], j: usize, sign: f64) -> Limit {
        let bound = self.least_termwise(space, Goal::Variable(j, sign), sigma);
        let least = bound.rigorous();
        let support = bound.argument().map(|(_, argument)| Support::linear(argument, -sign));
        let [exact, lenient] =
            [least, down(least - self.slack)].map(|least| Interval::at_least(least).over(sign));
        Limit { variable: j, exact, lenient, cutoff: space.rows.cutoff(), support }
    }

    /// Reduced-cost fixing: the part of a variable's `range` in which the last
    /// [`Lagrangian::linear_bound`] stays below `cutoff`. `range` must lie in that bound's box.
    pub fn reduced_cost_limit(&self, j: usize, range: Interval, cutoff: f64) -> Option<Limit> {
        let (room, coefficient) = (up(cutoff - self.termwise?), self.coefficient(j));
        let exact = if !room.is_finite() {
            return None;
        } else if coefficient.lo > 0.0 && range.lo.is_finite() {
            Interval::at_most(up(range.lo + up(room / coefficient.lo)))
        } else if coefficient.hi < 0.0 && range.hi.is_finite() {
            Interval::at_least(down(range.hi + down(room / coefficient.hi)))
        } else {
            return None;
        };
        let support = self.argument.as_ref().map(|own| Support::linear(own, self.coefficients[j]));
        Some(Limit { variable: j, exact, lenient: exact, cutoff, support })
    }

    /// At most the least value of L on the box, for `sigma` or its repair.
    fn least_termwise(&mut self, space: Space, goal: Goal, sigma: &[f64]) -> Bound {
        self.rebuild(space, goal, sigma);
        let bound = |own: &mut Self| {
            own.argument = own.recorded(space, goal, None);
            Bound::everywhere(own.sum_of_terms(space)).by(own.argument.clone())
        };
        let plain = bound(self);
        let mut last = plain.clone();
        if let Some(mut repair) = Repair::wanted(self, space, goal, &[]) {
            repair.run(self, sigma);
            last = bound(self);
        }
        let unconditional = goal == Goal::Objective && space.rows.cutoff() == f64::INFINITY;
        self.termwise = unconditional.then_some(last.rigorous());
        plain.max(last)
    }

    fn sum_of_terms(&self, space: Space) -> f64 {
        let terms = self.columns().map(|column| self.term(column, space.lift, space.domain));
        let sum = terms.fold(self.constant, |sum, term| down(sum + term));
        if sum.is_nan() { f64::NEG_INFINITY } else { sum }
    }
}
