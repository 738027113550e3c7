//! Large sparse problems: the canonical dual by cliques, its nodes, and the local solve.

use std::f64::consts::PI;

use candual::{Problem, Status, dual_value, solve, solve_dual};
use fastrand::Rng;

use crate::generate::uniform;
use crate::support::*;

/// Too little for a dense block of order 500.
const MEGABYTES: i64 = 30;

fn by_cliques(problem: &Problem) -> candual::Solution {
    solve_dual(problem, &options([("memory_limit", MEGABYTES.into())])).unwrap()
}

#[test]
fn an_odd_ring_has_the_known_dual_and_spectrum() {
    let n = 801;
    let ring: Vec<_> = (0..n).map(|j| (j, (j + 1) % n, 1.0)).collect();
    let problem = build(&vec![(-1.0, 1.0); n], (&ring, &[]), &[]);
    let (dual, cosine) = (by_cliques(&problem).dual.unwrap(), (PI / n as f64).cos());
    assert_close(dual.value, -(n as f64) * cosine, 1e-7);
    assert_close(dual.max_eigenvalue, 2.0 + 2.0 * cosine, 1e-4);
    assert!(dual.min_eigenvalue.abs() < 1e-6, "{}", dual.min_eigenvalue);
    assert_eq!(dual.rank, n - 2);
    assert_close(dual_value(&problem, &dual.sigma).unwrap(), dual.value, 1e-7);
}

#[test]
fn a_band_without_a_gap_is_recovered_from_its_equilibrium() {
    // The planted corner is stationary for multipliers that make G diagonally dominant.
    let (n, mut rng) = (900, Rng::with_seed(1));
    let corner: Vec<f64> = (0..n).map(|_| if rng.bool() { 1.0 } else { -1.0 }).collect();
    let pairs = (0..n - 3).flat_map(|i| (1..=3).map(move |d| (i, i + d)));
    let products: Vec<_> = pairs.map(|(i, j)| (i, j, uniform(&mut rng, -1.0, 1.0))).collect();
    let mut linear: Vec<_> = (0..n).map(|j| (j, -8.0 * corner[j])).collect();
    for &(i, j, v) in &products {
        linear[i].1 -= v * corner[j];
        linear[j].1 -= v * corner[i];
    }
    let problem = build(&vec![(-1.0, 1.0); n], (&products, &linear), &[]);
    let solution = by_cliques(&problem);
    assert_optimal(&problem, &solution, problem.objective_value(&corner).unwrap());
    let dual = solution.dual.unwrap();
    assert!(dual.cholesky && dual.rank == n && dual.residual < 1e-8);
    dual.sigma.iter().for_each(|&sigma| assert_close(sigma, 4.0, 1e-3));
    dual.x_bar.iter().zip(&corner).for_each(|(&v, &wanted)| assert_close(v, wanted, 1e-3));
}

/// Unit vectors in the plane around a ring, each within 60 degrees of the next.
fn phases(n: usize, least_product: f64, rng: &mut Rng) -> Problem {
    let linear: Vec<_> = (0..2 * n).map(|j| (j, uniform(rng, -1.0, 1.0))).collect();
    let mut problem = build(&vec![(-1.0, 1.0); 2 * n], (&[], &linear), &[]);
    for (a, b) in (0..n).map(|k| (2 * k, (2 * k + 2) % (2 * n))) {
        for (other, lower, upper) in [(a, 1.0, 1.0), (b, least_product, INF)] {
            let body =
                candual::Quadratic::from_terms([(a, other, 1.0), (a + 1, other + 1, 1.0)], []);
            problem.add_constraint(body, lower, upper).unwrap();
        }
    }
    problem
}

#[test]
fn cliques_with_rows_bound_and_refute() {
    for (_, mut rng) in seeds(2) {
        let problem = phases(300, 0.5, &mut rng);
        let paper = by_cliques(&problem);
        assert_honest(&problem, &paper, paper.objective.unwrap());
        assert!(paper.rigorous && paper.gap().unwrap() < 0.15, "{:?}", paper.gap());
        assert_eq!(by_cliques(&phases(300, 1.01, &mut rng)).status, Status::Infeasible);
    }
}

