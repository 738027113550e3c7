//! Indicator rows: aᵀx ≤ s, required only where a binary z has a given value.
//!
//! For the value 1 that is z·(aᵀx − s) ≤ 0, and for 0 it is (1 − z)·(aᵀx − s) ≤ 0. Likewise ≥ and =.

use super::{INF, is_binary};
use crate::formats::draft::Row;
use crate::formats::fault::{at, malformed, unsupported};
use crate::{Problem, Quadratic, Result};

/// When a row applies.
pub struct Condition {
    pub variable: usize,
    /// Whether the variable must be 1, rather than 0.
    pub on: bool,
    pub line: usize,
}

/// `number` counts the file's indicator rows, and names one that has no name.
pub fn add_indicator(
    problem: &mut Problem,
    row: Row,
    condition: &Condition,
    number: usize,
) -> Result<()> {
    let (z, line) = (condition.variable, condition.line);
    if !is_binary(problem, z) {
        let name = problem.shown_name(z);
        return Err(malformed(line, format!("the indicator variable {name} is not binary")));
    }
    let (lower, upper) = row.sides();
    let body = Quadratic::from_terms(row.terms.products, row.terms.linear);
    if !body.is_linear() {
        return Err(unsupported(line, "an indicator on a quadratic row, which would be cubic"));
    }
    let name = if row.name.is_empty() { format!("indicator{number}") } else { row.name.into() };
    let mut add = |suffix: &str, side: f64, below: f64, above: f64| {
        let (body, side) = switched(body.linear(), side, condition);
        let name = format!("{name}{suffix}");
        let added = problem.add_named_constraint(&name, body, side - below, side + above);
        added.map(drop).map_err(at(line))
    };
    match (lower, upper) {
        (f64::NEG_INFINITY, INF) => Ok(()),
        (f64::NEG_INFINITY, _) => add("", upper, INF, 0.0),
        (_, INF) => add("", lower, 0.0, INF),
        _ if lower == upper => add("", lower, 0.0, 0.0),
        _ => add("_lower", lower, 0.0, INF).and_then(|()| add("_upper", upper, INF, 0.0)),
    }
}

/// The product in the module's header, as a function and the side to compare it with.
fn switched(a: &[(usize, f64)], side: f64, condition: &Condition) -> (Quadratic, f64) {
    let z = condition.variable;
    if condition.on {
        return (Quadratic::from_terms(a.iter().map(|&(j, v)| (z, j, v)), [(z, -side)]), 0.0);
    }
    // A term in z itself is zero wherever the row applies.
    let others = a.iter().copied().filter(|&(j, _)| j != z);
    let products = others.clone().map(|(j, v)| (z, j, -v));
    (Quadratic::from_terms(products, others.chain([(z, side)])), side)
}
