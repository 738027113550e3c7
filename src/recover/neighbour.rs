//! Making sure that a point does not owe its value to the tolerance.
//!
//! Even a violation of one unit in the last place is worth a great deal to a large multiplier, and
//! the local methods cannot see one. A Newton step on the user's own rows, with their residuals in
//! twice the precision, leads to the exactly feasible neighbour. If that is markedly worse, the
//! point moves there, or as little past it as doubles allow.

use std::sync::Arc;

use super::Finder;
use super::linearised::Linearised;
use crate::certify::Point;
use crate::engine::dense::dot;
use crate::numeric::Interval;

/// A neighbour is markedly worse if it costs this share of the tolerated gap.
const MARKED: f64 = 0.1;
/// The multiples of the step that are tried in turn. A double root needs twice the step.
const STRIDES: [f64; 8] = [1.0, 1.0, 2.0, 2.0, 4.0, 4.0, 16.0, 256.0];

impl Finder<'_> {
    /// The point if its value is its own, or else one next to it whose value is.
    pub(super) fn honest(&self, mut point: Arc<Point>) -> Option<Arc<Point>> {
        let (context, problem) = (self.context, self.context.problem);
        let (route, mut x) = (point.route(), point.x().to_vec());
        let allowed = MARKED * self.model.gap.allowed(point.value()) / context.scaling.objective;
        let mut is_feasible = true;
        for (attempt, stride) in STRIDES.into_iter().enumerate() {
            let step = Linearised::at(problem, &x).and_then(|near| {
                let step = near.step(allowed, self.control)?;
                Some((dot(&near.gradient, &step), step))
            });
            let Some((cost, step)) = step else { return is_feasible.then_some(point) };
            if is_feasible && cost <= allowed {
                return Some(point);
            }
            for (j, d) in step.into_iter().enumerate().filter(|pair| pair.1 != 0.0) {
                // The neighbour may be a double. If it is not, the next one past it will do.
                let moved = Interval::point(x[j]) + Interval::point(stride * d);
                let past = if d > 0.0 { moved.hi } else { moved.lo };
                x[j] = if attempt == 0 { x[j] + d } else { past };
            }
            x = context.completed(x);
            let next = context.check_user(x.clone(), context.scaling.reduce(&x), route);
            is_feasible = next.is_some();
            point = next.unwrap_or(point);
        }
        None
    }
}
