//! Errors that point at a line of a file.

use crate::Error;
use crate::model::printable;

pub(super) fn malformed(line: usize, message: impl Into<String>) -> Error {
    Error::Parse { line, message: message.into() }
}

/// `found` is the empty string where the line ends too early.
pub(super) fn expected(line: usize, what: &str, found: &str) -> Error {
    if found.is_empty() {
        return malformed(line, format!("expected {what}, but the line ends"));
    }
    malformed(line, format!("expected {what}, found '{}'", printable(found)))
}

pub(super) fn truncated(line: usize, missing: &str) -> Error {
    malformed(line.max(1), format!("the file ends before {missing}; is it truncated?"))
}

/// Adds the line to a refusal by the model.
pub(super) fn at(line: usize) -> impl Fn(Error) -> Error {
    move |error| match error {
        Error::Limit(message) => Error::Limit(format!("line {line}: {message}")),
        other => malformed(line, other.to_string()),
    }
}

pub(super) fn unsupported(line: usize, feature: &str) -> Error {
    Error::Unsupported(format!("line {line}: candual does not support {feature}"))
}
