//! The `candual` command.

#![forbid(unsafe_code)]

mod ampl;
mod arguments;
mod check;
#[cfg(feature = "mpi")]
mod cluster;
mod console;
mod destinations;
mod failure;
mod input;
mod json;
mod solve;
mod summary;

use std::process::ExitCode;

use clap::ArgMatches;

use failure::Failure;

fn main() -> ExitCode {
    let words: Vec<_> = std::env::args_os().skip(1).collect();
    let done = ampl::serve(&words).unwrap_or_else(run_subcommand);
    done.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn run_subcommand() -> Result<(), Failure> {
    match arguments::command().get_matches().subcommand() {
        Some(("solve", matches)) if matches.get_flag("mpi") => solve::run_on_ranks(matches),
        Some(("solve", matches)) => solve::run(matches, solve::Method::Global),
        Some(("dual", matches)) => solve::run(matches, solve::Method::Dual),
        Some(("check", matches)) => check::run(matches),
        Some(("convert", matches)) => convert(matches),
        _ => console::print(&summary::options(|name| format!("--{}", arguments::flag(name)))),
    }
}

fn convert(matches: &ArgMatches) -> Result<(), Failure> {
    let problem = input::problem(arguments::required(matches, "IN"))?;
    Ok(candual::write_problem(&problem, arguments::required(matches, "OUT"))?)
}
