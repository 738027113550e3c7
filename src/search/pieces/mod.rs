//! Searching the independent pieces of a problem one by one, so that their trees add up instead of
//! multiplying.

mod saved;
mod tally;

use std::ops::ControlFlow::{self, Break, Continue};

use self::tally::Tally;
use super::keeper::Keeper;
use super::outcome::{Search, Start};
use super::restore::{restore_context, tolerances};
use super::settings::{Report, Settings, Snapshot};
use super::state::State;
use super::tree::Halt;
use crate::certify::{Bound, Context, Piece, Region};
use crate::formats::checkpoint;
use crate::presolve::Gap;
use crate::recover::Finder;

/// The pieces share this much of the tolerated gap, which leaves some for rounding.
const SHARE: f64 = 0.9;
/// The first pass takes only each piece's root, so that a hard one starves no other. A further one
/// is needed if the total has come so much nearer to zero that less of a gap is tolerated.
const PASSES: usize = 4;

/// What the search of the whole lends to those of its pieces.
pub struct Errand<'a> {
    pub search: Search,
    pub finder: &'a Finder<'a>,
    pub settings: &'a Settings,
    pub keeper: &'a Keeper<'a>,
    pub state: &'a mut State,
    pub report: Report<'a>,
    /// The search of the whole without its pieces, if the keeper has any use for it.
    pub record: Option<checkpoint::Search>,
}

/// How far a piece is searched.
enum Reach {
    Root,
    /// To its end, and from these saved searches if there are any.
    Tree(Vec<checkpoint::Search>),
}

pub struct Pieces<'a> {
    context: &'a Context<'a>,
    whole: &'a Region,
    pieces: Vec<Piece>,
    tally: Tally,
    /// The piece that is being searched, or was when a limit came, and what is saved of that search.
    under_way: Option<(usize, Vec<checkpoint::Search>)>,
    is_past_roots: bool,
}

impl<'a> Pieces<'a> {
    /// `None` unless `whole`, the whole problem, falls apart.
    pub fn new(context: &'a Context<'a>, whole: &'a Region) -> Option<Self> {
        let pieces = context.pieces(whole)?;
        let z = whole.domain().iter().map(|range| range.clamp(0.0)).collect();
        let tally = Tally::new(pieces.len(), z);
        Some(Self { context, whole, pieces, tally, under_way: None, is_past_roots: false })
    }

    pub fn bound(&self) -> Bound {
        self.context.sum_of_pieces(self.whole, &self.tally.bounds)
    }

    /// Searches until the pieces close the gap or can do no more. Returns the limit that ended it, if any.
    pub fn search(&mut self, errand: &mut Errand) -> Option<Halt> {
        self.passes(errand).break_value().flatten()
    }

    fn passes(&mut self, errand: &mut Errand) -> ControlFlow<Option<Halt>> {
        let (whole_gap, count) = (self.context.model.gap, self.pieces.len());
        let mut tried = vec![f64::INFINITY; count];
        if let Some((k, saved)) = self.under_way.take() {
            let gap = tolerances(saved[0].aim).gap;
            self.attempt(k, gap, Reach::Tree(saved), errand)?;
            tried[k] = gap.absolute;
        }
        for pass in 0..PASSES {
            let best = &errand.state.best;
            let total = if best.point.is_some() { best.value() } else { self.bound().value() };
            let allowed =
                if total.is_finite() { whole_gap.allowed(total) } else { whole_gap.absolute };
            for k in 0..count {
                let gap = Gap { relative: 0.0, absolute: self.share_of(SHARE * allowed) };
                let has_root = self.tally.bounds[k].value() > f64::NEG_INFINITY;
                if gap.is_closed(self.tally.values[k], self.tally.bounds[k].value())
                    || tried[k] <= gap.absolute
                {
                    continue;
                } else if pass > 0 {
                    self.attempt(k, gap, Reach::Tree(Vec::new()), errand)?;
                    tried[k] = gap.absolute;
                } else if !has_root {
                    self.attempt(k, gap, Reach::Root, errand)?;
                }
            }
            // Without a bound from its root, a piece may be unbounded, which only the whole can show.
            if self.bound().value() == f64::NEG_INFINITY {
                break;
            }
        }
        Continue(())
    }

