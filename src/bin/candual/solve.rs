//! `candual solve` and `candual dual`: read, solve, report.

use std::path::Path;

use candual::{Options, Problem, ProofOutcome, Solution};
use clap::ArgMatches;

use crate::console::{self, Console, Log};
use crate::failure::Failure;
use crate::{arguments, destinations, input, json, summary};

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    Global,
    Dual,
}

pub fn run(matches: &ArgMatches, method: Method) -> Result<(), Failure> {
    let (problem, options) = request(matches)?;
    let mut console = Console::new(log(matches), &options);
    let solution = match method {
        Method::Global => candual::solve_with(&problem, &options, &mut console)?,
        Method::Dual => candual::solve_dual_with(&problem, &options, &mut console)?,
    };
    deliver(matches, &problem, &solution, method)
}

/// Every rank reads the problem. Only rank 0 touches other files, and only it prints.
#[cfg(feature = "mpi")]
pub fn run_on_ranks(matches: &ArgMatches) -> Result<(), Failure> {
    use candual::Network;

    let mut cluster = crate::cluster::Cluster::join()?;
    let quiet_request = || {
        let file = arguments::required(matches, "FILE");
        let problem = candual::read_problem(file).map_err(Failure::reading(file))?;
        Ok((problem, arguments::options(matches)?))
    };
    let own = if cluster.rank() == 0 { request(matches) } else { quiet_request() };
    let (problem, options) = cluster.agree(own).map_err(Failure::told)?;
    let mut console = Console::new(log(matches), &options);
    let solution = candual::solve_on_ranks(&problem, &options, &mut console, &mut cluster);
    // Once one rank has exited with an error, `mpirun` kills the rest, so all is said before MPI ends.
    let deliver = |solution| deliver(matches, &problem, &solution, Method::Global);
    let done =
        solution.map_err(Failure::from).and_then(|solution| solution.map_or(Ok(()), deliver));
    done.map_err(Failure::told)
}

#[cfg(not(feature = "mpi"))]
pub fn run_on_ranks(_: &ArgMatches) -> Result<(), Failure> {
    Err(Failure::Input("--mpi needs a build with the cargo feature mpi".into()))
}

fn request(matches: &ArgMatches) -> Result<(Problem, Options), Failure> {
    let options = arguments::options(matches)?;
    let mut problem = input::problem(arguments::required(matches, "FILE"))?;
    if let Some(path) = arguments::path(matches, "start") {
        let start = candual::read_solution(&problem, path).map_err(Failure::reading(path))?;
        problem.set_start(Some(&start))?;
    }
    destinations::check(matches)?;
    Ok((problem, options))
}

fn log(matches: &ArgMatches) -> Log {
    match (matches.get_flag("quiet"), matches.get_flag("json")) {
        (true, _) => Log::Nowhere,
        (false, true) => Log::Stderr,
        (false, false) => Log::Stdout,
    }
}

/// Each output is attempted even if another fails.
fn deliver(
    matches: &ArgMatches,
    problem: &Problem,
    solution: &Solution,
    method: Method,
) -> Result<(), Failure> {
    let destination = arguments::path(matches, "solution");
    let saved = destination.map_or(Ok(()), |path| save(problem, solution, path));
    let report = match matches.get_flag("json") {
        true => json::object(problem, solution, method),
        false => summary::solution(problem, solution),
    };
    console::print(&report).and(saved).and(account_for_files(solution))
}

/// A result that cannot be proven is still a result, but a file that cannot be saved is a failure.
pub fn account_for_files(solution: &Solution) -> Result<(), Failure> {
    match &solution.proof {
        Some(ProofOutcome::Unsaved(cause)) => {
            return Err(Failure::Output(format!("cannot write the proof: {cause}")));
        }
        Some(ProofOutcome::Unproven(cause)) => {
            console::remark(&format!("warning: no proof is written: {cause}"))
        }
        _ => {}
    }
    let unsaved = |cause| Err(Failure::Output(format!("cannot write the checkpoint: {cause}")));
    solution.checkpoint_error.as_ref().map_or(Ok(()), unsaved)
}

fn save(problem: &Problem, solution: &Solution, path: &Path) -> Result<(), Failure> {
    let Some(x) = &solution.x else {
        console::remark(&format!("no feasible point, so {} is not written", path.display()));
        return Ok(());
    };
    candual::write_solution(problem, x, path).map_err(|error| Failure::Output(error.to_string()))
}
