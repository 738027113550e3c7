//! Sums of products in twice the precision, with a bound on what even that loses.

use super::rounding::lost_in_sum;

/// The exact value is within `doubt` of `value + lost`, if nothing underflowed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tracked {
    value: f64,
    lost: f64,
    /// Exact steps add nothing to it.
    doubt: f64,
}

impl Tracked {
    pub fn exact(value: f64) -> Self {
        Self { value, ..Self::default() }
    }

    pub fn times(self, factor: f64) -> Self {
        let value = self.value * factor;
        let (carried, new) = (self.lost * factor, self.value.mul_add(factor, -value));
        let rounding = if carried == 0.0 { 0.0 } else { 2.0 * carried.abs() + new.abs() };
        Self {
            value,
            lost: carried + new,
            doubt: self.doubt * factor.abs() + f64::EPSILON * rounding,
        }
    }

    pub fn add(&mut self, other: Self) {
        let value = self.value + other.value;
        let (carried, new) = (self.lost + other.lost, lost_in_sum(self.value, other.value, value));
        let lost = carried + new;
        let rounding = lost_in_sum(self.lost, other.lost, carried).abs()
            + lost_in_sum(carried, new, lost).abs();
        *self = Self { value, lost, doubt: self.doubt + other.doubt + rounding };
    }

    /// The best double, and a bound on its distance from the exact value. After an overflow
    /// neither is finite.
    pub fn rounded(self) -> (f64, f64) {
        let value = self.value + self.lost;
        // The factor covers the rounding of the bound itself, in sums of any length that fits.
        let error = 1.001 * (self.doubt + lost_in_sum(self.value, self.lost, value).abs());
        if error.is_finite() { (value, error) } else { (f64::INFINITY, f64::INFINITY) }
    }
}

impl FromIterator<f64> for Tracked {
    /// Their sum.
    fn from_iter<I: IntoIterator<Item = f64>>(terms: I) -> Self {
        let mut sum = Self::default();
        terms.into_iter().for_each(|term| sum.add(Self::exact(term)));
        sum
    }
}
