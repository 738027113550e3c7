//! The working form of a problem: a minimisation whose rows carry their own rounding error.

use super::{Gap, Lineage, Recipe, Stem, Tolerances};
use crate::numeric::Interval;
use crate::{Problem, Quadratic};

/// A bound this far out only harms the arithmetic. Dropping it relaxes the problem, so bounds stay
/// valid, and every point and ray is checked against the user's problem.
const FAR: f64 = 1e20;
/// A row is taken as satisfiable within this share of the feasibility tolerance, so that data that
/// is inconsistent only in its last digits is never called infeasible.
const SLACK_SHARE: f64 = 1e-3;
/// The share of a row's terms that is in doubt, its numbers having been rounded to doubles.
pub(super) const LAST_DIGITS: f64 = 4.0 * f64::EPSILON;
/// A variable whose interval is narrower than this, in user units, counts as fixed.
const RESOLUTION: f64 = 1e-9;
/// A term that can be larger than this, in a scaled model, magnifies rounding too much to be
/// charged for it in advance.
pub const WIDE: f64 = 1e4;

/// `body(x)` must lie in `side`.
#[derive(Clone, Debug)]
pub struct Row {
    pub body: Quadratic,
    pub side: Interval,
    /// How far this row can be from the user's, on the box, through rounding,
    pub error: f64,
    /// apart from that of the coefficients of wide or unbounded terms, which is listed here.
    pub fuzz: Quadratic,
    /// The violation that a proof of infeasibility must exceed.
    pub slack: f64,
    /// What the last digits of the user's numbers are worth in this row, up to the slack, so that
    /// 3·0.1 ≤ 0.3 closes no node. Propagation allows for it, and it joins `error` where a change
    /// of units would let multipliers profit from it.
    pub noise: f64,
    pub recipe: Recipe,
}

impl Row {
    /// A row that holds as it is written.
    pub fn exact(body: Quadratic, side: Interval) -> Self {
        let (fuzz, recipe) = (Quadratic::default(), Recipe::of(Stem::Unknown));
        Self { body, side, error: 0.0, fuzz, slack: 0.0, noise: 0.0, recipe }
    }
}

/// Whether a number uses its last twelve bits, as 0.1 does and an exact one rarely would.
fn is_long(value: f64) -> bool {
    value.to_bits().trailing_zeros() < 12
}

/// How far an unbounded variable can be where some of the user's are within a radius R ≥ 1.
#[derive(Clone, Copy, Debug)]
pub struct Spread {
    /// It is at most this times R.
    pub factor: f64,
    /// The user's variables that this rests on, as the union of their [`Spread::mark`]s.
    pub sources: u64,
}

impl Spread {
    /// Of the user's variable `j` itself.
    pub fn of(j: usize) -> Self {
        Self { factor: 1.0, sources: Self::mark(j) }
    }

    /// One bit for the user's variable `j`, which in a large problem others share.
    pub fn mark(j: usize) -> u64 {
        1 << (j % 64)
    }
}

/// Minimise `objective(x) + constant` over the rows and the box.
#[derive(Clone, Debug)]
pub struct Model {
    pub objective: Quadratic,
    pub constant: f64,
    /// As [`Row::error`] and [`Row::fuzz`], for the objective.
    pub error: f64,
    pub fuzz: Quadratic,
    pub gap: Gap,
    pub rows: Vec<Row>,
    pub domain: Vec<Interval>,
    /// The distance between a variable's neighbouring values, or 0 if it is continuous. The values
    /// start at the ends of its interval. The search's own model has only the steps 0 and 1.
    pub step: Vec<f64>,
    /// The width below which a variable counts as fixed.
    pub resolution: Vec<f64>,
    pub spread: Vec<Spread>,
    /// Only if a proof is to be written.
    pub lineage: Option<Lineage>,
}

