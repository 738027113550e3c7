//! Semidefinite quadratic forms as sums of squares, and the model that names those squares.
//!
//! A convex form Σ dₖ(lₖᵀx)² is far easier to bound by tangents once each lₖᵀx is a variable, and a
//! concave form of low rank, such as a squared distance, propagates and branches better that way.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Model, Row, Spread, WIDE};
use crate::Quadratic;
use crate::numeric::{Interval, components};

/// An entry of the remainder this small against the diagonal is rounding.
const ROUNDING: f64 = 1e-13;
/// The elimination is cubic and dense; this order takes about 0.1 s.
const LARGEST_ORDER: usize = 700;

/// weight·(Σ terms)².
#[derive(Clone, Debug)]
pub struct Square {
    pub weight: f64,
    /// The variable whose coefficient is 1, and which no later square of its block has.
    pivot: usize,
    pub terms: Vec<(usize, f64)>,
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
    fn has_one_sign(&self) -> bool {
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
    fn lesser_squares(&self) -> Option<Vec<Square>> {
        let kept = 1.0 - 2.0 * self.variables.len() as f64 * self.entry_error();
        let shrink = |&(i, j, v): &(usize, usize, f64)| (i, j, if i == j { kept * v } else { v });
        Self {
            variables: self.variables.clone(),
            products: self.products.iter().map(shrink).collect(),
        }
        .squares()
    }

    /// Whether the squares add up to the block without any rounding.
    fn is_exactly(&self, squares: &[Square]) -> bool {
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

    /// The block's own terms of `linear` as multiples of the squares' linear forms, and how far
    /// that is from them on `domain`, if it is only rounding. This completes each square, so that
    /// (x − y + 3)² propagates as well as (x − y)².
    fn slopes(
        &self,
        squares: &[Square],
        linear: &FxHashMap<usize, f64>,
        domain: &[Interval],
    ) -> Option<(Vec<f64>, f64)> {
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
        let mut left =
            self.variables.iter().map(|&j| (rest[&j].magnitude(), domain[j].magnitude()));
        let distance = left.try_fold(0.0, |sum, (v, reach)| {
            let is_rounding = v <= self.entry_error() * size && reach <= WIDE;
            if v == 0.0 { Some(sum) } else { is_rounding.then_some(sum + 1.001 * v * reach) }
        });
        Some((slopes, distance?))
    }

    /// How far the squares can be from the block on `domain`.
    fn error(&self, domain: &[Interval]) -> f64 {
        let diagonal = self.products.iter().filter(|product| product.0 == product.1);
        self.entry_error()
            * diagonal.map(|&(j, _, v)| v.abs().sqrt() * domain[j].magnitude()).sum::<f64>().powi(2)
    }
}

struct Extension<'a> {
    original: &'a Model,
    model: Model,
    /// The variable of each linear form, by the bits of its terms.
    names: FxHashMap<Vec<(usize, u64)>, usize>,
    /// Spent on eliminations, which cannot be interrupted.
    work: usize,
}

impl Model {
    /// The same problem, or a hair looser, with new variables after the old ones: one for each
    /// square worth a name.
    pub fn with_named_squares(&self) -> Model {
        let mut extension =
            Extension { original: self, model: self.clone(), names: FxHashMap::default(), work: 0 };
        if let Some((body, error)) = extension.rewrite(&self.objective, Interval::at_most(0.0)) {
            (extension.model.objective, extension.model.error) = (body, self.error + error);
        }
        for (k, row) in self.rows.iter().enumerate() {
            if let Some((body, error)) = extension.rewrite(&row.body, row.side) {
                let new = Row { body, error: row.error + error, ..row.clone() };
                extension.model.rows[k] = new;
            } else if row.side.is_bounded()
                && row.body.products().iter().any(|term| term.0 != term.1)
            {
                // An equality keeps its products, and its convex side, if any, is stated again.
                for side in [Interval::at_most(row.side.hi), Interval::at_least(row.side.lo)] {
                    if let Some((body, error)) = extension.rewrite(&row.body, side) {
                        let half = Row { body, side, error: row.error + error, ..row.clone() };
                        extension.model.rows.push(half);
                    }
                }
            }
        }
        // A row whose products are all still there costs no column as it was, and ties them down.
        let left: FxHashSet<(usize, usize)> = extension.model.products().collect();
        let is_tied = |(row, new): &(&Row, &Row)| {
            row.body != new.body
                && row.body.products().iter().all(|&(i, j, _)| left.contains(&(i, j)))
        };
        let tied = self.rows.iter().zip(&extension.model.rows).filter(is_tied);
        let tied: Vec<Row> = tied.map(|(row, _)| row.clone()).collect();
        extension.model.rows.extend(tied);
        extension.model
    }
}

impl Extension<'_> {
    /// The new body and its distance from the old one, if any block gains from names.
    fn rewrite(&mut self, body: &Quadratic, side: Interval) -> Option<(Quadratic, f64)> {
        let (mut products, mut error, mut changed) = (Vec::new(), 0.0, false);
        let mut linear: FxHashMap<usize, f64> = body.linear().iter().copied().collect();
        for block in blocks(body) {
            let p = block.variables.len();
            let binary = block
                .variables
                .iter()
                .all(|&j| self.original.is_two_valued(j, self.original.domain[j]));
            self.work += p.min(LARGEST_ORDER).pow(3) * usize::from(block.has_one_sign());
            let is_wanted = p > 1 && !binary && self.work <= 2 * LARGEST_ORDER.pow(3);
            match is_wanted.then(|| self.squares_of(&block, side)).flatten() {
                Some((squares, distance)) => {
                    (error, changed) = (error + distance, true);
                    let names: Vec<usize> =
                        squares.iter().map(|square| self.name(square)).collect();
                    products.extend(
                        names.iter().zip(&squares).map(|(&j, square)| (j, j, square.weight)),
                    );
                    if let Some((slopes, distance)) =
                        block.slopes(&squares, &linear, &self.original.domain)
                    {
                        block.variables.iter().for_each(|j| _ = linear.remove(j));
                        linear.extend(names.into_iter().zip(slopes));
                        error += distance;
                    }
                }
                None => products.extend(block.products),
            }
        }
        changed.then(|| (Quadratic::from_terms(products, linear), error))
    }

