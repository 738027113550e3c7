//! Branch and bound: best bound first, with short plunges, on one thread or several.
//!
//! With threads, a few tasks are in flight at once. Each works on a copy of the ledger as it was
//! when the task was handed out, and results are taken in in that same order. So the search does
//! not depend on which thread is faster.

use std::collections::{BinaryHeap, VecDeque};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};

use super::ledger::{Count, Ledger};
use super::node::{Fate, Node, Warm};
use super::{Report, Settings};
use crate::control::Control;
use crate::dual::Bound;

/// Tasks in flight per thread: enough that a slow one leaves no thread idle.
const WINDOW: usize = 4;
/// A task takes further nodes until it has done this much, a few milliseconds, so that handing
/// it out costs nothing in comparison.
const TASK_WORK: f64 = 4e6;

/// Hears of the bound of a node that takes long, while it is being raised.
pub type Pulse<'a> = &'a mut dyn FnMut(&Ledger, f64);

/// A way to bound nodes. Workers keep buffers, but nothing that changes a result.
pub trait Engine: Sync {
    type Worker;
    fn worker(&self) -> Self::Worker;
    fn process(
        &self,
        worker: &mut Self::Worker,
        node: Node,
        ledger: &mut Ledger,
        pulse: Pulse,
    ) -> Fate;
}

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

#[derive(Default)]
pub struct Tree {
    open: BinaryHeap<Node>,
    bytes: usize,
}

struct Task {
    node: Node,
    most_nodes: f64,
}

type Delivery = std::thread::Result<(Ledger, Vec<Node>)>;

/// Searches depth first below one node, and returns the nodes that it leaves open.
fn plunge<E: Engine>(
    engine: &E,
    worker: &mut E::Worker,
    task: Task,
    ledger: &mut Ledger,
    control: &Control,
    pulse: Pulse,
) -> Vec<Node> {
    let (work, nodes) = (ledger.work() + TASK_WORK, ledger.count(Count::Nodes) + task.most_nodes);
    let (mut stack, mut diving) = (vec![task.node], true);
    while let Some(node) = stack.pop() {
        if ledger.prunes(node.bound) {
            continue;
        }
        let is_first = ledger.count(Count::Nodes) + task.most_nodes == nodes;
        // Without a feasible point, the first dive is followed much further in the hope of one.
        let overtime = if diving && ledger.best.point.is_none() { 20.0 * TASK_WORK } else { 0.0 };
        let wanted = node.bound.value.is_finite() && ledger.work() < work + overtime;
        if !is_first
            && (!wanted
                || ledger.count(Count::Nodes) >= nodes
                || control.stopped()
                || ledger.ray.is_some())
        {
            stack.push(node);
            break;
        }
        ledger.add(Count::Nodes, 1.0);
        let waiting = stack.iter().map(|node| node.bound.value).fold(f64::INFINITY, f64::min);
        match engine
            .process(worker, node, ledger, &mut |ledger, bound| pulse(ledger, bound.min(waiting)))
        {
            Fate::Closed => diving = false,
            Fate::Branched(children) => stack.extend(children),
            Fate::Unfinished(node) => {
                stack.push(node);
                break;
            }
        }
    }
    stack
}

impl Tree {
    pub fn new(root: Node) -> Self {
        let mut tree = Self::default();
        tree.push(root);
        tree
    }

    fn push(&mut self, node: Node) {
        self.bytes += node.bytes();
        self.open.push(node);
    }

    /// The least bound of the open nodes and of what has been discarded.
    pub fn bound(&self, ledger: &Ledger) -> Bound {
        let open =
            self.open.peek().map_or(f64::INFINITY, |node| ledger.target.round_up(node.bound.value));
        Bound { value: open.min(ledger.floor.value), rigorous: ledger.floor.rigorous }
    }

    /// [`Tree::bound`], with the open nodes' rigour too, which takes a pass over them.
    pub fn final_bound(&self, ledger: &Ledger) -> Bound {
        Bound { rigorous: ledger.floor.rigorous && self.is_rigorous(), ..self.bound(ledger) }
    }

    fn is_rigorous(&self) -> bool {
        self.open.iter().all(|node| node.bound.rigorous)
    }

    /// The next task, or why there is none. `promised` nodes are already in flight.
    fn next(
        &mut self,
        ledger: &mut Ledger,
        settings: &Settings,
        until: f64,
        promised: f64,
        control: &Control,
    ) -> Result<Task, Halt> {
        if self.open.peek().is_none_or(|node| ledger.prunes(node.bound)) || ledger.ray.is_some() {
            ledger.floor.rigorous &= self.is_rigorous();
            *self = Self::default();
            return Err(Halt::Finished);
        }
        let room = settings.node_limit - ledger.count(Count::Nodes) - promised;
        if control.stopped() {
            return Err(Halt::Stopped);
        } else if room < 1.0 {
            return Err(Halt::NodeLimit);
        } else if ledger.work() >= until {
            return Err(Halt::Paused);
        } else if self.bytes as f64 > settings.memory_limit
            && !self.shed(ledger, settings.memory_limit)
        {
            return Err(Halt::MemoryLimit);
        }
        let node = self.open.pop().ok_or(Halt::Finished)?;
        self.bytes -= node.bytes();
        Ok(Task { node, most_nodes: room.min(1000.0) })
    }