impl Model {
    /// The problem in the user's units, negated if it is a maximisation.
    pub fn new(problem: &Problem, tolerances: Tolerances) -> Self {
        let (sign, slack) = (problem.sense().sign(), SLACK_SHARE * tolerances.feasibility);
        let rows = problem.constraints().iter().enumerate().map(|(k, row)| {
            let side = Interval::new(row.lower, row.upper);
            let is_rounded = row.body.coefficients().chain([side.lo, side.hi]).any(is_long);
            let doubt = |size: f64| {
                (f64::from(is_rounded) * LAST_DIGITS * size).min(tolerances.feasibility)
            };
            let largest =
                row.body.coefficients().fold(side.finite_magnitude(), |max, v| v.abs().max(max));
            Row {
                slack: slack.max(doubt(largest)),
                noise: doubt(side.finite_magnitude()),
                recipe: Recipe { is_linear: row.body.is_linear(), ..Recipe::of(Stem::Row(k)) },
                ..Row::exact(row.body.clone(), side)
            }
        });
        let domain = (0..problem.num_variables()).map(|j| {
            let (lo, hi) = (problem.lower()[j], problem.upper()[j]);
            let lo = if lo <= -FAR && lo < hi { f64::NEG_INFINITY } else { lo };
            let hi = if hi >= FAR && lo < hi { f64::INFINITY } else { hi };
            let range = Interval::new(lo, hi);
            if problem.integer()[j] { range.integers(slack) } else { range }
        });
        Self {
            objective: problem.objective().scaled(sign),
            constant: sign * problem.constant(),
            error: 0.0,
            fuzz: Quadratic::default(),
            gap: tolerances.gap,
            rows: rows.collect(),
            domain: domain.collect(),
            step: problem.integer().iter().map(|&integer| f64::from(integer)).collect(),
            resolution: vec![RESOLUTION; problem.num_variables()],
            spread: (0..problem.num_variables()).map(Spread::of).collect(),
            lineage: None,
        }
    }

    pub fn variables(&self) -> usize {
        self.domain.len()
    }

    pub fn is_integer(&self, j: usize) -> bool {
        self.step[j] > 0.0
    }

    pub fn has_integers(&self) -> bool {
        self.step.iter().any(|&step| step > 0.0)
    }

    /// Whether variable `j` takes only whole values, and all those of its interval.
    pub fn is_whole(&self, j: usize) -> bool {
        self.step[j] == 1.0
    }

    pub fn is_binary(&self, j: usize) -> bool {
        self.is_whole(j) && self.domain[j] == Interval::new(0.0, 1.0)
    }

    /// An interval that holds the exact constant, and the objective's error.
    pub fn constant_range(&self) -> Interval {
        Interval::point(self.constant).widen(self.error)
    }

    /// If this row is a·x ≤ b·z, for the variable x ≥ 0 and a 0-1 variable z: z, and a up to its sign.
    pub fn switch(&self, row: usize, x: usize) -> Option<(usize, f64)> {
        let row =
            Some(&self.rows[row]).filter(|row| self.is_factor(row) && row.fuzz.nonzeros() == 0)?;
        let (a, z) = match *row.body.linear() {
            [(own, a), (z, _)] | [(z, _), (own, a)] if own == x => (a, z),
            _ => return None,
        };
        let is_binary = self.is_binary(z);
        let side = if a > 0.0 { row.side.hi } else { row.side.lo };
        (is_binary && self.domain[x].lo == 0.0 && side == 0.0).then_some((z, a))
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
        let fuzz = self.rows.iter().map(|row| &row.fuzz).chain([&self.fuzz]);
        self.bodies().chain(fuzz).flat_map(Quadratic::products).map(|&(i, j, _)| (i, j))
    }

    /// Whether each variable is in a product.
    pub fn in_product(&self) -> Vec<bool> {
        let mut in_product = vec![false; self.variables()];
        self.products().for_each(|(i, j)| (in_product[i], in_product[j]) = (true, true));
        in_product
    }

    pub fn nonzeros(&self) -> usize {
        self.bodies().map(Quadratic::nonzeros).sum()
    }

    pub fn value(&self, x: &[f64]) -> f64 {
        self.objective.value(x) + self.constant
    }

    /// The largest violation of a row at `x`.
    pub fn violation(&self, x: &[f64]) -> f64 {
        self.rows.iter().map(|row| row.side.excess(row.body.value(x))).fold(0.0, f64::max)
    }
}
