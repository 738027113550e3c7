//! Writing a file so that a failure leaves the old one whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use twox_hash::XxHash64;

use crate::{Error, Result};

/// Writes beside `path`, then renames. A name that ends in `.gz` is compressed.
pub(super) fn replace(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let compress = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    let fill = |mut file: &File| {
        if !compress {
            return buffered(&mut file, content);
        }
        let mut encoder = GzEncoder::new(file, Compression::default());
        buffered(&mut encoder, content)?;
        encoder.try_finish()
    };
    swap_in(path, fill).map_err(|source| Error::Io { path: path.into(), source })
}

fn buffered(
    sink: &mut dyn Write,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::new(sink);
    content(&mut out)?;
    out.flush()
}

/// Whether [`swap_in`] could write to `path` now.
pub fn check_writable(path: &Path) -> io::Result<()> {
    let is_old = match fs::metadata(path) {
        Ok(old) if old.is_dir() => {
            return Err(io::Error::new(ErrorKind::IsADirectory, "it is a folder"));
        }
        Ok(old) if !old.is_file() => return Ok(()),
        old => old.is_ok(),
    };
    if is_old {
        File::options().write(true).open(path)?;
    }
    let target = if is_old { fs::canonicalize(path)? } else { path.into() };
    fs::remove_file(create_beside(&target)?.0)
}

/// Puts a file in the place of `path` once `fill` has written all of it.
pub fn swap_in(path: &Path, fill: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
    // Opening the old file refuses one that is write-protected, which a rename would not.
    let (target, permissions) = match File::options().write(true).open(path) {
        Ok(old) => {
            let metadata = old.metadata()?;
            if !metadata.is_file() {
                // A pipe or a device has no content to lose, and must not be renamed over.
                return fill(&old);
            }
            // Through a symbolic link, it is the file that is replaced.
            (fs::canonicalize(path)?, Some(metadata.permissions()))
        }
        Err(error) if error.kind() == ErrorKind::NotFound => (path.into(), None),
        Err(error) => return Err(error),
    };
    let (scratch, file) = create_beside(&target)?;
    let written = (permissions.map_or(Ok(()), |permissions| file.set_permissions(permissions)))
        .and_then(|()| fill(&file))
        .and_then(|()| file.sync_all())
        .and_then(|()| fs::rename(&scratch, &target));
    if written.is_err() {
        // The first error is the one to report.
        let _ = fs::remove_file(&scratch);
    }
    written
}

/// Removes what processes left behind that were killed while they wrote to `path`.
pub fn remove_scratch(path: &Path) {
    let Ok(target) = fs::canonicalize(path).or_else(|_| std::path::absolute(path)) else { return };
    let Some(Ok(entries)) = target.parent().map(fs::read_dir) else { return };
    let prefix = scratch_prefix(&target);
    for entry in entries.flatten() {
        if entry.file_name().to_string_lossy().starts_with(&prefix) {
            // A file that stays only takes room.
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// A hash stands for the target's name, which may leave no room for more.
fn scratch_prefix(target: &Path) -> String {
    let name = target.file_name().unwrap_or_default().as_encoded_bytes();
    format!(".candual-{:016x}-", XxHash64::oneshot(0, name))
}

fn create_beside(target: &Path) -> io::Result<(PathBuf, File)> {
    let (prefix, mut attempt) = (scratch_prefix(target), 0u64);
    loop {
        let scratch = target.with_file_name(format!("{prefix}{}-{attempt}", std::process::id()));
        match File::create_new(&scratch) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => attempt += 1,
            created => return Ok((scratch, created?)),
        }
    }
}
