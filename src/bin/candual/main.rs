//! The `candual` command.

#![forbid(unsafe_code)]

mod arguments;
mod console;
mod failure;
mod input;
mod json;
mod solve;
mod summary;

use std::process::ExitCode;

use clap::ArgMatches;

use failure::Failure;

fn main() -> ExitCode {
    let done = match arguments::command().get_matches().subcommand() {
        Some(("solve", matches)) => solve::run(matches, solve::Method::Global),
        Some(("dual", matches)) => solve::run(matches, solve::Method::Dual),
        Some(("convert", matches)) => convert(matches),
        _ => console::print(&summary::options()),
    };
    done.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn convert(matches: &ArgMatches) -> Result<(), Failure> {
    let problem = input::problem(arguments::required(matches, "IN"))?;
    Ok(candual::write_problem(&problem, arguments::required(matches, "OUT"))?)
}
