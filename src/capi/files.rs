//! Reading and writing problem files.

use std::path::Path;

use libc::c_char;

use super::error::*;
use super::guard::guard;
use super::pointer::{copy_text, create, index, store};
use super::problem::{candual_problem, view};
use crate::{read_problem, write_problem};

/// A Unix file name is any bytes, so one in Latin-1 works too.
#[cfg(unix)]
pub(super) unsafe fn file<'a>(path: *const c_char) -> Outcome<&'a Path> {
    use std::os::unix::ffi::OsStrExt;
    let bytes = unsafe { super::pointer::c_str("path", path) }?.to_bytes();
    Ok(std::ffi::OsStr::from_bytes(bytes).as_ref())
}

#[cfg(not(unix))]
pub(super) unsafe fn file<'a>(path: *const c_char) -> Outcome<&'a Path> {
    Ok(unsafe { super::pointer::text("path", path) }?.as_ref())
}

/// Reads a problem from a .qplib, .lp, .mps, .qps or .nl file, which may be gzipped.
/// Show its warnings to whoever chose the file: see candual_problem_get_warning.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_read(
    path: *const c_char,
    problem: *mut *mut candual_problem,
) -> candual_code {
    guard(|| unsafe {
        create("problem", problem, || Ok(candual_problem::new(read_problem(file(path)?)?)))
    })
}

/// Gets the number of warnings from reading the problem's file. A problem that was built has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_get_warning_count(
    problem: *const candual_problem,
    count: *mut i64,
) -> candual_code {
    guard(|| unsafe { store("count", count, view(problem)?.warnings().len() as i64) })
}

/// Gets a warning: one line for a person, on where the file may mean something else than was read,
/// as it does to another solver.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_get_warning(
    problem: *const candual_problem,
    warning: i64,
    buffer: *mut c_char,
    capacity: i64,
    length: *mut i64,
) -> candual_code {
    guard(|| unsafe {
        let warnings = view(problem)?.warnings();
        copy_text(&warnings[index("warning", warning, warnings.len())?], buffer, capacity, length)
    })
}

/// Writes the problem to a .qplib file, or its canonical dual to a .dat-s file in SDPA's format.
/// Formulas are lifted first. A failed write leaves an existing file whole.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_write(
    problem: *const candual_problem,
    path: *const c_char,
) -> candual_code {
    guard(|| unsafe { Ok(write_problem(view(problem)?, file(path)?)?) })
}
