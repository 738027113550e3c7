//! Projection on the semidefinite cone, which needs only the positive eigenpairs of W.
//!
//! They are few and move little between iterations. So a subspace that holds them is carried
//! along: a Chebyshev polynomial damps the negative spectrum, and a Rayleigh-Ritz step sorts out
//! the rest. All but a small eigenproblem is matrix products. The polynomial only steers, so it runs
//! in single precision, twice as fast. So does the rest while the caller can bear its rounding.

use std::ops::RangeInclusive;

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::traits::RealField;
use faer::traits::math_utils::one;
use faer::{Accum, Mat, MatMut, MatRef, Par};

use super::eigen::decompose;
use super::restriction::Restriction;
use crate::engine::dense::{cholesky, eigen, mirror_lower, multiply, parallelism, vectorised};
use crate::engine::lanczos;

/// Of the polynomial. A lower one loses more iterations than it saves time. Around a narrow subspace
/// the eigenvalues lie closer, so the degree rises to this multiple of the order over the width.
const DEGREES: RangeInclusive<usize> = 6..=12;
const DEGREE_PER_RATIO: usize = 2;
/// But not until the largest eigenvalue is amplified by more than this, and drowns the others.
const MOST_GAIN: f64 = 1e6;
/// Half the interval that the polynomial damps, against the lowest eigenvalue, which is only an
/// estimate from above. What lies below the interval would be amplified.
const REACH: f64 = 0.6;
/// Spare columns, in which the next positive eigenvalue can show up: one per so many of the order.
const SPARES: RangeInclusive<usize> = 5..=12;
const ORDER_PER_SPARE: usize = 18;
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

/// The lower triangle of a·bᵀ.
fn lower_product<T: RealField>(out: MatMut<'_, T>, a: MatRef<'_, T>, b: MatRef<'_, T>, par: Par) {
    let (lower, full) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
    triangular::matmul(out, lower, Accum::Replace, a, full, b.transpose(), full, one(), par);
}

pub struct Cone {
    order: usize,
    par: Par,
    restriction: Option<Restriction>,
    /// The first `width` columns span the subspace.
    basis: Mat<f32>,
    width: usize,
    /// The basis in double precision, within a projection.
    double: Mat<f64>,
    /// The first `rank` columns are V, with Y = VVᵀ.
    factor: Mat<f64>,
    rank: usize,
    /// W/radius + I, which has the negative spectrum within [−1, 1].
    matrix: Mat<f32>,
    product: Mat<f32>,
    gram: Mat<f64>,
    small: [Mat<f32>; 2],
    /// W's eigenvalues on the subspace, descending.
    values: Vec<f64>,
    /// About the lowest eigenvalue of W; 0 when it is due to be estimated again.
    lowest: f64,
    /// Whether the eigenpairs are wanted in double precision.
    is_precise: bool,
    rng: fastrand::Rng,
}

impl Cone {
    pub fn new(order: usize, normals: &[Vec<f64>]) -> Self {
        // Beyond this the subspace would cost more than it could gain.
        let most = order.min(120 + order / 8);
        let mut cone = Self {
            order,
            par: parallelism(order),
            restriction: None,
            basis: Mat::zeros(order, most),
            width: 0,
            double: Mat::zeros(order, most),
            factor: Mat::zeros(order, most),
            rank: 0,
            matrix: Mat::zeros(order, order),
            product: Mat::zeros(order, most),
            gram: Mat::zeros(most, most),
            small: [(); 2].map(|()| Mat::zeros(most, most)),
            values: vec![0.0; most],
            lowest: 0.0,
            is_precise: false,
            rng: fastrand::Rng::with_seed(order as u64),
        };
        cone.restrict(normals);
        cone
    }

    /// Keeps the projection orthogonal to these orthonormal vectors.
    pub fn restrict(&mut self, normals: &[Vec<f64>]) {
        self.restriction = (!normals.is_empty()).then(|| Restriction::new(self.order, normals));
    }

    /// Chooses the precision by the `error` that the eigenvalues may have.
    pub fn tolerate(&mut self, error: f64) {
        let norm = self.values.iter().fold(-self.lowest, |max, v| v.abs().max(max));
        self.is_precise = f64::from(f32::EPSILON) * norm > error;
    }

