//! The way back from a reduced model: the values of the variables that were eliminated.

use crate::Quadratic;
use crate::numeric::Interval;

/// A row `coefficient`·x + `rest` = `side` that gives the variable x its value.
#[derive(Clone, Debug)]
pub(super) struct Definition {
    pub variable: usize,
    pub row: usize,
    pub coefficient: f64,
    pub rest: Quadratic,
    pub side: f64,
    /// The variable's own bounds.
    pub range: Interval,
    /// If the row is an inequality, the sign of a move of x that keeps it true; otherwise 0.
    pub away: f64,
}

#[derive(Clone, Debug)]
pub struct Postsolve {
    pub(super) definitions: Vec<Definition>,
    /// The user's objective is the larger of the reduced model's and this.
    pub floor: f64,
}

impl Default for Postsolve {
    fn default() -> Self {
        Self { definitions: Vec::new(), floor: f64::NEG_INFINITY }
    }
}

impl Postsolve {
    pub fn eliminated(&self) -> impl Iterator<Item = usize> {
        self.definitions.iter().map(|definition| definition.variable)
    }

    /// Gives the eliminated variables their values. `snap` has the last word on each.
    pub fn complete(&self, x: &mut [f64], snap: impl Fn(usize, f64) -> f64) {
        for definition in self.definitions.iter().rev() {
            let Definition { variable, coefficient, side, away, ref rest, .. } = *definition;
            let mut value = -rest.precise_value(x, -side) / coefficient;
            if away != 0.0 && value.is_finite() {
                // Rounding must not leave an inequality violated, however large its terms are.
                x[variable] = value;
                let terms = rest.linear().iter().copied().chain([(variable, coefficient)]);
                let row = Quadratic::from_terms(rest.products().iter().copied(), terms);
                if row.precise_value(x, -side) * coefficient * away < 0.0 {
                    value += away * 2.0 * f64::EPSILON * value.abs();
                }
            }
            x[variable] = snap(variable, definition.range.clamp(value)).clamp(f64::MIN, f64::MAX);
        }
    }

    /// Gives the eliminated variables their rates of change along `direction`, at the point `x`.
    pub fn complete_direction(&self, x: &[f64], direction: &mut [f64]) {
        for Definition { variable, coefficient, rest, .. } in self.definitions.iter().rev() {
            let linear = rest.linear().iter().map(|&(j, v)| v * direction[j]);
            let crossed =
                |&(i, j, v): &(usize, usize, f64)| v * (x[i] * direction[j] + direction[i] * x[j]);
            let slope: f64 = linear.chain(rest.products().iter().map(crossed)).sum();
            direction[*variable] = 0.0 - slope / coefficient;
        }
    }
}
