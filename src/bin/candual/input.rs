//! Reading the problem's file.

use std::path::Path;

use candual::Problem;

use crate::console;
use crate::failure::Failure;

pub fn problem(path: &Path) -> Result<Problem, Failure> {
    let problem = candual::read_problem(path).map_err(Failure::reading(path))?;
    warn(&problem, path);
    Ok(problem)
}

/// The warnings go to standard error even with `--quiet`, as they bear on the answer.
pub fn warn(problem: &Problem, path: &Path) {
    for warning in problem.warnings() {
        console::remark(&format!("warning: {}: {warning}", path.display()));
    }
}
