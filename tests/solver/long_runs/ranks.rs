//! Ranks as threads, on a network that holds each message back for a random time.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, Sender, channel};

use candual::{
    Monitor, Network, Options, Problem, Result, Solution, Status, solve, solve_on_ranks,
};
use fastrand::Rng;

use super::problems::{cases, market_split, needle};
use super::resuming::assert_solved;
use super::{Log, assert_no_step_back, kept_in};
use crate::support::*;

struct Wire {
    rank: usize,
    others: Vec<Sender<(usize, Vec<u8>)>>,
    inbox: Receiver<(usize, Vec<u8>)>,
    /// By sender, so that each one's messages stay in order.
    held: Vec<VecDeque<Vec<u8>>>,
    rng: Rng,
}

impl Network for Wire {
    fn rank(&self) -> usize {
        self.rank
    }

    fn ranks(&self) -> usize {
        self.others.len()
    }

    fn send(&mut self, messages: &[(usize, &[u8])]) {
        for &(to, bytes) in messages {
            self.others[to].send((self.rank, bytes.to_vec())).expect("that rank has not left");
        }
    }

    fn receive(&mut self) -> Option<(usize, Vec<u8>)> {
        self.inbox.try_iter().for_each(|(from, bytes)| self.held[from].push_back(bytes));
        let waiting = (0..self.held.len()).filter(|&from| !self.held[from].is_empty());
        let from = self.rng.choice(waiting.collect::<Vec<_>>()).filter(|_| self.rng.f64() < 0.7)?;
        Some((from, self.held[from].pop_front()?))
    }
}

/// One rank's problem and monitor.
type Caller<'a> = (&'a Problem, &'a mut (dyn Monitor + Send));

/// Rank 0's result.
fn on_ranks(callers: Vec<Caller>, options: &Options) -> Result<Solution> {
    let (others, inboxes): (Vec<_>, Vec<_>) = callers.iter().map(|_| channel()).unzip();
    std::thread::scope(|scope| {
        let mut threads = Vec::new();
        for (rank, (inbox, (problem, monitor))) in inboxes.into_iter().zip(callers).enumerate() {
            let held = vec![VecDeque::new(); others.len()];
            let mut wire = Wire { rank, others: others.clone(), inbox, held, rng: Rng::new() };
            threads.push(scope.spawn(move || solve_on_ranks(problem, options, monitor, &mut wire)));
        }
        let mut results = threads.into_iter().map(|thread| thread.join().unwrap());
        let first = results.next().unwrap();
        assert!(results.all(|result| matches!(result, Ok(None))));
        first.map(Option::unwrap)
    })
}

/// The solution and the log of so many ranks with the same problem.
fn shared(problem: &Problem, options: &Options, ranks: usize) -> (Solution, String) {
    let mut logs: Vec<Log> = (0..ranks).map(|_| Log::default()).collect();
    let callers = logs.iter_mut().map(|log| (problem, log as _)).collect();
    let solution = on_ranks(callers, options).unwrap();
    assert!(logs[1..].iter().all(|log| log.0.is_empty()));
    (solution, logs.swap_remove(0).0)
}

#[test]
fn every_kind_of_search_can_be_shared() {
    for (k, case) in cases().iter().enumerate() {
        let options =
            options([("node_engine", case.engine.into()), ("threads", [1, 2][k % 2].into())]);
        let (solution, log) = shared(&case.problem, &options, [3, 4, 1][k % 3]);
        println!("{}\n{log}", case.name);
        assert_solved(case, &solution);
    }
}

#[test]
fn all_ranks_work_and_together_they_keep_to_the_node_limit() {
    let options = options([("node_engine", "lp".into()), ("node_limit", 3000.into())]);
    let (solution, log) = shared(&market_split(40), &options, 3);
    assert_eq!((solution.status, solution.nodes), (Status::NodeLimit, 3000));
    assert!(log.contains("The 3 ranks took from ") && !log.contains("took from 0 "), "{log}");
}

