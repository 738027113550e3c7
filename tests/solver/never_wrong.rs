//! Small models that tempt a solver into a wrong verdict.

use candual::{Options, Problem, Quadratic, Solution, Status, read_problem, solve, solve_dual};

use crate::exact::{Rational, violation};
use crate::support::*;

const FREE: (f64, f64) = (-INF, INF);

fn read(name: &str) -> Problem {
    read_problem(format!("{}/tests/solver/never-wrong/{name}.lp", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

fn limited() -> Options {
    options([("node_limit", 20_000.into())])
}

#[track_caller]
fn assert_proven(problem: &Problem, optimum: f64) {
    let solution = solve(problem, &limited()).unwrap();
    assert_optimal(problem, &solution, optimum);
    assert!(solution.rigorous);
    assert!(violation(problem, solution.x.as_ref().unwrap()) <= Rational::try_from(1e-6).unwrap());
    let paper = solve_dual(problem, &Options::default()).unwrap();
    assert!(!matches!(paper.status, Status::Infeasible | Status::Unbounded), "{paper:?}");
    assert_honest(problem, &paper, optimum);
}

macro_rules! optima {
    ($($test:ident: $file:literal => $optimum:expr,)*) => {$(
        #[test]
        fn $test() {
            assert_proven(&read($file), $optimum);
        }
    )*};
}

optima! {
    a_product_with_a_huge_range_is_not_overlooked: "free-product-optimal" => 2e10,
    bounds_that_double_row_by_row_are_kept: "lp-doubling-infeasible" => 1.0,
    a_fit_with_free_variables_is_feasible: "camera-scene3--epigraph" => 20451514.499742378,
    a_fit_with_free_variables_keeps_its_optimum: "camera-pixels-gram--epigraph" => 10580130.209070845,
    an_integer_optimum_is_not_rounded_away: "step-round-optimal" => 0.0,
    an_integer_optimum_is_not_rounded_away_at_the_root: "step-round-root" => 0.0,
    a_sign_given_as_a_row_allows_no_ray: "unbounded-sign-row" => 0.0,
    a_closed_plant_allows_no_ray: "unbounded-closed-plant" => 0.0,
    the_tolerance_makes_no_profit: "tolerance-profit" => 0.0,
    a_lost_basis_ends_nothing: "crash-simplex" => 0.0,
}

#[test]
fn a_violation_of_one_shows_next_to_a_side_of_1e16() {
    let problem = read("violation-integer");
    assert_eq!(problem.max_violation(&[100_000_001.0]).unwrap(), 1.0);
    assert_eq!(solve(&problem, &limited()).unwrap().status, Status::Infeasible);
}

#[test]
fn a_row_that_no_double_satisfies_gets_a_bound_and_no_point() {
    let problem = read("violation-linear");
    let solution = solve(&problem, &limited()).unwrap();
    assert_eq!((solution.status, &solution.x), (Status::GapOpen, &None));
    assert_honest(&problem, &solution, 2e12 / 3.0);
    assert_close(solution.bound, 2e12 / 3.0, 1e-12);
}

#[test]
fn a_slope_far_below_the_curvature_is_still_a_slope() {
    let objective: Terms = (&[(0, 0, 1e6), (0, 1, -2e6), (1, 1, 1e6)], &[(0, -1e-4)]);
    let problem = build(&[FREE; 2], objective, &[]);
    for method in [solve, solve_dual] {
        assert_eq!(method(&problem, &options([("node_limit", 300.into())])).unwrap().bound, -INF);
    }
}

#[test]
fn free_variables_cancel_provably_in_an_lp() {
    // Neither multiplier is a double, and the last two columns are each other's negatives.
    let rows: [(f64, Terms, f64); 2] = [
        (1.0, (&[], &[(0, 3.0), (1, 0.7), (2, -0.7)]), INF),
        (2.0, (&[], &[(0, -0.1), (1, 7.0), (2, -7.0)]), INF),
    ];
    let problem =
        build(&[FREE, (0.0, INF), (0.0, INF)], (&[], &[(0, 1.0), (1, 1.0), (2, -1.0)]), &rows);
    assert_proven(&problem, (5.6 + 6.1) / 21.07);
}

#[test]
fn a_form_that_is_exactly_flat_has_a_rigorous_bound() {
    let objective: Terms = (&[(0, 0, 9.0), (0, 1, -42.0), (1, 1, 49.0)], &[(0, 6.0), (1, -14.0)]);
    assert_proven(&build(&[FREE; 2], objective, &[]), -1.0);
}

/// (0.1x + 0.3y)² + z² − 2z as doubles give it, which is singular only to rounding.
fn nearly_flat() -> Problem {
    let products = [(0, 0, 0.1 * 0.1), (0, 1, 2.0 * 0.1 * 0.3), (1, 1, 0.3 * 0.3), (2, 2, 1.0)];
    let mut problem = build(&[FREE; 3], (&products, &[(2, -2.0)]), &[]);
    ["x", "y", "z"]
        .iter()
        .enumerate()
        .for_each(|(j, name)| problem.set_variable_name(j, name).unwrap());
    problem
}

#[test]
fn a_proof_within_a_radius_says_so_and_names_the_variables() {
    let Solution { status, rigorous, radius, needs_bounds, x, .. } =
        solve(&nearly_flat(), &limited()).unwrap();
    assert_eq!((status, rigorous), (Status::Optimal, false));
    assert_eq!(needs_bounds, ["x", "y"]);
    assert!(x.unwrap()[..2].iter().all(|v| 100.0 * v.abs().max(1.0) <= radius.unwrap()));

    let mut bounded = nearly_flat();
    (0..2).for_each(|j| bounded.set_variable_bounds(j, -10.0, 10.0).unwrap());
    let solution = solve(&bounded, &limited()).unwrap();
    assert_optimal(&bounded, &solution, -1.0);
    assert_eq!((solution.rigorous, solution.radius, solution.needs_bounds.len()), (true, None, 0));
}

#[test]
fn a_gap_that_free_variables_leave_open_names_them() {
    // x·y = 1 lets x come as near to zero as it likes, and w = x·z falls without end along a curve.
    let rows: [(f64, Terms, f64); 2] =
        [(1.0, (&[(0, 1, 1.0)], &[]), 1.0), (0.0, (&[(1, 1, 1.0)], &[(2, 1.0)]), 0.0)];
    let problem = build(&[(0.0, 1.0), (0.0, INF), FREE], (&[(0, 2, 1.0)], &[]), &rows);
    let solution = solve(&problem, &options([("node_limit", 300.into())])).unwrap();
    assert_eq!((solution.bound, solution.rigorous), (-INF, true));
    assert_eq!(solution.needs_bounds, ["x2", "x3"]);
}

#[test]
fn a_ray_needs_an_exactly_feasible_point() {
    // The circle has no point on this line, though one misses both by less than the tolerance.
    let circle: Terms = (&[(0, 0, 1.0), (1, 1, 1.0)], &[]);
    let with_line = |side: f64| {
        let rows = [(1.0, circle, 1.0), (side, (&[][..], &[(0, 1.0), (1, 1.0)][..]), INF)];
        build(&[FREE; 3], (&[], &[(2, -1.0)]), &rows)
    };
    let few = options([("node_limit", 100.into())]);
    assert_ne!(solve(&with_line(2.0_f64.sqrt() + 1e-12), &few).unwrap().status, Status::Unbounded);
    assert_eq!(solve(&with_line(1.3), &few).unwrap().status, Status::Unbounded);
}

#[test]
fn a_ray_is_exact() {
    // Along (1, 1) the second row drifts by only 1e-15 of its terms, but it ends the ray at 1e15.
    let rows: [(f64, Terms, f64); 2] = [
        (0.0, (&[], &[(0, 1.0), (1, -1.0)]), INF),
        (-INF, (&[], &[(0, 1.0 + 1e-15), (1, -1.0)]), 1.0),
    ];
    let problem = build(&[(0.0, INF); 2], (&[], &[(0, -1.0)]), &rows);
    assert_ne!(solve(&problem, &limited()).unwrap().status, Status::Unbounded);

    // Here (3, 1) misses by rounding, and a rational direction next to it is a ray.
    let row: Terms = (&[], &[(0, 0.1), (1, -0.3)]);
    let problem = build(&[(0.0, INF); 2], (&[], &[(0, -1.0)]), &[(0.7, row, 0.7)]);
    assert_eq!(solve(&problem, &limited()).unwrap().status, Status::Unbounded);
}

#[test]
fn a_last_digit_closes_no_node() {
    // With z = 93 the row asks for x ≤ −13 − 2e-16, as doubles have it. That is the optimum all the same.
    let row: Terms = (&[], &[(0, 1.0), (1, -0.1)]);
    let products = [(0, 0, 1.0), (0, 2, -1.0), (2, 2, 1.0), (1, 2, 0.25)];
    let bounds = [(-13.0, -12.0), (93.0, 94.0), (-30.0, 0.0)];
    let mut problem = build(&bounds, (&products, &[(1, 20.0)]), &[(-INF, row, -22.3)]);
    problem.set_integer(1, true).unwrap();
    let optimum = problem.objective_value(&[-13.0, 93.0, -18.125]).unwrap();
    for engine in ["lp", "sdp"] {
        let solution = solve(&problem, &options([("node_engine", engine.into())])).unwrap();
        assert_optimal(&problem, &solution, optimum);
    }
}

#[test]
fn a_complementarity_in_rounded_numbers_stays_feasible() {
    // (x − a)(y − b) = 0 multiplied out, where the other rows leave only x = a and y = b.
    for (_, mut rng) in seeds(200) {
        let [a, b] = [(); 2].map(|()| 0.1 * f64::from(rng.i32(-100..=100)));
        let rows: [(f64, Terms, f64); 2] = [
            (-a * b, (&[(0, 1, 1.0)], &[(0, -b), (1, -a)]), -a * b),
            (a - b, (&[], &[(0, 1.0), (1, -1.0)]), a - b),
        ];
        let problem = build(&[(a, a + 20.0), (b, b + 20.0)], (&[], &[(0, -1.0)]), &rows);
        let solution = solve(&problem, &limited()).unwrap();
        assert_eq!(solution.status, Status::Optimal);
        assert_close(solution.objective.unwrap(), -a, 1e-4);
    }
}

#[test]
fn a_knapsack_in_decimals_takes_what_fits_on_paper() {
    let row: Terms = (&[], &[(0, 0.1), (1, 0.2)]);
    let mut problem = build(&[(0.0, 1.0); 2], (&[], &[(0, -1.0), (1, -10.0)]), &[(-INF, row, 0.3)]);
    (0..2).for_each(|j| problem.set_integer(j, true).unwrap());
    assert_optimal(&problem, &solve(&problem, &limited()).unwrap(), -11.0);
}

#[test]
fn a_degenerate_vertex_makes_no_profit() {
    // Four rows and two bounds meet at (−6, 6).
    let rows: [(f64, Terms, f64); 4] = [
        (-108.0, (&[], &[(0, 9.0), (1, -9.0)]), INF),
        (-72.0, (&[], &[(0, 4.0), (1, -8.0)]), INF),
        (42.0, (&[], &[(1, 7.0)]), INF),
        (84.0, (&[], &[(0, -9.0), (1, 5.0)]), INF),
    ];
    let mut problem = build(&[(-6.0, 4.0), (6.0, 16.0)], (&[], &[]), &rows);
    let objective = Quadratic::from_terms([], [(0, 1299100.0), (1, -1698800.0)]);
    problem.set_objective(objective, 17987400.0).unwrap();
    assert_close(solve(&problem, &limited()).unwrap().objective.unwrap(), 0.0, 1e-7);
}

#[test]
fn a_ray_is_found_without_a_local_optimum_and_within_a_null_space() {
    let rows: [(f64, Terms, f64); 2] = [
        (21663.0, (&[], &[(0, 9.0), (1, -3.0)]), 21663.0),
        (24599.0, (&[], &[(0, 8.0), (1, -2.0)]), INF),
    ];
    let lp = build(&[(5074.0, INF), FREE], (&[], &[(0, -7.0), (1, 2.0)]), &rows);
    // (13x − 17y)² − x
    let products = [(0, 0, 169.0), (0, 1, -442.0), (1, 1, 289.0)];
    for problem in [lp, build(&[FREE; 2], (&products, &[(0, -1.0)]), &[])] {
        assert_eq!(solve(&problem, &limited()).unwrap().status, Status::Unbounded);
    }
}

#[test]
fn the_last_digit_of_a_large_side_is_allowed_for() {
    let row: Terms = (&[], &[(0, 72791508.4), (1, 29119901.4)]);
    let rows = [(-INF, row, 101911409.8), (2.0, (&[][..], &[(0, 1.0), (1, 1.0)][..]), INF)];
    let mut problem = build(&[(0.0, 1.0); 2], (&[], &[(0, 1.0)]), &rows);
    (0..2).for_each(|j| problem.set_integer(j, true).unwrap());
    assert_optimal(&problem, &solve(&problem, &limited()).unwrap(), 1.0);
}

#[test]
fn a_start_that_only_the_tolerance_allows_hides_no_optimum() {
    // The row's numbers are all below the tolerance, and it says x = y.
    let row: Terms = (&[], &[(0, 1e-7), (1, -1e-7)]);
    let mut problem =
        build(&[(0.0, 5.0); 2], (&[(0, 1, -0.25)], &[(0, -1.0), (1, 3.0)]), &[(0.0, row, 0.0)]);
    (0..2).for_each(|j| problem.set_integer(j, true).unwrap());
    problem.set_start(Some(&[5.0, 0.0])).unwrap();
    assert_optimal(&problem, &solve(&problem, &limited()).unwrap(), 0.0);
}

#[test]
fn nearly_parallel_rows_make_no_profit() {
    let problem = read("nearly-parallel");
    let solution = solve(&problem, &options([("node_limit", 200.into())])).unwrap();
    assert_honest(&problem, &solution, 0.0);
    assert!(solution.objective.is_none_or(|value| value > -1e-4), "{solution:?}");
}
