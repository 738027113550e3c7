//! The BOUNDS section, and the defaults for what it leaves out.

use super::Parser;
use crate::Result;
use crate::formats::fault::{expected, malformed};
use crate::formats::number;
use crate::formats::warnings::Doubt;

const INF: f64 = f64::INFINITY;

impl<'a> Parser<'a> {
    /// `type [vector] column [value]`.
    pub(super) fn bound(&mut self, fields: &[&'a str]) -> Result<()> {
        let (kind, line) = (fields[0].to_ascii_uppercase(), self.line);
        let needs_value = match kind.as_str() {
            "LO" | "UP" | "FX" | "LI" | "UI" | "SC" | "SI" => true,
            "FR" | "MI" | "PL" | "BV" => false,
            _ => return Err(expected(line, "a bound type such as UP, LO or FR", fields[0])),
        };
        let is_column = |name| self.draft.find(name).is_some();
        let (vector, column, value) = match fields[1..] {
            [vector, column, value] => (Some(vector), column, Some(value)),
            [column, value] if is_column(column) && (needs_value || !is_column(value)) => {
                (None, column, Some(value))
            }
            [vector, column] if !needs_value || is_column(column) => (Some(vector), column, None),
            [column, value] => (None, column, Some(value)),
            [column] => (None, column, None),
            _ => return Err(malformed(line, "a bound has at most four fields")),
        };
        vector.map_or(Ok(()), |name| self.check_vector("BOUNDS", name))?;
        let j = self.variable(column)?;
        // Some writers put a number after the types that need none.
        let value = match value {
            None if !needs_value => 0.0,
            _ => number::real(value.unwrap_or_default(), line, "the bound's value")?,
        };

        let (lower, upper) = match kind.as_str() {
            "LO" | "LI" => (Some(value), None),
            "UP" | "UI" | "SC" | "SI" => (None, Some(value)),
            "FX" => (Some(value), Some(value)),
            "FR" => (Some(-INF), Some(INF)),
            "MI" => (Some(-INF), None),
            "PL" => (None, Some(INF)),
            _ => (Some(0.0), Some(1.0)),
        };
        let (given, variable) = (&mut self.given[j], &mut self.draft.variables[j]);
        (given.lower, given.upper) = (lower.or(given.lower), upper.or(given.upper));
        variable.integer |= matches!(kind.as_str(), "LI" | "UI" | "BV" | "SI");
        variable.semi |= matches!(kind.as_str(), "SC" | "SI");
        variable.line = line;
        Ok(())
    }

    /// CPLEX's two rules: an integer with no bound is binary, and a negative upper bound alone
    /// removes the lower bound of zero.
    pub(super) fn settle_bounds(&mut self) {
        for (variable, given) in self.draft.variables.iter_mut().zip(&self.given) {
            let mut warn = |doubt| self.draft.warnings.note(doubt, variable.line, variable.name);
            (variable.lower, variable.upper) = match (given.lower, given.upper) {
                (None, None) if variable.integer => {
                    warn(Doubt::IntegerWithoutBounds);
                    (0.0, 1.0)
                }
                (None, Some(upper @ ..0.0)) => {
                    warn(Doubt::NegativeUpperBound);
                    (-INF, upper)
                }
                (lower, upper) => (lower.unwrap_or(0.0), upper.unwrap_or(INF)),
            };
        }
    }
}
