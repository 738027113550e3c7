//! The command as AMPL calls a solver. `tests/pyomo` has a real caller.

use std::fs;
use std::process::{Command, Output};

use crate::nl::RATIO;
use crate::support::edit;

/// The command's output, and the lines of the .sol file.
fn call(model: &str, arguments: &str, options: &str) -> (Output, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("my.model.nl"), model).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_candual"));
    command.current_dir(&folder).args(arguments.split(' ')).env("candual_options", options);
    let output = command.output().unwrap();
    let reply = fs::read_to_string(folder.path().join("my.model.sol")).unwrap_or_default();
    (output, reply.lines().map(String::from).collect())
}

#[test]
fn the_reply_has_the_options_the_point_and_the_code() {
    for stub in ["my.model", "my.model.nl"] {
        let (output, lines) = call(RATIO, &format!("{stub} -AMPL"), "outlev 0 wantsol=1");
        assert!(output.status.success() && output.stdout.is_empty());
        assert!(lines[0].contains(": optimal solution; objective 1; bound "), "{}", lines[0]);
        assert_eq!(lines[1..11], ["", "Options", "3", "1", "1", "0", "1", "1", "3", "3"]);
        assert_eq!(
            lines[12..18],
            ["1.0", "2.0", "2.0", "objno 0 0", "suffix 6 1 10 0 0", "bestbound"]
        );
    }
    let (_, lines) = call(&edit(RATIO, "g3 1 1 0", "g2 1 3 1e-9"), "my.model -AMPL", "");
    assert_eq!(lines[3..11], ["4", "1", "3", "1", "1", "3", "3", "1e-9"]);
}

#[test]
fn an_infeasible_model_gets_no_point() {
    let (_, lines) = call(&edit(RATIO, "4 5", "4 7"), "my.model -AMPL", "");
    assert_eq!(lines[7..], ["1", "0", "3", "0", "objno 0 200"]);
}

#[test]
fn arguments_override_the_variable_and_bad_ones_are_named() {
    let code = |arguments, options| {
        call(RATIO, arguments, options).1.into_iter().find(|line| line.starts_with("objno"))
    };
    assert_eq!(code("my.model -AMPL", "cutoff = 0.5").unwrap(), "objno 0 405");
    assert_eq!(code("my.model -AMPL cutoff=\"9\" timelim=60", "cutoff=0.5").unwrap(), "objno 0 0");
    for (arguments, cause) in [
        ("my.model -AMPL tol=1", "unknown option \"tol\""),
        ("my.model -AMPL gap", "no value"),
        ("other -AMPL", "other.nl"),
    ] {
        let (output, lines) = call(RATIO, arguments, "");
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause) && lines.is_empty());
        assert_eq!(output.status.code(), Some(2));
    }
}

#[test]
fn it_tells_its_version_and_its_options() {
    let printed = |flag| String::from_utf8(call(RATIO, flag, "").0.stdout).unwrap();
    assert_eq!(printed("-v"), format!("candual {}\n", env!("CARGO_PKG_VERSION")));
    assert!(printed("-=").contains("\ntime_limit\n"));
}
