//! From the claims of a solve to what the user is told has been proven.

use std::sync::Arc;

use super::horizon::FAR_OUTSIDE;
use super::{Bound, Context, Point, Ray};
use crate::numeric::Interval;

/// The claims that a driver ends with, in its model's units.
pub struct Findings<'a> {
    pub point: Option<Arc<Point>>,
    pub ray: Option<Arc<Ray>>,
    /// On the whole problem.
    pub bound: Bound,
    /// The box of the whole problem, as far as it has been narrowed.
    pub domain: &'a [Interval],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proven {
    Optimal,
    Infeasible,
    Unbounded,
    Nothing,
}

#[derive(Debug)]
pub struct Verdict {
    proven: Proven,
    point: Option<Arc<Point>>,
    ray: Option<Arc<Ray>>,
    bound: f64,
    radius: Option<f64>,
    needs_bounds: Vec<usize>,
}

impl Verdict {
    /// From a bound alone, in the user's units but of a minimisation.
    pub fn of_bound(bound: Bound) -> Self {
        let bound = bound.rigorous();
        let proven = if bound == f64::INFINITY { Proven::Infeasible } else { Proven::Nothing };
        Self { proven, point: None, ray: None, bound, radius: None, needs_bounds: Vec::new() }
    }

    pub fn new(context: &Context, findings: Findings) -> Self {
        if let Some(ray) = findings.ray {
            let (point, ray) = (Some(ray.start().clone()), Some(ray));
            return Self { proven: Proven::Unbounded, point, ray, ..Self::of_bound(Bound::NONE) };
        }
        let bound = context.on_problem(findings.bound);
        let mut verdict = Self::of_bound(bound.bare());
        if let Some(point) = findings.point {
            let (gap, value) =
                (context.origin.tolerances.gap, point.value() / context.scaling.objective);
            if !gap.is_closed(value, verdict.bound) && bound.value() > verdict.bound {
                verdict.try_radius(context, findings.domain, bound, point.x());
            }
            // A point that is feasible only to the tolerance can lie below the exact problem's bound.
            verdict.bound = verdict.bound.min(value);
            let is_closed = gap.is_closed(value, verdict.bound);
            verdict.proven = if is_closed { Proven::Optimal } else { Proven::Nothing };
            verdict.point = Some(point);
        }
        if verdict.proven == Proven::Nothing && verdict.needs_bounds.is_empty() {
            verdict.needs_bounds = suspects(context, findings.domain, verdict.bound);
        }
        verdict
    }

    /// Takes the bound within a radius, if that radius is far outside `x`.
    fn try_radius(&mut self, context: &Context, domain: &[Interval], bound: Bound, x: &[f64]) {
        let (model, radius) = (&context.model, bound.radius().size);
        // A variable that the root has confined well within the radius needs no assumption.
        let is_assumed = |&z: &usize| {
            let map = context.scaling.maps[context.scaling.kept[z]];
            let reach = (domain[z].scale(map.scale) + Interval::point(map.shift)).magnitude();
            let is_source = bound.radius().sources & model.spread[z].sources != 0;
            is_source && !model.domain[z].is_bounded() && reach > radius
        };
        let assumed = (0..model.variables()).filter(is_assumed).map(|z| context.scaling.kept[z]);
        let assumed: Vec<usize> = assumed.collect();
        if assumed.iter().all(|&j| FAR_OUTSIDE * x[j].abs() <= radius) {
            self.bound = bound.value();
            self.radius = (!assumed.is_empty()).then_some(radius);
        }
        self.needs_bounds = assumed;
    }

    pub fn proven(&self) -> Proven {
        self.proven
    }

    pub fn point(&self) -> Option<&Point> {
        self.point.as_deref()
    }

    pub fn ray(&self) -> Option<&Ray> {
        self.ray.as_deref()
    }

    /// In the user's units, but of a minimisation.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// If the bound is not rigorous: it holds where [`Verdict::needs_bounds`] are within this of zero.
    pub fn radius(&self) -> Option<f64> {
        self.radius
    }

    /// The user's variables that keep the bound from being rigorous, or the gap from closing.
    pub fn needs_bounds(&self) -> &[usize] {
        &self.needs_bounds
    }
}

/// The unbounded variables that can leave a gap open: those in products, and if there is neither
/// one of those nor a bound, all.
fn suspects(context: &Context, domain: &[Interval], bound: f64) -> Vec<usize> {
    let in_product = context.model.in_product();
    let mut unbounded: Vec<usize> =
        (0..domain.len()).filter(|&z| !domain[z].is_bounded()).collect();
    if bound.is_finite() || unbounded.iter().any(|&z| in_product[z]) {
        unbounded.retain(|&z| in_product[z]);
    }
    unbounded.into_iter().map(|z| context.scaling.kept[z]).collect()
}
