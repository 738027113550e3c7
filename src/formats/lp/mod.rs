//! The CPLEX LP format, with the dialects that Gurobi, SCIP, HiGHS, Pyomo and JuMP write.

mod expression;
mod keywords;
mod lexer;
mod statements;

use super::draft::{Draft, push};
use super::fault::{expected, malformed, truncated, unsupported};
use crate::{Error, Problem, Result};
use keywords::Section;
use lexer::{Kind, Lexer, Token};

pub(super) fn read(text: &str) -> Result<Problem> {
    let mut lexer = Lexer::new(text);
    let token = lexer.token()?;
    let mut parser =
        Parser { lexer, token, current: None, draft: Draft::default(), binaries: Vec::new() };
    parser.objective()?;
    parser.sections()?;
    // Last, because a Bounds section may follow the Binaries.
    for j in parser.binaries {
        let variable = &mut parser.draft.variables[j];
        (variable.lower, variable.upper) = (variable.lower.max(0.0), variable.upper.min(1.0));
    }
    parser.draft.finish()
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    /// The next token, not yet consumed.
    token: Token<'a>,
    /// `None` in the objective.
    current: Option<Section>,
    draft: Draft<'a>,
    binaries: Vec<usize>,
}

impl<'a> Parser<'a> {
    fn sections(&mut self) -> Result<()> {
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
                (Some(Section::Binaries), _) => {
                    let j = self.integer()?;
                    push(&mut self.binaries, j, "binaries", line)?;
                }
                // Only now, because HiGHS writes these headings over empty sections.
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
        let in_list = matches!(self.current, Some(Section::Generals | Section::Binaries));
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
        let Token { text, line, .. } = self.advance()?;
        if keywords::is_infinity(text) || text.eq_ignore_ascii_case("nan") {
            return Err(malformed(line, format!("'{text}' is not a finite number or a variable")));
        }
        self.draft.variable(text, line)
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
