//! The two solves and their callbacks.

use libc::{c_char, c_void};

use super::error::*;
use super::guard::{guard, with_quiet_workers};
use super::options::candual_options;
use super::pointer::{create, exclusive, optional, shared};
use super::problem::candual_problem;
use super::result::candual_result;
use crate::{Monitor, Options, Problem, Solution, solve_dual_with, solve_with};

/// Receives one line of the log, without a newline. The text is valid during the call.
pub type candual_log_callback =
    Option<unsafe extern "C" fn(line: *const c_char, user_data: *mut c_void)>;

/// Returns nonzero to stop the solve. Asked at the start and every few hundredths of a second.
pub type candual_interrupt_callback = Option<unsafe extern "C" fn(user_data: *mut c_void) -> i32>;

pub(super) type Driver = fn(&Problem, &Options, &mut dyn Monitor) -> crate::Result<Solution>;

#[derive(Clone, Copy, Default)]
pub(super) struct Callbacks {
    log: (candual_log_callback, *mut c_void),
    interrupt: (candual_interrupt_callback, *mut c_void),
}

impl Monitor for Callbacks {
    fn log(&mut self, line: &str) {
        if let (Some(log), user_data) = self.log {
            unsafe { log(c_string(line).as_ptr(), user_data) }
        }
    }

    fn interrupt(&mut self) -> bool {
        let (interrupt, user_data) = self.interrupt;
        interrupt.is_some_and(|interrupt| unsafe { interrupt(user_data) } != 0)
    }
}

/// Sends the log to `callback`, or nowhere if that is NULL.
///
/// A callback runs only on the thread that called the solve, and only during that call. It may call
/// candual. It must return: no exception and no longjmp may leave it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_options_set_log(
    options: *mut candual_options,
    callback: candual_log_callback,
    user_data: *mut c_void,
) -> candual_code {
    guard(|| {
        unsafe { exclusive("options", options) }?.callbacks.log = (callback, user_data);
        Ok(())
    })
}

/// Lets `callback` stop a solve, or removes it if NULL. The rules of the log callback apply.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_options_set_interrupt(
    options: *mut candual_options,
    callback: candual_interrupt_callback,
    user_data: *mut c_void,
) -> candual_code {
    guard(|| {
        unsafe { exclusive("options", options) }?.callbacks.interrupt = (callback, user_data);
        Ok(())
    })
}

unsafe fn run(
    driver: Driver,
    problem: *const candual_problem,
    options: *const candual_options,
    result: *mut *mut candual_result,
) -> candual_code {
    guard(|| unsafe {
        create("result", result, || {
            let problem = shared("problem", problem)?.model.clone();
            let mut options = optional("options", options)?.cloned().unwrap_or_default();
            let solve = || driver(&problem, &options.settings, &mut options.callbacks);
            Ok(candual_result(with_quiet_workers(solve)?))
        })
    })
}

/// Finds the global optimum and proves it. NULL options stand for the defaults.
///
/// CANDUAL_OK means that the solve ran and made a result, whose status says how it ended. The solve
/// uses the problem and the options as they are when it starts. Its threads end with it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_solve(
    problem: *const candual_problem,
    options: *const candual_options,
    result: *mut *mut candual_result,
) -> candual_code {
    unsafe { run(solve_with, problem, options, result) }
}

/// Like candual_solve, but with the canonical dual alone and no branching: solves for sigma,
/// diagnoses G(sigma) and recovers a point. Where the dual has a gap, so does the result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_solve_dual(
    problem: *const candual_problem,
    options: *const candual_options,
    result: *mut *mut candual_result,
) -> candual_code {
    unsafe { run(solve_dual_with, problem, options, result) }
}
