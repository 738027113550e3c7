//! Nodes bounded by a warm-started LP: the dual with G = 0, for trees of many cheap nodes.

mod branch;
mod conflicts;
mod cuts;
mod dive;
mod program;
mod root;
mod separate;
mod structure;
mod tighten;

use std::sync::Arc;

use self::branch::{Choice, learn};
use self::program::{Basis, Effort, Program};
use self::root::Stage;
pub use self::root::Zeal;
use self::structure::Structure;
use super::node::{Fate, Node};
use super::state::State;
use super::task::{Engine, Pulse};
use crate::certify::{Bound, Context, ConvexForm, Lagrangian, Region};
use crate::formats::checkpoint;
use crate::numeric::Interval;
use crate::presolve::{Model, NamedForm};
use crate::recover::{Finder, TIGHT};

/// A node is solved again after narrowing at most this often.
const MOST_PASSES: usize = 12;

const AT_ROOT: Effort = Effort {
    rounds: 60,
    progress: 0.002,
    strong: true,
    iterations: usize::MAX,
    work: f64::INFINITY,
};
const AT_NODE: Effort = Effort { rounds: 4, progress: 0.05, ..AT_ROOT };
/// The most work for one pass of optimisation-based tightening at the root, some 50 ms, and in the tree.
const ROOT_TIGHTENING: f64 = 5e7;
const NODE_TIGHTENING: f64 = 2e7;
/// A node is solved again if tightening took this mean share off its widths.
const MARKED_NARROWING: f64 = 0.05;
/// A node's LP is set aside after this share of all work so far, if that is a fifth of a second.
const LONG_SHARE: f64 = 0.2;
const LONG_NODE: f64 = 2e8;
/// A child costs much less than another node, so a plunge gets this many nodes' work apart from LPs.
const PLUNGE_NODES: f64 = 40.0;

/// Where a node is.
#[derive(Clone, Copy)]
enum Place {
    /// It is treated thoroughly, until the work reaches `until`.
    Root { until: f64 },
    /// Its box was last propagated before this variable changed, or else anything may have.
    Tree { changed: Option<usize> },
}

pub struct LinearEngine<'a> {
    context: &'a Context<'a>,
    finder: &'a Finder<'a>,
    structure: Structure,
    /// Each variable's width at the root, or 1 if it had none.
    widths: Vec<f64>,
    /// The work of a node apart from its LP.
    node_work: u64,
    has_integers: bool,
    stage: Stage,
    /// Of the root's last LP, for fixing variables when the incumbent improves.
    root_lagrangian: Lagrangian,
    root_copy: Option<(Region, Option<Arc<Basis>>)>,
    zeal: Zeal,
}

#[derive(Default)]
pub struct Worker {
    main: Program,
    /// For probing, tightening and diving, which must leave the node's own LP as it is.
    spare: Program,
    /// Whether it has not yet solved an LP in this task.
    is_fresh: bool,
}

impl<'a> LinearEngine<'a> {
    /// For regions within `domain`. The `named` linear forms get variables of their own.
    pub fn new(
        context: &'a Context<'a>,
        finder: &'a Finder<'a>,
        domain: &[Interval],
        forms: Vec<ConvexForm>,
        named: &[Vec<(usize, f64)>],
        zeal: Zeal,
    ) -> Self {
        let model = Model { domain: domain.to_vec(), ..context.model.clone() };
        let structure = Structure::new(&model, forms, named);
        let widths = structure
            .model
            .domain
            .iter()
            .map(|range| if range.is_bounded() { range.width().max(1e-9) } else { 1.0 })
            .collect();
        let has_integers = structure.model.has_integers();
        let node_work = 3000 + 40 * structure.model.nonzeros() as u64;
        Self {
            context,
            finder,
            structure,
            widths,
            node_work,
            stage: Stage::default(),
            has_integers,
            root_lagrangian: Lagrangian::default(),
            root_copy: None,
            zeal,
        }
    }

    /// Of its own model, which may have more than the context's.
    pub fn variables(&self) -> usize {
        self.structure.model.variables()
    }

