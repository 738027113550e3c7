//! The option `proof`: recording a solve, and writing the proof of its result.

use std::path::Path;
use std::sync::Arc;

use super::{Options, ProofOutcome, Solution, Status};
use crate::certify::record::Journal;
use crate::control::Control;
use crate::formats::check_writable;
use crate::presolve::{Gap, Tolerances};
use crate::proof::{Failure, Statement, write_proof};
use crate::{Error, Problem, Result};

/// The share of the tolerated gap that a bound gives up so that it holds exactly. The search closes
/// twice as much more of the gap.
const SPARE: f64 = 0.005;
/// What a result that is not optimal gives up instead, in turn, against its size or 1.
const MARGINS: [f64; 2] = [1e-9, 1e-6];

/// A proof that has been asked for.
pub(super) struct Request<'a> {
    path: &'a Path,
    pub journal: Arc<Journal>,
    wanted: Tolerances,
}

impl<'a> Request<'a> {
    /// Refuses a path that cannot be written before the solve rather than after it.
    pub fn of(options: &'a Options) -> Result<Option<Self>> {
        let Some(path) = options.path("proof") else { return Ok(None) };
        check_writable(path).map_err(|source| Error::Io { path: path.into(), source })?;
        Ok(Some(Self { path, journal: Arc::default(), wanted: options.tolerances() }))
    }

    /// The tolerances for the search.
    pub fn tolerances(&self) -> Tolerances {
        let (Gap { relative, absolute }, kept) = (self.wanted.gap, 1.0 - 2.0 * SPARE);
        Tolerances {
            gap: Gap { relative: kept * relative, absolute: kept * absolute },
            ..self.wanted
        }
    }

    /// Writes the proof, and makes the solution's bound the one that it proves. A bound that
    /// `is_whole` has been rounded up to a value of the objective, and may need no margin.
    pub fn fulfil(
        &self,
        problem: &Problem,
        solution: &mut Solution,
        is_whole: bool,
        control: &Control,
    ) {
        let outcome = match obstacle(solution) {
            Some(cause) => Err(Failure::Unproven(cause.into())),
            None => self.write(problem, solution, is_whole, control),
        };
        solution.seconds = control.seconds();
        solution.proof = Some(match outcome {
            Ok(bytes) => ProofOutcome::Written { bytes },
            Err(Failure::Unproven(cause)) => ProofOutcome::Unproven(cause),
            Err(Failure::Interrupted) => {
                ProofOutcome::Unproven("writing it was interrupted".into())
            }
            Err(Failure::Unsaved(source)) => {
                ProofOutcome::Unsaved(Error::Io { path: self.path.into(), source }.to_string())
            }
        });
    }

    fn write(
        &self,
        problem: &Problem,
        solution: &mut Solution,
        is_whole: bool,
        control: &Control,
    ) -> std::result::Result<u64, Failure> {
        control.log(|| "The proof is being written.".into());
        let (sign, leaves) = (problem.sense().sign(), self.journal.take_leaves());
        // The request that ended the search does not also cancel the proof of what it had reached.
        let was_interrupted = control.interrupted();
        let is_interrupted = || !was_interrupted && control.interrupted();
        let mut failure =
            Failure::Unproven("the tolerated gap leaves no room for an exact bound".into());
        for bound in self.bounds(solution, sign, is_whole) {
            let statement =
                Statement { problem, bound, point: solution.x.as_deref().unwrap_or_default() };
            let write = || write_proof(&statement, &leaves, self.path, &is_interrupted);
            match control
                .contain(write)
                .unwrap_or_else(|| Err(Failure::Unproven("its writer failed".into())))
            {
                Ok(bytes) => {
                    solution.bound = sign * bound + 0.0;
                    solution
                        .history
                        .last_mut()
                        .into_iter()
                        .for_each(|last| last.bound = solution.bound);
                    return Ok(bytes);
                }
                Err(unproven @ Failure::Unproven(_)) => failure = unproven,
                Err(other) => return Err(other),
            }
        }
        Err(failure)
    }

    /// The bounds to try, of a minimisation and the best first. Each keeps the status true.
    fn bounds(&self, solution: &Solution, sign: f64, is_whole: bool) -> Vec<f64> {
        let reached = sign * solution.bound;
        let mut bounds = Vec::from_iter((is_whole || reached.is_infinite()).then_some(reached));
        match solution.objective.map(|objective| sign * objective) {
            _ if reached.is_infinite() => {}
            Some(value) if solution.status == Status::Optimal => {
                let allowed = self.wanted.gap.allowed(value);
                bounds
                    .extend([reached - SPARE * allowed, (value - allowed).next_up().min(reached)]);
                bounds.retain(|&bound| self.wanted.gap.is_closed(value, bound));
            }
            // The user's cutoff is reached exactly, or not at all.
            _ if solution.stop_reason == "cutoff" => bounds.push(reached),
            _ => {}
        }
        if solution.status != Status::Optimal && reached.is_finite() {
            bounds.extend(MARGINS.map(|share| reached - share * reached.abs().max(1.0)));
        }
        bounds.dedup();
        bounds
    }
}

/// Why a result has no proof, whatever the record holds.
fn obstacle(solution: &Solution) -> Option<&'static str> {
    if solution.status == Status::Unbounded {
        Some("an unbounded problem has no bound to prove")
    } else if !solution.rigorous {
        Some("the bound holds only within a radius; bound the variables of needs_bounds")
    } else if solution.bound.is_infinite() && solution.status != Status::Infeasible {
        Some("no finite bound was reached")
    } else {
        None
    }
}
