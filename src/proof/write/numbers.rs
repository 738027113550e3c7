//! Between doubles and exact numbers.

use dashu_int::ops::BitTest;

use crate::proof::check::number::Number;
use crate::proof::check::polynomial::Polynomial;

/// Zero if the double is not finite, which can only make a step fail.
pub fn exact(value: f64) -> Number {
    Number::of(value).unwrap_or_default()
}

pub fn float(number: &Number) -> f64 {
    let dropped = number.mantissa.bit_len().saturating_sub(62);
    let mantissa = i64::try_from(&number.mantissa >> dropped).unwrap_or_default();
    let exponent = number.exponent + dropped as i32;
    mantissa as f64 * 2.0_f64.powi(exponent / 2) * 2.0_f64.powi(exponent - exponent / 2)
}

pub fn size(number: &Number) -> Number {
    if number.sign().is_lt() { -number } else { number.clone() }
}

/// At least `number` over a positive `divisor`, in about as many bits as a double has.
pub fn quotient_above(number: &Number, divisor: &Number) -> Number {
    let Number { mantissa, exponent } = number.over(divisor);
    let dropped = mantissa.bit_len().saturating_sub(58);
    Number::new(-(-mantissa >> dropped), exponent + dropped as i32)
}

/// What is nonnegative where xⱼ keeps to this end.
pub fn room(j: u32, end: &Number, is_upper: bool) -> Polynomial {
    match is_upper {
        true => Polynomial::line(j, -&Number::ONE, end.clone()),
        false => Polynomial::line(j, Number::ONE, -end),
    }
}

/// Σ weight·polynomial.
pub fn combined<'a>(parts: impl IntoIterator<Item = (Number, &'a Polynomial)>) -> Polynomial {
    let scaled = parts.into_iter().flat_map(|(weight, polynomial)| {
        polynomial.terms().iter().map(move |(i, j, c)| (*i, *j, &weight * c))
    });
    Polynomial::new(scaled.collect())
}
