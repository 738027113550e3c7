//! Projection on the semidefinite cone, which needs only the positive eigenpairs of W.
//!
//! They are few and move little between iterations. So a subspace that holds them is carried
//! along: a Chebyshev polynomial damps the negative spectrum, and a Rayleigh-Ritz step sorts out
//! the rest. All but a small eigenproblem is matrix products.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, ColMut, Mat, MatMut, MatRef, Par};

use crate::engine::dense::{cholesky, mirror_lower, multiply, parallelism};
use crate::engine::lanczos;
use crate::search::tune;

pub struct Cone {
    order: usize,
    par: Par,
    normals: Mat<f64>,
    /// The first `width` columns span the subspace.
    basis: Mat<f64>,
    width: usize,
    /// The first `rank` columns are V, with Y = VVᵀ.
    factor: Mat<f64>,
    rank: usize,
    buffers: [Mat<f64>; 2],
    small: [Mat<f64>; 2],
    /// W restricted to the complement of the normals.
    restricted: Mat<f64>,
    values: Vec<f64>,
    /// About the lowest eigenvalue of W, as it was `age` projections ago.
    lowest: f64,
    age: usize,
    memory: MemBuffer,
    rng: fastrand::Rng,
    degree: usize,
    guard: usize,
}

impl Cone {
    pub fn new(order: usize, normals: &[Vec<f64>]) -> Self {
        let par = parallelism(order);
        // Beyond this the subspace would cost more than it could gain.
        let most = order.min(120 + order / 8);
        let (tall, square) = (|| Mat::zeros(order, most), || Mat::zeros(most, most));
        let rng = fastrand::Rng::with_seed(order as u64);
        let scratch = (1..=most).map(|k| {
            self_adjoint_evd_scratch::<f64>(
                k,
                ComputeEigenvectors::Yes,
                Par::Seq,
                Default::default(),
            )
        });
        Self {
            order,
            par,
            normals: Mat::from_fn(order, normals.len(), |i, k| normals[k][i]),
            basis: tall(),
            width: 0,
            factor: tall(),
            rank: 0,
            buffers: [tall(), tall()],
            small: [square(), square()],
            restricted: if normals.is_empty() { Mat::new() } else { Mat::zeros(order, order) },
            values: vec![0.0; most],
            age: 0,
            lowest: 0.0,
            memory: MemBuffer::new(scratch.fold(faer::dyn_stack::StackReq::EMPTY, |a, b| a.or(b))),
            rng,
            degree: tune("DEGREE", 6.0) as usize,
            guard: tune("GUARD", 5.0) as usize,
        }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn factor(&self) -> MatRef<'_, f64> {
        self.factor.subcols(0, self.rank)
    }

    /// Takes the subspace from `factor`, and writes Y.
    pub fn start(&mut self, factor: MatRef<'_, f64>, y: MatMut<'_, f64>) {
        self.rank = factor.ncols().min(self.factor.ncols());
        for target in [&mut self.factor, &mut self.basis] {
            target.subcols_mut(0, self.rank).copy_from(factor.subcols(0, self.rank));
        }
        self.width = self.rank;
        self.resize((self.rank + self.guard).max(tune("START", 3.0) as usize * self.order.isqrt()));
        self.write(y);
    }

    /// Keeps the leading columns of the basis, and fills any new ones at random.
    fn resize(&mut self, width: usize) {
        let width = width.min(self.basis.ncols());
        for k in self.width..width {
            self.basis.col_as_slice_mut(k).iter_mut().for_each(|v| *v = self.rng.f64() - 0.5);
        }
        self.width = width;
    }

    fn write(&self, y: MatMut<'_, f64>) {
        let (v, full) = (self.factor(), BlockStructure::Rectangular);
        triangular::matmul(
            y,
            BlockStructure::TriangularLower,
            Accum::Replace,
            v,
            full,
            v.transpose(),
            full,
            1.0,
            self.par,
        );
    }

    /// Writes the lower triangle of the projection of `w` to `y`. False if the arithmetic broke down.
    pub fn project(&mut self, mut w: MatMut<'_, f64>, y: MatMut<'_, f64>) -> bool {
        mirror_lower(w.rb_mut());
        let mut restricted = std::mem::replace(&mut self.restricted, Mat::new());
        let w =
            if self.normals.ncols() == 0 { w.rb() } else { self.restrict(w.rb(), &mut restricted) };
        let whole = self.order <= self.basis.ncols()
            && 10 * self.width > tune("WHOLE", 6.0) as usize * self.order;
        let solved = if whole {
            self.small[0].submatrix_mut(0, 0, self.order, self.order).copy_from(w);
            self.width = self.order;
            self.extract(false)
        } else {
            self.filter(w) && self.extract(true)
        };
        self.restricted = restricted;
        self.write(y);
        solved
    }

