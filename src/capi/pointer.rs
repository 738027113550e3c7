//! From C's pointers and counts to checked references. `what` names the argument in messages.
//!
//! A count is compared with its limit or its expected value before the array is touched.

use std::ffi::CStr;
use std::{ptr, slice};

use libc::c_char;

use super::error::*;

fn check<T>(what: &str, pointer: *const T) -> Outcome {
    if pointer.is_null() {
        return fail(CANDUAL_ERROR_POINTER, format!("{what} is NULL"));
    }
    if !pointer.is_aligned() {
        return fail(CANDUAL_ERROR_POINTER, format!("{what} is misaligned"));
    }
    Ok(())
}

pub(super) unsafe fn shared<'a, T>(what: &str, pointer: *const T) -> Outcome<&'a T> {
    check(what, pointer)?;
    Ok(unsafe { &*pointer })
}

pub(super) unsafe fn optional<'a, T>(what: &str, pointer: *const T) -> Outcome<Option<&'a T>> {
    if pointer.is_null() { Ok(None) } else { unsafe { shared(what, pointer) }.map(Some) }
}

pub(super) unsafe fn exclusive<'a, T>(what: &str, pointer: *mut T) -> Outcome<&'a mut T> {
    check(what, pointer)?;
    Ok(unsafe { &mut *pointer })
}

pub(super) unsafe fn store<T: Copy>(what: &str, place: *mut T, value: T) -> Outcome {
    check(what, place)?;
    unsafe { place.write(value) };
    Ok(())
}

/// For an output that the caller may decline with NULL.
pub(super) unsafe fn offer<T: Copy>(what: &str, place: *mut T, value: T) -> Outcome {
    if place.is_null() { Ok(()) } else { unsafe { store(what, place, value) } }
}

/// Stores the handle that `make` gives, or NULL if it fails.
pub(super) unsafe fn create<T>(
    what: &str,
    place: *mut *mut T,
    make: impl FnOnce() -> Outcome<T>,
) -> Outcome {
    unsafe { store(what, place, ptr::null_mut()) }?;
    unsafe { store(what, place, Box::into_raw(Box::new(make()?))) }
}

pub(super) unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        drop(unsafe { Box::from_raw(handle) });
    }
}

pub(super) fn count(what: &str, claimed: i64, limit: usize) -> Outcome<usize> {
    match usize::try_from(claimed) {
        Ok(count) if count <= limit => Ok(count),
        _ if claimed < 0 => fail(CANDUAL_ERROR_LENGTH, format!("{what} is negative: {claimed}")),
        _ => fail(CANDUAL_ERROR_LIMIT, format!("{what} is {claimed}, above the limit of {limit}")),
    }
}

pub(super) fn index(what: &str, claimed: i64, count: usize) -> Outcome<usize> {
    match usize::try_from(claimed) {
        Ok(index) if index < count => Ok(index),
        _ => {
            let message = format!("{what} index {claimed} is out of range: there are {count}");
            fail(CANDUAL_ERROR_INDEX, message)
        }
    }
}

fn check_array<T>(what: &str, pointer: *const T, claimed: i64, expected: usize) -> Outcome {
    if usize::try_from(claimed) != Ok(expected) {
        let message = format!("{what} has length {claimed}, but must have length {expected}");
        return fail(CANDUAL_ERROR_LENGTH, message);
    }
    if expected == 0 { Ok(()) } else { check(what, pointer) }
}

/// An input whose length has been checked.
pub(super) unsafe fn array<'a, T>(
    what: &str,
    pointer: *const T,
    length: usize,
) -> Outcome<&'a [T]> {
    if length == 0 {
        return Ok(&[]);
    }
    check(what, pointer)?;
    Ok(unsafe { slice::from_raw_parts(pointer, length) })
}

/// An input that must have the `expected` length.
pub(super) unsafe fn sized<'a, T>(
    what: &str,
    pointer: *const T,
    claimed: i64,
    expected: usize,
) -> Outcome<&'a [T]> {
    check_array(what, pointer, claimed, expected)?;
    unsafe { array(what, pointer, expected) }
}

/// A checked output array. Checking and filling are apart, so a refused call fills none of several.
/// It is never a slice, because C's memory may be uninitialised.
pub(super) struct Buffer<T> {
    start: *mut T,
    length: usize,
}

impl<T: Copy> Buffer<T> {
    pub(super) unsafe fn new(
        what: &str,
        start: *mut T,
        claimed: i64,
        length: usize,
    ) -> Outcome<Self> {
        check_array(what, start, claimed, length)?;
        Ok(Self { start, length })
    }

    pub(super) fn fill(self, values: impl IntoIterator<Item = T>) {
        for (at, value) in values.into_iter().take(self.length).enumerate() {
            unsafe { self.start.add(at).write(value) };
        }
    }
}

pub(super) unsafe fn copy_out(
    what: &str,
    values: &[f64],
    buffer: *mut f64,
    length: i64,
) -> Outcome {
    unsafe { Buffer::new(what, buffer, length, values.len()) }?.fill(values.iter().copied());
    Ok(())
}

pub(super) unsafe fn c_str<'a>(what: &str, pointer: *const c_char) -> Outcome<&'a CStr> {
    check(what, pointer)?;
    Ok(unsafe { CStr::from_ptr(pointer) })
}

pub(super) unsafe fn text<'a>(what: &str, pointer: *const c_char) -> Outcome<&'a str> {
    let text = unsafe { c_str(what, pointer) }?.to_str();
    text.or_else(|_| fail(CANDUAL_ERROR_VALUE, format!("{what} is not valid UTF-8")))
}

/// The header's (buffer, capacity, length) convention.
pub(super) unsafe fn copy_text(
    text: &str,
    buffer: *mut c_char,
    capacity: i64,
    length: *mut i64,
) -> Outcome {
    let bytes = text.len() as i64;
    if buffer.is_null() && capacity == 0 {
        return unsafe { store("length", length, bytes) };
    }
    unsafe { offer("length", length, bytes) }?;
    if capacity <= bytes {
        let message = format!("the buffer holds {capacity} bytes, but {} are needed", bytes + 1);
        return fail(CANDUAL_ERROR_LENGTH, message);
    }
    let buffer = unsafe { Buffer::new("buffer", buffer.cast(), bytes + 1, text.len() + 1) }?;
    buffer.fill(text.bytes().chain([0]));
    Ok(())
}
