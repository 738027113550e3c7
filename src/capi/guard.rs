//! The one guard around every call: failures and panics leave as a code, and nothing is printed.
//!
//! Rust prints a panic from a process-wide hook, before it can be caught. So the first call wraps
//! the hook that is in place, and passes it every panic that does not belong to a call from C.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::error::{CANDUAL_ERROR_INTERNAL, CANDUAL_OK, Failure, Outcome, candual_code, fail};

thread_local! {
    static INSIDE_CALL: Cell<bool> = const { Cell::new(false) };
}

/// Solves started from C and not yet ended. Only the hook reads this.
static RUNNING_SOLVES: AtomicUsize = AtomicUsize::new(0);

pub(super) fn guard(call: impl FnOnce() -> Outcome) -> candual_code {
    caught(call).map_or_else(Failure::report, |()| CANDUAL_OK)
}

/// The call's outcome, with a panic as a failure.
pub(super) fn caught<T>(call: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    wrap_hook();
    let outer = INSIDE_CALL.replace(true);
    let caught = panic::catch_unwind(AssertUnwindSafe(call));
    INSIDE_CALL.set(outer);
    caught.unwrap_or_else(|payload| {
        let owned = payload.downcast_ref::<String>().map(String::as_str);
        let cause = owned.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        fail(CANDUAL_ERROR_INTERNAL, format!("internal error in candual: {cause}"))
    })
}

/// Runs a solve, whose threads hand any panic back to the guard on this one.
pub(super) fn with_quiet_workers<T>(solve: impl FnOnce() -> T) -> T {
    struct Running;
    impl Drop for Running {
        fn drop(&mut self) {
            RUNNING_SOLVES.fetch_sub(1, Ordering::SeqCst);
        }
    }
    RUNNING_SOLVES.fetch_add(1, Ordering::SeqCst);
    let _running = Running;
    solve()
}

fn wrap_hook() {
    static WRAPPED: Once = Once::new();
    // Rust forbids touching the hook while unwinding.
    if WRAPPED.is_completed() || thread::panicking() {
        return;
    }
    WRAPPED.call_once(|| {
        let hosts_hook = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !INSIDE_CALL.get() && !is_worker() {
                hosts_hook(info);
            }
        }));
    });
}

fn is_worker() -> bool {
    RUNNING_SOLVES.load(Ordering::SeqCst) > 0 && thread::current().name() == Some("candual")
}
