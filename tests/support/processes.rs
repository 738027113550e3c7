//! Running `candual solve` as a process that can be killed.

use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

/// A scratch folder, with the problem in `problem.qplib` and the checkpoint in `search`.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The command with these `flags`, started by the words of a `launcher`.
    pub fn solve(&self, launcher: &[&str], flags: &str) -> Command {
        let own = [env!("CARGO_BIN_EXE_candual"), "solve", "problem.qplib", "--json"];
        let mut words = launcher.iter().copied().chain(own).chain(flags.split_whitespace());
        let mut command = Command::new(words.next().unwrap());
        command.args(words).current_dir(&self.0);
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// The one object that a run has printed.
    #[track_caller]
    pub fn json(output: Output) -> Value {
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        serde_json::from_slice(&output.stdout).unwrap()
    }

    #[track_caller]
    pub fn result(&self, flags: &str) -> Value {
        Self::json(self.solve(&[], flags).output().unwrap())
    }

    pub fn saved_bound(&self) -> f64 {
        self.result("--resume search --time-limit 0")["bound"].as_f64().unwrap()
    }

    /// Returns once another checkpoint has been written.
    pub fn await_checkpoint(&self) {
        let read = || std::fs::read(self.path("search")).ok();
        let (old, start) = (read(), Instant::now());
        while read() == old {
            assert!(start.elapsed() < Duration::from_secs(300), "no checkpoint comes");
            std::thread::sleep(Duration::from_millis(2));
        }
    }
}

pub fn signal(process: u32, name: &str) {
    let line = format!("kill -s {name} {process}");
    assert!(Command::new("sh").args(["-c", &line]).status().unwrap().success());
}
