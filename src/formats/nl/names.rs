//! The names in STUB.col and STUB.row, which may lie beside STUB.nl.

use std::io::ErrorKind;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::header::Header;
use crate::Error;
use crate::formats::input::read_text;

/// Each list is whole or empty.
#[derive(Default)]
pub struct Names {
    pub variables: Vec<String>,
    /// The objectives' names may follow.
    pub constraints: Vec<String>,
    pub warnings: Vec<String>,
}

impl Names {
    pub fn beside(path: &Path, header: &Header) -> Self {
        let is_packed =
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
        let plain = if is_packed { path.with_extension("") } else { path.into() };
        let (n, m, mut names) = (header.variables, header.constraints, Self::default());
        names.variables = names.read(plain.with_extension("col"), n..=n);
        names.constraints = names.read(plain.with_extension("row"), m..=m + header.objectives);
        names
    }

    /// Names change no answer, so a bad file of them is only worth a warning.
    fn read(&mut self, path: PathBuf, counts: RangeInclusive<usize>) -> Vec<String> {
        let cause = match read_text(&path) {
            Ok(text) => {
                let names: Vec<String> =
                    text.trim_end().lines().map(|name| name.trim().into()).collect();
                if counts.contains(&names.len()) {
                    return names;
                }
                format!("it has {} names, but {} are needed", names.len(), counts.end())
            }
            Err(Error::Io { source, .. }) if source.kind() == ErrorKind::NotFound => {
                return Vec::new();
            }
            Err(error) => error.to_string(),
        };
        self.warnings.push(format!("{} is not used: {cause}", path.display()));
        Vec::new()
    }

    pub fn of_constraint(&self, k: usize) -> String {
        self.constraints.get(k).cloned().unwrap_or_else(|| format!("c{}", k + 1))
    }
}
