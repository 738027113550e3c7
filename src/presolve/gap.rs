//! When a bound is close enough to an objective value to call it optimal.

/// Keeps the rounding of `value − gap` on the closed side.
const SAFETY: f64 = 0.999;

/// The tolerated gap, in a model's units.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    pub relative: f64,
    pub absolute: f64,
}

impl Gap {
    /// A bound of at least this closes the gap to `value`. It never rises as `value` falls.
    pub fn cutoff(self, value: f64) -> f64 {
        if value.is_finite() {
            value - SAFETY * self.absolute.max(self.relative * value.abs())
        } else {
            value
        }
    }

    pub fn is_closed(self, value: f64, bound: f64) -> bool {
        value.is_finite() && value - bound <= self.absolute.max(self.relative * value.abs())
    }
}
