//! Branch and bound: best bound first, with short plunges, on one thread or several.

use std::collections::BinaryHeap;

use super::node::Node;
use super::settings::{Report, Settings};
use super::state::State;
use super::task::{Engine, Task, plunge};
use super::workers::{Workers, with_workers};
use crate::certify::Bound;

/// A task takes at most this many nodes.
const TASK_NODES: f64 = 1000.0;

/// Why [`Tree::run`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// No node is left, or unboundedness is proven.
    Finished,
    /// The time is up, or the caller interrupted.
    Stopped,
    NodeLimit,
    MemoryLimit,
    /// The work that this call was given is done.
    Paused,
}

/// An engine and its open nodes.
pub struct Tree<E: Engine> {
    engine: E,
    open: Open<E>,
}

struct Open<E: Engine> {
    nodes: BinaryHeap<Node<E::Warm>>,
    bytes: usize,
}

/// One call of [`Tree::run`].
struct Run<'a, E: Engine> {
    engine: &'a E,
    open: &'a mut Open<E>,
    state: &'a mut State,
    settings: &'a Settings,
    until: f64,
}

impl<E: Engine> Open<E> {
    fn extend(&mut self, nodes: impl IntoIterator<Item = Node<E::Warm>>) {
        for node in nodes {
            self.bytes += node.bytes();
            self.nodes.push(node);
        }
    }

    fn take(&mut self) -> BinaryHeap<Node<E::Warm>> {
        self.bytes = 0;
        std::mem::take(&mut self.nodes)
    }

    /// The value of the bound, which only the first node has a say in.
    fn reached(&self, state: &State) -> f64 {
        let open = self.nodes.peek().map_or(f64::INFINITY, Node::level);
        state.ledger.round_up(open).min(state.ledger.bound([]).value())
    }

    /// Drops beaten nodes, then warm starts from the least promising on. False if that is too little.
    fn shed(&mut self, state: &mut State, limit: f64) -> bool {
        let sorted = self.take().into_sorted_vec().into_iter();
        let (beaten, mut nodes): (Vec<_>, Vec<_>) =
            sorted.partition(|node| state.prunes(&node.region));
        beaten.into_iter().for_each(|node| state.ledger.close(node.region));
        let mut bytes: usize = nodes.iter().map(Node::bytes).sum();
        for node in &mut nodes {
            if bytes as f64 > 0.7 * limit {
                bytes -= node.bytes();
                node.warm = None;
                bytes += node.bytes();
            }
        }
        *self = Self { nodes: nodes.into(), bytes };
        bytes as f64 <= 0.9 * limit
    }
}

impl<E: Engine> Tree<E> {
    pub fn new(engine: E, root: Node<E::Warm>) -> Self {
        let mut open = Open { nodes: BinaryHeap::new(), bytes: 0 };
        open.extend([root]);
        Self { engine, open }
    }

    /// The bound on the whole problem: that of the open nodes and of all that has been closed.
    pub fn bound(&self, state: &State) -> Bound {
        state.ledger.bound(self.open.nodes.iter().map(|node| &node.region))
    }

    /// The value of [`Tree::bound`], without a pass over the nodes.
    pub fn reached(&self, state: &State) -> f64 {
        self.open.reached(state)
    }

    /// Searches until the state's work reaches `until`, or something else ends it.
    pub fn run(
        &mut self,
        state: &mut State,
        settings: &Settings,
        until: f64,
        report: Report,
    ) -> Halt {
        let mut run = Run { engine: &self.engine, open: &mut self.open, state, settings, until };
        // A lone node stays on this thread, where its linear algebra can use the others.
        let is_lone = |open: &Open<E>| settings.threads == 1 || open.nodes.len() < 2;
        run.alone(is_lone, report)
            .or_else(|| {
                with_workers(&self.engine, settings.threads, |workers| run.lead(workers, report))
            })
            .or_else(|| run.alone(|_| true, report))
            .unwrap_or(Halt::Paused)
    }
}

impl<E: Engine> Run<'_, E> {
    /// The next task, or why there is none. `promised` nodes are already in flight.
    fn next(&mut self, promised: f64) -> Result<Task<E::Warm>, Halt> {
        let Self { open, state, settings, .. } = self;
        if open.nodes.peek().is_none_or(|node| node.level() >= state.threshold())
            || state.is_decided()
        {
            open.take().into_iter().for_each(|node| state.ledger.close(node.region));
            return Err(Halt::Finished);
        }
        let room = settings.node_limit - state.budget.nodes - promised;
        if self.engine.control().stopped() {
            return Err(Halt::Stopped);
        } else if room < 1.0 {
            return Err(Halt::NodeLimit);
        } else if state.work() >= self.until {
            return Err(Halt::Paused);
        } else if open.bytes as f64 > settings.memory_limit
            && !open.shed(state, settings.memory_limit)
        {
            return Err(Halt::MemoryLimit);
        }
        let node = open.nodes.pop().ok_or(Halt::Finished)?;
        open.bytes -= node.bytes();
        Ok(Task { node, most_nodes: room.min(TASK_NODES) })
    }

    /// Searches on this thread for as long as `is_wanted`. `None` once it is not.
    fn alone(&mut self, is_wanted: impl Fn(&Open<E>) -> bool, report: Report) -> Option<Halt> {
        let mut worker = E::Worker::default();
        while is_wanted(self.open) {
            let task = match self.next(0.0) {
                Ok(task) => task,
                Err(halt) => return Some(halt),
            };
            let Self { open, state, .. } = self;
            let mut pulse = |state: &State, bound: f64| {
                report(state.snapshot(open.reached(state).min(bound), open.nodes.len() + 1))
            };
            let left = plunge(self.engine, &mut worker, task, state, &mut pulse);
            open.extend(left);
            report(state.snapshot(open.reached(state), open.nodes.len()));
        }
        None
    }

    /// Keeps the workers busy, and takes in their results.
    fn lead(&mut self, mut workers: Workers<E::Warm>, report: Report) -> Halt {
        let mut halt = Halt::Paused;
        loop {
            while workers.has_room() {
                match self.next(workers.promised_nodes()) {
                    Ok(task) => workers.hand_out(task, self.state),
                    Err(reason) => {
                        halt = reason;
                        break;
                    }
                }
            }
            let Some(left) = workers.take_in(self.state) else { return halt };
            self.open.extend(left);
            let bound = self.open.reached(self.state).min(workers.bound());
            report(self.state.snapshot(bound, self.open.nodes.len() + workers.in_flight()));
        }
    }
}
