//! Proving that an exactly feasible point lies next to one that is feasible to the tolerance.
//!
//! The violated rows and the equalities are solved for some of the continuous variables. One
//! Newton step in rationals does that if the rows are linear in those. Otherwise an interval
//! Newton step that stays inside its own box proves that a solution exists there.

use crate::Problem;
use crate::numeric::{Elimination, Exact, Interval, Scalar, subtract};

/// A step may violate further rows or bounds. It is then taken again, this often.
const MOST_ROUNDS: usize = 6;
/// An elimination may cost this much, about a tenth of a second.
pub(super) const BUDGET: usize = 10_000_000;
/// The box of the interval Newton step, against each variable's size.
const REACH: f64 = 1e-8;

/// Some exactly feasible point is `centre` plus an offset within `offsets`.
pub(super) struct Anchor {
    pub centre: Vec<Exact>,
    pub offsets: Vec<Interval>,
}

/// How readily each variable is solved for: not at all if it is an integer, and most readily if
/// it is in no product of a row.
pub(super) fn freedom(problem: &Problem) -> Vec<f64> {
    let mut freedom = vec![1.0; problem.num_variables()];
    let products = problem.constraints().iter().flat_map(|row| row.body.products());
    products.for_each(|&(i, j, _)| (freedom[i], freedom[j]) = (1e-6, 1e-6));
    (0..freedom.len()).filter(|&j| problem.integer()[j]).for_each(|j| freedom[j] = 0.0);
    freedom
}

struct Search<'a> {
    problem: &'a Problem,
    x: &'a [f64],
    /// Each row's value at x.
    values: Vec<Exact>,
    /// The side that each row is solved for, if it is.
    held: Vec<Option<f64>>,
    freedom: Vec<f64>,
}

impl Anchor {
    pub fn near(problem: &Problem, x: &[f64]) -> Option<Self> {
        let is_allowed = |j: usize| {
            (problem.lower()[j]..=problem.upper()[j]).contains(&x[j])
                && (!problem.integer()[j] || x[j] == x[j].round())
        };
        (0..x.len()).all(is_allowed).then_some(())?;
        let rows = problem.constraints();
        let values: Vec<Exact> =
            rows.iter().map(|row| row.body.exact_value(|j| x[j].into())).collect();
        let mut search = Search { problem, x, values, held: Vec::new(), freedom: freedom(problem) };
        for j in (0..x.len()).filter(|&j| x[j] == problem.lower()[j] || x[j] == problem.upper()[j])
        {
            search.freedom[j] *= 1e-9;
        }
        for (row, value) in rows.iter().zip(&search.values) {
            let side = Interval::new(row.lower, row.upper);
            let is_held = side.is_point() || !value.is_in(side);
            search.held.push(is_held.then(|| side.clamp(value.rounded())));
        }
        let (held, freedom) = (search.held.clone(), search.freedom.clone());
        search.in_rationals().or_else(|| Search { held, freedom, ..search }.in_intervals())
    }
}

impl Search<'_> {
    fn in_rationals(&mut self) -> Option<Anchor> {
        for _ in 0..MOST_ROUNDS {
            let step = self.step(|j| Exact::from(self.x[j]), |value| value)?;
            let centre: Vec<Exact> = step.iter().zip(self.x).map(|(d, &x)| d + &x.into()).collect();
            let holds = |k: usize, side: Interval| {
                self.problem.constraints()[k].body.exact_value(|j| centre[j].clone()).is_in(side)
            };
            let (rows, variables) = self.faults(holds, |j, range| centre[j].is_in(range));
            if rows.is_empty() && variables.is_empty() {
                return Some(Anchor { offsets: vec![Interval::ZERO; centre.len()], centre });
            }
            self.hold(rows, variables)?;
        }
        None
    }

    fn in_intervals(&mut self) -> Option<Anchor> {
        let x = self.x;
        let reach = |j: usize| REACH * (x[j].abs() + 1e-3);
        let around = |j: usize| Interval::point(x[j]).widen(reach(j));
        for _ in 0..MOST_ROUNDS {
            let offsets = self.step(around, |value| value.enclosure())?;
            (0..x.len()).all(|j| offsets[j].magnitude() <= reach(j)).then_some(())?;
            let holds = |k: usize, side: Interval| {
                let slopes = self.problem.constraints()[k].body.gradient_at(around);
                let change =
                    slopes.iter().fold(Interval::ZERO, |sum, &(j, a)| sum + a * offsets[j]);
                self.held[k].is_some() || side.contains(self.values[k].enclosure() + change)
            };
            let (rows, variables) =
                self.faults(holds, |j, range| range.contains(Interval::point(x[j]) + offsets[j]));
            if rows.is_empty() && variables.is_empty() {
                return Some(Anchor { centre: x.iter().map(|&v| v.into()).collect(), offsets });
            }
            self.hold(rows, variables)?;
        }
        None
    }

    /// The Newton step that puts the held rows on their sides, with the Jacobian taken `at`.
    fn step<T: Scalar>(
        &self,
        at: impl Fn(usize) -> T,
        convert: impl Fn(Exact) -> T,
    ) -> Option<Vec<T>> {
        let n = self.x.len();
        let rows = self.problem.constraints().iter().zip(&self.values).zip(&self.held);
        let equations = rows.filter_map(|((row, value), &side)| {
            let shortfall = convert(&Exact::from(side?) - value);
            Some(subtract(&row.body.gradient_at(&at), &shortfall, &[(n, T::exactly(1.0))]))
        });
        let freedom = |j: usize| self.freedom.get(j).copied().unwrap_or(0.0);
        let elimination = Elimination::new(equations.collect(), freedom, BUDGET)?;
        let mut step = vec![T::exactly(0.0); n];
        step.push(T::exactly(1.0));
        elimination.substitute(&mut step, &mut { BUDGET })?.iter().all(T::is_zero).then_some(())?;
        step.pop();
        Some(step)
    }

    /// The rows and the variables that fail their tests.
    fn faults(
        &self,
        row_holds: impl Fn(usize, Interval) -> bool,
        variable_holds: impl Fn(usize, Interval) -> bool,
    ) -> (Vec<usize>, Vec<usize>) {
        let (problem, rows) = (self.problem, self.problem.constraints());
        let side = |k: usize| Interval::new(rows[k].lower, rows[k].upper);
        let range = |j: usize| Interval::new(problem.lower()[j], problem.upper()[j]);
        (
            (0..rows.len()).filter(|&k| !row_holds(k, side(k))).collect(),
            (0..self.x.len()).filter(|&j| !variable_holds(j, range(j))).collect(),
        )
    }

    /// Holds these rows at their nearer side, and these variables where they are. `None` if a
    /// row was held already, so that the step cannot mend it.
    fn hold(&mut self, rows: Vec<usize>, variables: Vec<usize>) -> Option<()> {
        variables.into_iter().for_each(|j| self.freedom[j] = 0.0);
        for k in rows {
            let (row, value) = (&self.problem.constraints()[k], self.values[k].rounded());
            let side = if value - row.lower < row.upper - value { row.lower } else { row.upper };
            (side.is_finite() && self.held[k].replace(side).is_none()).then_some(())?;
        }
        Some(())
    }
}
