//! The terminal: output that survives a closed pipe, the solver's log, and Ctrl-C.

use std::io::{self, ErrorKind, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use candual::{Options, Value};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::failure::Failure;

/// Writes to standard output. A reader that has left, as `head` does, is no failure.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::Output(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub fn remark(line: &str) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// Where the solver's log goes.
#[derive(Clone, Copy)]
pub enum Log {
    Nowhere,
    Stdout,
    Stderr,
}

/// Shows the log and turns signals into an interruption.
pub struct Console {
    log: Log,
    interrupted: Arc<AtomicBool>,
}

impl Console {
    /// SIGTERM ends the process as usual, unless the `options` ask for a checkpoint.
    pub fn new(log: Log, options: &Options) -> Self {
        let is_saved = options.get("checkpoint").is_ok_and(|path| *path != Value::Missing);
        let interrupted = Arc::new(AtomicBool::new(false));
        // Every Ctrl-C only asks, because `timeout` and terminals may deliver one signal twice.
        for signal in [SIGINT].into_iter().chain(is_saved.then_some(SIGTERM)) {
            if let Err(error) = flag::register(signal, Arc::clone(&interrupted)) {
                remark(&format!("warning: a signal will lose the best point: {error}"));
            }
        }
        Self { log, interrupted }
    }
}

impl candual::Monitor for Console {
    fn log(&mut self, line: &str) {
        match self.log {
            Log::Nowhere => {}
            // A lasting fault is reported when the summary is printed.
            Log::Stdout => drop(print(&format!("{line}\n"))),
            Log::Stderr => remark(line),
        }
    }

    fn interrupt(&mut self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }
}
