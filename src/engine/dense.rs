//! Dense symmetric linear algebra on faer, with the parallelism always spelt out.
//!
//! faer's operators and its `llt()`-style methods read a global setting and start rayon's global
//! pool, which would outlive the call inside the host process. Use these functions instead.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt;
use faer::linalg::evd::{self, ComputeEigenvectors};
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::{Accum, ColMut, ColRef, Mat, MatMut, MatRef, Par};
use rayon::prelude::*;

/// Below this order, starting threads costs more than they save.
const PARALLEL_ORDER: usize = 250;

/// The parallelism for a matrix of this order: the solve's own pool, if it has one.
pub fn parallelism(order: usize) -> Par {
    match rayon::current_thread_index() {
        Some(_) if order >= PARALLEL_ORDER => Par::rayon(rayon::current_num_threads()),
        _ => Par::Seq,
    }
}

/// Overwrites the lower triangle of `a` with L, where A = LLᵀ. False if A is not positive definite.
pub fn cholesky(a: MatMut<'_, f64>, par: Par) -> bool {
    let scratch = llt::factor::cholesky_in_place_scratch::<f64>(a.nrows(), par, Default::default());
    let mut memory = MemBuffer::new(scratch);
    let stack = MemStack::new(&mut memory);
    llt::factor::cholesky_in_place(a, Default::default(), par, stack, Default::default()).is_ok()
}

/// Overwrites `b` with the solution of LLᵀx = b.
pub fn cholesky_solve(l: MatRef<'_, f64>, b: &mut [f64]) {
    solve_lower_triangular_in_place(l, ColMut::from_slice_mut(b).as_mat_mut(), Par::Seq);
    solve_upper_triangular_in_place(
        l.transpose(),
        ColMut::from_slice_mut(b).as_mat_mut(),
        Par::Seq,
    );
}

/// Ascending eigenvalues and the eigenvectors of the matrix whose lower triangle is in `a`.
pub fn eigen(a: MatRef<'_, f64>, par: Par) -> Option<(Vec<f64>, Mat<f64>)> {
    let mut vectors = Mat::zeros(a.nrows(), a.nrows());
    Some((decompose(a, Some(vectors.as_mut()), par)?, vectors))
}

/// The eigenvalues of [`eigen`] alone, in about a third of its time.
pub fn eigenvalues(a: MatRef<'_, f64>, par: Par) -> Option<Vec<f64>> {
    decompose(a, None, par)
}

fn decompose(a: MatRef<'_, f64>, vectors: Option<MatMut<'_, f64>>, par: Par) -> Option<Vec<f64>> {
    let n = a.nrows();
    if (0..n).any(|j| (j..n).any(|i| !a[(i, j)].is_finite())) {
        return None;
    }
    let wanted = if vectors.is_some() { ComputeEigenvectors::Yes } else { ComputeEigenvectors::No };
    let mut memory =
        MemBuffer::new(evd::self_adjoint_evd_scratch::<f64>(n, wanted, par, Default::default()));
    let mut values = vec![0.0; n];
    if n > 0 {
        let diagonal = ColMut::from_slice_mut(&mut values).as_diagonal_mut();
        evd::self_adjoint_evd(
            a,
            diagonal,
            vectors,
            par,
            MemStack::new(&mut memory),
            Default::default(),
        )
        .ok()?;
    }
    Some(values)
}

/// aᵀb, in four running sums so that the compiler can use vector instructions.
#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a4, a_rest), (b4, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (x, y) in a4.iter().zip(b4) {
        for lane in 0..4 {
            sums[lane] += x[lane] * y[lane];
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(x, y)| x * y).sum();
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + rest
}

/// y += alpha·x.
#[inline(always)]
pub fn axpy(alpha: f64, x: &[f64], y: &mut [f64]) {
    for (y, x) in y.iter_mut().zip(x) {
        *y += alpha * x;
    }
}

/// The largest absolute entry.
pub fn max_abs(x: &[f64]) -> f64 {
    x.iter().fold(0.0, |max, v| v.abs().max(max))
}

/// Calls `visit` with the index and the entries of each column.
pub fn for_each_column(a: &mut Mat<f64>, par: Par, visit: impl Fn(usize, &mut [f64]) + Sync) {
    let call = |(j, column): (usize, ColMut<'_, f64>)| {
        visit(j, column.try_as_col_major_mut().expect("a Mat is stored by columns").as_slice_mut());
    };
    match par {
        Par::Seq => a.col_iter_mut().enumerate().for_each(call),
        _ => a.par_col_iter_mut().enumerate().with_min_len(32).for_each(call),
    }
}

/// Copies the lower triangle to the upper one.
pub fn mirror_lower(a: MatMut<'_, f64>) {
    for_each_pair(a, |lower, _| lower);
}

/// A = (A + Aᵀ)/2.
pub fn symmetrise(a: MatMut<'_, f64>) {
    for_each_pair(a, |lower, upper| 0.5 * (lower + upper));
}

/// Sets each pair of mirrored entries to one value, tile by tile to stay in the cache.
fn for_each_pair(mut a: MatMut<'_, f64>, value: impl Fn(f64, f64) -> f64) {
    const TILE: usize = 8;
    let n = a.nrows();
    for first in (0..n).step_by(TILE) {
        for i in first + 1..n {
            for j in first..i.min(first + TILE) {
                let v = value(a[(i, j)], a[(j, i)]);
                (a[(i, j)], a[(j, i)]) = (v, v);
            }
        }
    }
}

/// Whether the system would grant this many bytes now. A failed allocation aborts the process, so
/// large work asks first. The pages are never touched, so asking is cheap.
pub fn can_allocate(bytes: f64) -> bool {
    let mut probe = Vec::<u8>::new();
    let granted = bytes < 1e7 || probe.try_reserve_exact(bytes as usize).is_ok();
    std::hint::black_box(&probe);
    granted
}

/// y = A·x for a dense matrix.
pub fn multiply(a: MatRef<'_, f64>, x: &[f64], y: &mut [f64]) {
    matmul(
        ColMut::from_slice_mut(y).as_mat_mut(),
        Accum::Replace,
        a,
        ColRef::from_slice(x).as_mat(),
        1.0,
        Par::Seq,
    );
}

/// Runs `kernel`, which must be `#[inline(always)]`, compiled for this processor's widest vectors.
#[inline(always)]
pub fn vectorised<R>(kernel: impl FnMut() -> R) -> R {
    // pulp takes a closure directly, but calls it through a shim that is compiled without them.
    struct Kernel<F>(F);
    impl<R, F: FnMut() -> R> pulp::WithSimd for Kernel<F> {
        type Output = R;
        #[inline(always)]
        fn with_simd<S: pulp::Simd>(mut self, _: S) -> R {
            (self.0)()
        }
    }
    pulp::Arch::new().dispatch(Kernel(kernel))
}
