//! Semidefinite quadratic forms as sums of squares.

use rustc_hash::FxHashMap;

use super::WIDE;
use crate::Quadratic;
use crate::numeric::{Interval, components};

/// An entry of the remainder this small against the diagonal is rounding.
const ROUNDING: f64 = 1e-13;
/// The elimination is cubic and dense; this order takes about 0.1 s.
pub(super) const LARGEST_ORDER: usize = 700;

/// weight·(Σ terms)².
#[derive(Clone, Debug)]
pub struct Square {
    pub weight: f64,
    /// The variable whose coefficient is 1, and which no later square of its block has.
    pub(super) pivot: usize,
    pub terms: Vec<(usize, f64)>,
}

/// A linear function in terms of a block's squares.
pub(super) struct Slopes {
    pub of_squares: Vec<f64>,
    /// How far that can be from it.
    pub error: f64,
}

/// The products of a function within one of its independent blocks.
#[derive(Clone, Debug)]
pub struct Block {
    pub variables: Vec<usize>,
    pub products: Vec<(usize, usize, f64)>,
}

/// Splits the products of `body` into independent blocks, in time linear in their number.
pub fn blocks(body: &Quadratic) -> Vec<Block> {
    let mut variables: Vec<usize> = body.products().iter().flat_map(|&(i, j, _)| [i, j]).collect();
    variables.sort_unstable();
    variables.dedup();
    let local = |j: usize| variables.partition_point(|&v| v < j);
    let groups =
        components(variables.len(), body.products().iter().map(|&(i, j, _)| (local(i), local(j))));
    let mut group_of = vec![0; variables.len()];
    groups.iter().enumerate().for_each(|(g, group)| group.iter().for_each(|&k| group_of[k] = g));
    let mut blocks: Vec<Block> = groups
        .iter()
        .map(|group| Block {
            variables: group.iter().map(|&k| variables[k]).collect(),
            products: Vec::new(),
        })
        .collect();
    body.products()
        .iter()
        .for_each(|&product| blocks[group_of[local(product.0)]].products.push(product));
    blocks
}

impl Block {
    /// Whether every variable has a square, and all of one sign. The first product is then a square.
    pub(super) fn has_one_sign(&self) -> bool {
        let squares = self.products.iter().filter(|product| product.0 == product.1);
        squares.filter(|product| product.2 * self.products[0].2.signum() > 0.0).count()
            == self.variables.len()
    }

    /// The block as squares whose weights share one sign, if it is semidefinite. Each entry of the
    /// two differs by at most [`Block::entry_error`].
    pub fn squares(&self) -> Option<Vec<Square>> {
        let p = self.variables.len();
        (p <= LARGEST_ORDER && self.has_one_sign()).then_some(())?;
        let sign = self.products[0].2.signum();
        let mut a = vec![0.0; p * p];
        for &(i, j, v) in &self.products {
            let [i, j] = [i, j].map(|j| self.variables.partition_point(|&v| v < j));
            a[i * p + j] += 0.5 * sign * v;
            a[j * p + i] += 0.5 * sign * v;
        }
        let sizes: Vec<f64> = (0..p).map(|i| a[i * p + i].sqrt()).collect();
        let (mut left, mut squares): (Vec<usize>, _) = ((0..p).collect(), Vec::new());
        let alive = |a: &[f64], i: usize| a[i * p + i] > ROUNDING * sizes[i] * sizes[i];
        while let Some(k) = left
            .iter()
            .copied()
            .filter(|&i| alive(&a, i))
            .max_by(|&i, &j| a[i * p + i].total_cmp(&a[j * p + j]))
        {
            let (pivot, row) = (a[k * p + k], a[k * p..][..p].to_vec());
            let terms = left
                .iter()
                .filter(|&&i| row[i] != 0.0)
                .map(|&i| (self.variables[i], row[i] / pivot))
                .collect();
            squares.push(Square { weight: sign * pivot, pivot: self.variables[k], terms });
            left.retain(|&i| i != k);
            for &i in left.iter().filter(|&&i| row[i] != 0.0) {
                a[i * p..][..p]
                    .iter_mut()
                    .zip(&row)
                    .for_each(|(entry, v)| *entry -= row[i] / pivot * v);
            }
        }
        left.iter()
            .all(|&i| left.iter().all(|&j| a[i * p + j].abs() <= ROUNDING * sizes[i] * sizes[j]))
            .then_some(squares)
    }

