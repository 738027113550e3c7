//! The global solve: presolve, search, verdict.

use std::sync::Arc;

use super::conclude::{conclude, refuted};
use super::progress::Table;
use super::proving::Request;
use super::{Driver, Options, Solution, Status, paper, resuming};
use crate::certify::{Context, Findings, Verdict};
use crate::control::Control;
use crate::formats::checkpoint::{Checkpoint, Fingerprint, Search};
use crate::search::{
    Crew, Halt, Keeper, NodeEngine, Outcome, Settings, Start, State, restore_context, scout, search,
};
use crate::{Problem, Result};

pub(super) struct Global {
    /// The checkpoint to resume, until a search has taken it.
    past: Option<Checkpoint>,
    crew: Option<Arc<Crew>>,
}

/// What a search leaves besides its solution.
#[derive(Default)]
struct Remains {
    /// Whether the bound is one of the values in whose steps the objective moves.
    is_whole: bool,
    saved: Vec<Search>,
}

impl Global {
    pub fn new(options: &Options, crew: Option<Arc<Crew>>) -> Result<Self> {
        Ok(Self { past: resuming::prepare(options, crew.is_some())?, crew })
    }
}

impl Driver for Global {
    fn run(&mut self, problem: &Problem, options: &Options, control: &Control) -> Result<Solution> {
        let request = Request::of(options)?;
        let journal = request.as_ref().map(|request| &request.journal);
        let tolerances = request.as_ref().map_or(options.tolerances(), Request::tolerances);
        let keeper = resuming::keeper(options, self.crew.clone(), self.past.as_ref(), control);
        let mut saved = match self.past.take().zip(options.path("resume")) {
            Some(past) => resuming::searches(past, problem, options, control)?,
            None => Vec::new(),
        };
        let in_scope = |scope: &_| Context::in_scope(problem, tolerances, control, scope);
        let prepared = match restore_context(&mut saved, in_scope) {
            Some(context) => Ok(context),
            None => Context::for_search(problem, tolerances, control, journal)?,
        };
        let (mut solution, remains) = match prepared {
            Ok(context) => searched(context, saved, options, &keeper),
            Err(refutation) => {
                let saved = vec![resuming::refuted(problem, options, refutation.rigorous())];
                (refuted(problem, refutation, control), Remains { saved, ..Remains::default() })
            }
        };
        resuming::save_last(remains.saved, &keeper, &mut solution, control);
        request
            .inspect(|request| request.fulfil(problem, &mut solution, remains.is_whole, control));
        Ok(solution)
    }

    fn resumes(&self, problem: &Problem) -> Option<bool> {
        Some(self.past.as_ref()?.searches[0].problem == Fingerprint::of(problem))
    }
}

fn searched(
    mut context: Context,
    saved: Vec<Search>,
    options: &Options,
    keeper: &Keeper,
) -> (Solution, Remains) {
    let (problem, control) = (context.problem, context.control);
    let (sign, cutoff) = (problem.sense().sign(), options.number("cutoff"));
    let is_under_way = saved.first().is_some_and(|search| search.frontier.is_some());
    let first_point = if is_under_way { None } else { scout(&mut context, options.seed()) };
    let (mut state, mut table) =
        (State::new(&context, cutoff, options.seed()), Table::new(control, sign));
    state.best.offer(first_point);
    let start = Start { context, state, saved };
    let Outcome { context, state, bound, halt, domain, saved } =
        search(start, &settings(options), keeper, &mut |now| table.observe(now));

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
    (solution, Remains { is_whole, saved })
}

pub(super) fn settings(options: &Options) -> Settings {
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
