//! Projection on the semidefinite cone, which needs only the positive eigenpairs of W.
//!
//! They are few and move little between iterations. So a subspace that holds them is carried
//! along: a Chebyshev polynomial damps the negative spectrum, and a Rayleigh-Ritz step sorts out
//! the rest. All but a small eigenproblem is matrix products.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::cholesky_in_place;
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, ColMut, Mat, MatMut, MatRef, Par};

use super::restriction::Restriction;
use crate::engine::dense::{mirror_lower, multiply, parallelism, vectorised};
use crate::engine::lanczos;

/// Of the polynomial. A lower one loses more iterations than it saves time.
const DEGREE: usize = 6;
/// Half the interval that the polynomial damps, against the lowest eigenvalue, which is only an
/// estimate from above. What lies below the interval would be amplified.
const REACH: f64 = 0.6;
/// Spare columns, in which the next positive eigenvalue can show up.
const SPARE: usize = 5;
/// A subspace with this share of all dimensions costs as much as the full eigenproblem.
const WHOLE: f64 = 0.6;

fn convert<A: Copy, B>(from: MatRef<'_, A>, mut to: MatMut<'_, B>, map: impl Fn(A) -> B) {
    vectorised(
        #[inline(always)]
        || {
            for j in 0..from.ncols() {
                let (Some(from), Some(to)) =
                    (from.col(j).try_as_col_major(), to.rb_mut().col_mut(j).try_as_col_major_mut())
                else {
                    unreachable!("both are stored by columns")
                };
                for (to, &from) in to.as_slice_mut().iter_mut().zip(from.as_slice()) {
                    *to = map(from);
                }
            }
        },
    );
}

pub struct Cone {
    order: usize,
    par: Par,
    restriction: Option<Restriction>,
    /// The first `width` columns span the subspace.
    basis: Mat<f64>,
    width: usize,
    /// The first `rank` columns are V, with Y = VVᵀ.
    factor: Mat<f64>,
    rank: usize,
    product: Mat<f64>,
    /// The polynomial only steers the subspace, so it runs in single precision, twice as fast.
    single: (Mat<f32>, [Mat<f32>; 2]),
    small: [Mat<f64>; 2],
    values: Vec<f64>,
    /// About the lowest eigenvalue of W; 0 when it is due to be estimated again.
    lowest: f64,
    memory: MemBuffer,
    rng: fastrand::Rng,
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
            restriction: (!normals.is_empty()).then(|| Restriction::new(order, normals)),
            basis: tall(),
            width: 0,
            factor: tall(),
            rank: 0,
            product: tall(),
            single: (Mat::zeros(order, order), [(); 2].map(|()| Mat::zeros(order, most))),
            small: [square(), square()],
            values: vec![0.0; most],

            lowest: 0.0,
            memory: MemBuffer::new(scratch.fold(faer::dyn_stack::StackReq::EMPTY, |a, b| a.or(b))),
            rng,
        }
    }

    /// Makes the next projection estimate the lower end of the spectrum anew.
    pub fn forget_spectrum(&mut self) {
        self.lowest = 0.0;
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
        self.resize((self.rank + SPARE).max(3 * self.order.isqrt()));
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
        let mut restriction = self.restriction.take();
        let w =
            restriction.as_mut().map_or(w.rb(), |restriction| restriction.apply(w.rb(), self.par));
        let whole =
            self.order <= self.basis.ncols() && self.width as f64 > WHOLE * self.order as f64;
        let solved = if whole {
            self.small[0].submatrix_mut(0, 0, self.order, self.order).copy_from(w);
            self.width = self.order;
            self.extract(false)
        } else {
            self.filter(w) && self.extract(true)
        };
        self.restriction = restriction;
        self.write(y);
        solved
    }

    /// Improves the basis, makes it orthonormal, and leaves BᵀWB in the first small matrix.
    fn filter(&mut self, w: MatRef<'_, f64>) -> bool {
        if self.lowest == 0.0 {
            self.lowest = lanczos::lowest(self.order, |v, out| multiply(w, v, out), 0.02);
        }
        let (k, radius) = (self.width, (-REACH * self.lowest) as f32);
        let (matrix, [older, newer]) = &mut self.single;
        convert(w, matrix.as_mut(), |v| v as f32 / radius);
        (0..self.order).for_each(|i| matrix[(i, i)] += 1.0);
        convert(self.basis.subcols(0, k), newer.subcols_mut(0, k), |v| v as f32);
        // Chebyshev's recurrence in W/radius + I, which maps the negative spectrum into [−1, 1].
        for step in 0..DEGREE {
            (0..k).for_each(|j| older.col_as_slice_mut(j).iter_mut().for_each(|v| *v = -*v));
            let (mode, factor) = if step == 0 { (Accum::Replace, 1.0) } else { (Accum::Add, 2.0) };
            matmul(older.subcols_mut(0, k), mode, &*matrix, newer.subcols(0, k), factor, self.par);
            std::mem::swap(older, newer);
        }
        convert(newer.subcols(0, k), self.basis.subcols_mut(0, k), f64::from);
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
        if cholesky_in_place(
            gram.rb_mut(),
            Default::default(),
            Par::Seq,
            MemStack::new(&mut self.memory),
            Default::default(),
        )
        .is_err()
        {
            return false;
        }
        solve_lower_triangular_in_place(
            gram.rb(),
            self.basis.subcols_mut(0, k).transpose_mut(),
            Par::Seq,
        );
        matmul(
            self.product.subcols_mut(0, k),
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
            self.product.subcols(0, k),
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
                self.product.subcols_mut(0, k),
                Accum::Replace,
                self.basis.subcols(0, k),
                descending,
                1.0,
                Par::Seq,
            );
            std::mem::swap(&mut self.product, &mut self.basis);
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
        let wanted = self.rank + SPARE + self.rank / 8;
        self.resize(if in_subspace && wanted + 1 == k { k } else { wanted });
        true
    }
}
