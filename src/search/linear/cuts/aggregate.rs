//! Sums of a few rows that are worth rounding. Each further row cancels a continuous column that is
//! far from its bounds, and a column at a variable bound is replaced by that bound.

use super::rounding::{AT_END, Sum};
use super::{Tableau, cover};
use crate::certify::Cut;

/// A row starts a sum if it is within this of a side, against its largest coefficient.
const TIGHT: f64 = 0.5;
/// A multiplier is at most this, and at least its reciprocal.
const LARGEST_WEIGHT: f64 = 1e4;

impl Tableau<'_> {
    /// Appends the cuts of the first sum that has any, among those that start with row `k`.
    pub(super) fn round_from(&self, k: usize, most_rows: usize, out: &mut Vec<Cut>) {
        let terms = self.space.rows.terms().row(k);
        if self.room(k) > TIGHT || terms.len() > self.longest_cut() {
            return;
        }
        let mut weights = vec![(k, 1.0)];
        for _ in 0..most_rows {
            let mut bounded = weights.clone();
            for (column, v) in self.columns_of(&weights) {
                let row =
                    self.variable_bounds[column].filter(|row| weights.iter().all(|w| w.0 != row.0));
                bounded.extend(row.map(|(row, own)| (row, -v / own)));
            }
            if let Some(mut sum) = Sum::new(self, &bounded) {
                self.spend(150 * sum.entries.len());
                let before = out.len();
                if weights.len() == 1 {
                    let way = -self.entry(self.columns() + k, 1.0).sign;
                    out.extend(cover::cut(self, sum.clone(), way));
                }
                out.extend(sum.tune().and_then(|divisor| sum.cut(self, divisor)));
                if out.len() > before {
                    return;
                }
            }
            let Some(next) = self.next_row(&bounded) else { return };
            weights.push(next);
        }
    }

    /// The row and the weight that cancel the continuous column furthest from its bounds.
    fn next_row(&self, weights: &[(usize, f64)]) -> Option<(usize, f64)> {
        let mut columns = self.columns_of(weights);
        (columns.len() < self.longest_cut()).then_some(())?;
        let distance = |column: usize| self.entry(column, 1.0).distance();
        columns.retain(|&(c, v)| !self.is_whole[c] && v.abs() > 1e-9 && distance(c) > AT_END);
        columns.sort_by(|a, b| (b.1.abs() * distance(b.0)).total_cmp(&(a.1.abs() * distance(a.0))));
        columns.iter().find_map(|&(column, v)| {
            self.spend(10 * self.by_column.row(column).len());
            let usable = self.by_column.row(column).iter().filter(|&&(k, own)| {
                let size = (v / own).abs();
                size.max(size.recip()) < LARGEST_WEIGHT
                    && self.room(k) < TIGHT
                    && weights.iter().all(|w| w.0 != k)
            });
            let cost = |k: usize| self.room(k) + 1e-5 * self.space.rows.terms().row(k).len() as f64;
            usable.min_by(|a, b| cost(a.0).total_cmp(&cost(b.0))).map(|&(k, own)| (k, -v / own))
        })
    }
}
