//! From multipliers and relaxed points to feasible points.

mod accept;
mod active;
mod barrier;
mod best;
mod descent;
mod dive;
mod exchange;
mod finder;
mod gradient;
mod interior;
mod linearised;
mod local;
mod multipliers;
mod neighbour;
mod newton;
mod ray;
mod routes;
pub mod sample;
mod units;
mod walk;

pub use active::ActiveSet;
pub use barrier::{NEAR, TIGHT, WIDE};
pub use best::Best;
pub use finder::Finder;
pub use multipliers::kkt_multipliers;
pub use routes::Evidence;
pub use walk::Gait;

use crate::numeric::Interval;
use crate::presolve::Model;

/// The value nearest to `v` that variable `j` can take in `range`.
fn snap(model: &Model, j: usize, range: Interval, v: f64) -> f64 {
    let (step, origin) = (model.step[j], if range.lo.is_finite() { range.lo } else { 0.0 });
    range.clamp(if step > 0.0 { origin + step * ((v - origin) / step).round() } else { v })
}