#[test]
fn the_tree_on_cliques_closes_a_duality_gap() {
    // Phases that attract each other have no gap, but a weak LP. A triangle that hangs on them has one.
    let n = 600;
    let ring = phases(n / 2, -0.5, &mut Rng::with_seed(4));
    let mut products: Vec<_> = (0..n).map(|j| (j, (j + 2) % n, -1.0)).collect();
    products.extend([(n, n + 1, 5.0), (n + 1, n + 2, 5.0), (n, n + 2, 5.0), (0, n, 0.1)]);
    let field =
        ring.objective().linear().iter().map(|&(j, v)| (j, if j % 2 == 0 { v.abs() } else { v }));
    let mut problem =
        build(&vec![(-1.0, 1.0); n + 3], (&products, &field.collect::<Vec<_>>()), &[]);
    for row in ring.constraints() {
        problem.add_constraint(row.body.clone(), row.lower, row.upper).unwrap();
    }
    let paper = solve_dual(&problem, &Default::default()).unwrap();
    assert!(paper.gap().unwrap() > 5e-3);
    let solution = solve(&problem, &options([("node_limit", 50.into())])).unwrap();
    assert_optimal(&problem, &solution, paper.objective.unwrap());
}

#[test]
fn a_long_ill_conditioned_chain_gets_its_optimum() {
    [200, 900].into_iter().for_each(solve_chain);
}

fn solve_chain(n: usize) {
    // In u = 1/r, the rows say that u curves upward at least as a cosine does.
    let angle = 0.5 / n as f64;
    let mut bounds = vec![(1.0, 2.0); n];
    (bounds[0], bounds[1]) = ((1.0, 1.0), (1.0, angle.cos().recip()));
    let area: Vec<_> = (0..n).map(|j| (j, -1.0)).collect();
    let mut problem = build(&bounds, (&[], &area), &[]);
    for j in 1..n - 1 {
        let terms = [(j - 1, j + 1, 2.0 * angle.cos()), (j - 1, j, -1.0), (j, j + 1, -1.0)];
        problem.add_constraint(candual::Quadratic::from_terms(terms, []), -INF, 0.0).unwrap();
    }
    let optimum: f64 = (0..n).map(|j| -(j as f64 * angle).cos().recip()).sum();
    let solution = solve(&problem, &options([("node_limit", 1.into())])).unwrap();
    assert_honest(&problem, &solution, optimum);
    assert_close(solution.objective.unwrap(), optimum, 1e-5);
}

#[test]
fn a_fitted_decay_keeps_its_point() {
    // Two species decay at one unknown rate by the trapezoid rule. Solved backwards, as an elimination
    // may do, the rows magnify a last digit beyond any bound.
    let (steps, rate, speeds) = (400, 0.3_f64, [0.01, 1.9]);
    let mut bounds = vec![(-INF, INF); 2 * steps + 3];
    (bounds[0], bounds[1], bounds[2]) = ((0.0, 1.0), (100.0, 100.0), (100.0, 100.0));
    let last = 2 * steps + 1;
    let target = 100.0 * ((1.0 - 0.01 * rate) / (1.0 + 0.01 * rate)).powi(steps as i32);
    let mut problem = build(&bounds, (&[(last, last, 1.0)], &[(last, -2.0 * target)]), &[]);
    for j in 1..=2 * steps {
        let speed = speeds[(j - 1) % 2];
        let (products, linear) = ([(0, j, speed), (0, j + 2, speed)], [(j, -1.0), (j + 2, 1.0)]);
        let inflow = if j % 2 == 0 { 7.0 } else { 0.0 };
        problem
            .add_constraint(candual::Quadratic::from_terms(products, linear), inflow, inflow)
            .unwrap();
    }
    let solution = solve(&problem, &options([("node_limit", 1.into())])).unwrap();
    assert_close(solution.x.unwrap()[0], rate, 1e-5);
}

#[test]
fn a_variable_under_several_names_is_one_variable() {
    // x₁ = 2x₀ and x₂ = −x₁, so the objective is −4x₀² + x₀ on what the three boxes leave of it.
    let rows: [(f64, Terms, f64); 2] =
        [(0.0, (&[], &[(0, 0.2), (1, -0.1)]), 0.0), (0.0, (&[], &[(1, 3.0), (2, 3.0)]), 0.0)];
    let bounds = [(-INF, INF), (-3.0, 9.0), (-5.0, 7.0)];
    let mut problem = build(&bounds, (&[(1, 2, 1.0)], &[(0, 1.0)]), &rows);
    assert_optimal(&problem, &solve(&problem, &Default::default()).unwrap(), -22.5);
    problem.set_integer(0, true).unwrap();
    assert_optimal(&problem, &solve(&problem, &Default::default()).unwrap(), -14.0);
}
