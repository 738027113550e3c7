//! The either-or constraints of LP and MPS files, as quadratic rows on the variables already there.
//!
//! Each form is exact for any bounds, and needs no big M.

mod indicator;
mod semi;
mod sets;

pub(super) use indicator::{Condition, add_indicator};
pub(super) use semi::allow_zero;
pub(super) use sets::{Set, SetKind, add_sets};

use crate::Problem;

const INF: f64 = f64::INFINITY;

fn is_binary(problem: &Problem, j: usize) -> bool {
    problem.integer()[j] && problem.lower()[j] >= 0.0 && problem.upper()[j] <= 1.0
}
