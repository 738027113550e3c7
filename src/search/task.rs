//! One thread's unit of search: a short depth-first plunge below one node.

use super::node::{Fate, Node, Split, WarmStart, split_point};
use super::state::State;
use crate::certify::{Context, Region};
use crate::control::Control;
use crate::formats::checkpoint;
use crate::presolve::{Model, NamedForm};

/// A task takes further nodes until it has done this much, a few milliseconds, so that handing
/// it out costs nothing in comparison.
const TASK_WORK: f64 = 4e6;
/// Without a feasible point, the first dive goes on for this many times longer in the hope of one.
const OVERTIME: f64 = 20.0;
/// A node on which the engine fails is divided blindly, unless it has also failed on this many
/// of the nodes above.
const MOST_FAILURES: u8 = 3;

/// Hears of the bound of a node that takes long, while it is being raised.
pub type Pulse<'a> = &'a mut dyn FnMut(&State, f64);

/// A way to bound nodes.
pub trait Engine: Sync {
    /// One thread's buffers. After [`Engine::begin`] they hold nothing that changes a result.
    type Worker: Default;
    type Warm: WarmStart;

    fn context(&self) -> &Context<'_>;

    /// What it takes to make an engine like it.
    fn description(&self) -> checkpoint::Engine;

    /// The model that the nodes' regions are in.
    fn model(&self) -> &Model {
        &self.context().model
    }

    /// What the variables stand for that this model has after the context's.
    fn names(&self) -> &[NamedForm] {
        &[]
    }

    fn control(&self) -> &Control {
        self.context().control
    }

    /// Narrows `whole`, the region that the tree started from, by what a better incumbent implies.
    fn narrow_whole(&self, _whole: &mut Region, _: &State) {}

    /// Starts a task, and returns the least work that is worth its plunge.
    fn begin(&self, _: &mut Self::Worker) -> f64 {
        0.0
    }

    fn process(
        &self,
        worker: &mut Self::Worker,
        node: Node<Self::Warm>,
        state: &mut State,
        pulse: Pulse,
    ) -> Fate<Self::Warm>;
}

pub struct Task<W> {
    pub node: Node<W>,
    pub most_nodes: f64,
}

/// Searches depth first below one node, and returns the nodes that it leaves open.
pub fn plunge<E: Engine>(
    engine: &E,
    worker: &mut E::Worker,
    task: Task<E::Warm>,
    state: &mut State,
    pulse: Pulse,
) -> Vec<Node<E::Warm>> {
    let (start, mut taken) = (state.work(), 0.0);
    let work = engine.begin(worker).max(TASK_WORK);
    let (mut stack, mut diving) = (vec![task.node], true);
    while let Some(node) = stack.pop() {
        if state.prunes(&node.region) {
            state.ledger.close(node.region);
            continue;
        }
        let overtime = if diving && state.best.point.is_none() { OVERTIME } else { 0.0 };
        let is_wanted = node.bound().is_finite()
            && state.work() < start + work + overtime * TASK_WORK
            && taken < task.most_nodes
            && !state.is_decided()
            && !engine.control().stopped();
        if taken > 0.0 && !is_wanted {
            stack.push(node);
            break;
        }
        taken += 1.0;
        state.budget.nodes += 1.0;
        state.budget.depth = state.budget.depth.max(node.depth);
        let waiting = stack.iter().map(Node::bound).fold(f64::INFINITY, f64::min);
        let mut pulse = |state: &State, bound: f64| pulse(state, bound.min(waiting));
        match process(engine, worker, node, state, &mut pulse) {
            Fate::Closed(region) => {
                state.ledger.close(region);
                diving = false;
            }
            Fate::Branched(children) => stack.extend(children),
            Fate::Unfinished(node) => {
                state.budget.nodes -= 1.0;
                stack.push(node);
                break;
            }
        }
    }
    stack
}

/// Hands a node to the engine. If that fails, the node keeps the bound that it came with.
fn process<E: Engine>(
    engine: &E,
    worker: &mut E::Worker,
    node: Node<E::Warm>,
    state: &mut State,
    pulse: Pulse,
) -> Fate<E::Warm> {
    let spare = Node { region: node.region.clone(), warm: None, origin: None, ..node };
    if let Some(fate) = engine.control().contain(|| engine.process(worker, node, state, pulse)) {
        return fate;
    }
    *worker = E::Worker::default();
    let model = engine.model();
    let Some(split) = blind_split(model, &spare).filter(|_| spare.failures < MOST_FAILURES) else {
        return Fate::Closed(spare.region);
    };
    let children = spare.children(split, split.apply(model, spare.region.clone()));
    Fate::Branched(children.map(|child| Node {
        failures: spare.failures + 1,
        origin: None,
        ..child
    }))
}

/// A split of the widest variable that can be divided.
fn blind_split<W>(model: &Model, node: &Node<W>) -> Option<Split> {
    let domain = node.region.domain();
    let splits = (0..domain.len()).filter_map(|j| {
        let point = split_point(model, j, domain[j], domain[j].middle(), None)?;
        Some(Split::at(model, j, domain[j], point))
    });
    splits.max_by(|a, b| domain[a.variable].width().total_cmp(&domain[b.variable].width()))
}
