//! Bounds that hold within a radius.
//!
//! On an unbounded variable, a coefficient of 1e-16 can be worth any amount. Where repairing the
//! multipliers leaves such noise, the bound gives up a small share of the tolerated gap, and holds
//! as far out as that pays for.

use super::bound::Radius;
use super::{Bound, Lagrangian, Space};
use crate::numeric::{Interval, down};
use crate::presolve::{Gap, Spread};

/// A radius must be this many times what it is to be far outside of.
pub const FAR_OUTSIDE: f64 = 100.0;
/// A coefficient this small against the terms that cancelled in it is rounding noise.
const NOISE: f64 = 1e-12;
/// The share of the tolerated gap that a bound gives up for its radius.
const ALLOWANCE: f64 = 0.1;

/// What a bound within a radius may overlook, and what it may cost.
#[derive(Clone, Copy)]
pub(super) struct Horizon<'a> {
    pub spread: &'a [Spread],
    pub gap: Gap,
    pub noise: f64,
    pub least_radius: f64,
}

/// A loss of `linear`·R + `quadratic`·R² within the radius R.
#[derive(Clone, Copy, Default)]
pub(super) struct Growth {
    linear: f64,
    quadratic: f64,
    /// The farthest finite end of a variable that took part, as a radius.
    ends: f64,
    sources: u64,
}

impl<'a> Horizon<'a> {
    pub fn of(space: Space<'a>) -> Self {
        let (spread, gap) = (&space.model.spread[..], space.model.gap);
        Self { spread, gap, noise: NOISE, least_radius: FAR_OUTSIDE }
    }

    pub fn allowance(&self, value: f64) -> f64 {
        ALLOWANCE * self.gap.allowed(value)
    }

    /// Charges `weight` times the product of these one or two variables, of which one is unbounded.
    pub fn charge(&self, growth: &mut Growth, weight: f64, factors: &[usize], domain: &[Interval]) {
        let (mut weight, mut degree) = (weight, 0);
        for &j in factors {
            if domain[j].is_bounded() {
                weight *= domain[j].magnitude();
            } else {
                (weight, degree) = (weight * self.spread[j].factor, degree + 1);
                growth.sources |= self.spread[j].sources;
                growth.ends = growth.ends.max(domain[j].finite_magnitude() / self.spread[j].factor);
            }
        }
        *if degree == 2 { &mut growth.quadratic } else { &mut growth.linear } += weight;
    }

    /// The bound that follows if the objective is at least `value` less `growth`.
    pub fn bound(&self, value: f64, growth: Growth) -> Bound {
        let allowance = self.allowance(value);
        let share = 0.499 * allowance;
        let radius = (share / growth.linear).min((share / growth.quadratic).sqrt());
        if value.is_finite() && radius >= self.least_radius * growth.ends.max(1.0) {
            return Bound::NONE.and_within(
                Radius { size: radius.min(f64::MAX), sources: growth.sources },
                down(value - allowance),
            );
        }
        Bound::NONE
    }
}

impl Lagrangian {
    /// The least value of one term. If it has none but is noise, it is charged to `growth`.
    pub(super) fn term_within(
        &self,
        column: usize,
        space: Space,
        horizon: &Horizon,
        growth: &mut Growth,
    ) -> f64 {
        let least = self.term(column, space.lift, space.domain);
        let size = self.coefficient(column).magnitude();
        if least > f64::NEG_INFINITY || size > horizon.noise * self.magnitudes[column] {
            return least;
        }
        match space.lift.factors(column) {
            Some((i, j)) => horizon.charge(growth, size, &[i, j], space.domain),
            None => horizon.charge(growth, size, &[column], space.domain),
        }
        0.0
    }
}
