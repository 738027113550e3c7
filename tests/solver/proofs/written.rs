//! The proofs that the solver writes.

use candual::{
    Error, Monitor, Options, Problem, ProofOutcome, Quadratic, Status, check_proof, read_problem,
    solve, solve_dual, solve_with,
};
use fastrand::Rng;

use super::proven;
use crate::support::*;

/// Between them they have every kind of step and item.
const SAMPLES: [(&str, Option<f64>); 6] = [
    ("cut", Some(12.0)),
    ("g18", Some(-0.8660258369194935)),
    ("lattice", Some(-10.5010437105)),
    ("parity", None),
    ("signs", Some(-81.0)),
    ("valley", Some(-7.5007455075000005)),
];

fn file(name: &str) -> String {
    format!("{}/tests/solver/{name}", env!("CARGO_MANIFEST_DIR"))
}

#[track_caller]
fn proof_of_optimum(problem: &Problem, options: &Options, optimum: f64) -> String {
    let (solution, text) = proven(solve, problem, options);
    assert_optimal(problem, &solution, optimum);
    text.unwrap_or_else(|| panic!("{:?}", solution.proof))
}

#[test]
fn the_cec_problems_have_proofs_by_every_engine_and_by_the_dual() {
    for (name, optimum) in CEC {
        let problem = cec(name);
        for threads in [1, 2] {
            proof_of_optimum(&problem, &options([("threads", threads.into())]), optimum);
        }
        // LPs alone take a minute over g18, so there they run only to the node limit below.
        if name != "g18" {
            proof_of_optimum(&problem, &options([("node_engine", "lp".into())]), optimum);
        }
        let by_lps = options([("node_engine", "lp".into()), ("node_limit", 300.into())]);
        for (solution, text) in
            [proven(solve, &problem, &by_lps), proven(solve_dual, &problem, &options([]))]
        {
            assert_honest(&problem, &solution, optimum);
            assert!(text.is_some(), "{name}: {:?}", solution.proof);
        }
    }
}

#[test]
fn dense_problems_have_proofs_with_squares_cliques_and_dominance() {
    let sdp = options([("node_engine", "sdp".into())]);
    for is_binary in [false, true] {
        let problem = box_qp(3, 45, is_binary);
        let optimum = solve(&problem, &options([])).unwrap().objective.unwrap();
        let text = proof_of_optimum(&problem, &sdp, optimum);
        assert!(text.contains(" block ") && text.contains("\nends") != is_binary);
    }
}

/// Signs with x² = 1 and a whole objective without a linear term, under these equations.
fn signs(rng: &mut Rng, n: usize, equations: &[Quadratic]) -> Problem {
    let mut problem = with_integers(build(&vec![(-1.0, 1.0); n], (&[], &[]), &[]), n);
    problem.set_objective(Quadratic::from_terms(products(rng, n, 2 * n), []), 0.0).unwrap();
    for j in 0..n {
        problem.add_constraint(Quadratic::from_terms([(j, j, 1.0)], []), 1.0, 1.0).unwrap();
    }
    equations.iter().for_each(|body| _ = problem.add_constraint(body.clone(), 0.0, 0.0).unwrap());
    problem
}

fn products(rng: &mut Rng, n: usize, count: usize) -> Vec<(usize, usize, f64)> {
    (0..count).map(|_| (rng.usize(..n), rng.usize(..n), f64::from(rng.i32(-5..=5)))).collect()
}

#[test]
fn the_rows_of_signs_outlast_the_mirror() {
    for (_, mut rng) in seeds(30) {
        let problem = signs(&mut rng, 6, &[]);
        proof_of_optimum(&problem, &options([]), enumerate(&problem).unwrap());
    }
}

#[test]
fn a_row_that_branching_makes_linear_costs_no_proof() {
    for (seed, mut rng) in seeds(40) {
        let line = (0..12).map(|j| (j, f64::from(rng.i32(-4..=4))));
        let line = Quadratic::from_terms([], line.collect::<Vec<_>>());
        let curve = Quadratic::from_terms(products(&mut rng, 12, 6), [(0, 2.0)]);
        let problem = signs(&mut rng, 12, &[line, curve]);
        let (solution, text) = proven(solve, &problem, &options([("node_engine", "sdp".into())]));
        assert!(text.is_some(), "seed {seed}: {:?}", solution.proof);
    }
}

#[test]
fn a_free_objective_variable_cancels_although_its_coefficient_is_rounded() {
    let mut bounds = [(-2.0, 2.0); 4];
    bounds[3] = (-INF, INF);
    let curve: Terms = (&[(0, 1, 0.1 + 0.2), (2, 2, -2.0)], &[(3, -0.1)]);
    let rows = [(-1.6875, (&[(1, 2, 5.0)][..], &[][..]), -1.6875), (-INF, curve, 0.0)];
    proof_of_optimum(&build(&bounds, (&[], &[(3, 1.0)]), &rows), &options([]), -81.0125);
}

