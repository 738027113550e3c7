//! Rows that are multiples of each other.

use rustc_hash::FxHashMap;

use crate::numeric::{Interval, Tracked};
use crate::presolve::{Model, Row};

impl Model {
    /// Merges each row into the first that it is an exact multiple of.
    pub(super) fn merge_duplicate_rows(&mut self) {
        let mut first: FxHashMap<(Vec<usize>, Vec<u32>), usize> = FxHashMap::default();
        for k in 0..self.rows.len() {
            let row = &self.rows[k];
            let Some(lead) = row.body.coefficients().next() else { continue };
            if row.error > 0.0 || row.fuzz.nonzeros() > 0 {
                continue;
            }
            let shape = row.body.variables().chain([row.body.linear().len()]).collect();
            let ratios = row.body.coefficients().map(|v| ((v / lead) as f32).to_bits()).collect();
            let kept = *first.entry((shape, ratios)).or_insert(k);
            if kept != k
                && let Some(side) = merged_side(&self.rows[kept], row)
            {
                (self.rows[kept].side, self.rows[k].side) = (side, Interval::ALL);
            }
        }
        self.rows.retain(|row| row.side != Interval::ALL);
    }
}

/// The side of `kept` that stands for both rows, which have the same terms but for their values.
fn merged_side(kept: &Row, other: &Row) -> Option<Interval> {
    let (a, b) = (kept.body.coefficients().next()?, other.body.coefficients().next()?);
    let is_parallel = |(u, v): (f64, f64)| {
        let mut cross = Tracked::exact(u).times(b);
        cross.add(Tracked::exact(v).times(-a));
        cross.rounded() == (0.0, 0.0)
    };
    kept.body.coefficients().zip(other.body.coefficients()).all(is_parallel).then_some(())?;
    let ratio = Some(Interval::point(a).over(b)).filter(|ratio| ratio.is_point())?;
    let moved = other.side.scale(ratio.lo);
    let side = kept.side.intersect(moved);
    // A convex row with one side is worth more than a range, and an equality must stay one.
    let gains_a_side = side.is_bounded() && !kept.side.is_bounded() && !moved.is_bounded();
    let is_faithful = other.side.widen(other.slack).contains(side.over(ratio.lo));
    let is_wanted = (kept.body.is_linear() || !gains_a_side || side.is_point())
        && (side.is_point() || !other.side.is_point());
    (!side.is_empty() && is_faithful && is_wanted).then_some(side)
}
