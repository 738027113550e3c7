//! Feasible points, and the best of them.

use std::sync::Arc;

/// A feasible point.
#[derive(Clone, Debug)]
pub struct Point {
    /// In the model's variables,
    pub z: Vec<f64>,
    /// and in the user's.
    pub x: Vec<f64>,
    /// The user's objective, in the model's sign and scale.
    pub value: f64,
    pub violation: f64,
    pub route: &'static str,
    /// Whether it is known to solve its KKT equations.
    pub(super) stationary: bool,
}

/// One thread's best point so far, and the effort it has spent on points.
#[derive(Clone, Debug, Default)]
pub struct Best {
    pub point: Option<Arc<Point>>,
    /// The point that was best first, once another has replaced it.
    pub first: Option<Arc<Point>>,
    /// In simple operations, which unlike time is the same in every run.
    pub work: u64,
}

impl Best {
    pub fn value(&self) -> f64 {
        self.point.as_ref().map_or(f64::INFINITY, |point| point.value)
    }

    /// Keeps the better point, and says whether that is the new one.
    pub fn offer(&mut self, point: Option<Arc<Point>>) -> bool {
        let better = point.as_ref().is_some_and(|point| point.value < self.worth_beating());
        if better {
            let old = std::mem::replace(&mut self.point, point);
            self.first = self.first.take().or(old);
        }
        better
    }

    /// Rounding alone must not replace a point.
    pub(super) fn worth_beating(&self) -> f64 {
        self.point.as_ref().map_or(f64::INFINITY, |point| point.value - 1e-11 * point.value.abs())
    }
}
