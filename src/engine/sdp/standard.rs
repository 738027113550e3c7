//! The standard form of the interior-point method: min ⟨C,X⟩ + cᵀx with A(X) + Bx = b.
//!
//! Rows get unit norm, an inequality gets a slack scalar, and each block gets the row Y₀₀ = 1.

use faer::Mat;

use super::block::Block;
use super::{Column, Sdp};
use crate::engine::dense::{dot, multiply};
use crate::engine::lanczos;
use crate::numeric::Interval;

/// One finite bound of a scalar.
#[derive(Clone, Copy, Debug, Default)]
pub struct Barrier {
    /// 1 for a lower bound and −1 for an upper one.
    pub sign: f64,
    pub bound: f64,
    /// Kept apart from the value, which cannot resolve it once it is tiny.
    pub distance: f64,
    pub z: f64,
    pub dz: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Scalar {
    pub column: Vec<(usize, f64)>,
    pub cost: f64,
    pub x: f64,
    pub dx: f64,
    pub barriers: Vec<Barrier>,
}

pub struct Standard {
    pub blocks: Vec<Block>,
    /// The program's scalar columns in order, then the slacks.
    pub scalars: Vec<Scalar>,
    pub rhs: Vec<f64>,
    /// What each of the program's rows was multiplied by.
    pub row_scales: Vec<f64>,
    /// The η of S = C − Aᵀy + ηI.
    pub shift: f64,
}

impl Scalar {
    fn new(range: Interval, size: f64, mu: f64) -> Self {
        let inset = size.min(0.5 * range.width());
        let x = Interval::new(range.lo + inset, range.hi - inset).clamp(0.0);
        let barriers = [(1.0, range.lo), (-1.0, range.hi)]
            .into_iter()
            .filter(|side| side.1.is_finite())
            .map(|(sign, bound)| {
                let distance = (sign * (x - bound)).max(inset).max(1e-12);
                Barrier { sign, bound, distance, z: mu / distance, dz: 0.0 }
            });
        Self { x, barriers: barriers.collect(), ..Self::default() }
    }
}

impl Standard {
    pub fn new(sdp: &Sdp) -> Self {
        let mut costs: Vec<Mat<f64>> = sdp.orders.iter().map(|&n| Mat::zeros(n, n)).collect();
        for &(column, v) in sdp.cost {
            if let Column::Entry { block, i, j } = sdp.columns[column] {
                costs[block][(i, j)] += 0.5 * v;
                costs[block][(j, i)] += 0.5 * v;
            }
        }
        let frobenius = |c: &Mat<f64>| {
            (0..c.ncols()).map(|j| dot(c.col_as_slice(j), c.col_as_slice(j))).sum::<f64>().sqrt()
        };
        // The Frobenius norm is a sure bound on the spectrum, but on a large block a poor one.
        let depth = |c: &Mat<f64>| {
            if c.nrows() < 50 {
                frobenius(c)
            } else {
                -1.5 * lanczos::lowest(c.nrows(), |v, out| multiply(c.as_ref(), v, out), 1e-3)
            }
        };
        let shift = 1.0 + 1.1 * costs.iter().map(depth).fold(0.0, f64::max);
        let size = 1.0;

        // Each column's place among the scalars, or in its block's pattern once a row uses it.
        let mut places = vec![u32::MAX; sdp.columns.len()];
        let mut scalars = Vec::new();
        for (column, kind) in sdp.columns.iter().enumerate() {
            match *kind {
                Column::Scalar(range) => {
                    places[column] = scalars.len() as u32;
                    scalars.push(Scalar::new(range, size, size * shift));
                }
                Column::Entry { i, j, .. } if i == j => places[column] = i as u32,
                Column::Entry { .. } => {}
            }
        }
        for &(column, v) in
            sdp.cost.iter().filter(|term| matches!(sdp.columns[term.0], Column::Scalar(_)))
        {
            scalars[places[column] as usize].cost += v;
        }

        let m = sdp.rows.len();
        let mut patterns: Vec<Vec<_>> =
            sdp.orders.iter().map(|&n| (0..n).map(|i| (i, i)).collect()).collect();
        let mut rows: Vec<_> =
            (0..sdp.orders.len()).map(|b| vec![(m + b, vec![(0, 1.0)])]).collect();
        let (mut rhs, mut row_scales) = (vec![1.0; m + sdp.orders.len()], Vec::with_capacity(m));
        for k in 0..m {
            let norm = sdp.rows.row(k).iter().map(|term| term.1 * term.1).sum::<f64>().sqrt();
            // An empty row, or one without sides, keeps its number and gets no multiplier.
            let scale =
                if norm > 1e-12 && sdp.sides[k] != Interval::ALL { 1.0 / norm } else { 0.0 };
            row_scales.push(scale);
            for &(column, v) in sdp.rows.row(k).iter().filter(|_| scale > 0.0) {
                let Column::Entry { block, i, j } = sdp.columns[column] else {
                    scalars[places[column] as usize].column.push((k, scale * v));
                    continue;
                };
                if places[column] == u32::MAX {
                    places[column] = patterns[block].len() as u32;
                    patterns[block].push((i, j));
                }
                let term = (places[column] as usize, scale * v);
                match rows[block].last_mut() {
                    Some((number, terms)) if *number == k => terms.push(term),
                    _ => rows[block].push((k, vec![term])),
                }
            }
            let side = if scale > 0.0 {
                Interval::new(scale * sdp.sides[k].lo, scale * sdp.sides[k].hi)
            } else {
                Interval::new(-1.0, 1.0)
            };
            rhs[k] = if side.is_point() { side.lo } else { 0.0 };
            if !side.is_point() {
                scalars.push(Scalar {
                    column: vec![(k, -1.0)],
                    ..Scalar::new(side, size, size * shift)
                });
            }
        }
        let parts = costs.into_iter().zip(patterns).zip(rows);
        let blocks =
            parts.map(|((cost, pattern), rows)| Block::new(cost, pattern, rows, size, shift));
        Self { blocks: blocks.collect(), scalars, rhs, row_scales, shift }
    }

    /// The value of each of the program's columns.
    pub fn values(&self, sdp: &Sdp, out: &mut Vec<f64>) {
        let mut scalars = self.scalars.iter();
        out.clear();
        out.extend(sdp.columns.iter().map(|column| match *column {
            Column::Entry { block, i, j } => self.blocks[block].x[(j, i)],
            Column::Scalar(_) => scalars.next().map_or(0.0, |scalar| scalar.x),
        }));
    }

    /// The program's multipliers, positive on an upper side, from the dual vector.
    pub fn multipliers(&self, y: &[f64]) -> Vec<f64> {
        self.row_scales.iter().zip(y).map(|(scale, y)| -scale * y).collect()
    }
}
