//! Variables that are another by a second name: x = r·y, for a ratio r that rounds nothing. They
//! are replaced in products too.

use super::postsolve::Definition;
use crate::Quadratic;
use crate::numeric::{Interval, power_of_two};
use crate::presolve::Model;

/// The ratio is at most this, and at least its reciprocal, so that tolerances mean the same for both.
const LARGEST_RATIO: f64 = 16.0;

impl Model {
    pub(super) fn aliases(&self) -> Vec<Definition> {
        let (uses, mut definitions) = (self.uses(), Vec::new());
        let (mut is_taken, mut is_used) = (vec![false; uses.len()], vec![false; uses.len()]);
        for (k, row) in self.rows.iter().enumerate().filter(|(_, row)| row.side == Interval::ZERO) {
            let (&[(i, a), (j, b)], []) = (row.body.linear(), row.body.products()) else {
                continue;
            };
            let ratio = power_of_two((a / b).abs()).copysign(a / b);
            let is_exact =
                ratio * b == a && b.is_normal() && row.error == 0.0 && row.fuzz.nonzeros() == 0;
            if !is_exact || ratio.abs().max(ratio.abs().recip()) > LARGEST_RATIO {
                continue;
            }
            let can_go = |&(own, other, ratio): &(usize, usize, f64)| {
                let is_free =
                    !is_taken[own] && !is_used[own] && !is_taken[other] && !uses[own].is_in_doubt;
                is_free && (!self.is_integer(own) || (self.is_whole(other) && ratio.abs() >= 1.0))
            };
            let ways = [(j, i, ratio), (i, j, ratio.recip())].into_iter().filter(can_go);
            if let Some((variable, other, ratio)) = ways.min_by_key(|way| uses[way.0].rows.len()) {
                (is_taken[variable], is_used[other]) = (true, true);
                let (rest, range) =
                    (Quadratic::from_terms([], [(other, ratio)]), self.domain[variable]);
                definitions.push(Definition {
                    variable,
                    row: k,
                    coefficient: 1.0,
                    rest,
                    side: 0.0,
                    range,
                    away: 0.0,
                });
            }
        }
        definitions
    }
}
