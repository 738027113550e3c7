//! Error codes, and the message that each thread keeps of its last failure.

use std::cell::RefCell;
use std::ffi::CString;

use libc::c_char;

use crate::Error;

/// CANDUAL_OK or one of CANDUAL_ERROR_*. Later releases may add codes.
pub type candual_code = i32;

/// The call succeeded.
pub const CANDUAL_OK: candual_code = 0;
/// A pointer is NULL or misaligned.
pub const CANDUAL_ERROR_POINTER: candual_code = 1;
/// An index is out of range.
pub const CANDUAL_ERROR_INDEX: candual_code = 2;
/// An array or a matrix has the wrong size.
pub const CANDUAL_ERROR_LENGTH: candual_code = 3;
/// A value is not allowed, such as NaN or a lower limit above an upper one.
pub const CANDUAL_ERROR_VALUE: candual_code = 4;
/// An option is unknown, or does not take this value.
pub const CANDUAL_ERROR_OPTION: candual_code = 5;
/// A file is malformed.
pub const CANDUAL_ERROR_PARSE: candual_code = 6;
/// The request is valid, but this build of candual does not handle it.
pub const CANDUAL_ERROR_UNSUPPORTED: candual_code = 7;
/// A size or memory limit would be passed.
pub const CANDUAL_ERROR_LIMIT: candual_code = 8;
/// A file could not be read or written.
pub const CANDUAL_ERROR_IO: candual_code = 9;
/// A result has no field of this name, or a getter does not suit the value's kind.
pub const CANDUAL_ERROR_FIELD: candual_code = 10;
/// The value does not exist, such as x when no feasible point was found.
pub const CANDUAL_ERROR_MISSING: candual_code = 11;
/// A fault in candual itself (a Rust panic). The handles can still be used and freed.
pub const CANDUAL_ERROR_INTERNAL: candual_code = 12;
/// A proof is well formed, but does not hold.
pub const CANDUAL_ERROR_PROOF: candual_code = 13;

/// Why a call failed.
#[derive(Clone)]
pub(super) struct Failure {
    code: candual_code,
    message: String,
}

pub(super) type Outcome<T = ()> = Result<T, Failure>;

pub(super) fn fail<T>(code: candual_code, message: String) -> Outcome<T> {
    Err(Failure { code, message })
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let code = match error {
            Error::Index(_) => CANDUAL_ERROR_INDEX,
            Error::Length(_) => CANDUAL_ERROR_LENGTH,
            Error::Value(_) => CANDUAL_ERROR_VALUE,
            Error::Option(_) => CANDUAL_ERROR_OPTION,
            Error::Parse { .. } => CANDUAL_ERROR_PARSE,
            Error::Proof { .. } => CANDUAL_ERROR_PROOF,
            Error::Unsupported(_) => CANDUAL_ERROR_UNSUPPORTED,
            Error::Limit(_) => CANDUAL_ERROR_LIMIT,
            Error::Io { .. } => CANDUAL_ERROR_IO,
        };
        Self { code, message: error.to_string() }
    }
}

thread_local! {
    static LAST_MESSAGE: RefCell<CString> = RefCell::default();
}

impl Failure {
    /// Keeps the message for `candual_last_error`.
    pub(super) fn report(self) -> candual_code {
        // A destructor that runs as its thread ends may find the storage gone; the code still tells.
        let _ = LAST_MESSAGE.try_with(|last| last.replace(c_string(&self.message)));
        self.code
    }
}

/// Spells out any zero byte, which would otherwise cut the text short.
pub(super) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

/// The cause of the last failed call on this thread, or "" if none has failed.
/// The text is valid until the next call fails on this thread, or the thread ends.
#[unsafe(no_mangle)]
pub extern "C" fn candual_last_error() -> *const c_char {
    LAST_MESSAGE.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// A code's name in lower case, such as "length" for CANDUAL_ERROR_LENGTH, or "unknown".
/// The text is static.
#[unsafe(no_mangle)]
pub extern "C" fn candual_code_name(code: candual_code) -> *const c_char {
    let name = match code {
        CANDUAL_OK => c"ok",
        CANDUAL_ERROR_POINTER => c"pointer",
        CANDUAL_ERROR_INDEX => c"index",
        CANDUAL_ERROR_LENGTH => c"length",
        CANDUAL_ERROR_VALUE => c"value",
        CANDUAL_ERROR_OPTION => c"option",
        CANDUAL_ERROR_PARSE => c"parse",
        CANDUAL_ERROR_UNSUPPORTED => c"unsupported",
        CANDUAL_ERROR_LIMIT => c"limit",
        CANDUAL_ERROR_IO => c"io",
        CANDUAL_ERROR_FIELD => c"field",
        CANDUAL_ERROR_MISSING => c"missing",
        CANDUAL_ERROR_INTERNAL => c"internal",
        CANDUAL_ERROR_PROOF => c"proof",
        _ => c"unknown",
    };
    name.as_ptr()
}
