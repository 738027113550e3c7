//! Samples, and reading from memory.

use std::path::{Path, PathBuf};

use candual::{Problem, Quadratic, Result, Sense};

pub const INF: f64 = f64::INFINITY;

pub const LP: &str = include_str!("samples/plant.lp");
pub const MPS: &str = include_str!("samples/plant.mps");
pub const QPLIB: &str = include_str!("samples/plant.qplib");
pub const SAMPLES: [(&str, &str); 3] = [("lp", LP), ("mps", MPS), ("qplib", QPLIB)];
pub const CHOICES_LP: &str = include_str!("samples/choices.lp");
pub const CHOICES_MPS: &str = include_str!("samples/choices.mps");

/// What each of [`SAMPLES`] means.
pub fn plant() -> Problem {
    let mut problem = Problem::new(4).unwrap();
    problem.set_sense(Sense::Maximize);
    let profit = Quadratic::from_terms([(0, 0, 2.0), (0, 1, -3.0)], [(0, 3.0), (1, -1.5)]);
    problem.set_objective(profit, 7.0).unwrap();
    problem.set_bounds(&[-2.0, -INF, 0.0, 0.0], &[5.0, INF, 1.0, 8.0]).unwrap();
    for (j, name) in ["make", "buy", "open", "lots"].into_iter().enumerate() {
        problem.set_variable_name(j, name).unwrap();
        problem.set_integer(j, j >= 2).unwrap();
    }
    for (name, body, lower, upper) in [
        ("supply", Quadratic::from_terms([], [(0, 1.0), (1, 2.0), (2, 0.25)]), -INF, 10.0),
        ("band", Quadratic::from_terms([], [(0, 1.0), (1, -1.0)]), -1.0, 4.0),
        ("disc", Quadratic::from_terms([(0, 0, 1.0), (1, 3, 3.0)], [(3, 1.0)]), 2.0, 2.0),
    ] {
        let k = problem.add_constraint(body, lower, upper).unwrap();
        problem.set_constraint_name(k, name).unwrap();
    }
    problem
}

pub fn cec(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("examples/cec2006/{name}.qplib"))
}

pub fn read(extension: &str, content: impl AsRef<[u8]>) -> Result<Problem> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(format!("modèle n° 1.{extension}"));
    std::fs::write(&path, content).unwrap();
    candual::read_problem(path)
}

/// `sample` with its one `old` changed to `new`.
#[track_caller]
pub fn edit(sample: &str, old: &str, new: &str) -> String {
    assert_eq!(sample.matches(old).count(), 1, "{old:?} must occur once");
    sample.replace(old, new)
}

/// Each edit `(old, new, line, cause)` must be refused at that line and for that cause.
#[track_caller]
pub fn assert_refused(extension: &str, sample: &str, edits: &[(&str, &str, usize, &str)]) {
    for &(old, new, line, cause) in edits {
        let message = read(extension, edit(sample, old, new)).expect_err(new).to_string();
        let located = message.starts_with(&format!("line {line}: "));
        assert!(located && message.contains(cause), "{new:?} gave: {message}");
    }
}

/// Each edit `(old, new)` must leave the meaning as it is.
#[track_caller]
pub fn assert_same(extension: &str, sample: &str, edits: &[(&str, &str)]) {
    for &(old, new) in edits {
        assert_eq!(read(extension, edit(sample, old, new)).expect(new), plant(), "{new:?}");
    }
}
