//! Seeded properties: what is written reads back, and damaged files never panic.

use candual::{Problem, Quadratic, Sense};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::support::{CHOICES_LP, CHOICES_MPS, INF, SAMPLES, read};

const SPLINTERS: &[&str] = &[
    "", " ", "\n", "-", "[", "]", "^", "*", ":", "<=", "/", "#", "$", "\"", ",", "0", "1e308",
    "inf", "nan", "99999", "é", "\x1b", "end", "free", "RHS", "QMATRIX", "'MARKER'", "->", "::",
    "S1", "2x",
];

fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

fn number() -> impl Strategy<Value = f64> {
    let any_size = (-1.0..1.0, -320..300).prop_map(|(m, e): (f64, i32)| m * 10f64.powf(e.into()));
    prop_oneof![(-3..4).prop_map(f64::from), any_size]
}

fn interval() -> impl Strategy<Value = (f64, f64)> {
    let finite = (number(), number()).prop_map(|(a, b)| (a.min(b), a.max(b)));
    prop_oneof![finite, select(&[(0.0, 1.0), (-INF, INF), (-INF, 2.0), (-f64::MAX, INF)][..])]
}

fn name() -> impl Strategy<Value = String> {
    "[a#%!\"\\\\ \n\t\0{}ué\u{a0}\u{feff}]{0,4}"
}

fn function(n: usize) -> impl Strategy<Value = Quadratic> {
    (vec((0..n, 0..n, number()), 0..3), vec((0..n, number()), 0..4))
        .prop_map(|(products, linear)| Quadratic::from_terms(products, linear))
}

prop_compose! {
    fn problem()(n in 1..5usize)(
        variables in vec((interval(), any::<bool>(), name()), n),
        rows in vec((function(n), interval(), name()), 0..4),
        objective in (function(n), number(), any::<bool>()),
        start in proptest::option::of(vec(number(), n)),
        title in name(),
    ) -> Problem {
        let mut problem = Problem::new(variables.len()).unwrap();
        problem.set_name(&title);
        problem.set_sense(if objective.2 { Sense::Maximize } else { Sense::Minimize });
        problem.set_objective(objective.0, objective.1).unwrap();
        problem.set_start(start.as_deref()).unwrap();
        for (j, ((lower, upper), integer, name)) in variables.into_iter().enumerate() {
            problem.set_variable_bounds(j, lower, upper).unwrap();
            problem.set_integer(j, integer).unwrap();
            problem.set_variable_name(j, &name).unwrap();
        }
        for (body, (lower, upper), name) in rows {
            let k = problem.add_constraint(body, lower, upper).unwrap();
            problem.set_constraint_name(k, &name).unwrap();
        }
        problem
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn what_is_written_reads_back(problem in problem(), name in select(&["p.qplib", "p.qplib.gz"][..])) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        candual::write_problem(&problem, &path).unwrap();
        prop_assert_eq!(&candual::read_problem(&path).unwrap(), &problem);
        if let Some(x) = problem.start() {
            candual::write_solution(&problem, x, &path).unwrap();
            prop_assert_eq!(candual::read_solution(&problem, &path).unwrap(), x);
        }
    }
}

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn a_damaged_file_is_read_or_refused_with_its_line(
        (extension, text) in select([&SAMPLES[..], &[("lp", CHOICES_LP), ("mps", CHOICES_MPS)]].concat()),
        edits in vec((any::<Index>(), 0..6usize, select(SPLINTERS)), 1..4),
    ) {
        let mut bytes = text.as_bytes().to_vec();
        for (position, removed, inserted) in edits {
            let start = position.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + removed), inserted.bytes());
        }
        if let Err(error) = read(extension, bytes) {
            let message = error.to_string();
            prop_assert!(message.starts_with("line "), "{message}");
            prop_assert!(!message.contains(char::is_control), "{message:?}");
        }
    }
}
