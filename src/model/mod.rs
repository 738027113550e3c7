//! The problem: min or max ½xᵀQx + cᵀx + r subject to lo ≤ ½xᵀQₖx + aₖᵀx ≤ hi and l ≤ x ≤ u.

pub mod limits;
mod names;
mod problem;
mod quadratic;
mod tracked;

pub(crate) use names::printable;
pub use problem::{Constraint, Problem, Sense};
pub use quadratic::Quadratic;
pub use tracked::Tracked;
