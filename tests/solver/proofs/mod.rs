//! Proofs: the checker's rules, what the solver writes, and what tampering with that can do.

mod rules;
mod tampering;
mod written;

use std::io::Read;
use std::path::Path;

use candual::{
    CheckedProof, Options, Problem, ProofOutcome, Result, Solution, Status, check_proof,
};

pub type Method = fn(&Problem, &Options) -> Result<Solution>;

/// Solves with a proof, and returns its text if it has one. That must hold, and show what the
/// solution says.
#[track_caller]
pub fn proven(method: Method, problem: &Problem, options: &Options) -> (Solution, Option<String>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof");
    let solution = method(problem, options.clone().set("proof", path.to_str()).unwrap()).unwrap();
    let Some(ProofOutcome::Written { bytes }) = solution.proof else {
        assert!(matches!(solution.proof, Some(ProofOutcome::Unproven(_))));
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
        return (solution, None);
    };
    assert_eq!(bytes, path.metadata().unwrap().len());
    let checked = check_proof(problem, &path).unwrap();
    let bound = (solution.status != Status::Infeasible).then_some(solution.bound);
    assert_eq!(checked.bound.map(|bound| bound.rounded), bound);
    assert_eq!(checked.objective.is_some(), solution.x.is_some());
    assert!(checked.violation.is_none_or(|violation| violation.rounded <= 1e-6));
    (solution, Some(unpacked(&path)))
}

fn unpacked(path: &Path) -> String {
    let mut text = String::new();
    flate2::read::GzDecoder::new(std::fs::File::open(path).unwrap())
        .read_to_string(&mut text)
        .unwrap();
    text
}

fn check(problem: &Problem, content: impl AsRef<[u8]>) -> Result<CheckedProof> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    check_proof(problem, &file)
}
