//! An LP's rows, and their columns once those have paid for themselves.

use super::Held;
use super::vector::Vector;
use crate::engine::sparse::{SparseRows, gather};

#[derive(Clone, Debug, Default)]
pub struct Matrix {
    pub rows: SparseRows,
    /// Of the first `covered` rows, which are numbered as constraints.
    columns: SparseRows,
    covered: usize,
    /// The entries that were passed over for want of columns.
    wasted: usize,
}

impl Matrix {
    pub fn clear(&mut self) {
        self.rows.clear();
        self.columns.clear();
        (self.covered, self.wasted) = (0, 0);
    }

    /// `edge` holds the `moves` of the variables. Gives it those of the rows that are not held, and
    /// noise for some that are. Returns the work.
    pub fn multiply(&mut self, moves: &[(usize, f64)], held: &[Held], edge: &mut Vector) -> usize {
        let n = held.len() - self.rows.len();
        let is_sparse = 3 * moves.len() < n;
        if is_sparse && self.wasted > 2 * self.rows.nonzeros() + n {
            self.columns.transpose_of(&self.rows, n);
            self.columns.shift(n);
            (self.covered, self.wasted) = (self.rows.len(), 0);
        }
        let (first, mut work) = (if is_sparse { self.covered } else { 0 }, 0);
        for &(j, v) in moves.iter().filter(|_| first > 0) {
            edge.scatter(self.columns.row(j), v);
            work += 6 + 2 * self.columns.row(j).len();
        }
        let mut gathered = 0;
        for row in (first..self.rows.len()).filter(|&row| held[n + row] == Held::No) {
            edge.put(n + row, gather(self.rows.row(row), edge.values()));
            gathered += 4 + self.rows.row(row).len();
        }
        self.wasted += if is_sparse { gathered } else { 0 };
        work + gathered
    }
}
