//! Repairing multipliers, so that an unbounded variable drops out of the Lagrangian.
//!
//! At an engine's multipliers the coefficient of a free variable is nearly zero, which is not
//! enough. Such a column is *loose*. "Its coefficient is zero" is a linear equation in σ, so the
//! equations of all loose columns are solved for some of the multipliers: first in intervals,
//! which is fast, and in rationals if they are dependent in a way that intervals cannot see.

use rustc_hash::FxHashMap;

use super::lagrangian::Goal;
use super::{Lagrangian, Space};
use crate::numeric::{Elimination, Equation, Exact, Interval, Scalar, subtract};
use crate::presolve::WIDE;

/// A repair may turn a multiplier's sign or loosen other columns. It then starts over, this often.
const MOST_ROUNDS: usize = 5;
/// The elimination may cost this much, about a millisecond, and so much more per term.
const BUDGET: (usize, usize) = (50_000, 200);
/// About the work per term and per byte of its scalar.
const WORK_PER_BYTE: usize = 3;
/// On a wide but finite range, only a coefficient that has cancelled this far is worth repairing,
const CANCELLED: f64 = 1e-7;
/// and only if it costs the bound this share of the tolerated gap.
const NOTICEABLE: f64 = 0.01;

/// A combination `(column, weight)` of columns whose coefficients must add up to zero.
pub(super) type Direction<T> = Vec<(usize, T)>;

pub(super) struct Repair<'a> {
    pub space: Space<'a>,
    goal: Goal,
    /// The unbounded variables that the curvature of L holds back; empty if there are none.
    curved: &'a [bool],
    loose: Vec<usize>,
}

/// Whether every unbounded factor of a column is `curved`.
pub(super) fn is_held(space: Space, curved: &[bool], column: usize) -> bool {
    let (i, j) = space.lift.factors(column).unwrap_or((column, column));
    !curved.is_empty() && [i, j].iter().all(|&k| curved[k] || space.domain[k].magnitude() <= WIDE)
}

impl<'a> Repair<'a> {
    pub fn new(lagrangian: &Lagrangian, space: Space<'a>, goal: Goal, curved: &'a [bool]) -> Self {
        let mut repair = Self { space, goal, curved, loose: Vec::new() };
        repair.loose = repair.find_loose(lagrangian);
        repair
    }

    /// `None` if no column is loose.
    pub fn wanted(
        lagrangian: &Lagrangian,
        space: Space<'a>,
        goal: Goal,
        curved: &'a [bool],
    ) -> Option<Self> {
        let any_wide = space.domain.iter().any(|range| range.magnitude() > WIDE);
        let repair = any_wide.then(|| Self::new(lagrangian, space, goal, curved))?;
        (!repair.loose.is_empty()).then_some(repair)
    }

    fn find_loose(&self, lagrangian: &Lagrangian) -> Vec<usize> {
        let Space { model, lift, domain, .. } = self.space;
        let noticeable = NOTICEABLE * model.gap.allowed(lagrangian.constant);
        let is_loose = |&column: &usize| {
            let (range, coefficient) = (lift.range(column, domain), lagrangian.coefficient(column));
            let least = coefficient.least_product(range);
            let cancelled = coefficient.magnitude() <= CANCELLED * lagrangian.magnitudes[column];
            let is_costly = || {
                let nearest = coefficient.scale(range.clamp(0.0)).lo;
                cancelled && range.magnitude() > WIDE && nearest - least > noticeable
            };
            (least == f64::NEG_INFINITY || is_costly()) && !is_held(self.space, self.curved, column)
        };
        lagrangian.columns().filter(is_loose).collect()
    }

    /// Rebuilds `lagrangian` for the best repair that it finds. Columns may stay loose.
    pub fn run(&mut self, lagrangian: &mut Lagrangian, sigma: &[f64]) {
        let first = self.loose.clone();
        self.mend::<Interval>(lagrangian, self.multipliers(sigma), &[]);
        if !self.find_loose(lagrangian).is_empty() {
            self.loose = first;
            self.mend::<Exact>(lagrangian, self.multipliers(sigma), &[]);
        }
    }

    /// The unknowns of the equations: σ, then the goal's own multiplier, which is 1.
    pub fn multipliers<T: Scalar>(&self, sigma: &[f64]) -> Vec<T> {
        let weight = |k: usize| sigma.get(k).map_or(0.0, |&weight| self.space.usable(k, weight));
        (0..self.space.rows.len()).map(weight).chain([1.0]).map(T::exactly).collect()
    }

