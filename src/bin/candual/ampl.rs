//! `candual STUB -AMPL key=value…`: the way that AMPL, Pyomo and JuMP's AmplNLWriter call a solver.

use std::ffi::OsString;
use std::path::PathBuf;

use candual::{AmplModel, AmplReply, Options, Solution, Status};

use crate::console::{self, Console, Log};
use crate::failure::Failure;
use crate::{input, solve, summary};

const FLAG: &str = "-AMPL";
const VARIABLE: &str = "candual_options";
const NAME: &str = concat!("candual ", env!("CARGO_PKG_VERSION"));
/// What other solvers' users type for these options.
const ALIASES: [(&str, &str); 4] = [
    ("timelim", "time_limit"),
    ("timelimit", "time_limit"),
    ("mipgap", "gap"),
    ("nodelim", "node_limit"),
];

struct Settings {
    options: Options,
    log: Log,
}

/// Serves the arguments if they are of this protocol.
pub fn serve(arguments: &[OsString]) -> Option<Result<(), Failure>> {
    match arguments {
        [only] if only == "-v" => Some(console::print(&format!("{NAME}\n"))),
        [only] if only == "-=" => Some(console::print(&summary::options(|name| name.into()))),
        [stub, flag, words @ ..] if flag == FLAG => Some(run(stub, words)),
        _ => None,
    }
}

fn run(stub: &OsString, words: &[OsString]) -> Result<(), Failure> {
    let mut settings = Settings { options: Options::default(), log: Log::Stdout };
    settings.take(&std::env::var_os(VARIABLE).unwrap_or_default().to_string_lossy())?;
    settings.take(&words.join(" ".as_ref()).to_string_lossy())?;

    let mut path = PathBuf::from(stub);
    if path.extension().is_none_or(|extension| extension != "nl") {
        path.as_mut_os_string().push(".nl");
    }
    let model = AmplModel::read(&path).map_err(Failure::reading(&path))?;
    input::warn(model.problem(), &path);
    let solution = candual::solve_with(
        model.problem(),
        &settings.options,
        &mut Console::new(settings.log, &settings.options),
    )?;
    let saved = solve::account_for_files(&solution);
    let replied = model.reply(&reply(solution), path.with_extension("sol"));
    replied.map_err(|error| Failure::Output(error.to_string())).and(saved)
}

impl Settings {
    /// Each option is `key=value` or `key value`, and a value may stand in quotes.
    fn take(&mut self, text: &str) -> Result<(), Failure> {
        let is_separator = |c: char| c.is_whitespace() || matches!(c, '=' | '"' | '\'');
        let mut words = text.split(is_separator).filter(|word| !word.is_empty());
        while let Some(key) = words.next().map(str::to_ascii_lowercase) {
            let value = words
                .next()
                .ok_or_else(|| Failure::Input(format!("the option {key:?} has no value")))?;
            match key.as_str() {
                "outlev" => self.log = if value == "0" { Log::Nowhere } else { Log::Stdout },
                // The .sol file is always written.
                "wantsol" => {}
                _ => {
                    let alias = ALIASES.iter().find(|alias| alias.0 == key);
                    self.options.parse(alias.map_or(&key, |alias| alias.1), value)?;
                }
            }
        }
        Ok(())
    }
}

/// AMPL's `solve_result_num`, and its meaning in words.
fn outcome(solution: &Solution) -> (u32, String) {
    let (offset, limit) = match solution.status {
        Status::Optimal => return (u32::from(!solution.rigorous), "optimal solution".into()),
        Status::Infeasible => return (200, "infeasible problem".into()),
        Status::Unbounded => return (300, "unbounded problem".into()),
        Status::Interrupted => (1, "interrupted"),
        Status::TimeLimit => (2, "time limit"),
        _ if solution.stop_reason == "memory_limit" => (10, "memory limit"),
        _ if solution.stop_reason == "cutoff" => (5, "nothing is better than the cutoff"),
        Status::NodeLimit => (4, "node limit"),
        _ => (0, "the gap is open"),
    };
    match solution.x {
        Some(_) => (400 + offset, format!("{limit}, feasible solution")),
        None => (470 + offset, format!("{limit}, without a feasible solution")),
    }
}

fn reply(solution: Solution) -> AmplReply {
    let (mut reply, (code, meaning)) = (AmplReply::default(), outcome(&solution));
    let bound = Some(solution.bound).filter(|bound| bound.is_finite());
    let facts = [
        Some(format!("{NAME}: {meaning}")),
        solution.objective.map(|value| format!("objective {}", summary::number(value))),
        bound
            .map(|value| format!("bound {}{}", summary::number(value), summary::caveat(&solution))),
        summary::names(&solution.needs_bounds).map(|names| format!("these need bounds: {names}")),
    ];
    reply.message = facts.into_iter().flatten().collect::<Vec<_>>().join("; ");
    (reply.code, reply.bound) = (code, bound);
    (reply.x, reply.multipliers) = (solution.x, solution.multipliers);
    reply
}
