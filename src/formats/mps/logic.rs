//! Special ordered sets, in their section or between markers, and the INDICATORS section.

use super::{Parser, Target};
use crate::Result;
use crate::formats::draft::{insert, push};
use crate::formats::fault::{expected, malformed};
use crate::formats::logic::{Condition, Set, SetKind};
use crate::formats::number;

/// In fixed form a set's type stands before this column, and a member's name from it on.
const NAME_COLUMN: usize = 4;

impl<'a> Parser<'a> {
    /// `S1 [SOS] [name] [priority]` opens a set. `[set] column [weight]` is a member, as is
    /// `column:weight`.
    pub(super) fn set_entry(&mut self, text: &str, fields: &[&'a str]) -> Result<()> {
        if let Some(kind) = SetKind::parse(fields[0])
            && !self.is_member(text, fields)?
        {
            return match fields[1..] {
                [] => self.open_set("", kind),
                ["SOS", name] | ["SOS", name, _] | [name] | [name, _] => self.open_set(name, kind),
                _ => {
                    Err(malformed(self.line, "a set opens with its type, name and priority alone"))
                }
            };
        }
        let Some(latest) = self.draft.sets.len().checked_sub(1) else {
            return Err(expected(self.line, "a set to open with S1 or S2", fields[0]));
        };
        let (set, column, weight) = match *fields {
            [column] if self.draft.find(column).is_some() => (latest, column, None),
            [word] => word
                .rsplit_once(':')
                .map_or((latest, word, None), |(column, weight)| (latest, column, Some(weight))),
            [column, weight] => (latest, column, Some(weight)),
            [set, column, weight] => (self.named_set(set, latest)?, column, Some(weight)),
            _ => return Err(malformed(self.line, "a member of a set has at most three fields")),
        };
        let weight = weight.map(|word| number::real(word, self.line, "a weight")).transpose()?;
        let j = self.used_variable(column)?;
        self.draft.sets[set].add(j, weight, self.line)
    }

    /// For a line that starts with S1 or S2, which may also be the name of a column or of a set.
    fn is_member(&self, text: &str, fields: &[&str]) -> Result<bool> {
        let is_column = |name| self.draft.find(name).is_some();
        let either = match *fields {
            [column] => is_column(column),
            [column, weight] => is_column(column) && number::parse(weight).is_some(),
            [set, column, _] => return Ok(self.set_names.contains_key(set) && is_column(column)),
            _ => false,
        };
        if either && text.len() - text.trim_ascii_start().len() < NAME_COLUMN {
            let cause = "may open a set or be a member; name the set, or indent the member by four";
            return Err(self.fault("the word", fields[0], cause));
        }
        Ok(either)
    }

    fn named_set(&self, name: &str, latest: usize) -> Result<usize> {
        let found = self.set_names.get(name).copied().or((name == "SOS").then_some(latest));
        found.ok_or_else(|| self.fault("set", name, "has not been opened with S1 or S2"))
    }

    fn open_set(&mut self, name: &'a str, kind: SetKind) -> Result<()> {
        insert(&mut self.set_names, name, self.draft.sets.len(), self.line)?;
        push(&mut self.draft.sets, Set::new(name, kind, self.line), "sets", self.line)
    }

    /// `[S1] name` stands before `'MARKER' 'SOSORG'`. The columns up to SOSEND are the members.
    pub(super) fn open_marked_set(&mut self, front: &[&'a str]) -> Result<()> {
        let (kind, name) = match *front {
            [] => (Some(SetKind::One), ""),
            [name] => (SetKind::parse(name).or(Some(SetKind::One)), name),
            [kind, name] => (SetKind::parse(kind), name),
            _ => (None, ""),
        };
        let kind = kind.ok_or_else(|| expected(self.line, "S1 or S2 and a name", front[0]))?;
        self.marked_set = Some(self.draft.sets.len());
        self.open_set(name, kind)
    }

    /// Adds a column to the set whose markers it stands between, if any.
    pub(super) fn join_marked_set(&mut self, j: usize) -> Result<()> {
        match self.marked_set.map(|set| &mut self.draft.sets[set]) {
            Some(set) if !set.ends_with(j) => set.add(j, None, self.line),
            _ => Ok(()),
        }
    }

    /// `IF row column value`.
    pub(super) fn indicator(&mut self, fields: &[&'a str]) -> Result<()> {
        let line = self.line;
        let [word, row, column, value] = *fields else {
            return Err(malformed(
                line,
                "an indicator has four fields: IF, row, column and 0 or 1",
            ));
        };
        if !word.eq_ignore_ascii_case("IF") {
            return Err(expected(line, "IF", word));
        }
        let Target::Row(k) = self.target(row)? else {
            return Err(self.fault("row", row, "is the objective and cannot have an indicator"));
        };
        let on = match number::real(value, line, "0 or 1")? {
            0.0 => false,
            1.0 => true,
            _ => return Err(expected(line, "0 or 1", value)),
        };
        let condition = Condition { variable: self.used_variable(column)?, on, line };
        match self.draft.conditions.insert(k, condition) {
            Some(_) => Err(self.fault("row", row, "is in INDICATORS twice")),
            None => Ok(()),
        }
    }
}
