//! Models as people write them are solved as if they were tidy, and answered in their own terms.

use candual::{Options, Problem, Quadratic, Status, solve};

use crate::support::*;

const FREE: (f64, f64) = (-INF, INF);

/// The problem with a new last variable t in `range` as its objective, and t − f(x) in [0, `slack`].
fn with_objective_row(problem: &Problem, range: (f64, f64), slack: f64) -> Problem {
    let (n, f) = (problem.num_variables(), problem.objective());
    let bounds: Vec<_> =
        (0..n).map(|j| (problem.lower()[j], problem.upper()[j])).chain([range]).collect();
    let linear = [f.linear(), &[(n, -1.0)]].concat();
    build(&bounds, (&[], &[(n, 1.0)]), &[(-slack, (f.products(), &linear), 0.0)])
}

#[test]
fn an_objective_in_a_row_takes_no_more_nodes_and_keeps_its_multiplier() {
    let tidy = box_qp(5, 40, false);
    let expected = solve(&tidy, &Options::default()).unwrap();
    for slack in [0.0, INF] {
        let problem = with_objective_row(&tidy, FREE, slack);
        let solution =
            solve(&problem, &options([("node_limit", (expected.nodes as i64).into())])).unwrap();
        assert_optimal(&problem, &solution, expected.objective.unwrap());
        assert_close(solution.multipliers.unwrap()[0], 1.0, 1e-6);
    }
}

#[test]
fn an_epigraph_variable_stops_at_its_own_bound() {
    let falling = build(&[FREE; 2], (&[(0, 1, 1.0)], &[]), &[]);
    let problem = with_objective_row(&falling, (-2.5, INF), INF);
    assert_optimal(
        &problem,
        &solve(&problem, &options([("node_limit", 100.into())])).unwrap(),
        -2.5,
    );
}

#[test]
fn a_ray_comes_back_through_an_epigraph() {
    let concave = build(&[(1.0, INF)], (&[(0, 0, -1.0)], &[]), &[]);
    let problem = with_objective_row(&concave, FREE, INF);
    let solution = solve(&problem, &Options::default()).unwrap();
    assert_eq!(solution.status, Status::Unbounded);
    let (x, ray) = (solution.x.unwrap(), solution.ray.unwrap());
    assert!(ray[1] < 0.0);
    assert_eq!(problem.max_violation(&[x[0] + 64.0 * ray[0], x[1] + 64.0 * ray[1]]).unwrap(), 0.0);
}

#[test]
fn redundant_bounds_cost_nothing() {
    // Rosenbrock's function, with w = u².
    let objective: Terms =
        (&[(1, 1, 100.0), (1, 2, -200.0), (2, 2, 100.0), (0, 0, 1.0)], &[(0, -2.0)]);
    for reach in [1e2, 1e6, 1e9, INF] {
        let problem =
            build(&[(-reach, reach); 3], objective, &[(0.0, (&[(0, 0, 1.0)], &[(2, -1.0)]), 0.0)]);
        assert_optimal(
            &problem,
            &solve(&problem, &options([("node_limit", 1.into())])).unwrap(),
            -1.0,
        );
    }
}

#[test]
fn independent_parts_add_up_instead_of_multiplying() {
    let (part, copies) = (spread(5), 6);
    let n = part.num_variables();
    let mut problem = build(&vec![(0.0, 1.0); copies * n], (&[], &[]), &[]);
    let moved = |body: &Quadratic, by: usize| {
        let products = body.products().iter().map(|&(i, j, v)| (i + by, j + by, v));
        Quadratic::from_terms(products, body.linear().iter().map(|&(j, v)| (j + by, v)))
    };
    for (copy, row) in
        (0..copies).flat_map(|copy| part.constraints().iter().map(move |row| (copy, row)))
    {
        problem.add_constraint(moved(&row.body, copy * n), row.lower, row.upper).unwrap();
    }
    let distances = (1..=copies).map(|copy| (copy * n - 1, -1.0));
    problem.set_objective(Quadratic::from_terms([], distances), 2.9).unwrap();
    let solution =
        solve(&problem, &options([("node_engine", "lp".into()), ("node_limit", 3000.into())]))
            .unwrap();
    assert_optimal(&problem, &solution, 2.9 - 0.5 * copies as f64);
}

