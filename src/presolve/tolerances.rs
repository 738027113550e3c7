//! When a point counts as feasible, and a bound as close enough to its value.

/// Keeps the rounding of `value − gap` on the closed side.
const SAFETY: f64 = 0.999;

/// In the user's units.
#[derive(Clone, Copy, Debug)]
pub struct Tolerances {
    pub feasibility: f64,
    pub gap: Gap,
}

impl Tolerances {
    pub const NONE: Self = Self { feasibility: 0.0, gap: Gap { relative: 0.0, absolute: 0.0 } };
}

/// The tolerated gap, in a model's units.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    pub relative: f64,
    pub absolute: f64,
}

impl Gap {
    /// How far below a finite `value` a bound may be.
    pub fn allowed(self, value: f64) -> f64 {
        self.absolute.max(self.relative * value.abs())
    }

    /// A bound of at least this closes the gap to `value`. It never rises as `value` falls.
    pub fn cutoff(self, value: f64) -> f64 {
        if value.is_finite() { value - SAFETY * self.allowed(value) } else { value }
    }

    pub fn is_closed(self, value: f64, bound: f64) -> bool {
        value.is_finite() && value - bound <= self.allowed(value)
    }
}
