//! Options, the two drivers, and their result.

mod cluster;
mod conclude;
mod fields;
mod global;
mod lifted;
mod options;
mod paper;
mod progress;
mod proving;
mod resuming;
mod session;
mod solution;
mod value;

pub use cluster::{Network, solve_on_ranks};
pub use fields::FieldInfo;
pub use options::{OptionInfo, Options};
pub use session::Monitor;
pub use solution::{DualReport, Progress, ProofOutcome, Solution, Status};
pub use value::{Kind, Value};

use self::global::Global;
use self::paper::Paper;
use crate::control::Control;
use crate::{Problem, Result};

/// A way to solve a QCQP.
trait Driver {
    fn run(&mut self, problem: &Problem, options: &Options, control: &Control) -> Result<Solution>;

    /// If it has a checkpoint to go on from: whether that is of this problem.
    fn resumes(&self, _: &Problem) -> Option<bool> {
        None
    }
}

/// Finds the global optimum and proves it, by strengthening the canonical dual and branching.
pub fn solve(problem: &Problem, options: &Options) -> Result<Solution> {
    solve_with(problem, options, &mut ())
}

/// [`solve`], with a log and a way to interrupt.
pub fn solve_with(
    problem: &Problem,
    options: &Options,
    monitor: &mut dyn Monitor,
) -> Result<Solution> {
    session::run(options, monitor, |control| {
        logged(&mut Global::new(options, None)?, problem, options, control)
    })
}

/// The paper's method alone: solves the canonical dual, diagnoses G(σ̄) and recovers a point.
pub fn solve_dual(problem: &Problem, options: &Options) -> Result<Solution> {
    solve_dual_with(problem, options, &mut ())
}

/// [`solve_dual`], with a log and a way to interrupt.
pub fn solve_dual_with(
    problem: &Problem,
    options: &Options,
    monitor: &mut dyn Monitor,
) -> Result<Solution> {
    session::run(options, monitor, |control| logged(&mut Paper, problem, options, control))
}

/// Runs a driver between the first and the last line of the log.
fn logged(
    driver: &mut dyn Driver,
    problem: &Problem,
    options: &Options,
    control: &Control,
) -> Result<Solution> {
    control.log(|| describe(problem));
    let solution = match problem.has_formulas() {
        true => lifted::run(driver, problem, options, control)?,
        false => driver.run(problem, options, control)?,
    };
    control.log(|| format!("The solve has ended with the status {}.", solution.stop_reason));
    Ok(solution)
}

/// The first line of the log.
fn describe(problem: &Problem) -> String {
    let quadratic = problem.constraints().iter().filter(|row| !row.body.is_linear()).count();
    let integer = problem.integer().iter().filter(|&&integer| integer).count();
    let (n, m) = (problem.num_variables(), problem.num_constraints());
    format!(
        "candual {}: {n} variables ({integer} integer), {m} constraints ({quadratic} quadratic)",
        env!("CARGO_PKG_VERSION")
    )
}
