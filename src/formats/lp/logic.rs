//! The entries of the SOS and Semi-Continuous sections, and the condition of an indicator row.

use super::Parser;
use super::lexer::Kind;
use crate::Result;
use crate::formats::draft::{Row, push};
use crate::formats::fault::malformed;
use crate::formats::logic::{Condition, Set, SetKind};
use crate::model::printable;

impl Parser<'_> {
    /// `name: S1::` opens a set, and each `x:weight` after it is a member.
    pub(super) fn set_entry(&mut self) -> Result<()> {
        let line = self.token.line;
        if self.look_ahead(|parser| parser.label().is_ok() && parser.lexer.double_colon_follows()) {
            let name = self.label()?;
            let kind =
                SetKind::parse(self.token.text).ok_or_else(|| self.unexpected("S1 or S2"))?;
            self.advance()?;
            self.advance()?;
            return push(&mut self.draft.sets, Set::new(name, kind, line), "sets", line);
        }
        let Some(set) = self.draft.sets.len().checked_sub(1) else {
            return Err(self.unexpected("a set to open with S1:: or S2::"));
        };
        if self.token.kind != Kind::Name || !self.at_label() {
            return Err(self.unexpected("a member and its weight, such as x:1"));
        }
        let j = self.take_variable()?;
        self.advance()?;
        let weight = self.limit()?;
        self.draft.sets[set].add(j, Some(weight), line)
    }

    /// One name of a Semi-Continuous section.
    pub(super) fn semi_continuous(&mut self) -> Result<()> {
        let (name, line) = (self.token.text, self.token.line);
        let known = self.draft.variables.len();
        let j = self.variable()?;
        if j == known {
            let name = printable(name);
            let message = format!("the semi-continuous {name} is in no row or bound before it");
            return Err(malformed(line, message));
        }
        self.draft.variables[j].semi = true;
        self.has_semis = true;
        Ok(())
    }
}

/// What stands before `->`, which has been read as a row.
pub(super) fn condition(row: &Row) -> Result<Condition> {
    let (terms, line) = (&row.terms, row.terms.line);
    let plain = terms.products.is_empty() && terms.constant == 0.0;
    match (&terms.linear[..], row.lower, row.upper) {
        (&[(variable, 1.0)], 0.0, 0.0) if plain => Ok(Condition { variable, on: false, line }),
        (&[(variable, 1.0)], 1.0, 1.0) if plain => Ok(Condition { variable, on: true, line }),
        _ => Err(malformed(line, "an indicator needs 'variable = 0' or 'variable = 1' before ->")),
    }
}
