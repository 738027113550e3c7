//! Semi-continuous variables: x = 0 or l ≤ x ≤ u.
//!
//! The bounds widen to take in zero, and x·(x − e) ≥ 0 cuts out the gap between zero and the nearer
//! bound e.

use super::INF;
use crate::{Problem, Quadratic, Result};

/// Lets variable `j` be zero as well as within its bounds.
pub fn allow_zero(problem: &mut Problem, j: usize) -> Result<()> {
    let (lower, upper) = (problem.lower()[j], problem.upper()[j]);
    let edge = 0f64.clamp(lower, upper);
    if edge == 0.0 {
        return Ok(());
    }
    problem.set_variable_bounds(j, lower.min(0.0), upper.max(0.0))?;
    // Near 1/|e|, so that a violation is about the distance into the gap, whatever the gap's size.
    // A power of two, so that nothing is rounded.
    let scale = 0.5f64.powi(edge.abs().log2().floor() as i32);
    let body = Quadratic::from_terms([(j, j, scale)], [(j, -scale * edge)]);
    let name = format!("{}_semi", problem.variable_name(j));
    problem.add_named_constraint(&name, body, 0.0, INF).map(drop)
}
