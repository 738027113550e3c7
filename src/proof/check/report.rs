//! What a proof that holds has shown, and its point taken exactly.

use super::number::Number;
use super::polynomial::Polynomial;
use super::{Fault, Verified};
use crate::{Problem, Quadratic, Sense};

/// A number that is known exactly.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ExactValue {
    /// All its decimal digits.
    pub decimal: String,
    /// As a double. A bound is rounded to the safe side, and anything else to the nearest.
    pub rounded: f64,
}

/// What a proof has shown, in the problem's own sense.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CheckedProof {
    /// No feasible point is better than this. `None` if no point is feasible at all.
    pub bound: Option<ExactValue>,
    /// The objective at the proof's point, if it has one.
    pub objective: Option<ExactValue>,
    /// The largest violation of a constraint, a bound or integrality there.
    pub violation: Option<ExactValue>,
    /// The steps that were checked.
    pub steps: u64,
}

impl ExactValue {
    fn nearest(number: &Number) -> Self {
        Self { decimal: number.decimal(), rounded: number.fraction().to_f64().value() }
    }

    fn bound(number: &Number, sense: Sense) -> Self {
        let nearest = Self::nearest(number);
        let value = nearest.rounded.clamp(f64::MIN, f64::MAX);
        let rounded = match (sense, Number::of(value).as_ref()) {
            (Sense::Minimize, Some(double)) if double > number => value.next_down(),
            (Sense::Maximize, Some(double)) if double < number => value.next_up(),
            _ => value,
        };
        Self { rounded, ..nearest }
    }
}

impl CheckedProof {
    pub(super) fn new(problem: &Problem, bound: Option<Number>, x: &[Number]) -> Verified<Self> {
        let bound = bound.map(|bound| ExactValue::bound(&bound, problem.sense()));
        let (given, wanted) = (x.len(), problem.num_variables());
        if given == 0 {
            return Ok(Self { bound, objective: None, violation: None, steps: 0 });
        } else if given != wanted {
            return Err(Fault::Invalid(format!("the point has {given} entries, not {wanted}")));
        }
        let zero = Number::ZERO;
        let at = |body: &Quadratic| {
            Polynomial::of(body).moved(|j| [&zero, &x[j as usize - 1]]).map(|v| v.coefficient(0, 0))
        };
        let excess = |value: &Number, lower: f64, upper: f64| {
            let below = Number::of(lower).map(|lower| &lower - value);
            below.max(Number::of(upper).map(|upper| value - &upper)).unwrap_or_default()
        };
        let mut violation = Number::ZERO;
        for row in problem.constraints() {
            violation = violation.max(excess(&at(&row.body)?, row.lower, row.upper));
        }
        for (j, value) in x.iter().enumerate() {
            violation = violation.max(excess(value, problem.lower()[j], problem.upper()[j]));
            if problem.integer()[j] {
                let over = |value: &Number| value.remainder(&Number::ONE);
                violation = violation.max(over(value).min(over(&-value)));
            }
        }
        let objective =
            &at(problem.objective())? + &Number::of(problem.constant()).unwrap_or_default();
        let [objective, violation] = [objective, violation].map(|v| Some(ExactValue::nearest(&v)));
        Ok(Self { bound, objective, violation, steps: 0 })
    }
}
