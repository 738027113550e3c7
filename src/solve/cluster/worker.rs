//! Any rank but 0: a thread for each tree that the leader plants, and the orders passed on to those.

use std::collections::BTreeMap;
use std::sync::mpsc::Sender;
use std::thread::{Scope, ScopedJoinHandle, sleep};

use super::{Network, POLL_INTERVAL, VERSION, dispatch, identity};
use crate::control::{Control, no_thread, solver_thread};
use crate::formats::checkpoint::{Fingerprint, Search, pack, unpack};
use crate::search::{Job, Message, Order, Outbox};
use crate::solve::global::settings;
use crate::solve::{Monitor, Options};
use crate::{Problem, Result};

/// The line to a job, which ends when this is dropped.
struct Leash {
    orders: Sender<Order>,
    control: Control,
}

impl Drop for Leash {
    fn drop(&mut self) {
        self.control.interrupt();
    }
}

struct Jobs<'scope, 'env> {
    scope: &'scope Scope<'scope, 'env>,
    /// The QCQPs that the leader may be searching.
    problems: &'env [&'env Problem],
    options: &'env Options,
    seed: u64,
    outbox: Outbox,
    leashes: BTreeMap<u64, Leash>,
    threads: Vec<ScopedJoinHandle<'scope, Option<()>>>,
}

pub fn work(
    problem: &Problem,
    options: &Options,
    monitor: &mut dyn Monitor,
    network: &mut dyn Network,
) -> Result<()> {
    tell_leader(network, &Message::Hello(VERSION.into(), identity(problem)));
    let rounded = problem.for_solving().ok();
    let exact = problem.has_formulas().then(|| problem.lifted_exactly().ok()).flatten();
    let problems: Vec<&Problem> = rounded.as_deref().into_iter().chain(&exact).collect();
    let (seed, (outbox, letters)) =
        (options.seed().wrapping_add(network.rank() as u64), Outbox::new());
    let (mut is_interrupted, mut failure) = (false, None);
    std::thread::scope(|scope| {
        let (leashes, threads) = (BTreeMap::new(), Vec::new());
        let mut jobs = Jobs { scope, problems: &problems, options, seed, outbox, leashes, threads };
        loop {
            dispatch(&letters, network);
            match network.receive().map(|(_, packed)| unpack(&packed)) {
                Some(Some(Message::Plant(tree, searches))) => {
                    // The others do without this rank.
                    failure = jobs.start(tree, searches).err().or(failure.take());
                }
                Some(Some(Message::Order(tree, order))) => jobs.pass_on(tree, order),
                Some(Some(Message::Fell(tree))) => drop(jobs.leashes.remove(&tree)),
                Some(Some(Message::End)) => break,
                Some(_) => panic!("rank 0 has sent what no leader sends"),
                None => sleep(POLL_INTERVAL),
            }
            jobs.join(ScopedJoinHandle::is_finished);
            if !is_interrupted && monitor.interrupt() {
                is_interrupted = true;
                tell_leader(network, &Message::Interrupt);
            }
        }
        tell_leader(network, &Message::End);
        jobs.leashes.clear();
        jobs.join(|_| true);
    });
    failure.map_or(Ok(()), Err)
}

fn tell_leader(network: &mut dyn Network, message: &Message) {
    network.send(&[(0, &pack(message))]);
}

impl<'scope> Jobs<'scope, '_> {
    fn start(&mut self, tree: u64, searches: Vec<Search>) -> Result<()> {
        let is_meant = |problem: &&&Problem| Fingerprint::of(problem) == searches[0].problem;
        let Some(&problem) = self.problems.iter().find(is_meant) else { return Ok(()) };
        let (job, orders) = Job::new(tree, self.outbox.clone(), settings(self.options), self.seed);
        let leash = Leash { orders, control: Control::unlimited() };
        let control = leash.control.clone();
        let run = move || job.run(problem, &searches, &control);
        self.threads.push(solver_thread().spawn_scoped(self.scope, run).map_err(no_thread)?);
        self.leashes.insert(tree, leash);
        Ok(())
    }

    fn pass_on(&self, tree: u64, order: Order) {
        let Some(leash) = self.leashes.get(&tree) else { return };
        if matches!(order, Order::Stop) {
            leash.control.interrupt();
        }
        // A job that could not build its tree has ended.
        _ = leash.orders.send(order);
    }

    /// A job that has panicked takes its cells with it, so the panic must end the solve.
    fn join(&mut self, is_due: fn(&ScopedJoinHandle<'scope, Option<()>>) -> bool) {
        for thread in self.threads.extract_if(.., |thread| is_due(thread)) {
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
    }
}
