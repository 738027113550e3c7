//! Branch and bound: best bound first, with short plunges, on one thread or several.

use super::node::Node;
use super::open::Open;
use super::settings::{Report, Settings};
use super::state::State;
use super::task::{Engine, Task, plunge};
use super::workers::{Workers, with_workers};
use crate::certify::Bound;

/// A task takes at most this many nodes.
const TASK_NODES: f64 = 1000.0;
/// Clearing the tree may go on for this many seconds after the time limit.
const OVERRUN: f64 = 0.1;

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
    open: Open<E::Warm>,
}

/// One call of [`Tree::run`].
struct Run<'a, E: Engine> {
    engine: &'a E,
    open: &'a mut Open<E::Warm>,
    state: &'a mut State,
    settings: &'a Settings,
    until: f64,
}

impl<E: Engine> Tree<E> {
    pub fn new(engine: E, root: Node<E::Warm>) -> Self {
        Self { engine, open: Open::new(root) }
    }

    /// Lets `work` improve the root and the engine, if the tree has not been run yet.
    pub fn with_root(&mut self, work: impl FnOnce(&mut E, &mut Node<E::Warm>)) {
        if let Some(mut root) = self.open.take_root() {
            work(&mut self.engine, &mut root);
            self.open = Open::new(root);
        }
    }

    /// Drops the open nodes for a `root` that holds them all, if the engine has one.
    pub fn start_again(&mut self, root: impl FnOnce(&mut E) -> Option<Node<E::Warm>>) -> bool {
        root(&mut self.engine).map(|root| self.open = Open::new(root)).is_some()
    }

    pub fn open_nodes(&self) -> usize {
        self.open.len()
    }

    pub fn engine(&self) -> &E {
        &self.engine
    }

    /// The bound on the whole problem: that of the open nodes and of all that has been closed.
    pub fn bound(&self, state: &State) -> Bound {
        state.ledger.bound(self.open.regions())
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
        let is_lone = |open: &Open<E::Warm>| settings.threads == 1 || open.len() < 2;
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
        if open.len() == 0 || open.level() >= state.threshold() || state.is_decided() {
            open.close_all(state);
            return Err(Halt::Finished);
        }
        let room = settings.node_limit - state.budget.nodes - promised;
        self.engine.control().keep_back(open.seconds_to_clear() - OVERRUN);
        if self.engine.control().stopped() {
            return Err(Halt::Stopped);
        } else if room < 1.0 {
            return Err(Halt::NodeLimit);
        } else if state.work() >= self.until {
            return Err(Halt::Paused);
        } else if !open.fits(state, settings.memory_limit - state.recorded_bytes()) {
            return Err(Halt::MemoryLimit);
        }
        let node = open.pop().ok_or(Halt::Finished)?;
        Ok(Task { node, most_nodes: room.min(TASK_NODES) })
    }

    /// Searches on this thread for as long as `is_wanted`. `None` once it is not.
    fn alone(
        &mut self,
        is_wanted: impl Fn(&Open<E::Warm>) -> bool,
        report: Report,
    ) -> Option<Halt> {
        let mut worker = E::Worker::default();
        while is_wanted(self.open) {
            let task = match self.next(0.0) {
                Ok(task) => task,
                Err(halt) => return Some(halt),
            };
            let Self { open, state, .. } = self;
            let mut pulse = |state: &State, bound: f64| {
                report(state.snapshot(open.reached(state).min(bound), open.len() + 1))
            };
            let left = plunge(self.engine, &mut worker, task, state, &mut pulse);
            open.extend(left, state);
            report(state.snapshot(open.reached(state), open.len()));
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
            self.open.extend(left, self.state);
            let bound = self.open.reached(self.state).min(workers.bound());
            report(self.state.snapshot(bound, self.open.len() + workers.in_flight()));
        }
    }
}
