//! The diagnostics of a large sparse block of G, by factorisations of its shifts.

use crate::engine::dense::axpy;
use crate::engine::sparse_cholesky::{Indefinite, SparseCholesky};

/// An extreme eigenvalue is bisected to this relative width, or to the rounding of the largest.
const WIDTH: f64 = 1e-9;
/// An eigenvalue a hundred times the threshold of rank gains two digits in each of these passes.
const PASSES: usize = 6;

/// A symmetric matrix.
pub struct SparseBlock<'a> {
    pattern: &'a SparseCholesky,
    order: usize,
    values: Vec<f64>,
    /// No eigenvalue is further from zero.
    radius: f64,
    factor: Indefinite,
}

impl<'a> SparseBlock<'a> {
    /// From entries `(i, j, v)` with i ≤ j, which add up.
    pub fn new(
        pattern: &'a SparseCholesky,
        order: usize,
        entries: impl Iterator<Item = (usize, usize, f64)>,
    ) -> Self {
        let (mut values, mut sums) = (vec![0.0; pattern.entries()], vec![0.0; order]);
        for (i, j, v) in entries {
            values[pattern.place(i, j)] += v;
            sums[i] += v.abs();
            sums[j] += v.abs();
        }
        let radius = sums.into_iter().fold(0.0, f64::max);
        Self { pattern, order, values, radius, factor: Indefinite::default() }
    }

    /// sign·(A − shift·I).
    fn shifted(&self, sign: f64, shift: f64) -> Vec<f64> {
        let mut values: Vec<f64> = self.values.iter().map(|v| sign * v).collect();
        (0..self.order).for_each(|i| values[self.pattern.diagonal(i)] -= sign * shift);
        values
    }

    /// Whether sign·(A − shift·I) is positive definite.
    pub fn is_definite(&mut self, sign: f64, shift: f64) -> bool {
        let values = self.shifted(sign, shift);
        self.pattern.factorise_indefinite(&values, &mut self.factor) == Some(0)
    }

    /// The least eigenvalue for `sign` 1, and the greatest for −1.
    pub fn extreme(&mut self, sign: f64) -> f64 {
        let (mut inside, mut outside) = (sign * self.radius, -sign * self.radius);
        while (inside - outside).abs() > (WIDTH * inside.abs()).max(f64::EPSILON * self.radius) {
            let middle = 0.5 * (inside + outside);
            if self.is_definite(sign, middle) { outside = middle } else { inside = middle }
        }
        0.5 * (inside + outside)
    }

    /// The number of eigenvalues below `shift`. Leaves the factor of A − shift·I.
    fn count_below(&mut self, shift: f64) -> Option<usize> {
        self.pattern.factorise_indefinite(&self.shifted(1.0, shift), &mut self.factor)
    }

    /// The rank and A†b, where eigenvalues within `zero` of zero count as zero.
    pub fn pseudoinverse(&mut self, zero: f64, b: &[f64]) -> Option<(usize, Vec<f64>)> {
        let nullity = self.count_below(zero)?.saturating_sub(self.count_below(-zero)?);
        if nullity == 0 {
            self.count_below(0.0)?;
        }
        let mut x = vec![0.0; self.order];
        for _ in 0..PASSES {
            let mut step = self.residual(b, &x);
            self.pattern.solve_indefinite(&self.factor, &mut step);
            axpy(1.0, &step, &mut x);
        }
        if nullity > 0 {
            // Powers of zero·(A + zero·I)⁻¹ keep the kernel and nothing else.
            let mut kernel = x.clone();
            for _ in 0..PASSES {
                kernel.iter_mut().for_each(|v| *v *= zero);
                self.pattern.solve_indefinite(&self.factor, &mut kernel);
            }
            axpy(-1.0, &kernel, &mut x);
        }
        Some((self.order - nullity, x))
    }

    /// b − A·x.
    pub fn residual(&self, b: &[f64], x: &[f64]) -> Vec<f64> {
        let mut residual = b.to_vec();
        self.pattern.subtract_product(&self.values, x, &mut residual);
        residual
    }
}
