//! Interval arithmetic that rounds outward, so a result always contains the exact one.

use std::ops::{Add, Mul, Neg, Sub};

const INF: f64 = f64::INFINITY;

/// The reals from `lo` to `hi`. Either end may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub lo: f64,
    pub hi: f64,
}

/// At most the exact value of which `v` is the rounding. Zero stays zero, as products with a zero
/// bound are exact and common; what underflow loses is 290 orders below every tolerance.
#[inline]
pub fn down(v: f64) -> f64 {
    if v > 0.0 { v.min(f64::MAX) * (1.0 - f64::EPSILON) } else { v * (1.0 + f64::EPSILON) }
}

/// The mirror image of [`down`].
#[inline]
pub fn up(v: f64) -> f64 {
    -down(-v)
}

/// A product of interval ends, where zero times infinity is zero.
#[inline]
fn times(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0.0 } else { a * b }
}

impl Interval {
    pub const ALL: Self = Self::new(-INF, INF);
    pub const EMPTY: Self = Self::new(INF, -INF);
    pub const ZERO: Self = Self::point(0.0);

    pub const fn new(lo: f64, hi: f64) -> Self {
        Self { lo, hi }
    }

    pub const fn point(v: f64) -> Self {
        Self::new(v, v)
    }

    pub const fn at_least(v: f64) -> Self {
        Self::new(v, INF)
    }

    pub const fn at_most(v: f64) -> Self {
        Self::new(-INF, v)
    }

    pub fn is_empty(self) -> bool {
        self.lo > self.hi
    }

    pub fn is_point(self) -> bool {
        self.lo == self.hi
    }

    pub fn is_bounded(self) -> bool {
        self.lo > -INF && self.hi < INF
    }

    pub fn width(self) -> f64 {
        self.hi - self.lo
    }

    pub fn middle(self) -> f64 {
        0.5 * self.lo + 0.5 * self.hi
    }

    /// The largest absolute value.
    pub fn magnitude(self) -> f64 {
        (-self.lo).max(self.hi)
    }

    /// The largest absolute value of a finite end, or zero.
    pub fn finite_magnitude(self) -> f64 {
        let finite = |v: f64| if v.is_finite() { v.abs() } else { 0.0 };
        finite(self.lo).max(finite(self.hi))
    }

    pub fn clamp(self, v: f64) -> f64 {
        v.max(self.lo).min(self.hi)
    }

    /// How far `v` lies outside; negative inside.
    pub fn excess(self, v: f64) -> f64 {
        (self.lo - v).max(v - self.hi)
    }

    pub fn intersect(self, other: Self) -> Self {
        Self::new(self.lo.max(other.lo), self.hi.min(other.hi))
    }

