//! The solver's strategy: the stages of the root, and the choice of node engine.
//!
//! A convex problem goes to Clarabel and a plainly dense one to the SDP tree. Any other starts on
//! the LP tree, which finishes most at once. When that tree has cost a few times what an SDP root
//! would, the SDP root is solved as a *probe*, and what it adds decides how the search goes on.

use std::ops::ControlFlow::{self, Break, Continue};

use super::canonical::canonical_dual;
use super::confine::{confine, is_out_of_focus};
use super::linear::LinearEngine;
use super::node::Node;
use super::race::race;
use super::semidefinite::{SemidefiniteEngine, strengthen, strengthening_work};
use super::settings::{NodeEngine, Report, Settings, Snapshot};
use super::state::State;
use super::task::Engine;
use super::tree::{Halt, Tree};
use super::{convex, prices};
use crate::certify::{Bound, Context, ConvexForm, Region};
use crate::engine::dense::can_allocate;
use crate::numeric::Interval;
use crate::recover::{Finder, WIDE, sample};

/// Up to this order the interior-point root shows all that the first-order one could.
const SMALL_ORDER: usize = 30;
/// A dearer interior-point root, about ten seconds a round, is not tried.
const DEAREST_PROBE: f64 = 3e10;
/// The LP tree gets this many times a probe's price before that probe is made.
const TRIAL: f64 = 3.0;
/// The SDP tree starts if its root closes this share of the gap that the LP tree has left.
const TAKEOVER: f64 = 0.4;
/// Otherwise the LP restarts with the dual's curvature as cuts, if that closes this share of the
/// LP root's gap and is ahead of its tree.
const WORTH_CUTS: f64 = 0.3;
/// With fewer terms than this, looking for a ray takes a few milliseconds.
const QUICK_RAY: usize = 2000;
/// Each restart takes a factor of a thousand or more off some interval.
const MOST_RESTARTS: usize = 6;
const CHEAP_DUAL: f64 = 3e9;

/// How a search ended.
pub struct Outcome<'c> {
    /// The context that it ended in, whose units the rest is in.
    pub context: Context<'c>,
    pub state: State,
    /// On the whole problem.
    pub bound: Bound,
    pub halt: Halt,
    /// The box of the whole problem, as far as it was narrowed.
    pub domain: Vec<Interval>,
}

/// Why the stages were broken off.
enum End<'c> {
    Halted(Halt),
    /// The box has shrunk so much that the search starts again, scaled for it.
    Refocused(Box<Context<'c>>),
}

type Stage<'c, T = ()> = ControlFlow<End<'c>, T>;

#[derive(Clone, Copy)]
enum Method {
    InteriorPoint,
    FirstOrder,
}

/// An SDP root worth trying, and the work that it is expected to take.
#[derive(Clone, Copy)]
struct Probe {
    method: Method,
    price: f64,
}

/// What a probe found.
struct Probed<'a> {
    bound: Bound,
    /// The SDP tree, if the probe was its root.
    tree: Option<Tree<SemidefiniteEngine<'a>>>,
    forms: Vec<ConvexForm>,
}

struct Root<'a, 'b, 'c> {
    context: &'a Context<'c>,
    finder: &'a Finder<'a>,
    settings: &'a Settings,
    state: &'b mut State,
    report: Report<'b>,
    /// The whole problem, with the best bound from any attempt.
    region: Region,
    /// How often the search has started again.
    restarts: usize,
}

/// Searches until the gap is closed or a limit is reached.
pub fn search<'c>(
    mut context: Context<'c>,
    mut state: State,
    settings: &Settings,
    report: Report,
) -> Outcome<'c> {
    let mut restarts = 0;
    loop {
        let (finder, unit) = (Finder::new(&context), context.scaling.objective);
        let report = &mut |now: Snapshot| {
            report(Snapshot { value: now.value / unit, bound: now.bound / unit, ..now })
        };
        let region = Region::whole(&context.model, &context.propagator);
        let mut root = Root {
            context: &context,
            finder: &finder,
            settings,
            state: &mut state,
            report,
            region,
            restarts,
        };
        let end = root.run().break_value().unwrap_or(End::Halted(Halt::Finished));
        let (bound, domain) = (root.state.ledger.of(&root.region), root.region.domain().to_vec());
        match end {
            End::Refocused(next) => (state, context) = (state.moved(&context, &next), *next),
            End::Halted(halt) => {
                root.finish(bound);
                return Outcome { context, state, bound, halt, domain };
            }
        }
        restarts += 1;
    }
}