    /// The squares that stand for a block in a function with this `side`, and their error, if
    /// they are worth names.
    fn squares_of(&self, block: &Block, side: Interval) -> Option<(Vec<Square>, f64)> {
        let (squares, domain) = (block.squares()?, &self.original.domain);
        let is_convex = if squares[0].weight > 0.0 { side.lo } else { side.hi }.is_infinite();
        (is_convex || 2 * squares.len() <= block.variables.len()).then_some(())?;
        if block.is_exactly(&squares) {
            return Some((squares, 0.0));
        }
        let is_wide = block.variables.iter().any(|&j| domain[j].magnitude() > WIDE);
        let lesser = (is_convex && is_wide).then(|| block.lesser_squares()).flatten();
        lesser.map(|squares| (squares, 0.0)).or_else(|| {
            Some((squares, 1.001 * block.error(domain))).filter(|pair| pair.1.is_finite())
        })
    }

    /// The variable that stands for the square's linear form.
    fn name(&mut self, square: &Square) -> usize {
        if square.terms.len() == 1 {
            return square.pivot;
        }
        let model = &mut self.model;
        let key = square.terms.iter().map(|&(j, v)| (j, v.to_bits())).collect();
        *self.names.entry(key).or_insert_with(|| {
            let name = model.variables();
            let range = square
                .terms
                .iter()
                .fold(Interval::ZERO, |sum, &(j, v)| sum + model.domain[j].scale(v));
            model
                .resolution
                .push(square.terms.iter().map(|term| model.resolution[term.0]).fold(1.0, f64::min));
            model.domain.push(range);
            model.step.push(0.0);
            let mut spread = Spread { factor: 0.0, sources: 0 };
            for &(j, v) in &square.terms {
                let bounded = Spread { factor: model.domain[j].magnitude(), sources: 0 };
                let part = if bounded.factor.is_finite() { bounded } else { model.spread[j] };
                spread.factor += 1.001 * v.abs() * part.factor;
                spread.sources |= part.sources;
            }
            model.spread.push(spread);
            let body =
                Quadratic::from_terms([], square.terms.iter().copied().chain([(name, -1.0)]));
            model.rows.push(Row::exact(body, Interval::ZERO));
            name
        })
    }
}
