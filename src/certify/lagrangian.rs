//! The Lagrangian, the one way from multipliers to a bound.
//!
//! For multipliers σ, L(x) = f(x) + Σ σₖ(gₖ(x) − sideₖ) is at most f(x) on the feasible set, where
//! sideₖ is the upper side if σₖ > 0 and the lower one otherwise. L is rebuilt here from the rows,
//! with a bound on every rounding error, and then bounded below on the box: term by term in
//! `linear`, or by its curvature in `curved`. So any σ gives a valid bound, however an engine came
//! by it. With f = 0, a positive bound proves infeasibility.

use std::sync::Arc;

use super::record::Argument;
use super::{Bound, Rows};
use crate::dual::Lift;
use crate::engine::dense::max_abs;
use crate::numeric::{Interval, down, up};
use crate::presolve::Model;

/// A smaller multiplier counts as zero, so that its products do not underflow.
const LEAST_WEIGHT: f64 = 1e-100;

/// What multipliers act on: rows that hold on a box.
#[derive(Clone, Copy)]
pub struct Space<'a> {
    pub model: &'a Model,
    pub lift: &'a Lift,
    pub rows: &'a Rows,
    pub domain: &'a [Interval],
}

/// The f of the Lagrangian.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Goal {
    Objective,
    /// This multiple of a variable.
    Variable(usize, f64),
    Zero,
}

/// L(x) = constant + Σ coefficient·column. Reusable, so that a node allocates little.
#[derive(Clone, Debug, Default)]
pub struct Lagrangian {
    /// At most the exact constant.
    pub(super) constant: f64,
    /// What the constant would lose if every row were loosened by its slack.
    pub(super) slack: f64,
    pub(super) coefficients: Vec<f64>,
    /// How far each exact coefficient can be from the rounded one.
    pub(super) errors: Vec<f64>,
    /// The sum of the absolute terms of each coefficient.
    pub(super) magnitudes: Vec<f64>,
    /// The termwise bound of this very L, if it is the objective's.
    pub(super) termwise: Option<f64>,
    /// If the model is recorded: the multipliers of this very L, and the argument for `termwise`.
    weights: Vec<(usize, f64)>,
    pub(super) argument: Option<Arc<Argument>>,
    /// Of repairs, in simple operations, since the caller last reset it.
    pub work: u64,
}

impl Space<'_> {
    /// The multiplier as it is used: zero if it is not finite or its side is infinite.
    pub(super) fn usable(&self, row: usize, weight: f64) -> f64 {
        let side = self.rows.sides()[row];
        let side = if weight > 0.0 { side.hi } else { side.lo };
        if weight.abs() > LEAST_WEIGHT && (weight * side).is_finite() { weight } else { 0.0 }
    }

    /// A bound on the objective, given one that rests on the rows and so on their cutoff.
    pub(super) fn conclude(&self, bound: Bound) -> Bound {
        bound.capped(self.rows.cutoff())
    }

    /// Calls `visit` with each term of the goal: its column, coefficient and error.
    pub(super) fn visit_goal(&self, goal: Goal, mut visit: impl FnMut(usize, f64, f64)) {
        match goal {
            Goal::Objective => {
                self.lift.objective().iter().for_each(|&(column, v)| visit(column, v, 0.0));
                self.lift.terms(&self.model.fuzz).for_each(|(column, e)| visit(column, 0.0, e));
            }
            Goal::Variable(j, weight) => visit(j, weight, 0.0),
            Goal::Zero => {}
        }
    }
}

/// The same certificate of infeasibility, with a largest multiplier of 1.
pub(super) fn normalised(sigma: &[f64]) -> Vec<f64> {
    let size = max_abs(sigma);
    sigma.iter().map(|v| v / size).collect()
}

impl Lagrangian {
    /// The rounded coefficient of each column in the objective's Lagrangian: the reduced costs.
    pub fn reduced_costs(&mut self, space: Space, sigma: &[f64]) -> &[f64] {
        self.rebuild(space, Goal::Objective, sigma);
        &self.coefficients
    }

