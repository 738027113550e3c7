//! The shapes that a QPLIB file is made of: single values, counted lists, and defaulted vectors.
//!
//! Nothing is allocated for a count that the file claims, only for lines that it has.

use crate::Result;
use crate::formats::fault::{at, expected, malformed, truncated};
use crate::formats::number;
use crate::formats::words::Words;
use crate::limits::{self, MAX_NONZEROS};

/// A number and the line it stands on.
pub(super) type Located = (f64, usize);

/// A default value and the exceptions to it, sorted by index.
pub(super) struct Defaulted {
    default: Located,
    exceptions: Vec<(usize, Located)>,
}

impl Defaulted {
    pub fn all(value: f64) -> Self {
        Self { default: (value, 1), exceptions: Vec::new() }
    }

    /// The entries in order, without end.
    pub fn entries(&self) -> impl Iterator<Item = Located> {
        let mut exceptions = self.exceptions.iter().peekable();
        (0..).map(move |i| exceptions.next_if(|e| e.0 == i).map_or(self.default, |e| e.1))
    }

    /// Whether the file says nothing but "zero by default".
    pub fn is_blank(&self) -> bool {
        self.default.0 == 0.0 && self.exceptions.is_empty()
    }
}

pub(super) struct Sections<I> {
    lines: I,
    /// The last line that was read.
    pub line: usize,
}

impl<'a, I: Iterator<Item = Words<'a>>> Sections<I> {
    pub fn new(lines: I) -> Self {
        Self { lines, line: 1 }
    }

    /// Reads the fields of one line. The format lets a remark follow them with no `#`, but
    /// numbers alone are no remark: they show that a count or a line is wrong.
    pub fn record<T>(
        &mut self,
        what: &str,
        fields: impl FnOnce(&mut Words<'a>) -> Result<T>,
    ) -> Result<T> {
        let mut words = self.lines.next().ok_or_else(|| truncated(self.line, what))?;
        self.line = words.line;
        let value = fields(&mut words)?;
        let extra = words.word();
        let mut word = extra;
        while !word.is_empty() && number::parse(&word.replace(',', ".")).is_some() {
            word = words.word();
        }
        if word.is_empty() && !extra.is_empty() {
            return Err(expected(self.line, &format!("the line to end after {what}"), extra));
        }
        Ok(value)
    }

    pub fn count(&mut self, items: &str, limit: usize) -> Result<usize> {
        let what = format!("the number of {items}");
        let word = self.record(&what, |words| Ok(words.word()))?;
        let count = number::real(word, self.line, &what)?;
        if count < 0.0 || count.floor() != count {
            return Err(expected(self.line, &what, word));
        }
        limits::check(items, count as usize, limit).map_err(at(self.line))?;
        Ok(count as usize)
    }

    /// A count, then that many lines.
    pub fn list<T>(
        &mut self,
        items: &str,
        fields: impl Fn(&mut Words<'a>) -> Result<T>,
    ) -> Result<Vec<T>> {
        let count = self.count(items, MAX_NONZEROS)?;
        let what = format!("one of the {count} {items}");
        let mut entries = Vec::new();
        for _ in 0..count {
            limits::reserve(&mut entries, 1, items).map_err(at(self.line))?;
            entries.push(self.record(&what, &fields)?);
        }
        Ok(entries)
    }

    /// A default, then a list of exceptions. `value` is [`number::real`] or [`number::finite`].
    pub fn vector(
        &mut self,
        item: &str,
        length: usize,
        value: impl Fn(&str, usize, &str) -> Result<f64>,
    ) -> Result<Defaulted> {
        let located = |words: &mut Words, what: &str| {
            Ok((value(words.word(), words.line, what)?, words.line))
        };
        let what = format!("the default {item}");
        let default = self.record(&what, |words| located(words, &what))?;
        let what = format!("a {item}");
        let entry = |words: &mut Words| Ok((index(words, length)?, located(words, &what)?));
        let mut exceptions = self.list(&format!("non-default {item}s"), entry)?;
        exceptions.sort_by_key(|exception| exception.0);
        if let Some(pair) = exceptions.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let (i, (_, line)) = pair[1];
            return Err(malformed(line, format!("a second {item} for index {}", i + 1)));
        }
        Ok(Defaulted { default, exceptions })
    }

    pub fn finish(mut self) -> Result<()> {
        match self.lines.next() {
            Some(mut words) => Err(expected(words.line, "the end of the file", words.word())),
            None => Ok(()),
        }
    }
}

/// Reads a one-based index and returns it zero-based.
pub(super) fn index(words: &mut Words, length: usize) -> Result<usize> {
    let word = words.word();
    match word.parse::<usize>() {
        Ok(i) if (1..=length).contains(&i) => Ok(i - 1),
        _ => Err(expected(words.line, &format!("an index from 1 to {length}"), word)),
    }
}