#[test]
fn a_checkpoint_holds_the_cells_of_all_ranks() {
    for case in cases() {
        let (folder, mut runs) = (tempfile::tempdir().unwrap(), Vec::<Solution>::new());
        let mut base =
            options([("node_engine", case.engine.into()), ("checkpoint_interval", 0.01.into())]);
        let nodes = solve(&case.problem, &base).unwrap().nodes.div_ceil(3);
        base.set("node_limit", nodes as i64).unwrap();
        while runs.last().is_none_or(|last| last.status == Status::NodeLimit) {
            let options = kept_in(&folder.path().join("search"), &base);
            let solution = shared(&case.problem, &options, [3, 2, 4][runs.len() % 3]).0;
            runs.last().inspect(|earlier| assert_no_step_back(&case.problem, earlier, &solution));
            case.optimum.inspect(|&optimum| assert_honest(&case.problem, &solution, optimum));
            runs.push(solution);
            assert!(runs.len() < 50, "{} gets nowhere", case.name);
        }
        assert_solved(case, runs.last().unwrap());
    }
}

/// Heuristics seldom find these points, so a cell that is lost between ranks shows in the result.
#[test]
fn no_optimum_is_lost_between_ranks() {
    for (_, mut rng) in seeds(12) {
        let problem = needle(&mut rng, 18);
        let optimum = enumerate(&problem).unwrap();
        let options = options([("node_engine", "lp".into())]);
        assert_optimal(&problem, &shared(&problem, &options, 4).0, optimum);
    }
}

/// Interrupts when it has been asked this often.
struct Countdown(usize);

impl Monitor for Countdown {
    fn interrupt(&mut self) -> bool {
        self.0 = self.0.saturating_sub(1);
        self.0 == 0
    }
}

#[test]
fn a_limit_or_an_interruption_on_any_rank_ends_all() {
    let (problem, lp) = (market_split(60), options([("node_engine", "lp".into())]));
    let (mut first, mut second, mut last) = ((), (), Countdown(200));
    let callers: Vec<Caller> =
        vec![(&problem, &mut first), (&problem, &mut second), (&problem, &mut last)];
    assert_eq!(on_ranks(callers, &lp).unwrap().status, Status::Interrupted);
    for (name, value) in [("time_limit", 0.3), ("memory_limit", 1.0)] {
        let solution = shared(&problem, lp.clone().set(name, value).unwrap(), 3).0;
        assert_eq!(solution.stop_reason, name);
    }
}

#[test]
fn ranks_resume_more_nodes_than_one_of_them_can_hold() {
    let (folder, problem) = (tempfile::tempdir().unwrap(), market_split(60));
    let path = folder.path().join("search");
    let mut base = options([("node_engine", "lp".into()), ("node_limit", 2500.into())]);
    solve(&problem, &kept_in(&path, &base)).unwrap();
    base.set("memory_limit", 1).unwrap().set("node_limit", 40).unwrap();
    assert_eq!(solve(&problem, &kept_in(&path, &base)).unwrap().stop_reason, "memory_limit");
    assert_eq!(shared(&problem, &kept_in(&path, &base), 4).0.stop_reason, "node_limit");
}

#[test]
fn another_problem_on_a_rank_or_a_proof_is_refused() {
    let (folder, [own, other]) = (tempfile::tempdir().unwrap(), [5, 6].map(spread));
    let refusal = |second: &Problem, options: &Options| {
        on_ranks(vec![(&own, &mut ()), (second, &mut ())], options).unwrap_err().to_string()
    };
    assert!(refusal(&other, &Options::default()).starts_with("rank 1 has another problem"));
    let proof = options([("proof", folder.path().join("proof").to_str().unwrap().into())]);
    assert!(refusal(&own, &proof).contains("a solve on several ranks cannot write a proof"));
}
