//! Interval arithmetic that rounds outward, so a result always contains the exact one.

use std::ops::{Add, Mul, Neg, Sub};

use super::rounding::{down, product_down, quotient_down, root_bounds, sum_down, up};

const INF: f64 = f64::INFINITY;

/// The reals from `lo` to `hi`. Either end may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub lo: f64,
    pub hi: f64,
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

    /// At least the distance from [`Interval::middle`] to either end.
    pub fn radius(self) -> f64 {
        (self - Self::point(self.middle())).magnitude()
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

    pub fn contains(self, other: Self) -> bool {
        self.lo <= other.lo && other.hi <= self.hi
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
        let (a, b) = if factor >= 0.0 { (self.lo, self.hi) } else { (self.hi, self.lo) };
        Self::new(product_down(factor, a), -product_down(-factor, b))
    }

    /// This interval over a nonzero number.
    #[inline]
    pub fn over(self, divisor: f64) -> Self {
        let (a, b) = if divisor > 0.0 { (self.lo, self.hi) } else { (self.hi, self.lo) };
        Self::new(quotient_down(a, divisor), -quotient_down(-b, divisor))
    }

    /// This interval over one that is not negative and not zero alone.
    pub fn over_positive(self, divisor: Self) -> Self {
        let least = |v: f64| match v < 0.0 {
            true => quotient_down(v, divisor.lo.abs()),
            false => quotient_down(v, divisor.hi),
        };
        Self::new(least(self.lo), -least(-self.hi))
    }

    pub fn square(self) -> Self {
        let (near, far) = (self.clamp(0.0), self.magnitude());
        Self::new(product_down(near, near), -product_down(-far, far))
    }

    /// The lower end of `self * other`.
    #[inline]
    pub fn least_product(self, other: Self) -> f64 {
        if self.lo >= 0.0 {
            product_down(if other.lo >= 0.0 { self.lo } else { self.hi }, other.lo)
        } else if self.hi <= 0.0 {
            product_down(if other.hi <= 0.0 { self.hi } else { self.lo }, other.hi)
        } else {
            product_down(self.lo, other.hi).min(product_down(self.hi, other.lo))
        }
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
            self.intersect(target.over_positive(Self::new(factor.lo.max(0.0), factor.hi)))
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
                product_down(sum_down(product_down(a, x), b), x)
            };
            let vertex = -b / (2.0 * a);
            if a > 0.0 && b.is_finite() && up(vertex) >= x.lo && down(vertex) <= x.hi {
                return product_down(quotient_down(product_down(-b, b), a), 0.25);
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
        if self.is_empty() || !(b * b + (4.0 * a * c).abs()).is_finite() {
            return self;
        }
        let discriminant = Self::point(b).square() + Self::point(c).scale(4.0 * a);
        let root =
            if a > 0.0 { root_bounds(discriminant.hi).1 } else { root_bounds(discriminant.lo).0 };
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
        Self::new(sum_down(self.lo, other.lo), -sum_down(-self.hi, -other.hi))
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
        Self::new(self.least_product(other), -self.least_product(-other))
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
