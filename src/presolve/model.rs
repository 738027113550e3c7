//! The working form of a problem: a minimisation whose rows carry their own rounding error.

use crate::numeric::Interval;
use crate::{Problem, Quadratic};

/// A bound this far out only harms the arithmetic. Dropping it relaxes the problem, so bounds stay
/// valid, and every point and ray is checked against the user's problem.
const FAR: f64 = 1e20;
/// A row is taken as satisfiable within this share of the feasibility tolerance, so that data that
/// is inconsistent only in its last digits is never called infeasible.
const SLACK_SHARE: f64 = 1e-3;
/// A variable whose interval is narrower than this, in user units, counts as fixed.
const RESOLUTION: f64 = 1e-9;

/// `body(x)` must lie in `side`.
#[derive(Clone, Debug)]
pub struct Row {
    pub body: Quadratic,
    pub side: Interval,
    /// How far this row can be from the user's, on the box, through rounding.
    pub error: f64,
    /// The violation that a proof of infeasibility must exceed.
    pub slack: f64,
}

/// Minimise `objective(x) + constant` over the rows and the box.
#[derive(Clone, Debug)]
pub struct Model {
    pub objective: Quadratic,
    pub constant: f64,
    /// As [`Row::error`], for the objective.
    pub error: f64,
    pub rows: Vec<Row>,
    pub domain: Vec<Interval>,
    /// The distance between a variable's neighbouring values, or 0 if it is continuous. The values
    /// start at the ends of its interval. The search's own model has only the steps 0 and 1.
    pub step: Vec<f64>,
    /// The width below which a variable counts as fixed.
    pub resolution: Vec<f64>,
    /// False if rounding touched a coefficient of an unbounded variable, which no error can cover.
    pub rigorous: bool,
}

impl Model {
    /// The problem in the user's units, negated if it is a maximisation.
    pub fn new(problem: &Problem, feasibility_tolerance: f64) -> Self {
        let sign = problem.sense().sign();
        let rows = problem.constraints().iter().map(|row| Row {
            body: row.body.clone(),
            side: Interval::new(row.lower, row.upper),
            error: 0.0,
            slack: SLACK_SHARE * feasibility_tolerance,
        });
        let domain = (0..problem.num_variables()).map(|j| {
            let (lo, hi) = (problem.lower()[j], problem.upper()[j]);
            let lo = if lo <= -FAR && lo < hi { f64::NEG_INFINITY } else { lo };
            let hi = if hi >= FAR && lo < hi { f64::INFINITY } else { hi };
            let range = Interval::new(lo, hi);
            if problem.integer()[j] {
                range.integers(SLACK_SHARE * feasibility_tolerance)
            } else {
                range
            }
        });
        Self {
            objective: problem.objective().scaled(sign),
            constant: sign * problem.constant(),
            error: 0.0,
            rows: rows.collect(),
            domain: domain.collect(),
            step: problem.integer().iter().map(|&integer| f64::from(integer)).collect(),
            resolution: vec![RESOLUTION; problem.num_variables()],
            rigorous: true,
        }
    }

    pub fn variables(&self) -> usize {
        self.domain.len()
    }

    pub fn is_integer(&self, j: usize) -> bool {
        self.step[j] > 0.0
    }

    /// Whether variable `j` can only be at an end of `range`.
    pub fn is_two_valued(&self, j: usize, range: Interval) -> bool {
        self.is_integer(j) && range.width() <= self.step[j]
    }

    /// Whether `range` leaves variable `j` no room.
    pub fn is_fixed(&self, j: usize, range: Interval) -> bool {
        range.width() <= self.resolution[j].max(1e-13 * range.finite_magnitude())
    }

    /// The objective, then each row.
    pub fn bodies(&self) -> impl Iterator<Item = &Quadratic> {
        std::iter::once(&self.objective).chain(self.rows.iter().map(|row| &row.body))
    }

    /// The two factors of every product term, with repeats.
    pub fn products(&self) -> impl Iterator<Item = (usize, usize)> {
        self.bodies().flat_map(Quadratic::products).map(|&(i, j, _)| (i, j))
    }

    pub fn nonzeros(&self) -> usize {
        self.bodies().map(Quadratic::nonzeros).sum()
    }

    /// Whether a row without variables, or an integer variable without a value, settles the matter.
    pub fn is_plainly_infeasible(&self) -> bool {
        let mut constant_rows = self.rows.iter().filter(|row| row.body.nonzeros() == 0);
        self.domain.iter().any(|range| range.is_empty())
            || constant_rows.any(|row| row.side.excess(0.0) > row.error + row.slack)
    }

    pub fn value(&self, x: &[f64]) -> f64 {
        self.objective.value(x) + self.constant
    }

    /// The largest violation of a row at `x`.
    pub fn violation(&self, x: &[f64]) -> f64 {
        self.rows.iter().map(|row| row.side.excess(row.body.value(x))).fold(0.0, f64::max)
    }
}