    /// Makes the next projection estimate the lower end of the spectrum anew.
    pub fn forget_spectrum(&mut self) {
        self.lowest = 0.0;
    }

    /// Of a projection, in simple operations.
    pub fn work(&self) -> usize {
        self.order * self.order * (2 + self.width * (self.degree() + 3) / 27)
    }

    fn spare(&self) -> usize {
        (self.order / ORDER_PER_SPARE).clamp(*SPARES.start(), *SPARES.end())
    }

    fn degree(&self) -> usize {
        let growth = (1.0 + self.values[0].max(0.0) / f64::from(self.radius()).abs()).acosh();
        let wanted = DEGREE_PER_RATIO * self.order / self.width;
        wanted.min((MOST_GAIN.ln() / growth) as usize).clamp(*DEGREES.start(), *DEGREES.end())
    }

    pub fn factor(&self) -> MatRef<'_, f64> {
        self.factor.subcols(0, self.rank)
    }

    /// Takes the subspace from `factor`, and writes Y.
    pub fn start(&mut self, factor: MatRef<'_, f64>, y: MatMut<'_, f64>) {
        self.rank = factor.ncols().min(self.factor.ncols());
        self.factor.subcols_mut(0, self.rank).copy_from(factor.subcols(0, self.rank));
        convert(self.factor.subcols(0, self.rank), self.basis.subcols_mut(0, self.rank), |v| {
            v as f32
        });
        self.width = self.rank;
        self.values[0] = factor.squared_norm_l2();
        self.resize((self.rank + self.spare()).max(3 * self.order.isqrt()));
        self.write(y);
    }

    /// Keeps the leading columns of the basis, and fills any new ones at random.
    fn resize(&mut self, width: usize) {
        let width = width.min(self.basis.ncols());
        for k in self.width..width {
            self.basis.col_as_slice_mut(k).iter_mut().for_each(|v| *v = self.rng.f32() - 0.5);
        }
        self.width = width;
    }

    fn write(&self, y: MatMut<'_, f64>) {
        lower_product(y, self.factor(), self.factor(), self.par);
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
            self.solve_whole(w)
        } else {
            self.filter(w)
                && if self.is_precise { self.solve_in_double(w) } else { self.solve_in_single() }
        };
        self.restriction = restriction;
        if solved {
            self.extract(whole);
        }
        self.write(y);
        solved
    }

    /// Half the width of the interval that the polynomial damps.
    fn radius(&self) -> f32 {
        (-REACH * self.lowest) as f32
    }

    /// Improves the basis, and leaves an orthonormal one in `double`.
    fn filter(&mut self, w: MatRef<'_, f64>) -> bool {
        if self.lowest == 0.0 {
            self.lowest = lanczos::lowest(self.order, |v, out| multiply(w, v, out), 0.02);
        }
        let (k, scale) = (self.width, 1.0 / self.radius());
        convert(w, self.matrix.as_mut(), |v| v as f32 * scale);
        (0..self.order).for_each(|i| self.matrix[(i, i)] += 1.0);
        // Chebyshev's recurrence. Its terms take the signs + + − − in turn, which saves negating them.
        let degree = self.degree();
        let (older, newer) = (&mut self.product, &mut self.basis);
        for step in 0..degree {
            let (mode, factor) = match step {
                0 => (Accum::Replace, 1.0),
                _ => (Accum::Add, if step % 2 == 1 { -2.0 } else { 2.0 }),
            };
            matmul(
                older.subcols_mut(0, k),
                mode,
                &self.matrix,
                newer.subcols(0, k),
                factor,
                self.par,
            );
            std::mem::swap(older, newer);
        }
        let (mut basis, mut gram) =
            (self.double.subcols_mut(0, k), self.gram.submatrix_mut(0, 0, k, k));
        convert(self.basis.subcols(0, k), basis.rb_mut(), f64::from);
        lower_product(gram.rb_mut(), basis.rb().transpose(), basis.rb().transpose(), Par::Seq);
        (0..k).for_each(|j| gram[(j, j)] *= 1.0 + 1e-13);
        let is_independent = cholesky(gram.rb_mut(), Par::Seq);
        solve_lower_triangular_in_place(gram.rb(), basis.transpose_mut(), Par::Seq);
        is_independent
    }

    /// Each way to solve leaves `width` eigenvalues, and their vectors in `basis` and `double`.
    fn solve_whole(&mut self, w: MatRef<'_, f64>) -> bool {
        self.width = self.order;
        if self.is_precise {
            let Some((values, vectors)) = eigen(w, Par::Seq) else { return false };
            self.double.copy_from(vectors.as_ref().reverse_cols());
            self.take_double(&values);
            return true;
        }
        convert(w, self.matrix.as_mut(), |v| v as f32);
        let solved = decompose(self.matrix.as_ref(), &mut self.values, self.basis.as_mut());
        convert(self.basis.as_ref(), self.double.as_mut(), f64::from);
        solved
    }

    fn solve_in_single(&mut self) -> bool {
        let (k, radius, [small, vectors]) = (self.width, f64::from(self.radius()), &mut self.small);
        let (mut basis, mut product) =
            (self.basis.subcols_mut(0, k), self.product.subcols_mut(0, k));
        let (mut small, mut vectors) =
            (small.submatrix_mut(0, 0, k, k), vectors.submatrix_mut(0, 0, k, k));
        convert(self.double.subcols(0, k), basis.rb_mut(), |v| v as f32);
        // Without the identity, small eigenvalues keep more digits.
        (0..self.order).for_each(|i| self.matrix[(i, i)] -= 1.0);
        matmul(product.rb_mut(), Accum::Replace, &self.matrix, basis.rb(), 1.0, self.par);
        lower_product(small.rb_mut(), basis.rb().transpose(), product.rb().transpose(), Par::Seq);
        let solved = decompose(small.rb(), &mut self.values, vectors.rb_mut());
        self.values[..k].iter_mut().for_each(|v| *v *= radius);
        matmul(product.rb_mut(), Accum::Replace, basis.rb(), vectors.rb(), 1.0, Par::Seq);
        convert(product.rb(), self.double.subcols_mut(0, k), f64::from);
        std::mem::swap(&mut self.product, &mut self.basis);
        solved
    }

    fn solve_in_double(&mut self, w: MatRef<'_, f64>) -> bool {
        let k = self.width;
        let (basis, mut product) = (self.double.subcols(0, k), Mat::zeros(self.order, k));
        let mut small = self.gram.submatrix_mut(0, 0, k, k);
        matmul(product.as_mut(), Accum::Replace, w, basis, 1.0, self.par);
        lower_product(small.rb_mut(), basis.transpose(), product.transpose(), Par::Seq);
        let Some((values, vectors)) = eigen(small.rb(), Par::Seq) else { return false };
        matmul(
            product.as_mut(),
            Accum::Replace,
            basis,
            vectors.as_ref().reverse_cols(),
            1.0,
            Par::Seq,
        );
        self.double.subcols_mut(0, k).copy_from(&product);
        self.take_double(&values);
        true
    }

    /// Takes these ascending eigenvalues, and the basis from `double`.
    fn take_double(&mut self, values: &[f64]) {
        let k = values.len();
        self.values.iter_mut().zip(values.iter().rev()).for_each(|(own, v)| *own = *v);
        convert(self.double.subcols(0, k), self.basis.subcols_mut(0, k), |v| v as f32);
    }

    /// Scales the eigenvectors into V, and fits the subspace to their number.
    fn extract(&mut self, whole: bool) {
        let k = self.width;
        self.rank = self.values[..k].iter().filter(|&&v| v > 0.0).count();
        for j in 0..self.rank {
            let root = self.values[j].sqrt();
            let entries =
                self.factor.col_as_slice_mut(j).iter_mut().zip(self.double.col_as_slice(j));
            entries.for_each(|(f, v)| *f = root * v);
        }
        let wanted = self.rank + self.spare() + self.rank / 8;
        self.resize(if !whole && wanted + 1 == k { k } else { wanted });
    }
}
