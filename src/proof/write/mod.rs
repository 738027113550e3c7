//! Writing a proof from the record of a solve.
//!
//! The record says what to try. Each step is worked out exactly and goes through the checker's own
//! state before it is written, so a proof that is finished holds.

mod bounds;
mod draft;
mod items;
mod lemmas;
mod numbers;
mod plan;
mod print;
mod repair;
mod squares;
mod view;
mod walk;
mod writer;

use std::io::{self, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;

use self::numbers::exact;
use self::plan::Plan;
use self::writer::Writer;
use super::check::state::State;
use crate::Problem;
use crate::certify::record::Leaf;
use crate::formats::swap_in;

/// What is to be proven.
pub struct Statement<'a> {
    pub problem: &'a Problem,
    /// Of a minimisation. It is infinite for infeasibility.
    pub bound: f64,
    pub point: &'a [f64],
}

#[derive(Debug)]
pub enum Failure {
    Unproven(String),
    Unsaved(io::Error),
    Interrupted,
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Unsaved(error)
    }
}

/// Returns the size of the file. On a failure, what was at `path` stays.
pub fn write_proof(
    statement: &Statement,
    leaves: &[Leaf],
    path: &Path,
    is_interrupted: &dyn Fn() -> bool,
) -> Result<u64, Failure> {
    let missing =
        || Failure::Unproven("the record has no argument for a part of the search".into());
    let plan = Plan::new(leaves, statement.bound).ok_or_else(missing)?;
    let problem = statement.problem;
    let bound =
        statement.bound.is_finite().then(|| exact(problem.sense().sign() * statement.bound));
    let mut outcome = Ok(0);
    let saved = swap_in(path, |file| {
        let mut packed = GzEncoder::new(Counted { file, bytes: 0 }, Compression::fast());
        let state = State::new(problem, bound.as_ref());
        let head = print::head(bound.as_ref(), statement.point);
        let written = Writer::new(state, head, &mut packed, is_interrupted).prove(&plan);
        outcome = written.and_then(|()| Ok(packed.finish()?.bytes));
        outcome.as_ref().map(drop).map_err(|_| io::ErrorKind::Other.into())
    });
    outcome.and_then(|bytes| Ok(saved.map(|()| bytes)?))
}

/// A pipe cannot say afterwards how much went into it.
struct Counted<W> {
    file: W,
    bytes: u64,
}

impl<W: Write> Write for Counted<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.file.write(data).inspect(|&count| self.bytes += count as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
