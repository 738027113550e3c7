//! The global search on problems with a known structure.

use candual::{Options, Problem, Status, solve};

use crate::support::*;

fn solved(problem: &Problem) -> candual::Solution {
    solve(problem, &Options::default()).unwrap()
}

#[test]
fn all_cec_problems_are_proven_at_both_gaps() {
    for (name, optimum) in CEC {
        let problem = cec(name);
        assert_optimal(&problem, &solved(&problem), optimum);
        let tight = solve(&problem, &options([("gap", 1e-7.into()), ("absolute_gap", 0.0.into())]))
            .unwrap();
        assert_optimal(&problem, &tight, optimum);
        assert!(tight.gap().unwrap() <= 1e-7 && tight.rigorous, "{name}");
    }
}

#[test]
fn convex_problems_and_cones_need_no_branching() {
    let free = [(-INF, INF); 3];
    let ellipse: Terms = (&[(0, 0, 2.0), (0, 1, 2.0), (1, 1, 1.0)], &[]);
    let on_ellipse = build(&free[..2], (&[], &[(0, 1.0)]), &[(-INF, ellipse, 4.0)]);
    // The distance from (3, 4) to the line x + y = 1, as a cone with free variables.
    let cone: Terms = (&[(0, 0, 1.0), (1, 1, 1.0), (2, 2, -1.0)], &[(0, -6.0), (1, -8.0)]);
    let distance = build(
        &[free[0], free[0], (0.0, INF)],
        (&[], &[(2, 1.0)]),
        &[(-INF, cone, -25.0), (1.0, (&[], &[(0, 1.0), (1, 1.0)]), 1.0)],
    );
    let rotated =
        build(&[(0.0, INF); 2], (&[], &[(0, 1.0), (1, 4.0)]), &[(9.0, (&[(0, 1, 1.0)], &[]), INF)]);
    let singular =
        build(&free[..2], (&[(0, 0, 1.0), (0, 1, -2.0), (1, 1, 1.0)], &[(0, 2.0), (1, -2.0)]), &[]);
    for (problem, optimum) in
        [(on_ellipse, -2.0), (distance, 18.0_f64.sqrt()), (rotated, 12.0), (singular, -1.0)]
    {
        let solution = solved(&problem);
        assert_optimal(&problem, &solution, optimum);
        assert_eq!(solution.nodes, 1);
    }
}

#[test]
fn a_large_sparse_convex_problem_needs_no_branching() {
    // Σ(xⱼ₋₁ − 2xⱼ + xⱼ₊₁)² + Σ(xⱼ² − 2xⱼ) is least at all ones, and is not diagonally dominant.
    let n = 8000;
    let stencil = [(0, 1.0), (1, -2.0), (2, 1.0)];
    let bends = (0..n - 2).flat_map(|j| {
        stencil.into_iter().flat_map(move |a| stencil.map(|b| (j + a.0, j + b.0, a.1 * b.1)))
    });
    let products: Vec<_> = bends.chain((0..n).map(|j| (j, j, 1.0))).collect();
    let linear: Vec<_> = (0..n).map(|j| (j, -2.0)).collect();
    let problem = build(&vec![(-INF, INF); n], (&products, &linear), &[]);
    let solution = solve(&problem, &options([("node_limit", 1.into())])).unwrap();
    assert_optimal(&problem, &solution, -(n as f64));
    assert!(solution.rigorous);
}

#[test]
fn a_problem_too_large_to_factorise_still_gets_a_good_point() {
    // The nearest point to all twos with Σx² ≤ n is all ones. The one row makes any factor dense.
    let n = 3500;
    let squares: Vec<_> = (0..n).map(|j| (j, j, 1.0)).collect();
    let linear: Vec<_> = (0..n).map(|j| (j, -4.0)).collect();
    let problem = build(
        &vec![(0.0, 3.0); n],
        (&squares, &linear),
        &[(0.5 * n as f64, (&squares, &[]), n as f64)],
    );
    let solution = solve(&problem, &options([("cutoff", (-1e9).into())])).unwrap();
    assert_honest(&problem, &solution, -3.0 * n as f64);
    assert_close(solution.objective.unwrap(), -3.0 * n as f64, 1e-4);
}

