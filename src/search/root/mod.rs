//! The solver's strategy: the stages of the root, and the choice of node engine.
//!
//! A convex problem goes to Clarabel and a plainly dense one to the SDP tree. Any other starts on
//! the LP tree, which finishes most at once. Each dearer bound is a *probe* with a price, and is
//! made when the LP tree has cost a multiple of that. What it adds decides how the search goes on.

mod keeping;
mod probing;
mod turns;

use std::ops::ControlFlow::{self, Break, Continue};

use self::probing::step_of;
use super::confine::{confine, has_shed_integers, is_out_of_focus};
use super::convex;
use super::first::find_first_points;
use super::improve::Improver;
use super::keeper::Keeper;
use super::node::Node;
use super::outcome::Search;
use super::pieces::{Errand, Pieces};
use super::prices::{self, Method, Probe};
use super::quadratic::QuadraticEngine;
use super::restore::Site;
use super::semidefinite::SemidefiniteEngine;
use super::settings::{NodeEngine, Report, Settings};
use super::state::State;
use super::tree::{Halt, Tree};
use crate::certify::{Bound, Context, Region};
use crate::formats::checkpoint::{self, Frontier, Step};
use crate::recover::Finder;

/// A canonical dual of less work than this, a few milliseconds, is solved before any LP.
const CHEAP_DUAL: f64 = 2e6;

/// Why the stages were broken off.
pub enum End<'c> {
    Halted(Halt),
    /// The box has shrunk so much that the search starts again, scaled for it.
    Refocused(Box<Context<'c>>),
}

type Stage<'c, T = ()> = ControlFlow<End<'c>, T>;

pub struct Root<'a, 'b, 'c> {
    pub context: &'a Context<'c>,
    pub finder: &'a Finder<'a>,
    pub improver: Improver<'a>,
    pub settings: &'a Settings,
    pub state: &'b mut State,
    pub report: Report<'b>,
    pub search: Search,
    pub may_refocus: bool,
    /// The whole problem, as trees start from it.
    pub region: Region,
    /// The best bound on it. Trees do not get this, as it would hide their own progress from them.
    pub bound: Bound,
    /// For the log.
    pub open_nodes: usize,
    pub keeper: &'b Keeper<'b>,
    /// The work of the runs before the checkpoint that this one resumes.
    pub past_work: f64,
    pub tried: Vec<Step>,
    /// Whether a tree has been run, after which only its own turns can write a whole checkpoint.
    pub has_trees: bool,
    /// What was left at the halt, if that is to be saved, with the searches of the pieces under way.
    pub frontier: Option<Frontier>,
    pub inner: Vec<checkpoint::Search>,
}

