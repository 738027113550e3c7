//! Directed rounding without touching the processor's rounding mode.
//!
//! The operations leave a result alone where they can tell that it is exact. That keeps a bound
//! such as x ≥ 1 from becoming x ≥ 1 − 2⁻⁵², which on an unbounded neighbour is another problem.

/// A product or quotient below this may have lost digits to underflow.
const TINY: f64 = 1e-290;
const FRACTION_BITS: u32 = 52;

/// At most the exact value of which `v` is the rounding, unless that underflowed. Zero stays zero.
#[inline]
pub fn down(v: f64) -> f64 {
    if v > 0.0 { v.min(f64::MAX) * (1.0 - f64::EPSILON) } else { v * (1.0 + f64::EPSILON) }
}

/// The mirror image of [`down`].
#[inline]
pub fn up(v: f64) -> f64 {
    -down(-v)
}

/// What rounding took from `sum`, the computed a + b. It is exact, or NaN if a term is infinite.
#[inline]
pub fn lost_in_sum(a: f64, b: f64, sum: f64) -> f64 {
    let part = sum - a;
    (a - (sum - part)) + (b - part)
}

/// At most a + b.
#[inline]
pub fn sum_down(a: f64, b: f64) -> f64 {
    let sum = a + b;
    if lost_in_sum(a, b, sum) >= 0.0 { sum } else { down(sum) }
}

/// Whether a and b have so few digits that their product needs no rounding.
#[inline]
fn product_fits(a: f64, b: f64) -> bool {
    let [a, b] = [a, b].map(|v| (v.to_bits() | 1 << FRACTION_BITS).trailing_zeros());
    a + b > FRACTION_BITS || a.max(b) == FRACTION_BITS
}

/// At most a result of this sign that may have underflowed.
#[inline]
fn below_tiny(v: f64) -> f64 {
    if v.is_sign_negative() { -2.0 * TINY } else { 0.0 }
}

/// At most a·b, where zero times infinity is zero.
#[inline]
pub fn product_down(a: f64, b: f64) -> f64 {
    let product = a * b;
    if product.abs() > TINY {
        if product_fits(a, b) { product.min(f64::MAX) } else { down(product) }
    } else if a == 0.0 || b == 0.0 {
        0.0
    } else {
        below_tiny(product)
    }
}

/// At most a/b.
#[inline]
pub fn quotient_down(a: f64, b: f64) -> f64 {
    let quotient = a / b;
    if quotient.abs() <= TINY {
        if a == 0.0 || b.is_infinite() { 0.0 } else { below_tiny(quotient) }
    } else if product_fits(quotient, b) && quotient * b == a && a.abs() > TINY {
        quotient.min(f64::MAX)
    } else {
        down(quotient)
    }
}

/// At most and at least √v.
pub fn root_bounds(v: f64) -> (f64, f64) {
    let root = v.sqrt();
    if product_fits(root, root) && root * root == v { (root, root) } else { (down(root), up(root)) }
}

/// The power of two nearest to `v`, or 1 if `v` has none.
pub fn power_of_two(v: f64) -> f64 {
    if !(1e-150..1e150).contains(&v) {
        return 1.0;
    }
    f64::from_bits((v * std::f64::consts::SQRT_2).to_bits() & (0x7ff << FRACTION_BITS))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::Exact;

    #[test]
    fn each_result_is_at_most_the_exact_one() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut draw = || {
            let digits = rng.u32(1..=53);
            let whole = (rng.u64(..) >> (64 - digits)).max(1) as f64;
            let exponent = if rng.u8(..8) == 0 { rng.i32(-900..900) } else { rng.i32(-60..10) };
            whole * 2.0_f64.powi(exponent) * if rng.bool() { 1.0 } else { -1.0 }
        };
        for _ in 0..20_000 {
            let (a, b) = (draw(), draw());
            let (x, y) = (Exact::from(a), Exact::from(b));
            let holds = |v: f64, exact: Exact| v == f64::NEG_INFINITY || Exact::from(v) <= exact;
            assert!(holds(sum_down(a, b), &x + &y), "{a} + {b}");
            assert!(holds(product_down(a, b), &x * &y), "{a} * {b}");
            assert!(holds(quotient_down(a, b), &x / &y), "{a} / {b}");
        }
    }

    #[test]
    fn exact_results_stay_exact() {
        assert_eq!(sum_down(1e9, -3.0), 999_999_997.0);
        assert_eq!(product_down(0.1, -4.0), -0.4);
        assert_eq!(quotient_down(21.0, 7.0), 3.0);
        assert_eq!(root_bounds(49.0), (7.0, 7.0));
    }
}