    /// PWP − NNᵀ, where P projects away the normals N: that is W − NMᵀ − MNᵀ for the M below.
    fn restrict<'a>(&self, w: MatRef<'_, f64>, out: &'a mut Mat<f64>) -> MatRef<'a, f64> {
        let (n, e) = (&self.normals, self.normals.ncols());
        let (mut m, mut inner) = (Mat::zeros(self.order, e), Mat::<f64>::identity(e, e));
        matmul(m.as_mut(), Accum::Replace, w, n, 1.0, self.par);
        matmul(inner.as_mut(), Accum::Add, n.transpose(), &m, -1.0, Par::Seq);
        matmul(m.as_mut(), Accum::Add, n, &inner, 0.5, Par::Seq);
        out.copy_from(w);
        matmul(out.as_mut(), Accum::Add, n, m.transpose(), -1.0, self.par);
        matmul(out.as_mut(), Accum::Add, &m, n.transpose(), -1.0, self.par);
        Mat::as_ref(out)
    }

    /// Improves the basis, makes it orthonormal, and leaves BᵀWB in the first small matrix.
    fn filter(&mut self, w: MatRef<'_, f64>) -> bool {
        if self.age.is_multiple_of(tune("AGE", 10.0) as usize) {
            self.lowest = lanczos::lowest(self.order, |v, out| multiply(w, v, out), 0.02);
        }
        self.age += 1;
        let (k, radius) = (self.width, -tune("RADIUS", 0.6) * self.lowest);
        // The recurrence of Chebyshev's polynomials in W/radius + I, which maps [−2·radius, 0] to [−1, 1].
        for step in 0..self.degree {
            let (older, factor) = (&mut self.buffers[0], if step == 0 { 1.0 } else { 2.0 });
            for j in 0..k {
                for (old, new) in
                    older.col_as_slice_mut(j).iter_mut().zip(self.basis.col_as_slice(j))
                {
                    *old = if step == 0 { *new } else { 2.0 * new - *old };
                }
            }
            matmul(
                older.subcols_mut(0, k),
                Accum::Add,
                w,
                self.basis.subcols(0, k),
                factor / radius,
                self.par,
            );
            std::mem::swap(older, &mut self.basis);
        }
        let [gram, _] = &mut self.small;
        let mut gram = gram.submatrix_mut(0, 0, k, k);
        matmul(
            gram.rb_mut(),
            Accum::Replace,
            self.basis.subcols(0, k).transpose(),
            self.basis.subcols(0, k),
            1.0,
            Par::Seq,
        );
        (0..k).for_each(|j| gram[(j, j)] *= 1.0 + 1e-13);
        if !cholesky(gram.rb_mut(), Par::Seq) {
            return false;
        }
        solve_lower_triangular_in_place(
            gram.rb(),
            self.basis.subcols_mut(0, k).transpose_mut(),
            Par::Seq,
        );
        matmul(
            self.buffers[0].subcols_mut(0, k),
            Accum::Replace,
            w,
            self.basis.subcols(0, k),
            1.0,
            self.par,
        );
        matmul(
            gram,
            Accum::Replace,
            self.basis.subcols(0, k).transpose(),
            self.buffers[0].subcols(0, k),
            1.0,
            Par::Seq,
        );
        true
    }

    /// Diagonalises the first small matrix, which is W on the subspace or all of W.
    fn extract(&mut self, in_subspace: bool) -> bool {
        let (k, [matrix, vectors]) = (self.width, &mut self.small);
        let (matrix, mut vectors) =
            (matrix.submatrix(0, 0, k, k), vectors.submatrix_mut(0, 0, k, k));
        let values = ColMut::from_slice_mut(&mut self.values[..k]).as_diagonal_mut();
        let stack = MemStack::new(&mut self.memory);
        if !matrix.is_all_finite()
            || self_adjoint_evd(
                matrix,
                values,
                Some(vectors.rb_mut()),
                Par::Seq,
                stack,
                Default::default(),
            )
            .is_err()
        {
            return false;
        }
        let descending = vectors.rb().reverse_cols();
        if in_subspace {
            matmul(
                self.buffers[1].subcols_mut(0, k),
                Accum::Replace,
                self.basis.subcols(0, k),
                descending,
                1.0,
                Par::Seq,
            );
            std::mem::swap(&mut self.buffers[1], &mut self.basis);
        } else {
            self.basis.subcols_mut(0, k).copy_from(descending);
        }
        self.rank = self.values[..k].iter().filter(|&&v| v > 0.0).count();
        for j in 0..self.rank {
            let root = self.values[k - 1 - j].sqrt();
            self.factor
                .col_as_slice_mut(j)
                .iter_mut()
                .zip(self.basis.col_as_slice(j))
                .for_each(|(f, b)| *f = root * b);
        }
        let wanted = self.rank + self.guard + self.rank / 8;
        self.resize(if in_subspace && wanted + 1 == k { k } else { wanted });
        true
    }
}