    pub(super) fn rebuild(&mut self, space: Space, goal: Goal, sigma: &[f64]) {
        let weights = sigma.iter().enumerate().map(|(k, &weight)| (space.usable(k, weight), 0.0));
        self.rebuild_around(space, goal, weights);
    }

    /// Rebuilds L for multipliers that are each known only to within a radius, given as
    /// `(middle, radius)`. Every number in that interval must have a finite side.
    pub(super) fn rebuild_around(
        &mut self,
        space: Space,
        goal: Goal,
        weights: impl Iterator<Item = (f64, f64)>,
    ) {
        let Space { model, lift, rows, .. } = space;
        for vector in [&mut self.coefficients, &mut self.errors, &mut self.magnitudes] {
            vector.clear();
            vector.resize(lift.columns(), 0.0);
        }
        self.constant = if goal == Goal::Objective { model.constant_range().lo } else { 0.0 };
        (self.slack, self.termwise) = (0.0, None);
        space.visit_goal(goal, |column, v, error| {
            self.coefficients[column] += v;
            self.magnitudes[column] += v.abs();
            self.errors[column] += error;
        });

        let (mut used, is_recorded) = (3.0, model.is_recorded());
        self.weights.clear();
        for (k, (weight, radius)) in weights.enumerate().filter(|pair| pair.1 != (0.0, 0.0)) {
            let (terms, sides, size) =
                (rows.terms().row(k), rows.sides()[k], weight.abs() + radius);
            for &(column, v) in terms {
                self.coefficients[column] += weight * v;
                self.magnitudes[column] += (weight * v).abs();
            }
            rows.fuzz(k).iter().for_each(|&(column, e)| self.errors[column] += size * e);
            let mut loss = size * rows.error(k);
            if radius > 0.0 {
                terms.iter().for_each(|&(column, v)| self.errors[column] += radius * v.abs());
                loss += radius * sides.finite_magnitude();
            }
            self.constant = down(self.constant - up(sides.scale(weight).hi + 1.001 * loss));
            self.slack += size * rows.slack(k);
            used += 1.0;
            if is_recorded {
                self.weights.push((k, weight));
            }
        }
        for (error, magnitude) in self.errors.iter_mut().zip(&self.magnitudes) {
            *error = 1.001 * *error + used * f64::EPSILON * magnitude;
        }
        if !self.errors.iter().sum::<f64>().is_finite() {
            // Overflow in the sums must give no bound rather than a wrong one.
            self.constant = f64::NEG_INFINITY;
            self.coefficients.fill(0.0);
            self.errors.fill(0.0);
        }
    }

    /// This L for the record, with the `precision` of its bound if that goes by curvature.
    pub(super) fn recorded(
        &self,
        space: Space,
        goal: Goal,
        precision: Option<f64>,
    ) -> Option<Arc<Argument>> {
        let argument = Argument::new(space, goal == Goal::Objective, self.weights.iter().copied())?;
        Some(Arc::new(Argument { precision, ..argument }))
    }

    /// The columns whose coefficient may not be zero.
    pub(super) fn columns(&self) -> impl Iterator<Item = usize> {
        (0..self.errors.len()).filter(|&c| self.errors[c] != 0.0 || self.coefficients[c] != 0.0)
    }

    /// An interval that holds a column's exact coefficient.
    #[inline]
    pub(super) fn coefficient(&self, column: usize) -> Interval {
        let (v, error) = (self.coefficients[column], self.errors[column]);
        if error == 0.0 {
            Interval::point(v)
        } else {
            Interval::new(down(v - error), up(v + error))
        }
    }

    /// The least value of one term on `domain`.
    #[inline]
    pub(super) fn term(&self, column: usize, lift: &Lift, domain: &[Interval]) -> f64 {
        self.coefficient(column).least_product(lift.range(column, domain))
    }

    /// The infinite bound, if `least`, the least value of L for [`Goal::Zero`], proves that no
    /// point comes within the rows' slack.
    pub(super) fn refutation(&self, space: Space, least: Bound) -> Option<Bound> {
        let argument = least.argument().map(|(_, argument)| argument.clone());
        (least.rigorous() > self.slack).then(|| space.conclude(Bound::EMPTY.by(argument)))
    }
}
