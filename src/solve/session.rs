//! Runs a driver on its own threads while the calling thread serves the callbacks.
//!
//! So callbacks never run on a thread that the host does not know, the numerics never depend on
//! the host's stack size, and no thread outlives the call.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use super::Options;
use crate::Result;
use crate::control::{Control, no_thread, solver_thread};

/// Short enough that Ctrl-C feels immediate, long enough to cost nothing.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// Watches a solve. Both methods run on the thread that started it.
pub trait Monitor {
    /// Receives one line of the log, without a newline.
    fn log(&mut self, _line: &str) {}

    /// Asked at the start, after each log line and every few hundredths of a second.
    /// Return true to stop with the best point and bound so far.
    fn interrupt(&mut self) -> bool {
        false
    }
}

/// No log and no interruption.
impl Monitor for () {}

/// Tells the calling thread that the driver has ended, also when it ends in a panic.
struct Farewell(Sender<Option<String>>);

impl Drop for Farewell {
    fn drop(&mut self) {
        let _ = self.0.send(None);
    }
}

/// Stops the driver if a callback panics, so that joining it does not hang.
struct StopOnExit<'a>(&'a Control);

impl Drop for StopOnExit<'_> {
    fn drop(&mut self) {
        self.0.interrupt();
    }
}

/// Waits for a pool's threads to exit. Rayon's own scoped pool waits only for their work to end,
/// and a thread that is still running its destructors would crash a host that unloads the library.
struct Joined(Vec<std::thread::JoinHandle<()>>);

impl Drop for Joined {
    fn drop(&mut self) {
        self.0.drain(..).for_each(|thread| drop(thread.join()));
    }
}

/// What the calling thread does besides serving the callbacks, at least this often.
pub(super) struct Chore<'a> {
    pub interval: Duration,
    pub work: &'a mut dyn FnMut(&Control),
}

/// Runs `driver` inside a rayon pool of `threads` threads, or on one plain thread.
pub(super) fn run<T: Send>(
    options: &Options,
    monitor: &mut dyn Monitor,
    driver: impl FnOnce(&Control) -> Result<T> + Send,
) -> Result<T> {
    run_beside(options, monitor, Chore { interval: POLL_INTERVAL, work: &mut |_| {} }, driver)
}

/// The same, with a `chore` for the calling thread.
pub(super) fn run_beside<T: Send>(
    options: &Options,
    monitor: &mut dyn Monitor,
    chore: Chore,
    driver: impl FnOnce(&Control) -> Result<T> + Send,
) -> Result<T> {
    let (sender, lines) = mpsc::channel();
    let control = &Control::new(options.real("time_limit"), Some(sender.clone()));
    let threads = options.real("threads") as usize;
    let poll = |monitor: &mut dyn Monitor| {
        if !control.interrupted() && monitor.interrupt() {
            control.interrupt();
        }
    };
    poll(monitor);
    std::thread::scope(|scope| {
        let _stop = StopOnExit(control);
        let work = move || {
            let _farewell = Farewell(sender);
            if threads == 1 {
                return driver(control);
            }
            let mut joined = Joined(Vec::new());
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).spawn_handler(|job| {
                joined.0.push(solver_thread().spawn(|| job.run())?);
                Ok(())
            });
            let pool = pool.build().map_err(no_thread)?;
            pool.install(|| driver(control))
        };
        let worker = solver_thread().spawn_scoped(scope, work).map_err(no_thread)?;
        loop {
            match lines.recv_timeout(chore.interval) {
                Ok(Some(line)) => monitor.log(&line),
                Err(RecvTimeoutError::Timeout) => {}
                Ok(None) | Err(RecvTimeoutError::Disconnected) => break,
            }
            poll(monitor);
            (chore.work)(control);
        }
        worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
