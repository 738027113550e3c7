//! The factorisation of a simplex basis, whose rows are the active constraints.
//!
//! Such a basis is nearly triangular. Singleton rows and columns are peeled off and used as they
//! stand, and only the nucleus that remains is eliminated. Row replacements are kept as a product.

use super::markowitz::{Remainder, SINGULAR};
use crate::engine::sparse::{SparseRows, gather, scatter};

/// An elimination cannot be interrupted, so it gives up after about a quarter of a second.
const MOST_WORK: usize = 250_000_000;
/// Smaller entries of a solve are rounding noise, and dropping them keeps it sparse.
pub const TINY: f64 = 1e-14;

#[derive(Clone, Copy, Debug)]
struct Pivot {
    row: usize,
    column: usize,
    inverse: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Lu {
    /// The basis. Fill it, then call [`Lu::factorise`].
    pub rows: SparseRows,
    columns: SparseRows,
    first: Vec<Pivot>,
    nucleus: Vec<Pivot>,
    last: Vec<Pivot>,
    lower: SparseRows,
    upper: SparseRows,
    /// Each replaced row, the reciprocal of its own weight, and the other weights of its successor.
    replaced: Vec<(usize, f64)>,
    weights: SparseRows,
    replacement_cost: usize,
    factorisation_cost: usize,
    /// Entries left in each row and column; `DONE` once it has a pivot.
    row_counts: Vec<usize>,
    column_counts: Vec<usize>,
    stack: Vec<usize>,
    remainder: Remainder,
}

const DONE: usize = usize::MAX;

/// Takes pivots from the `lines` with one entry left. Serves rows and columns alike.
fn peel(
    lines: &SparseRows,
    crossing: &SparseRows,
    counts: &mut [usize],
    cross_counts: &mut [usize],
    stack: &mut Vec<usize>,
    mut found: impl FnMut(usize, usize, f64),
) {
    stack.extend((0..counts.len()).filter(|&k| counts[k] == 1));
    while let Some(k) = stack.pop() {
        let entry = lines.row(k).iter().find(|entry| cross_counts[entry.0] != DONE);
        let Some(&(j, v)) = entry.filter(|entry| entry.1.abs() > SINGULAR) else { continue };
        found(k, j, 1.0 / v);
        (counts[k], cross_counts[j]) = (DONE, DONE);
        for &(other, _) in crossing.row(j) {
            if counts[other] != DONE {
                counts[other] -= 1;
                stack.extend((counts[other] == 1).then_some(other));
            }
        }
    }
}

impl Lu {
    /// Factorises `rows`, of which there may be too many or too few for `n` columns. Returns
    /// whether they form a basis; if not, [`Lu::has_row`] and [`Lu::has_column`] show a largest part.
    pub fn factorise(&mut self, n: usize) -> bool {
        self.columns.transpose_of(&self.rows, n);
        for pivots in [&mut self.first, &mut self.nucleus, &mut self.last] {
            pivots.clear();
        }
        for matrix in [&mut self.lower, &mut self.upper, &mut self.weights] {
            matrix.clear();
        }
        self.replaced.clear();
        for (counts, lines) in
            [(&mut self.row_counts, &self.rows), (&mut self.column_counts, &self.columns)]
        {
            counts.clear();
            counts.extend((0..lines.len()).map(|k| lines.row(k).len()));
        }
        let Self { rows, columns, row_counts, column_counts, stack, first, last, .. } = self;
        peel(rows, columns, row_counts, column_counts, stack, |row, column, inverse| {
            first.push(Pivot { row, column, inverse })
        });
        peel(columns, rows, column_counts, row_counts, stack, |column, row, inverse| {
            last.push(Pivot { row, column, inverse })
        });
        self.factorisation_cost = self.eliminate() + 12 * (self.size() + n);
        self.replacement_cost = 0;
        self.rows.len() == n && self.first.len() + self.nucleus.len() + self.last.len() == n
    }

    pub fn has_row(&self, row: usize) -> bool {
        self.row_counts[row] == DONE
    }

    pub fn has_column(&self, column: usize) -> bool {
        self.column_counts[column] == DONE
    }

    /// Gaussian elimination on the nucleus. Returns its work.
    fn eliminate(&mut self) -> usize {
        let open =
            |counts: &[usize]| (0..counts.len()).filter(|&k| counts[k] != DONE).collect::<Vec<_>>();
        let (rows, columns) = (open(&self.row_counts), open(&self.column_counts));
        if columns.is_empty() {
            return 0;
        }
        let Self { remainder, stack: places, column_counts, .. } = self;
        places.resize(column_counts.len(), 0);
        columns.iter().enumerate().for_each(|(c, &j)| places[j] = c);
        let entries = rows.iter().enumerate().flat_map(|(r, &k)| {
            let open = self.rows.row(k).iter().filter(|entry| column_counts[entry.0] != DONE);
            open.map(move |&(j, v)| (r, j, v))
        });
        remainder.reset((rows.len(), columns.len()), entries.map(|(r, j, v)| (r, places[j], v)));
        places.clear();
        while remainder.work < MOST_WORK
            && let Some((r, c, pivot)) = remainder.step()
        {
            (self.row_counts[rows[r]], column_counts[columns[c]]) = (DONE, DONE);
            self.nucleus.push(Pivot { row: rows[r], column: columns[c], inverse: 1.0 / pivot });
            let is_real = |entry: &&(usize, f64)| entry.1.abs() > TINY;
            self.lower.push(remainder.below.iter().filter(is_real).map(|&(r, v)| (rows[r], v)));
            self.upper.push(remainder.right.iter().filter(is_real).map(|&(c, v)| (columns[c], v)));
        }
        remainder.work
    }

