//! Catching a mistyped path before the solve rather than after it.

use std::path::Path;

use clap::ArgMatches;

use crate::arguments;
use crate::failure::Failure;

/// The flags whose files are written.
const WRITTEN: [&str; 3] = ["solution", "proof", "checkpoint"];
/// Pairs of flags of which one would destroy the other's file.
const CLASHES: [(&str, &str); 7] = [
    ("proof", "solution"),
    ("proof", "start"),
    ("checkpoint", "solution"),
    ("checkpoint", "start"),
    ("checkpoint", "proof"),
    ("resume", "solution"),
    ("resume", "proof"),
];

pub fn check(matches: &ArgMatches) -> Result<(), Failure> {
    let path = |flag: &str| matches.get_raw(flag)?.next_back().map(Path::new);
    for flag in WRITTEN {
        let problem_file = arguments::required(matches, "FILE");
        path(flag).map_or(Ok(()), |path| check_one(flag, path, problem_file))?;
    }
    for (first, second) in CLASHES {
        if path(first).zip(path(second)).is_some_and(|(a, b)| is_same_file(a, b)) {
            return Err(Failure::Input(format!("--{first} and --{second} name the same file")));
        }
    }
    Ok(())
}

/// Either may not exist yet.
fn is_same_file(first: &Path, second: &Path) -> bool {
    let resolved = |path: &Path| {
        let in_folder = || {
            Some(
                std::path::absolute(path)
                    .ok()?
                    .parent()?
                    .canonicalize()
                    .ok()?
                    .join(path.file_name()?),
            )
        };
        path.canonicalize().ok().or_else(in_folder)
    };
    resolved(first).is_some_and(|first| Some(first) == resolved(second))
}

fn check_one(what: &str, path: &Path, problem_file: &Path) -> Result<(), Failure> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let fault = if path.is_dir() {
        "it is a folder"
    } else if path.to_string_lossy().ends_with(std::path::is_separator) {
        "it is the name of a folder"
    } else if folder.is_some_and(|folder| !folder.is_dir()) {
        "its folder does not exist"
    } else if is_same_file(path, problem_file) {
        "it is the problem's own file"
    } else {
        return Ok(());
    };
    Err(Failure::Input(format!("cannot write the {what} to {}: {fault}", path.display())))
}
