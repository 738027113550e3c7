//! A strictly convex quadratic ½xᵀGx + cᵀx on a box, by a primal-dual active-set method.

use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Mat, Par};

use super::dense::{axpy, cholesky, cholesky_solve, dot};
use crate::numeric::Interval;

/// The method settles in two or three rounds, or else it cycles.
const MOST_ROUNDS: usize = 12;

pub struct BoxQp {
    /// Both triangles.
    pub g: Mat<f64>,
    pub c: Vec<f64>,
}

pub struct Minimum {
    pub x: Vec<f64>,
    /// The gradient on the variables that are held at an end, and zero on the others.
    pub forces: Vec<f64>,
    /// Moving a variable that is not held by d, with the others following, costs ½d² times this.
    pub stiffness: Vec<f64>,
    pub work: u64,
}

impl BoxQp {
    /// The variables of `start` that are at an end or beyond are held there first. `None` if a
    /// factorisation fails.
    pub fn minimise(&self, domain: &[Interval], start: &[f64]) -> Option<Minimum> {
        let n = domain.len();
        let mut x: Vec<f64> = start.iter().zip(domain).map(|(&v, range)| range.clamp(v)).collect();
        let mut is_held: Vec<bool> = (0..n).map(|j| domain[j].excess(x[j]) >= 0.0).collect();
        let mut work = 0;
        for round in 1.. {
            let free: Vec<usize> = (0..n).filter(|&j| !is_held[j]).collect();
            let mut factor =
                Mat::from_fn(free.len(), free.len(), |a, b| self.g[(free[a], free[b])]);
            cholesky(factor.as_mut(), Par::Seq).then_some(())?;
            let mut gradient = self.gradient(&x);
            let mut step: Vec<f64> = free.iter().map(|&j| -gradient[j]).collect();
            cholesky_solve(factor.as_ref(), &mut step);
            for (&j, step) in free.iter().zip(step) {
                x[j] += step;
                axpy(step, self.g.col_as_slice(j), &mut gradient);
            }
            work += (free.len().pow(3) / 8 + 6 * n * n) as u64;

            let is_wrong = |j: usize| match is_held[j] {
                true => domain[j].clamp(x[j] - gradient[j] / self.g[(j, j)]) != x[j],
                false => domain[j].excess(x[j]) > 0.0,
            };
            let wrong: Vec<usize> = (0..n).filter(|&j| is_wrong(j)).collect();
            if wrong.is_empty() || round == MOST_ROUNDS {
                free.iter().for_each(|&j| gradient[j] = 0.0);
                return Some(Minimum {
                    stiffness: stiffness(&factor, &free, n),
                    x,
                    forces: gradient,
                    work,
                });
            }
            for j in wrong {
                (is_held[j], x[j]) = (!is_held[j], domain[j].clamp(x[j]));
            }
        }
        None
    }

    fn gradient(&self, x: &[f64]) -> Vec<f64> {
        (0..x.len()).map(|j| self.c[j] + dot(self.g.col_as_slice(j), x)).collect()
    }
}

/// 1/(G⁻¹)ⱼⱼ on the `free` variables, from the Cholesky factor of their G, and zero on the others.
fn stiffness(factor: &Mat<f64>, free: &[usize], n: usize) -> Vec<f64> {
    let (mut inverse, mut stiffness) = (Mat::zeros(free.len(), free.len()), vec![0.0; n]);
    invert_lower_triangular(inverse.as_mut(), factor.as_ref(), Par::Seq);
    for (k, &j) in free.iter().enumerate() {
        let column = &inverse.col_as_slice(k)[k..];
        stiffness[j] = 1.0 / dot(column, column);
    }
    stiffness
}
