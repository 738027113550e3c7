//! The checkpoint as a file: those that are stored, damaged, or of something else.

use std::fs;
use std::path::{Path, PathBuf};

use candual::{Error, Monitor, Options, Problem, Status, solve, solve_dual, solve_with};
use twox_hash::XxHash64;

use super::problems::cases;
use super::resuming::assert_solved;
use super::{Log, kept_in, saved_cells};
use crate::support::*;

/// The first line, the length and the checksum.
const HEADER: usize = 21 + 8 + 8;

fn sample(name: &str) -> PathBuf {
    let file = format!("tests/solver/long_runs/samples/{}.v1.checkpoint", name.replace(' ', "-"));
    Path::new(env!("CARGO_MANIFEST_DIR")).join(file)
}

fn resuming(path: &Path) -> Options {
    options([("resume", path.to_str().unwrap().into())])
}

/// These files were written by a released build, and must never be written again.
#[test]
fn stored_checkpoints_open_whole() {
    for case in cases() {
        let folder = tempfile::tempdir().unwrap();
        let (path, base) =
            (folder.path().join("search"), options([("node_engine", case.engine.into())]));
        fs::copy(sample(case.name), &path).unwrap();
        // A run that could not use the cells would write none.
        let idle = solve(&case.problem, kept_in(&path, &base).set("time_limit", 0).unwrap());
        assert_eq!(idle.unwrap().status, Status::TimeLimit);
        assert!(saved_cells(&case.problem, &path) > 1, "{}", case.name);
        assert_solved(case, &solve(&case.problem, &kept_in(&path, &base)).unwrap());
    }
}

#[track_caller]
fn refusal(problem: &Problem, bytes: &[u8]) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("search");
    fs::write(&path, bytes).unwrap();
    let message = solve(problem, &kept_in(&path, &Options::default())).unwrap_err().to_string();
    assert!(message.starts_with(path.to_str().unwrap()), "{message}");
    assert_eq!(fs::read(path).unwrap(), bytes, "a file that is refused stays as it is");
    message
}

#[test]
fn damage_is_refused_with_its_cause() {
    let (problem, whole) = (spread(5), fs::read(sample("semidefinite")).unwrap());
    let cases: [(&[u8], &str); 6] = [
        (b"", "the file is empty"),
        (b"minimize\n x\nend", "not a candual checkpoint"),
        (b"candual checkpoint 2\nwhatever", "of version 2, and this candual reads 1"),
        (&whole[..HEADER - 1], "it ends in its header"),
        (&whole[..HEADER + 5], "it has 5 bytes of content"),
        (&[&whole[..], b"\n"].concat(), "bytes of content"),
    ];
    for (bytes, cause) in cases {
        assert!(refusal(&problem, bytes).contains(cause), "{cause}");
    }
    for place in 0..whole.len() {
        let mut bytes = whole.clone();
        bytes[place] ^= 1 << (place % 8);
        assert!(refusal(&problem, &bytes).contains("checksum") || place < HEADER - 8);
        refusal(&problem, &whole[..place]);
    }
}

/// A checksum only finds accidents. Whatever else is in a file, it must not bring the solver down.
#[test]
fn no_content_causes_a_panic() {
    let (folder, mut outcomes) = (tempfile::tempdir().unwrap(), [0; 2]);
    let (path, cases) = (folder.path().join("search"), cases());
    for (seed, mut rng) in seeds(600) {
        let case = &cases[seed as usize % cases.len()];
        let mut bytes = fs::read(sample(case.name)).unwrap();
        let place = rng.usize(HEADER..bytes.len());
        bytes[place] = [rng.u8(..), 0, 1, 0x7f, 0xff][rng.usize(..5)];
        let hash = XxHash64::oneshot(0, &bytes[HEADER..]);
        bytes[HEADER - 8..HEADER].copy_from_slice(&hash.to_le_bytes());
        fs::write(&path, bytes).unwrap();
        let outcome = solve(&case.problem, resuming(&path).set("node_limit", 2).unwrap());
        outcomes[usize::from(outcome.is_ok())] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 0));
}

#[test]
fn another_problem_is_refused_but_other_names_are_not() {
    let whole = fs::read(sample("semidefinite")).unwrap();
    assert!(
        refusal(&spread(6), &whole)
            .contains("with 11 variables and 20 constraints where this has 13")
    );
    let changes: [fn(&mut Problem); 4] = [
        |problem| problem.set_variable_bounds(3, 0.0, 1.0 + f64::EPSILON).unwrap(),
        |problem| problem.set_integer(0, true).unwrap(),
        |problem| problem.set_sense(candual::Sense::Maximize),
        |problem| problem.set_objective(problem.objective().clone(), 1.0).unwrap(),
    ];
    for change in changes {
        let mut problem = spread(5);
        change(&mut problem);
        assert!(refusal(&problem, &whole).contains("of the same size but with other data"));
    }
    let mut renamed = spread(5);
    renamed.set_variable_name(0, "left").unwrap();
    renamed.set_start(Some(&[0.0; 11])).unwrap();
    assert_optimal(&renamed, &solve(&renamed, &resuming(&sample("semidefinite"))).unwrap(), -0.5);
}

#[test]
fn what_cannot_be_done_is_refused_before_the_solve() {
    let folder = tempfile::tempdir().unwrap();
    let name = |file: &str| folder.path().join(file).to_str().unwrap().to_owned();
    let refuse = |options: &Options| {
        let mut log = Log::default();
        let error = solve_with(&spread(5), options, &mut log).unwrap_err();
        assert_eq!((log.0.as_str(), fs::read_dir(&folder).unwrap().count()), ("", 0));
        error
    };
    let error = refuse(resuming(&sample("semidefinite")).set("proof", name("proof")).unwrap());
    assert!(error.to_string().contains("a resumed solve cannot write a proof"));
    assert!(matches!(refuse(&options([("checkpoint", name("no/such").into())])), Error::Io { .. }));
    assert!(matches!(refuse(&options([("resume", name("missing").into())])), Error::Io { .. }));
    let both = options([("checkpoint", name("one").into()), ("proof", name("one").into())]);
    assert!(refuse(&both).to_string().contains("name the same file"));
}

#[test]
fn the_dual_leaves_a_checkpoint_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("search");
    fs::copy(sample("semidefinite"), &path).unwrap();
    solve_dual(&spread(5), &kept_in(&path, &Options::default())).unwrap();
    assert_eq!(fs::read(path).unwrap(), fs::read(sample("semidefinite")).unwrap());
}

/// Takes the folder away once the solve has begun.
struct Remover(tempfile::TempDir);

impl Monitor for Remover {
    fn log(&mut self, line: &str) {
        // The solve may be writing to it just now, so this is tried until it is gone.
        while line.contains("bounded by") && self.0.path().exists() {
            _ = fs::remove_dir_all(&self.0);
        }
    }

    fn interrupt(&mut self) -> bool {
        !self.0.path().exists()
    }
}

#[test]
fn a_checkpoint_that_cannot_be_written_costs_no_result() {
    let folder = tempfile::tempdir().unwrap();
    let options = kept_in(&folder.path().join("search"), &Options::default());
    let solution = solve_with(&spread(12), &options, &mut Remover(folder)).unwrap();
    assert_eq!(solution.status, Status::Interrupted);
    assert!(solution.checkpoint_error.unwrap().contains("search"));
}