    /// The work of the last factorisation.
    pub fn cost(&self) -> usize {
        self.factorisation_cost
    }

    /// Replaces `row` by the row Σ weightsₖ·rowₖ.
    pub fn replace(&mut self, row: usize, weights: &[(usize, f64)], own: f64) {
        self.replaced.push((row, 1.0 / own));
        self.weights.push(weights.iter().copied().filter(|entry| entry.0 != row));
        self.replacement_cost += self.weights.nonzeros();
    }

    pub fn replacements(&self) -> usize {
        self.replaced.len()
    }

    /// Whether the replacements have cost the solves as much as a new factorisation would.
    pub fn is_due(&self) -> bool {
        self.replacement_cost > 2 * self.factorisation_cost
    }

    /// The entries that a solve passes over.
    pub fn size(&self) -> usize {
        self.rows.nonzeros()
            + self.lower.nonzeros()
            + self.upper.nonzeros()
            + self.weights.nonzeros()
    }

    /// Solves B·x = b, destroying `b`.
    pub fn solve(&self, b: &mut [f64], x: &mut [f64]) {
        for (k, &(row, inverse)) in self.replaced.iter().enumerate().rev() {
            b[row] = (b[row] - gather(self.weights.row(k), b)) * inverse;
        }
        x.fill(0.0);
        let substitute = |pivot: &Pivot, b: &mut [f64], x: &mut [f64]| {
            if b[pivot.row].abs() > TINY {
                x[pivot.column] = b[pivot.row] * pivot.inverse;
                scatter(self.columns.row(pivot.column), -x[pivot.column], b);
            }
        };
        self.first.iter().for_each(|pivot| substitute(pivot, b, x));
        for (k, pivot) in self.nucleus.iter().enumerate() {
            if b[pivot.row].abs() > TINY {
                scatter(self.lower.row(k), -b[pivot.row], b);
            }
        }
        for (k, pivot) in self.nucleus.iter().enumerate().rev() {
            x[pivot.column] = (b[pivot.row] - gather(self.upper.row(k), x)) * pivot.inverse;
        }
        for pivot in self.nucleus.iter().filter(|pivot| x[pivot.column] != 0.0) {
            scatter(self.columns.row(pivot.column), -x[pivot.column], b);
        }
        self.last.iter().rev().for_each(|pivot| substitute(pivot, b, x));
    }

    /// Solves Bᵀ·y = a, destroying `a`.
    pub fn solve_transposed(&self, a: &mut [f64], y: &mut [f64]) {
        y.fill(0.0);
        let substitute = |pivot: &Pivot, a: &mut [f64], y: &mut [f64]| {
            if a[pivot.column].abs() > TINY {
                y[pivot.row] = a[pivot.column] * pivot.inverse;
                scatter(self.rows.row(pivot.row), -y[pivot.row], a);
            }
        };
        self.last.iter().for_each(|pivot| substitute(pivot, a, y));
        for (k, pivot) in self.nucleus.iter().enumerate() {
            if a[pivot.column].abs() > TINY {
                y[pivot.row] = a[pivot.column] * pivot.inverse;
                scatter(self.upper.row(k), -y[pivot.row], a);
            }
        }
        for (k, pivot) in self.nucleus.iter().enumerate().rev() {
            y[pivot.row] -= gather(self.lower.row(k), y);
        }
        for pivot in self.nucleus.iter().filter(|pivot| y[pivot.row] != 0.0) {
            scatter(self.rows.row(pivot.row), -y[pivot.row], a);
        }
        self.first.iter().rev().for_each(|pivot| substitute(pivot, a, y));
        for (k, &(row, inverse)) in self.replaced.iter().enumerate() {
            if y[row].abs() > TINY {
                y[row] *= inverse;
                scatter(self.weights.row(k), -y[row], y);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Three entries a row, so that nothing can be peeled and the elimination must fill in.
    fn cyclic(n: usize, rng: &mut fastrand::Rng) -> Lu {
        let mut lu = Lu::default();
        for k in 0..n {
            let far = (k + 2 + rng.usize(..(n - 2).min(20))) % n;
            lu.rows.push([(k, 2.0 + rng.f64()), ((k + 1) % n, -rng.f64()), (far, rng.f64())]);
        }
        lu
    }

    #[test]
    fn both_solves_undo_the_matrix() {
        let mut rng = fastrand::Rng::with_seed(1);
        for n in [3, 10, 200, 4000] {
            let mut lu = cyclic(n, &mut rng);
            assert!(lu.factorise(n));
            let wanted: Vec<f64> = (0..n).map(|_| rng.f64()).collect();
            let (mut found, mut mixed) = (vec![0.0; n], vec![0.0; n]);
            let is_wanted = |x: &[f64]| x.iter().zip(&wanted).all(|(a, b)| (a - b).abs() < 1e-8);
            let mut image: Vec<f64> = (0..n).map(|k| gather(lu.rows.row(k), &wanted)).collect();
            lu.solve(&mut image, &mut found);
            assert!(is_wanted(&found));
            (0..n).for_each(|k| scatter(lu.rows.row(k), wanted[k], &mut mixed));
            lu.solve_transposed(&mut mixed, &mut found);
            assert!(is_wanted(&found));
        }
    }

    #[test]
    fn a_dependent_row_is_left_out() {
        let mut lu = cyclic(30, &mut fastrand::Rng::with_seed(2));
        let twice: Vec<_> = lu.rows.row(7).iter().map(|&(j, v)| (j, 2.0 * v)).collect();
        lu.rows.push(twice);
        assert!(!lu.factorise(30));
        assert!((0..30).all(|j| lu.has_column(j)) && lu.has_row(7) != lu.has_row(30));
    }
}
