//! The lower end of a spectrum by Lanczos iteration, and with it the longest step in a cone.

use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::{ColMut, MatRef, Par};

use crate::engine::dense::{axpy, dot};

/// The step is checked by a Cholesky factorisation anyway, so two digits are enough.
const ACCURACY: f64 = 4e-3;
const MOST_STEPS: usize = 30;

/// About the largest α ≤ 2 with LLᵀ + α·D ⪰ 0, where `direction` computes y = D·x.
pub fn longest_step(l: MatRef<'_, f64>, direction: impl Fn(&[f64], &mut [f64])) -> f64 {
    let operator = |v: &[f64], out: &mut [f64]| {
        let mut w = v.to_vec();
        solve_upper_triangular_in_place(
            l.transpose(),
            ColMut::from_slice_mut(&mut w).as_mat_mut(),
            Par::Seq,
        );
        direction(&w, out);
        solve_lower_triangular_in_place(l, ColMut::from_slice_mut(out).as_mat_mut(), Par::Seq);
    };
    -1.0 / lowest(l.nrows(), operator, ACCURACY)
}

/// An estimate from above of the lowest eigenvalue of a symmetric operator, and at most −½.
/// It stops when two more steps move it by less than this relative `accuracy`.
pub fn lowest(n: usize, operator: impl Fn(&[f64], &mut [f64]), accuracy: f64) -> f64 {
    let mut rng = fastrand::Rng::with_seed(n as u64);
    let mut next: Vec<f64> = (0..n).map(|_| rng.f64() - 0.5).collect();
    let (mut basis, mut diagonal, mut off_diagonal) =
        (Vec::<Vec<f64>>::new(), Vec::new(), Vec::new());
    let mut lowest = f64::INFINITY;
    let mut norm = dot(&next, &next).sqrt();
    for step in 0..n.min(MOST_STEPS) {
        let v: Vec<f64> = next.iter().map(|x| x / norm).collect();
        operator(&v, &mut next);
        diagonal.push(dot(&v, &next));
        basis.push(v);
        for v in &basis {
            axpy(-dot(v, &next), v, &mut next);
        }
        norm = dot(&next, &next).sqrt();
        let exhausted =
            step + 1 == n.min(MOST_STEPS) || norm <= 1e-10 * diagonal[step].abs() || norm == 0.0;
        if exhausted || step % 2 == 1 {
            let previous =
                std::mem::replace(&mut lowest, lowest_eigenvalue(&diagonal, &off_diagonal));
            if exhausted || (step >= 5 && previous - lowest <= accuracy * lowest.abs().max(1.0)) {
                break;
            }
        }
        off_diagonal.push(norm);
    }
    lowest.min(-0.5)
}

/// Of a symmetric tridiagonal matrix, by bisection on the signs of its pivots; at most −½.
fn lowest_eigenvalue(diagonal: &[f64], off_diagonal: &[f64]) -> f64 {
    let definite = |shift: f64| {
        let mut pivot = diagonal[0] - shift;
        for (d, e) in diagonal[1..].iter().zip(off_diagonal) {
            if pivot <= 0.0 {
                return false;
            }
            pivot = d - shift - e * e / pivot;
        }
        pivot > 0.0
    };
    let (mut low, mut high) = (-0.5, -0.5);
    while !definite(low) && low > -1e30 {
        (low, high) = (4.0 * low, low);
    }
    while high - low > -1e-4 * high {
        let middle = 0.5 * (low + high);
        if definite(middle) { low = middle } else { high = middle }
    }
    low
}
