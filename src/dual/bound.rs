//! The safe bound: the one place where multipliers become a bound.
//!
//! For multipliers σ, L(x) = f(x) + Σ σₖ(gₖ(x) − sideₖ) is at most f(x) on the feasible set, where
//! sideₖ is the upper side if σₖ > 0 and the lower one otherwise. L is rebuilt here from the rows,
//! with a bound on every rounding error, and then bounded below on the box. So any σ gives a valid
//! bound, however an engine came by it. With f = 0, a positive bound proves infeasibility.

use super::spectral::Form;
use super::{Lift, Rows};
use crate::control::Control;
use crate::numeric::{Interval, components, down, up};
use crate::presolve::Model;

/// On an unbounded variable, a coefficient of L this small against the terms that cancelled in it
/// counts as zero. The bound is then exact for data perturbed by that much, and is not `rigorous`.
pub const CANCELLATION: f64 = 1e-9;
/// The same for a coefficient made only of multipliers this small against the largest one.
const NOISE: f64 = 1e-13;

/// A lower bound on the objective.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bound {
    pub value: f64,
    /// False if it holds only to the tolerance [`CANCELLATION`].
    pub rigorous: bool,
}

impl Bound {
    pub const NONE: Self = Self { value: f64::NEG_INFINITY, rigorous: true };

    /// Of a region that is proven to hold no point.
    pub const EMPTY: Self = Self { value: f64::INFINITY, rigorous: true };

    pub fn max(self, other: Self) -> Self {
        if other.value > self.value { other } else { self }
    }

    /// This bound in the units from before its objective was multiplied by a power of two.
    pub fn over(self, factor: f64) -> Self {
        Self { value: self.value / factor, ..self }
    }

    /// The infinite bound, if this one on [`Goal::Infeasibility`] proves it. The largest multiplier
    /// must be about 1: a bound that holds only to a tolerance has to clear that tolerance.
    pub fn refutation(self, model: &Model) -> Option<Self> {
        let margin = if self.rigorous { 0.0 } else { 100.0 * CANCELLATION };
        (self.value > margin)
            .then_some(Self { value: f64::INFINITY, rigorous: self.rigorous && model.rigorous })
    }

    fn add(&mut self, other: Self) {
        self.value = down(self.value + other.value);
        self.rigorous &= other.rigorous;
    }
}

/// What the multipliers are to bound.
#[derive(Clone, Copy, Debug)]
pub enum Goal<'a> {
    /// The model's objective, whose terms by column are given.
    Objective(&'a Model, &'a [(usize, f64)]),
    /// This multiple of one column.
    Column(usize, f64),
    /// Zero, with every row loosened by its slack.
    Infeasibility,
}

/// L(x) = constant + Σ coefficient·column. Reusable, so that a node allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Lagrangian {
    /// At most the exact constant.
    constant: f64,
    coefficients: Vec<f64>,
    /// The sum of the absolute terms of each coefficient.
    magnitudes: Vec<f64>,
    /// Whether the goal itself has a term in the column.
    in_goal: Vec<bool>,
    /// A coefficient's rounding error is at most this times its magnitude.
    rounding: f64,
    noise: f64,
    rigorous: bool,
}

impl Lagrangian {
    /// Rebuilds L. A multiplier that is not finite, or whose side is infinite, counts as zero.
    pub fn rebuild(&mut self, goal: Goal, lift: &Lift, rows: &Rows, sigma: &[f64]) -> &Self {
        for vector in [&mut self.coefficients, &mut self.magnitudes] {
            vector.clear();
            vector.resize(lift.columns(), 0.0);
        }
        self.in_goal.clear();
        self.in_goal.resize(lift.columns(), false);
        (self.constant, self.rigorous) = (0.0, true);
        let single;
        let terms = match goal {
            Goal::Objective(model, terms) => {
                (self.constant, self.rigorous) =
                    (down(model.constant - model.error), model.rigorous);
                terms
            }
            Goal::Column(column, weight) => {
                single = [(column, weight)];
                &single[..]
            }
            Goal::Infeasibility => &[],
        };
        self.add(1.0, terms);
        terms.iter().for_each(|term| self.in_goal[term.0] = true);

        let (mut used, mut largest) = (3.0, 0.0_f64);
        for (k, &weight) in sigma.iter().enumerate() {
            let side = if weight > 0.0 { rows.sides[k].hi } else { rows.sides[k].lo };
            if weight == 0.0 || !(weight * side).is_finite() {
                continue;
            }
            self.add(weight, rows.terms.row(k));
            self.rigorous &= rows.error[k].is_finite();
            let error = if rows.error[k].is_finite() { rows.error[k] } else { 0.0 };
            let slack = if matches!(goal, Goal::Objective(..)) { 0.0 } else { rows.slack[k] };
            self.constant =
                down(self.constant - up(up(weight * side) + up(weight.abs() * (error + slack))));
            (used, largest) = (used + 1.0, largest.max(weight.abs()));
        }
        (self.rounding, self.noise) = (used * f64::EPSILON, NOISE * largest);
        self
    }

    fn add(&mut self, weight: f64, terms: &[(usize, f64)]) {
        for &(column, v) in terms {
            self.coefficients[column] += weight * v;
            self.magnitudes[column] += (weight * v).abs();
        }
    }

