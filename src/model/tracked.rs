//! Sums of products that keep what rounding takes from them.

/// A rounded value and, to second order, the exact value's distance from it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tracked {
    pub value: f64,
    lost: f64,
    /// At least |`lost`|, but for a rounding of its own. Exact steps add nothing to it.
    pub error: f64,
}

impl Tracked {
    pub fn exact(value: f64) -> Self {
        Self { value, ..Self::default() }
    }

    pub fn times(self, factor: f64) -> Self {
        let value = self.value * factor;
        let lost = self.value.mul_add(factor, -value);
        Self {
            value,
            lost: self.lost * factor + lost,
            error: self.error * factor.abs() + lost.abs(),
        }
    }

    pub fn add(&mut self, other: Self) {
        let value = self.value + other.value;
        let part = value - self.value;
        let lost = (self.value - (value - part)) + (other.value - part);
        *self = Self {
            value,
            lost: self.lost + other.lost + lost,
            error: self.error + other.error + lost.abs(),
        };
    }

    /// The value as if it had been computed in twice the precision.
    pub fn corrected(self) -> f64 {
        if self.lost.is_finite() { self.value + self.lost } else { self.value }
    }
}
