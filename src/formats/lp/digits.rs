//! Variables whose names start with a digit, which PuLP writes although the format forbids them.
//!
//! `2x` is 2·x in every file that can be read so. A file that cannot is read again with `2x` as a
//! name, and that reading stands only if the file shows that each such word is one: by PuLP's
//! opening comment, or by the word's place in a section that lists variables.

use rustc_hash::FxHashSet;

use super::Parser;
use super::keywords::Section;
use super::lexer::Token;
use crate::Result;
use crate::formats::fault::malformed;
use crate::formats::warnings::Doubt;
use crate::model::printable;

/// What the digits at the front of a word such as `2x` are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Digits {
    Coefficient,
    Name,
}

/// What a file has shown about its words that start with a digit.
pub(super) struct Evidence<'a> {
    /// The file opens with `\* name *\`. Its writer then puts a blank after each coefficient, and
    /// no constant among the terms.
    from_pulp: bool,
    /// The variables with such a name that stand where only a name can.
    listed: FxHashSet<usize>,
    /// The first word that was read as a number, or with one in front, and may be a name.
    doubtful: Option<(&'a str, usize)>,
}

impl Evidence<'_> {
    pub fn new(text: &str) -> Self {
        let opening = text.trim_ascii_start().lines().next().unwrap_or_default().trim_ascii_end();
        let from_pulp = opening.starts_with("\\*") && opening.ends_with("*\\");
        Self { from_pulp, listed: FxHashSet::default(), doubtful: None }
    }
}

impl<'a> Parser<'a> {
    /// Takes note of where variable `j` has just been read.
    pub(super) fn note_variable(&mut self, j: usize) {
        let in_terms = matches!(self.current, None | Some(Section::Constraints));
        if !in_terms && starts_with_digit(self.draft.variables[j].name) {
            self.evidence.listed.insert(j);
        }
    }

    /// Takes note of a number among the terms. The next token is the one after it.
    pub(super) fn note_number(&mut self, number: &Token<'a>, constant: bool) {
        let from_pulp = self.evidence.from_pulp;
        if !from_pulp && self.lexer.digits == Digits::Coefficient {
            return;
        }
        let word = if constant {
            // PuLP writes a row without variables as 0.
            let whole = number.text != "0" && number.text.bytes().all(|b| b.is_ascii_digit());
            (from_pulp && whole).then_some(number.text)
        } else {
            self.lexer.joined(number, &self.token)
        };
        if let Some(word) = word {
            self.evidence.doubtful.get_or_insert((word, number.line));
            self.draft.warnings.note(Doubt::NumberOrName, number.line, word);
        }
    }

    /// Whether the file has shown at least one name that starts with a digit.
    pub(super) fn has_digit_names(&self) -> bool {
        let mut names = self.draft.variables.iter().map(|variable| variable.name);
        !self.evidence.listed.is_empty()
            || (self.evidence.from_pulp && names.any(starts_with_digit))
    }

    /// Refuses a second reading in which some word could be taken either way.
    pub(super) fn confirm_digit_names(&mut self) -> Result<()> {
        let variables = self.draft.variables.iter().enumerate();
        for (j, variable) in variables.filter(|(_, variable)| starts_with_digit(variable.name)) {
            // Beside a variable x, the bound `2x <= 8` may be meant for x.
            let tail = variable.name.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
            let listed = self.evidence.listed.contains(&j) && self.draft.find(tail).is_none();
            if !(self.evidence.from_pulp || listed) {
                self.evidence.doubtful.get_or_insert((variable.name, variable.line));
            }
            self.draft.warnings.note(Doubt::NameWithDigit, variable.line, variable.name);
        }
        let Some((word, line)) = self.evidence.doubtful else { return Ok(()) };
        let cause = "may or may not be a name";
        let advice = "start names with a letter, and put a blank after each coefficient";
        Err(malformed(line, format!("'{}' {cause}; {advice}", printable(word))))
    }
}

fn starts_with_digit(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_digit())
}
