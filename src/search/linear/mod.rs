//! Nodes bounded by a warm-started LP: the dual with G = 0, for trees of many cheap nodes.

mod branch;
mod dive;
mod program;
mod separate;
mod structure;
mod tighten;

use std::sync::Arc;

use self::branch::Choice;
pub use self::program::Basis;
use self::program::{Effort, Program};
use self::structure::Structure;
use super::ledger::{Count, Ledger};
use super::node::{Fate, Node, Warm};
use super::tree::{Engine, Pulse};
use crate::dual::{Bound, ConvexForm, Goal};
use crate::numeric::Interval;
use crate::recover::{Finder, TIGHT};

/// A node is solved again after narrowing at most this often.
const MOST_PASSES: usize = 12;

const AT_ROOT: Effort =
    Effort { rounds: 60, progress: 0.002, strong: true, iterations: usize::MAX };
const AT_NODE: Effort = Effort { rounds: 4, progress: 0.05, ..AT_ROOT };
/// The most work for one pass of optimisation-based tightening at the root, some 50 ms, and in the tree.
const ROOT_TIGHTENING: f64 = 5e7;
const NODE_TIGHTENING: f64 = 2e7;
/// A node is solved again if tightening took this mean share off its widths.
const MARKED_NARROWING: f64 = 0.05;

pub struct LinearEngine<'a> {
    finder: &'a Finder<'a>,
    structure: Structure,
    /// Each variable's width at the root, or 1 if it had none.
    widths: Vec<f64>,
    /// The work of a node apart from its LP.
    node_work: u64,
}

#[derive(Default)]
pub struct Worker {
    main: Program,
    /// For probing, tightening and diving, which must leave the node's own LP as it is.
    spare: Program,
}

impl<'a> LinearEngine<'a> {
    pub fn new(finder: &'a Finder<'a>, forms: Vec<ConvexForm>) -> Self {
        let structure = Structure::new(finder.model, forms);
        let widths = structure
            .model
            .domain
            .iter()
            .map(|range| if range.is_bounded() { range.width().max(1e-9) } else { 1.0 })
            .collect();
        Self { finder, node_work: 3000 + 40 * structure.model.nonzeros() as u64, structure, widths }
    }

    /// Bounds and narrows the whole box, given in the finder's variables. `None` if that closes it.
    /// The narrowing stops when the ledger's work reaches `until`.
    pub fn root(
        &mut self,
        domain: &[Interval],
        bound: Bound,
        until: f64,
        ledger: &mut Ledger,
    ) -> Option<Node> {
        let mut whole = self.structure.model.domain.clone();
        whole[..domain.len()].copy_from_slice(domain);
        ledger.reset_gains(whole.len());
        ledger.floor.rigorous &= self.structure.model.rigorous;
        let mut node = Node::root(whole, bound);
        let mut worker = Worker::default();
        let basis = self.settle(&mut worker, &mut node, None, Some(until), ledger)?;
        for (width, range) in
            self.widths.iter_mut().zip(&node.domain).filter(|pair| pair.1.is_bounded())
        {
            *width = range.width().max(1e-9);
        }
        Some(Node { warm: Warm::Basis(basis), ..node })
    }

    /// Solves the node's LP, and again for as long as its box narrows much. Returns the last basis,
    /// or `None` if the node is closed. The root is treated thoroughly, until the work given in `root`.
    fn settle(
        &self,
        worker: &mut Worker,
        node: &mut Node,
        changed: Option<usize>,
        root: Option<f64>,
        ledger: &mut Ledger,
    ) -> Option<Arc<Basis>> {
        let mut basis =
            if let Warm::Basis(basis) = &node.warm { Some(basis.clone()) } else { None };
        let changed = changed.as_ref().map(std::slice::from_ref);
        let mut alive = ledger.propagate(&self.structure.propagator, &mut node.domain, changed);
        for pass in 1..=MOST_PASSES {
            let before = node.bound.value;
            let effort = if root.is_some() { AT_ROOT } else { AT_NODE };
            let bound = if alive {
                self.bound(&mut worker.main, &node.domain, basis.as_deref(), effort, ledger)
            } else {
                Bound::EMPTY
            };
            ledger.add(
                Count::BoundingWork,
                (std::mem::take(&mut worker.main.simplex.work) + self.node_work) as f64,
            );
            node.bound = node.bound.max(bound);
            if let Some((split, part, parent)) = node.origin.take() {
                self.learn(&split, part, parent, node.bound.value, ledger);
            }
            if ledger.prunes(node.bound) {
                return None;
            }
            let solved = basis.insert(Arc::new(worker.main.basis()));
            self.try_point(&worker.main.point, ledger);
            if pass == 1 || root.is_some() {
                self.search_locally(worker, node, solved, ledger);
            }
            if ledger.prunes(node.bound) {
                return None;
            }
            if pass == MOST_PASSES || self.finder.control.stopped() {
                break;
            }

            alive = self.tighten_by_multipliers(&worker.main, bound, &mut node.domain, ledger);
            let mut again = false;
            if alive && let Some(budget) = self.tightening_budget(node, pass, before, root, ledger)
            {
                let Worker { main, spare } = worker;
                let gain = self.tighten_by_optimising(
                    spare,
                    solved,
                    &main.point,
                    &mut node.domain,
                    budget,
                    ledger,
                );
                let marked = if root.is_some() && pass == 1 { 0.0 } else { MARKED_NARROWING };
                (alive, again) = (gain.is_some(), gain.is_some_and(|gain| gain > marked));
            }
            if alive && !again && !self.is_stale(&worker.main, &node.domain) {
                break;
            }
        }
        basis.filter(|_| alive)
    }

