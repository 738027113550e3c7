//! A cheap start for the iteration: min ⟨C, VVᵀ⟩ over V with unit rows, one row at a time.

use faer::{Mat, MatMut};

use super::Splitting;
use crate::control::Control;
use crate::engine::dense::{axpy, dot, mirror_lower, vectorised};

/// Enough for two or three digits, which is all that survives the first cuts.
const SWEEPS: usize = 20;

impl Splitting {
    /// V, and for each index the multiplier of Yᵢᵢ = 1 that makes S·V = 0 there.
    /// The frame must not have been moved yet.
    pub fn unit_diagonal_start(&mut self, control: &Control) -> (Mat<f64>, Vec<f64>) {
        let (n, rank) = (self.order, (self.order.isqrt() + 2).min(self.order));
        let mut rng = fastrand::Rng::with_seed(n as u64);
        let mut rows: Vec<f64> = (0..n * rank).map(|_| 0.1 * (rng.f64() - 0.5)).collect();
        let (mut pull, mut multipliers) = (vec![0.0; rank], vec![0.0; n]);
        // W is free until the start, and holds C in full so that a row of it is contiguous.
        self.w.copy_from_slice(&self.cost);
        mirror_lower(MatMut::from_column_major_slice_mut(&mut self.w[..n * n], n, n));
        for i in (0..SWEEPS).take_while(|_| !control.stopped()).flat_map(|_| 0..n) {
            pull.fill(0.0);
            vectorised(
                #[inline(always)]
                || {
                    for j in (0..n).filter(|&j| j != i) {
                        axpy(self.w[j + n * i], &rows[j * rank..][..rank], &mut pull);
                    }
                },
            );
            let length = dot(&pull, &pull).sqrt();
            multipliers[i] = length - self.cost[i + n * i];
            if length > 0.0 {
                rows[i * rank..][..rank]
                    .iter_mut()
                    .zip(&pull)
                    .for_each(|(v, pull)| *v = -pull / length);
            }
        }
        (Mat::from_fn(n, rank, |i, k| rows[i * rank + k]), multipliers)
    }
}