    /// Searches one piece, and breaks off if that closes the gap or meets a limit.
    fn attempt(
        &mut self,
        k: usize,
        gap: Gap,
        reach: Reach,
        errand: &mut Errand,
    ) -> ControlFlow<Option<Halt>> {
        let is_root = matches!(reach, Reach::Root);
        let halt = self.search_one(k, gap, reach, errand);
        self.tally.offer(errand.finder, &mut errand.state.best);
        if self.bound().value() >= errand.state.threshold() {
            return Break(None);
        } else if halt == Halt::Stopped || (!is_root && halt != Halt::Finished) {
            return Break(Some(halt));
        }
        self.under_way = None;
        if errand.keeper.is_due(self.context.control) {
            let searches = self.record(errand).into_iter().collect();
            errand.keeper.save(searches, errand.state.budget.nodes, self.context.control);
        }
        Continue(())
    }

    /// What each open piece may have of the `allowed` gap, after those that have needed less.
    fn share_of(&self, allowed: f64) -> f64 {
        let Tally { values, bounds, .. } = &self.tally;
        let gaps = values.iter().zip(bounds).map(|(value, bound)| (value - bound.value()).max(0.0));
        let even = allowed / self.pieces.len() as f64;
        let closed: Vec<f64> = gaps.filter(|&gap| gap <= even).collect();
        let open = (self.pieces.len() - closed.len()).max(1);
        ((allowed - closed.iter().sum::<f64>()) / open as f64).max(even)
    }

    fn search_one(&mut self, k: usize, gap: Gap, reach: Reach, errand: &mut Errand) -> Halt {
        let room = errand.settings.node_limit - errand.state.budget.nodes;
        let is_kept = matches!(reach, Reach::Tree(_)) && errand.record.is_some();
        let (node_limit, mut saved) = match reach {
            Reach::Root => (0.0, Vec::new()),
            Reach::Tree(saved) => {
                (self.under_way, self.is_past_roots) = (Some((k, Vec::new())), true);
                (room, saved)
            }
        };
        let settings = Settings { node_limit, is_quiet: true, ..*errand.settings };
        let (piece, Errand { search, finder, keeper, state, report, record, .. }) =
            (&self.pieces[k], &mut *errand);
        let restored =
            restore_context(&mut saved, |scope| piece.context_in(self.context, gap, scope));
        let context = match restored.map_or_else(|| piece.context(self.context, gap), Ok) {
            Ok(context) => context,
            Err(bound) => {
                self.tally.bounds[k] = bound;
                return Halt::Finished;
            }
        };
        let mut own = State::new(&context, None, state.rng.u64(..));
        own.best.offer(self.tally.point(k, piece).and_then(|x| context.check_own(x, "parts")));
        let reached = self.bound().value();
        let others = reached - self.tally.bounds[k].value();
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
        let start = Start { context, state: own, saved };
        let enclose = |inner: &checkpoint::Search| {
            Some(self.record_around(record.clone()?, (k, inner), finder, state.best.clone()))
        };
        let keeper = if is_kept {
            keeper.for_piece(&enclose, state.budget.nodes)
        } else {
            Keeper::default()
        };
        let outcome = search(start, &settings, &keeper, &mut relay);
        self.tally.bounds[k].raise(&outcome.context, outcome.bound);
        if let Some(point) = &outcome.state.best.point {
            self.tally.improve(k, piece, point.x());
        }
        state.budget.nodes += outcome.state.budget.nodes;
        state.budget.bounding += outcome.state.work();
        self.under_way = Some((k, outcome.saved)).filter(|pair| !pair.1.is_empty());
        outcome.halt
    }
}
