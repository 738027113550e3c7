//! Proving in floating point that a symmetric matrix is positive semidefinite.
//!
//! A Cholesky factorisation of order p that runs to its end proves no more than
//! A + γp·diag A ⪰ 0, with γ = (p+1)·2⁻⁵³ (Demmel's bound). So that much comes off the diagonal first.

use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::{ColMut, Mat, Par};

use crate::engine::dense::{can_allocate, cholesky, dot, parallelism};
use crate::engine::sparse_cholesky::SparseCholesky;

/// A larger dense matrix and its factor would take over 0.5 GB.
pub const LARGEST_ORDER: usize = 6000;
/// Below this order a dense factorisation is faster whatever the pattern.
const ALWAYS_DENSE: usize = 300;

enum Storage {
    /// The lower triangle, and room for its factor.
    Dense(Mat<f64>, Mat<f64>),
    /// With a full last row for the border, its values, and room for its factor.
    Sparse(Box<SparseCholesky>, Vec<f64>, Vec<f64>),
}

/// The matrix A of a form xᵀAx.
pub struct Matrix {
    storage: Storage,
    order: usize,
}

impl Matrix {
    /// From distinct terms v·xᵢxⱼ with i ≤ j. `None` if it is too large to factorise.
    pub fn new(order: usize, products: &[(usize, usize, f64)]) -> Option<Self> {
        let entries = products.iter().map(|&(i, j, v)| (i, j, if i == j { v } else { 0.5 * v }));
        let pattern =
            products.iter().map(|&(i, j, _)| (i, j)).chain((0..order).map(|i| (i, order)));
        let sparse = (order > ALWAYS_DENSE && 20 * products.len() < order * order)
            .then(|| SparseCholesky::new(order + 1, pattern));
        let storage = if let Some(pattern) = sparse.flatten() {
            let mut values = vec![0.0; pattern.entries()];
            entries.for_each(|(i, j, v)| values[pattern.place(i, j)] = v);
            Storage::Sparse(Box::new(pattern), values, Vec::new())
        } else {
            (order <= LARGEST_ORDER && can_allocate(16.0 * (order * order) as f64)).then_some(())?;
            let mut a = Mat::zeros(order, order);
            entries.for_each(|(i, j, v)| a[(j, i)] = v);
            Storage::Dense(a, Mat::zeros(order, order))
        };
        Some(Self { storage, order })
    }

    /// The share of the diagonal that a proof uses up, twice what the bordered matrix needs.
    pub fn margin(order: usize) -> f64 {
        (order as f64 + 3.0).powi(2) * f64::EPSILON
    }

    /// A number t with xᵀ(A + diag `shift`)x + 2hᵀx ≥ −t for all x, if one can be proven.
    /// Overwrites `h` with about the negated minimiser.
    pub fn depth(&mut self, shift: &[f64], h: &mut [f64]) -> Option<f64> {
        let (p, margin) = (self.order, Self::margin(self.order));
        let lower = |entry: &mut f64, shift: f64| *entry = (*entry + shift) * (1.0 - margin);
        match &mut self.storage {
            Storage::Dense(a, work) => {
                work.copy_from_triangular_lower(&*a);
                (0..p).for_each(|i| lower(&mut work[(i, i)], shift[i]));
                cholesky(work.as_mut(), parallelism(p)).then_some(())?;
                // L⁻¹h is the last row of the factor of the bordered matrix, so the margin covers it.
                solve_lower_triangular_in_place(
                    work.as_ref(),
                    ColMut::from_slice_mut(h).as_mat_mut(),
                    Par::Seq,
                );
                let depth = (1.0 + margin) * dot(h, h);
                solve_upper_triangular_in_place(
                    work.transpose(),
                    ColMut::from_slice_mut(h).as_mat_mut(),
                    Par::Seq,
                );
                Some(depth)
            }
            Storage::Sparse(pattern, a, factor) => {
                let (mut values, corner) = (a.clone(), pattern.place(p, p));
                (0..p).for_each(|i| lower(&mut values[pattern.place(i, i)], shift[i]));
                values[corner] = 1.0;
                pattern.factorise(&values, factor).then_some(())?;
                let mut solution = [&*h, &[0.0]].concat();
                pattern.solve(factor, &mut solution);
                let estimate = dot(h, &solution[..p]).abs() + f64::MIN_POSITIVE.sqrt();
                (0..p).for_each(|i| {
                    values[pattern.place(i, p)] = std::mem::replace(&mut h[i], solution[i])
                });
                // The solve only estimates t. Factorising the bordered matrix proves it.
                [1e-11, 1e-7, 1e-3].into_iter().find_map(|excess| {
                    values[corner] = estimate * (1.0 + excess);
                    pattern.factorise(&values, factor).then_some(values[corner] * (1.0 + margin))
                })
            }
        }
    }

    /// Whether the form with these terms is proven convex once its diagonal is grown by this share.
    pub fn is_convex(order: usize, products: &[(usize, usize, f64)], growth: f64) -> bool {
        // A variable in no product gets a diagonal of its own, which changes nothing for the rest.
        let mut diagonal = vec![1.0; order];
        products.iter().for_each(|&(i, j, _)| (diagonal[i], diagonal[j]) = (0.0, 0.0));
        let mut shift = diagonal.clone();
        for &(j, _, v) in products.iter().filter(|product| product.0 == product.1) {
            (diagonal[j], shift[j]) = (v, growth * v);
        }
        diagonal.iter().all(|&v| v > 0.0)
            && Self::new(order, products)
                .and_then(|mut matrix| matrix.depth(&shift, &mut vec![0.0; order]))
                .is_some()
    }
}
