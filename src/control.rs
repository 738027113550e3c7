//! The line between a running solve and its caller: the clock, the stop flag and the log.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;
use std::time::Instant;

/// Shared by every thread of one solve. Long loops ask [`Control::stopped`].
#[derive(Debug)]
pub struct Control {
    started: Instant,
    time_limit: f64,
    interrupted: AtomicBool,
    log: Option<Sender<Option<String>>>,
}

impl Control {
    /// Starts the clock. Log lines go to `log` as `Some(line)`.
    pub fn new(time_limit: f64, log: Option<Sender<Option<String>>>) -> Self {
        Self { started: Instant::now(), time_limit, interrupted: AtomicBool::new(false), log }
    }

    /// No time limit and no log.
    #[cfg(test)]
    pub fn unlimited() -> Self {
        Self::new(f64::INFINITY, None)
    }

    pub fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    pub fn interrupt(&self) {
        self.interrupted.store(true, Ordering::Relaxed);
    }

    pub fn interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    /// Whether the caller interrupted or the time is up.
    pub fn stopped(&self) -> bool {
        self.interrupted() || self.seconds() >= self.time_limit
    }

    /// Builds the line only when someone listens.
    pub fn log(&self, line: impl FnOnce() -> String) {
        if let Some(log) = &self.log {
            // A listener that has gone away is no reason to stop solving.
            let _ = log.send(Some(line()));
        }
    }
}
