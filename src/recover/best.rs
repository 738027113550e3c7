//! The incumbent: the best feasible point so far.

use std::sync::Arc;

use crate::certify::{Context, Point, Ray};
use crate::formats::checkpoint::Finds;

/// What one thread's heuristics have found, and the effort that they have spent.
#[derive(Clone, Debug, Default)]
pub struct Best {
    pub point: Option<Arc<Point>>,
    /// The point that was best first, once another has replaced it.
    pub first: Option<Arc<Point>>,
    /// The best point that is feasible only by the tolerance. It prunes nothing.
    spare: Option<Arc<Point>>,
    /// Whether `point` is known to solve its KKT equations.
    pub(super) stationary: bool,
    /// A proof of unboundedness, and how often one has been sought.
    pub ray: Option<Arc<Ray>>,
    pub ray_tries: u32,
    /// In simple operations, which unlike time is the same in every run.
    pub work: u64,
}

impl Best {
    pub fn value(&self) -> f64 {
        self.point.as_ref().map_or(f64::INFINITY, |point| point.value())
    }

    /// Keeps the better point, and says whether that is the new one.
    pub fn offer(&mut self, point: Option<Arc<Point>>) -> bool {
        self.keep_below(self.worth_beating(), point)
    }

    /// The same for a point that others have pruned with, which counts however little better it is.
    fn adopt(&mut self, point: Option<Arc<Point>>) -> bool {
        self.keep_below(self.value(), point)
    }

    fn keep_below(&mut self, value: f64, point: Option<Arc<Point>>) -> bool {
        let better = point.as_ref().is_some_and(|point| point.value() < value);
        if better {
            let old = std::mem::replace(&mut self.point, point);
            (self.first, self.stationary) = (self.first.take().or(old), false);
        }
        better
    }

    pub(super) fn set_aside(&mut self, point: Arc<Point>) {
        if self.spare.as_ref().is_none_or(|spare| point.value() < spare.value()) {
            self.spare = Some(point);
        }
    }

    /// The point to report, given the search's `bound`. A problem is not called infeasible while
    /// the spare is at hand.
    pub fn reported(&self, bound: f64) -> Option<Arc<Point>> {
        self.point.clone().or(self.spare.clone().filter(|_| bound == f64::INFINITY))
    }

    /// The same in another context for the same problem.
    pub fn moved(self, context: &Context) -> Self {
        let adopt = |point: Option<Arc<Point>>| context.adopt_point(&*point?);
        Self {
            point: adopt(self.point),
            first: adopt(self.first),
            spare: adopt(self.spare),
            ..self
        }
    }

    /// For a checkpoint or another rank.
    pub fn finds(&self) -> Finds {
        let x = |point: &Arc<Point>| point.x().to_vec();
        Finds {
            point: self.point.as_ref().map(x),
            spare: self.spare.as_ref().map(x),
            ray: self.ray.as_ref().map(|ray| [x(ray.start()), ray.direction().to_vec()]),
        }
    }

    /// Takes in those of the `finds` that pass their checks.
    pub fn take_in(&mut self, finds: Finds, route: &'static str, context: &Context) {
        let check = |x: Vec<f64>| context.check_own(x, route);
        self.adopt(finds.point.and_then(check));
        finds.spare.and_then(check).into_iter().for_each(|spare| self.set_aside(spare));
        if let Some([start, direction]) = finds.ray.filter(|_| self.ray.is_none()) {
            let ray = check(start).and_then(|start| context.check_ray(start, &direction));
            self.ray = ray.map(Arc::new);
        }
    }

    /// Orders what has been found, the best first: a ray, a point by its value, a spare, nothing.
    pub fn standing(&self, context: &Context) -> f64 {
        match (&self.ray, &self.point, &self.spare) {
            (Some(_), ..) => f64::NEG_INFINITY,
            (None, None, Some(_)) => f64::MAX,
            _ => self.value() / context.scaling.objective,
        }
    }

    /// Takes in what a copy of `before` found on its way to `after`.
    pub fn absorb(&mut self, before: &Self, after: Self) {
        if self.adopt(after.point) {
            self.stationary = after.stationary;
        }
        after.spare.into_iter().for_each(|spare| self.set_aside(spare));
        self.ray = self.ray.take().or(after.ray);
        self.ray_tries += after.ray_tries - before.ray_tries;
        self.work += after.work - before.work;
    }

    /// Rounding alone must not replace a point.
    pub(super) fn worth_beating(&self) -> f64 {
        let value = self.value();
        if value.is_finite() { value - 1e-11 * value.abs() } else { value }
    }
}
