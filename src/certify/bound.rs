//! A proven lower bound on the objective.

use crate::presolve::Scaling;

/// No feasible point of some region has a value below `rigorous`. Among the points whose
/// unbounded variables are within `radius` of zero, in the user's units, none is below `value`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bound {
    rigorous: f64,
    value: f64,
    /// Infinite exactly when the two values are the same.
    radius: f64,
}

impl Bound {
    pub const NONE: Self = Self::everywhere(f64::NEG_INFINITY);

    /// Of a region that holds no feasible point.
    pub(super) const EMPTY: Self = Self::everywhere(f64::INFINITY);

    pub(super) const fn everywhere(value: f64) -> Self {
        let value = if value.is_nan() { f64::NEG_INFINITY } else { value };
        Self { rigorous: value, value, radius: f64::INFINITY }
    }

    /// This bound, and `value` within `radius`.
    pub(super) fn and_within(self, radius: f64, value: f64) -> Self {
        if value > self.value { Self { value, radius: radius.min(f64::MAX), ..self } } else { self }
    }

    /// The best that is known, which the search goes by.
    pub fn value(self) -> f64 {
        self.value
    }

    /// The part that needs no radius.
    pub fn rigorous(self) -> f64 {
        self.rigorous
    }

    pub(super) fn radius(self) -> f64 {
        self.radius
    }

    /// The better of two bounds on one region.
    pub fn max(self, other: Self) -> Self {
        Self::everywhere(self.rigorous.max(other.rigorous))
            .and_within(self.radius, self.value)
            .and_within(other.radius, other.value)
    }

    /// The bound on two regions together.
    pub fn min(self, other: Self) -> Self {
        let value = self.value.min(other.value);
        let needed = |part: Self| if part.rigorous < value { part.radius } else { f64::INFINITY };
        Self::everywhere(self.rigorous.min(other.rigorous))
            .and_within(needed(self).min(needed(other)), value)
    }

    /// Both values under a function that never falls.
    pub(super) fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self::everywhere(function(self.rigorous)).and_within(self.radius, function(self.value))
    }

    /// This bound in the units of the model from before `scaling`.
    pub fn restore(self, scaling: &Scaling) -> Self {
        self.map(|value| value / scaling.objective)
    }
}
