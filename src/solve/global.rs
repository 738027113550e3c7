//! The global solve: presolve, search, verdict.

use super::conclude::{conclude, refuted};
use super::progress::Table;
use super::{Options, Solution, Status, paper};
use crate::certify::{Context, Findings, Verdict};
use crate::control::Control;
use crate::recover::Finder;
use crate::search::{Halt, NodeEngine, Outcome, Settings, State, search};
use crate::{Problem, Result};

pub(super) fn run(problem: &Problem, options: &Options, control: &Control) -> Result<Solution> {
    let context = match Context::for_search(problem, options.tolerances(), control)? {
        Ok(context) => context,
        Err(refutation) => return Ok(refuted(problem, refutation, control)),
    };
    let (finder, unit) = (Finder::new(&context), context.user_unit());
    let cutoff = options.number("cutoff").map_or(f64::INFINITY, |cutoff| cutoff / unit);
    let mut state = State::new(&context.model, cutoff, options.seed());

    let mut table = Table::new(control, unit);
    let Outcome { bound, halt, domain } =
        search(&context, &finder, &settings(options), &mut state, &mut |now| table.observe(now));
    if state.best.ray.is_none() {
        finder.polish(&mut state.best);
    }

    let nodes = state.nodes();
    let findings =
        Findings { point: state.best.point, ray: state.best.ray, bound, domain: &domain };
    let is_limit = matches!(halt, Halt::NodeLimit | Halt::MemoryLimit);
    let unproven = if is_limit { Status::NodeLimit } else { Status::GapOpen };
    let mut solution =
        conclude(problem, &Verdict::new(&context, findings), unproven, nodes, control);
    match solution.status {
        Status::NodeLimit if halt == Halt::MemoryLimit => solution.stop_reason = "memory_limit",
        Status::GapOpen if solution.bound / unit >= cutoff => solution.stop_reason = "cutoff",
        _ => {}
    }
    table.print(&solution.history[0], None);
    solution.history.splice(..0, table.history);
    Ok(solution)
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
        memory_limit: 1e6 * options.real("memory_limit"),
    }
}
