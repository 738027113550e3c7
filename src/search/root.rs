//! The solver's strategy: the stages of the root, and the choice of node engine.
//!
//! A convex problem goes to Clarabel and a plainly dense one to the SDP tree. Any other starts on
//! the LP tree, which finishes most at once. When that tree has cost a few times what an SDP root
//! would, the SDP root is solved as a *probe*, and what it adds decides how the search goes on.

use std::ops::ControlFlow::{self, Break, Continue};

use super::linear::LinearEngine;
use super::node::Node;
use super::race::race;
use super::semidefinite::{SemidefiniteEngine, strengthen, strengthening_work};
use super::settings::{NodeEngine, Report, Settings};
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

/// How a search ended.
pub struct Outcome {
    /// On the whole problem.
    pub bound: Bound,
    pub halt: Halt,
    /// The box of the whole problem, as far as it was narrowed.
    pub domain: Vec<Interval>,
}

/// A stage breaks off when the search is over.
type Stage<T = ()> = ControlFlow<Halt, T>;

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

struct Root<'a, 'b> {
    context: &'a Context<'a>,
    finder: &'a Finder<'a>,
    settings: &'a Settings,
    state: &'b mut State,
    report: Report<'b>,
    /// The whole problem, with the best bound from any attempt.
    region: Region,
}

/// Searches until the gap is closed or a limit is reached.
pub fn search<'b>(
    context: &Context,
    finder: &Finder,
    settings: &Settings,
    state: &'b mut State,
    report: Report<'b>,
) -> Outcome {
    let region = Region::whole(&context.model, &context.propagator);
    let mut root = Root { context, finder, settings, state, report, region };
    let (Break(halt) | Continue(halt)) = root.run();
    let bound = root.state.ledger.of(&root.region);
    // A missing bound, or one that holds only within a radius, may be hiding a ray.
    let is_quick = context.model.nonzeros() < QUICK_RAY;
    if bound.value() == f64::NEG_INFINITY || (bound.rigorous() == f64::NEG_INFINITY && is_quick) {
        finder.seek_ray(None, &mut root.state.rng, &mut root.state.best);
    }
    Outcome { bound, halt, domain: root.region.domain().to_vec() }
}

impl<'a> Root<'a, '_> {
    fn run(&mut self) -> Stage<Halt> {
        self.finder.try_start(&mut self.state.best);
        self.solve_if_convex()?;
        self.find_first_points()?;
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
    fn search_by_lp(&mut self) -> Stage<Halt> {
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
        self.advance(&mut tree, f64::INFINITY)?;
        Continue(Halt::Paused)
    }

    /// Takes in a bound on the whole problem, and what the incumbent implies.
    fn raise(&mut self, bound: Bound) -> Stage {
        self.region.raise(bound);
        self.state.propagate(&self.context.propagator, &mut self.region, None);
        let shown = self.region.bound().value().min(self.state.threshold());
        (self.report)(self.state.snapshot(shown, 1));
        if self.state.prunes(&self.region) { Break(Halt::Finished) } else { Continue(()) }
    }

    fn solve_if_convex(&mut self) -> Stage {
        if self.context.model.step.iter().any(|&step| step > 0.0) {
            return Continue(());
        }
        let bound = convex::solve(self.context, self.finder, &mut self.region, self.state);
        bound.map_or(Continue(()), |bound| self.raise(bound))
    }

    /// A local solve from the middle of the box, then the origin and a random start if that fails.
    fn find_first_points(&mut self) -> Stage {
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
    fn linear_tree(&mut self, forms: Vec<ConvexForm>, until: f64) -> Stage<Tree<LinearEngine<'a>>> {
        self.log("nodes: LP");
        let mut engine = LinearEngine::new(self.context, self.finder, forms);
        let root = engine.root(self.region.clone(), until, self.state);
        self.region = root.region.clone().in_model(&self.context.model);
        self.raise(Bound::NONE)?;
        Continue(Tree::new(engine, root))
    }

    /// Runs a tree until the work reaches `until`. If it ends before that, so does the search.
    fn advance<E: Engine>(&mut self, tree: &mut Tree<E>, until: f64) -> Stage {
        let halt = tree.run(self.state, self.settings, until, self.report);
        if halt == Halt::Paused {
            return Continue(());
        }
        self.region.raise(tree.bound(self.state));
        Break(halt)
    }

    fn finish_by_sdp(&mut self, mut tree: Tree<SemidefiniteEngine>) -> Stage<Halt> {
        self.log("nodes: SDP");
        self.advance(&mut tree, f64::INFINITY)?;
        Continue(Halt::Paused)
    }

    fn race(
        &mut self,
        mut sdp: Tree<SemidefiniteEngine>,
        mut lp: Tree<LinearEngine>,
    ) -> Stage<Halt> {
        self.log("nodes: SDP and LP in turns");
        let (bound, halt) = race(&mut sdp, &mut lp, self.state, self.settings, self.report);
        self.region.raise(bound);
        Break(halt)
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
