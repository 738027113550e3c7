//! The small symmetric eigenproblem that the cone step solves in single precision.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};
use faer::{Col, Mat, MatMut, MatRef, Par};

/// Reads the lower triangle of `matrix`, and writes its eigenvalues in descending order. The leading
/// eigenvectors go to the columns of `vectors`. False if the arithmetic broke down.
pub fn decompose(
    matrix: MatRef<'_, f32>,
    values: &mut [f64],
    mut vectors: MatMut<'_, f32>,
) -> bool {
    let n = matrix.nrows();
    if (0..n).any(|j| (j..n).any(|i| !matrix[(i, j)].powi(2).is_finite())) {
        return false;
    }
    let scratch =
        self_adjoint_evd_scratch::<f32>(n, ComputeEigenvectors::Yes, Par::Seq, Default::default());
    let (mut ascending, mut all, mut memory) =
        (Col::zeros(n), Mat::zeros(n, n), MemBuffer::new(scratch));
    let (diagonal, stack) = (ascending.as_diagonal_mut(), MemStack::new(&mut memory));
    let solved =
        self_adjoint_evd(matrix, diagonal, Some(all.as_mut()), Par::Seq, stack, Default::default());
    values.iter_mut().zip(ascending.iter().rev()).for_each(|(value, &v)| *value = v.into());
    let count = vectors.ncols();
    vectors.copy_from(all.as_ref().reverse_cols().subcols(0, count));
    solved.is_ok()
}
