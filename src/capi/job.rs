//! A solve in the background, for a host that must not have the library's frames on its stack
//! while it waits, or cannot be called back.

use std::ffi::CString;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, OnceLock};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use libc::c_char;

use super::error::*;
use super::guard::{caught, guard, with_quiet_workers};
use super::options::candual_options;
use super::pointer::{create, exclusive, free, optional, shared, store};
use super::problem::candual_problem;
use super::result::candual_result;
use super::solve::Driver;
use crate::control::{no_thread, solver_thread};
use crate::{Monitor, Options, Problem, Solution, solve_dual_with, solve_with};

/// A wait looks up after this share of the job's age, within these limits in seconds.
const NAP: (f64, f64, f64) = (0.05, 2e-5, 5e-3);

/// A solve that runs while the caller does other things. It calls no callback: ask it for its log,
/// and tell it to stop.
pub struct candual_job {
    /// Until the start.
    task: Option<Task>,
    thread: Option<JoinHandle<()>>,
    born: Instant,
    state: Arc<State>,
    lines: Receiver<CString>,
    line: Option<CString>,
}

#[derive(Default)]
struct State {
    stop: AtomicBool,
    outcome: OnceLock<Outcome<Solution>>,
}

struct Task {
    problem: Arc<Problem>,
    options: Options,
    relay: Relay,
}

struct Relay {
    state: Arc<State>,
    lines: Sender<CString>,
}

impl Monitor for Relay {
    fn log(&mut self, line: &str) {
        let _ = self.lines.send(c_string(line));
    }

    fn interrupt(&mut self) -> bool {
        self.state.stop.load(Ordering::Relaxed)
    }
}

impl candual_job {
    fn start(&mut self, driver: Driver) -> Outcome {
        let Some(Task { problem, options, mut relay }) = self.task.take() else {
            return fail(CANDUAL_ERROR_VALUE, "the job has been started before".into());
        };
        let work = move || {
            let solve = || driver(&problem, &options, &mut relay);
            let outcome = caught(|| Ok(with_quiet_workers(solve)?));
            relay.state.outcome.get_or_init(|| outcome);
        };
        self.thread = Some(solver_thread().spawn(work).map_err(no_thread)?);
        Ok(())
    }

    /// It takes no lock, since a host may jump out of it on a signal.
    fn wait(&self, seconds: f64) -> Outcome<Option<&Outcome<Solution>>> {
        if self.thread.is_none() {
            return fail(CANDUAL_ERROR_VALUE, "the job has not been started".into());
        }
        let begun = Instant::now();
        loop {
            let (outcome, left) =
                (self.state.outcome.get(), seconds - begun.elapsed().as_secs_f64());
            if outcome.is_some() || left <= 0.0 {
                return Ok(outcome);
            }
            let nap = (NAP.0 * self.born.elapsed().as_secs_f64()).clamp(NAP.1, NAP.2);
            thread::sleep(Duration::from_secs_f64(nap.min(left)));
        }
    }
}

impl Drop for candual_job {
    fn drop(&mut self) {
        self.state.stop.store(true, Ordering::Relaxed);
        drop(self.thread.take().map(JoinHandle::join));
    }
}

/// Makes a job of the problem and the options as they are now. NULL options stand for the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_job_new(
    problem: *const candual_problem,
    options: *const candual_options,
    job: *mut *mut candual_job,
) -> candual_code {
    guard(|| unsafe {
        create("job", job, || {
            let problem = shared("problem", problem)?.model.clone();
            let options = optional("options", options)?.cloned().unwrap_or_default().settings;
            let ((sender, lines), state) = (mpsc::channel(), Arc::<State>::default());
            let relay = Relay { state: state.clone(), lines: sender };
            let task = Some(Task { problem, options, relay });
            Ok(candual_job { task, thread: None, born: Instant::now(), state, lines, line: None })
        })
    })
}

/// Stops the job, waits for its threads to end, and frees it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_job_free(job: *mut candual_job) {
    unsafe { free(job) }
}

/// Starts what candual_solve does, and returns at once. A job can be started only once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_job_solve(job: *mut candual_job) -> candual_code {
    guard(|| unsafe { exclusive("job", job) }?.start(solve_with))
}

/// The same for candual_solve_dual.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_job_solve_dual(job: *mut candual_job) -> candual_code {
    guard(|| unsafe { exclusive("job", job) }?.start(solve_dual_with))
}

/// Asks the job to end soon, with the best point and bound so far. It need not have started.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_job_stop(job: *const candual_job) -> candual_code {
    guard(|| {
        unsafe { shared("job", job) }?.state.stop.store(true, Ordering::Relaxed);
        Ok(())
    })
}

/// Waits for at most `seconds`. Sets `has_ended` to 1 if the job has ended, and otherwise to 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_job_wait(
    job: *const candual_job,
    seconds: f64,
    has_ended: *mut i32,
) -> candual_code {
    guard(|| unsafe {
        if seconds.is_nan() {
            return fail(CANDUAL_ERROR_VALUE, "seconds is NaN".into());
        }
        store("has_ended", has_ended, 0)?;
        store("has_ended", has_ended, shared("job", job)?.wait(seconds)?.is_some().into())
    })
}

/// Takes the oldest line of the log that is still unread, without a newline, or NULL if there is none.
/// The text is valid until this is called again, or the job is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_job_next_line(
    job: *mut candual_job,
    line: *mut *const c_char,
) -> candual_code {
    guard(|| unsafe {
        store("line", line, std::ptr::null())?;
        let job = exclusive("job", job)?;
        job.line = job.lines.try_recv().ok();
        store("line", line, job.line.as_ref().map_or(std::ptr::null(), |text| text.as_ptr()))
    })
}

/// Waits for the job's end. Gives a copy of its result, or the error that the solve ended with.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_job_get_result(
    job: *const candual_job,
    result: *mut *mut candual_result,
) -> candual_code {
    guard(|| unsafe {
        create("result", result, || {
            let outcome = shared("job", job)?.wait(f64::INFINITY)?;
            outcome.expect("the wait has no limit").clone().map(candual_result)
        })
    })
}
