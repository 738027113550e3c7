//! Big-M coefficients: a binary variable need only switch a row off by as much as the box asks.

use super::activity;
use crate::Quadratic;
use crate::numeric::Interval;
use crate::presolve::Model;

/// A coefficient is changed only if that takes this share off it.
const WORTHWHILE: f64 = 0.01;
/// Coefficients stay this many times the row's slack, which would be lost in scaling them up again.
const LEAST_EXCESS: f64 = 1e4;

impl Model {
    pub fn tighten_big_m(&mut self) {
        let (domain, step) = (&self.domain, &self.step);
        let is_binary = |j: usize| step[j] == 1.0 && domain[j] == Interval::new(0.0, 1.0);
        for row in &mut self.rows {
            let is_exact = row.error == 0.0 && row.fuzz.nonzeros() == 0;
            if row.side.is_bounded()
                || !is_exact
                || !row.body.linear().iter().any(|t| is_binary(t.0))
            {
                continue;
            }
            // As sign·body ≤ limit, which the box lets it pass by at most `excess`.
            let sign = if row.side.hi.is_finite() { 1.0 } else { -1.0 };
            let mut limit = Interval::point(row.side.scale(sign).hi);
            let excess = (Interval::point(activity(&row.body, domain).scale(sign).hi) - limit).hi;
            if !(excess > LEAST_EXCESS * row.slack && excess.is_finite()) {
                continue;
            }
            let mut linear = row.body.linear().to_vec();
            for (_, v) in linear.iter_mut().filter(|term| is_binary(term.0)) {
                if (1.0 - WORTHWHILE) * v.abs() > excess {
                    // At its costlier value the row stays as it is, and at the other it is still off.
                    if sign * *v > 0.0 {
                        limit = limit - Interval::point(v.abs()) + Interval::point(excess);
                    }
                    *v = excess.copysign(*v);
                }
            }
            // A limit that was rounded by more than the slack would let the user's row be violated.
            if limit.width() <= row.slack {
                row.body = Quadratic::from_terms(row.body.products().iter().copied(), linear);
                row.side = Interval::at_most(limit.hi).scale(sign);
            }
        }
    }
}
