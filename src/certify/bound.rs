//! A proven lower bound on the objective.

use crate::presolve::Scaling;

/// The points whose unbounded variables among `sources` are within `size` of zero, in the user's
/// units. See [`Spread`](crate::presolve::Spread).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Radius {
    pub size: f64,
    pub sources: u64,
}

impl Radius {
    const INFINITE: Self = Self { size: f64::INFINITY, sources: 0 };
}

/// No feasible point of some region has a value below `rigorous`, and none within `radius` has
/// one below `value`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bound {
    rigorous: f64,
    value: f64,
    /// Infinite exactly when the two values are the same.
    radius: Radius,
}

impl Bound {
    pub const NONE: Self = Self::everywhere(f64::NEG_INFINITY);

    /// Of a region that holds no feasible point.
    pub(super) const EMPTY: Self = Self::everywhere(f64::INFINITY);

    pub(super) const fn everywhere(value: f64) -> Self {
        let value = if value.is_nan() { f64::NEG_INFINITY } else { value };
        Self { rigorous: value, value, radius: Radius::INFINITE }
    }

    /// This bound, and `value` within `radius`.
    pub(super) fn and_within(self, radius: Radius, value: f64) -> Self {
        if value > self.value { Self { value, radius, ..self } } else { self }
    }

    /// The best that is known, which the search goes by.
    pub fn value(self) -> f64 {
        self.value
    }

    /// The part that needs no radius.
    pub fn rigorous(self) -> f64 {
        self.rigorous
    }

    pub(super) fn radius(self) -> Radius {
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
        let [a, b] = [self, other]
            .map(|part| if part.rigorous < value { part.radius } else { Radius::INFINITE });
        let radius = Radius { size: a.size.min(b.size), sources: a.sources | b.sources };
        Self::everywhere(self.rigorous.min(other.rigorous)).and_within(radius, value)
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
