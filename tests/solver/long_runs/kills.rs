//! The command, killed and resumed.

use std::fs;
use std::time::Duration;

use candual::write_problem;
use fastrand::Rng;

use super::problems::side_by_side;
use crate::processes::{Folder, signal};
use crate::support::spread;

const SAVING: &str = "--node-engine lp --checkpoint search --checkpoint-interval 0";

fn folder(points: usize) -> Folder {
    let folder = Folder::new();
    write_problem(&spread(points), folder.path("problem.qplib")).unwrap();
    folder
}

/// It writes after every few nodes, so many of the kills come during a write.
#[test]
fn twenty_kills_at_random_moments_lose_neither_the_optimum_nor_the_bound() {
    let (folder, mut rng, mut bounds) = (folder(8), Rng::new(), Vec::new());
    folder.result(&format!("{SAVING} --node-limit 1500"));
    for _ in 0..20 {
        let mut run = folder.solve(&[], &format!("{SAVING} --resume search")).spawn().unwrap();
        folder.await_checkpoint();
        std::thread::sleep(Duration::from_micros(rng.u64(..30_000)));
        run.kill().unwrap();
        assert_eq!(run.wait().unwrap().code(), None, "the search has ended too soon");
        bounds.push(folder.saved_bound());
    }
    // Eight points can be (√6 − √2)/2 apart.
    let (optimum, last) = (
        3.0_f64.sqrt() - 2.0,
        folder.result(&format!("{SAVING} --resume search --checkpoint-interval 9")),
    );
    assert!(bounds.is_sorted() && bounds[0] < bounds[19] && bounds[19] <= optimum, "{bounds:?}");
    assert_eq!(last["status"], "optimal");
    assert!((last["objective"].as_f64().unwrap() - optimum).abs() < 1e-4 * optimum.abs());
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2, "no scratch file is left");
}

/// A tighter gap has no use for the piece's own search, in which the progress was made.
#[test]
fn a_kill_within_a_piece_loses_nothing_to_a_tighter_gap() {
    let folder = Folder::new();
    write_problem(&side_by_side(&[spread(10), spread(11)]), folder.path("problem.qplib")).unwrap();
    let first = folder.result(&format!("{SAVING} --node-limit 20"))["bound"].as_f64().unwrap();
    while folder.saved_bound() <= first {
        let mut run = folder.solve(&[], &format!("{SAVING} --resume search")).spawn().unwrap();
        (0..20).for_each(|_| folder.await_checkpoint());
        run.kill().unwrap();
        run.wait().unwrap();
    }
    let [same, tighter] = ["", "--gap 1e-6"]
        .map(|gap| folder.result(&format!("--resume search --time-limit 0 {gap}")));
    assert_eq!((&tighter["bound"], &tighter["x"]), (&same["bound"], &same["x"]));
}

#[test]
fn a_signal_saves_the_search_and_prints_the_result() {
    for name in ["INT", "TERM"] {
        let folder = folder(12);
        let run =
            folder.solve(&[], "--checkpoint search --checkpoint-interval inf").spawn().unwrap();
        folder.await_checkpoint();
        signal(run.id(), name);
        let result = Folder::json(run.wait_with_output().unwrap());
        assert_eq!(result["status"], "interrupted");
        assert_eq!(result["bound"].as_f64(), Some(folder.saved_bound()));
    }
}

#[test]
fn no_flag_destroys_the_file_of_another() {
    let folder = folder(5);
    for (flags, cause) in [
        ("--checkpoint problem.qplib", "it is the problem's own file"),
        ("--checkpoint ./a --solution a", "--checkpoint and --solution name the same file"),
        ("--resume a --solution ./a", "--resume and --solution name the same file"),
        ("--resume problem.qplib", "not a candual checkpoint"),
    ] {
        let output = folder.solve(&[], flags).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{output:?}");
    }
}
