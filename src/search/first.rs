//! The first points, before any relaxation.

use super::convex;
use super::state::State;
use crate::certify::{Bound, Context, Region};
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
    }
    if best.point.is_none() {
        finder.local(domain, &sample::in_box(domain, rng), WIDE, "local_solve", best);
    }
}

/// Bounds like ±1e9 are mostly a way to write "free", and in their units the solution is a speck.
/// So the first points are also sought without them. Returns a bound on the whole problem, if that
/// is convex.
pub fn scout(context: &Context, state: &mut State) -> Option<Bound> {
    let is_wanted = state.best.point.is_none() && !context.control.stopped();
    let open = is_wanted.then(|| context.without_far_ends())??;
    let (finder, mut own) = (Finder::new(&open), State::new(&open, None, state.rng.u64(..)));
    let mut whole = Region::whole(&open.model, &open.propagator);
    let bound = convex::solve(&open, &finder, &mut whole, &mut own);
    whole.raise(bound.unwrap_or(Bound::NONE));
    if !own.prunes(&whole) {
        find_first_points(&open, &finder, &mut own);
    }
    state.best.offer(own.best.point.and_then(|point| context.adopt_point(&point)));
    state.best.work += own.best.work;
    bound.map(|_| context.adopt_bound(&open, whole.bound()))
}
