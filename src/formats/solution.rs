//! Solution files: one line of `name value` per variable, and `#` comments.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::fault::{expected, malformed};
use super::number::Exact;
use super::{input, output, words};
use crate::model::printable;
use crate::{Problem, Result};

/// Writes the point `x` with the problem's variable names. If the write fails, an existing file
/// is left as it was.
pub fn write_solution(problem: &Problem, x: &[f64], path: impl AsRef<Path>) -> Result<()> {
    let objective = problem.objective_value(x)?;
    output::replace(path.as_ref(), |out| {
        writeln!(out, "# Objective value = {objective:?}")?;
        for (j, &value) in x.iter().enumerate() {
            writeln!(out, "{} {}", words::quote(&problem.variable_name(j)), Exact::new(value)?)?;
        }
        Ok(())
    })
}

/// Reads a point from a file like those of [`write_solution`]. The lines may come in any order,
/// and a variable without a line is zero.
pub fn read_solution(problem: &Problem, path: impl AsRef<Path>) -> Result<Vec<f64>> {
    let text = input::read_text(path.as_ref())?;
    // Variables that share a name take their values in order.
    let mut waiting: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for j in (0..problem.num_variables()).rev() {
        waiting.entry(problem.variable_name(j)).or_default().push(j);
    }
    let mut x = vec![0.0; problem.num_variables()];
    for mut words in words::lines(&text) {
        let (name, line) = (words.name()?, words.line);
        let fault = |cause| malformed(line, format!("variable {} {cause}", printable(&name)));
        let namesakes = waiting.get_mut(&*name).ok_or_else(|| fault("is not in the problem"))?;
        let j = namesakes.pop().ok_or_else(|| fault("is given twice"))?;
        x[j] = words.finite("a value")?;
        let extra = words.word();
        if !extra.is_empty() {
            return Err(expected(line, "the end of the line", extra));
        }
    }
    Ok(x)
}
