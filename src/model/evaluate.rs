//! The objective and the violation at a point, with nothing hidden by cancellation.

use super::{Constraint, Problem, Quadratic};
use crate::Result;
use crate::numeric::{Equation, Exact, Interval, Scalar, Tracked};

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

    /// The gradient where variable j is `x(j)`.
    pub(crate) fn gradient_at<T: Scalar>(&self, x: impl Fn(usize) -> T) -> Equation<T> {
        let linear = self.linear().iter().map(|&(j, v)| (j, T::exactly(v), T::exactly(-1.0)));
        let crossed = |&(i, j, v): &(usize, usize, f64)| {
            [(i, x(j), T::exactly(-v)), (j, x(i), T::exactly(-v))]
        };
        let mut terms: Vec<_> = linear.chain(self.products().iter().flat_map(crossed)).collect();
        terms.sort_by_key(|term| term.0);
        let sums = terms.chunk_by(|a, b| a.0 == b.0).map(|same| {
            (same[0].0, same.iter().fold(T::exactly(0.0), |sum, term| sum.less(&term.1, &term.2)))
        });
        sums.filter(|term| !term.1.is_zero()).collect()
    }

    /// The value where variable j is `x(j)`.
    pub(crate) fn exact_value(&self, x: impl Fn(usize) -> Exact) -> Exact {
        let linear = self.linear().iter().map(|&(j, v)| &x(j) * &v.into());
        let products = self.products().iter().map(|&(i, j, v)| &(&x(i) * &x(j)) * &v.into());
        linear.chain(products).sum()
    }
}

impl Constraint {
    /// The changes of the row's value at `x` that would leave it between its sides. A side is
    /// subtracted before anything is rounded.
    pub(crate) fn room(&self, x: &[f64]) -> Interval {
        self.room_beside(x, |side| [-side, 0.0])
    }

    /// The same, where `rest` gives two doubles that add up to the row's formula less a side.
    fn room_beside(&self, x: &[f64], rest: impl Fn(f64) -> [f64; 2]) -> Interval {
        let to = |side: f64| match rest(side) {
            [large, small] if (large + small).is_finite() => {
                -(self.body.precise_value(x, large) + small)
            }
            _ if side.is_finite() => f64::INFINITY,
            _ => side,
        };
        let below = to(self.lower);
        Interval::new(below, if self.lower == self.upper { below } else { to(self.upper) })
    }

    /// How far the row is outside its sides at `x`, or zero.
    pub(crate) fn violation(&self, x: &[f64]) -> f64 {
        self.room(x).excess(0.0).clamp(0.0, f64::MAX)
    }
}

impl Problem {
    /// The objective at `x`. It is NaN where its formula has no finite value.
    pub fn objective_value(&self, x: &[f64]) -> Result<f64> {
        self.check_point("x", x)?;
        if let Some(lifting) = self.lifting() {
            return lifting.source.objective_value(lifting.own(x));
        }
        let [large, small] = self.formulas.at(x).plus(None, self.constant());
        let is_defined = (large + small).is_finite();
        Ok(if is_defined { self.objective().precise_value(x, large) + small } else { f64::NAN })
    }

    /// The largest absolute violation of a constraint, a bound or integrality at `x`. A square root
    /// is violated by a negative argument, and a division by zero infinitely.
    pub fn max_violation(&self, x: &[f64]) -> Result<f64> {
        self.check_point("x", x)?;
        if let Some(lifting) = self.lifting() {
            return lifting.source.max_violation(lifting.own(x));
        }
        let formulas = self.formulas.at(x);
        let rows =
            self.constraints().iter().enumerate().map(|(k, row)| {
                row.room_beside(x, |side| formulas.plus(Some(k), -side)).excess(0.0)
            });
        let variables = x.iter().enumerate().map(|(j, &v)| {
            let fraction = if self.integer()[j] { (v - v.round()).abs() } else { 0.0 };
            fraction.max(self.lower()[j] - v).max(v - self.upper()[j])
        });
        Ok(rows.chain(variables).fold(formulas.violation, f64::max) + 0.0)
    }
}
