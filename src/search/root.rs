//! The solver's strategy: the stages of the root, and the choice of node engine.
//!
//! A convex problem goes to Clarabel and a plainly dense one to the SDP tree. Any other starts on
//! the LP tree, which finishes most at once. Each dearer bound is a *probe* with a price, and is
//! made when the LP tree has cost a multiple of that. What it adds decides how the search goes on.

use std::cell::Cell;
use std::ops::ControlFlow::{self, Break, Continue};

use super::canonical::canonical_dual;
use super::cliques::CliqueEngine;
use super::confine::{confine, has_shed_integers, is_out_of_focus};
use super::convex;
use super::first::find_first_points;
use super::improve::Improver;
use super::linear::LinearEngine;
use super::node::Node;
use super::outcome::Search;
use super::pieces::Pieces;
use super::prices::{self, Method, Probe};
use super::quadratic::QuadraticEngine;
use super::race::Race;
use super::semidefinite::{SemidefiniteEngine, strengthen};
use super::settings::{NodeEngine, Report, Settings};
use super::state::State;
use super::task::Engine;
use super::tree::{Halt, Tree};
use crate::certify::{Bound, Context, ConvexForm, Region};
use crate::recover::Finder;

/// A canonical dual of less work than this, a few milliseconds, is solved before any LP.
const CHEAP_DUAL: f64 = 2e6;
/// The SDP tree starts if its root closes this share of the gap that the LP tree has left.
const TAKEOVER: f64 = 0.4;
/// Otherwise the LP restarts with the dual's curvature as cuts, if that closes this share of the
/// LP root's gap and is ahead of its tree.
const WORTH_CUTS: f64 = 0.3;
/// After a strengthened dual that closes less than this share of the LP root's gap, the next waits
/// this many times longer.
const IN_VAIN: f64 = 0.02;
const DOUBT: f64 = 5.0;
/// An LP tree with no more nodes than this gets a shorter trial.
const FEW_NODES: f64 = 20.0;
/// A long root pauses for the log and the heuristics after this much work, and once all work
/// has grown by this factor.
const ROOT_SLICE: f64 = 2e8;
const ROOT_GROWTH: f64 = 1.4;

/// Why the stages were broken off.
pub enum End<'c> {
    Halted(Halt),
    /// The box has shrunk so much that the search starts again, scaled for it.
    Refocused(Box<Context<'c>>),
}

type Stage<'c, T = ()> = ControlFlow<End<'c>, T>;

