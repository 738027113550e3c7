//! The MPS format and its quadratic extension QPS, in free and in fixed form.

mod bounds;
mod columns;
mod fields;
mod logic;
mod matrix;
mod rows;

use rustc_hash::FxHashMap;

use super::draft::{Draft, Terms};
use super::fault::{expected, malformed, truncated, unsupported};
use super::warnings::Doubt;
use super::words;
use crate::model::printable;
use crate::{Error, Problem, Result, Sense};
use fields::Form;
use matrix::Matrix;

/// Free form reads every file whose names have no blanks, so fixed form is only the second try.
pub(super) fn read(text: &str) -> Result<Problem> {
    let attempt = |form| {
        let mut parser = Parser::default();
        let read = parser.sections(text, form).and_then(|()| parser.check_columns());
        read.map_err(|error| (parser.line, error))?;
        Ok::<_, (usize, Error)>(parser)
    };
    let parser = attempt(Form::Free).or_else(|free| {
        // The form that got further is the one the file is in.
        attempt(Form::Fixed).map_err(|fixed| if fixed.0 > free.0 { fixed.1 } else { free.1 })
    })?;
    parser.finish()
}

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    Rhs,
    Ranges,
    Bounds,
    Matrix(matrix::Convention),
    Sets,
    Indicators,
    /// With the feature's name.
    Unsupported(&'static str),
    End,
}

/// What the name of a row refers to.
#[derive(Clone, Copy, PartialEq)]
enum Target {
    Objective,
    Row(usize),
}

#[derive(Default)]
struct Parser<'a> {
    line: usize,
    draft: Draft<'a>,
    targets: FxHashMap<&'a str, Target>,
    /// From OBJNAME, or else the first N row.
    objective_name: Option<&'a str>,
    objective_rhs: Option<f64>,
    /// One for each of the draft's rows.
    sides: Vec<rows::Sides>,
    /// One for each of the draft's variables.
    given: Vec<columns::Given>,
    /// The name of the vector that each of RHS, RANGES and BOUNDS has used.
    vectors: FxHashMap<&'static str, &'a str>,
    in_integer_markers: bool,
    matrix: Option<Matrix>,
    /// The index of each of the draft's sets.
    set_names: FxHashMap<&'a str, usize>,
    /// The set whose SOSEND marker is still to come.
    marked_set: Option<usize>,
    /// The line of the comment that has given the sense, unless OBJSENSE has too.
    sense_comment: Option<usize>,
}

impl<'a> Parser<'a> {
    fn sections(&mut self, text: &'a str, form: Form) -> Result<()> {
        let (mut current, mut fields) = (None, Vec::new());
        for (text, line) in text.lines().zip(1..) {
            self.line = line;
            if fields::is_comment(text) {
                // PuLP states the sense only in this comment, and does not negate the objective.
                let stated = text.trim_ascii_end().strip_prefix("*SENSE:").and_then(words::sense);
                if let (Some(sense), None) = (stated, current) {
                    (self.draft.sense, self.sense_comment) = (sense, Some(line));
                }
                continue;
            }
            if let Some((section, argument)) = fields::heading(text) {
                // CPLEX once wrote the quadratic part as a second file after ENDATA.
                if current == Some(Section::End) && section != Section::Name {
                    return Err(expected(line, "nothing after ENDATA", text.trim_ascii()));
                }
                self.close_matrix()?;
                self.open(section, argument)?;
                current = Some(section);
                continue;
            }
            form.split(text, line, &mut fields)?;
            match (current, &fields[..]) {
                (Some(Section::Unsupported(feature)), _) => return Err(unsupported(line, feature)),
                (Some(Section::End), _) => Err(expected(line, "nothing after ENDATA", fields[0])),
                (Some(section @ (Section::Sense | Section::ObjectiveName)), [argument]) => {
                    self.open(section, argument)
                }
                (Some(Section::Rows), [_, _, ..]) => self.row(&fields),
                (Some(Section::Columns), [_, _, ..]) => self.column(&fields),
                (Some(Section::Rhs), [_, _, ..]) => self.side("RHS", &fields),
                (Some(Section::Ranges), [_, _, ..]) => self.side("RANGES", &fields),
                (Some(Section::Bounds), [_, _, ..]) => self.bound(&fields),
                (Some(Section::Matrix(_)), [_, _, ..]) => self.matrix_entry(&fields),
                (Some(Section::Sets), _) => self.set_entry(text, &fields),
                (Some(Section::Indicators), [_, _, ..]) => self.indicator(&fields),
                (None | Some(Section::Name | Section::Sense | Section::ObjectiveName), _) => {
                    Err(expected(line, "a section such as ROWS", fields[0]))
                }
                _ => Err(expected(line, "a known section or a whole entry", fields[0])),
            }?;
        }
        if current == Some(Section::End) { Ok(()) } else { Err(truncated(self.line, "ENDATA")) }
    }

    /// Acts on what follows a heading on its line.
    fn open(&mut self, section: Section, argument: &'a str) -> Result<()> {
        match section {
            Section::Matrix(convention) => self.open_matrix(convention, argument)?,
            _ if argument.is_empty() => {}
            Section::Name if self.draft.name.is_empty() => self.draft.name = argument,
            Section::Sense => {
                let sense = words::sense(argument);
                self.draft.sense =
                    sense.ok_or_else(|| expected(self.line, "MIN or MAX", argument))?;
                self.sense_comment = None;
            }
            Section::ObjectiveName if !self.targets.is_empty() => {
                return Err(malformed(self.line, "OBJNAME must come before ROWS"));
            }
            Section::ObjectiveName => {
                (self.objective_name, self.draft.objective.line) = (Some(argument), self.line);
            }
            _ => {}
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Problem> {
        if let Some(name) = self.objective_name.filter(|name| !self.targets.contains_key(name)) {
            let message = format!("OBJNAME gives {}, which is not in ROWS", printable(name));
            return Err(malformed(self.draft.objective.line, message));
        }
        if let Some(set) = self.marked_set {
            return Err(malformed(self.draft.sets[set].line, "the marker SOSORG has no SOSEND"));
        }
        if let (Some(line), Sense::Maximize) = (self.sense_comment, self.draft.sense) {
            self.draft.warnings.note(Doubt::SenseInComment, line, "");
        }
        self.settle_rows();
        self.settle_bounds();
        self.draft.finish()
    }

    fn target(&self, name: &str) -> Result<Target> {
        self.targets.get(name).copied().ok_or_else(|| self.fault("row", name, "is not in ROWS"))
    }

    fn terms(&mut self, target: Target) -> &mut Terms {
        match target {
            Target::Objective => &mut self.draft.objective,
            Target::Row(k) => &mut self.draft.rows[k].terms,
        }
    }

    /// Other solvers use the first vector of a section and drop the rest without a word.
    fn check_vector(&mut self, section: &'static str, name: &'a str) -> Result<()> {
        let first = *self.vectors.entry(section).or_insert(name);
        if first == name {
            return Ok(());
        }
        let (first, name) = (printable(first), printable(name));
        Err(unsupported(self.line, &format!("a second {section} vector: {name} after {first}")))
    }

    fn fault(&self, kind: &str, name: &str, cause: &str) -> Error {
        malformed(self.line, format!("{kind} {} {cause}", printable(name)))
    }
}