impl<'a, 'c> Root<'a, '_, 'c> {
    /// Goes on from a `saved` frontier, if there is one, with the `inner` searches that came with it.
    pub fn run(&mut self, saved: Option<Frontier>, inner: Vec<checkpoint::Search>) -> End<'c> {
        match self.stages(saved, inner) {
            // A gap that rounding has left open may close in units that suit the final incumbent.
            Break(End::Halted(Halt::Finished)) | Continue(()) => {
                self.confine().break_value().unwrap_or(End::Halted(Halt::Finished))
            }
            Break(end) => end,
        }
    }

    fn stages(&mut self, saved: Option<Frontier>, inner: Vec<checkpoint::Search>) -> Stage<'c> {
        let mut probes = prices::probes(&self.context.model, self.settings);
        let wants_sdp = match self.settings.node_engine {
            NodeEngine::Auto => prices::starts_on_sdp(&self.context.model),
            wanted => wanted == NodeEngine::Semidefinite,
        };
        if self.state.is_decided() {
            return Continue(());
        }
        if let Some(Frontier { tried, trees, pieces, .. }) = saved {
            self.tell();
            if !trees.is_empty() {
                probes.retain(|&probe| !tried.contains(&step_of(probe)));
                self.tried = tried;
                return self.resume(trees, probes);
            } else if !pieces.is_empty() {
                self.solve_pieces(pieces, inner)?;
            }
        }
        self.solve_if_convex()?;
        // Where a local solve is the dearer of the two, the dual comes even before that.
        self.solve_dual_below(0.5 * self.finder.price(), &mut probes)?;
        find_first_points(self.context, self.finder, self.state);
        self.confine()?;
        if wants_sdp {
            self.solve_pieces(Vec::new(), Vec::new())?;
        }
        if self.settings.node_engine == NodeEngine::Auto
            && let Some(engine) = QuadraticEngine::new(self.context, self.finder)
        {
            return self.finish(
                "The nodes are bounded by convex QPs.",
                Box::new(Tree::new(engine, Node::root(self.region.clone()))),
            );
        }
        if wants_sdp && let Some(tree) = self.semidefinite_tree() {
            self.solve_dual_below(prices::dual_worth_before_sdp(&self.context.model), &mut probes)?;
            if !self.context.model.rows.is_empty() {
                self.improve(prices::first_order_root(&self.context.model))?;
            }
            return self.finish("The nodes are bounded by SDPs.", Box::new(tree));
        }
        self.solve_dual_below(CHEAP_DUAL, &mut probes)?;
        self.search_by_lp(probes)
    }

    /// The whole problem, with all that is proven about it.
    pub fn whole(&self) -> Region {
        let mut whole = self.region.clone();
        whole.raise(self.bound.bare());
        whole
    }

    /// Takes in a bound on the whole problem, and what the incumbent implies.
    fn raise(&mut self, bound: Bound) -> Stage<'c> {
        self.bound = self.bound.max(bound.bare());
        self.region.file_with(bound);
        self.state.propagate(&self.context.propagator, &mut self.region, None);
        self.tell();
        if self.state.prunes(&self.whole()) || self.state.is_decided() {
            return Break(End::Halted(Halt::Finished));
        } else if !self.has_trees && self.keeper.is_due(self.context.control) {
            self.save(None);
        }
        Continue(())
    }

    /// Tells the state and the caller of the bound.
    fn tell(&mut self) {
        let reached = self.state.ledger.of(&self.whole()).value();
        self.state.learn(reached);
        (self.report)(self.state.snapshot(reached, self.open_nodes));
    }

    fn solve_if_convex(&mut self) -> Stage<'c> {
        let bound = convex::solve(self.context, self.finder, &mut self.region, self.state);
        let Some(bound) = bound else { return Continue(()) };
        self.log("The problem is convex, and Clarabel has solved it.");
        self.raise(bound)
    }

    /// Solves the canonical dual now, if it is still among the `probes` and costs less than `price`.
    fn solve_dual_below(&mut self, price: f64, probes: &mut Vec<Probe>) -> Stage<'c> {
        let is_due = |probe: &Probe| probe.method == Method::Canonical && probe.price < price;
        let Some(place) = probes.iter().position(is_due) else { return Continue(()) };
        let probed = self.probe(probes.remove(place));
        probes.extend(probed.postponed);
        self.raise(probed.bound)
    }

    /// Goes on from what was `saved` of the pieces, and from the `inner` searches of one of them.
    fn solve_pieces(
        &mut self,
        saved: Vec<checkpoint::Piece>,
        inner: Vec<checkpoint::Search>,
    ) -> Stage<'c> {
        let whole = self.region.clone();
        let Some(mut pieces) = Pieces::new(self.context, &whole) else { return Continue(()) };
        self.log("The problem falls into independent parts, which are searched one by one.");
        pieces.recall(saved, inner);
        let is_kept = self.keeper.is_saving() || self.keeper.is_sharing();
        let mut errand = Errand {
            record: is_kept.then(|| self.record(Some(self.frontier_with(Vec::new())))),
            search: self.search,
            finder: self.finder,
            settings: self.settings,
            keeper: self.keeper,
            state: self.state,
            report: self.report,
        };
        let halt = pieces.search(&mut errand);
        if halt.is_some() && errand.keeper.is_saving() {
            self.frontier = pieces.record(&errand).and_then(|search| search.frontier);
            (self.inner, self.has_trees) = (pieces.take_under_way(), true);
        }
        self.raise(pieces.bound())?;
        halt.map_or(Continue(()), |halt| Break(End::Halted(halt)))
    }

    fn confine(&mut self) -> Stage<'c> {
        self.raise(Bound::NONE)?;
        confine(self.context, &mut self.region, self.state);
        self.raise(Bound::NONE)?;
        self.refocus_if_needed()
    }

    fn refocus_if_needed(&mut self) -> Stage<'c> {
        let (context, domain) = (self.context, self.region.domain());
        let work = self.past_work + self.state.work();
        let is_wanted = self.may_refocus
            && !context.control.stopped()
            && (is_out_of_focus(context, domain, work) || has_shed_integers(context, domain, work));
        let Some(next) = is_wanted.then(|| self.context.refocused(&self.whole())).flatten() else {
            return Continue(());
        };
        self.log("The box has shrunk, and the search starts again in new units.");
        Break(End::Refocused(next.into()))
    }

    fn site<'r>(&self, root: &'r Region) -> Site<'a, 'r>
    where
        'a: 'r,
    {
        Site {
            context: self.context,
            finder: self.finder,
            root,
            settings: self.settings,
            ranks: self.keeper.ranks(),
        }
    }

    fn semidefinite_tree(&self) -> Option<Tree<SemidefiniteEngine<'a>>> {
        self.site(&self.region).semidefinite_tree(self.state)
    }

    fn log(&self, line: &str) {
        if !self.settings.is_quiet {
            self.context.control.log(|| line.into());
        }
    }
}
