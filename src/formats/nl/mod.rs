//! AMPL's .nl files, as text or in binary, and the .sol files that answer them. D. M. Gay describes
//! both, in *Writing .nl Files* and *Hooking Your Solver to AMPL*.

mod expression;
mod header;
mod names;
mod reply;
mod segments;
mod source;

use std::path::Path;

use self::header::{Header, LINES};
use self::names::Names;
pub use self::reply::AmplReply;
use self::segments::Segments;
use self::source::Source;
use super::input;
use crate::limits::MAX_FILE_BYTES;
use crate::{Problem, Result};

/// A problem from an .nl file, with what a reply to the modelling system must repeat of it.
#[derive(Clone, Debug)]
pub struct AmplModel {
    pub(super) problem: Problem,
    header: Header,
}

impl AmplModel {
    /// Reads an .nl file, and the names in the .col and .row files beside it if they are there.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let (path, bytes) = (path.as_ref(), input::read_bytes(path.as_ref(), MAX_FILE_BYTES)?);
        let body = |bytes: &[u8]| -> usize {
            bytes.split_inclusive(|&byte| byte == b'\n').take(LINES).map(<[u8]>::len).sum()
        };
        if bytes.starts_with(b"b") {
            let place = body(&bytes);
            let header = Header::parse(&String::from_utf8_lossy(&bytes[..place]))?;
            let is_big_endian = header.is_big_endian;
            return Self::new(path, header, Source::Binary { bytes: &bytes, place, is_big_endian });
        }
        let text = input::decode(bytes)?;
        let text = text.trim_start();
        Self::new(path, Header::parse(text)?, Source::text(&text[body(text.as_bytes())..]))
    }

    fn new(path: &Path, header: Header, source: Source) -> Result<Self> {
        let names = Names::beside(path, &header);
        let (mut problem, mut warnings) =
            (Segments::read(&header, &names, source)?, names.warnings);
        if header.objectives > 1 {
            warnings.push(format!(
                "line 2: only the first of {} objectives is used",
                header.objectives
            ));
        }
        problem.set_warnings(warnings);
        Ok(Self { problem, header })
    }

    /// The problem. Rows for its special ordered sets come after the file's constraints.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }
}
