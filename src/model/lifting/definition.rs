//! What an added variable stands for.

use faer::fx128;

use super::polynomial::Polynomial;
use crate::Result;
use crate::numeric::{Interval, root_bounds};

/// An end beyond this bounds nothing worth knowing.
const LARGEST_END: f64 = 1e15;

#[derive(Clone, Debug, PartialEq)]
pub enum Definition {
    Equal(Polynomial),
    /// Divided by a positive number.
    Share(Polynomial, f64),
    /// Divided by a variable.
    Quotient(Polynomial, usize),
    Root(Polynomial),
    Max(Polynomial, Polynomial),
}

impl Definition {
    pub fn value(&self, x: &[fx128]) -> fx128 {
        let max = |a: fx128, b: fx128| if a < b { b } else { a };
        match self {
            Self::Equal(p) => p.value(x),
            Self::Share(p, divisor) => p.value(x) / fx128::from(*divisor),
            Self::Quotient(p, j) => p.value(x) / x[*j],
            Self::Root(p) => max(p.value(x), fx128::ZERO).sqrt(),
            Self::Max(a, b) => max(a.value(x), b.value(x)),
        }
    }

    /// As [`Polynomial::sensitivity`], given the `sizes` of all earlier variables. It is not finite
    /// at a pole.
    pub fn sensitivity(&self, x: &[f64], sizes: &[f64]) -> f64 {
        let (own, of) = (x[sizes.len()], |p: &Polynomial| p.sensitivity(x, sizes));
        match self {
            Self::Equal(p) => of(p),
            Self::Share(p, divisor) => of(p) / divisor,
            Self::Quotient(p, j) => (of(p) + own.abs() * sizes[*j]) / x[*j].abs(),
            Self::Root(p) => (of(p) / (2.0 * own)).min(of(p).sqrt()),
            Self::Max(a, b) => of(a).max(of(b)),
        }
    }

    pub fn range(&self, ranges: &[Interval]) -> Interval {
        let range = match self {
            Self::Equal(p) => p.range(ranges),
            Self::Share(p, divisor) => p.range(ranges).over(*divisor),
            Self::Quotient(p, j) => match ranges[*j] {
                Interval::ZERO => Interval::ALL,
                below if below.lo >= 0.0 => p.range(ranges).over_positive(below),
                below if below.hi <= 0.0 => -p.range(ranges).over_positive(-below),
                _ => Interval::ALL,
            },
            Self::Root(p) => {
                let Interval { lo, hi } = p.range(ranges);
                Interval::new(root_bounds(lo.max(0.0)).0, root_bounds(hi.max(0.0)).1)
            }
            Self::Max(a, b) => {
                let (a, b) = (a.range(ranges), b.range(ranges));
                Interval::new(a.lo.max(b.lo), a.hi.max(b.hi))
            }
        };
        let lower =
            |end: f64| if end >= -LARGEST_END { end.min(LARGEST_END) } else { f64::NEG_INFINITY };
        Interval::new(lower(range.lo), 0.0 - lower(-range.hi))
    }

    pub fn parts(&self) -> impl Iterator<Item = &Polynomial> {
        let (first, second) = match self {
            Self::Equal(p) | Self::Share(p, _) | Self::Quotient(p, _) | Self::Root(p) => (p, None),
            Self::Max(a, b) => (a, Some(b)),
        };
        std::iter::once(first).chain(second)
    }

    /// With each of its parts changed.
    pub fn map(self, mut change: impl FnMut(Polynomial) -> Result<Polynomial>) -> Result<Self> {
        Ok(match self {
            Self::Equal(p) => Self::Equal(change(p)?),
            Self::Share(p, divisor) => Self::Share(change(p)?, divisor),
            Self::Quotient(p, j) => Self::Quotient(change(p)?, j),
            Self::Root(p) => Self::Root(change(p)?),
            Self::Max(a, b) => Self::Max(change(a)?, change(b)?),
        })
    }

    /// The same for equal definitions whose parts are settled, and for no others.
    pub fn key(&self) -> Vec<u64> {
        let head = match self {
            Self::Equal(_) => [0, 0],
            Self::Share(_, divisor) => [1, divisor.to_bits()],
            Self::Quotient(_, j) => [2, *j as u64],
            Self::Root(_) => [3, 0],
            Self::Max(..) => [4, 0],
        };
        head.into_iter().chain(self.parts().flat_map(Polynomial::key)).collect()
    }
}