    /// Bounds the objective on `domain` by its LP, which stays in `program`.
    fn bound(
        &self,
        program: &mut Program,
        domain: &[Interval],
        basis: Option<&Basis>,
        effort: Effort,
        ledger: &Ledger,
    ) -> Bound {
        let structure = &self.structure;
        let goal = Goal::Objective(&structure.model, &structure.objective);
        let enough = 2000 + 30 * (structure.lift.columns() + structure.model.rows.len());
        let effort = Effort { iterations: effort.iterations.min(enough), ..effort };
        program.load(structure, domain, basis);
        program.solve(structure, domain, goal, ledger.threshold(), effort, self.finder.control)
    }

    /// Branching needs a point whose integer variables are still inside the box.
    fn is_stale(&self, program: &Program, domain: &[Interval]) -> bool {
        let outside = |j: usize| {
            self.structure.model.is_integer(j) && domain[j].excess(program.point[j]) > 1e-3
        };
        program.solved && (0..domain.len()).any(outside)
    }

    /// The work that optimisation-based tightening gets in this pass, if any. In the tree its share
    /// grows with what it has removed per try, and it goes on only while the bound moves from `before`.
    fn tightening_budget(
        &self,
        node: &Node,
        pass: usize,
        before: f64,
        root: Option<f64>,
        ledger: &Ledger,
    ) -> Option<f64> {
        if let Some(until) = root {
            // Finite bounds are worth having at any price.
            let bounded = self.structure.nonlinear.iter().all(|&j| node.domain[j].is_bounded());
            return Some(if bounded {
                (until - ledger.work()).min(ROOT_TIGHTENING / pass as f64)
            } else {
                2.0 * ROOT_TIGHTENING
            });
        }
        let moving = node.bound.value - before > 0.1 * (ledger.threshold() - before);
        let success = (ledger.count(Count::TighteningGain) + 1.0)
            / (ledger.count(Count::TighteningTries) + 10.0);
        let affordable =
            ledger.count(Count::TighteningWork) < success * ledger.count(Count::BoundingWork);
        (affordable && (pass == 1 || moving || node.bound.value.is_infinite()))
            .then_some(NODE_TIGHTENING)
    }
}

impl Engine for LinearEngine<'_> {
    type Worker = Worker;

    fn worker(&self) -> Worker {
        Worker::default()
    }

    fn process(&self, worker: &mut Worker, mut node: Node, ledger: &mut Ledger, _: Pulse) -> Fate {
        let mut retried = false;
        let mut changed = node.origin.map(|(split, ..)| split.variable);
        loop {
            let Some(basis) = self.settle(worker, &mut node, changed, None, ledger) else {
                return Fate::Closed;
            };
            node.warm = Warm::Basis(basis.clone());
            if node.bound.value == f64::NEG_INFINITY {
                let hint =
                    worker.main.ray.as_ref().map(|ray| &ray[..self.finder.model.variables()]);
                super::seek_ray(self.finder, hint, ledger);
            }
            if self.finder.control.stopped() || ledger.ray.is_some() {
                return Fate::Unfinished(node);
            }
            match self.choose(worker, &mut node, &basis, ledger) {
                Choice::Narrowed(variable) => changed = Some(variable),
                Choice::Split(split, bounds) => {
                    let mut children = node.children(split, Warm::Basis(basis));
                    (children[1].bound, children[0].bound) =
                        (bounds[split.first], bounds[1 - split.first]);
                    return Fate::Branched(children);
                }
                // The box narrowed after its last LP, which may now close it.
                Choice::Nothing
                    if worker.main.ranges[..node.domain.len()] != node.domain
                        && !std::mem::replace(&mut retried, true) =>
                {
                    changed = None
                }
                Choice::Nothing => {
                    let n = self.finder.model.variables();
                    self.finder.local(
                        &node.domain[..n],
                        &worker.main.point[..n],
                        TIGHT,
                        "local_solve",
                        &mut ledger.best,
                    );
                    ledger.discard(node.bound);
                    return Fate::Closed;
                }
            }
        }
    }
}
