//! Splits LP text into tokens.

use crate::Result;
use crate::formats::fault::{malformed, unsupported};
use crate::formats::number;
use crate::model::printable;

/// Typeset mathematics, which would otherwise pass as part of a name and change the problem.
const LOOKALIKES: &str = "−–—‐‑≤≥⩽⩾²³×·⋅∗∞＋－＝";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    /// Without a sign.
    Number(f64),
    Name,
    Relation(Relation),
    /// One of `+-*/^[]:`.
    Symbol(u8),
    EndOfFile,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub line: usize,
    pub starts_line: bool,
    offset: usize,
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text: text.trim_ascii_end(), offset: 0, line: 1 }
    }

    pub fn token(&mut self) -> Result<Token<'a>> {
        let previous_line = self.line;
        self.skip_blanks();
        let (offset, line, rest) = (self.offset, self.line, &self.text[self.offset..]);
        let (kind, length) = match *rest.as_bytes() {
            [] => (Kind::EndOfFile, 0),
            [b'-', b'>', ..] | [b'<', b'-', b'>', ..] => {
                return Err(unsupported(line, "indicator constraints"));
            }
            [b':', b':', ..] => return Err(unsupported(line, "SOS constraints")),
            [b'<', b'=', ..] | [b'=', b'<', ..] => (Kind::Relation(Relation::AtMost), 2),
            [b'>', b'=', ..] | [b'=', b'>', ..] => (Kind::Relation(Relation::AtLeast), 2),
            [b'=', b'=', ..] => (Kind::Relation(Relation::Equal), 2),
            [b'<', ..] => (Kind::Relation(Relation::AtMost), 1),
            [b'>', ..] => (Kind::Relation(Relation::AtLeast), 1),
            [b'=', ..] => (Kind::Relation(Relation::Equal), 1),
            [symbol @ (b'+' | b'-' | b'*' | b'/' | b'^' | b'[' | b']' | b':'), ..] => {
                (Kind::Symbol(symbol), 1)
            }
            [b'0'..=b'9', ..] | [b'.' | b',', b'0'..=b'9', ..] => number(rest, line)?,
            _ => (Kind::Name, name(rest, line)?),
        };
        self.offset += length;
        Ok(Token { kind, text: &rest[..length], line, starts_line: line > previous_line, offset })
    }

    /// Whether the token just returned is a label.
    pub fn colon_follows(&self) -> bool {
        self.text[self.offset..].bytes().find(|byte| !b" \t".contains(byte)) == Some(b':')
    }

    pub fn text_from(&self, token: &Token) -> &'a str {
        &self.text[token.offset..]
    }

    pub fn is_indented(&self, token: &Token) -> bool {
        !self.text[..token.offset].ends_with('\n')
    }

    /// Goes on `length` bytes after the start of the token just returned, on the same line.
    pub fn resume_inside(&mut self, token: &Token, length: usize) {
        self.offset = token.offset + length;
    }

    fn skip_blanks(&mut self) {
        let mut in_comment = false;
        while let Some(&byte) = self.text.as_bytes().get(self.offset) {
            match byte {
                b'\n' => (self.line, in_comment) = (self.line + 1, false),
                b'\\' => in_comment = true,
                _ if in_comment || byte.is_ascii_whitespace() => {}
                _ => return,
            }
            self.offset += 1;
        }
    }
}

/// A variable may follow with no blank, as in `2x`.
fn number(text: &str, line: usize) -> Result<(Kind, usize)> {
    let bytes = text.as_bytes();
    let run = |from: usize, more: &[u8]| {
        from + bytes[from..].iter().take_while(|b| b.is_ascii_digit() || more.contains(b)).count()
    };
    let mantissa = run(0, b".,");
    let length = match bytes[mantissa..] {
        [b'e' | b'E' | b'd' | b'D', b'0'..=b'9', ..] => run(mantissa + 1, b"."),
        [b'e' | b'E' | b'd' | b'D', b'+' | b'-', b'0'..=b'9', ..] => run(mantissa + 2, b"."),
        _ => mantissa,
    };
    Ok((Kind::Number(number::real(&text[..length], line, "a number")?), length))
}

/// The length of the name that starts `text`. A subscript such as `x[1,-2]` belongs to it.
fn name(text: &str, line: usize) -> Result<usize> {
    let (mut length, mut depth) = (0, 0usize);
    for (i, byte) in text.bytes().enumerate() {
        match byte {
            b'[' => depth += 1,
            b']' if depth > 0 => depth -= 1,
            b'+' | b'-' | b':' if depth > 0 => {}
            b'+' | b'-' | b':' | b'*' | b'^' | b']' | b'<' | b'>' | b'=' | b'\\' => break,
            _ if byte.is_ascii_whitespace() => break,
            _ => {}
        }
        if depth == 0 {
            length = i + 1;
        }
    }
    let name = &text[..length];
    match name.chars().find(|&c| !c.is_ascii() && LOOKALIKES.contains(c)) {
        Some(c) => {
            let advice = "write operators in ASCII, such as -, <=, >=, * and ^2";
            Err(malformed(line, format!("'{}' has the character {c}; {advice}", printable(name))))
        }
        None => Ok(length),
    }
}
