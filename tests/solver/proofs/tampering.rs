//! No change to a proof, or to its problem, makes it show a bound that is false.

use candual::{Error, solve};
use fastrand::Rng;

use super::{check, proven};
use crate::generate::planted;
use crate::support::*;

const WORDS: [&str; 16] = [
    "0", "1", "-1", "2", "3", "1p-1", "1p60", "(", ")", "+", "*", "gap", "claim", "refute",
    "mirror", "ends",
];
const STEPS: [&str; 6] =
    ["refute", "refute + 1 0", "mirror 1", "ends 1 -4 8", "claim ( 0 1 1 )", "origin 1 3"];

/// Changes one word or one line after the three at the top.
fn mutate(lines: &mut Vec<Vec<String>>, rng: &mut Rng) {
    let (line, other) = (rng.usize(3..lines.len()), rng.usize(3..lines.len()));
    let word = rng.usize(..lines[line].len());
    match rng.usize(..8) {
        0 if lines.len() > 4 => drop(lines.remove(line)),
        1 => lines.insert(line, lines[other].clone()),
        2 => lines.swap(line, other),
        3 => lines.insert(line, rng.choice(STEPS).unwrap().split(' ').map(String::from).collect()),
        4 => lines[line][word] = rng.choice(WORDS).unwrap().into(),
        5 => lines[line][word] = rng.choice(&lines[other]).unwrap().clone(),
        6 => lines[line].truncate(word + 1),
        _ => {
            let old = &lines[line][word];
            lines[line][word] = old.strip_prefix('-').map_or(format!("-{old}"), String::from);
        }
    }
}

#[test]
fn no_mutation_proves_a_bound_above_the_optimum() {
    let (mut accepted, mut rejected) = (0, 0);
    for (seed, mut rng) in seeds(60) {
        let (n, m) = (rng.usize(2..=4), rng.usize(..3));
        let (problem, _) = planted(&mut rng, n, m, n, false);
        let engine = options([("node_engine", ["lp", "sdp"][seed as usize % 2].into())]);
        let (optimum, text) =
            (enumerate(&problem).unwrap(), proven(solve, &problem, &engine).1.unwrap());
        for round in 0..100 {
            let mut lines: Vec<Vec<String>> =
                text.lines().map(|line| line.split(' ').map(String::from).collect()).collect();
            (0..rng.usize(1..4)).for_each(|_| mutate(&mut lines, &mut rng));
            if round % 2 == 0 {
                lines[1][1] = format!("{}p-20", (optimum * f64::from(1 << 20)).floor() + 2.0);
            }
            match check(
                &problem,
                lines.iter().map(|line| line.join(" ") + "\n").collect::<String>(),
            ) {
                Ok(checked) => {
                    assert!(checked.bound.unwrap().rounded <= optimum + 1e-12, "{lines:?}");
                    accepted += 1;
                }
                Err(Error::Proof { .. }) => rejected += 1,
                Err(other) => assert!(matches!(other, Error::Parse { .. })),
            }
        }
    }
    assert!(accepted > 0 && rejected > 10 * accepted / 3, "{accepted} and {rejected}");
}

#[test]
fn a_proof_fails_by_arithmetic_on_another_problem_and_holds_on_a_tighter_one() {
    let problem = cec("g18");
    let text = proven(solve, &problem, &options([])).1.unwrap();
    let mut changed = problem.clone();
    changed.set_objective(problem.objective().clone(), -0.001).unwrap();
    assert!(matches!(check(&changed, &text), Err(Error::Proof { .. })));
    changed.set_objective(problem.objective().clone(), 0.001).unwrap();
    assert!(check(&changed, &text).is_ok());
}

#[test]
fn a_damaged_file_is_refused() {
    let (problem, whole) = (cec("g18"), include_bytes!("samples/g18.proof"));
    for length in [1, 20, whole.len() / 2, whole.len() - 1] {
        assert!(matches!(check(&problem, &whole[..length]), Err(Error::Parse { .. })));
    }
}
