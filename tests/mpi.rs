//! Three ranks on a real MPI, on this machine. Needs the feature `mpi` and Open MPI's `mpirun`.

#![cfg(all(feature = "mpi", target_os = "linux"))]

#[path = "solver/long_runs/problems.rs"]
#[allow(dead_code)]
mod problems;
#[path = "support/processes.rs"]
mod processes;
#[path = "solver/support.rs"]
#[allow(dead_code)]
mod support;

use std::fs;
use std::process::{Child, Command};

use candual::{Problem, write_problem};
use problems::{market_split, needle};
use processes::{Folder, signal};
use serde_json::Value;
use support::{assert_close, spread};

/// Over shared memory alone, on however few cores, also as root and in a container.
const MPIRUN: &str = "mpirun -np 3 --oversubscribe --bind-to none --allow-run-as-root \
    --mca pml ob1 --mca btl self,vader --mca btl_vader_single_copy_mechanism none \
    --mca oob_tcp_if_include lo --mca plm isolated";
/// For eight points in a square.
const EIGHT: f64 = -0.267_949_192_431_122_7;

fn folder(problem: &Problem) -> Folder {
    let folder = Folder::new();
    write_problem(problem, folder.path("problem.qplib")).unwrap();
    folder
}

fn on_ranks(folder: &Folder, flags: &str) -> Command {
    folder.solve(&MPIRUN.split_whitespace().collect::<Vec<_>>(), &format!("--mpi {flags}"))
}

/// The one result of a run in which every rank has taken nodes.
#[track_caller]
fn shared(folder: &Folder, flags: &str) -> Value {
    let output = on_ranks(folder, flags).output().unwrap();
    let log = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(log.contains("The 3 ranks took from ") && !log.contains("took from 0 "), "{log}");
    assert_eq!(log.matches("The solve has ended").count(), 1);
    Folder::json(output)
}

#[track_caller]
fn assert_optimum(result: &Value, optimum: f64) {
    assert_eq!(result["status"], "optimal");
    assert_close(result["objective"].as_f64().unwrap(), optimum, 1e-4);
}

/// The processes that `mpirun` has started, in the order of their ranks.
fn ranks(mpirun: &Child) -> Vec<u32> {
    let children = fs::read_to_string(format!("/proc/{0}/task/{0}/children", mpirun.id()));
    let mut ranks: Vec<u32> = children.unwrap().split_whitespace().flat_map(str::parse).collect();
    ranks.sort_unstable();
    ranks
}

#[test]
fn lp_nodes() {
    assert_optimum(&shared(&folder(&spread(8)), "--node-engine lp --threads 2"), EIGHT);
}

#[test]
fn sdp_nodes() {
    let problem = needle(&mut fastrand::Rng::with_seed(1), 19);
    let optimum = support::enumerate(&problem).unwrap();
    assert_optimum(&shared(&folder(&problem), "--node-engine sdp"), optimum);
}

#[test]
fn an_infeasible_problem_on_either_engine() {
    for (engine, n) in [("lp", 22), ("sdp", 17)] {
        let problem = market_split(n);
        assert_eq!(support::enumerate(&problem), None);
        let result = shared(&folder(&problem), &format!("--node-engine {engine}"));
        assert_eq!(result["status"], "infeasible");
    }
}

#[test]
fn a_time_limit_on_either_engine_leaves_a_checkpoint_for_one_process() {
    for engine in ["lp", "sdp"] {
        let folder = folder(&spread(12));
        let flags = format!("--node-engine {engine} --time-limit 2 --checkpoint search");
        let result = Folder::json(on_ranks(&folder, &flags).output().unwrap());
        assert_eq!(result["status"], "time_limit");
        assert_eq!(result["bound"].as_f64(), Some(folder.saved_bound()));
    }
}

#[test]
fn killing_a_rank_ends_the_job_and_the_resumed_job_finishes() {
    let (folder, mut bounds) = (folder(&spread(8)), Vec::new());
    let saving = "--node-engine lp --checkpoint search --resume search --checkpoint-interval 0.02";
    folder.result("--node-engine lp --checkpoint search --node-limit 50");
    for rank in [2, 0] {
        let job = on_ranks(&folder, saving).spawn().unwrap();
        (0..4).for_each(|_| folder.await_checkpoint());
        signal(ranks(&job)[rank], "KILL");
        let output = job.wait_with_output().unwrap();
        assert!(!output.status.success() && output.stdout.is_empty());
        bounds.push(folder.saved_bound());
    }
    assert!(bounds.is_sorted() && bounds[1] <= EIGHT);
    assert_optimum(&shared(&folder, saving), EIGHT);
}

#[test]
fn a_signal_to_a_worker_saves_the_search() {
    let folder = folder(&spread(12));
    let job = on_ranks(&folder, "--checkpoint search --checkpoint-interval 0.1").spawn().unwrap();
    (0..3).for_each(|_| folder.await_checkpoint());
    signal(ranks(&job)[1], "TERM");
    let result = Folder::json(job.wait_with_output().unwrap());
    assert_eq!(result["status"], "interrupted");
    assert_eq!(result["bound"].as_f64(), Some(folder.saved_bound()));
}

#[test]
fn bad_input_is_refused_once() {
    let folder = folder(&spread(5));
    for (flags, cause) in [
        ("--proof proof", "a solve on several ranks cannot write a proof"),
        ("--gap 2", "option gap takes"),
        ("--resume problem.qplib", "not a candual checkpoint"),
    ] {
        let output = on_ranks(&folder, flags).output().unwrap();
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0));
        assert_eq!(String::from_utf8_lossy(&output.stderr).matches(cause).count(), 1, "{output:?}");
    }
}
