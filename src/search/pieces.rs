//! Searching the independent pieces of a problem one by one, so that their trees add up instead of
//! multiplying.

use super::outcome::Search;
use super::settings::{Report, Settings, Snapshot};
use super::state::State;
use super::tree::Halt;
use crate::certify::{Bound, Context, Piece, PieceBound, Region};
use crate::presolve::Gap;
use crate::recover::Finder;

/// The pieces share this much of the tolerated gap, which leaves some for rounding.
const SHARE: f64 = 0.9;
/// The first pass takes only each piece's root, so that a hard one starves no other. A further one
/// is needed if the total has come so much nearer to zero that less of a gap is tolerated.
const PASSES: usize = 4;

pub struct Pieces<'a> {
    context: &'a Context<'a>,
    whole: &'a Region,
    pieces: Vec<Piece>,
    bounds: Vec<PieceBound>,
    /// Each piece's best value, and their points together.
    values: Vec<f64>,
    z: Vec<f64>,
}

impl<'a> Pieces<'a> {
    /// `None` unless `whole`, the whole problem, falls apart.
    pub fn new(context: &'a Context<'a>, whole: &'a Region) -> Option<Self> {
        let pieces = context.pieces(whole)?;
        let z = whole.domain().iter().map(|range| range.clamp(0.0)).collect();
        let (bounds, values) =
            (vec![PieceBound::NONE; pieces.len()], vec![f64::INFINITY; pieces.len()]);
        Some(Self { context, whole, pieces, bounds, values, z })
    }

    pub fn bound(&self) -> Bound {
        self.context.sum_of_pieces(self.whole, &self.bounds)
    }

    /// Searches until the pieces close the gap or can do no more. Returns the limit that ended it, if any.
    pub fn search(
        &mut self,
        search: Search,
        finder: &Finder,
        settings: &Settings,
        state: &mut State,
        report: Report,
    ) -> Option<Halt> {
        let (whole_gap, count) = (self.context.model.gap, self.pieces.len());
        let mut tried = vec![f64::INFINITY; count];
        for pass in 0..PASSES {
            let total =
                if state.best.point.is_some() { state.best.value() } else { self.bound().value() };
            let allowed =
                if total.is_finite() { whole_gap.allowed(total) } else { whole_gap.absolute };
            for k in 0..count {
                let gap = Gap { relative: 0.0, absolute: self.share_of(SHARE * allowed) };
                if gap.is_closed(self.values[k], self.bounds[k].value()) || tried[k] <= gap.absolute
                {
                    continue;
                }
                let room = settings.node_limit - state.budget.nodes;
                let node_limit = if pass == 0 { 0.0 } else { room };
                let halt = self.search_one(
                    k,
                    search,
                    gap,
                    &Settings { node_limit, is_quiet: true, ..*settings },
                    state,
                    report,
                );
                if self.values.iter().all(|value| value.is_finite()) {
                    finder.accept(&self.z, None, "parts", &mut state.best);
                }
                if self.bound().value() >= state.threshold() {
                    return None;
                } else if halt == Halt::Stopped || (pass > 0 && halt != Halt::Finished) {
                    return Some(halt);
                }
                tried[k] = if pass == 0 { tried[k] } else { gap.absolute };
            }
            // Without a bound from its root, a piece may be unbounded, which only the whole can show.
            if self.bound().value() == f64::NEG_INFINITY {
                break;
            }
        }
        None
    }

    /// What each open piece may have of the `allowed` gap, after those that have needed less.
    fn share_of(&self, allowed: f64) -> f64 {
        let gaps = self
            .values
            .iter()
            .zip(&self.bounds)
            .map(|(value, bound)| (value - bound.value()).max(0.0));
        let even = allowed / self.pieces.len() as f64;
        let closed: Vec<f64> = gaps.filter(|&gap| gap <= even).collect();
        let open = (self.pieces.len() - closed.len()).max(1);
        ((allowed - closed.iter().sum::<f64>()) / open as f64).max(even)
    }

    fn search_one(
        &mut self,
        k: usize,
        search: Search,
        gap: Gap,
        settings: &Settings,
        state: &mut State,
        report: Report,
    ) -> Halt {
        let context = match self.pieces[k].context(self.context, gap) {
            Ok(context) => context,
            Err(bound) => {
                self.bounds[k] = bound;
                return Halt::Finished;
            }
        };
        let mut own = State::new(&context, None, state.rng.u64(..));
        if self.values[k].is_finite() {
            let x: Vec<f64> = self.pieces[k].variables().iter().map(|&j| self.z[j]).collect();
            own.best.offer(context.check_own(x, "parts"));
        }
        let reached = self.bound().value();
        let others = reached - self.bounds[k].value();
        let mut relay = |now: Snapshot| {
            let bound = if others.is_finite() {
                (others + now.bound).min(state.threshold())
            } else {
                reached
            };
            report(Snapshot {
                nodes: state.nodes() + now.nodes - 1,
                ..state.snapshot(bound.max(reached), now.open)
            })
        };
        let outcome = search(context, own, settings, &mut relay);
        self.bounds[k].raise(&outcome.context, outcome.bound);
        if let Some(point) =
            outcome.state.best.point.as_ref().filter(|point| point.objective() < self.values[k])
        {
            self.values[k] = point.objective();
            self.pieces[k].variables().iter().zip(point.x()).for_each(|(&j, &v)| self.z[j] = v);
        }
        state.budget.nodes += outcome.state.budget.nodes;
        state.budget.bounding += outcome.state.work();
        outcome.halt
    }
}
