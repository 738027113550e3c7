//! Why the command gives up, and the exit code for each reason.

use std::path::Path;
use std::process::ExitCode;

use candual::Error;

use crate::console;

pub const BAD_INPUT: u8 = 2;

pub enum Failure {
    /// The request was refused.
    Input(String),
    /// The work was done, but its result could not be delivered.
    Output(String),
    /// A proof does not hold.
    Refuted(String),
    /// The cause has been printed, and this is the exit code.
    #[cfg(feature = "mpi")]
    Told(u8),
}

impl Failure {
    /// Names the file in a message that gives only a line.
    pub fn reading(path: &Path) -> impl Fn(Error) -> Self {
        move |error| {
            let (path, message) = (path.display().to_string(), error.to_string());
            let named = message.starts_with(&format!("{path}: "));
            Self::Input(if named { message } else { format!("{path}: {message}") })
        }
    }

    /// Prints the cause now.
    #[cfg(feature = "mpi")]
    pub fn told(self) -> Self {
        Self::Told(self.tell())
    }

    pub fn report(self) -> ExitCode {
        ExitCode::from(self.tell())
    }

    fn tell(self) -> u8 {
        let (code, message) = match self {
            #[cfg(feature = "mpi")]
            Self::Told(code) => return code,
            Self::Output(message) => (1, message),
            Self::Input(message) => (BAD_INPUT, message),
            Self::Refuted(message) => (3, message),
        };
        console::remark(&format!("error: {message}"));
        code
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Input(error.to_string())
    }
}
