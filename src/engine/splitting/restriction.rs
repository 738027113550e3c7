//! Keeping the projection of W orthogonal to given normals N, by making them negative eigenvectors.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};

pub struct Restriction {
    normals: Mat<f64>,
    m: Mat<f64>,
    inner: Mat<f64>,
    restricted: Mat<f64>,
}

impl Restriction {
    /// The normals must be orthonormal.
    pub fn new(order: usize, normals: &[Vec<f64>]) -> Self {
        let count = normals.len();
        let normals = Mat::from_fn(order, count, |i, k| normals[k][i]);
        Self {
            m: normals.clone(),
            normals,
            inner: Mat::zeros(count, count),
            restricted: Mat::zeros(order, order),
        }
    }

    /// PWP − NNᵀ, where P = I − NNᵀ. That is W − NMᵀ − MNᵀ with M = WN + ½N(I − NᵀWN).
    pub fn apply(&mut self, w: MatRef<'_, f64>, par: Par) -> MatRef<'_, f64> {
        let Self { normals, m, inner, restricted } = self;
        matmul(m.as_mut(), Accum::Replace, w, &*normals, 1.0, par);
        matmul(inner.as_mut(), Accum::Replace, normals.transpose(), &*m, -1.0, Par::Seq);
        (0..inner.nrows()).for_each(|k| inner[(k, k)] += 1.0);
        matmul(m.as_mut(), Accum::Add, &*normals, &*inner, 0.5, Par::Seq);
        restricted.copy_from(w);
        matmul(restricted.as_mut(), Accum::Add, &*normals, m.transpose(), -1.0, par);
        matmul(restricted.as_mut(), Accum::Add, &*m, normals.transpose(), -1.0, par);
        self.restricted.as_ref()
    }
}
