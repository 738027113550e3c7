//! The Schur complement Mₖₗ = ⟨Aₖ, X·Aₗ·S⁻¹⟩ + (B·D·Bᵀ)ₖₗ, and solving with it.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat};

use super::block::Block;
use crate::control::Control;
use crate::engine::dense::multiply;
use crate::engine::dense::{axpy, cholesky, cholesky_solve, mirror_lower, parallelism};
use crate::engine::sparse::gather;

pub struct Schur {
    matrix: Mat<f64>,
    factor: Mat<f64>,
    /// The share added to the diagonal. Dependent equalities make M singular.
    regularisation: f64,
}

impl Schur {
    pub fn new(rows: usize) -> Self {
        Self { matrix: Mat::zeros(rows, rows), factor: Mat::zeros(rows, rows), regularisation: 0.0 }
    }

    pub fn clear(&mut self) {
        self.matrix.fill(0.0);
    }

    #[inline]
    fn add(&mut self, k: usize, l: usize, value: f64) {
        self.matrix[(k.max(l), k.min(l))] += value;
    }

    pub fn add_scalar(&mut self, column: &[(usize, f64)], weight: f64) {
        for (place, &(l, u)) in column.iter().enumerate() {
            column[place..].iter().for_each(|&(k, v)| self.add(k, l, weight * u * v));
        }
    }

    /// Each row is paired with the shorter ones after it: entry by entry if it is short, which
    /// makes a box row cost O(n), and through the dense product X·Aₗ·S⁻¹ otherwise.
    pub fn add_block(&mut self, block: &mut Block, control: &Control) {
        let n = block.order;
        let mut remaining = block.rows.nonzeros();
        let mut entries = vec![0.0; block.pattern.len()];
        for first in 0..block.rows.len() {
            let length = block.rows.row(first).len();
            let dense_cost = n * n * (2 * length).min(n) / 12
                + 2 * n * length
                + 2 * entries.len()
                + remaining
                + 200;
            let later = first..block.rows.len();
            if 3 * length * remaining > dense_cost {
                if n > 100 && control.stopped() {
                    return;
                }
                dense_product(block, first, &mut entries);
                for second in later {
                    self.add(
                        block.row_numbers[first],
                        block.row_numbers[second],
                        gather(block.rows.row(second), &entries),
                    );
                }
            } else {
                for &(p, u) in block.rows.row(first) {
                    let (a, b) = block.pattern[p];
                    let (xa, xb) = (block.x.col_as_slice(a), block.x.col_as_slice(b));
                    let (sa, sb) =
                        (block.s_inverse.col_as_slice(a), block.s_inverse.col_as_slice(b));
                    for second in later.clone() {
                        let terms = block.rows.row(second).iter().map(|&(q, v)| {
                            let (i, j) = block.pattern[q];
                            v * (xa[i] * sb[j] + xb[i] * sa[j] + xa[j] * sb[i] + xb[j] * sa[i])
                        });
                        self.add(
                            block.row_numbers[first],
                            block.row_numbers[second],
                            0.25 * u * terms.sum::<f64>(),
                        );
                    }
                }
            }
            remaining -= length;
        }
    }

    /// False if no regularisation makes M positive definite.
    pub fn factorise(&mut self) -> bool {
        let m = self.matrix.nrows();
        while self.regularisation < 1e-3 {
            self.factor.copy_from_triangular_lower(&self.matrix);
            for k in 0..m {
                self.factor[(k, k)] += self.regularisation * self.matrix[(k, k)] + 1e-30;
            }
            if cholesky(self.factor.as_mut(), parallelism(m)) {
                if self.regularisation > 0.0 {
                    mirror_lower(self.matrix.as_mut());
                }
                return true;
            }
            self.regularisation = (30.0 * self.regularisation).max(3e-15);
        }
        false
    }

    /// Overwrites `rhs` with the solution, refined if M was regularised.
    pub fn solve(&self, rhs: &mut [f64]) {
        let wanted = rhs.to_vec();
        cholesky_solve(self.factor.as_ref(), rhs);
        let mut excess = vec![0.0; rhs.len()];
        for _ in 0..if self.regularisation > 0.0 { 2 } else { 0 } {
            multiply(self.matrix.as_ref(), rhs, &mut excess);
            axpy(-1.0, &wanted, &mut excess);
            cholesky_solve(self.factor.as_ref(), &mut excess);
            axpy(-1.0, &excess, rhs);
        }
    }
}

/// sym(X·A·S⁻¹) on the pattern, through only the columns that the row touches.
fn dense_product(block: &mut Block, row: usize, entries: &mut [f64]) {
    let n = block.order;
    let terms = || block.rows.row(row).iter().map(|&(p, v)| (block.pattern[p], v));
    let mut touched: Vec<usize> = terms().flat_map(|((i, j), _)| [i, j]).collect();
    touched.sort_unstable();
    touched.dedup();
    let mut place = vec![0; n];
    touched.iter().enumerate().for_each(|(k, &i)| place[i] = k);
    let mut left = Mat::zeros(n, touched.len());
    for ((i, j), v) in terms() {
        axpy(0.5 * v, block.x.col_as_slice(i), left.col_as_slice_mut(place[j]));
        axpy(0.5 * v, block.x.col_as_slice(j), left.col_as_slice_mut(place[i]));
    }
    let right = Mat::from_fn(n, touched.len(), |i, k| block.s_inverse[(i, touched[k])]);
    matmul(block.work.as_mut(), Accum::Replace, &left, right.transpose(), 1.0, block.par);
    for (entry, &(i, j)) in entries.iter_mut().zip(&block.pattern) {
        *entry = 0.5 * (block.work[(i, j)] + block.work[(j, i)]);
    }
}