#[test]
fn a_cut_is_proven_although_its_split_has_become_constant() {
    let costs: Vec<_> = [1.07, -2.0, -4.14, -3.0, 3.0, -2.52].into_iter().enumerate().collect();
    let ones: Vec<_> = (0..6).map(|j| (j, 1.0)).collect();
    let rows: [(f64, Terms, f64); 3] = [
        (-INF, (&[(0, 0, 1.0), (1, 1, 1.0), (2, 2, -1.0)], &[]), 0.0),
        (-INF, (&[(3, 3, 1.0), (4, 5, -1.0)], &[]), 0.0),
        (-INF, (&[], &ones), 7.5),
    ];
    let mut problem = build(&[(0.0, 4.0); 6], (&[], &costs), &rows);
    [1, 2, 4, 5].into_iter().for_each(|j| problem.set_integer(j, true).unwrap());
    proof_of_optimum(&problem, &options([]), -24.12);
}

#[test]
fn a_whole_objective_is_proven_to_the_last_digit() {
    let problem = box_qp(5, 14, true);
    let (solution, text) =
        proven(solve, &problem, &options([("gap", 0.into()), ("absolute_gap", 0.into())]));
    assert!(text.is_some());
    assert_eq!((solution.status, Some(solution.bound)), (Status::Optimal, enumerate(&problem)));
}

#[test]
fn every_edge_case_has_a_proof_unless_it_is_unbounded() {
    for entry in std::fs::read_dir(file("edge-cases")).unwrap() {
        let path = entry.unwrap().path();
        let (solution, text) = proven(solve, &read_problem(&path).unwrap(), &options([]));
        assert_eq!(
            text.is_some(),
            solution.status != Status::Unbounded,
            "{path:?}: {:?}",
            solution.proof
        );
    }
}

#[test]
fn a_limit_leaves_a_proof_of_the_bound_that_was_reached() {
    let problem = spread(7);
    for limit in [options([("node_limit", 30.into())]), options([("time_limit", 0.into())])] {
        let (solution, text) = proven(solve, &problem, &limit);
        assert!(matches!(solution.status, Status::NodeLimit | Status::TimeLimit) && text.is_some());
        assert_honest(&problem, &solution, -0.2871870);
    }
    let (solution, text) = proven(solve, &cec("g18"), &options([("cutoff", (-0.9).into())]));
    assert!(solution.stop_reason == "cutoff" && solution.bound >= -0.9 && text.is_some());
}

#[test]
fn a_result_without_a_proof_says_why_and_leaves_the_old_file() {
    let mut cubic = build(&[(1.0, 2.0)], (&[], &[]), &[]);
    cubic.set_objective_formula("x1^3").unwrap();
    let unbounded = read_problem(file("edge-cases/unbounded-product.qplib")).unwrap();
    let old = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&old, "old").unwrap();
    for (problem, cause) in [(cubic, "formulas"), (unbounded, "unbounded")] {
        let solution = solve(&problem, &options([("proof", old.path().to_str().into())])).unwrap();
        assert!(solution.x.is_some() && solution.proof.unwrap().cause().unwrap().contains(cause));
        assert_eq!(std::fs::read_to_string(&old).unwrap(), "old");
    }
}

#[test]
fn a_path_that_cannot_be_written_is_refused_before_the_solve() {
    for path in [file("no such folder/proof"), file("")] {
        assert!(matches!(
            solve(&cec("g18"), &options([("proof", path.into())])),
            Err(Error::Io { .. })
        ));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_does_not_lose_the_result() {
    let solution = solve(&cec("g18"), &options([("proof", "/dev/full".into())])).unwrap();
    assert_optimal(&cec("g18"), &solution, -0.8660254037844386);
    assert!(
        matches!(solution.proof, Some(ProofOutcome::Unsaved(cause)) if cause.contains("No space"))
    );
}

#[test]
fn an_interrupted_solve_proves_what_it_has() {
    struct AtOnce;
    impl Monitor for AtOnce {
        fn interrupt(&mut self) -> bool {
            true
        }
    }
    let (solution, text) = proven(
        |problem, options| solve_with(problem, options, &mut AtOnce),
        &spread(7),
        &options([]),
    );
    assert!(solution.status == Status::Interrupted && text.is_some());
}

/// Format 1, as released. Each stands beside its problem or has a CEC problem's name. Never rewrite one.
#[test]
fn the_stored_proofs_still_hold() {
    for (name, bound) in SAMPLES {
        let own = read_problem(file(&format!("proofs/samples/{name}.lp")));
        let checked = check_proof(
            &own.unwrap_or_else(|_| cec(name)),
            file(&format!("proofs/samples/{name}.proof")),
        );
        assert_eq!(checked.unwrap().bound.map(|bound| bound.rounded), bound, "{name}");
    }
}