    /// Against √(AᵢᵢAⱼⱼ): what was dropped, and the rounding of the elimination.
    fn entry_error(&self) -> f64 {
        ROUNDING + 4.0 * (self.variables.len() + 2) as f64 * f64::EPSILON
    }

    /// Squares that are nowhere further from zero than the block, if it is definite. Taking this
    /// share off the diagonal first outweighs the error of every entry.
    pub(super) fn lesser_squares(&self) -> Option<Vec<Square>> {
        let kept = 1.0 - 2.0 * self.variables.len() as f64 * self.entry_error();
        let shrink = |&(i, j, v): &(usize, usize, f64)| (i, j, if i == j { kept * v } else { v });
        Self {
            variables: self.variables.clone(),
            products: self.products.iter().map(shrink).collect(),
        }
        .squares()
    }

    /// Whether the squares add up to the block without any rounding.
    pub(super) fn is_exactly(&self, squares: &[Square]) -> bool {
        let mut rest: FxHashMap<(usize, usize), Interval> =
            self.products.iter().map(|&(i, j, v)| ((i, j), Interval::point(v))).collect();
        let mut subtract = |square: &Square, (i, u): (usize, f64), (j, v): (usize, f64)| {
            let entry = rest.entry((i.min(j), i.max(j))).or_insert(Interval::ZERO);
            *entry = *entry - Interval::point(u).scale(v).scale(square.weight);
            entry.is_point()
        };
        let is_exact = squares.iter().all(|square| {
            square.terms.iter().all(|&a| square.terms.iter().all(|&b| subtract(square, a, b)))
        });
        is_exact && rest.values().all(|&entry| entry == Interval::ZERO)
    }

    /// The block's own terms of `linear` as multiples of the squares' linear forms, if
    /// only rounding is left over. This completes each square, so that
    /// (x − y + 3)² propagates as well as (x − y)².
    pub(super) fn slopes(
        &self,
        squares: &[Square],
        linear: &FxHashMap<usize, f64>,
        domain: &[Interval],
    ) -> Option<Slopes> {
        let own = |&j: &usize| (j, Interval::point(linear.get(&j).copied().unwrap_or(0.0)));
        let mut rest: FxHashMap<usize, Interval> = self.variables.iter().map(own).collect();
        let size = rest.values().fold(0.0, |max, v| v.magnitude().max(max));
        let mut slopes = Vec::new();
        for square in squares {
            let slope = rest[&square.pivot].middle();
            for &(j, v) in &square.terms {
                rest.entry(j).and_modify(|left| *left = *left - Interval::point(slope).scale(v));
            }
            slopes.push(slope);
        }
        let mut error = 0.0;
        for &j in self.variables.iter().filter(|&j| rest[j] != Interval::ZERO) {
            let (left, reach) = (rest[&j].magnitude(), domain[j].magnitude());
            (left <= self.entry_error() * size && reach <= WIDE).then_some(())?;
            error += 1.001 * left * reach;
        }
        Some(Slopes { of_squares: slopes, error })
    }

    /// How far the squares can be from the block on `domain`.
    pub(super) fn error(&self, domain: &[Interval]) -> f64 {
        let diagonal = self.products.iter().filter(|product| product.0 == product.1);
        self.entry_error()
            * diagonal.map(|&(j, _, v)| v.abs().sqrt() * domain[j].magnitude()).sum::<f64>().powi(2)
    }
}
