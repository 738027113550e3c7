//! Checkpoint files: a line that names the format, the content's length, its hash, and the content.

mod content;
mod fingerprint;
mod validate;

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;

pub use content::*;
pub use fingerprint::Fingerprint;
use serde::Serialize;
use serde::de::DeserializeOwned;
use twox_hash::XxHash64;

use super::swap_in;
use crate::{Error, Result};

const NAME: &str = "candual checkpoint ";
const VERSION: u32 = 1;
/// Enough for the first line of any version.
const LONGEST_LINE: u64 = 32;

/// The one encoding of files and messages.
pub fn pack(record: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(record).expect("every record has a known length")
}

/// `None` unless `bytes` are one whole record.
pub fn unpack<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    let (record, rest) = postcard::take_from_bytes(bytes).ok()?;
    rest.is_empty().then_some(record)
}

impl Checkpoint {
    /// Returns the file's size. A failure or a kill leaves the old file whole.
    pub fn write(&self, path: &Path) -> Result<usize> {
        let content = pack(self);
        let mut head = format!("{NAME}{VERSION}\n").into_bytes();
        head.extend((content.len() as u64).to_le_bytes());
        head.extend(XxHash64::oneshot(0, &content).to_le_bytes());
        swap_in(path, |mut file| file.write_all(&head).and_then(|()| file.write_all(&content)))
            .map_err(|source| Error::Io { path: path.into(), source })?;
        Ok(head.len() + content.len())
    }

    pub fn read(path: &Path) -> Result<Self> {
        File::open(path).and_then(parse).map_err(|source| match source.kind() {
            ErrorKind::Unsupported => Error::Unsupported(format!("{}: {source}", path.display())),
            _ => Error::Io { path: path.into(), source },
        })
    }
}

fn damaged(cause: &str) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, format!("the checkpoint is damaged: {cause}"))
}

fn parse(mut file: File) -> io::Result<Checkpoint> {
    // Anything else may be long or endless, so the first line is read by itself.
    let mut bytes = Vec::new();
    (&mut file).take(LONGEST_LINE).read_to_end(&mut bytes)?;
    let start = after_first_line(&bytes)?;
    file.read_to_end(&mut bytes)?;

    let cut_short = || damaged("it ends in its header");
    let (length, rest) = bytes[start..].split_first_chunk().ok_or_else(cut_short)?;
    let (hash, content) = rest.split_first_chunk().ok_or_else(cut_short)?;
    let (length, hash) = (u64::from_le_bytes(*length), u64::from_le_bytes(*hash));
    if content.len() as u64 != length {
        return Err(damaged(&format!("it has {} bytes of content, not {length}", content.len())));
    } else if XxHash64::oneshot(0, content) != hash {
        return Err(damaged("its content does not match its checksum"));
    }
    let checkpoint = unpack(content).ok_or_else(|| damaged("its content cannot be decoded"))?;
    validate::validate(&checkpoint).map_err(|part| damaged(&format!("its {part} is not valid")))?;
    Ok(checkpoint)
}

/// Where the rest begins, if the first line is that of a version that is known.
fn after_first_line(bytes: &[u8]) -> io::Result<usize> {
    let Some(rest) = bytes.strip_prefix(NAME.as_bytes()) else {
        let what = if bytes.is_empty() { "empty" } else { "not a candual checkpoint" };
        return Err(io::Error::new(ErrorKind::InvalidData, format!("the file is {what}")));
    };
    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let version = String::from_utf8_lossy(&rest[..digits]).parse::<u32>().ok();
    match version.filter(|_| rest.get(digits) == Some(&b'\n')) {
        Some(VERSION) => Ok(NAME.len() + digits + 1),
        Some(later) if later > VERSION => Err(io::Error::new(
            ErrorKind::Unsupported,
            format!("the checkpoint is of version {later}, and this candual reads {VERSION}"),
        )),
        _ => Err(damaged("its first line has no version")),
    }
}