    /// A region of the context's model in its own.
    pub fn extended(&self, region: Region) -> Region {
        region.in_model(&self.structure.model)
    }

    /// Solves the node's LP, and again for as long as its box narrows much. Returns the last basis,
    /// which is also the node's warm start, or `None` if the node can be pruned.
    fn settle(
        &self,
        worker: &mut Worker,
        node: &mut Node<Basis>,
        place: Place,
        state: &mut State,
    ) -> Option<Arc<Basis>> {
        let (is_root, changed, effort, until) = match place {
            Place::Root { until } => (true, None, AT_ROOT, until),
            Place::Tree { changed } => (false, changed, AT_NODE, f64::INFINITY),
        };
        let changed = changed.as_ref().map(std::slice::from_ref);
        if state.propagate(&self.structure.propagator, &mut node.region, changed) {
            self.apply_conflicts(&mut node.region, state);
        }
        let is_open =
            |node: &Node<Basis>, state: &State| (!state.prunes(&node.region)).then_some(());
        for pass in 1..=MOST_PASSES {
            let before = node.bound();
            if is_open(node, state).is_some() {
                let (domain, basis) = (node.region.domain(), node.warm.as_ref());
                let work = if is_root {
                    until - state.work()
                } else {
                    (LONG_SHARE * state.work()).max(LONG_NODE)
                };
                let effort = Effort { work, ..effort };
                let bound = self.bound(&mut worker.main, domain, basis, effort, state);
                self.learn_conflict(&worker.main, &node.region, state);
                node.region.raise(bound);
            }
            state.budget.bounding +=
                (std::mem::take(&mut worker.main.simplex.work) + self.node_work) as f64;
            node.origin.take().inspect(|&origin| learn(origin, &node.region, state));
            is_open(node, state)?;

            let basis = node.warm.insert(worker.main.hand_down()).clone();
            if worker.main.is_cut_short && !is_root {
                break;
            }
            if std::mem::take(&mut worker.is_fresh) || is_root {
                state.relaxed = Some(worker.main.point[..self.context.model.variables()].into());
            }
            self.try_point(&worker.main.point, state);
            if (pass == 1 || is_root) && state.work() < until {
                self.search_locally(worker, node, state);
            }
            is_open(node, state)?;
            if pass == MOST_PASSES || state.work() >= until || self.context.control.stopped() {
                break;
            }

            self.tighten_by_multipliers(
                &worker.main.lagrangian,
                self.variables(),
                &mut node.region,
                state,
            );
            is_open(node, state)?;
            let Worker { main, spare, .. } = worker;
            let gain =
                self.tightening_budget(node, pass, before, place, state).map_or(0.0, |budget| {
                    self.tighten_by_optimising(
                        spare,
                        &basis,
                        &main.point,
                        &mut node.region,
                        budget,
                        state,
                    )
                });
            is_open(node, state)?;
            let marked = if is_root && pass == 1 { 0.0 } else { MARKED_NARROWING };
            if gain <= marked && !self.is_stale(main, node.region.domain()) {
                break;
            }
        }
        node.warm.clone()
    }

    /// Bounds the objective on `domain` by its LP, which stays in `program`.
    fn bound(
        &self,
        program: &mut Program,
        domain: &[Interval],
        basis: Option<&Arc<Basis>>,
        effort: Effort,
        state: &State,
    ) -> Bound {
        program.enter(&self.structure, domain, basis);
        self.solve(program, domain, effort, state)
    }