/// What a probe found.
struct Probed<'a> {
    bound: Bound,
    /// The SDP tree, if the probe was its root.
    tree: Option<Tree<SemidefiniteEngine<'a>>>,
    forms: Vec<ConvexForm>,
}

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
            return self.finish("nodes: QP", Tree::new(engine, Node::root(self.region.clone())));
        }
        if wants_sdp && let Some(tree) = self.semidefinite_tree() {
            self.solve_dual_below(prices::dual_worth_before_sdp(&self.context.model), &mut probes)?;
            if !self.context.model.rows.is_empty() {
                self.improve(prices::first_order_root(&self.context.model))?;
            }
            return self.finish("nodes: SDP", tree);
        }
        self.solve_dual_below(CHEAP_DUAL, &mut probes)?;
        self.search_by_lp(&probes)
    }

    /// The LP tree, interrupted by each probe in turn.
    fn search_by_lp(&mut self, probes: &[Probe]) -> Stage<'c> {
        let (start, insists) =
            (self.state.work(), self.settings.node_engine == NodeEngine::Semidefinite);
        let doubt = Cell::new(1.0);
        let due =
            |k: usize| probes.get(k).map_or(f64::INFINITY, |probe| start + probe.wait(doubt.get()));
        let mut tree = self.linear_tree(Vec::new());
        self.work_on_root(&mut tree, due(0))?;
        self.solve_pieces()?;
        let (mut root_bound, mut was_cut_short) =
            (tree.reached(self.state), self.state.work() >= due(0));
        for (k, probe) in probes.iter().enumerate() {
            let is_urgent = insists || (root_bound.is_infinite() && probe.is_worth_a_hurry());
            self.advance(
                &mut tree,
                if is_urgent { 0.0 } else { due(k).min(start + doubt.get() * probe.price) },
            )?;
            // An LP that has taken so long over so few nodes gets no more of a trial.
            if !is_urgent
                && (self.state.budget.nodes > FEW_NODES || probe.method == Method::Canonical)
            {
                self.advance(&mut tree, due(k))?;
            }
            self.improve(probe.price)?;
            let reached = tree.reached(self.state);
            let probed = self.probe(probe.method);
            let of_root = self.state.share_of_gap(root_bound, probed.bound.value());
            let of_tree = self.state.share_of_gap(reached, probed.bound.value());
            self.log_probe(probe.method, of_root, of_tree);
            if probe.method != Method::Canonical && of_root < IN_VAIN {
                doubt.set(DOUBT);
            }
            self.raise(probed.bound)?;
            self.confine()?;

            if probe.method == Method::Canonical && of_tree > TAKEOVER && probe.is_chordal {
                let engine = CliqueEngine::new(self.context, self.finder);
                return self.race(Tree::new(engine, Node::root(self.region.clone())), tree);
            }
            if probe.method != Method::Canonical
                && (insists || of_tree > TAKEOVER)
                && let Some(rival) = probed.tree.or_else(|| self.semidefinite_tree())
            {
                return if insists {
                    self.finish("nodes: SDP", rival)
                } else {
                    self.race(rival, tree)
                };
            }
            let wants_cuts = of_root > WORTH_CUTS && of_tree > 0.0 && !probed.forms.is_empty();
            if was_cut_short || wants_cuts {
                if wants_cuts {
                    tree = self.linear_tree(probed.forms);
                }
                let until =
                    if probe.method == Method::Canonical { due(k + 1) } else { f64::INFINITY };
                self.work_on_root(&mut tree, until)?;
                (root_bound, was_cut_short) =
                    (tree.reached(self.state), self.state.work() >= until);
            }
        }
        self.advance(&mut tree, f64::INFINITY)
    }

    /// The whole problem, with all that is proven about it.
    pub fn whole(&self) -> Region {
        let mut whole = self.region.clone();
        whole.raise(self.bound);
        whole
    }

    /// Takes in a bound on the whole problem, and what the incumbent implies.
    fn raise(&mut self, bound: Bound) -> Stage<'c> {
        self.bound = self.bound.max(bound);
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
        bound.map_or(Continue(()), |bound| self.raise(bound))
    }

    /// Solves the canonical dual now, if it is still among the `probes` and costs less than `price`.
    fn solve_dual_below(&mut self, price: f64, probes: &mut Vec<Probe>) -> Stage<'c> {
        let is_due = |probe: &Probe| probe.method == Method::Canonical && probe.price < price;
        let Some(place) = probes.iter().position(is_due) else { return Continue(()) };
        let bound = self.probe(probes.remove(place).method).bound;
        self.raise(bound)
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

    fn probe(&mut self, method: Method) -> Probed<'a> {
        let mut probed = Probed { bound: Bound::NONE, tree: None, forms: Vec::new() };
        let engine = self.settings.sdp_engine;
        match method {
            _ if self.context.control.stopped() => {}
            Method::Canonical => {
                probed.bound = canonical_dual(self.context, &self.whole(), engine, self.state)
            }
            Method::InteriorPoint => {
                let found =
                    strengthen(self.context, self.finder, self.region.domain(), engine, self.state);
                (probed.bound, probed.forms) = (found.bound, found.forms);
            }
            Method::FirstOrder => {
                probed.tree = self.semidefinite_tree();
                if let Some(tree) = &mut probed.tree {
                    tree.run(self.state, self.settings, self.state.work() + 1.0, self.report);
                    probed.bound = tree.bound(self.state);
                }
            }
        }
        probed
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

    fn linear_tree(&mut self, forms: Vec<ConvexForm>) -> Tree<LinearEngine<'a>> {
        self.log("nodes: LP");
        let engine = LinearEngine::new(self.context, self.finder, self.region.domain(), forms);
        self.state.start_tree(engine.variables());
        let root = Node::root(engine.extended(self.region.clone()));
        Tree::new(engine, root)
    }

    /// Bounds and narrows the root of an LP tree that has not branched, until the work reaches `until`.
    fn work_on_root(&mut self, tree: &mut Tree<LinearEngine>, until: f64) -> Stage<'c> {
        loop {
            let (pause, mut is_done) =
                (until.min(ROOT_SLICE + ROOT_GROWTH * self.state.work()), true);
            tree.with_root(|engine, root| {
                is_done = engine.root(root, pause, self.state);
                self.region = root.region.clone().in_model(&self.context.model);
            });
            self.raise(Bound::NONE)?;
            self.improve(0.0)?;
            if is_done || self.state.work() >= until || self.context.control.stopped() {
                return self.refocus_if_needed();
            }
        }
    }

    /// Gives the dearer heuristics their turn, before `coming` work that cannot be paused.
    fn improve(&mut self, coming: f64) -> Stage<'c> {
        let (before, whole) = (self.state.best.value(), self.whole());
        let bound = whole.bound().value();
        let mut found = |state: &State| (self.report)(state.snapshot(bound, self.open_nodes));
        self.improver.take_turn(
            (whole.domain(), bound),
            coming,
            self.settings,
            self.state,
            &mut found,
        );
        if self.state.best.value() < before { self.raise(Bound::NONE) } else { Continue(()) }
    }

    /// Runs a tree until the work reaches `until`. If it ends before that, so does the search.
    fn advance<E: Engine>(&mut self, tree: &mut Tree<E>, until: f64) -> Stage<'c> {
        loop {
            let pause = until.min(self.improver.next_turn(self.state));
            let before = self.state.best.value();
            let halt = tree.run(self.state, self.settings, pause, self.report);
            self.bound = self.bound.max(tree.bound(self.state));
            self.open_nodes = tree.open_nodes();
            if halt != Halt::Paused {
                return Break(End::Halted(halt));
            }
            self.improve(0.0)?;
            if self.state.best.value() < before && self.context.model.has_integers() {
                tree.engine().narrow_whole(&mut self.region, self.state);
                self.raise(Bound::NONE)?;
                self.refocus_if_needed()?;
            }
            if self.state.work() >= until {
                return Continue(());
            }
        }
    }

    fn finish<E: Engine>(&mut self, announcement: &str, mut tree: Tree<E>) -> Stage<'c> {
        self.log(announcement);
        self.advance(&mut tree, f64::INFINITY)
    }

    fn race<E: Engine>(&mut self, mut sdp: Tree<E>, mut lp: Tree<LinearEngine>) -> Stage<'c> {
        self.log("nodes: SDP and LP in turns");
        let mut race = Race::new(self.settings);
        loop {
            let halt = race.lap(&mut sdp, &mut lp, self.state, self.report);
            self.bound = self.bound.max(sdp.bound(self.state)).max(lp.bound(self.state));
            self.open_nodes = sdp.open_nodes() + lp.open_nodes();
            halt.map_or(Continue(()), |halt| Break(End::Halted(halt)))?;
            self.improve(0.0)?;
        }
    }

    fn log(&self, line: &str) {
        if !self.settings.is_quiet {
            self.context.control.log(|| line.into());
        }
    }

    fn log_probe(&self, method: Method, of_root: f64, of_tree: f64) {
        let [of_root, of_tree] = [of_root, of_tree].map(|share| (100.0 * share).round());
        let name = if method == Method::Canonical { "canonical dual" } else { "SDP root" };
        self.log(&format!(
            "the {name} closes {of_root}% of the LP root's gap and {of_tree}% of the LP tree's"
        ));
    }
}
