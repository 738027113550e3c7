//! `candual solve` and `candual dual`: read, solve, report.

use std::path::Path;

use candual::{Problem, ProofOutcome, Solution};
use clap::ArgMatches;

use crate::console::{self, Console, Log};
use crate::failure::Failure;
use crate::{arguments, input, json, summary};

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    Global,
    Dual,
}

pub fn run(matches: &ArgMatches, method: Method) -> Result<(), Failure> {
    let options = arguments::options(matches)?;
    let file = arguments::required(matches, "FILE");
    let mut problem = input::problem(file)?;
    if let Some(path) = arguments::path(matches, "start") {
        let start = candual::read_solution(&problem, path).map_err(Failure::reading(path))?;
        problem.set_start(Some(&start))?;
    }
    let destination = arguments::path(matches, "solution");
    let proof = matches.get_one::<String>("proof").map(Path::new);
    destination.map_or(Ok(()), |path| check_destination("solution", path, file))?;
    proof.map_or(Ok(()), |path| check_destination("proof", path, file))?;
    for flag in ["solution", "start"] {
        let both = proof.zip(arguments::path(matches, flag));
        if both.is_some_and(|(proof, other)| is_same_file(proof, other)) {
            return Err(Failure::Input(format!("--proof and --{flag} name the same file")));
        }
    }

    let as_json = matches.get_flag("json");
    let mut console = Console::new(match (matches.get_flag("quiet"), as_json) {
        (true, _) => Log::Nowhere,
        (false, true) => Log::Stderr,
        (false, false) => Log::Stdout,
    });
    let solution = match method {
        Method::Global => candual::solve_with(&problem, &options, &mut console)?,
        Method::Dual => candual::solve_dual_with(&problem, &options, &mut console)?,
    };

    // Each output is attempted even if another fails.
    let saved = destination.map_or(Ok(()), |path| save(&problem, &solution, path));
    let report = if as_json {
        json::object(&problem, &solution, method)
    } else {
        summary::solution(&problem, &solution)
    };
    console::print(&report).and(saved).and(account_for_proof(&solution))
}

/// A result that cannot be proven is still a result, but a proof that cannot be saved is a failure.
pub fn account_for_proof(solution: &Solution) -> Result<(), Failure> {
    match &solution.proof {
        Some(ProofOutcome::Unsaved(cause)) => {
            return Err(Failure::Output(format!("cannot write the proof: {cause}")));
        }
        Some(ProofOutcome::Unproven(cause)) => {
            console::remark(&format!("warning: no proof is written: {cause}"))
        }
        _ => {}
    }
    Ok(())
}

/// Either may not exist yet.
fn is_same_file(first: &Path, second: &Path) -> bool {
    let resolved = |path: &Path| {
        let in_folder = || {
            Some(
                std::path::absolute(path)
                    .ok()?
                    .parent()?
                    .canonicalize()
                    .ok()?
                    .join(path.file_name()?),
            )
        };
        path.canonicalize().ok().or_else(in_folder)
    };
    resolved(first).is_some_and(|first| Some(first) == resolved(second))
}

/// Catches a mistyped path before the solve rather than after it.
fn check_destination(what: &str, path: &Path, problem_file: &Path) -> Result<(), Failure> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let fault = if path.is_dir() {
        "it is a folder"
    } else if path.to_string_lossy().ends_with(std::path::is_separator) {
        "it is the name of a folder"
    } else if folder.is_some_and(|folder| !folder.is_dir()) {
        "its folder does not exist"
    } else if is_same_file(path, problem_file) {
        "it is the problem's own file"
    } else {
        return Ok(());
    };
    Err(Failure::Input(format!("cannot write the {what} to {}: {fault}", path.display())))
}

fn save(problem: &Problem, solution: &Solution, path: &Path) -> Result<(), Failure> {
    let Some(x) = &solution.x else {
        console::remark(&format!("no feasible point, so {} is not written", path.display()));
        return Ok(());
    };
    candual::write_solution(problem, x, path).map_err(|error| Failure::Output(error.to_string()))
}