#[test]
fn switched_squares_are_bounded_by_their_perspective() {
    // Σ(zⱼ + 36xⱼ²) with Σx = 1 and xⱼ ≤ zⱼ: k switches cost k + 36/k, least at k = 6.
    let n = 20;
    let squares: Vec<_> = (0..n).map(|j| (j, j, 36.0)).collect();
    let [flows, switches] =
        [0, n].map(|first| (first..first + n).map(|j| (j, 1.0)).collect::<Vec<_>>());
    let mut problem =
        build(&vec![(0.0, 1.0); 2 * n], (&squares, &switches), &[(1.0, (&[], &flows), 1.0)]);
    for j in 0..n {
        problem.set_integer(n + j, true).unwrap();
        problem
            .add_constraint(
                candual::Quadratic::from_terms([], [(j, 1.0), (n + j, -1.0)]),
                -INF,
                0.0,
            )
            .unwrap();
    }
    assert_optimal(
        &problem,
        &solve(&problem, &options([("node_limit", 500.into())])).unwrap(),
        12.0,
    );
}

#[test]
fn a_point_is_never_so_far_out_that_its_value_is_rounding() {
    // (x − y)² − x falls without end along x = y, where the squares cancel.
    let problem =
        build(&[(-INF, INF); 2], (&[(0, 0, 0.3), (0, 1, -0.6), (1, 1, 0.3)], &[(0, -1.0)]), &[]);
    let solution = solve(&problem, &options([("node_limit", 300.into())])).unwrap();
    assert_eq!((solution.status, solution.bound), (Status::Unbounded, -INF));
    assert_close(
        problem.objective().value(&solution.x.unwrap()),
        solution.objective.unwrap(),
        1e-7,
    );
}

#[test]
fn five_points_in_a_square_are_at_most_half_a_diagonal_apart() {
    assert_optimal(&spread(5), &solved(&spread(5)), -0.5);
}

#[test]
fn a_ray_stays_feasible_and_improves() {
    let line = build(
        &[(0.0, INF), (-INF, INF)],
        (&[], &[(0, -1.0)]),
        &[(1.0, (&[], &[(0, 3.0), (1, -7.0)]), 1.0)],
    );
    let hyperbola =
        build(&[(0.0, INF); 2], (&[], &[(0, -1.0)]), &[(1.0, (&[(0, 1, 1.0)], &[]), INF)]);
    let mut whole = build(
        &[(0.0, INF); 2],
        (&[(0, 1, -1.0)], &[]),
        &[(0.0, (&[], &[(0, 2.0), (1, -3.0)]), 0.0)],
    );
    (0..2).for_each(|j| whole.set_integer(j, true).unwrap());
    for problem in [line, hyperbola, whole] {
        let solution = solved(&problem);
        assert_eq!(solution.status, Status::Unbounded);
        let (x, ray) = (solution.x.unwrap(), solution.ray.unwrap());
        let far: Vec<f64> = x.iter().zip(&ray).map(|(x, d)| x + 1000.0 * d).collect();
        assert!(problem.max_violation(&far).unwrap() < 1e-6);
        assert!(problem.objective_value(&far).unwrap() < solution.objective.unwrap() - 100.0);
    }
}

#[test]
fn a_problem_that_is_unbounded_only_along_a_curve_stays_open() {
    let parabola = build(
        &[(-INF, INF); 2],
        (&[], &[(0, -1.0)]),
        &[(0.0, (&[(0, 0, 1.0)], &[(1, -1.0)]), 0.0)],
    );
    let solution = solve(&parabola, &options([("node_limit", 500.into())])).unwrap();
    assert!(matches!(solution.status, Status::GapOpen | Status::NodeLimit));
    assert_eq!(solution.bound, -INF);
}

#[test]
fn the_users_start_is_never_lost() {
    let mut problem = box_qp(3, 40, true);
    let best = solved(&problem);
    problem.set_start(best.x.as_deref()).unwrap();
    let stopped = solve(&problem, &options([("time_limit", 0.0.into())])).unwrap();
    assert_eq!((stopped.objective, stopped.recovery), (best.objective, Some("start")));
}

#[test]
fn a_large_sparse_problem_does_without_dense_matrices() {
    // A chain of 20,000 products, each at least −1 and all −1 where the signs alternate.
    let n = 20_000;
    let products: Vec<_> = (1..n).map(|j| (j - 1, j, 1.0)).collect();
    let problem = build(&vec![(-1.0, 1.0); n], (&products, &[(0, 1.0)]), &[]);
    let solution = solve(&problem, &options([("node_limit", 1.into())])).unwrap();
    assert_honest(&problem, &solution, -(n as f64));
    assert_close(solution.bound, -(n as f64), 1e-3);
    let paper = candual::solve_dual(&problem, &Options::default()).unwrap();
    assert_optimal(&problem, &paper, -(n as f64));
    let refused = candual::solve_dual(&problem, &options([("memory_limit", 1.into())]));
    assert!(matches!(refused, Err(candual::Error::Limit(_))));
}
