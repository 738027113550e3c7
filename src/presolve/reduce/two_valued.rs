//! Variables that a row of their own confines to two values, as x² = x and x² = 1 do.

use crate::numeric::{Exact, Interval};
use crate::presolve::{Model, Row};

impl Model {
    /// Drops each row that allows just the two ends of its variable's interval, if that `is_wanted`,
    /// and returns it with the variable. The caller must then make those variables binary.
    pub fn take_two_valued(
        &mut self,
        is_wanted: impl Fn(usize, &Row) -> bool,
    ) -> Vec<(usize, Row)> {
        let (domain, mut taken) = (&self.domain, Vec::new());
        self.rows.retain(|row| {
            let &[(j, _, square)] = row.body.products() else { return true };
            let range = domain[j];
            // Between two points where it is level with a side, a parabola is past that side.
            let side = if square > 0.0 { row.side.lo } else { row.side.hi };
            let is_root = |end: f64| row.body.exact_value(|_| end.into()) == Exact::from(side);
            let is_two_valued = row.body.variables().all(|k| k == j)
                && row.error == 0.0
                && row.fuzz.nonzeros() == 0
                && side.is_finite()
                && (Interval::point(range.hi) - Interval::point(range.lo)).is_point()
                && range.is_bounded()
                && is_root(range.lo)
                && is_root(range.hi)
                && is_wanted(j, row);
            taken.extend(is_two_valued.then(|| (j, row.clone())));
            !is_two_valued
        });
        taken
    }
}
