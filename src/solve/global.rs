//! The global solve: presolve, search, verdict.

use super::progress::Table;
use super::verdict::{self, Findings};
use super::{Options, Solution, Status, paper};
use crate::control::Control;
use crate::presolve::Model;
use crate::recover::Finder;
use crate::search::{Halt, Ledger, NodeEngine, Report, Settings, Target, search};
use crate::{Problem, Result};

pub(super) fn run(problem: &Problem, options: &Options, control: &Control) -> Result<Solution> {
    let tolerance = options.real("feasibility_tolerance");
    let presolved = Some(Model::new(problem, tolerance))
        .filter(|user| !user.is_plainly_infeasible())
        .and_then(Model::presolve);
    let Some((model, scaling)) = presolved else {
        return Ok(verdict::infeasible(problem, true, control));
    };
    model.check_finite()?;
    if model.is_plainly_infeasible() {
        return Ok(verdict::infeasible(problem, model.rigorous, control));
    }
    let finder = Finder::new(problem, &model, &scaling, tolerance, control);
    let unit = verdict::user_unit(&finder);
    let cutoff = options.number("cutoff").map_or(f64::INFINITY, |cutoff| cutoff / unit);
    let mut ledger =
        Ledger::new(Target::new(&model, verdict::gap(options, &scaling), cutoff), options.seed());

    let (settings, mut table) = (settings(options), Table::new(control, unit));
    let (bound, halt) = search(
        &finder,
        &settings,
        &mut ledger,
        Report { control, observe: &mut |snapshot| table.observe(snapshot) },
    );

    if ledger.ray.is_none() {
        finder.polish(&mut ledger.best);
    }
    let nodes = ledger.nodes();
    let (point, ray) =
        ledger.ray.map_or((ledger.best.point, None), |(start, ray)| (Some(start), Some(ray)));
    let mut findings = Findings { point, bound, ray, nodes };
    findings.seek_ray(&finder, &mut ledger.rng);
    let unproven = if matches!(halt, Halt::NodeLimit | Halt::MemoryLimit) {
        Status::NodeLimit
    } else {
        Status::GapOpen
    };
    let mut solution = verdict::conclude(&finder, options, findings, unproven);
    match solution.status {
        Status::NodeLimit if halt == Halt::MemoryLimit => solution.stop_reason = "memory_limit",
        Status::GapOpen if bound.value >= cutoff => solution.stop_reason = "cutoff",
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
