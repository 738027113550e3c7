//! The global solve: presolve, search, verdict.

use super::conclude::{conclude, refuted};
use super::progress::Table;
use super::proving::Request;
use super::{Options, Solution, Status, paper};
use crate::certify::{Context, Findings, Verdict};
use crate::control::Control;
use crate::search::{Halt, NodeEngine, Outcome, Settings, State, scout, search};
use crate::{Problem, Result};

pub(super) fn run(problem: &Problem, options: &Options, control: &Control) -> Result<Solution> {
    let request = Request::of(options)?;
    let journal = request.as_ref().map(|request| &request.journal);
    let tolerances = request.as_ref().map_or(options.tolerances(), Request::tolerances);
    let prepared = Context::for_search(problem, tolerances, control, journal)?;
    let (mut solution, is_whole) = match prepared {
        Ok(context) => searched(context, options),
        Err(refutation) => (refuted(problem, refutation, control), false),
    };
    request.inspect(|request| request.fulfil(problem, &mut solution, is_whole, control));
    Ok(solution)
}

/// Also says whether the bound is one of the values in whose steps the objective moves.
fn searched(mut context: Context, options: &Options) -> (Solution, bool) {
    let (problem, control) = (context.problem, context.control);
    let (sign, cutoff) = (problem.sense().sign(), options.number("cutoff"));
    let first_point = scout(&mut context, options.seed());
    let (mut state, mut table) =
        (State::new(&context, cutoff, options.seed()), Table::new(control, sign));
    state.best.offer(first_point);
    let Outcome { context, state, bound, halt, domain } =
        search(context, state, &settings(options), &mut |now| table.observe(now));

    let nodes = state.nodes();
    let findings = Findings {
        point: state.best.reported(bound.rigorous()),
        ray: state.best.ray,
        bound,
        domain: &domain,
    };
    let is_limit = matches!(halt, Halt::NodeLimit | Halt::MemoryLimit);
    let unproven = if is_limit { Status::NodeLimit } else { Status::GapOpen };
    let mut solution =
        conclude(problem, &Verdict::new(&context, findings), unproven, nodes, control);
    match solution.status {
        Status::NodeLimit if halt == Halt::MemoryLimit => solution.stop_reason = "memory_limit",
        Status::GapOpen if cutoff.is_some_and(|cutoff| sign * solution.bound >= sign * cutoff) => {
            solution.stop_reason = "cutoff"
        }
        _ => {}
    }
    table.print(&solution.history[0], None);
    solution.history.splice(..0, table.history);
    let is_whole = context.is_on_lattice(sign * solution.bound);
    (solution, is_whole)
}

fn settings(options: &Options) -> Settings {
    let engines = [("lp", NodeEngine::Linear), ("sdp", NodeEngine::Semidefinite)];
    Settings {
        node_engine: engines
            .into_iter()
            .find(|engine| options.is("node_engine", engine.0))
            .map_or(NodeEngine::Auto, |engine| engine.1),
        sdp_engine: paper::engine(options),
        threads: options.real("threads") as usize,
        node_limit: options.real("node_limit"),
        is_quiet: false,
        memory_limit: 1e6 * options.real("memory_limit"),
    }
}
