//! Making sure that a point does not owe its value to the tolerance.
//!
//! Even a violation of one unit in the last place is worth a great deal to a large multiplier, and
//! the local methods cannot see one. A Newton step on the user's own rows, with their residuals in
//! twice the precision, leads to the exactly feasible neighbour. If that is markedly worse, the
//! point moves there, or as little past it as doubles allow.

use std::sync::Arc;

use super::linearised::{Linearised, Neighbour};
use super::{Best, Finder};
use crate::certify::Point;
use crate::numeric::Interval;

/// A neighbour is markedly worse if it costs this share of the tolerated gap.
const MARKED: f64 = 0.1;
/// The multiples of the step that are tried in turn. A double root needs twice the step.
const STRIDES: [f64; 8] = [1.0, 1.0, 2.0, 2.0, 4.0, 4.0, 16.0, 256.0];

impl Finder<'_> {
    /// The point if its value is its own, or else one next to it whose value is. One that has no
    /// exactly feasible neighbour is set aside in `best`.
    pub(super) fn honest(&self, mut point: Arc<Point>, best: &mut Best) -> Option<Arc<Point>> {
        let (context, problem) = (self.context, self.context.problem);
        let (route, mut x) = (point.route(), point.x().to_vec());
        let mut is_feasible = true;
        for (attempt, stride) in STRIDES.into_iter().enumerate() {
            let Some(near) = Linearised::at(problem, &x) else {
                return is_feasible.then_some(point);
            };
            let allowed =
                MARKED * self.model.gap.allowed(point.value()) / context.scaling.objective;
            let is_cheap =
                |step: &[f64]| near.cost(step) <= allowed && !near.is_long(step) && !near.is_short;
            let step = match near.neighbour(allowed, self.control) {
                Neighbour::At(step) if !is_feasible || !is_cheap(&step) => step,
                Neighbour::None => {
                    best.set_aside(point);
                    return None;
                }
                _ => return is_feasible.then_some(point),
            };
            for (j, d) in step.into_iter().enumerate().filter(|pair| pair.1 != 0.0) {
                // The neighbour may be a double. If it is not, the next one past it will do.
                let moved = Interval::point(x[j]) + Interval::point(stride * d);
                let past = if d > 0.0 { moved.hi } else { moved.lo };
                x[j] = if attempt == 0 { x[j] + d } else { past };
            }
            x = problem.with_added_variables(context.completed(x));
            let next = context.check_own(x.clone(), route);
            is_feasible = next.is_some();
            point = next.unwrap_or(point);
        }
        None
    }
}
