//! One run of a tree: best bound first, with short plunges, on one thread or several.

use super::open::Open;
use super::ranks::Member;
use super::settings::{Report, Settings};
use super::state::State;
use super::stock::Stock;
use super::task::{Engine, Task, plunge};
use super::tree::{Halt, Until};
use super::workers::{Load, Workers, with_workers};

/// A task takes at most this many nodes.
const TASK_NODES: f64 = 1000.0;
/// Clearing the tree may go on for this many seconds after the time limit.
const OVERRUN: f64 = 0.1;

pub struct Run<'a, E: Engine> {
    pub engine: &'a E,
    pub stock: &'a mut Stock<E::Warm>,
    pub member: Option<&'a mut Member>,
    pub state: &'a mut State,
    pub settings: &'a Settings,
    pub until: Until,
}

impl<E: Engine> Run<'_, E> {
    /// A rank that cannot go on by itself waits for what the others send.
    pub fn go(&mut self, report: Report) -> Halt {
        self.member.iter_mut().for_each(|member| member.begin(self.state, self.settings));
        let start = self.state.work();
        loop {
            let halt = self.on_this_rank(start, report);
            let Some(member) = self.member.as_mut().filter(|_| halt != Halt::Paused) else {
                return halt;
            };
            if let Some(halt) = member.wait(halt, self.engine, self.stock, self.state) {
                return halt;
            } else if self.engine.control().seconds() >= self.until.seconds {
                return Halt::Paused;
            }
            self.tell(&Load::default(), report);
        }
    }

    /// `start` is the work at which the run began.
    fn on_this_rank(&mut self, start: f64, report: Report) -> Halt {
        let (engine, threads) = (self.engine, self.settings.threads);
        // A lone node stays on this thread, where its linear algebra can use the others.
        let is_lone = |open: &Open<E::Warm>| threads == 1 || open.len() < 2;
        self.alone(is_lone, start, report)
            .or_else(|| with_workers(engine, threads, |workers| self.lead(workers, start, report)))
            .or_else(|| self.alone(|_| true, start, report))
            .unwrap_or(Halt::Paused)
    }

    /// The next task, or why there is none.
    fn next(&mut self, load: &Load, start: f64) -> Result<Task<E::Warm>, Halt> {
        let Self { engine, stock, state, settings, until, .. } = self;
        let allowed = match &mut self.member {
            Some(member) => member.trade(*engine, stock, load, state)?,
            None => f64::INFINITY,
        };
        let (open, control) = (&mut stock.open, engine.control());
        if open.len() == 0 || open.level() >= state.threshold() || state.is_decided() {
            open.close_all(state);
            return Err(Halt::Finished);
        }
        let room = allowed.min(settings.node_limit - state.budget.nodes) - load.nodes;
        // However short the time between two pauses, some work is done.
        let is_due = state.work() > start && control.seconds() >= until.seconds;
        control.keep_back(open.seconds_to_clear() - OVERRUN);
        if control.stopped() {
            return Err(Halt::Stopped);
        } else if room < 1.0 {
            return Err(Halt::NodeLimit);
        } else if state.work() >= until.work || is_due {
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
        start: f64,
        report: Report,
    ) -> Option<Halt> {
        let mut worker = E::Worker::default();
        while is_wanted(&self.stock.open) {
            let task = match self.next(&Load::default(), start) {
                Ok(task) => task,
                Err(halt) => return Some(halt),
            };
            let (stock, member, is_root) =
                (&*self.stock, self.member.as_deref(), task.node.depth == 0);
            let mut pulse = |state: &State, bound: f64| {
                let reached = stock.reached(member, state).min(bound);
                report(state.snapshot(reached, stock.open_nodes(member) + 1))
            };
            let left = plunge(self.engine, &mut worker, task, self.state, &mut pulse);
            if is_root {
                self.stock.learn_from_root(&left);
            }
            self.stock.open.extend(left, self.state);
            self.tell(&Load::default(), report);
        }
        None
    }

    /// Keeps the workers busy, and takes in their results.
    fn lead(&mut self, mut workers: Workers<E::Warm>, start: f64, report: Report) -> Halt {
        let mut halt = Halt::Paused;
        loop {
            while workers.has_room() {
                match self.next(&workers.load(), start) {
                    Ok(task) => workers.hand_out(task, self.state),
                    Err(reason) => {
                        halt = reason;
                        break;
                    }
                }
            }
            let Some(left) = workers.take_in(self.state) else { return halt };
            self.stock.open.extend(left, self.state);
            self.tell(&workers.load(), report);
        }
    }

    fn tell(&self, load: &Load, report: Report) {
        let (member, state) = (self.member.as_deref(), &*self.state);
        let in_flight = load.bound.as_ref().map_or(f64::INFINITY, |bound| bound.value());
        let bound = self.stock.reached(member, state).min(in_flight);
        report(state.snapshot(bound, self.stock.open_nodes(member) + load.tasks));
    }
}
