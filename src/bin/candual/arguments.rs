//! The command line's grammar. The solver's options come from [`Options::list`].

use std::path::{Path, PathBuf};

use candual::{Kind, OptionInfo, Options, Value};
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

const PROBLEM_HELP: &str = "A .qplib, .lp, .mps, .qps or .nl file, with or without .gz";

pub fn command() -> Command {
    let convert = Command::new("convert")
        .about("Write a problem as QPLIB, or its canonical dual as an SDP")
        .arg(file("IN", PROBLEM_HELP).required(true))
        .arg(file("OUT", "A .qplib or .dat-s file, with or without .gz").required(true));
    let check = Command::new("check")
        .about("Check a proof in exact arithmetic")
        .after_help(
            "Exits with 0 if the proof holds, 3 if it does not, and 2 if a file cannot be read.",
        )
        .arg(file("FILE", PROBLEM_HELP).required(true))
        .arg(file("PROOF", "A file that solve or dual wrote with --proof").required(true))
        .arg(switch("json", "Print the result as one JSON object"));
    let mpi =
        switch("mpi", "Search one tree on all ranks that mpirun has started").help_heading(None);
    Command::new("candual")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .after_help("AMPL, Pyomo and AmplNLWriter call it as: candual STUB -AMPL [OPTION=VALUE]...")
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommand(solver("solve", "Find the global optimum and prove it").arg(mpi))
        .subcommand(solver("dual", "Solve the canonical dual alone, and recover a point from it"))
        .subcommand(check)
        .subcommand(convert)
        .subcommand(Command::new("options").about("List the solver's options"))
}

fn solver(name: &'static str, about: &'static str) -> Command {
    let file_flag = |name, help| file(name, help).long(name).value_name("FILE");
    Command::new(name)
        .about(about)
        .args_override_self(true)
        .arg(file("FILE", PROBLEM_HELP).required(true))
        .arg(switch("json", "Print the result as one JSON object, and the log on standard error"))
        .arg(switch("quiet", "Print no log").short('q'))
        .arg(file_flag("solution", "Write the best point to this file, as names and values"))
        .arg(file_flag("start", "Start from the point in this solution file"))
        .next_help_heading("Solver options")
        .args(Options::list().iter().map(option))
}

fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).help(help).action(ArgAction::SetTrue)
}

fn file(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).help(help).value_parser(value_parser!(PathBuf))
}

fn option(info: &OptionInfo) -> Arg {
    let placeholder = match info.kind() {
        Kind::Integer => "N",
        Kind::Real => "NUMBER",
        Kind::Vector => "A,B,...",
        _ if info.default_value() == Value::Missing => "FILE",
        _ => "WORD",
    };
    // clap wants names that last as long as the process.
    Arg::new(info.name)
        .long(&*flag(info.name).leak())
        .value_name(placeholder)
        .allow_hyphen_values(placeholder != "FILE")
        .help(format!("{} [default: {}]", info.help, default(info)))
}

/// An option's flag, without the dashes in front.
pub fn flag(name: &str) -> String {
    name.replace('_', "-")
}

/// An option's default, in words.
pub fn default(info: &OptionInfo) -> String {
    match info.default_value() {
        Value::Real(value) if value.is_finite() => format!("{value:?}"),
        Value::Integer(value) if value < i64::MAX => value.to_string(),
        Value::Text(word) => word,
        _ => "none".into(),
    }
}

pub fn options(matches: &ArgMatches) -> candual::Result<Options> {
    let mut options = Options::default();
    for info in Options::list() {
        if let Some(text) = matches.get_one::<String>(info.name) {
            options.parse(info.name, text)?;
        }
    }
    Ok(options)
}

pub fn path<'a>(matches: &'a ArgMatches, name: &str) -> Option<&'a Path> {
    matches.get_one::<PathBuf>(name).map(PathBuf::as_path)
}

pub fn required<'a>(matches: &'a ArgMatches, name: &str) -> &'a Path {
    path(matches, name).expect("clap has checked that the argument is there")
}
