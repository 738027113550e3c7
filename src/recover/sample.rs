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

/// A normal distribution whose mean is x and whose covariance is X − xxᵀ within each block.
pub struct Moments {
    mean: Vec<f64>,
    blocks: Vec<Block>,
}

struct Block {
    /// The first `shared` of them are in earlier blocks too.
    variables: Vec<usize>,
    shared: usize,
    /// The Cholesky factor of their covariance.
    factor: Mat<f64>,
}

impl Moments {
    pub fn new(lift: &Lift, moments: &[f64]) -> Self {
        let covariance = |a: usize, b: usize| {
            lift.column(a, b).map_or(0.0, |c| moments[c] - moments[a] * moments[b])
        };
        let mut is_seen = vec![false; lift.variables()];
        let block = |block: &Vec<usize>| {
            let (mut variables, new): (Vec<usize>, Vec<usize>) =
                block.iter().partition(|&&j| std::mem::replace(&mut is_seen[j], true));
            let (shared, p) = (variables.len(), block.len());
            variables.extend(new);
            // The engine's matrix is definite only up to its tolerance.
            let factor = [1e-8, 1e-5, 1e-2].into_iter().find_map(|ridge| {
                let entry = |i: usize, j: usize| match i < j {
                    true => 0.0,
                    false => covariance(variables[i], variables[j]) + f64::from(i == j) * ridge,
                };
                let mut matrix = Mat::from_fn(p, p, entry);
                cholesky(matrix.as_mut(), parallelism(p)).then_some(matrix)
            })?;
            Some(Block { variables, shared, factor })
        };
        let blocks = lift.blocks.iter().filter_map(block).collect();
        Self { mean: moments[..lift.variables()].to_vec(), blocks }
    }

    /// Draws each block's new variables given its shared ones.
    pub fn draw(&self, rng: &mut Rng) -> Vec<f64> {
        let mut x = self.mean.clone();
        for Block { variables, shared, factor } in &self.blocks {
            let mut offset = vec![0.0; variables.len()];
            for (k, &j) in variables.iter().enumerate() {
                let weight = match k < *shared {
                    true => (x[j] - self.mean[j] - offset[k]) / factor[(k, k)],
                    false => gaussian(rng),
                };
                axpy(weight, &factor.col_as_slice(k)[k..], &mut offset[k..]);
                x[j] = self.mean[j] + offset[k];
            }
        }
        x
    }
}
