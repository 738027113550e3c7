//! Lifted cover cuts. Where a row is a knapsack, measure the members of a cover from their upper
//! ends and divide by the heaviest: rounding then gives the cover's inequality, lifted.

use super::Tableau;
use super::rounding::{Entry, Sum};
use crate::certify::Cut;

/// The cut of a greedy cover for the `sum` of one row, which is read as Σ way·terms ≤ side.
pub fn cut(tableau: &Tableau, mut sum: Sum, way: f64) -> Option<Cut> {
    let is_item = |entry: &Entry| {
        entry.index < tableau.columns() && entry.is_whole && entry.range.width() == 1.0
    };
    sum.entries
        .iter_mut()
        .filter(|entry| is_item(entry))
        .for_each(|entry| entry.sign = (way * entry.weight).signum());
    let ends = sum
        .entries
        .iter()
        .map(|entry| entry.weight * (entry.value - entry.sign * entry.distance()));
    let mut room = -way * ends.sum::<f64>();

    let mut items: Vec<&mut Entry> =
        sum.entries.iter_mut().filter(|entry| is_item(entry)).collect();
    let doubt = |entry: &Entry| (1.0 - entry.distance()) / entry.weight.abs();
    items.sort_by(|a, b| doubt(a).total_cmp(&doubt(b)));
    let mut heaviest = 0.0_f64;
    for item in items {
        if room < -1e-9 {
            break;
        }
        (room, heaviest) = (room - item.weight.abs(), heaviest.max(item.weight.abs()));
        item.sign *= -1.0;
    }
    (room < -1e-9 && sum.efficacy(heaviest) > 1e-4).then(|| sum.cut(tableau, heaviest))?
}
