//! The solver's strategy: the stages of the root, and the choice of node engine.
//!
//! A convex problem goes to Clarabel and a plainly dense one to the SDP tree. Any other starts on
//! the LP tree, which finishes most at once. Each dearer bound is a *probe* with a price, and is
//! made when the LP tree has cost a multiple of that. What it adds decides how the search goes on.

mod probing;
mod turns;

use std::ops::ControlFlow::{self, Break, Continue};

use super::confine::{confine, has_shed_integers, is_out_of_focus};
use super::convex;
use super::first::find_first_points;
use super::improve::Improver;
use super::node::Node;
use super::outcome::Search;
use super::pieces::Pieces;
use super::prices::{self, Method, Probe};
use super::quadratic::QuadraticEngine;
use super::semidefinite::SemidefiniteEngine;
use super::settings::{NodeEngine, Report, Settings};
use super::state::State;
use super::tree::{Halt, Tree};
use crate::certify::{Bound, Context, Region};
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
}

impl<'a, 'c> Root<'a, '_, 'c> {
    pub fn run(&mut self) -> End<'c> {
        match self.stages() {
            // A gap that rounding has left open may close in units that suit the final incumbent.
            Break(End::Halted(Halt::Finished)) | Continue(()) => {
                self.confine().break_value().unwrap_or(End::Halted(Halt::Finished))
            }
            Break(end) => end,
        }
    }

    fn stages(&mut self) -> Stage<'c> {
        let mut probes = prices::probes(&self.context.model, self.settings);
        let wants_sdp = match self.settings.node_engine {
            NodeEngine::Auto => prices::starts_on_sdp(&self.context.model),
            wanted => wanted == NodeEngine::Semidefinite,
        };
        if self.state.is_decided() {
            return Continue(());
        }
        self.solve_if_convex()?;
        // Where a local solve is the dearer of the two, the dual comes even before that.
        self.solve_dual_below(0.5 * self.finder.price(), &mut probes)?;
        find_first_points(self.context, self.finder, self.state);
        self.confine()?;
        if wants_sdp {
            self.solve_pieces()?;
        }
        if self.settings.node_engine == NodeEngine::Auto
            && let Some(engine) = QuadraticEngine::new(self.context, self.finder)
        {
            return self.finish(
                "The nodes are bounded by convex QPs.",
                Tree::new(engine, Node::root(self.region.clone())),
            );
        }
        if wants_sdp && let Some(tree) = self.semidefinite_tree() {
            self.solve_dual_below(prices::dual_worth_before_sdp(&self.context.model), &mut probes)?;
            if !self.context.model.rows.is_empty() {
                self.improve(prices::first_order_root(&self.context.model))?;
            }
            return self.finish("The nodes are bounded by SDPs.", tree);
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
        let whole = self.whole();
        let reached = self.state.ledger.of(&whole).value();
        self.state.learn(reached);
        (self.report)(self.state.snapshot(reached, self.open_nodes));
        let is_over = self.state.prunes(&whole) || self.state.is_decided();
        if is_over { Break(End::Halted(Halt::Finished)) } else { Continue(()) }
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

    fn solve_pieces(&mut self) -> Stage<'c> {
        let whole = self.region.clone();
        let Some(mut pieces) = Pieces::new(self.context, &whole) else { return Continue(()) };
        self.log("The problem falls into independent parts, which are searched one by one.");
        let halt = pieces.search(self.search, self.finder, self.settings, self.state, self.report);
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
        let (context, domain, work) = (self.context, self.region.domain(), self.state.work());
        let is_wanted = self.may_refocus
            && !context.control.stopped()
            && (is_out_of_focus(context, domain, work) || has_shed_integers(context, domain, work));
        let Some(next) = is_wanted.then(|| self.context.refocused(&self.whole())).flatten() else {
            return Continue(());
        };
        self.log("The box has shrunk, and the search starts again in new units.");
        Break(End::Refocused(next.into()))
    }

    /// A tree on the first-order engine, if the variables of products are bounded and it fits.
    fn semidefinite_tree(&self) -> Option<Tree<SemidefiniteEngine<'a>>> {
        let (model, domain) = (&self.context.model, self.region.domain());
        let bounded =
            model.products().all(|(i, j)| domain[i].is_bounded() && domain[j].is_bounded());
        (bounded && prices::first_order_fits(model, self.settings)).then_some(())?;
        let engine = SemidefiniteEngine::new(self.context, self.finder, domain, self.state);
        Some(Tree::new(engine, Node::root(self.region.clone())))
    }

    fn log(&self, line: &str) {
        if !self.settings.is_quiet {
            self.context.control.log(|| line.into());
        }
    }
}