    /// Moves `start` until the loose columns and the `directions` vanish, rebuilds `lagrangian`
    /// there, and returns the multipliers. With directions, only linear rows move.
    pub fn mend<T: Scalar>(
        &mut self,
        lagrangian: &mut Lagrangian,
        mut start: Vec<T>,
        directions: &[Direction<T>],
    ) -> Option<Vec<T>> {
        let mut freedom = self.freedom(&start, !directions.is_empty());
        let mut mended = None;
        for _ in 0..MOST_ROUNDS {
            let used = |k: usize| freedom[k] > 0.0 || !start[k].is_zero();
            let mut equations = self.equations::<T>(&self.loose, used)?;
            for direction in directions {
                equations.push(self.equation_along(direction, used)?);
            }
            let mut budget = BUDGET.0 + BUDGET.1 * equations.iter().map(Vec::len).sum::<usize>();
            let terms = self.space.rows.terms().nonzeros()
                + 5 * equations.iter().map(Vec::len).sum::<usize>();
            lagrangian.work += (WORK_PER_BYTE * size_of::<T>() * terms) as u64;
            let mut values = start.clone();
            let residuals = Elimination::new(equations, |k| freedom[k], budget)?
                .substitute(&mut values, &mut budget)?;
            let (of_columns, of_directions) = residuals.split_at(self.loose.len());
            of_directions.iter().all(T::is_zero).then_some(())?;

            let sides = self.space.rows.sides();
            let weights: Vec<Interval> = values[..sides.len()].iter().map(T::enclosure).collect();
            let is_turned =
                |&k: &usize| !(weights[k].is_bounded() && (weights[k] * sides[k]).hi < 1e300);
            let turned: Vec<usize> = (0..sides.len()).filter(is_turned).collect();
            for &k in &turned {
                (freedom[k] > 0.0).then_some(())?;
                (start[k], freedom[k]) = (T::exactly(0.0), 0.0);
            }
            if !turned.is_empty() {
                continue;
            }
            self.rebuild(lagrangian, &weights, of_columns)?;
            mended = Some(values);
            let mut more = self.find_loose(lagrangian);
            more.retain(|column| self.loose.binary_search(column).is_err());
            if more.is_empty() {
                break;
            }
            self.loose.extend(more);
            self.loose.sort_unstable();
        }
        mended
    }

    /// How far each multiplier may move: an equality's freely, and another's by its own size.
    fn freedom<T: Scalar>(&self, values: &[T], only_linear: bool) -> Vec<f64> {
        let Space { lift, rows, .. } = self.space;
        let sizes: Vec<f64> = values.iter().map(|v| v.enclosure().magnitude()).collect();
        let largest = sizes.iter().copied().fold(0.0, f64::max);
        let is_linear = |k: usize| {
            rows.terms().row(k).iter().chain(rows.fuzz(k)).all(|term| term.0 < lift.variables())
        };
        let of_row = |k: usize| match rows.sides()[k].is_point() {
            _ if only_linear && !is_linear(k) => 0.0,
            true => largest,
            false => sizes[k],
        };
        (0..rows.len()).map(of_row).chain([0.0]).collect()
    }

    /// The coefficient of each of these distinct columns as a function of the `used` multipliers.
    pub fn equations<T: Scalar>(
        &self,
        columns: &[usize],
        used: impl Fn(usize) -> bool,
    ) -> Option<Vec<Equation<T>>> {
        let rows = self.space.rows;
        let places: FxHashMap<usize, usize> = columns.iter().copied().zip(0..).collect();
        let (mut equations, mut complete) = (vec![Equation::<T>::new(); columns.len()], true);
        let mut add = |k: usize, column: usize, v: f64, error: f64| {
            let Some(&place) = places.get(&column) else { return };
            let Some(term) = T::around(v, error) else { return complete = false };
            match equations[place].last_mut().filter(|last| last.0 == k) {
                Some(last) => last.1 = last.1.less(&term, &T::exactly(-1.0)),
                None => equations[place].push((k, term)),
            }
        };
        for k in (0..rows.len()).filter(|&k| used(k)) {
            rows.terms().row(k).iter().for_each(|&(column, v)| add(k, column, v, 0.0));
            rows.fuzz(k).iter().for_each(|&(column, error)| add(k, column, 0.0, error));
        }
        self.space.visit_goal(self.goal, |column, v, error| add(rows.len(), column, v, error));
        complete.then_some(equations)
    }

    fn equation_along<T: Scalar>(
        &self,
        direction: &Direction<T>,
        used: impl Fn(usize) -> bool,
    ) -> Option<Equation<T>> {
        let columns: Vec<usize> = direction.iter().map(|term| term.0).collect();
        let parts = self.equations::<T>(&columns, used)?;
        Some(
            parts
                .iter()
                .zip(direction)
                .fold(Vec::new(), |sum, (part, d)| subtract(&sum, &d.1, part)),
        )
    }

    /// Rebuilds L, and gives the loose columns the coefficients that the elimination has proven.
    fn rebuild<T: Scalar>(
        &self,
        lagrangian: &mut Lagrangian,
        weights: &[Interval],
        coefficients: &[T],
    ) -> Option<()> {
        let proven: Vec<Interval> = coefficients.iter().map(T::enclosure).collect();
        proven.iter().all(|range| range.is_bounded()).then_some(())?;
        let around = |range: &Interval| (range.clamp(range.middle()), range.radius());
        lagrangian.rebuild_around(self.space, self.goal, weights.iter().map(around));
        for (&column, range) in self.loose.iter().zip(&proven) {
            (lagrangian.coefficients[column], lagrangian.errors[column]) = around(range);
        }
        Some(())
    }
}
