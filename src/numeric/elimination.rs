//! Sparse Gaussian elimination whose answer is a proof: in rationals, or in intervals that hold
//! what rationals would give.
//!
//! The equations Σ aᵤ·u = 0 are homogeneous, and there may be any number of them. Each solves for
//! one unknown, its pivot, and the other unknowns keep their values. A constant term belongs to
//! an unknown that is 1 and may not move.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::{Exact, Interval};

/// A pivot has at least this share of the best weight in its equation; among those, the one in
/// the fewest equations makes the least fill.
const THRESHOLD: f64 = 0.01;

/// A number, or an interval that stands for one.
pub trait Scalar: Clone {
    fn exactly(value: f64) -> Self;
    /// Some number within `radius` of `value`, if this type can stand for that.
    fn around(value: f64, radius: f64) -> Option<Self>;
    fn enclosure(&self) -> Interval;
    fn is_zero(&self) -> bool;
    /// `self` − a·b.
    fn less(&self, a: &Self, b: &Self) -> Self;
    /// `self` over a number that is surely not zero.
    fn divided(&self, divisor: &Self) -> Self;
    /// About what an operation on it costs.
    fn cost(&self) -> usize;
}

impl Scalar for Interval {
    fn exactly(value: f64) -> Self {
        Self::point(value)
    }

    fn around(value: f64, radius: f64) -> Option<Self> {
        Some(Self::point(value).widen(radius))
    }

    fn enclosure(&self) -> Interval {
        *self
    }

    fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }

    fn less(&self, a: &Self, b: &Self) -> Self {
        *self - *a * *b
    }

    fn divided(&self, divisor: &Self) -> Self {
        if divisor.lo > 0.0 { self.over_positive(*divisor) } else { -self.over_positive(-*divisor) }
    }

    fn cost(&self) -> usize {
        1
    }
}

impl Scalar for Exact {
    fn exactly(value: f64) -> Self {
        value.into()
    }

    fn around(value: f64, radius: f64) -> Option<Self> {
        (radius == 0.0 && value.is_finite()).then(|| value.into())
    }

    fn enclosure(&self) -> Interval {
        Exact::enclosure(self)
    }

    fn is_zero(&self) -> bool {
        Exact::is_zero(self)
    }

    fn less(&self, a: &Self, b: &Self) -> Self {
        self - &(a * b)
    }

    fn divided(&self, divisor: &Self) -> Self {
        self / divisor
    }

    fn cost(&self) -> usize {
        4 * self.words()
    }
}

/// Terms `(unknown, coefficient)`, ascending and distinct.
pub type Equation<T> = Vec<(usize, T)>;

/// `equation` − factor·`other`, without the terms that are surely zero.
pub fn subtract<T: Scalar>(
    equation: &[(usize, T)],
    factor: &T,
    other: &[(usize, T)],
) -> Equation<T> {
    let (mut own, zero) = (equation.iter().peekable(), T::exactly(0.0));
    let mut terms = Vec::with_capacity(equation.len() + other.len());
    for (unknown, coefficient) in other {
        terms.extend(std::iter::from_fn(|| own.next_if(|term| term.0 < *unknown).cloned()));
        let old = own.next_if(|term| term.0 == *unknown).map_or(&zero, |term| &term.1);
        terms.push((*unknown, old.less(factor, coefficient)));
    }
    terms.extend(own.cloned());
    terms.retain(|term| !term.1.is_zero());
    terms
}

/// The left side of an equation at `values`.
pub fn residual<T: Scalar>(equation: &[(usize, T)], values: &[T]) -> T {
    let zero = T::exactly(0.0);
    let negated = equation.iter().fold(zero.clone(), |sum, (u, a)| sum.less(a, &values[*u]));
    zero.less(&negated, &T::exactly(1.0))
}

pub struct Elimination<T> {
    /// Each is its original, less multiples of those that have a pivot.
    equations: Vec<Equation<T>>,
    /// Each equation that has a pivot, and the pivot's place in it, in the order they were taken.
    pivots: Vec<(usize, usize)>,
}

impl<T: Scalar> Elimination<T> {
    /// `freedom` says how far an unknown may move; at 0 it is never a pivot. `None` if the
    /// operations cost more than `budget`.
    pub fn new(
        mut equations: Vec<Equation<T>>,
        freedom: impl Fn(usize) -> f64,
        mut budget: usize,
    ) -> Option<Self> {
        let mut holders: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        for (e, equation) in equations.iter().enumerate() {
            equation.iter().for_each(|term| holders.entry(term.0).or_default().push(e));
        }
        let mut shortest: BinaryHeap<_> =
            equations.iter().enumerate().map(|(e, terms)| Reverse((terms.len(), e))).collect();
        let (mut solved, mut pivots) = (vec![false; equations.len()], Vec::new());
        while let Some(Reverse((length, e))) = shortest.pop() {
            if solved[e] || length != equations[e].len() {
                continue;
            }
            let Some(place) = choose(&equations[e], &freedom, &holders) else { continue };
            let equation = std::mem::take(&mut equations[e]);
            let (pivot, coefficient) = &equation[place];
            solved[e] = true;
            for other in holders.remove(pivot).unwrap_or_default() {
                let Ok(own) = equations[other].binary_search_by_key(pivot, |term| term.0) else {
                    continue;
                };
                if solved[other] {
                    continue;
                }
                let factor = equations[other][own].1.divided(coefficient);
                for term in &equation {
                    budget = budget.checked_sub(term.1.cost() + factor.cost())?;
                    if equations[other].binary_search_by_key(&term.0, |term| term.0).is_err() {
                        holders.entry(term.0).or_default().push(other);
                    }
                }
                budget = budget.checked_sub(equations[other].len() / 4)?;
                equations[other] = subtract(&equations[other], &factor, &equation);
                // The factor stands for the very number that cancels the pivot.
                equations[other].retain(|term| term.0 != *pivot);
                shortest.push(Reverse((equations[other].len(), other)));
            }
            equations[e] = equation;
            pivots.push((e, place));
        }
        Some(Self { equations, pivots })
    }

