//! The sections that make the linear rows: ROWS, COLUMNS, RHS and RANGES.

use super::{Parser, Target};
use crate::Result;
use crate::formats::draft::{Row, Terms, insert, push};
use crate::formats::fault::{expected, malformed, unsupported};
use crate::formats::number;

/// What a row's limits are made from.
pub(super) struct Sides {
    /// N, L, G or E.
    kind: u8,
    rhs: Option<f64>,
    range: Option<f64>,
}

impl Sides {
    fn interval(&self) -> (f64, f64) {
        let rhs = self.rhs.unwrap_or(0.0);
        let width = self.range.map_or(f64::INFINITY, f64::abs);
        // An infinite right-hand side less an infinite width would be NaN.
        let beyond = |step: f64| if step.is_finite() { rhs + step } else { step };
        match (self.kind, self.range) {
            (b'N', _) => (f64::NEG_INFINITY, f64::INFINITY),
            (b'E', None) => (rhs, rhs),
            (b'L', _) | (b'E', Some(..0.0)) => (beyond(-width), rhs),
            _ => (rhs, beyond(width)),
        }
    }
}

impl<'a> Parser<'a> {
    pub(super) fn row(&mut self, fields: &[&'a str]) -> Result<()> {
        let (name, line) = (fields[1], self.line);
        let kind = match *fields[0].to_ascii_uppercase().as_bytes() {
            [kind @ (b'N' | b'L' | b'G' | b'E')] => kind,
            _ => return Err(expected(line, "the row type N, L, G or E", fields[0])),
        };
        match fields.get(2) {
            // Gurobi follows each of several objectives by a priority, a weight and tolerances.
            Some(_) if kind == b'N' && fields.len() == 6 => {
                return Err(unsupported(line, "several objectives"));
            }
            Some(extra) if !extra.starts_with('$') => {
                return Err(expected(line, "the line to end after the row's name", extra));
            }
            _ => {}
        }
        if self.targets.contains_key(name) {
            return Err(self.fault("row", name, "is declared twice"));
        }
        let target = if self.objective_name.map_or(kind == b'N', |chosen| chosen == name) {
            if kind != b'N' {
                return Err(self.fault("row", name, "is the objective, so its type must be N"));
            }
            (self.objective_name, self.draft.objective.line) = (Some(name), line);
            Target::Objective
        } else {
            push(&mut self.sides, Sides { kind, rhs: None, range: None }, "constraints", line)?;
            let row = Row { name, terms: Terms::at(line), lower: 0.0, upper: 0.0 };
            Target::Row(self.draft.add_row(row)?)
        };
        insert(&mut self.targets, name, target, line)
    }

    pub(super) fn column(&mut self, fields: &[&'a str]) -> Result<()> {
        if let [front @ .., word, marker] = fields
            && is_quoted(word, "MARKER")
        {
            return self.marker(front, marker);
        }
        let (j, line) = (self.variable(fields[0])?, self.line);
        self.given[j].in_columns = true;
        self.join_marked_set(j)?;
        self.draft.variables[j].integer |= self.in_integer_markers;
        for [row, value] in self.pairs(&fields[1..])? {
            let (target, value) =
                (self.target(row)?, number::finite(value, line, "a coefficient")?);
            self.terms(target).add_linear(j, value, line)?;
        }
        Ok(())
    }

    fn marker(&mut self, front: &[&'a str], marker: &str) -> Result<()> {
        match (self.marked_set, is_quoted(marker, "SOSORG"), is_quoted(marker, "SOSEND")) {
            (None, true, _) => return self.open_marked_set(front),
            (Some(_), true, _) => return Err(expected(self.line, "the marker SOSEND", marker)),
            (None, _, true) => return Err(expected(self.line, "the marker SOSORG", marker)),
            (Some(_), _, true) => {
                self.marked_set = None;
                return Ok(());
            }
            _ => {}
        }
        let next = if self.in_integer_markers { "INTEND" } else { "INTORG" };
        if !is_quoted(marker, next) {
            return Err(expected(self.line, &format!("the marker {next}"), marker));
        }
        self.in_integer_markers ^= true;
        Ok(())
    }

    /// A line of RHS or of RANGES. The vector's name may be left out.
    pub(super) fn side(&mut self, section: &'static str, fields: &[&'a str]) -> Result<()> {
        let named = self.without_remark(fields).len() % 2 == 1;
        if named {
            self.check_vector(section, fields[0])?;
        }
        for [row, value] in self.pairs(&fields[usize::from(named)..])? {
            let (target, value) = (self.target(row)?, number::real(value, self.line, "a number")?);
            let slot = match (section, target) {
                ("RHS", Target::Objective) => &mut self.objective_rhs,
                ("RHS", Target::Row(k)) => &mut self.sides[k].rhs,
                (_, Target::Row(k)) if self.sides[k].kind != b'N' => &mut self.sides[k].range,
                _ => return Err(self.fault("row", row, "is of type N and cannot have a range")),
            };
            if slot.replace(value).is_some() {
                return Err(self.fault("row", row, &format!("is in {section} twice")));
            }
            self.terms(target).line = self.line;
        }
        Ok(())
    }

    pub(super) fn settle_rows(&mut self) {
        self.draft.objective.constant = 0.0 - self.objective_rhs.unwrap_or(0.0);
        for (row, sides) in self.draft.rows.iter_mut().zip(&self.sides) {
            (row.lower, row.upper) = sides.interval();
        }
    }

    /// One or two pairs of a name and a number.
    pub(super) fn pairs<'f>(&self, fields: &'f [&'a str]) -> Result<&'f [[&'a str; 2]]> {
        match self.without_remark(fields).as_chunks() {
            (pairs @ ([_] | [_, _]), []) => Ok(pairs),
            _ => Err(malformed(self.line, "expected one or two pairs of a name and a number")),
        }
    }

    /// A `$` after the first pair starts a remark, unless it starts a known name.
    fn without_remark<'f>(&self, fields: &'f [&'a str]) -> &'f [&'a str] {
        let known = |word: &str| self.targets.contains_key(word) || self.draft.find(word).is_some();
        let remark = (2..fields.len()).find(|&i| fields[i].starts_with('$') && !known(fields[i]));
        &fields[..remark.unwrap_or(fields.len())]
    }
}

fn is_quoted(field: &str, word: &str) -> bool {
    let inner = field.strip_prefix('\'').and_then(|field| field.strip_suffix('\''));
    inner.is_some_and(|inner| inner.eq_ignore_ascii_case(word))
}