    /// Drops beaten nodes, then warm starts from the least promising on. False if that is too little.
    fn shed(&mut self, ledger: &mut Ledger, limit: f64) -> bool {
        let mut nodes = std::mem::take(self).open.into_sorted_vec();
        nodes.retain(|node| !ledger.prunes(node.bound));
        let mut bytes: usize = nodes.iter().map(Node::bytes).sum();
        for node in &mut nodes {
            if bytes as f64 > 0.7 * limit {
                bytes -= node.bytes();
                node.warm = Warm::Cold;
                bytes += node.bytes();
            }
        }
        *self = Self { open: nodes.into(), bytes };
        bytes as f64 <= 0.9 * limit
    }

    /// Searches until the ledger's work reaches `until`, or something else ends it.
    pub fn run<E: Engine>(
        &mut self,
        engine: &E,
        ledger: &mut Ledger,
        settings: &Settings,
        until: f64,
        report: &mut Report,
    ) -> Halt {
        let (control, mut worker) = (report.control, engine.worker());
        // A lone node stays on this thread, where its linear algebra can use the others.
        while settings.threads == 1 || self.open.len() < 2 {
            let task = match self.next(ledger, settings, until, 0.0, control) {
                Ok(task) => task,
                Err(halt) => return halt,
            };
            let mut pulse = |ledger: &Ledger, bound: f64| {
                report.progress(ledger, self.bound(ledger).value.min(bound), self.open.len() + 1)
            };
            plunge(engine, &mut worker, task, ledger, control, &mut pulse)
                .into_iter()
                .for_each(|node| self.push(node));
            report.progress(ledger, self.bound(ledger).value, self.open.len());
        }
        let (sender, receiver) = channel::<(Task, Ledger, Sender<Delivery>)>();
        let receiver = Mutex::new(receiver);
        let serve = || {
            let mut worker = engine.worker();
            while let Ok(Ok((task, mut ledger, reply))) = receiver.lock().map(|tasks| tasks.recv())
            {
                let open = catch_unwind(AssertUnwindSafe(|| {
                    plunge(engine, &mut worker, task, &mut ledger, control, &mut |_, _| {})
                }));
                let _ = reply.send(open.map(|open| (ledger, open)));
            }
        };
        let halt = std::thread::scope(|scope| {
            let started = (0..settings.threads)
                .filter(|_| std::thread::Builder::new().spawn_scoped(scope, serve).is_ok())
                .count();
            (started > 0).then(|| self.coordinate(sender, ledger, settings, until, report))
        });
        halt.unwrap_or_else(|| {
            self.run(engine, ledger, &Settings { threads: 1, ..*settings }, until, report)
        })
    }

    fn coordinate(
        &mut self,
        tasks: Sender<(Task, Ledger, Sender<Delivery>)>,
        ledger: &mut Ledger,
        settings: &Settings,
        until: f64,
        report: &mut Report,
    ) -> Halt {
        struct Flight {
            before: Ledger,
            bound: f64,
            most_nodes: f64,
            reply: Receiver<Delivery>,
        }
        let mut flights: VecDeque<Flight> = VecDeque::new();
        loop {
            let mut halt = Halt::Paused;
            while flights.len() < WINDOW * settings.threads {
                let promised = flights.iter().map(|flight| flight.most_nodes).sum();
                match self.next(ledger, settings, until, promised, report.control) {
                    Ok(task) => {
                        let (answer, reply) = channel();
                        let mut copy = ledger.clone();
                        copy.rng = ledger.rng.fork();
                        flights.push_back(Flight {
                            before: copy.clone(),
                            bound: task.node.bound.value,
                            most_nodes: task.most_nodes,
                            reply,
                        });
                        tasks.send((task, copy, answer)).expect("the queue outlives the search");
                    }
                    Err(reason) => {
                        halt = reason;
                        break;
                    }
                }
            }
            let Some(flight) = flights.pop_front() else { return halt };
            let (after, open) =
                flight.reply.recv().expect("a worker answers every task").unwrap_or_else(|panic| {
                    report.control.interrupt();
                    resume_unwind(panic)
                });
            ledger.absorb(&flight.before, after);
            open.into_iter().for_each(|node| self.push(node));
            let bound =
                flights.iter().map(|flight| flight.bound).fold(self.bound(ledger).value, f64::min);
            report.progress(ledger, bound, self.open.len() + flights.len());
        }
    }
}