    /// The unknowns that the equations decide.
    pub fn pivots(&self) -> impl Iterator<Item = usize> {
        self.pivots.iter().map(|&(e, place)| self.equations[e][place].0)
    }

    /// Overwrites the pivots among `values`, and returns each original equation's left side
    /// there. It is zero for an equation with a pivot. `None` if that costs more than `budget`.
    pub fn substitute(&self, values: &mut [T], budget: &mut usize) -> Option<Vec<T>> {
        let mut residuals = vec![None; self.equations.len()];
        for &(e, place) in self.pivots.iter().rev() {
            let (pivot, coefficient) = &self.equations[e][place];
            let cost = self.equations[e].iter().map(|(u, a)| a.cost() + values[*u].cost()).sum();
            *budget = budget.checked_sub(cost)?;
            values[*pivot] = T::exactly(0.0);
            let rest = residual(&self.equations[e], values).divided(coefficient);
            values[*pivot] = values[*pivot].less(&rest, &T::exactly(1.0));
            residuals[e] = Some(T::exactly(0.0));
        }
        let left = residuals.into_iter().zip(&self.equations);
        Some(
            left.map(|(zero, equation)| zero.unwrap_or_else(|| residual(equation, values)))
                .collect(),
        )
    }
}

/// The place of the equation's pivot, if it has an unknown that may move and surely is in it.
fn choose<T: Scalar>(
    equation: &[(usize, T)],
    freedom: impl Fn(usize) -> f64,
    holders: &FxHashMap<usize, Vec<usize>>,
) -> Option<usize> {
    let weight = |(unknown, a): &(usize, T)| a.enclosure().clamp(0.0).abs() * freedom(*unknown);
    let weights: Vec<f64> = equation.iter().map(weight).collect();
    let best = weights.iter().copied().fold(0.0, f64::max);
    (0..equation.len())
        .filter(|&place| weights[place] > 0.0 && weights[place] >= THRESHOLD * best)
        .min_by_key(|&place| holders.get(&equation[place].0).map_or(0, Vec::len))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn solved<T: Scalar>(rows: &[Vec<f64>], start: &[f64]) -> (Vec<T>, Vec<T>) {
        let terms = |row: &Vec<f64>| {
            let nonzero = row.iter().enumerate().filter(|term| *term.1 != 0.0);
            nonzero.map(|(u, &a)| (u, T::exactly(a))).collect()
        };
        let equations = rows.iter().map(terms).collect();
        let elimination = Elimination::new(equations, |u| f64::from(u > 0), usize::MAX).unwrap();
        let mut values: Vec<T> = start.iter().map(|&v| T::exactly(v)).collect();
        let residuals = elimination.substitute(&mut values, &mut { usize::MAX }).unwrap();
        (values, residuals)
    }

    #[test]
    fn the_reported_residuals_are_those_of_the_original_equations() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let (m, n) = (rng.usize(1..6), rng.usize(1..7));
            let mut entry = || if rng.bool() { 0.0 } else { 0.1 * f64::from(rng.i32(-9..=9)) };
            let rows: Vec<Vec<f64>> = (0..m).map(|_| (0..n).map(|_| entry()).collect()).collect();
            let (values, residuals) = solved::<Exact>(&rows, &vec![1.0; n]);
            assert_eq!(values[0], Exact::from(1.0));
            for (row, reported) in rows.iter().zip(residuals) {
                let sum: Exact = row.iter().zip(&values).map(|(&a, v)| v * &a.into()).sum();
                assert_eq!(sum, reported);
            }
        }
    }

    #[test]
    fn intervals_hold_the_solution_and_see_a_repeated_equation() {
        let rows = [vec![-1.0, 3.0, 0.0], vec![1.0, -3.0, 0.0], vec![0.0, 1.0, -0.1]];
        let (exact, _) = solved::<Exact>(&rows, &[1.0; 3]);
        let (enclosed, residuals) = solved::<Interval>(&rows, &[1.0; 3]);
        assert!(exact.iter().zip(&enclosed).all(|(v, &range)| v.is_in(range)));
        assert!(enclosed.iter().all(|range| range.width() < 1e-14));
        assert_eq!(residuals, [Interval::ZERO; 3]);
    }
}
