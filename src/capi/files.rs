//! Reading and writing problem files.

use std::path::Path;

use libc::c_char;

use super::error::*;
use super::guard::guard;
use super::pointer::create;
use super::problem::{candual_problem, view};
use crate::{read_problem, write_problem};

/// A Unix file name is any bytes, so one in Latin-1 works too.
#[cfg(unix)]
unsafe fn file<'a>(path: *const c_char) -> Outcome<&'a Path> {
    use std::os::unix::ffi::OsStrExt;
    let bytes = unsafe { super::pointer::c_str("path", path) }?.to_bytes();
    Ok(std::ffi::OsStr::from_bytes(bytes).as_ref())
}

#[cfg(not(unix))]
unsafe fn file<'a>(path: *const c_char) -> Outcome<&'a Path> {
    Ok(unsafe { super::pointer::text("path", path) }?.as_ref())
}

/// Reads a problem from a .qplib, .lp, .mps or .qps file, which may be gzipped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_read(
    path: *const c_char,
    problem: *mut *mut candual_problem,
) -> candual_code {
    guard(|| unsafe {
        create("problem", problem, || Ok(candual_problem::new(read_problem(file(path)?)?)))
    })
}

/// Writes the problem to a .qplib file, or its canonical dual to a .dat-s file in SDPA's format.
/// A failed write leaves an existing file whole.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_write(
    problem: *const candual_problem,
    path: *const c_char,
) -> candual_code {
    guard(|| unsafe { Ok(write_problem(view(problem)?, file(path)?)?) })
}
