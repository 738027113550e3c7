//! Values that go by name: the kinds, getters and listings that options and results share.

use std::borrow::Cow;
use std::ffi::CString;

use libc::c_char;

use super::error::*;
use super::pointer::{copy_out, copy_text, index, offer, store};
use crate::{Kind, Value};

/// The type of an option or a result field: one of CANDUAL_KIND_*. Skip a kind you do not know.
pub type candual_kind = i32;

/// No value at present. Only the _describe functions report this.
pub const CANDUAL_KIND_MISSING: candual_kind = 0;
/// 0 or 1, read with _get_integer.
pub const CANDUAL_KIND_FLAG: candual_kind = 1;
/// An int64_t.
pub const CANDUAL_KIND_INTEGER: candual_kind = 2;
/// A double, which may be infinite.
pub const CANDUAL_KIND_REAL: candual_kind = 3;
/// Text.
pub const CANDUAL_KIND_TEXT: candual_kind = 4;
/// An array of doubles.
pub const CANDUAL_KIND_VECTOR: candual_kind = 5;

/// A value that was found by its name.
pub(super) struct Named<'a> {
    pub name: &'a str,
    pub value: Cow<'a, Value>,
}

impl Named<'_> {
    pub unsafe fn describe(&self, kind: *mut candual_kind, length: *mut i64) -> Outcome {
        let (found, size) = match &*self.value {
            Value::Missing => (CANDUAL_KIND_MISSING, 0),
            Value::Flag(_) => (CANDUAL_KIND_FLAG, 1),
            Value::Integer(_) => (CANDUAL_KIND_INTEGER, 1),
            Value::Real(_) => (CANDUAL_KIND_REAL, 1),
            Value::Text(text) => (CANDUAL_KIND_TEXT, text.len()),
            Value::Vector(entries) => (CANDUAL_KIND_VECTOR, entries.len()),
        };
        unsafe { offer("kind", kind, found) }?;
        unsafe { offer("length", length, size as i64) }
    }

    pub unsafe fn integer(&self, place: *mut i64) -> Outcome {
        match *self.value {
            Value::Flag(flag) => unsafe { store("value", place, flag.into()) },
            Value::Integer(whole) => unsafe { store("value", place, whole) },
            _ => self.is_not("an integer"),
        }
    }

    pub unsafe fn real(&self, place: *mut f64) -> Outcome {
        let number = match *self.value {
            Value::Flag(flag) => flag.into(),
            Value::Integer(whole) => whole as f64,
            Value::Real(number) => number,
            _ => return self.is_not("a number"),
        };
        unsafe { store("value", place, number) }
    }

    pub unsafe fn text(&self, buffer: *mut c_char, capacity: i64, length: *mut i64) -> Outcome {
        let Value::Text(text) = &*self.value else { return self.is_not("text") };
        unsafe { copy_text(text, buffer, capacity, length) }
    }

    pub unsafe fn vector(&self, buffer: *mut f64, length: i64) -> Outcome {
        let Value::Vector(entries) = &*self.value else { return self.is_not("a vector") };
        unsafe { copy_out(&format!("the buffer for {}", self.name), entries, buffer, length) }
    }

    fn is_not(&self, wanted: &str) -> Outcome {
        match *self.value {
            Value::Missing => fail(CANDUAL_ERROR_MISSING, format!("{} has no value", self.name)),
            _ => fail(CANDUAL_ERROR_FIELD, format!("{} is not {wanted}", self.name)),
        }
    }
}

/// One row of a listing, with text that C can keep.
pub(super) struct Listed {
    name: CString,
    kind: candual_kind,
    help: CString,
}

impl Listed {
    pub fn new(name: &str, kind: Kind, help: &str) -> Self {
        let kind = match kind {
            Kind::Flag => CANDUAL_KIND_FLAG,
            Kind::Integer => CANDUAL_KIND_INTEGER,
            Kind::Real => CANDUAL_KIND_REAL,
            Kind::Text => CANDUAL_KIND_TEXT,
            Kind::Vector => CANDUAL_KIND_VECTOR,
        };
        Self { name: c_string(name), kind, help: c_string(help) }
    }

    /// Hands out row `at` of a listing, and returns its position.
    pub unsafe fn report(
        (what, listing): (&str, &'static [Self]),
        at: i64,
        name: *mut *const c_char,
        kind: *mut candual_kind,
        help: *mut *const c_char,
    ) -> Outcome<usize> {
        let at = index(what, at, listing.len())?;
        unsafe { offer("name", name, listing[at].name.as_ptr()) }?;
        unsafe { offer("kind", kind, listing[at].kind) }?;
        unsafe { offer("help", help, listing[at].help.as_ptr()) }?;
        Ok(at)
    }
}