#[test]
fn a_bound_survives_a_chain_of_definitions() {
    // waste = area − 8 ≥ 0 and area = x·y. That bound is all that keeps the area up.
    let rows: [(f64, Terms, f64); 2] =
        [(-8.0, (&[], &[(3, 1.0), (2, -1.0)]), -8.0), (0.0, (&[(0, 1, 1.0)], &[(2, -1.0)]), 0.0)];
    let problem = build(&[(1.0, 8.0), (1.0, 4.0), FREE, (0.0, INF)], (&[], &[(3, 1.0)]), &rows);
    let solution = solve(&problem, &options([("node_limit", 1.into())])).unwrap();
    assert_optimal(&problem, &solution, 0.0);
}

#[test]
fn a_shifted_distance_takes_about_as_many_nodes() {
    let tidy = spread(5);
    let (n, nodes) = (tidy.num_variables(), solve(&tidy, &Options::default()).unwrap().nodes);
    let by = |j: usize| if j + 1 == n { 0.0 } else { j as f64 - 4.0 };
    let bounds: Vec<_> = (0..n).map(|j| (by(j), by(j) + 1.0)).collect();
    let mut problem = build(&bounds, (&[], tidy.objective().linear()), &[]);
    let origin: Vec<f64> = (0..n).map(|j| -by(j)).collect();
    for row in tidy.constraints() {
        let products = row.body.products();
        let crossed = products.iter().flat_map(|&(i, j, v)| [(i, -v * by(j)), (j, -v * by(i))]);
        let body =
            Quadratic::from_terms(products.to_vec(), crossed.chain(row.body.linear().to_vec()));
        problem.add_constraint(body, row.lower - row.body.value(&origin), INF).unwrap();
    }
    let few = options([("node_limit", (3 * nodes as i64 + 10).into())]);
    assert_optimal(&problem, &solve(&problem, &few).unwrap(), -0.5);
}

#[test]
fn far_bounds_do_not_hide_the_solution_of_a_convex_problem() {
    // The least t with |aₖᵀx − bₖ| ≤ t and x² ≤ t, for random data.
    let mut rng = fastrand::Rng::with_seed(1);
    let rows: Vec<Vec<_>> =
        (0..40).map(|_| (0..10).map(|j| (j, rng.f64() - 0.5)).collect()).collect();
    let sides: Vec<f64> = rows.iter().map(|_| rng.f64()).collect();
    let solved = |reach: f64| {
        let mut problem = build(
            &[(-reach, reach); 11],
            (&[], &[(10, 1.0)]),
            &[(-INF, (&[(0, 0, 1.0)], &[(10, -1.0)]), 0.0)],
        );
        for (row, &side) in rows.iter().zip(&sides) {
            let with = |t: f64| Quadratic::from_terms([], row.iter().copied().chain([(10, t)]));
            problem.add_constraint(with(-1.0), -INF, side).unwrap();
            problem.add_constraint(with(1.0), side, INF).unwrap();
        }
        (solve(&problem, &options([("node_limit", 1.into())])).unwrap(), problem)
    };
    let (solution, problem) = solved(1e9);
    assert_optimal(&problem, &solution, solved(INF).0.objective.unwrap());
    assert!(solution.rigorous);
}

#[test]
fn a_fit_far_from_the_origin_is_as_easy_as_one_next_to_it() {
    // Least squares in integers that sum to their target, with everything moved by `shift`.
    let solved = |shift: f64| {
        let (mut rng, n) = (fastrand::Rng::with_seed(2), 8);
        let (mut products, mut linear, mut constant) = (Vec::new(), Vec::new(), 0.0);
        for _ in 0..n + 2 {
            let row: Vec<_> = (0..n).map(|j| (j, f64::from(rng.i32(-99..=99)))).collect();
            let target =
                f64::from(rng.i32(-99..=99)) + shift * row.iter().map(|term| term.1).sum::<f64>();
            products.extend(
                row.iter().flat_map(|&(i, u)| row.iter().map(move |&(j, v)| (i, j, u * v))),
            );
            linear.extend(row.iter().map(|&(j, v)| (j, -2.0 * target * v)));
            constant += target * target;
        }
        let (sum, total): (Vec<_>, _) = ((0..n).map(|j| (j, 1.0)).collect(), shift * n as f64);
        let mut problem = build(
            &vec![(shift - 200.0, shift + 200.0); n],
            (&[], &[]),
            &[(total, (&[], &sum), total)],
        );
        problem.set_objective(Quadratic::from_terms(products, linear), constant).unwrap();
        (0..n).for_each(|j| problem.set_integer(j, j > 0).unwrap());
        (solve(&problem, &options([("node_limit", 500.into())])).unwrap(), problem)
    };
    let (solution, problem) = solved(2000.0);
    assert_optimal(&problem, &solution, solved(0.0).0.objective.unwrap());
}
