//! Exact numbers m·2ᵉ. Every double is one, and so are their sums and products.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use dashu_int::ops::{BitTest, DivEuclid, Gcd, RemEuclid, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};
use dashu_ratio::RBig;

/// A quotient is rounded upward, to at least this many bits.
const QUOTIENT_BITS: usize = 128;

#[derive(Clone, Debug, Default)]
pub struct Number {
    pub mantissa: IBig,
    pub exponent: i32,
}

impl Number {
    pub const ZERO: Self = Self { mantissa: IBig::ZERO, exponent: 0 };
    pub const ONE: Self = Self { mantissa: IBig::ONE, exponent: 0 };

    /// With an odd mantissa, or zero.
    pub fn new(mantissa: impl Into<IBig>, exponent: i32) -> Self {
        let mantissa = mantissa.into();
        mantissa.trailing_zeros().map_or(Self::ZERO, |zeros| Self {
            mantissa: mantissa >> zeros,
            exponent: exponent + zeros as i32,
        })
    }

    /// The very number that a double stands for, if it is finite.
    pub fn of(value: f64) -> Option<Self> {
        let bits = value.to_bits();
        let (field, fraction) = ((bits >> 52 & 0x7ff) as i32, (bits & ((1 << 52) - 1)) as i64);
        let size = if field == 0 { 2 * fraction } else { fraction + (1 << 52) };
        value.is_finite().then(|| Self::new(if value < 0.0 { -size } else { size }, field - 1075))
    }

    pub fn sign(&self) -> Ordering {
        match self.mantissa.sign() {
            _ if self.is_zero() => Ordering::Equal,
            Sign::Positive => Ordering::Greater,
            Sign::Negative => Ordering::Less,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.mantissa.is_zero()
    }

    pub fn half(&self) -> Self {
        Self { mantissa: self.mantissa.clone(), exponent: self.exponent - 1 }
    }

    /// About the 64-bit words that it takes when it is written without an exponent.
    pub fn words(&self) -> usize {
        self.mantissa.as_sign_words().1.len() + self.exponent.unsigned_abs() as usize / 64
    }

    /// Both mantissas for the lesser exponent, and that.
    fn aligned(&self, other: &Self) -> (IBig, IBig, i32) {
        let exponent = self.exponent.min(other.exponent);
        let widened = |own: &Self| &own.mantissa << (own.exponent - exponent) as usize;
        (widened(self), widened(other), exponent)
    }

    /// What is left over a multiple of `step`, which is positive: at least 0, and below `step`.
    pub fn remainder(&self, step: &Self) -> Self {
        let (a, b, exponent) = self.aligned(step);
        Self::new(a.rem_euclid(b), exponent)
    }

    /// The largest number of which both are whole multiples. `other` is not zero.
    pub fn common_step(&self, other: &Self) -> Self {
        let (a, b, exponent) = self.aligned(other);
        Self::new(a.gcd(b), exponent)
    }

    /// At least this over a positive `divisor`.
    pub fn over(&self, divisor: &Self) -> Self {
        let shift = QUOTIENT_BITS + divisor.mantissa.bit_len();
        let quotient = -(-(&self.mantissa << shift)).div_euclid(&divisor.mantissa);
        Self::new(quotient, self.exponent - divisor.exponent - shift as i32)
    }

    pub fn fraction(&self) -> RBig {
        let (up, down) = (self.exponent.max(0) as usize, (-self.exponent).max(0) as usize);
        RBig::from_parts(&self.mantissa << up, UBig::ONE << down)
    }

    /// All its decimal digits.
    pub fn decimal(&self) -> String {
        let Self { mantissa, exponent } = Self::new(self.mantissa.clone(), self.exponent);
        let (up, places) = (exponent.max(0) as usize, (-exponent).max(0) as usize);
        let digits = ((mantissa.unsigned_abs() << up) * UBig::from(5_u8).pow(places)).to_string();
        let mut text = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
        if places > 0 {
            text.insert(text.len() - places, '.');
        }
        if self.sign().is_lt() { format!("-{text}") } else { text }
    }
}

impl Add for &Number {
    type Output = Number;
    fn add(self, other: Self) -> Number {
        let (fine, coarse) =
            if self.exponent <= other.exponent { (self, other) } else { (other, self) };
        if fine.is_zero() || coarse.is_zero() {
            return if fine.is_zero() { coarse.clone() } else { fine.clone() };
        }
        let widened = &coarse.mantissa << (coarse.exponent - fine.exponent) as usize;
        Number { mantissa: widened + &fine.mantissa, exponent: fine.exponent }
    }
}

impl Neg for &Number {
    type Output = Number;
    fn neg(self) -> Number {
        Number { mantissa: -&self.mantissa, exponent: self.exponent }
    }
}

impl Sub for &Number {
    type Output = Number;
    fn sub(self, other: Self) -> Number {
        self + &-other
    }
}

impl Mul for &Number {
    type Output = Number;
    fn mul(self, other: Self) -> Number {
        Number {
            mantissa: &self.mantissa * &other.mantissa,
            exponent: self.exponent + other.exponent,
        }
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        (self - other).sign()
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Number {}
