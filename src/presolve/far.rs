//! Bounds like ±1e9, which are mostly a way to write "free". In their units the solution is a speck.

use super::Model;
use crate::numeric::Interval;

/// An end is far if it is this many times the value of its interval that is nearest to zero, or 1.
const FAR_END: f64 = 1e5;

pub fn without_far_ends(range: Interval) -> Interval {
    let far = FAR_END * range.clamp(0.0).abs().max(1.0);
    let open = |end: f64| if end.abs() > far { end * f64::INFINITY } else { end };
    Interval::new(open(range.lo), open(range.hi))
}

impl Model {
    /// Relaxes the model by its far bounds, also those written as rows. False if it has none.
    pub fn drop_far_bounds(&mut self) -> bool {
        self.absorb_bound_rows();
        let opened: Vec<Interval> = self.domain.iter().copied().map(without_far_ends).collect();
        std::mem::replace(&mut self.domain, opened) != self.domain
    }

    /// The box that units should follow. A variable in no product keeps its far bounds however the
    /// search goes, so they are left out.
    pub(super) fn box_for_units(&self) -> Vec<Interval> {
        let own = |(&range, in_product)| if in_product { range } else { without_far_ends(range) };
        self.domain.iter().zip(self.in_product()).map(own).collect()
    }
}
