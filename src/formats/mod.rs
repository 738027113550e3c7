//! Files: QPLIB, LP, MPS and .nl in; QPLIB, SDPA and .sol out; solutions both ways.

pub mod checkpoint;
mod draft;
mod fault;
mod input;
mod logic;
mod lp;
mod mps;
mod nl;
mod number;
mod output;
mod qplib;
mod sdp;
mod sdpa;
mod solution;
mod warnings;
mod words;

use std::path::Path;

pub use nl::{AmplModel, AmplReply};
pub use output::{check_writable, remove_scratch, swap_in};
pub use sdp::{CanonicalSdp, SdpEntry};
pub use solution::{read_solution, write_solution};

use crate::{Error, Problem, Result};

/// Reads a `.qplib`, `.lp`, `.mps`, `.qps` or `.nl` file. The extension may be in any letter case and
/// may be followed by `.gz`. Show [`Problem::warnings`] to whoever chose the file.
pub fn read_problem(path: impl AsRef<Path>) -> Result<Problem> {
    let path = path.as_ref();
    let parse = match extension(path).as_str() {
        "qplib" => qplib::read,
        "lp" => lp::read,
        "mps" | "qps" => mps::read,
        "nl" => return Ok(AmplModel::read(path)?.problem),
        _ => return Err(unknown_extension(path, "reads .qplib, .lp, .mps, .qps and .nl")),
    };
    parse(&input::read_text(path)?)
}

/// Writes the problem, or what `sdp` makes of it, as the extension says.
pub fn write(problem: &Problem, path: &Path, sdp: fn(&Problem) -> CanonicalSdp) -> Result<()> {
    match extension(path).as_str() {
        "qplib" => output::replace(path, |out| qplib::write(problem, out)),
        "dat-s" => output::replace(path, |out| sdpa::write(&sdp(problem), problem.sense(), out)),
        _ => Err(unknown_extension(path, "writes .qplib and .dat-s")),
    }
}

/// In lower case, and looking through a final `.gz`.
fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    name.rsplit_once('.').map_or("", |(_, extension)| extension).into()
}

fn unknown_extension(path: &Path, known: &str) -> Error {
    let path = path.display();
    Error::Unsupported(format!("{path}: unknown extension; candual {known}, with or without .gz"))
}
