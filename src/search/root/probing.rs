//! The LP tree, interrupted by each probe in turn, and what follows from a probe's bound.

use std::ops::ControlFlow::Continue;

use super::{Root, Stage};
use crate::certify::{Bound, ConvexForm};
use crate::formats::checkpoint::Step;
use crate::search::canonical::canonical_dual;
use crate::search::cliques::CliqueEngine;
use crate::search::linear::{LinearEngine, Zeal};
use crate::search::node::Node;
use crate::search::prices::{Method, Probe, Schedule, trial_before_more_cuts};
use crate::search::semidefinite::{SemidefiniteEngine, strengthen};
use crate::search::settings::NodeEngine;
use crate::search::tree::{AnyTree, Tree, Until};

/// An SDP tree starts if its root closes this share of the gap that the LP tree has left.
const TAKEOVER: f64 = 0.4;
/// Otherwise the LP restarts with the dual's curvature as cuts, if that closes this share of the
/// LP root's gap and is ahead of its tree.
const WORTH_CUTS: f64 = 0.3;
/// A strengthened dual that closes less than this share of the LP root's gap was in vain.
const IN_VAIN: f64 = 0.02;
/// An LP tree that has closed less than this share of its root's gap starts again for more cuts.
const STUCK: f64 = 0.3;
/// Without rows, the heuristics are paid in advance for this share of an SDP root.
const WITHOUT_ROWS: f64 = 0.5;
/// An LP tree with no more nodes than this gets a shorter trial.
const FEW_NODES: f64 = 20.0;

/// What a probe found.
pub(super) struct Probed<'a> {
    pub bound: Bound,
    /// The SDP tree, if the probe was its root.
    tree: Option<Tree<SemidefiniteEngine<'a>>>,
    forms: Vec<ConvexForm>,
    /// The probe at its true price, if that is much higher than was thought.
    pub postponed: Option<Probe>,
}

/// The LP tree while it is on trial.
struct Trial<'a> {
    tree: Tree<LinearEngine<'a>>,
    root_bound: f64,
    /// Whether a probe fell due before the root was done.
    was_cut_short: bool,
    /// The work at which it starts again for more cuts, if it is stuck then.
    more_cuts_at: Option<f64>,
}

/// How a checkpoint names a probe.
pub(super) fn step_of(probe: Probe) -> Step {
    match probe.method {
        Method::Canonical => Step::CanonicalDual,
        Method::InteriorPoint => Step::InteriorPointRoot,
        Method::FirstOrder => Step::FirstOrderRoot,
    }
}

