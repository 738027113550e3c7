//! The last step of every heuristic: a nearly feasible point is projected, checked and offered.
//!
//! A violation of 1e-9 next to a factor of 1e9 is worth a whole unit of the objective. So a point
//! is projected until its violation is rounding or its value has settled, even if it gets worse.

use std::sync::Arc;

use super::active::{ActiveSet, Aim, refine};
use super::{Best, Finder, NEAR};
use crate::certify::Point;
use crate::numeric::Interval;
use crate::{Constraint, Quadratic};

/// A violation this small against the row's terms is the rounding of the point.
const ROUNDING: f64 = 2.0 * f64::EPSILON;
/// A point with more than this share of the tolerated violation is projected even so.
const CLEAN: f64 = 1e-3;
/// A projection that moves the value by less than this share of the tolerated gap is the last.
const SETTLED: f64 = 0.01;
const MOST_PROJECTIONS: usize = 6;
/// Where the terms are huge, rounding alone breaks the tolerance, so later tries aim this share of
/// a row's size inside it.
const INSETS: [f64; 3] = [0.0, 4e-16, 1e-13];
/// An unbounded variable this many times its expected size is far out.
const FAR: f64 = 1e3;

impl Finder<'_> {
    /// The point `z` as it is, if it is feasible and can be trusted in plain doubles.
    pub(super) fn check(&self, z: &[f64], route: &'static str) -> Option<Arc<Point>> {
        self.context.check(z, route).filter(|point| !self.is_lost_in_rounding(point))
    }

    /// Whether unbounded variables have carried the point so far out that the user, computing in
    /// plain doubles, could not confirm its value or its feasibility.
    fn is_lost_in_rounding(&self, point: &Point) -> bool {
        let (problem, x) = (self.context.problem, point.x());
        let noise = |body: &Quadratic| f64::EPSILON * body.magnitude(x);
        let hidden = |row: &Constraint| {
            let room = -Interval::new(row.lower, row.upper).excess(row.body.value(x)).min(0.0);
            noise(&row.body) - room > 0.1 * self.context.tolerance()
        };
        let far = |(range, z): (&Interval, &f64)| {
            !range.is_bounded() && z.abs() > FAR * range.finite_magnitude().max(1.0)
        };
        self.model.domain.iter().zip(point.z()).any(far)
            && (noise(problem.objective()) > 1e-8 * point.objective().abs().max(1.0)
                || problem.constraints().iter().any(hidden))
    }

    /// Whether the point is as feasible as doubles allow.
    fn is_clean(&self, point: &Point) -> bool {
        let x = point.x();
        let is_rounding = |row: &Constraint| row.violation(x) <= ROUNDING * row.body.magnitude(x);
        point.violation() == 0.0
            || (point.violation() <= CLEAN * self.context.tolerance()
                && self.context.problem.constraints().iter().all(is_rounding))
    }

    /// Offers a point that is feasible or nearly so, after projecting it on the feasible set,
    /// and on the constraints of `held` if given.
    pub fn accept(
        &self,
        z: &[f64],
        held: Option<&ActiveSet>,
        route: &'static str,
        best: &mut Best,
    ) -> bool {
        let mut domain = self.integers_fixed(&self.model.domain, z);
        let mut z: Vec<f64> = z.iter().zip(&domain).map(|(&v, range)| range.clamp(v)).collect();
        let mut point = self.check(&z, route).filter(|_| held.is_none());
        if point.as_ref().is_some_and(|point| self.is_clean(point)) {
            return self.offer(point, best);
        }
        // What the integers imply is known exactly, and a projection would only come near it.
        let is_possible = !self.model.has_integers()
            || !self.context.propagator.run(&mut domain, f64::INFINITY, None).empty;
        if !is_possible {
            return false;
        }
        let (mut insets, mut held) = (&INSETS[..], held.cloned());
        for _ in 0..MOST_PROJECTIONS {
            let mut set = held.take().unwrap_or_else(|| ActiveSet::none(self.model));
            set.hold_fixed(&domain);
            let aim = Aim::Feasible(insets[0]);
            let converged = self
                .with_newton(best, |newton| Some(refine(newton, &domain, &mut z, &mut set, aim)));
            let Some(new) = self.check(&z, route) else {
                insets = &insets[1..];
                if point.is_some() || converged != Some(true) || insets.is_empty() {
                    break;
                }
                continue;
            };
            if point.as_ref().is_some_and(|old| old.violation() <= new.violation()) {
                break;
            }
            let allowed = SETTLED * self.model.gap.allowed(new.value());
            let settled = point.as_ref().is_some_and(|old| new.value() - old.value() <= allowed);
            let is_last = settled || self.is_clean(&new) || new.value() >= best.worth_beating();
            point = Some(new);
            if is_last {
                break;
            }
        }
        self.offer(point, best)
    }

    /// Offers a point that would be the best, unless it owes that to the tolerance.
    pub(super) fn offer(&self, point: Option<Arc<Point>>, best: &mut Best) -> bool {
        let better = point.filter(|point| point.value() < best.worth_beating());
        let honest = better.and_then(|point| self.honest(point, best));
        best.offer(honest)
    }

    /// Offers a point that the heuristics of another context have accepted.
    pub fn adopt(&self, point: Option<&Point>, route: &'static str, best: &mut Best) -> bool {
        best.offer(point.and_then(|point| self.context.check_own(point.x().to_vec(), route)))
    }

    /// Offers the user's start, and a local solve from it.
    pub fn try_start(&self, best: &mut Best) {
        let Some(x) = self.context.problem.start() else { return };
        let z = self.context.scaling.reduce(x);
        // Presolve may have cut the start off, so it is offered in the user's own variables.
        match self.context.check_user(x.to_vec(), z.clone(), "start") {
            Some(point) if self.is_clean(&point) => self.offer(Some(point), best),
            Some(_) => self.accept(&z, None, "start", best),
            None => false,
        };
        self.local(&self.model.domain, &z, NEAR, "start", best);
    }

    /// Offers the point of the box nearest to the origin: doing nothing is often allowed.
    pub fn try_origin(&self, best: &mut Best) {
        let z: Vec<f64> = self.model.domain.iter().map(|range| range.clamp(0.0)).collect();
        if self.check(&z, "rounding").is_some() {
            self.accept(&z, None, "rounding", best);
        }
    }
}
