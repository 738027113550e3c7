//! Threads that run tasks.
//!
//! Each task works on a copy of the state as it was when the task was handed out, and results are
//! taken in in that same order. So the search does not depend on which thread is faster.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};

use super::node::{Node, WarmStart};
use super::state::State;
use super::task::{Engine, Task, plunge};
use crate::certify::Bound;
use crate::control::solver_thread;

/// Tasks in flight per thread: enough that a slow one leaves no thread idle.
const WINDOW: usize = 4;

type Delivery<W> = std::thread::Result<(State, Vec<Node<W>>)>;

struct Order<W> {
    task: Task<W>,
    state: State,
    reply: Sender<Delivery<W>>,
}

/// A task that has been handed out.
struct Flight<W> {
    before: State,
    bound: Bound,
    most_nodes: f64,
    reply: Receiver<Delivery<W>>,
}

/// The tasks in flight.
#[derive(Default)]
pub struct Load {
    pub tasks: usize,
    /// The most that they may take.
    pub nodes: f64,
    pub bound: Option<Bound>,
}

pub struct Workers<W> {
    orders: Sender<Order<W>>,
    flights: VecDeque<Flight<W>>,
    threads: usize,
}

/// Runs `coordinate` with up to `threads` workers, all of which have exited when this returns.
/// `None` if none can be started.
pub fn with_workers<E: Engine, T>(
    engine: &E,
    threads: usize,
    coordinate: impl FnOnce(Workers<E::Warm>) -> T,
) -> Option<T> {
    let (orders, queue) = channel::<Order<E::Warm>>();
    let queue = Mutex::new(queue);
    let serve = || {
        let mut worker = E::Worker::default();
        while let Ok(Ok(Order { task, mut state, reply })) = queue.lock().map(|queue| queue.recv())
        {
            let run = || plunge(engine, &mut worker, task, &mut state, &mut |_, _| {});
            let open = catch_unwind(AssertUnwindSafe(run));
            let _ = reply.send(open.map(|open| (state, open)));
        }
    };
    std::thread::scope(|scope| {
        let started: Vec<_> =
            (0..threads).filter_map(|_| solver_thread().spawn_scoped(scope, serve).ok()).collect();
        let workers = Workers { orders, flights: VecDeque::new(), threads };
        let run = || (!started.is_empty()).then(|| coordinate(workers));
        let result = catch_unwind(AssertUnwindSafe(run));
        if result.is_err() {
            engine.control().interrupt();
        }
        // A scope waits for a thread's work, not for its exit, and the host may unload the library.
        started.into_iter().for_each(|thread| drop(thread.join()));
        result.unwrap_or_else(|panic| resume_unwind(panic))
    })
}

impl<W: WarmStart> Workers<W> {
    pub fn has_room(&self) -> bool {
        self.flights.len() < WINDOW * self.threads
    }

    pub fn load(&self) -> Load {
        Load {
            tasks: self.flights.len(),
            nodes: self.flights.iter().map(|flight| flight.most_nodes).sum(),
            bound: self.flights.iter().map(|flight| flight.bound.bare()).reduce(|a, b| a.min(b)),
        }
    }

    pub fn hand_out(&mut self, task: Task<W>, state: &mut State) {
        let (answer, reply) = channel();
        let mut copy = state.clone();
        copy.rng = state.rng.fork();
        let (bound, most_nodes) = (task.node.region.bound(), task.most_nodes);
        self.flights.push_back(Flight { before: copy.clone(), bound, most_nodes, reply });
        let order = Order { task, state: copy, reply: answer };
        assert!(self.orders.send(order).is_ok(), "the queue outlives the search");
    }

    /// Waits for the oldest task, and returns the nodes that it left open. `None` if there is none.
    pub fn take_in(&mut self, state: &mut State) -> Option<Vec<Node<W>>> {
        let flight = self.flights.pop_front()?;
        let delivery = flight.reply.recv().expect("a worker answers every task");
        let (after, open) = delivery.unwrap_or_else(|panic| resume_unwind(panic));
        state.absorb(&flight.before, after);
        Some(open)
    }
}
