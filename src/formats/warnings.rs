//! Places where a file is read, but may not mean to its author what it means here.

use crate::model::printable;

/// A kind of warning.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Doubt {
    UnhalvedObjective,
    IntegersSection,
    NameWithDigit,
    NumberOrName,
    SenseInComment,
    IntegerWithoutBounds,
    NegativeUpperBound,
    UndeclaredColumn,
}

impl Doubt {
    /// How candual reads the place, who reads it otherwise, and how to leave no doubt.
    fn describe(self, name: &str) -> String {
        match self {
            Self::UnhalvedObjective => "the objective's [ ] has no / 2, so it counts in full, but \
                CPLEX and Xpress halve it; double its coefficients and write / 2"
                .into(),
            Self::IntegersSection => format!(
                "{name} is read as a general integer, but CPLEX, Xpress and Mosek give the \
                 variables of an Integers section the bounds [0, 1]; write Generals or Binaries"
            ),
            Self::NameWithDigit => format!(
                "{name} is read as one name, but other solvers see a coefficient in front or \
                 refuse it; start names with a letter"
            ),
            Self::NumberOrName => format!(
                "{name} is read as a constant or with a coefficient in front, but PuLP writes a \
                 variable's name so; start names with a letter"
            ),
            Self::SenseInComment => "the comment *SENSE:Maximize makes this a maximisation, but \
                SCIP and HiGHS skip it and minimise; add an OBJSENSE section"
                .into(),
            Self::IntegerWithoutBounds => format!(
                "the integer {name} has no entry in BOUNDS, so it is binary, but some solvers \
                 leave it unbounded above; give it a bound"
            ),
            Self::NegativeUpperBound => format!(
                "{name} has a negative upper bound alone, so it is unbounded below, but SCIP and \
                 HiGHS keep the lower bound 0; give it a lower bound or MI"
            ),
            Self::UndeclaredColumn => format!(
                "{name} is in neither COLUMNS nor BOUNDS, so it is a new nonnegative variable; \
                 check its spelling, or give it a bound"
            ),
        }
    }
}

/// The first place of one kind.
struct Warning {
    doubt: Doubt,
    line: usize,
    text: String,
    repeats: usize,
}

/// One warning per kind, so that a large file cannot flood a terminal.
#[derive(Default)]
pub(super) struct Warnings(Vec<Warning>);

impl Warnings {
    /// `name` is the word in doubt, for the kinds that have one.
    pub fn note(&mut self, doubt: Doubt, line: usize, name: &str) {
        match self.0.iter_mut().find(|warning| warning.doubt == doubt) {
            Some(warning) => warning.repeats += 1,
            None => {
                let text = doubt.describe(&printable(name));
                self.0.push(Warning { doubt, line, text, repeats: 0 });
            }
        }
    }

    /// In the order of their lines.
    pub fn into_messages(mut self) -> Vec<String> {
        self.0.sort_by_key(|warning| warning.line);
        let message = |Warning { line, text, repeats, .. }| match repeats {
            0 => format!("line {line}: {text}"),
            _ => format!("line {line}: {text} ({repeats} more like it)"),
        };
        self.0.into_iter().map(message).collect()
    }
}
