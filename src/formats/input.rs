//! From a path to clean text: the one place that knows of gzip, encodings and line endings.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;

use super::fault::malformed;
use crate::limits::MAX_FILE_BYTES;
use crate::{Error, Result};

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
/// DOS programs end a text file with Ctrl-Z.
const DOS_END: char = '\x1a';

/// The file's text, with `\n` ending each line.
pub(super) fn read_text(path: &Path) -> Result<String> {
    decode(read_bytes(path, MAX_FILE_BYTES)?)
}

pub(super) fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let failed = |source| Error::Io { path: path.into(), source };
    let too_large = || {
        let path = path.display();
        Error::Limit(format!("{path}: the text is longer than the limit of {limit} bytes"))
    };
    let take = |source: &mut dyn Read, size: u64| {
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(size as usize).map_err(|_| io::ErrorKind::OutOfMemory)?;
        source.take(limit + 1).read_to_end(&mut bytes)?;
        io::Result::Ok(bytes)
    };

    let mut file = File::open(path).map_err(failed)?;
    let size = file.metadata().map_err(failed)?.len();
    if size > limit {
        return Err(too_large());
    }
    let mut bytes = take(&mut file, size).map_err(failed)?;
    // The content decides, because browsers unpack a download and keep its name.
    if bytes.starts_with(GZIP_MAGIC) {
        bytes = take(&mut MultiGzDecoder::new(&bytes[..]), 0).map_err(|cause| {
            failed(io::Error::new(cause.kind(), format!("cannot unpack the gzip data: {cause}")))
        })?;
    }
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

pub(super) fn decode(bytes: Vec<u8>) -> Result<String> {
    // Without a byte-order mark, UTF-16 shows as the zero half of a first character in ASCII.
    let mut text = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => from_utf16(&bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => from_utf16(&bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).or_else(|error| from_latin1(error.as_bytes()))?,
    };
    if !text.is_ascii() || text.contains('\r') {
        text = tidy(text);
    }
    text.truncate(text.trim_end_matches(DOS_END).len());
    match text.find('\0') {
        Some(zero) => {
            let message = "a zero byte: this is not text in UTF-8, UTF-16 or Latin-1, nor gzip";
            Err(malformed(last_line(&text[..zero]), message))
        }
        None => Ok(text),
    }
}

/// Makes line endings and no-break spaces plain, and drops byte-order marks, which also turn up
/// in the middle of files that were joined. In place, as the text may fill most of the memory.
fn tidy(text: String) -> String {
    let (mut bytes, mut read, mut written) = (text.into_bytes(), 0, 0);
    loop {
        let (length, kept) = match bytes[read..] {
            [] => break,
            [b'\r', b'\n', ..] => (2, Some(b'\n')),
            [b'\r', ..] => (1, Some(b'\n')),
            [0xc2, 0xa0, ..] => (2, Some(b' ')),
            [0xef, 0xbb, 0xbf, ..] => (3, None),
            [byte, ..] => (1, Some(byte)),
        };
        read += length;
        if let Some(byte) = kept {
            bytes[written] = byte;
            written += 1;
        }
    }
    bytes.truncate(written);
    String::from_utf8(bytes).expect("only whole characters were replaced")
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let decoded = char::decode_utf16(pairs.iter().copied().map(unit));
    let text = collect(decoded.clone().map_while(|c| c.ok()))?;
    if odd_byte.is_empty() && decoded.into_iter().all(|c| c.is_ok()) {
        return Ok(text);
    }
    Err(malformed(last_line(&text), "broken UTF-16; is the file truncated?"))
}

/// Keeps what is valid UTF-8, so that one Latin-1 comment does not garble the names.
fn from_latin1(bytes: &[u8]) -> Result<String> {
    collect(bytes.utf8_chunks().flat_map(|chunk| {
        chunk.valid().chars().chain(chunk.invalid().iter().copied().map(char::from))
    }))
}

fn collect(characters: impl Iterator<Item = char> + Clone) -> Result<String> {
    let (mut text, size) = (String::new(), characters.clone().map(char::len_utf8).sum());
    let no_room = |_| Error::Limit(format!("not enough memory for {size} bytes of text"));
    text.try_reserve_exact(size).map_err(no_room)?;
    text.extend(characters);
    Ok(text)
}

fn last_line(text: &str) -> usize {
    text.matches('\n').count() + 1
}

#[cfg(test)]
mod tests {
    use super::super::output::replace;
    use super::*;

    #[test]
    fn the_size_limit_holds_before_and_after_unpacking() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["blank", "blank.gz"] {
            let path = folder.path().join(name);
            replace(&path, |out| out.write_all(&[b' '; 5000])).unwrap();
            assert_eq!(read_bytes(&path, 5000).unwrap().len(), 5000);
            assert!(matches!(read_bytes(&path, 4999), Err(Error::Limit(_))), "{name}");
        }
    }
}
