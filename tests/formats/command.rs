//! The `candual` command, run as a user runs it.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Output, Stdio};

use candual::{Options, Problem, Quadratic, Solution};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{LP, QPLIB, cec, edit, plant};

const CANDUAL: &str = env!("CARGO_BIN_EXE_candual");
/// Its optimum is -6, at (2, 3).
const CORNER: &str = "min\n [ - x * y ]\nbounds\n x <= 2\n y <= 3\nend";

/// A scratch folder with the files the tests share.
fn workspace() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::copy(cec("g07"), folder.path().join("g07.qplib")).unwrap();
    fs::write(folder.path().join("corner.lp"), CORNER).unwrap();
    fs::write(folder.path().join("plant.lp"), LP).unwrap();
    folder
}

fn command(folder: impl AsRef<Path>, arguments: &str) -> Command {
    let mut command = Command::new(CANDUAL);
    command.current_dir(folder).args(arguments.split(' '));
    command
}

#[track_caller]
fn stdout(folder: &TempDir, arguments: &str) -> String {
    let output = command(folder, arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn answer(folder: &TempDir, arguments: &str) -> Value {
    serde_json::from_str(&stdout(folder, &format!("{arguments} --json"))).unwrap()
}

#[track_caller]
fn assert_bad_input(output: Output, cause: &str) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(message.contains(cause), "{message}");
    assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0), "{message}");
}

#[test]
fn json_has_the_fields_of_its_command() {
    let folder = workspace();
    let (solve, dual) = (answer(&folder, "solve g07.qplib"), answer(&folder, "dual g07.qplib"));
    for field in Solution::fields() {
        assert!(dual.get(field.name).is_some());
        assert_eq!(solve.get(field.name).is_none(), field.dual_only, "{}", field.name);
    }
    assert_eq!((&solve["status"], &solve["ray"]), (&json!("optimal"), &Value::Null));
    assert!((dual["dual_value"].as_f64().unwrap() - 24.3062091).abs() < 1e-5);
    assert_eq!(dual["g_cholesky"], true);
}

#[test]
fn the_summary_follows_the_log_unless_quiet() {
    let folder = workspace();
    let quiet = stdout(&folder, "dual g07.qplib --quiet");
    assert!(quiet.starts_with("\nstatus          optimal\nobjective       24.306209"), "{quiet}");
    assert!(stdout(&folder, "dual g07.qplib").lines().count() > quiet.lines().count());
}

#[test]
fn warnings_go_to_standard_error_and_into_the_json() {
    let folder = workspace();
    for arguments in ["solve corner.lp -q", "dual corner.lp -q", "convert corner.lp out.qplib"] {
        let output = command(&folder, arguments).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(message.starts_with("warning: corner.lp: line 2: the objective's"), "{message}");
        assert!(output.status.success() && message.lines().count() == 1);
    }
    let problem = candual::read_problem(folder.path().join("corner.lp")).unwrap();
    assert_eq!(answer(&folder, "solve corner.lp")["warnings"], json!(problem.warnings()));
    assert_eq!(answer(&folder, "dual g07.qplib")["warnings"], json!([]));
}

#[test]
fn an_infeasible_problem_is_a_result_and_writes_no_solution() {
    let folder = workspace();
    fs::write(folder.path().join("none.lp"), "min\n x\nst\n x <= -1\nend").unwrap();
    let result = answer(&folder, "solve none.lp --solution none.sol");
    assert_eq!((&result["status"], &result["bound"]), (&json!("infeasible"), &Value::Null));
    assert!(!folder.path().join("none.sol").exists());
}

#[test]
fn a_solution_file_serves_as_a_start() {
    let folder = workspace();
    answer(&folder, "solve corner.lp --solution best.sol");
    let problem = candual::read_problem(folder.path().join("corner.lp")).unwrap();
    let x = candual::read_solution(&problem, folder.path().join("best.sol")).unwrap();
    assert!((x[0] - 2.0).abs() < 1e-6 && (x[1] - 3.0).abs() < 1e-6, "{x:?}");
    let resumed = answer(&folder, "solve corner.lp --start best.sol --time-limit 0");
    assert!((resumed["objective"].as_f64().unwrap() + 6.0).abs() < 1e-5);
}

#[test]
fn names_stay_text() {
    let (folder, name) = (workspace(), "\"%s\x1b");
    fs::write(folder.path().join("odd.lp"), CORNER.replace('x', name)).unwrap();
    assert_eq!(answer(&folder, "solve odd.lp")["variable_names"], json!([name, "y"]));
    let summary = stdout(&folder, "solve odd.lp");
    assert!(summary.contains("\"%s\\u{1b}") && !summary.contains('\x1b'), "{summary}");
}

