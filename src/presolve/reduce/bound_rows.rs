//! Rows that are bounds, and linear rows that the bounds imply.

use super::activity;
use crate::presolve::Model;
use crate::presolve::lineage::Absorbed;

impl Model {
    /// Turns each linear row of one variable into that variable's bounds.
    pub(in crate::presolve) fn absorb_bound_rows(&mut self) {
        let (domain, step, lineage) = (&mut self.domain, &self.step, &mut self.lineage);
        self.rows.retain(|row| {
            let (&[(j, v)], []) = (row.body.linear(), row.body.products()) else { return true };
            let allowed = row.side.widen(row.error).over(v);
            let left = match step[j] > 0.0 {
                true => {
                    domain[j].intersect(row.side.widen(row.error + row.slack).over(v).integers(0.0))
                }
                false => domain[j].intersect(allowed),
            };
            // A bound that is rounded outward must not take its points out of the row's slack.
            let is_faithful = row.side.widen(row.slack).contains(left.scale(v));
            if left.is_empty() || !is_faithful || row.fuzz.nonzeros() > 0 {
                return true;
            }
            domain[j] = left;
            if let Some(lineage) = lineage {
                lineage.absorbed.push(Absorbed {
                    row: row.recipe.clone(),
                    variable: j,
                    range: left,
                });
            }
            false
        });
    }

    /// Drops the linear rows that hold on the whole box.
    pub fn drop_implied_rows(&mut self) {
        let domain = &self.domain;
        self.rows.retain(|row| {
            !(row.body.is_linear() && row.side.contains(activity(&row.body, domain)))
        });
    }
}