impl<'a, 'c> Root<'a, '_, 'c> {
    pub(super) fn search_by_lp(&mut self, probes: Vec<Probe>) -> Stage<'c> {
        let schedule = Schedule::new(probes, self.state.work());
        self.improver.awaits_dual = schedule.is_dual_near();
        let tree = self.linear_tree(Vec::new());
        let mut lp = self.put_on_trial(tree);
        self.resume_root(&mut lp, schedule.earliest())?;
        self.solve_pieces(Vec::new(), Vec::new())?;
        self.hold_trial(lp, schedule)
    }

    /// The same for a saved tree. It gets its whole trial again, so that even short runs advance it.
    pub(super) fn resume_lp(
        &mut self,
        tree: Tree<LinearEngine<'a>>,
        probes: Vec<Probe>,
    ) -> Stage<'c> {
        let lp = Trial { root_bound: tree.root_bound(), ..self.put_on_trial(tree) };
        self.hold_trial(lp, Schedule::new(probes, self.state.work()))
    }

    fn put_on_trial(&self, tree: Tree<LinearEngine<'a>>) -> Trial<'a> {
        let wait = trial_before_more_cuts(&self.context.model);
        let wait = wait.filter(|_| !self.tried.contains(&Step::MoreCuts));
        Trial {
            tree,
            root_bound: f64::NEG_INFINITY,
            was_cut_short: false,
            more_cuts_at: wait.map(|work| self.state.work() + work),
        }
    }

    fn hold_trial(&mut self, mut lp: Trial<'a>, mut schedule: Schedule) -> Stage<'c> {
        let insists = self.settings.node_engine == NodeEngine::Semidefinite;
        while let Some(probe) = schedule.next() {
            if !(insists || (lp.root_bound.is_infinite() && probe.is_worth_a_hurry())) {
                self.give_trial(&mut lp, &schedule)?;
            }
            self.improve_before(probe)?;
            let (reached, probed) = (lp.tree.reached(self.state), self.probe(probe));
            let of_root = self.state.share_of_gap(lp.root_bound, probed.bound.value());
            let of_tree = self.state.share_of_gap(reached, probed.bound.value());
            schedule.strike_off(of_root < IN_VAIN, probed.postponed);
            self.improver.awaits_dual = false;
            if probed.postponed.is_none() {
                self.log_probe(probe.method, of_root, of_tree);
            }
            self.raise(probed.bound)?;
            self.confine()?;

            if probe.is_chordal && of_tree > TAKEOVER && !insists {
                let engine = CliqueEngine::new(self.context, self.finder);
                return self
                    .race(Box::new(Tree::new(engine, Node::root(self.region.clone()))), lp.tree);
            }
            if probe.is_strengthened()
                && (insists || of_tree > TAKEOVER)
                && let Some(rival) = probed.tree.or_else(|| self.semidefinite_tree())
            {
                return if insists {
                    drop(lp);
                    self.finish("The nodes are bounded by SDPs.", Box::new(rival))
                } else {
                    self.race(Box::new(rival), lp.tree)
                };
            }
            let wants_forms = of_root > WORTH_CUTS && of_tree > 0.0 && !probed.forms.is_empty();
            if wants_forms {
                lp.tree = self.linear_tree(probed.forms);
            }
            if lp.was_cut_short || wants_forms {
                let until =
                    if probe.is_strengthened() { f64::INFINITY } else { schedule.earliest() };
                self.resume_root(&mut lp, until)?;
            }
        }
        self.advance_on_trial(&mut lp, f64::INFINITY)
    }

    fn resume_root(&mut self, lp: &mut Trial, until: f64) -> Stage<'c> {
        self.work_on_root(&mut lp.tree, until)?;
        lp.root_bound = lp.tree.reached(self.state);
        lp.was_cut_short = self.state.work() >= until;
        Continue(())
    }

    /// Runs the LP tree until the work reaches `until`, with a new start for cuts if that falls due.
    fn advance_on_trial(&mut self, lp: &mut Trial, until: f64) -> Stage<'c> {
        if let Some(due) = lp.more_cuts_at.take_if(|due| *due < until) {
            self.advance(&mut lp.tree, due)?;
            self.tried.push(Step::MoreCuts);
            let closed = self.state.share_of_gap(lp.root_bound, lp.tree.reached(self.state));
            if closed < STUCK && lp.tree.start_again(LinearEngine::root_for_more_cuts) {
                self.resume_root(lp, until)?;
            }
        }
        self.advance(&mut lp.tree, until)
    }

    /// The root of an SDP cannot be paused. Without rows it finds good points itself.
    fn improve_before(&mut self, probe: Probe) -> Stage<'c> {
        let share = if self.context.model.rows.is_empty() { WITHOUT_ROWS } else { 1.0 };
        self.improve(if probe.is_strengthened() { share * probe.price } else { 0.0 })
    }

    /// Runs the LP tree until the next probe is due. That is sooner if it has hardly begun to branch.
    fn give_trial(&mut self, lp: &mut Trial, schedule: &Schedule) -> Stage<'c> {
        self.advance_on_trial(lp, schedule.earliest())?;
        if self.state.budget.nodes > FEW_NODES {
            self.advance_on_trial(lp, schedule.due())?;
        }
        Continue(())
    }

    pub(super) fn probe(&mut self, probe: Probe) -> Probed<'a> {
        let mut probed =
            Probed { bound: Bound::NONE, tree: None, forms: Vec::new(), postponed: None };
        let engine = self.settings.sdp_engine;
        match probe.method {
            _ if self.context.control.stopped() => {}
            Method::Canonical => {
                match canonical_dual(self.context, &self.whole(), engine, probe.price, self.state) {
                    Ok(bound) => probed.bound = bound,
                    Err(price) => probed.postponed = Some(probe.at_price(price)),
                }
            }
            Method::InteriorPoint => {
                let found =
                    strengthen(self.context, self.finder, self.region.domain(), engine, self.state);
                (probed.bound, probed.forms) = (found.bound, found.forms);
            }
            Method::FirstOrder => {
                probed.tree = self.semidefinite_tree();
                if let Some(tree) = &mut probed.tree {
                    tree.run(
                        self.state,
                        self.settings,
                        Until::work(self.state.work() + 1.0),
                        self.report,
                    );
                    probed.bound = tree.bound(self.state);
                }
            }
        }
        if probed.postponed.is_none() && !self.context.control.stopped() {
            self.tried.push(step_of(probe));
        }
        probed
    }

    fn linear_tree(&mut self, forms: Vec<ConvexForm>) -> Tree<LinearEngine<'a>> {
        self.log("The nodes are bounded by LPs.");
        let engine = LinearEngine::new(
            self.context,
            self.finder,
            self.region.domain(),
            forms,
            &[],
            Zeal::USUAL,
        );
        self.state.start_tree(engine.variables());
        let root = Node::root(engine.extended(self.region.clone()));
        Tree::new(engine, root)
    }

    fn log_probe(&self, method: Method, of_root: f64, of_tree: f64) {
        let [of_root, of_tree] = [of_root, of_tree].map(|share| (100.0 * share).round());
        let name = if method == Method::Canonical { "canonical dual" } else { "SDP root" };
        self.log(&format!(
            "The {name} closes {of_root}% of the LP root's gap and {of_tree}% of the LP tree's."
        ));
    }
}
