//! The records after an .nl file's header, which are the same in text and in binary.

use crate::formats::fault::{expected, malformed, truncated};
use crate::formats::number;
use crate::{Error, Result};

/// The first line after the header, where a binary file's faults are reported.
const BODY_LINE: usize = 11;

pub enum Source<'a> {
    Text {
        /// What is left of the line without its comment, and the lines after it.
        record: &'a str,
        rest: &'a str,
        line: usize,
    },
    Binary {
        bytes: &'a [u8],
        place: usize,
        is_big_endian: bool,
    },
}

impl<'a> Source<'a> {
    pub fn text(rest: &'a str) -> Self {
        Self::Text { record: "", rest, line: BODY_LINE - 1 }
    }

    pub fn line(&self) -> usize {
        if let Self::Text { line, .. } = *self { line } else { BODY_LINE }
    }

    /// An error at the current place.
    pub fn fault(&self, message: impl Into<String>) -> Error {
        self.locate(Error::Value(message.into()))
    }

    /// Adds the current place to a refusal by the model.
    pub fn locate(&self, error: Error) -> Error {
        let place = match *self {
            Self::Text { line, .. } => format!("line {line}"),
            Self::Binary { place, .. } => format!("byte {place}"),
        };
        match (error, self) {
            (Error::Unsupported(message), _) => Error::Unsupported(format!("{place}: {message}")),
            (Error::Limit(message), _) => Error::Limit(format!("{place}: {message}")),
            (other, Self::Text { line, .. }) => malformed(*line, other.to_string()),
            (other, _) => malformed(BODY_LINE, format!("at {place}: {other}")),
        }
    }

    /// Moves to the next record. False at the end of the file.
    pub fn next_record(&mut self) -> Result<bool> {
        match self {
            Self::Binary { bytes, place, .. } => Ok(*place < bytes.len()),
            Self::Text { record, rest, line } => {
                if !record.trim().is_empty() {
                    return Err(expected(*line, "the end of the line", record.trim()));
                }
                *record = "";
                while record.is_empty() && !rest.is_empty() {
                    let (whole, after) = rest.split_once('\n').unwrap_or((rest, ""));
                    (*record, *rest) = (whole.split('#').next().unwrap_or("").trim(), after);
                    *line += 1;
                }
                Ok(!record.is_empty())
            }
        }
    }

    /// Moves to a record that must be there.
    pub fn record(&mut self, what: &str) -> Result<()> {
        if self.next_record()? { Ok(()) } else { Err(truncated(self.line(), what)) }
    }

    /// The character that starts a record.
    pub fn letter(&mut self) -> Result<char> {
        let Self::Text { record, .. } = self else {
            return Ok(self.bytes::<1>("a record")?[0].into());
        };
        let mut characters = record.chars();
        let letter = characters.next().unwrap_or(' ');
        *record = characters.as_str();
        Ok(letter)
    }

    /// The next word of a text, or `None` for a binary file.
    fn word(&mut self) -> Option<&'a str> {
        let Self::Text { record, .. } = self else { return None };
        let (word, rest) = record
            .trim_start()
            .split_once(char::is_whitespace)
            .unwrap_or((record.trim_start(), ""));
        *record = rest;
        Some(word)
    }

    fn slice(&mut self, length: usize, what: &str) -> Result<&'a [u8]> {
        let Self::Binary { bytes, place, .. } = self else { return Ok(&[]) };
        let taken = bytes[*place..].get(..length).ok_or_else(|| truncated(BODY_LINE, what))?;
        *place += length;
        Ok(taken)
    }

    /// Least significant first.
    fn bytes<const N: usize>(&mut self, what: &str) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        bytes.copy_from_slice(self.slice(N, what)?);
        if matches!(self, Self::Binary { is_big_endian: true, .. }) {
            bytes.reverse();
        }
        Ok(bytes)
    }

    pub fn integer(&mut self, what: &str) -> Result<i64> {
        match self.word() {
            Some(word) => word.parse().map_err(|_| expected(self.line(), what, word)),
            None => Ok(i32::from_le_bytes(self.bytes(what)?).into()),
        }
    }

    /// An integer that takes two bytes in a binary file.
    pub fn short(&mut self, what: &str) -> Result<i64> {
        match self {
            Self::Text { .. } => self.integer(what),
            Self::Binary { .. } => Ok(i16::from_le_bytes(self.bytes(what)?).into()),
        }
    }

    pub fn count(&mut self, what: &str) -> Result<usize> {
        let count = self.integer(what)?;
        count.try_into().map_err(|_| self.fault(format!("{what} is negative: {count}")))
    }

    /// The index of one of `count` items.
    pub fn index(&mut self, item: &str, count: usize) -> Result<usize> {
        let index = self.count("an index")?;
        if index < count {
            return Ok(index);
        }
        Err(self
            .fault(format!("{item} {index} is out of range: there are {count}, counted from 0")))
    }

    /// A number that may be infinite.
    pub fn real(&mut self, what: &str) -> Result<f64> {
        match self.word() {
            Some(word) => number::real(word, self.line(), what),
            None => Some(f64::from_le_bytes(self.bytes(what)?))
                .filter(|value| !value.is_nan())
                .ok_or_else(|| self.fault(format!("{what} is NaN"))),
        }
    }

    pub fn finite(&mut self, what: &str) -> Result<f64> {
        let value = self.real(what)?;
        if value.is_finite() { Ok(value) } else { Err(self.fault(format!("{what} is {value}"))) }
    }

    pub fn name(&mut self) -> Result<String> {
        if let Some(word) = self.word() {
            return Ok(word.into());
        }
        let length = self.count("the length of a name")?;
        Ok(String::from_utf8_lossy(self.slice(length, "a name")?).into())
    }
}