    pub fn hull(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self::new(self.lo.min(other.lo), self.hi.max(other.hi)),
        }
    }

    pub fn widen(self, margin: f64) -> Self {
        self + Self::new(-margin, margin)
    }

    /// The hull of the integers within `tolerance` of this interval.
    pub fn integers(self, tolerance: f64) -> Self {
        Self::new((self.lo - tolerance).ceil(), (self.hi + tolerance).floor())
    }

    #[inline]
    pub fn scale(self, factor: f64) -> Self {
        let (a, b) = (times(factor, self.lo), times(factor, self.hi));
        if factor >= 0.0 { Self::new(down(a), up(b)) } else { Self::new(down(b), up(a)) }
    }

    /// This interval over a nonzero number.
    #[inline]
    pub fn over(self, divisor: f64) -> Self {
        let (a, b) = (self.lo / divisor, self.hi / divisor);
        if divisor > 0.0 { Self::new(down(a), up(b)) } else { Self::new(down(b), up(a)) }
    }

    pub fn square(self) -> Self {
        let (near, far) = (self.clamp(0.0), self.magnitude());
        Self::new(down(near * near), up(far * far))
    }

    /// The hull of the x in `self` for which b·x lies in `target` for some b in `factor`.
    pub fn solve_product(self, factor: Self, target: Self) -> Self {
        if factor.excess(0.0) <= 0.0 && target.excess(0.0) <= 0.0 {
            return self;
        }
        let positive = |factor: Self, target: Self| {
            if factor.hi <= 0.0 {
                return Self::EMPTY;
            }
            let reciprocal = Self::new(down(1.0 / factor.hi), up(1.0 / factor.lo.max(0.0).abs()));
            self.intersect(target * reciprocal)
        };
        positive(factor, target).hull(positive(-factor, -target))
    }

    /// The range of a·x² + b·x for x in `self` and b in `slope`.
    pub fn quadratic(self, a: f64, slope: Self) -> Self {
        if a == 0.0 {
            return self * slope;
        }
        Self::new(self.least(a, slope), -self.least(-a, -slope))
    }

    fn least(self, a: f64, slope: Self) -> f64 {
        // By symmetry both halves are a·x² + b·x on x ≥ 0 with a single b.
        let half = |x: Self, b: f64| {
            let x = x.intersect(Self::at_least(0.0));
            if x.is_empty() {
                return INF;
            }
            let at = |x: f64| {
                if x == INF {
                    return if a > 0.0 && b > -INF { INF } else { -INF };
                }
                down(down(down(a * x) * x) + down(times(b, x)))
            };
            let vertex = -b / (2.0 * a);
            if a > 0.0 && b.is_finite() && up(vertex) >= x.lo && down(vertex) <= x.hi {
                return down(-up(b * b) / (4.0 * a));
            }
            at(x.lo).min(at(x.hi))
        };
        half(self, slope.lo).min(half(-self, -slope.hi))
    }

    /// The hull of the x in `self` for which a·x² + b·x lies in `target` for some b in `slope`.
    pub fn solve_quadratic(self, a: f64, slope: Self, target: Self) -> Self {
        if a == 0.0 {
            return self.solve_product(slope, target);
        }
        let half = |x: Self, b: Self| {
            let x = x.intersect(Self::at_least(0.0));
            x.below(a, b.lo, target.hi).below(-a, -b.hi, -target.lo)
        };
        half(self, slope).hull(-half(-self, -slope))
    }

    /// The hull of the x in `self` with a·x² + b·x ≤ c, for a ≠ 0.
    fn below(self, a: f64, b: f64, c: f64) -> Self {
        if self.is_empty() || !(b * b + (a * c).abs()).is_finite() {
            return self;
        }
        let discriminant = Self::point(b).square() + Self::point(c).scale(4.0 * a);
        let root = if a > 0.0 { up(discriminant.hi.sqrt()) } else { down(discriminant.lo.sqrt()) };
        if (a > 0.0 && discriminant.hi < 0.0) || (a < 0.0 && discriminant.lo <= 0.0) {
            return if a > 0.0 { Self::EMPTY } else { self };
        }
        let first = (Self::point(-b) - Self::point(root)).over(2.0 * a);
        let second = (Self::point(-b) + Self::point(root)).over(2.0 * a);
        if a > 0.0 {
            self.intersect(Self::new(first.lo, second.hi))
        } else {
            self.intersect(Self::at_most(second.hi)).hull(self.intersect(Self::at_least(first.lo)))
        }
    }
}

impl Add for Interval {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self::new(down(self.lo + other.lo), up(self.hi + other.hi))
    }
}

impl Neg for Interval {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self::new(-self.hi, -self.lo)
    }
}

impl Sub for Interval {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        let (a, b) = (times(self.lo, other.lo), times(self.lo, other.hi));
        let (c, d) = (times(self.hi, other.lo), times(self.hi, other.hi));
        Self::new(down(a.min(b).min(c.min(d))), up(a.max(b).max(c.max(d))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Small multiples of ¼ multiply exactly, so the sampled values are the true ones.
    fn around(rng: &mut fastrand::Rng, v: f64) -> Interval {
        let mut reach = || [0.0, 0.25, 1.0, 7.5, INF][rng.usize(..5)];
        Interval::new(v - reach(), v + reach())
    }

    #[test]
    fn no_operation_loses_a_point() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200_000 {
            let [a, b, x] = [(); 3].map(|()| f64::from(rng.i32(-12..=12)) / 4.0);
            let value = a * x * x + b * x;
            let (xs, bs, target) =
                (around(&mut rng, x), around(&mut rng, b), around(&mut rng, value));
            assert!(xs.quadratic(a, bs).excess(value) <= 0.0, "{a} {bs:?} {xs:?}");
            assert!(
                xs.solve_quadratic(a, bs, target).excess(x) <= 0.0,
                "{a} {bs:?} {xs:?} {target:?}"
            );
        }
    }

    #[test]
    fn a_reverse_convex_row_cuts_off_the_near_end() {
        let x =
            Interval::new(-1.0, 5.0).solve_quadratic(1.0, Interval::ZERO, Interval::new(4.0, 9.0));
        assert!((x.lo - 2.0).abs() < 1e-12 && (x.hi - 3.0).abs() < 1e-12);
    }
}
