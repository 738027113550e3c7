//! The options `checkpoint` and `resume`: what is checked before the solve, and said about it.

use std::path::Path;
use std::sync::Arc;

use super::{Options, Solution};
use crate::control::Control;
use crate::formats::checkpoint::{Aim, Checkpoint, Claim, Finds, Fingerprint, Search};
use crate::formats::{check_writable, remove_scratch};
use crate::search::{Crew, Keeper};
use crate::{Error, Problem, Result};

/// Refuses what cannot be done before the solve rather than after it, and reads the checkpoint.
pub(super) fn prepare(options: &Options, is_shared: bool) -> Result<Option<Checkpoint>> {
    let (resumed, proof) = (options.path("resume"), options.path("proof"));
    if proof.is_some() && (resumed.is_some() || is_shared) {
        let what = if is_shared { "a solve on several ranks" } else { "a resumed solve" };
        let cause = "a proof needs the record of the whole search, in one process";
        return Err(Error::Unsupported(format!("{what} cannot write a proof: {cause}")));
    }
    if let Some(path) = options.path("checkpoint") {
        if proof == Some(path) {
            return Err(Error::Option(
                "the options proof and checkpoint name the same file".into(),
            ));
        }
        check_writable(path).map_err(|source| Error::Io { path: path.into(), source })?;
    }
    resumed.map(Checkpoint::read).transpose()
}

/// The keeper for a solve that may go on from a `past` one.
pub(super) fn keeper(
    options: &Options,
    crew: Option<Arc<Crew>>,
    past: Option<&Checkpoint>,
    control: &Control,
) -> Keeper<'static> {
    let path = options.path("checkpoint").inspect(|path| remove_scratch(path));
    if let Some(path) = path.filter(|path| options.path("resume").is_none() && path.is_file()) {
        control.log(|| {
            format!("{} is not resumed, and the first checkpoint will replace it.", path.display())
        });
    }
    let file = path.map(|path| (path.into(), options.real("checkpoint_interval")));
    Keeper::new(file, crew, past.unwrap_or(&Checkpoint::default()))
}

/// What a solve of `problem` with these options can use of the `checkpoint` at `path`.
pub(super) fn searches(
    (checkpoint, path): (Checkpoint, &Path),
    problem: &Problem,
    options: &Options,
    control: &Control,
) -> Result<Vec<Search>> {
    let (Checkpoint { nodes, seconds, mut searches }, own) = (checkpoint, Fingerprint::of(problem));
    if searches[0].problem != own {
        let difference = searches[0].problem.difference(own);
        return Err(Error::Value(format!("{}: the checkpoint is of {difference}", path.display())));
    }
    control.log(|| {
        let trees =
            searches.iter().flat_map(|search| &search.frontier).flat_map(|left| &left.trees);
        let open: usize = trees.map(|tree| tree.cells.len()).sum();
        format!(
            "The search resumes after {nodes} nodes and {seconds:.1} seconds, with {open} open."
        )
    });
    if let Some(name) = stricter_option(&searches[0], aim(problem, options))
        && searches[0].frontier.take().is_some()
    {
        control.log(|| {
            format!("The checkpoint's nodes were pruned for another {name}, so only its point and bound are used.")
        });
    }
    Ok(searches)
}

fn aim(problem: &Problem, options: &Options) -> Aim {
    let cutoff = options.number("cutoff").map(|cutoff| problem.sense().sign() * cutoff);
    Aim {
        feasibility: options.real("feasibility_tolerance"),
        relative_gap: options.real("gap"),
        absolute_gap: options.real("absolute_gap"),
        cutoff: cutoff.unwrap_or(f64::INFINITY),
    }
}

/// An option by which `own` asks for more than the `saved` search has kept its nodes for.
fn stricter_option(saved: &Search, own: Aim) -> Option<&'static str> {
    let has_point = saved.finds.point.is_some();
    let changes = [
        ("feasibility_tolerance", own.feasibility != saved.aim.feasibility),
        ("gap", has_point && own.relative_gap < saved.aim.relative_gap),
        ("absolute_gap", has_point && own.absolute_gap < saved.aim.absolute_gap),
        ("cutoff", own.cutoff > saved.aim.cutoff),
    ];
    changes.into_iter().find(|change| change.1).map(|change| change.0)
}

/// The record for a problem that presolve has given this `bound`, so that there is a file to resume.
pub(super) fn refuted(problem: &Problem, options: &Options, bound: f64) -> Search {
    Search {
        problem: Fingerprint::of(problem),
        aim: aim(problem, options),
        finds: Finds::default(),
        bound: Claim::everywhere(bound),
        work: 0.0,
        frontier: None,
    }
}

/// Writes the checkpoint that the solve ends with, if one is wanted.
pub(super) fn save_last(
    searches: Vec<Search>,
    keeper: &Keeper,
    solution: &mut Solution,
    control: &Control,
) {
    if !keeper.is_saving() {
        return;
    }
    match keeper.write(searches, solution.nodes as f64, control) {
        Ok(bytes) => control.log(|| format!("The checkpoint has been written, in {bytes} bytes.")),
        Err(error) => solution.checkpoint_error = Some(error.to_string()),
    }
    solution.seconds = control.seconds();
}
