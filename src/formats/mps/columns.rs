//! Variables that COLUMNS leaves out, as Pyomo does with those that have no linear term.

use super::Parser;
use crate::Result;
use crate::formats::draft::push;
use crate::formats::fault::malformed;
use crate::formats::warnings::Doubt;
use crate::model::printable;

/// Where the file names one variable, and the bounds that it states.
#[derive(Default)]
pub(super) struct Given {
    pub in_columns: bool,
    /// In a quadratic section, a set or an indicator.
    used: bool,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
}

impl<'a> Parser<'a> {
    /// The variable of this name, which may be new.
    pub(super) fn variable(&mut self, name: &'a str) -> Result<usize> {
        let j = self.draft.variable(name, self.line)?;
        if j == self.given.len() {
            push(&mut self.given, Given::default(), "variables", self.line)?;
        }
        Ok(j)
    }

    /// [`Self::variable`], for a place that gives it a part in the problem.
    pub(super) fn used_variable(&mut self, name: &'a str) -> Result<usize> {
        let j = self.variable(name)?;
        self.given[j].used = true;
        Ok(j)
    }

    /// A name in BOUNDS alone is taken as misspelt, since its bound would be lost without a word.
    pub(super) fn check_columns(&mut self) -> Result<()> {
        let all = self.draft.variables.iter().zip(&self.given);
        for (variable, given) in all.filter(|(_, given)| !given.in_columns) {
            let bounded = given.lower.is_some() || given.upper.is_some();
            let elsewhere = match (given.used, bounded) {
                (true, true) => continue,
                (false, _) => "a quadratic term",
                // Rather two fields of a faulty line, which fixed form has run together.
                _ if variable.name.contains(' ') => "BOUNDS",
                _ => {
                    self.draft.warnings.note(Doubt::UndeclaredColumn, variable.line, variable.name);
                    continue;
                }
            };
            let name = printable(variable.name);
            let message = format!("column {name} is not in COLUMNS, nor in {elsewhere}");
            return Err(malformed(variable.line, message));
        }
        Ok(())
    }
}
