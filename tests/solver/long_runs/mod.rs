//! Checkpoints, and one tree on several ranks.

mod files;
#[cfg(unix)]
mod kills;
mod problems;
mod ranks;
mod resuming;

use std::path::Path;

use candual::{Monitor, Options, Problem, Sense, Solution, solve_with};

/// Keeps the log.
#[derive(Default)]
struct Log(String);

impl Monitor for Log {
    fn log(&mut self, line: &str) {
        self.0 += &format!("{line}\n");
    }
}

/// The same options, saving to `path` and going on from it once it is there.
fn kept_in(path: &Path, options: &Options) -> Options {
    let (mut options, name) = (options.clone(), path.to_str().unwrap());
    options.set("checkpoint", name).unwrap();
    if path.exists() {
        options.set("resume", name).unwrap();
    }
    options
}

/// The open nodes in a checkpoint, as the log gives them.
fn saved_cells(problem: &Problem, path: &Path) -> usize {
    let (mut options, mut log) = (Options::default(), Log::default());
    options.set("resume", path.to_str().unwrap()).unwrap().set("time_limit", 0).unwrap();
    solve_with(problem, &options, &mut log).unwrap();
    let before = log.0.split_once(" open.").unwrap().0;
    before.rsplit(' ').next().unwrap().parse().unwrap()
}

/// Neither the bound nor the point of a `later` run is worse.
#[track_caller]
fn assert_no_step_back(problem: &Problem, earlier: &Solution, later: &Solution) {
    let sign = if problem.sense() == Sense::Minimize { 1.0 } else { -1.0 };
    let value =
        |solution: &Solution| solution.objective.map_or(f64::INFINITY, |value| sign * value);
    assert!(
        sign * later.bound >= (sign * earlier.bound).min(value(later)),
        "{earlier:?} {later:?}"
    );
    assert!(value(later) <= value(earlier) + 1e-6 * value(earlier).abs().max(1.0));
}
