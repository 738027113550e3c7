//! `candual solve` and `candual dual`: read, solve, report.

use std::path::Path;

use candual::{Problem, Solution};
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
    destination.map_or(Ok(()), |path| check_destination(path, file))?;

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

    // Each of the two outputs is attempted even if the other fails.
    let saved = destination.map_or(Ok(()), |path| save(&problem, &solution, path));
    let report = if as_json {
        json::object(&problem, &solution, method)
    } else {
        summary::solution(&problem, &solution)
    };
    console::print(&report).and(saved)
}

/// Catches a mistyped path before the solve rather than after it.
fn check_destination(path: &Path, problem_file: &Path) -> Result<(), Failure> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let fault = if path.is_dir() {
        "it is a folder"
    } else if folder.is_some_and(|folder| !folder.is_dir()) {
        "its folder does not exist"
    } else if path.canonicalize().is_ok_and(|p| problem_file.canonicalize().is_ok_and(|q| p == q)) {
        "it is the problem's own file"
    } else {
        return Ok(());
    };
    Err(Failure::Input(format!("cannot write the solution to {}: {fault}", path.display())))
}

fn save(problem: &Problem, solution: &Solution, path: &Path) -> Result<(), Failure> {
    let Some(x) = &solution.x else {
        console::remark(&format!("no feasible point, so {} is not written", path.display()));
        return Ok(());
    };
    candual::write_solution(problem, x, path).map_err(|error| Failure::Output(error.to_string()))
}
