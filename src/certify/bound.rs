//! A proven lower bound on the objective.

use std::sync::Arc;

use super::record::Argument;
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
#[derive(Clone, Debug)]
pub struct Bound {
    rigorous: f64,
    value: f64,
    /// Infinite exactly when the two values are the same.
    radius: Radius,
    /// If the solve is recorded, and one set of multipliers gave this bound.
    argument: Option<Arc<Argument>>,
}

impl Bound {
    pub const NONE: Self = Self::everywhere(f64::NEG_INFINITY);

    /// Of a region that holds no feasible point.
    pub(super) const EMPTY: Self = Self::everywhere(f64::INFINITY);

    pub(super) const fn everywhere(value: f64) -> Self {
        let value = if value.is_nan() { f64::NEG_INFINITY } else { value };
        Self { rigorous: value, value, radius: Radius::INFINITE, argument: None }
    }

    /// This bound, and `value` within `radius`.
    pub(super) fn and_within(self, radius: Radius, value: f64) -> Self {
        if value > self.value { Self { value, radius, ..self } } else { self }
    }

    /// The best that is known, which the search goes by.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The part that needs no radius.
    pub fn rigorous(&self) -> f64 {
        self.rigorous
    }

    pub(super) fn radius(&self) -> Radius {
        self.radius
    }

    pub(super) fn by(self, argument: Option<Arc<Argument>>) -> Self {
        Self { argument, ..self }
    }

    /// Its argument, and the value that this is hoped to prove.
    pub(super) fn argument(&self) -> Option<(f64, &Arc<Argument>)> {
        let value = if self.rigorous > f64::NEG_INFINITY { self.rigorous } else { self.value };
        Some((value, self.argument.as_ref()?))
    }

    /// The same numbers without their argument.
    pub fn bare(&self) -> Self {
        Self { argument: None, ..*self }
    }

    /// The better of two bounds on one region.
    pub fn max(&self, other: Self) -> Self {
        let is_better = (other.rigorous, other.value) > (self.rigorous, self.value);
        Self::everywhere(self.rigorous.max(other.rigorous))
            .and_within(self.radius, self.value)
            .and_within(other.radius, other.value)
            .by(if is_better { other.argument } else { self.argument.clone() })
    }

    /// This bound, but no more than `value`.
    pub(super) fn capped(self, value: f64) -> Self {
        self.min(Self::everywhere(value)).by(self.argument)
    }

    /// The bound on two regions together.
    pub fn min(&self, other: Self) -> Self {
        let value = self.value.min(other.value);
        let [a, b] = [self, &other]
            .map(|part| if part.rigorous < value { part.radius } else { Radius::INFINITE });
        let radius = Radius { size: a.size.min(b.size), sources: a.sources | b.sources };
        Self::everywhere(self.rigorous.min(other.rigorous)).and_within(radius, value)
    }

    /// Both values under a function that never falls.
    pub(super) fn map(&self, function: impl Fn(f64) -> f64) -> Self {
        let mapped = Self::everywhere(function(self.rigorous));
        mapped.and_within(self.radius, function(self.value)).by(self.argument.clone())
    }

    /// This bound in the units of the model from before `scaling`.
    pub fn restore(&self, scaling: &Scaling) -> Self {
        self.map(|value| value / scaling.objective)
    }
}
