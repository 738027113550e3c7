//! Numbers as files spell them.

use std::fmt;
use std::io;

use super::fault::{expected, malformed};
use crate::model::printable;
use crate::{Error, Result};

/// A number that may be infinite but is not NaN. Fortran's `1D3` is `1E3`.
pub(super) fn parse(word: &str) -> Option<f64> {
    let value = word.parse().or_else(|_| word.replacen(['d', 'D'], "e", 1).parse::<f64>());
    value.ok().filter(|value| !value.is_nan())
}

/// [`parse`], with an error that says `what` was expected.
pub(super) fn real(word: &str, line: usize, what: &str) -> Result<f64> {
    parse(word).ok_or_else(|| {
        if word.contains(',') && parse(&word.replace([',', '.'], "")).is_some() {
            return decimal_comma(line, word);
        }
        expected(line, what, word)
    })
}

/// [`real`], for a place where infinity has no meaning.
pub(super) fn finite(word: &str, line: usize, what: &str) -> Result<f64> {
    let value = real(word, line, what)?;
    if value.is_finite() {
        return Ok(value);
    }
    Err(malformed(line, format!("{what} must be finite, but is '{}'", printable(word))))
}

pub(super) fn decimal_comma(line: usize, word: &str) -> Error {
    let advice = "write numbers with a decimal point and no thousands separator";
    malformed(line, format!("'{}' has a decimal comma; {advice}", printable(word)))
}

/// `value`, or an infinity of its sign once its size reaches `threshold`.
pub(super) fn saturate(value: f64, threshold: f64) -> f64 {
    if value.abs() >= threshold { f64::INFINITY.copysign(value) } else { value }
}

/// A finite number, displayed as the shortest text that reads back exactly.
pub(super) struct Exact(f64);

impl Exact {
    /// Fails on a number that overflowed on its way into a format's convention.
    pub fn new(value: f64) -> io::Result<Self> {
        if value.is_finite() {
            return Ok(Self(value));
        }
        Err(io::Error::new(io::ErrorKind::InvalidData, "a coefficient overflows in this format"))
    }
}

impl fmt::Display for Exact {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?}", self.0)
    }
}
