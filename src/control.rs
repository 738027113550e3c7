//! The line between a running solve and its caller: the clock, the stop flag and the log.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;
use std::time::Instant;

/// While this environment variable is set, a solve panics on its own thread at its first look at the
/// clock. It lets each host's tests check that the host survives, and is no part of the API.
const TEST_PANIC: &str = "CANDUAL_TEST_PANIC";

/// Shared by every thread of one solve. Long loops ask [`Control::stopped`].
#[derive(Debug)]
pub struct Control {
    started: Instant,
    time_limit: f64,
    interrupted: Arc<AtomicBool>,
    log: Option<Sender<Option<String>>>,
    sabotaged: bool,
}

impl Control {
    /// Starts the clock. Log lines go to `log` as `Some(line)`.
    pub fn new(time_limit: f64, log: Option<Sender<Option<String>>>) -> Self {
        let sabotaged = std::env::var_os(TEST_PANIC).is_some_and(|value| !value.is_empty());
        Self { started: Instant::now(), time_limit, interrupted: Arc::default(), log, sabotaged }
    }

    /// No time limit and no log.
    pub fn unlimited() -> Self {
        Self::new(f64::INFINITY, None)
    }

    pub fn seconds(&self) -> f64 {
        assert!(!self.sabotaged, "provoked by {TEST_PANIC}");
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

    /// [`Control::stopped`], for a library that must own its callback.
    pub fn stop_signal(&self) -> impl Fn() -> bool + Send + Sync + 'static {
        let twin = Self { interrupted: self.interrupted.clone(), log: None, ..*self };
        move || twin.stopped()
    }

    /// Builds the line only when someone listens.
    pub fn log(&self, line: impl FnOnce() -> String) {
        if let Some(log) = &self.log {
            // A listener that has gone away is no reason to stop solving.
            let _ = log.send(Some(line()));
        }
    }
}
