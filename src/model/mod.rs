//! The problem: min or max ½xᵀQx + cᵀx + r subject to lo ≤ ½xᵀQₖx + aₖᵀx ≤ hi and l ≤ x ≤ u.

mod evaluate;
pub(crate) mod formula;
mod lifting;
pub mod limits;
mod names;
mod problem;
mod quadratic;

pub(crate) use names::printable;
pub use problem::{Constraint, Problem, Sense};
pub use quadratic::Quadratic;
