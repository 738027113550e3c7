//! What can be wrong with a request. How a solve ended is a [`Status`](crate::Status), not an error.

use std::path::PathBuf;

/// A refused request. The message names the cause, and the object it was made on is unchanged.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An index is not below the number of variables or constraints.
    #[error("{0}")]
    Index(String),
    /// An array has the wrong length.
    #[error("{0}")]
    Length(String),
    /// A number is NaN, infinite where it must be finite, or a lower limit above an upper one.
    #[error("{0}")]
    Value(String),
    /// An unknown option, or a value it does not take.
    #[error("{0}")]
    Option(String),
    /// A malformed file.
    #[error("line {line}: {message}")]
    Parse {
        /// One-based.
        line: usize,
        /// The cause.
        message: String,
    },
    /// A proof that is well formed, but does not hold.
    #[error("line {line}: {message}")]
    Proof {
        /// Of the step that does not follow, one-based.
        line: usize,
        /// The cause.
        message: String,
    },
    /// Something valid that candual, or this build of it, does not handle.
    #[error("{0}")]
    Unsupported(String),
    /// A size or memory limit would be passed.
    #[error("{0}")]
    Limit(String),
    /// A file could not be read or written.
    #[error("{}: {source}", path.display())]
    Io {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        source: std::io::Error,
    },
}

impl Error {
    /// The same error, saying where it arose.
    pub(crate) fn within(self, place: &str) -> Self {
        let placed = |message: String| format!("in {place}: {message}");
        match self {
            Self::Index(message) => Self::Index(placed(message)),
            Self::Value(message) => Self::Value(placed(message)),
            Self::Unsupported(message) => Self::Unsupported(placed(message)),
            Self::Limit(message) => Self::Limit(placed(message)),
            Self::Parse { line, message } => Self::Parse { line, message: placed(message) },
            other => other,
        }
    }
}

/// The result of a call that can be refused.
pub type Result<T> = std::result::Result<T, Error>;
