//! A driver that knows no bound and no point yet.

use super::{Options, Solution, Status};
use crate::control::Control;
use crate::{Problem, Result};

pub(super) fn run(problem: &Problem, _options: &Options, _control: &Control) -> Result<Solution> {
    Ok(Solution::empty(Status::GapOpen, problem.sense().sign()))
}
