//! The names of variables and constraints, and how a message shows them.

use std::borrow::Cow;

use super::limits;
use crate::Result;

/// Enough for any real name, and few enough that a stray binary file does not flood a message.
const SHOWN_CHARACTERS: usize = 255;

/// Stored only as far as the last named item, so an unnamed problem pays nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names(Vec<String>);

impl Names {
    pub(super) fn set(&mut self, index: usize, name: &str) -> Result<()> {
        if self.0.len() <= index {
            if name.is_empty() {
                return Ok(());
            }
            let missing = index + 1 - self.0.len();
            limits::reserve(&mut self.0, missing, "names")?;
            self.0.resize(index + 1, String::new());
        }
        self.0[index] = name.into();
        Ok(())
    }

    pub(super) fn get(&self, index: usize, prefix: char) -> Cow<'_, str> {
        match self.0.get(index) {
            Some(name) if !name.is_empty() => name.into(),
            _ => format!("{prefix}{}", index.saturating_add(1)).into(),
        }
    }

    /// The names that were set, with their indices.
    pub(crate) fn given(&self) -> impl Iterator<Item = (usize, &str)> {
        self.0.iter().map(String::as_str).enumerate().filter(|item| !item.1.is_empty())
    }
}

impl PartialEq for Names {
    fn eq(&self, other: &Self) -> bool {
        self.given().eq(other.given())
    }
}

/// Text from a file as a message may show it: on one line, and unable to steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::new();
    for (position, c) in text.chars().enumerate() {
        match c {
            _ if position == SHOWN_CHARACTERS => return shown + "...",
            '"' | '\'' | '\\' => shown.push(c),
            _ => shown.extend(c.escape_debug()),
        }
    }
    shown
}
