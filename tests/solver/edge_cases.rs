//! Tiny models of the kinds that solvers get wrong.

use candual::{Options, Problem, Status, read_problem, solve, solve_dual};

use crate::support::*;

fn read(name: &str) -> Problem {
    read_problem(format!("{}/tests/solver/edge-cases/{name}.qplib", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

#[test]
fn each_optimum_is_proven() {
    let cases = [
        ("free-variable-in-product", -3.0),
        ("bounded-only-by-quadratic-rows", 25.0),
        ("two-symmetric-optima", 58.38367176906169),
        ("two-feasible-points", 1.0),
        ("tiny-values", 1.6e-11),
        ("huge-values", -1e9),
        ("zero-diagonal-row", 1.25),
        ("one-variable", -800.0),
        ("active-bound-zero-multiplier", -1.0),
        ("fixed-variable", -8.0),
        ("repeated-equality", -1.0),
        ("integer-reverse-convex", 2.0),
    ];
    for (name, optimum) in cases {
        let problem = read(name);
        for engine in ["auto", "lp", "sdp"] {
            assert_optimal(
                &problem,
                &solve(&problem, &options([("node_engine", engine.into())])).unwrap(),
                optimum,
            );
        }
        assert_honest(&problem, &solve_dual(&problem, &Options::default()).unwrap(), optimum);
    }
}

#[test]
fn infeasibility_and_unboundedness_are_proven() {
    for method in [solve, solve_dual] {
        let status = |name| method(&read(name), &Options::default()).unwrap().status;
        assert_eq!(status("infeasible-disc-and-hyperbola"), Status::Infeasible);
        assert_eq!(status("unbounded-product"), Status::Unbounded);
    }
}

#[test]
fn empty_problems_have_answers() {
    for method in [solve, solve_dual] {
        for n in [0, 2] {
            let mut problem = Problem::new(n).unwrap();
            problem.set_objective(Default::default(), 3.0).unwrap();
            assert_optimal(&problem, &method(&problem, &Options::default()).unwrap(), 3.0);
            problem.add_constraint(Default::default(), 1.0, 2.0).unwrap();
            assert_eq!(method(&problem, &Options::default()).unwrap().status, Status::Infeasible);
        }
        let mut between = build(&[(0.2, 0.8)], (&[], &[]), &[]);
        between.set_integer(0, true).unwrap();
        assert_eq!(method(&between, &Options::default()).unwrap().status, Status::Infeasible);
    }
}

#[test]
fn rows_that_disagree_only_by_rounding_are_feasible() {
    let problem = build(
        &[(0.1, 0.1), (0.2, 1.0)],
        (&[(0, 1, 1.0)], &[]),
        &[(-INF, (&[], &[(0, 1.0), (1, 1.0)]), 0.3)],
    );
    assert_optimal(&problem, &solve(&problem, &Options::default()).unwrap(), 0.02);
}

#[test]
fn a_slight_slope_or_curvature_on_a_free_variable_gets_no_finite_bound() {
    let slope = build(&[(-INF, INF), (-1.0, 1.0)], (&[(1, 1, 1.0)], &[(0, 1e-11)]), &[]);
    let curvature = build(&[(-INF, INF), (-1.0, 1.0)], (&[(1, 1, 1.0), (0, 0, -1e-11)], &[]), &[]);
    let product = build(&[(-INF, INF), (-1.0, 1.0)], (&[(0, 1, 1.0)], &[]), &[]);
    for problem in [slope, curvature, product] {
        assert_eq!(solve_dual(&problem, &Options::default()).unwrap().bound, -INF);
        let solution = solve(&problem, &options([("node_limit", 200.into())])).unwrap();
        assert_eq!((solution.status, solution.bound), (Status::Unbounded, -INF));
    }
}

#[test]
fn what_rounding_hides_is_never_a_rigorous_proof() {
    let free = (-INF, INF);
    // 1e-17·x² + (y − z)² − x with x = y is strictly convex, though its curvature sums to zero.
    let objective: Terms = (&[(0, 0, 1e-17), (1, 1, 1.0), (1, 2, -2.0), (2, 2, 1.0)], &[(0, -1.0)]);
    let convex = build(&[free; 3], objective, &[(0.0, (&[], &[(0, 1.0), (1, -1.0)]), 0.0)]);
    // With x = 3 the coefficient of y rounds to zero, but y = −1e17 is feasible.
    let row: Terms = (&[(0, 1, 0.1)], &[(1, -0.30000000000000004)]);
    let cancelled = build(&[(3.0, 3.0), free], (&[], &[]), &[(1.0, row, INF)]);
    for method in [solve, solve_dual] {
        let limited = options([("node_limit", 200.into())]);
        assert_ne!(method(&convex, &limited).unwrap().status, Status::Unbounded);
        assert_ne!(method(&cancelled, &limited).unwrap().status, Status::Infeasible);
    }
}

#[test]
fn overflow_is_refused() {
    let problem = build(&[(-1e19, 1e19)], (&[(0, 0, -1e300)], &[]), &[]);
    for method in [solve, solve_dual] {
        assert!(
            method(&problem, &Options::default()).unwrap_err().to_string().contains("overflows")
        );
    }
}
