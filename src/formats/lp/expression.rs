//! Sums of constants, linear terms and bracketed quadratic terms.

use super::Parser;
use super::keywords::is_infinity;
use super::lexer::{Kind, Token};
use crate::Result;
use crate::formats::draft::Terms;
use crate::formats::fault::{malformed, unsupported};
use crate::formats::number;
use crate::formats::warnings::Doubt;
use crate::model::printable;

const HIGHER_DEGREE: &str = "powers other than ^2, or products of three variables";

impl Parser<'_> {
    /// Reads terms for as long as a sign joins them. There may be none.
    pub(super) fn expression(&mut self) -> Result<Terms> {
        let mut terms = Terms::at(self.token.line);
        let mut sign = self.sign()?.or_else(|| self.at_term().then_some(1.0));
        while let Some(factor) = sign {
            if self.accept(Kind::Symbol(b'['))? {
                self.bracket(factor, &mut terms)?;
            } else {
                self.term(factor, &mut terms, false)?;
            }
            sign = self.sign()?;
        }
        Ok(terms)
    }

    /// A signed number that may be infinite.
    pub(super) fn limit(&mut self) -> Result<f64> {
        let sign = self.sign()?.unwrap_or(1.0);
        let size = match self.token.kind {
            Kind::Number(size) => size,
            Kind::Name if is_infinity(self.token.text) => f64::INFINITY,
            _ => return Err(self.unexpected("a number")),
        };
        self.advance()?;
        Ok(sign * size)
    }

    /// The product of a run of signs, as in `+ -3 x`.
    fn sign(&mut self) -> Result<Option<f64>> {
        let mut sign = None;
        while let Kind::Symbol(symbol @ (b'+' | b'-')) = self.token.kind {
            sign = Some(sign.unwrap_or(1.0) * if symbol == b'+' { 1.0 } else { -1.0 });
            self.advance()?;
        }
        Ok(sign)
    }

    fn at_term(&self) -> bool {
        matches!(self.token.kind, Kind::Number(_) | Kind::Symbol(b'[')) || self.at_variable()
    }

    /// What follows `[`. A divisor counts where it is written, in the objective or not.
    fn bracket(&mut self, factor: f64, terms: &mut Terms) -> Result<()> {
        let first = terms.products.len();
        let mut sign = self.sign()?.or_else(|| self.at_term().then_some(1.0));
        while let Some(inner) = sign {
            self.term(factor * inner, terms, true)?;
            sign = self.sign()?;
        }
        let line = self.token.line;
        if !self.accept(Kind::Symbol(b']'))? {
            return Err(self.unexpected("+, - or ]"));
        }
        if self.accept(Kind::Symbol(b'/'))? {
            let divisor = match self.token.kind {
                Kind::Number(divisor) if divisor.is_normal() => divisor,
                _ => return Err(self.unexpected("a divisor such as 2")),
            };
            self.advance()?;
            terms.products[first..].iter_mut().for_each(|term| term.2 /= divisor);
        } else if self.current.is_none() && terms.products.len() > first {
            self.draft.warnings.note(Doubt::UnhalvedObjective, line, "");
        }
        Ok(())
    }

    fn term(&mut self, mut value: f64, terms: &mut Terms, bracketed: bool) -> Result<()> {
        let line = self.token.line;
        if let Kind::Number(size) = self.token.kind {
            let written = self.advance()?;
            if !size.is_finite() {
                number::finite(written.text, line, "a coefficient")?;
            }
            value *= size;
            let constant = !(self.accept(Kind::Symbol(b'*'))? || bracketed || self.at_variable());
            self.check_exponent(&written, constant)?;
            self.note_number(&written, constant);
            if constant {
                terms.constant += value;
                return Ok(());
            }
        }
        let i = self.variable()?;
        let j = if self.accept(Kind::Symbol(b'^'))? {
            match self.token.kind {
                Kind::Number(2.0) => self.advance().map(|_| i)?,
                Kind::Number(_) => return Err(unsupported(line, HIGHER_DEGREE)),
                _ => return Err(self.unexpected("the exponent 2")),
            }
        // SCIP writes a product with no star.
        } else if self.accept(Kind::Symbol(b'*'))? || (bracketed && self.at_variable()) {
            self.variable()?
        } else if bracketed {
            return Err(self.unexpected("^2 or a second variable, as terms in [ ] are quadratic"));
        } else {
            return terms.add_linear(i, value, line);
        };
        if matches!(self.token.kind, Kind::Symbol(b'*' | b'^')) {
            return Err(unsupported(line, HIGHER_DEGREE));
        }
        terms.add_product(i, j, value, line)
    }

    /// Other readers know no Fortran exponent. To them `2d1` is 2·d1 and `2d+3x` is 2·d + 3·x.
    fn check_exponent(&self, written: &Token, constant: bool) -> Result<()> {
        let Some((mantissa, exponent)) = written.text.split_once(['d', 'D']) else { return Ok(()) };
        let after = &self.lexer.text_from(written)[written.text.len()..];
        let ambiguous = if constant {
            !(mantissa.contains('.') && exponent.starts_with(['+', '-']))
        } else {
            after.starts_with(|c: char| !c.is_ascii_whitespace() && c != '*')
        };
        if !ambiguous {
            return Ok(());
        }
        let advice = "put a blank before the variable, or write the exponent with E";
        let text = printable(written.text);
        Err(malformed(
            written.line,
            format!("'{text}' may be a number or hold a variable; {advice}"),
        ))
    }
}
