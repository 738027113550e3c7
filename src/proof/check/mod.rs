//! The checker of proofs. It uses the problem's data and exact arithmetic, and nothing of the solver.
//!
//! `parse` reads a line into a [`step::Step`], and [`state::State`] applies it or says why not. All
//! the inference is in `state`, `combine`, `range` and `dominance`.

pub(super) mod combine;
mod dominance;
pub(super) mod number;
pub(super) mod parse;
pub(super) mod polynomial;
pub(super) mod range;
mod report;
pub(super) mod state;
pub(super) mod step;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use self::parse::Words;
pub use self::report::{CheckedProof, ExactValue};
use self::state::State;
use crate::{Error, Problem, Result};

pub(super) const FIRST_WORD: &str = "candual-proof";
pub(super) const VERSION: u32 = 1;
/// In bytes, once unpacked.
pub(super) const LONGEST_LINE: u64 = 1 << 28;
const LONGEST_PROOF: u64 = 1 << 40;
/// No polynomial, and not all that is held together, may have more 64-bit words than this.
const MOST_WORDS: usize = 1 << 26;

#[derive(Debug)]
pub enum Fault {
    /// It is not a proof in this format, or beyond its limits.
    Unreadable(String),
    /// A step does not follow.
    Invalid(String),
}

pub(super) type Verified<T = ()> = std::result::Result<T, Fault>;

fn within_memory(words: usize) -> Verified {
    let cause = || format!("a step or the facts take over {} MiB", MOST_WORDS >> 17);
    if words <= MOST_WORDS { Ok(()) } else { Err(Fault::Unreadable(cause())) }
}

impl From<&str> for Fault {
    fn from(cause: &str) -> Self {
        Self::Invalid(cause.into())
    }
}

fn require(holds: bool, cause: &str) -> Verified {
    if holds { Ok(()) } else { Err(cause.into()) }
}

/// Checks the proof in a file against a problem, in exact arithmetic.
///
/// A proof that does not hold gives [`Error::Proof`], which names the step. Any other error means
/// that the file could not be read as a proof.
pub fn check_proof(problem: &Problem, path: impl AsRef<Path>) -> Result<CheckedProof> {
    problem.check_quadratic()?;
    let unreadable = |source: io::Error| Error::Io { path: path.as_ref().into(), source };
    let mut file = BufReader::new(File::open(&path).map_err(unreadable)?);
    let source: Box<dyn BufRead> = match file.fill_buf().map_err(unreadable)? {
        [0x1f, 0x8b, ..] => Box::new(BufReader::new(MultiGzDecoder::new(file))),
        _ => Box::new(file),
    };
    let mut lines = Lines { source, text: Vec::new(), number: 0, bytes: 0 };
    check(problem, &mut lines).map_err(|fault| match fault {
        Fault::Unreadable(message) => Error::Parse { line: lines.number.max(1), message },
        Fault::Invalid(message) => Error::Proof { line: lines.number, message },
    })
}

fn check(problem: &Problem, lines: &mut Lines) -> Verified<CheckedProof> {
    let mut words = lines.expected(FIRST_WORD)?;
    let version: u32 = words.whole()?;
    if version != VERSION {
        let message =
            format!("the format's version is {version}, and this candual reads {VERSION}");
        return Err(Fault::Unreadable(message));
    }
    words.end()?;
    let mut words = lines.expected("proves")?;
    let bound = if words.has("infeasible") { None } else { Some(words.number()?) };
    words.end()?;
    let point = lines.expected("point")?.list(None, Words::number)?;
    let mut state = State::new(problem, bound.as_ref());
    let mut checked = CheckedProof::new(problem, bound, &point)?;
    while let Some(mut words) = lines.next()? {
        state.apply(&words.step()?)?;
        checked.steps += 1;
    }
    require(state.is_finished(), "the proof ends with a branch that is not refuted")?;
    Ok(checked)
}

struct Lines {
    source: Box<dyn BufRead>,
    text: Vec<u8>,
    number: usize,
    bytes: u64,
}

impl Lines {
    /// The next line that is not blank.
    fn next(&mut self) -> Verified<Option<Words<'_>>> {
        let unreadable = |cause: &str| Fault::Unreadable(cause.into());
        self.text.clear();
        while self.text.trim_ascii().is_empty() {
            self.text.clear();
            let read =
                self.source.by_ref().take(LONGEST_LINE + 1).read_until(b'\n', &mut self.text);
            let length =
                read.map_err(|error| unreadable(&format!("it cannot be read: {error}")))? as u64;
            if length == 0 {
                return Ok(None);
            }
            (self.number, self.bytes) = (self.number + 1, self.bytes + length);
            if length > LONGEST_LINE || self.bytes > LONGEST_PROOF {
                return Err(unreadable("a line has over 256 MiB, or the proof over 1 TiB"));
            }
        }
        let text = std::str::from_utf8(&self.text).map_err(|_| unreadable("this is not text"))?;
        Ok(Some(Words::new(text)))
    }

    /// The rest of the next line, which must start with `word`.
    fn expected(&mut self, word: &str) -> Verified<Words<'_>> {
        let ended = || Fault::Unreadable(format!("expected {word}, but the file ends"));
        let mut words = self.next()?.ok_or_else(ended)?;
        words.expect(word).map(|()| words)
    }
}
