//! The CPLEX LP format, with the dialects that Gurobi, SCIP, HiGHS, Pyomo, PuLP, dimod and JuMP
//! write.

mod digits;
mod expression;
mod keywords;
mod lexer;
mod logic;
mod statements;

use super::draft::{Draft, push};
use super::fault::{expected, malformed, truncated, unsupported};
use super::warnings::Doubt;
use crate::{Error, Problem, Result};
use digits::{Digits, Evidence};
use keywords::Section;
use lexer::{Kind, Lexer, Token};

pub(super) fn read(text: &str) -> Result<Problem> {
    let mut parser = Parser::new(text, Digits::Coefficient)?;
    let Err(refusal) = parser.file() else { return parser.finish() };
    parser = Parser::new(text, Digits::Name)?;
    let second_reading = parser.file();
    if !parser.has_digit_names() {
        return Err(refusal);
    }
    second_reading?;
    parser.confirm_digit_names()?;
    parser.finish()
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    /// The next token, not yet consumed.
    token: Token<'a>,
    /// `None` in the objective.
    current: Option<Section>,
    draft: Draft<'a>,
    binaries: Vec<usize>,
    /// The variables under the heading Integers, each with its line.
    integers: Vec<(usize, usize)>,
    has_semis: bool,
    evidence: Evidence<'a>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, digits: Digits) -> Result<Self> {
        let mut lexer = Lexer::new(text, digits);
        let mut token = lexer.token()?;
        token.starts_line = true;
        Ok(Self {
            lexer,
            token,
            current: None,
            draft: Draft::default(),
            binaries: Vec::new(),
            integers: Vec::new(),
            has_semis: false,
            evidence: Evidence::new(text),
        })
    }

    /// What depends on the bounds comes last, because a Bounds section may follow the lists.
    fn finish(mut self) -> Result<Problem> {
        for j in self.binaries {
            let variable = &mut self.draft.variables[j];
            (variable.lower, variable.upper) = (variable.lower.max(0.0), variable.upper.min(1.0));
        }
        for (j, line) in self.integers {
            let variable = &self.draft.variables[j];
            if variable.lower < 0.0 || variable.upper > 1.0 {
                self.draft.warnings.note(Doubt::IntegersSection, line, variable.name);
            }
        }
        self.draft.finish()
    }

    fn file(&mut self) -> Result<()> {
        self.objective()?;
        loop {
            let line = self.token.line;
            if let Some((section, length)) = self.section() {
                self.check_heading(section)?;
                self.lexer.resume_inside(&self.token, length);
                self.advance()?;
                self.current = Some(section);
                continue;
            }
            match (self.current, self.token.kind) {
                (Some(Section::End), Kind::EndOfFile) => return Ok(()),
                (Some(Section::End), _) => return Err(self.unexpected("nothing after End")),
                (_, Kind::EndOfFile) => return Err(truncated(line, "End")),
                (None, _) => return Err(self.unexpected("+, - or a section such as Subject To")),
                (Some(Section::Constraints), _) => self.constraint()?,
                (Some(Section::Bounds), _) => self.bound()?,
                (Some(Section::Generals), _) => drop(self.integer()?),
                (Some(Section::Integers), _) => {
                    let j = self.integer()?;
                    push(&mut self.integers, (j, line), "integers", line)?;
                }
                (Some(Section::Binaries), _) => {
                    let j = self.integer()?;
                    push(&mut self.binaries, j, "binaries", line)?;
                }
                (Some(Section::SemiContinuous), _) => self.semi_continuous()?,
                (Some(Section::Sets), _) => self.set_entry()?,
                // Only now, so that such a heading may stand over an empty section.
                (Some(Section::Unsupported(feature)), _) => return Err(unsupported(line, feature)),
            }
        }
    }

    /// The section that starts at the next token, and the length of its heading.
    fn section(&self) -> Option<(Section, usize)> {
        let token = &self.token;
        if token.kind != Kind::Name || !token.starts_line {
            return None;
        }
        let heading = keywords::heading(self.lexer.text_from(token))?;
        // A variable may be called `gen` or `bin`. Writers indent names, but not headings.
        let is_variable = self.lexer.is_indented(token) && self.draft.find(token.text).is_some();
        let second_st = self.current.is_some() && token.text.eq_ignore_ascii_case("st");
        (!is_variable && !second_st).then_some(heading)
    }

    /// PuLP and JuMP do not indent their lists of integers, where `gen` could then be either.
    fn check_heading(&self, section: Section) -> Result<()> {
        let Token { text, line, .. } = self.token;
        let in_list = match self.current {
            Some(Section::Generals | Section::Integers | Section::Binaries) => true,
            // HiGHS writes this heading over an empty section too.
            Some(Section::SemiContinuous) => self.has_semis,
            _ => false,
        };
        if !in_list || matches!(section, Section::End) || self.draft.find(text).is_none() {
            return Ok(());
        }
        if self.lexer.is_indented(&self.lexer.clone().token()?) {
            return Ok(());
        }
        Err(malformed(line, format!("'{text}' may be a heading or the variable; indent the names")))
    }

    /// Whether the next token is a variable, rather than a label or a heading.
    fn at_variable(&self) -> bool {
        self.token.kind == Kind::Name && !self.at_label() && self.section().is_none()
    }

    fn at_label(&self) -> bool {
        let named = matches!(self.token.kind, Kind::Name | Kind::Number(_));
        named && self.lexer.colon_follows()
    }

    fn variable(&mut self) -> Result<usize> {
        if !self.at_variable() {
            return Err(self.unexpected("a variable"));
        }
        self.take_variable()
    }

    /// Consumes the next token, which is a name, as a variable.
    fn take_variable(&mut self) -> Result<usize> {
        let Token { text, line, .. } = self.advance()?;
        if keywords::is_infinity(text) || text.eq_ignore_ascii_case("nan") {
            return Err(malformed(line, format!("'{text}' is not a finite number or a variable")));
        }
        let j = self.draft.variable(text, line)?;
        self.note_variable(j);
        Ok(j)
    }

    /// Consumes the next token and returns it.
    fn advance(&mut self) -> Result<Token<'a>> {
        Ok(std::mem::replace(&mut self.token, self.lexer.token()?))
    }

    /// Consumes the next token if it is of this kind.
    fn accept(&mut self, kind: Kind) -> Result<bool> {
        let found = self.token.kind == kind;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    fn unexpected(&self, what: &str) -> Error {
        match self.token.kind {
            Kind::EndOfFile => truncated(self.token.line, what),
            _ => expected(self.token.line, what, self.token.text),
        }
    }
}