#[test]
fn every_option_has_a_flag() {
    let folder = workspace();
    let (help, list) = (stdout(&folder, "solve --help"), stdout(&folder, "options"));
    for option in Options::list() {
        let flag = format!("--{}", option.name.replace('_', "-"));
        assert!(help.contains(&flag) && list.contains(&flag), "{flag}");
    }
    let stopped = answer(&folder, "solve g07.qplib --cutoff -1e3 --threads=2 --time-limit 0");
    assert_eq!(stopped["status"], "time_limit");
    assert_eq!(stdout(&folder, "--version"), format!("candual {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn convert_keeps_the_problem() {
    let folder = workspace();
    stdout(&folder, "convert plant.lp plant.qplib");
    assert_eq!(candual::read_problem(folder.path().join("plant.qplib")).unwrap(), plant());
}

#[test]
fn bad_input_exits_with_2_and_the_cause() {
    let folder = workspace();
    fs::write(folder.path().join("comma.lp"), edit(LP, "2 buy", "2,5 buy")).unwrap();
    for (arguments, cause) in [
        ("solve absent.lp --json", "error: absent.lp: No such file"),
        ("dual comma.lp", "error: comma.lp: line 5: '2,5' has a decimal comma"),
        ("solve plant.lp --gap -1", "option gap takes"),
        ("solve plant.lp --gaps 1", "--gaps"),
        ("solve plant.lp --start corner.lp", "corner.lp: line 1: variable min"),
        ("solve plant.lp --solution absent/x.sol", "folder does not exist"),
        ("solve plant.lp --solution ./plant.lp", "the problem's own file"),
        ("convert plant.lp plant.mps", "unknown extension"),
    ] {
        assert_bad_input(command(&folder, arguments).output().unwrap(), cause);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn claimed_sizes_do_not_abort_under_a_memory_cap() {
    let folder = workspace();
    let crowded = edit(&edit(QPLIB, "4 # variables", "1e7"), "3 # constraints", "1e7");
    for (text, cause) in [
        (edit(QPLIB, "4 # variables", "1000000000000"), "more than the limit"),
        (edit(QPLIB, "3 # constraint names", "199999999"), "truncated"),
        (crowded[..crowded.len() / 2].into(), "line"),
        (
            edit(&crowded, "3 disc", "10000000 disc").replace("4 lots", "10000000 lots"),
            "not enough memory",
        ),
    ] {
        fs::write(folder.path().join("big.qplib"), text).unwrap();
        let capped = "ulimit -v 1000000 && exec \"$0\" convert big.qplib out.qplib";
        let output = Command::new("sh").args(["-c", capped, CANDUAL]).current_dir(&folder).output();
        assert_bad_input(output.unwrap(), cause);
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let folder = workspace();
    for arguments in ["dual g07.qplib", "solve g07.qplib --json", "options", "--help"] {
        let (_, writer) = std::io::pipe().unwrap();
        let mut command = command(&folder, arguments);
        let status = command.stderr(writer.try_clone().unwrap()).stdout(writer).status().unwrap();
        assert_eq!(status.code(), Some(0), "{arguments}");
    }
}

#[test]
#[cfg(unix)]
fn ctrl_c_gives_the_best_point_so_far() {
    // A dense box QP far too large to be proven before the signal arrives.
    let (folder, n, mut rng) = (workspace(), 400, fastrand::Rng::with_seed(1));
    let mut problem = Problem::new(n).unwrap();
    let entries = (0..n * n).map(|k| (k / n, k % n, rng.f64() - 0.5));
    problem.set_objective(Quadratic::from_matrix(entries, []), 0.0).unwrap();
    problem.set_bounds(&vec![0.0; n], &vec![1.0; n]).unwrap();
    problem.set_start(Some(&vec![0.5; n])).unwrap();
    candual::write_problem(&problem, folder.path().join("hard.qplib")).unwrap();

    let mut command = command(&folder, "solve hard.qplib --json --time-limit 120");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // The first line of the log shows that the solve has begun.
    BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    let output = child.wait_with_output().unwrap();
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &result["status"]), (Some(0), &json!("interrupted")));
    assert_eq!(result["x"].as_array().unwrap().len(), n);
}

#[test]
fn check_exits_by_whether_the_proof_holds() {
    let folder = workspace();
    let solved = answer(&folder, "solve corner.lp --proof corner.proof");
    let checked = answer(&folder, "check corner.lp corner.proof");
    assert_eq!((&solved["proof_status"], &checked["valid"]), (&json!("written"), &json!(true)));
    assert_eq!((&checked["bound"], &checked["exact_objective"]), (&solved["bound"], &json!("-6")));
    assert!(stdout(&folder, "check corner.lp corner.proof").starts_with("The proof holds"));

    fs::write(folder.path().join("wider.lp"), edit(CORNER, "y <= 3", "y <= 4")).unwrap();
    let refuted = command(&folder, "check wider.lp corner.proof --json").output().unwrap();
    let report: Value = serde_json::from_slice(&refuted.stdout).unwrap();
    assert_eq!((refuted.status.code(), &report["valid"]), (Some(3), &json!(false)));
    assert!(String::from_utf8_lossy(&refuted.stderr).contains(&format!("line {}", report["line"])));
    stdout(&folder, "solve corner.lp --solution start");
    for (arguments, cause) in [
        ("check corner.lp plant.lp", "plant.lp: line 1: expected candual-proof"),
        ("check corner.lp absent", "absent"),
        ("solve corner.lp --proof corner.lp", "own file"),
        ("solve corner.lp --proof absent/p", "folder does not exist"),
        ("solve corner.lp --proof absent/", "name of a folder"),
        ("solve corner.lp --proof p --solution ./p", "same file"),
        ("solve corner.lp --proof start --start start", "same file"),
    ] {
        assert_bad_input(command(&folder, arguments).output().unwrap(), cause);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_proof_on_a_full_disk_fails_after_the_result_is_printed() {
    let folder = workspace();
    let output = command(&folder, "dual g07.qplib --json --proof /dev/full").output().unwrap();
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &result["status"]), (Some(1), &json!("optimal")));
}
