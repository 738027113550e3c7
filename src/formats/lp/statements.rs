//! The objective, and one entry of each section.

use super::Parser;
use super::keywords::{Section, is_infinity};
use super::lexer::{Kind, Relation};
use super::logic::condition;
use crate::Result;
use crate::formats::draft::Row;
use crate::formats::fault::{malformed, unsupported};
use crate::formats::words;

/// A lower and an upper limit.
type Interval = (f64, f64);

impl<'a> Parser<'a> {
    pub(super) fn objective(&mut self) -> Result<()> {
        // dimod leaves out an objective that is zero.
        if matches!(self.section(), Some((Section::Constraints, _))) {
            return Ok(());
        }
        let sense = words::sense(self.token.text);
        self.draft.sense = sense.ok_or_else(|| self.unexpected("Minimize or Maximize"))?;
        self.advance()?;
        self.accept(Kind::Symbol(b':'))?;
        let several = self.lexer.text_from(&self.token).get(.."multi-objective".len());
        if several.is_some_and(|word| word.eq_ignore_ascii_case("multi-objective")) {
            return Err(unsupported(self.token.line, "several objectives"));
        }
        if self.section().is_none() {
            self.label()?;
        }
        self.draft.objective = self.expression()?;
        Ok(())
    }

    /// `name: terms <= 5`, or a range, `name: 1 <= terms <= 5`. An indicator row has `z = 1 ->`
    /// after its name.
    pub(super) fn constraint(&mut self) -> Result<()> {
        let line = self.token.line;
        let name = self.label()?;
        if self.lexer.double_colon_follows() {
            return Err(malformed(line, "a set belongs under the heading SOS"));
        }
        let mut row = self.row(name, line)?;
        if self.accept(Kind::Implies)? {
            self.draft.conditions.insert(self.draft.rows.len(), condition(&row)?);
            row = self.row(name, line)?;
        }
        // Otherwise the y of `x >= 2 y` would start the next constraint.
        if !(self.token.starts_line || self.token.kind == Kind::EndOfFile || self.at_label()) {
            return Err(self.unexpected("the line to end after the number on the right"));
        }
        self.draft.add_row(row).map(drop)
    }

    fn row(&mut self, name: &'a str, line: usize) -> Result<Row<'a>> {
        let mut sides = (f64::NEG_INFINITY, f64::INFINITY);
        let left = self.left_limit(&mut sides)?;
        let mut terms = self.expression()?;
        terms.line = line;
        self.right_limit(&mut sides, left)?;
        Ok(Row { name, terms, lower: sides.0, upper: sides.1 })
    }

    /// `x free`, `x <= 5`, `1 <= x` or `1 <= x <= 5`.
    pub(super) fn bound(&mut self) -> Result<()> {
        let line = self.token.line;
        // NaN marks a side that this entry leaves as it is.
        let mut sides = (f64::NAN, f64::NAN);
        let left = self.left_limit(&mut sides)?;
        let j = self.variable()?;
        if left.is_none() && self.token.text.eq_ignore_ascii_case("free") {
            self.advance()?;
            sides = (f64::NEG_INFINITY, f64::INFINITY);
        } else if left.is_none() || matches!(self.token.kind, Kind::Relation(_)) {
            self.right_limit(&mut sides, left)?;
        }
        let variable = &mut self.draft.variables[j];
        variable.line = line;
        for (side, given) in [(&mut variable.lower, sides.0), (&mut variable.upper, sides.1)] {
            if !given.is_nan() {
                *side = given;
            }
        }
        Ok(())
    }

    /// One name of a Generals or Binaries section.
    pub(super) fn integer(&mut self) -> Result<usize> {
        let (name, line) = (self.token.text, self.token.line);
        let known = self.draft.variables.len();
        let j = self.variable()?;
        // In `x, y`, the comma would make a new variable and leave x continuous.
        if j == known && name.contains([',', ';']) && !name.ends_with([']', ')']) {
            return Err(malformed(line, "separate the names of this section by blanks alone"));
        }
        self.draft.variables[j].integer = true;
        Ok(j)
    }

    pub(super) fn label(&mut self) -> Result<&'a str> {
        if matches!(self.token.kind, Kind::Number(_)) {
            self.lexer.widen_to_label(&mut self.token);
        }
        if !self.at_label() {
            return Ok("");
        }
        let name = self.advance()?.text;
        self.advance()?;
        Ok(name)
    }

    /// Reads `1 <=` if it is next. In `1 <= 5` it is not: that is a row with no variables.
    fn left_limit(&mut self, sides: &mut Interval) -> Result<Option<Relation>> {
        let opens_range = self.look_ahead(|parser| {
            let limited = parser.at_limit() && parser.limit().is_ok();
            limited && matches!(parser.token.kind, Kind::Relation(_)) && {
                let closed = parser.advance().is_ok() && parser.limit().is_ok();
                !(closed && parser.token.starts_line)
            }
        });
        if !opens_range {
            return Ok(None);
        }
        let (limit, relation) = (self.limit()?, self.relation()?);
        let mirrored = match relation {
            Relation::AtMost => Relation::AtLeast,
            Relation::AtLeast => Relation::AtMost,
            Relation::Equal => Relation::Equal,
        };
        restrict(sides, mirrored, limit);
        Ok(Some(relation))
    }

    fn at_limit(&self) -> bool {
        self.token.kind != Kind::Name || is_infinity(self.token.text)
    }

    /// Runs `test` on the coming tokens, and then puts them back.
    pub(super) fn look_ahead(&mut self, test: impl FnOnce(&mut Self) -> bool) -> bool {
        let saved = (self.lexer.clone(), self.token);
        let answer = test(self);
        (self.lexer, self.token) = saved;
        answer
    }

    fn right_limit(&mut self, sides: &mut Interval, left: Option<Relation>) -> Result<()> {
        let line = self.token.line;
        let relation = self.relation()?;
        if left.is_some_and(|left| left != relation || left == Relation::Equal) {
            return Err(malformed(line, "a range needs <= on both sides, or >= on both"));
        }
        restrict(sides, relation, self.limit()?);
        Ok(())
    }

    fn relation(&mut self) -> Result<Relation> {
        let Kind::Relation(relation) = self.token.kind else {
            return Err(self.unexpected("<=, >= or ="));
        };
        self.advance()?;
        Ok(relation)
    }
}

fn restrict(sides: &mut Interval, relation: Relation, limit: f64) {
    match relation {
        Relation::AtMost => sides.1 = limit,
        Relation::AtLeast => sides.0 = limit,
        Relation::Equal => *sides = (limit, limit),
    }
}
