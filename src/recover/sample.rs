//! Random starts: drawn from the normal distribution with the relaxation's moments, or from a box.

use faer::Mat;
use fastrand::Rng;

use crate::dual::Lift;
use crate::engine::dense::{axpy, cholesky, parallelism};
use crate::numeric::Interval;

pub fn gaussian(rng: &mut Rng) -> f64 {
    (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos()
}

/// Uniform on the bounded intervals, and of about unit size on the others.
pub fn in_box(domain: &[Interval], rng: &mut Rng) -> Vec<f64> {
    let draw = |range: &Interval| match (range.lo.is_finite(), range.hi.is_finite()) {
        (true, true) => range.lo + rng.f64() * range.width(),
        (true, false) => range.lo + gaussian(rng).abs(),
        (false, true) => range.hi - gaussian(rng).abs(),
        (false, false) => gaussian(rng),
    };
    domain.iter().map(draw).collect()
}

/// A normal distribution whose mean is x and whose covariance is X − xxᵀ.
pub struct Moments {
    mean: Vec<f64>,
    /// Each block's variables and the Cholesky factor of their covariance.
    factors: Vec<(Vec<usize>, Mat<f64>)>,
}

impl Moments {
    pub fn new(lift: &Lift, moments: &[f64]) -> Self {
        let factor = |block: &Vec<usize>| {
            let covariance = |a: usize, b: usize| {
                lift.column(a, b).map_or(0.0, |c| moments[c] - moments[a] * moments[b])
            };
            // The engine's matrix is definite only up to its tolerance.
            [1e-8, 1e-5, 1e-2].into_iter().find_map(|ridge| {
                let entry = |i: usize, j: usize| {
                    if i < j {
                        0.0
                    } else {
                        covariance(block[i], block[j]) + f64::from(i == j) * ridge
                    }
                };
                let mut matrix = Mat::from_fn(block.len(), block.len(), entry);
                cholesky(matrix.as_mut(), parallelism(block.len())).then(|| (block.clone(), matrix))
            })
        };
        Self {
            mean: moments[..lift.variables()].to_vec(),
            factors: lift.blocks.iter().filter_map(factor).collect(),
        }
    }

    pub fn draw(&self, rng: &mut Rng) -> Vec<f64> {
        let mut x = self.mean.clone();
        for (block, factor) in &self.factors {
            let mut offset = vec![0.0; block.len()];
            (0..block.len())
                .for_each(|k| axpy(gaussian(rng), &factor.col_as_slice(k)[k..], &mut offset[k..]));
            block.iter().zip(offset).for_each(|(&j, v)| x[j] += v);
        }
        x
    }
}
