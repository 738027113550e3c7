//! The factorisation of a simplex basis, whose rows are the active constraints.
//!
//! Such a basis is nearly triangular. Singleton rows and columns are peeled off and used as they
//! stand, and only the nucleus that remains is eliminated. Row replacements are kept as a product.

use crate::engine::sparse::{SparseRows, gather, scatter};

/// A smaller pivot in rows scaled to 1 marks the basis as singular.
const SINGULAR: f64 = 1e-10;
/// A pivot must be this share of its column's largest entry.
const THRESHOLD: f64 = 0.1;
/// The nucleus is stored dense, which at this order takes 72 MB.
const LARGEST_NUCLEUS: usize = 3000;
/// An elimination cannot be interrupted, so it gives up after about a tenth of a second.
const MOST_WORK: usize = 100_000_000;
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
    dense: Vec<f64>,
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
        self.eliminate();
        let fill = self.lower.nonzeros() + self.upper.nonzeros();
        self.factorisation_cost = 15 * (self.size() + 2 * n)
            + 2 * self.nucleus.len().pow(2)
            + fill * fill / (8 * self.nucleus.len() + 1);
        self.replacement_cost = 0;
        self.rows.len() == n && self.first.len() + self.nucleus.len() + self.last.len() == n
    }

    pub fn has_row(&self, row: usize) -> bool {
        self.row_counts[row] == DONE
    }

    pub fn has_column(&self, column: usize) -> bool {
        self.column_counts[column] == DONE
    }

    /// Gaussian elimination on the nucleus: the shortest column, and in it the shortest stable row.
    fn eliminate(&mut self) {
        let open =
            |counts: &[usize]| (0..counts.len()).filter(|&k| counts[k] != DONE).collect::<Vec<_>>();
        let (rows, columns) = (open(&self.row_counts), open(&self.column_counts));
        let width = columns.len();
        if width == 0 || rows.len().max(width) > LARGEST_NUCLEUS {
            return;
        }
        self.dense.clear();
        self.dense.resize(rows.len() * width, 0.0);
        self.stack.resize(self.column_counts.len(), 0);
        columns.iter().enumerate().for_each(|(c, &j)| self.stack[j] = c);
        for (r, &k) in rows.iter().enumerate() {
            for &(j, v) in
                self.rows.row(k).iter().filter(|entry| self.column_counts[entry.0] != DONE)
            {
                self.dense[r * width + self.stack[j]] = v;
            }
        }
        self.stack.clear();
        let (mut rows_left, mut columns_left): (Vec<_>, Vec<_>) =
            ((0..rows.len()).collect(), (0..width).collect());
        let (mut below, mut right, mut work) = (Vec::new(), Vec::new(), 0);
        while let Some(place) =
            (0..columns_left.len()).min_by_key(|&p| self.column_counts[columns[columns_left[p]]])
        {
            let c = columns_left.swap_remove(place);
            work += below.len() * right.len();
            if work > MOST_WORK {
                return;
            }
            below.clear();
            below.extend(
                rows_left
                    .iter()
                    .map(|&r| (r, self.dense[r * width + c]))
                    .filter(|entry| entry.1 != 0.0),
            );
            let least = (THRESHOLD * below.iter().fold(0.0, |max, entry| entry.1.abs().max(max)))
                .max(SINGULAR);
            let stable = (0..below.len()).filter(|&p| below[p].1.abs() >= least);
            let Some(place) = stable.min_by_key(|&p| self.row_counts[rows[below[p].0]]) else {
                continue;
            };
            let (r, pivot) = below.swap_remove(place);
            rows_left.retain(|&other| other != r);
            right.clear();
            right.extend(
                columns_left
                    .iter()
                    .map(|&c| (c, self.dense[r * width + c]))
                    .filter(|entry| entry.1.abs() > TINY),
            );
            for &(other, v) in &below {
                let (line, factor) = (&mut self.dense[other * width..][..width], v / pivot);
                let mut count = self.row_counts[rows[other]].saturating_sub(1);
                for &(c, u) in &right {
                    let fill = usize::from(line[c] == 0.0);
                    count += fill;
                    self.column_counts[columns[c]] += fill;
                    line[c] -= factor * u;
                }
                self.row_counts[rows[other]] = count;
            }
            right.iter().for_each(|&(c, _)| {
                self.column_counts[columns[c]] = self.column_counts[columns[c]].saturating_sub(1)
            });
            (self.row_counts[rows[r]], self.column_counts[columns[c]]) = (DONE, DONE);
            self.nucleus.push(Pivot { row: rows[r], column: columns[c], inverse: 1.0 / pivot });
            self.lower.push(below.iter().map(|&(other, v)| (rows[other], v / pivot)));
            self.upper.push(right.iter().map(|&(c, u)| (columns[c], u)));
        }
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
        self.replacement_cost > self.factorisation_cost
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
