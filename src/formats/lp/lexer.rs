//! Splits LP text into tokens.

use super::digits::Digits;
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
    /// `->`, after the condition of an indicator row.
    Implies,
    /// `::`, after the type of a set.
    DoubleColon,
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
    pub digits: Digits,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, digits: Digits) -> Self {
        Self { text: text.trim_ascii_end(), offset: 0, line: 1, digits }
    }

    pub fn token(&mut self) -> Result<Token<'a>> {
        let previous_line = self.line;
        self.skip_blanks();
        let (offset, line, rest) = (self.offset, self.line, &self.text[self.offset..]);
        let (kind, length) = match *rest.as_bytes() {
            [] => (Kind::EndOfFile, 0),
            [b'<', b'-', b'>', ..] => {
                return Err(unsupported(line, "indicators with <->, only those with ->"));
            }
            [b'-', b'>', ..] => (Kind::Implies, 2),
            [b':', b':', ..] => (Kind::DoubleColon, 2),
            [b'<', b'=', ..] | [b'=', b'<', ..] => (Kind::Relation(Relation::AtMost), 2),
            [b'>', b'=', ..] | [b'=', b'>', ..] => (Kind::Relation(Relation::AtLeast), 2),
            [b'=', b'=', ..] => (Kind::Relation(Relation::Equal), 2),
            [b'<', ..] => (Kind::Relation(Relation::AtMost), 1),
            [b'>', ..] => (Kind::Relation(Relation::AtLeast), 1),
            [b'=', ..] => (Kind::Relation(Relation::Equal), 1),
            [symbol @ (b'+' | b'-' | b'*' | b'/' | b'^' | b'[' | b']' | b':'), ..] => {
                (Kind::Symbol(symbol), 1)
            }
            [b'0'..=b'9', ..] => self.number_or_name(rest)?,
            [b'.' | b',', b'0'..=b'9', ..] => number(rest, line)?,
            _ => (Kind::Name, name(rest, line)?),
        };
        self.offset += length;
        Ok(Token { kind, text: &rest[..length], line, starts_line: line > previous_line, offset })
    }

    fn number_or_name(&self, text: &str) -> Result<(Kind, usize)> {
        let Ok((kind, length)) = number(text, self.line) else {
            let label = label_length(text).map(|length| (Kind::Name, length));
            return label.map_or_else(|| number(text, self.line), Ok);
        };
        if self.digits == Digits::Name {
            let whole = name(text, self.line)?;
            let ends =
                text.as_bytes().get(whole).is_none_or(|&b| b.is_ascii_whitespace() || b == b':');
            if whole > length && ends {
                return Ok((Kind::Name, whole));
            }
        }
        Ok((kind, length))
    }

    /// Whether the token just returned is a label.
    pub fn colon_follows(&self) -> bool {
        colons(&self.text[self.offset..]) == 1
    }

    /// Whether the token just returned is the type of a set.
    pub fn double_colon_follows(&self) -> bool {
        colons(&self.text[self.offset..]) > 1
    }

    /// Makes the number just returned into a name, if it starts a label such as `1st:`.
    pub fn widen_to_label(&mut self, token: &mut Token<'a>) {
        let text = self.text_from(token);
        if let Some(length) = label_length(text) {
            (token.kind, token.text) = (Kind::Name, &text[..length]);
            self.resume_inside(token, length);
        }
    }

    /// The word that a number and a name make, if no blank is between them.
    pub fn joined(&self, number: &Token, name: &Token) -> Option<&'a str> {
        let touches = name.kind == Kind::Name && number.offset + number.text.len() == name.offset;
        touches.then(|| &self.text[number.offset..name.offset + name.text.len()])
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

/// How many colons come next on this line.
fn colons(text: &str) -> usize {
    text.trim_start_matches([' ', '\t']).bytes().take_while(|&byte| byte == b':').count()
}

/// The length of the word that starts `text`, if a colon makes it a label.
fn label_length(text: &str) -> Option<usize> {
    name(text, 0).ok().filter(|&length| length > 0 && colons(&text[length..]) == 1)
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