    /// The rounded coefficient of each column: the reduced costs.
    pub fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    /// An interval that holds a column's exact coefficient.
    #[inline]
    fn coefficient(&self, column: usize) -> Interval {
        let (v, error) = (self.coefficients[column], self.rounding * self.magnitudes[column]);
        Interval::new(v - error, v + error)
    }

    fn negligible(&self, column: usize) -> bool {
        let noise = if self.in_goal[column] { 0.0 } else { self.noise };
        self.coefficients[column].abs() <= (CANCELLATION * self.magnitudes[column]).max(noise)
    }

    /// The least value of one term on `range`.
    #[inline]
    fn term(&self, column: usize, range: Interval) -> Bound {
        let coefficient = self.coefficient(column);
        let value = (coefficient * range).lo;
        if value > f64::NEG_INFINITY || !self.negligible(column) {
            return Bound { value, rigorous: true };
        }
        Bound {
            value: -coefficient.magnitude() * range.finite_magnitude().max(1.0),
            rigorous: false,
        }
    }

    /// Overflow in the sums must give no bound rather than a wrong one.
    fn checked(&self, bound: Bound) -> Bound {
        if bound.value < 1e300 && self.magnitudes.iter().sum::<f64>().is_finite() {
            bound
        } else {
            Bound::NONE
        }
    }

    /// The bound that takes each column at its worst: enough for an LP's multipliers.
    /// `ranges` holds each column's interval.
    pub fn linear_bound(&self, ranges: &[Interval]) -> Bound {
        let mut bound = Bound { value: self.constant, rigorous: self.rigorous };
        for (column, &range) in ranges.iter().enumerate() {
            if self.magnitudes[column] != 0.0 {
                bound.add(self.term(column, range));
            }
        }
        self.checked(bound)
    }

    /// The part of a column's `range` in which the linear `bound` stays below `cutoff`.
    pub fn narrowed(&self, column: usize, range: Interval, bound: f64, cutoff: f64) -> Interval {
        let (coefficient, room) = (self.coefficient(column), up(cutoff - bound));
        if coefficient.lo > 0.0 && range.lo.is_finite() {
            range.intersect(Interval::at_most(up(range.lo + up(room / coefficient.lo))))
        } else if coefficient.hi < 0.0 && range.hi.is_finite() {
            range.intersect(Interval::at_least(down(range.hi + down(room / coefficient.hi))))
        } else {
            range
        }
    }

    /// An infinite bound if `sigma` proves, by curvature, that no point of the model is feasible.
    pub fn refute(
        &mut self,
        model: &Model,
        lift: &Lift,
        rows: &Rows,
        sigma: &[f64],
        control: &Control,
    ) -> Option<Bound> {
        let size = crate::engine::dense::max_abs(sigma);
        let unit: Vec<f64> = sigma.iter().map(|v| v / size).collect();
        self.rebuild(Goal::Infeasibility, lift, rows, &unit)
            .bound(lift, &model.domain, 1e-10, control)
            .refutation(model)
    }

    /// The bound that uses the curvature of L, block by block: for an SDP's multipliers.
    /// It searches until about `precision` is left to gain.
    pub fn bound(
        &self,
        lift: &Lift,
        domain: &[Interval],
        precision: f64,
        control: &Control,
    ) -> Bound {
        let mut total = Bound { value: self.constant, rigorous: self.rigorous };
        let free = |j: usize| !domain[j].is_point();
        let present = || lift.products().filter(|product| self.magnitudes[product.0] != 0.0);
        let edges = present().flat_map(|(_, i, j)| match (free(i), free(j)) {
            (true, true) => Some((i, j)),
            (true, false) => Some((i, i)),
            (false, true) => Some((j, j)),
            (false, false) => None,
        });
        let blocks = components(lift.variables(), edges);
        let mut place = vec![None; lift.variables()];
        for (b, block) in blocks.iter().enumerate() {
            block.iter().enumerate().for_each(|(k, &j)| place[j] = Some((b, k)));
        }
        let mut forms: Vec<_> = blocks
            .iter()
            .map(|block| Form::new(block.iter().map(|&j| domain[j]).collect()))
            .collect();
        let mut termwise = vec![Bound { value: 0.0, rigorous: true }; blocks.len()];

        let linear =
            (0..lift.variables()).filter(|&j| self.magnitudes[j] != 0.0).map(|j| (j, j, None));
        for (column, i, j) in linear.chain(present().map(|(column, i, j)| (column, i, Some(j)))) {
            let worst = self.term(column, lift.range(column, domain));
            // A fixed factor becomes part of the coefficient.
            let (first, second, factor) = match (place[i], j.map(|j| (place[j], j))) {
                (Some(a), None) => (a, None, 1.0),
                (Some(a), Some((Some(b), _))) => (a, Some(b.1), 1.0),
                (Some(a), Some((None, j))) => (a, None, domain[j].lo),
                (None, Some((Some(b), _))) => (b, None, domain[i].lo),
                (None, _) => {
                    total.add(worst);
                    continue;
                }
            };
            let magnitude = self.magnitudes[column] * factor.abs();
            forms[first.0].add(
                first.1,
                second,
                self.coefficients[column] * factor,
                magnitude,
                self.rounding,
            );
            termwise[first.0].add(worst);
        }
        let precision = precision / blocks.len().max(1) as f64;
        for (form, worst) in forms.iter().zip(termwise) {
            total.add(form.minimum(precision, control).max(worst));
        }
        self.checked(total)
    }
}
