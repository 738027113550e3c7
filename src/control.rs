//! The line between a running solve and its caller: the clock, the stop flag, the log, and what
//! keeps a failure on this side of it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::Sender;
use std::time::Instant;

use crate::Error;

const STACK_BYTES: usize = 8 << 20;

/// How every thread of a solve is started. The C ABI's panic hook knows them by their name.
pub fn solver_thread() -> std::thread::Builder {
    std::thread::Builder::new().name("candual".into()).stack_size(STACK_BYTES)
}

pub fn no_thread(cause: impl std::fmt::Display) -> Error {
    Error::Limit(format!("cannot start a thread: {cause}"))
}

/// Shared by every thread of one solve. Long loops ask [`Control::stopped`].
#[derive(Clone, Debug)]
pub struct Control {
    started: Instant,
    time_limit: f64,
    interrupted: Arc<AtomicBool>,
    /// Microseconds that are kept back from the limit, for clearing up.
    reserve: Arc<AtomicU64>,
    log: Option<Sender<Option<String>>>,
    #[cfg(debug_assertions)]
    sabotage: Arc<sabotage::Sabotage>,
}

impl Control {
    /// Starts the clock. Log lines go to `log` as `Some(line)`.
    pub fn new(time_limit: f64, log: Option<Sender<Option<String>>>) -> Self {
        Self {
            started: Instant::now(),
            time_limit,
            interrupted: Arc::default(),
            reserve: Arc::default(),
            log,
            #[cfg(debug_assertions)]
            sabotage: Arc::new(sabotage::Sabotage::from_environment()),
        }
    }

    /// No time limit and no log.
    pub fn unlimited() -> Self {
        Self::new(f64::INFINITY, None)
    }

    pub fn seconds(&self) -> f64 {
        #[cfg(debug_assertions)]
        self.sabotage.at_the_clock();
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
        let reserve = 1e-6 * self.reserve.load(Ordering::Relaxed) as f64;
        self.interrupted() || self.seconds() + reserve >= self.time_limit
    }

    /// Makes the time run out at least this much sooner.
    pub fn keep_back(&self, seconds: f64) {
        self.reserve.fetch_max((1e6 * seconds) as u64, Ordering::Relaxed);
    }

    /// [`Control::stopped`], for a library that must own its callback.
    pub fn stop_signal(&self) -> impl Fn() -> bool + Send + Sync + 'static {
        let twin = Self { log: None, ..self.clone() };
        move || twin.stopped()
    }

    /// Runs an engine or a heuristic. If it panics, that costs its result and nothing else.
    pub fn contain<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let work = || {
            #[cfg(debug_assertions)]
            self.sabotage.in_an_engine();
            work()
        };
        let result = catch_unwind(AssertUnwindSafe(work)).ok();
        if result.is_none() {
            self.log(|| "An engine failed, and the solve goes on without its result.".into());
        }
        result
    }

    /// Builds the line only when someone listens.
    pub fn log(&self, line: impl FnOnce() -> String) {
        if let Some(log) = &self.log {
            // A listener that has gone away is no reason to stop solving.
            let _ = log.send(Some(line()));
        }
    }
}

/// Panics on request, so that tests can check who survives them. Only debug builds have this.
#[cfg(debug_assertions)]
mod sabotage {
    use std::sync::atomic::{AtomicUsize, Ordering};

    const VARIABLE: &str = "CANDUAL_TEST_PANIC";

    #[derive(Debug)]
    pub enum Sabotage {
        None,
        /// `engine:N` fails every Nth run of an engine.
        Engines {
            period: usize,
            runs: AtomicUsize,
        },
        /// Any other value fails the solve itself, at every look at the clock.
        Solve,
    }

    impl Sabotage {
        pub fn from_environment() -> Self {
            let value = std::env::var(VARIABLE).unwrap_or_default();
            match value.strip_prefix("engine:").and_then(|period| period.parse().ok()) {
                Some(period) => Self::Engines { period, runs: AtomicUsize::new(0) },
                None if value.is_empty() => Self::None,
                None => Self::Solve,
            }
        }

        pub fn at_the_clock(&self) {
            assert!(!matches!(self, Self::Solve), "provoked by {VARIABLE}");
        }

        pub fn in_an_engine(&self) {
            if let Self::Engines { period, runs } = self {
                let run = runs.fetch_add(1, Ordering::Relaxed) + 1;
                assert!(!run.is_multiple_of(*period), "provoked by {VARIABLE}");
            }
        }
    }
}

/// A value for the log: nine digits, with an exponent only where it is very large or small.
pub fn plain(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        size @ 1e-4..1e12 => {
            let text = format!("{value:.*}", (8.0 - size.log10().floor()).max(1.0) as usize);
            text.trim_end_matches('0').trim_end_matches('.').into()
        }
        size if size.is_finite() => format!("{value:.4e}"),
        _ => "-".into(),
    }
}
