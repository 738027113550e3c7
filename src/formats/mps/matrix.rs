//! The quadratic sections. They differ by factors of two, so each is checked against its convention.

use super::{Parser, Target};
use crate::Result;
use crate::formats::draft::push;
use crate::formats::fault::{expected, malformed};
use crate::formats::number;
use crate::model::printable;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Convention {
    /// QUADOBJ and QSECTION: one triangle of the Q in ½xᵀQx.
    Triangle,
    /// QMATRIX: both triangles of the Q in ½xᵀQx.
    Halved,
    /// QCMATRIX: both triangles of the Q in xᵀQx.
    Whole,
}

/// The section that is being read.
pub(super) struct Matrix {
    target: Target,
    convention: Convention,
    /// The nonzero entries off the diagonal: `(i, j, line)`.
    off_diagonal: Vec<(usize, usize, usize)>,
}

impl<'a> Parser<'a> {
    pub(super) fn open_matrix(&mut self, convention: Convention, row: &str) -> Result<()> {
        let target = match (row, convention) {
            ("", Convention::Whole) => return Err(expected(self.line, "the name of a row", "")),
            ("", _) => Target::Objective,
            _ => self.target(row)?,
        };
        if !self.terms(target).products.is_empty() {
            return Err(malformed(self.line, "a second quadratic section for the same row"));
        }
        self.matrix = Some(Matrix { target, convention, off_diagonal: Vec::new() });
        Ok(())
    }

    pub(super) fn matrix_entry(&mut self, fields: &[&'a str]) -> Result<()> {
        let (i, line) = (self.used_variable(fields[0])?, self.line);
        let mut matrix = self.matrix.take().expect("the heading has opened a matrix");
        for [column, value] in self.pairs(&fields[1..])? {
            let (j, value) =
                (self.used_variable(column)?, number::finite(value, line, "an entry")?);
            let factor = match matrix.convention {
                Convention::Triangle if i != j => 1.0,
                Convention::Triangle | Convention::Halved => 0.5,
                Convention::Whole => 1.0,
            };
            self.terms(matrix.target).add_product(i, j, factor * value, line)?;
            if i != j && value != 0.0 {
                push(&mut matrix.off_diagonal, (i, j, line), "terms", line)?;
            }
        }
        self.matrix = Some(matrix);
        Ok(())
    }

    /// Refuses both triangles where one is due, and one where both are.
    pub(super) fn close_matrix(&mut self) -> Result<()> {
        let Some(mut matrix) = self.matrix.take() else { return Ok(()) };
        let pair = |&(i, j, _): &(usize, usize, usize)| (i.min(j), i.max(j));
        matrix.off_diagonal.sort_unstable_by_key(|entry| (pair(entry), entry.2));
        let one_triangle = matrix.convention == Convention::Triangle;
        for entries in matrix.off_diagonal.chunk_by(|a, b| pair(a) == pair(b)) {
            let mirror = entries.iter().find(|entry| entry.0 != entries[0].0);
            let (&(i, j, line), cause) = match (mirror, one_triangle) {
                (Some(entry), true) => (
                    entry,
                    "mirrors another, but QUADOBJ and QSECTION list one triangle; use QMATRIX for both",
                ),
                (None, false) => (
                    &entries[0],
                    "has no mirror image, but QMATRIX and QCMATRIX list both triangles",
                ),
                _ => continue,
            };
            let [first, second] = [i, j].map(|j| printable(self.draft.variables[j].name));
            return Err(malformed(line, format!("the entry {first} {second} {cause}")));
        }
        Ok(())
    }
}