impl<'a, 'c> Root<'a, '_, 'c> {
    fn run(&mut self) -> Stage<'c> {
        if self.restarts == 0 {
            self.finder.try_start(&mut self.state.best);
        }
        self.solve_if_convex()?;
        self.find_first_points()?;
        self.confine()?;
        self.solve_dual_if_cheap()?;
        let wants_sdp = match self.settings.node_engine {
            NodeEngine::Auto => self.is_dense(),
            wanted => wanted == NodeEngine::Semidefinite,
        };
        match wants_sdp.then(|| self.semidefinite_tree()).flatten() {
            Some(tree) => self.finish_by_sdp(tree),
            None => self.search_by_lp(),
        }
    }

    /// The LP tree, interrupted by each probe in turn.
    fn search_by_lp(&mut self) -> Stage<'c> {
        let probes = self.probes();
        let until = probes.first().map_or(f64::INFINITY, |probe| TRIAL * probe.price);
        let mut tree = self.linear_tree(Vec::new(), until)?;
        let root_bound = self.region.bound().value();
        let mut was_cut_short = self.state.work() >= until;
        let insists = self.settings.node_engine == NodeEngine::Semidefinite;
        for probe in probes {
            let is_urgent = insists || root_bound.is_infinite();
            self.advance(&mut tree, if is_urgent { 0.0 } else { TRIAL * probe.price })?;
            let reached = tree.reached(self.state);
            let probed = self.probe(probe.method);
            let of_root = self.state.share_of_gap(root_bound, probed.bound.value());
            let of_tree = self.state.share_of_gap(reached, probed.bound.value());
            self.log_probe(of_root, of_tree);
            self.raise(probed.bound)?;

            if (insists || of_tree > TAKEOVER)
                && let Some(rival) = probed.tree.or_else(|| self.semidefinite_tree())
            {
                return if insists { self.finish_by_sdp(rival) } else { self.race(rival, tree) };
            }
            let wants_cuts = of_root > WORTH_CUTS && of_tree > 0.0 && !probed.forms.is_empty();
            if std::mem::take(&mut was_cut_short) || wants_cuts {
                tree = self.linear_tree(
                    if wants_cuts { probed.forms } else { Vec::new() },
                    f64::INFINITY,
                )?;
            }
        }
        self.advance(&mut tree, f64::INFINITY)
    }

    /// Takes in a bound on the whole problem, and what the incumbent implies.
    fn raise(&mut self, bound: Bound) -> Stage<'c> {
        self.region.raise(bound);
        self.state.propagate(&self.context.propagator, &mut self.region, None);
        let shown = self.region.bound().value().min(self.state.threshold());
        (self.report)(self.state.snapshot(shown, 1));
        if self.state.prunes(&self.region) || self.state.is_decided() {
            Break(End::Halted(Halt::Finished))
        } else {
            Continue(())
        }
    }

    /// Looks for a ray if the `bound` may be hiding one, and polishes the incumbent.
    fn finish(&mut self, bound: Bound) {
        let State { best, rng, .. } = self.state;
        let is_quick = self.context.model.nonzeros() < QUICK_RAY;
        let is_open = self.context.known_bound() == f64::NEG_INFINITY
            && bound.rigorous() == f64::NEG_INFINITY;
        if is_open && (is_quick || bound.value() == f64::NEG_INFINITY) {
            self.finder.seek_ray(None, rng, best);
        }
        if best.ray.is_none() {
            self.finder.polish(best);
        }
    }

    fn confine(&mut self) -> Stage<'c> {
        confine(self.context, &mut self.region, self.state);
        self.raise(Bound::NONE)?;
        self.refocus_if_needed()
    }

    fn refocus_if_needed(&mut self) -> Stage<'c> {
        let is_wanted = self.restarts < MOST_RESTARTS
            && !self.context.control.stopped()
            && is_out_of_focus(self.context, self.region.domain());
        let Some(next) = is_wanted.then(|| self.context.refocused(&self.region)).flatten() else {
            return Continue(());
        };
        // The cutoff may have taken the incumbent's own neighbourhood out of the box.
        self.finder.polish(&mut self.state.best);
        self.log("The box has shrunk, and the search starts again in new units.");
        Break(End::Refocused(next.into()))
    }

    fn solve_dual_if_cheap(&mut self) -> Stage<'c> {
        let model = &self.context.model;
        let is_wanted = self.settings.node_engine != NodeEngine::Linear
            && prices::order(model) > 1
            && prices::canonical_dual(model) < CHEAP_DUAL
            && prices::canonical_dual_fits(model, self.settings);
        if std::env::var_os("DBG").is_some() {
            eprintln!(
                "dual price {:.4} at {:.4}",
                1e-9 * prices::canonical_dual(model),
                self.context.control.seconds()
            );
        }
        if !is_wanted {
            return Continue(());
        }
        let bound =
            canonical_dual(self.context, &self.region, self.settings.sdp_engine, self.state);
        if std::env::var_os("DBG").is_some() {
            eprintln!(
                "dual done at {:.4} bound {}",
                self.context.control.seconds(),
                bound.value() * self.context.user_unit()
            );
        }
        self.raise(bound)?;
        self.refocus_if_needed()
    }

    fn solve_if_convex(&mut self) -> Stage<'c> {
        if self.context.model.step.iter().any(|&step| step > 0.0) {
            return Continue(());
        }
        let bound = convex::solve(self.context, self.finder, &mut self.region, self.state);
        bound.map_or(Continue(()), |bound| self.raise(bound))
    }

    /// A local solve from the middle of the box, then the origin and a random start if that fails.
    fn find_first_points(&mut self) -> Stage<'c> {
        let (finder, domain) = (self.finder, &self.context.model.domain);
        let State { best, rng, .. } = self.state;
        let middle =
            |range: &Interval| if range.is_bounded() { range.middle() } else { range.clamp(0.0) };
        finder.local(
            domain,
            &domain.iter().map(middle).collect::<Vec<_>>(),
            WIDE,
            "local_solve",
            best,
        );
        if best.point.is_none() {
            finder.try_origin(best);
        }
        if best.point.is_none() {
            finder.local(domain, &sample::in_box(domain, rng), WIDE, "local_solve", best);
        }
        self.raise(Bound::NONE)
    }

    /// Whether the objective has so many products per variable that an LP would be slow and weak.
    /// A convex one on variables with more than two values is better served by its tangents.
    fn is_dense(&self) -> bool {
        let model = &self.context.model;
        let order = prices::order(model) as f64;
        let products = model.objective.products().iter().filter(|term| term.0 != term.1).count();
        let binary = (0..model.variables()).all(|j| model.is_two_valued(j, model.domain[j]));
        let least = if model.rows.is_empty() { 0.02 } else { 0.15 } * order * order;
        order > 15.0
            && products as f64 >= least.max(3.0 * order)
            && (binary || !convex::has_convex_objective(model))
    }

    /// The probes worth making, cheapest first.
    fn probes(&self) -> Vec<Probe> {
        let (model, mut probes) = (&self.context.model, Vec::new());
        let (order, price) = (prices::order(model), strengthening_work(model));
        if self.settings.node_engine == NodeEngine::Linear || order == 1 {
            return probes;
        }
        let bytes = price / 2.0;
        if price < DEAREST_PROBE && bytes < self.settings.memory_limit && can_allocate(bytes) {
            probes.push(Probe { method: Method::InteriorPoint, price });
        }
        if order > SMALL_ORDER || probes.is_empty() {
            probes
                .push(Probe { method: Method::FirstOrder, price: prices::first_order_root(model) });
        }
        probes.sort_by(|a, b| a.price.total_cmp(&b.price));
        probes
    }

    fn probe(&mut self, method: Method) -> Probed<'a> {
        let mut probed = Probed { bound: Bound::NONE, tree: None, forms: Vec::new() };
        match method {
            Method::InteriorPoint => {
                let (domain, engine) = (self.region.domain(), self.settings.sdp_engine);
                let found = strengthen(self.context, self.finder, domain, engine, self.state);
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

    /// A tree on the LP engine, whose root is tightened until the work reaches `until`.
    fn linear_tree(
        &mut self,
        forms: Vec<ConvexForm>,
        until: f64,
    ) -> Stage<'c, Tree<LinearEngine<'a>>> {
        self.log("nodes: LP");
        let mut engine = LinearEngine::new(self.context, self.finder, forms);
        let root = engine.root(self.region.clone(), until, self.state);
        self.region = root.region.clone().in_model(&self.context.model);
        self.raise(Bound::NONE)?;
        self.refocus_if_needed()?;
        Continue(Tree::new(engine, root))
    }

    /// Runs a tree until the work reaches `until`. If it ends before that, so does the search.
    fn advance<E: Engine>(&mut self, tree: &mut Tree<E>, until: f64) -> Stage<'c> {
        let halt = tree.run(self.state, self.settings, until, self.report);
        if halt == Halt::Paused {
            return Continue(());
        }
        self.region.raise(tree.bound(self.state));
        Break(End::Halted(halt))
    }

    fn finish_by_sdp(&mut self, mut tree: Tree<SemidefiniteEngine>) -> Stage<'c> {
        self.log("nodes: SDP");
        self.advance(&mut tree, f64::INFINITY)
    }

    fn race(&mut self, mut sdp: Tree<SemidefiniteEngine>, mut lp: Tree<LinearEngine>) -> Stage<'c> {
        self.log("nodes: SDP and LP in turns");
        let (bound, halt) = race(&mut sdp, &mut lp, self.state, self.settings, self.report);
        self.region.raise(bound);
        Break(End::Halted(halt))
    }

    fn log(&self, line: &str) {
        self.context.control.log(|| line.into());
    }

    fn log_probe(&self, of_root: f64, of_tree: f64) {
        let [of_root, of_tree] = [of_root, of_tree].map(|share| (100.0 * share).round());
        self.log(&format!(
            "the SDP root closes {of_root}% of the LP root's gap and {of_tree}% of the LP tree's"
        ));
    }
}