    /// The same for a `program` that is already on `domain`.
    fn solve(
        &self,
        program: &mut Program,
        domain: &[Interval],
        effort: Effort,
        state: &State,
    ) -> Bound {
        let structure = &self.structure;
        let enough = 2000 + 30 * (structure.lift.columns() + structure.model.rows.len());
        let effort = Effort { iterations: effort.iterations.min(enough), ..effort };
        program.bound(structure, domain, state.threshold(), effort, self.context.control)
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
        node: &Node<Basis>,
        pass: usize,
        before: f64,
        place: Place,
        state: &State,
    ) -> Option<f64> {
        (self.zeal != Zeal::FOR_POINTS).then_some(())?;
        if let Place::Root { until } = place {
            // Finite bounds are worth more.
            let domain = node.region.domain();
            let bounded = self.structure.nonlinear.iter().all(|&j| domain[j].is_bounded());
            let most = if bounded { ROOT_TIGHTENING / pass as f64 } else { 2.0 * ROOT_TIGHTENING };
            return Some(most.min(until - state.work()));
        }
        let moving = node.bound() - before > 0.1 * (state.threshold() - before);
        let budget = &state.budget;
        let success = (budget.tightening_gain + 1.0) / (budget.tightening_tries + 10.0);
        let affordable = budget.tightening < success * budget.bounding;
        (affordable && (pass == 1 || moving || node.bound().is_infinite()))
            .then_some(NODE_TIGHTENING)
    }

    /// Looks for a ray from a node without a bound, less and less often.
    fn seek_ray(&self, program: &Program, state: &mut State) {
        if 2.0_f64.powf(state.best.ray_tries.into()) <= 1.0 + state.budget.nodes {
            let hint = program.ray.as_ref().map(|ray| &ray[..self.context.model.variables()]);
            self.finder.seek_ray(hint, &mut state.rng, &mut state.best);
        }
    }

    /// The last word on a region that cannot be divided.
    fn give_up(&self, program: &Program, mut region: Region, state: &mut State) -> Region {
        let n = self.context.model.variables();
        let (domain, start) = (&region.domain()[..n], &program.point[..n]);
        self.finder.local(domain, start, TIGHT, "local_solve", &mut state.best);
        let mut own = region.clone().in_model(&self.context.model);
        own.recentre(&self.context.model);
        region.raise(own.bound());
        region
    }
}

impl Engine for LinearEngine<'_> {
    type Worker = Worker;
    type Warm = Basis;

    fn context(&self) -> &Context<'_> {
        self.context
    }

    fn description(&self) -> checkpoint::Engine {
        let kept = &self.context.scaling.kept;
        let products =
            |form: &ConvexForm| form.products().map(|(i, j, v)| (kept[i], kept[j], v)).collect();
        let curvature = self.structure.forms.iter().map(products).collect();
        checkpoint::Engine::Linear { curvature, is_zealous: self.zeal == Zeal::GREAT }
    }

    fn model(&self) -> &Model {
        &self.structure.model
    }

    fn names(&self) -> &[NamedForm] {
        &self.structure.names
    }

    fn narrow_whole(&self, whole: &mut Region, state: &State) {
        let mut region = self.extended(whole.clone());
        self.tighten_by_multipliers(
            &self.root_lagrangian,
            whole.domain().len(),
            &mut region,
            state,
        );
        *whole = region.in_model(&self.context.model);
    }

    fn begin(&self, worker: &mut Worker) -> f64 {
        (worker.main.current, worker.is_fresh) = (None, true);
        PLUNGE_NODES * self.node_work as f64
    }

    fn process(
        &self,
        worker: &mut Worker,
        mut node: Node<Basis>,
        state: &mut State,
        _: Pulse,
    ) -> Fate<Basis> {
        let mut retried = false;
        let mut changed = node.origin.map(|origin| origin.split.variable);
        loop {
            let Some(basis) = self.settle(worker, &mut node, Place::Tree { changed }, state) else {
                return Fate::Closed(node.region);
            };
            if node.bound() == f64::NEG_INFINITY {
                self.seek_ray(&worker.main, state);
            }
            if self.context.control.stopped() || state.is_decided() || worker.main.is_cut_short {
                return Fate::Unfinished(node);
            }
            let domain = node.region.domain();
            let has_narrowed = worker.main.ranges[..domain.len()] != *domain;
            match self.choose(worker, &mut node, &basis, state) {
                Choice::Narrowed(variable) => changed = Some(variable),
                Choice::Split(split, sides) => return Fate::Branched(node.children(split, sides)),
                // The box narrowed after its last LP, which may now close it.
                Choice::Nothing if has_narrowed && !retried => (changed, retried) = (None, true),
                Choice::Nothing => {
                    return Fate::Closed(self.give_up(&worker.main, node.region, state));
                }
            }
        }
    }
}
