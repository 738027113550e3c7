//! The objective and the violation at a point, with nothing hidden by cancellation.

use super::{Constraint, Problem, Quadratic};
use crate::Result;
use crate::numeric::{Exact, Tracked};

/// An error below this is far below every tolerance, whatever the value.
const NEGLIGIBLE: f64 = 1e-24;

impl Quadratic {
    /// `constant` plus the value at `x`, right to the last digits however much cancels.
    pub(crate) fn precise_value(&self, x: &[f64], constant: f64) -> f64 {
        let mut sum = Tracked::exact(constant);
        self.linear().iter().for_each(|&(j, v)| sum.add(Tracked::exact(v).times(x[j])));
        for &(i, j, v) in self.products().iter().filter(|term| x[term.0] != 0.0 && x[term.1] != 0.0)
        {
            sum.add(Tracked::exact(v).times(x[i]).times(x[j]));
        }
        let (value, error) = sum.rounded();
        if value.is_finite() && error <= NEGLIGIBLE.max(4.0 * f64::EPSILON * value.abs()) {
            return value;
        }
        (&self.exact_value(|j| x[j].into()) + &constant.into()).rounded()
    }

    /// The value where variable j is `x(j)`.
    pub(crate) fn exact_value(&self, x: impl Fn(usize) -> Exact) -> Exact {
        let linear = self.linear().iter().map(|&(j, v)| &x(j) * &v.into());
        let products = self.products().iter().map(|&(i, j, v)| &(&x(i) * &x(j)) * &v.into());
        linear.chain(products).sum()
    }
}

impl Constraint {
    /// How far the row is outside its sides at `x`, or zero. A side is subtracted before anything
    /// is rounded.
    pub(crate) fn violation(&self, x: &[f64]) -> f64 {
        let beyond = |side: f64| side.is_finite().then(|| self.body.precise_value(x, -side));
        let above = beyond(self.upper);
        let below = if self.lower == self.upper { above } else { beyond(self.lower) };
        above.unwrap_or(0.0).max(-below.unwrap_or(0.0)).clamp(0.0, f64::MAX)
    }
}

impl Problem {
    /// The objective at `x`.
    pub fn objective_value(&self, x: &[f64]) -> Result<f64> {
        self.check_point("x", x)?;
        Ok(self.objective().precise_value(x, self.constant()))
    }

    /// The largest absolute violation of a constraint, a bound or integrality at `x`.
    pub fn max_violation(&self, x: &[f64]) -> Result<f64> {
        self.check_point("x", x)?;
        let rows = self.constraints().iter().map(|row| row.violation(x));
        let variables = x.iter().enumerate().map(|(j, &v)| {
            let fraction = if self.integer()[j] { (v - v.round()).abs() } else { 0.0 };
            fraction.max(self.lower()[j] - v).max(v - self.upper()[j])
        });
        Ok(rows.chain(variables).fold(0.0, f64::max) + 0.0)
    }
}
