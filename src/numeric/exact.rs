//! Rational numbers, for the few decisions that no rounding may touch.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use dashu_ratio::RBig;

use super::Interval;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Exact(pub RBig);

impl Exact {
    pub const ZERO: Self = Self(RBig::ZERO);

    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    /// The nearest double, or an infinity.
    pub fn rounded(&self) -> f64 {
        self.0.to_f64().value()
    }

    /// An interval of doubles that holds this number, and nothing else if it is a double.
    pub fn enclosure(&self) -> Interval {
        let nearest = self.rounded();
        if nearest.is_finite() && Self::from(nearest) == *self {
            return Interval::point(nearest);
        }
        Interval::new(nearest.next_down(), nearest.next_up())
    }

    /// Whether it lies in `range`.
    pub fn is_in(&self, range: Interval) -> bool {
        (range.lo.is_infinite() || Self::from(range.lo) <= *self)
            && (range.hi.is_infinite() || *self <= Self::from(range.hi))
    }

    /// Its length in machine words, on which the cost of an operation depends.
    pub fn words(&self) -> usize {
        self.0.numerator().as_sign_words().1.len() + self.0.denominator().as_words().len()
    }
}

impl From<f64> for Exact {
    /// # Panics
    /// If `value` is not finite.
    fn from(value: f64) -> Self {
        Self(RBig::try_from(value).expect("only a finite double is a rational number"))
    }
}

macro_rules! operator {
    ($($name:ident $method:ident),*) => {$(
        impl $name for &Exact {
            type Output = Exact;
            fn $method(self, other: Self) -> Exact {
                Exact((&self.0).$method(&other.0))
            }
        }
    )*};
}

operator!(Add add, Sub sub, Mul mul, Div div);

impl AddAssign for Exact {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl Neg for Exact {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl std::iter::Sum for Exact {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        Self(terms.fold(RBig::ZERO, |sum, term| sum + term.0))
    }
}
