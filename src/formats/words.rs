//! Lines of blank-separated words with `#` comments, as in QPLIB and solution files.
//!
//! A name that would not survive as one word stands in double quotes, with `\u{hex}` for each
//! blank, control character, quote and backslash. So it is still one word to any other reader.

use std::borrow::Cow;
use std::fmt::Write;

use super::fault::expected;
use super::number;
use crate::{Result, Sense};

/// QPLIB takes a line that starts with any of these as a comment.
const COMMENT_MARKS: [char; 3] = ['#', '!', '%'];

/// What is left of one line.
pub(super) struct Words<'a> {
    rest: &'a str,
    pub line: usize,
}

/// The lines that hold data.
pub(super) fn lines(text: &str) -> impl Iterator<Item = Words<'_>> {
    let all = text.split('\n').zip(1..);
    all.map(|(text, line)| Words { rest: text.trim_ascii_start(), line })
        .filter(|words| !words.rest.is_empty() && !words.rest.starts_with(COMMENT_MARKS))
}

impl<'a> Words<'a> {
    /// The next word, or the empty string. A `#` ends it, even with no blank before.
    pub fn word(&mut self) -> &'a str {
        self.until(|byte| byte.is_ascii_whitespace() || byte == b'#')
    }

    /// The next word as a name, which may hold a `#` as ZIMPL's names do.
    pub fn name(&mut self) -> Result<Cow<'a, str>> {
        let word = self.until(|byte| byte.is_ascii_whitespace());
        if word.is_empty() || word.starts_with('#') {
            return Err(expected(self.line, "a name", ""));
        }
        Ok(unquote(word).map_or(word.into(), Cow::Owned))
    }

    pub fn finite(&mut self, what: &str) -> Result<f64> {
        number::finite(self.word(), self.line, what)
    }

    fn until(&mut self, ends: impl Fn(u8) -> bool) -> &'a str {
        let text = self.rest.trim_ascii_start();
        let word;
        (word, self.rest) = text.split_at(text.bytes().position(ends).unwrap_or(text.len()));
        word
    }
}

/// `name` as one word that [`Words::name`] reads back.
pub(super) fn quote(name: &str) -> Cow<'_, str> {
    let fragile = |c: char| c.is_whitespace() || c.is_control() || c == '\u{feff}';
    let marked = name.starts_with(COMMENT_MARKS) || name.starts_with('"');
    if !(name.is_empty() || marked || name.contains(fragile)) {
        return name.into();
    }
    let mut word = String::from('"');
    for c in name.chars() {
        if fragile(c) || c == '"' || c == '\\' {
            let _ = write!(word, "{}", c.escape_unicode());
        } else {
            word.push(c);
        }
    }
    (word + "\"").into()
}

fn unquote(word: &str) -> Option<String> {
    let mut pieces = word.strip_prefix('"')?.strip_suffix('"')?.split("\\u{");
    let mut name = pieces.next()?.to_owned();
    for piece in pieces {
        let (hex, plain) = piece.split_once('}')?;
        name.push(char::from_u32(u32::from_str_radix(hex, 16).ok()?)?);
        name.push_str(plain);
    }
    Some(name)
}

/// The direction that a keyword of any of the formats stands for.
pub(super) fn sense(word: &str) -> Option<Sense> {
    match word.to_ascii_lowercase().as_str() {
        "min" | "minimize" | "minimise" | "minimum" => Some(Sense::Minimize),
        "max" | "maximize" | "maximise" | "maximum" => Some(Sense::Maximize),
        _ => None,
    }
}
