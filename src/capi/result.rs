//! A solve's result: its status, its fields by name, and their listing.

use std::borrow::Cow;
use std::sync::LazyLock;

use libc::c_char;

use super::error::*;
use super::guard::guard;
use super::pointer::{free, offer, shared, store, text};
use super::value::{Listed, Named, candual_kind};
use crate::{Solution, Status};

/// How a solve ended: one of CANDUAL_STATUS_*. Later releases may add statuses.
pub type candual_status = i32;

/// x is feasible and within the gap of a valid bound.
pub const CANDUAL_STATUS_OPTIMAL: candual_status = 1;
/// It is proven that no point is feasible.
pub const CANDUAL_STATUS_INFEASIBLE: candual_status = 2;
/// A feasible point and a ray prove that the objective has no bound.
pub const CANDUAL_STATUS_UNBOUNDED: candual_status = 3;
/// The method ran to its end without a proof.
pub const CANDUAL_STATUS_GAP_OPEN: candual_status = 4;
/// Stopped by the option time_limit, with the best point and bound so far.
pub const CANDUAL_STATUS_TIME_LIMIT: candual_status = 5;
/// Stopped by the option node_limit or memory_limit, with the best point and bound so far.
pub const CANDUAL_STATUS_NODE_LIMIT: candual_status = 6;
/// Stopped by the interrupt callback, with the best point and bound so far.
pub const CANDUAL_STATUS_INTERRUPTED: candual_status = 7;

/// The outcome of a solve, in the problem's own units and sense. It never changes.
pub struct candual_result(pub(super) Solution);

static LISTING: LazyLock<Vec<Listed>> = LazyLock::new(|| {
    Solution::fields().iter().map(|info| Listed::new(info.name, info.kind, info.help)).collect()
});

unsafe fn find<'a>(result: *const candual_result, name: *const c_char) -> Outcome<Named<'a>> {
    let (result, name) = unsafe { (shared("result", result)?, text("name", name)?) };
    let Some(value) = result.0.get(name) else {
        let names: Vec<_> = Solution::fields().iter().map(|field| field.name).collect();
        let message = format!("unknown field {name:?}; the fields are {}", names.join(", "));
        return fail(CANDUAL_ERROR_FIELD, message);
    };
    Ok(Named { name, value: Cow::Owned(value) })
}

/// Frees a result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_result_free(result: *mut candual_result) {
    unsafe { free(result) }
}

/// Gets how the solve ended.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_result_get_status(
    result: *const candual_result,
    status: *mut candual_status,
) -> candual_code {
    guard(|| unsafe {
        let ended = match shared("result", result)?.0.status {
            Status::Optimal => CANDUAL_STATUS_OPTIMAL,
            Status::Infeasible => CANDUAL_STATUS_INFEASIBLE,
            Status::Unbounded => CANDUAL_STATUS_UNBOUNDED,
            Status::GapOpen => CANDUAL_STATUS_GAP_OPEN,
            Status::TimeLimit => CANDUAL_STATUS_TIME_LIMIT,
            Status::NodeLimit => CANDUAL_STATUS_NODE_LIMIT,
            Status::Interrupted => CANDUAL_STATUS_INTERRUPTED,
        };
        store("status", status, ended)
    })
}

/// A status's name, such as "gap_open", or "unknown". The text is static.
#[unsafe(no_mangle)]
pub extern "C" fn candual_status_name(status: candual_status) -> *const c_char {
    let name = match status {
        CANDUAL_STATUS_OPTIMAL => c"optimal",
        CANDUAL_STATUS_INFEASIBLE => c"infeasible",
        CANDUAL_STATUS_UNBOUNDED => c"unbounded",
        CANDUAL_STATUS_GAP_OPEN => c"gap_open",
        CANDUAL_STATUS_TIME_LIMIT => c"time_limit",
        CANDUAL_STATUS_NODE_LIMIT => c"node_limit",
        CANDUAL_STATUS_INTERRUPTED => c"interrupted",
        _ => c"unknown",
    };
    name.as_ptr()
}

/// Gets the best feasible point, of length n. Like every getter of a result, it fails with
/// CANDUAL_ERROR_MISSING when the solve did not produce the value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_result_get_x(
    result: *const candual_result,
    x: *mut f64,
    length: i64,
) -> candual_code {
    unsafe { candual_result_get_vector(result, c"x".as_ptr(), x, length) }
}

/// Gets the KKT multipliers at x, of length m + n: the constraints, then the bounds. One is
/// positive at an upper limit and negative at a lower one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_result_get_multipliers(
    result: *const candual_result,
    multipliers: *mut f64,
    length: i64,
) -> candual_code {
    unsafe { candual_result_get_vector(result, c"multipliers".as_ptr(), multipliers, length) }
}

/// After candual_solve_dual, gets the dual solution sigma, of length m + n: the constraints, then
/// the boxes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_result_get_sigma(
    result: *const candual_result,
    sigma: *mut f64,
    length: i64,
) -> candual_code {
    unsafe { candual_result_get_vector(result, c"sigma".as_ptr(), sigma, length) }
}

/// After candual_solve_dual, gets the least-norm solution of G(sigma) x = F(sigma), of length n.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_result_get_x_bar(
    result: *const candual_result,
    x_bar: *mut f64,
    length: i64,
) -> candual_code {
    unsafe { candual_result_get_vector(result, c"x_bar".as_ptr(), x_bar, length) }
}

/// The number of fields in a result, such as "objective", "bound", "gap" and "g_condition".
#[unsafe(no_mangle)]
pub extern "C" fn candual_field_count() -> i64 {
    Solution::fields().len() as i64
}

/// Gets the name, kind and one-line help of the field at `index`, and whether (1) or not (0) only
/// candual_solve_dual fills it. Any output may be NULL, and the texts are static.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_field_info(
    index: i64,
    name: *mut *const c_char,
    kind: *mut candual_kind,
    help: *mut *const c_char,
    dual_only: *mut i32,
) -> candual_code {
    guard(|| unsafe {
        let at = Listed::report(("field", &LISTING), index, name, kind, help)?;
        offer("dual_only", dual_only, Solution::fields()[at].dual_only.into())
    })
}

/// Gets the kind of a field's present value, which may be CANDUAL_KIND_MISSING, and its length:
/// a vector's entries or a text's bytes. Either output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_result_describe(
    result: *const candual_result,
    name: *const c_char,
    kind: *mut candual_kind,
    length: *mut i64,
) -> candual_code {
    guard(|| unsafe { find(result, name)?.describe(kind, length) })
}

/// Gets a field that is an integer or a flag.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_result_get_integer(
    result: *const candual_result,
    name: *const c_char,
    value: *mut i64,
) -> candual_code {
    guard(|| unsafe { find(result, name)?.integer(value) })
}

/// Gets a field that is a real, an integer or a flag.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_result_get_real(
    result: *const candual_result,
    name: *const c_char,
    value: *mut f64,
) -> candual_code {
    guard(|| unsafe { find(result, name)?.real(value) })
}

/// Gets a field that is text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_result_get_text(
    result: *const candual_result,
    name: *const c_char,
    buffer: *mut c_char,
    capacity: i64,
    length: *mut i64,
) -> candual_code {
    guard(|| unsafe { find(result, name)?.text(buffer, capacity, length) })
}

/// Gets a field that is a vector.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_result_get_vector(
    result: *const candual_result,
    name: *const c_char,
    values: *mut f64,
    length: i64,
) -> candual_code {
    guard(|| unsafe { find(result, name)?.vector(values, length) })
}
