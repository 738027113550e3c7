//! The first points, before any relaxation.

use std::sync::Arc;

use super::convex;
use super::state::State;
use crate::certify::{Bound, Context, Point};
use crate::numeric::Interval;
use crate::recover::{Finder, WIDE, sample};

/// A local solve from the middle of the box, then the origin and a random start if that fails.
pub fn find_first_points(context: &Context, finder: &Finder, state: &mut State) {
    let (domain, State { best, rng, .. }) = (&context.model.domain, state);
    let middle =
        |range: &Interval| if range.is_bounded() { range.middle() } else { range.clamp(0.0) };
    finder.local(domain, &domain.iter().map(middle).collect::<Vec<_>>(), WIDE, "local_solve", best);
    if best.point.is_none() {
        finder.try_origin(best);
        finder.improve_first_point(best);
    }
    if best.point.is_none() {
        finder.local(domain, &sample::in_box(domain, rng), WIDE, "local_solve", best);
    }
}

/// Looks for a point without the problem's far bounds, written or deduced, in units that those do not
/// distort. If that problem is convex, `context` learns its bound.
pub fn scout(context: &mut Context, seed: u64) -> Option<Arc<Point>> {
    let is_convex = || convex::is_convex(&context.model, context.control);
    let as_written = || context.without_wide_deductions().filter(|_| is_convex());
    let open = context.without_far_bounds().or_else(as_written)?;
    let (finder, mut state) = (Finder::new(&open), State::new(&open, None, seed));
    let mut whole = open.whole();
    let bound = convex::solve(&open, &finder, &mut whole, &mut state);
    whole.raise(bound.unwrap_or(Bound::NONE));
    if !state.prunes(&whole) {
        find_first_points(&open, &finder, &mut state);
    }
    whole.file();
    context.learn(&open, whole.bound());
    context.adopt_point(&*state.best.point?)
}
