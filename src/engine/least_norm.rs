//! The shortest solution of sparse linear equations, from the augmented system [I Aᵀ; A 0].

use super::sparse::SparseRows;
use super::sparse_cholesky::{Indefinite, SparseCholesky};

/// The factor has this for the zero block, so that dependent rows do no harm. Refinement takes it out.
const REGULARISATION: f64 = -1e-14;
const ACCURACY: f64 = 1e-15;

/// The x of least norm with Ax = b, as nearly as the rows agree. Their entries should be about 1.
/// `None` if the factorisation fails or takes more than `most_work`.
pub fn least_norm(a: &SparseRows, columns: usize, b: &[f64], most_work: f64) -> Option<Vec<f64>> {
    let entries =
        || (0..a.len()).flat_map(|k| a.row(k).iter().map(move |&(j, v)| (j, columns + k, v)));
    let pattern = SparseCholesky::new(columns + a.len(), entries().map(|(j, k, _)| (j, k)))
        .filter(|pattern| pattern.work() <= most_work)?;
    let mut values = vec![0.0; pattern.entries()];
    entries().for_each(|(j, k, v)| values[pattern.place(j, k)] += v);
    (0..columns).for_each(|j| values[pattern.diagonal(j)] = 1.0);
    let (mut regular, mut factor) = (values.clone(), Indefinite::default());
    (0..a.len()).for_each(|k| regular[pattern.diagonal(columns + k)] = REGULARISATION);
    pattern.factorise_indefinite(&regular, &mut factor)?;
    let mut x = [&vec![0.0; columns], b].concat();
    pattern.solve_refined(&values, &factor, &mut x, ACCURACY);
    x.truncate(columns);
    x.iter().all(|v| v.is_finite()).then_some(x)
}
