//! A failing engine costs a node its bound, never the solve. Only debug builds can be made to fail.
#![cfg(all(debug_assertions, feature = "cli"))]

use std::process::Command;

use serde_json::Value;

use crate::support::CEC;

fn with_failures(period: usize, arguments: &[&str], name: &str) -> Value {
    let file = format!("{}/examples/cec2006/{name}.qplib", env!("CARGO_MANIFEST_DIR"));
    let mut command = Command::new(env!("CARGO_BIN_EXE_candual"));
    command.env("CANDUAL_TEST_PANIC", format!("engine:{period}")).env("RUST_BACKTRACE", "0");
    let output = command.args(arguments).args([&file, "--json"]).output().unwrap();
    let log = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && log.contains("An engine failed"), "{log}");
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn occasional_failures_leave_the_proof() {
    for ((name, optimum), engine, threads) in
        [(CEC[3], "lp", "1"), (CEC[3], "lp", "2"), (CEC[1], "sdp", "1")]
    {
        let arguments =
            ["solve", "--node-engine", engine, "--threads", threads, "--node-limit", "5000"];
        let answer = with_failures(if engine == "lp" { 7 } else { 3 }, &arguments, name);
        assert_eq!(answer["status"], "optimal", "{arguments:?}");
        assert!(answer["bound"].as_f64().unwrap() <= optimum);
    }
}

#[test]
fn with_every_engine_failing_the_gap_stays_open() {
    for (name, optimum) in CEC {
        for command in ["solve", "dual"] {
            let answer = with_failures(1, &[command], name);
            assert_eq!(answer["status"], "gap_open", "{name}");
            assert!(answer["bound"].as_f64().is_none_or(|bound| bound <= optimum));
        }
    }
}
