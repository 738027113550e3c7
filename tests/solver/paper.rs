//! The paper's method alone, against values computed with Clarabel and SeDuMi.

use candual::{
    Error, Options, Problem, Sense, Solution, Status, dual_value, equilibrium, solve_dual,
};

use crate::support::*;

fn dual(name: &str) -> Solution {
    solve_dual(&cec(name), &Options::default()).unwrap()
}

#[test]
fn dual_values() {
    let values =
        [-15.0, -30765.4508, 24.3062091, 2115.1917, 0.75, 943.98507, -0.8660254, -508.11388];
    for ((name, _), value) in CEC.into_iter().zip(values) {
        let solution = dual(name);
        let report = solution.dual.unwrap();
        assert_close(report.value, value, 1e-6);
        assert_close(dual_value(&cec(name), &report.sigma).unwrap(), value, 1e-6);
    }
}

#[test]
fn the_five_optima_are_found_and_only_three_are_proven() {
    let cases = [
        ("g01", true, Some("active_set")),
        ("g04", false, None),
        ("g07", true, Some("equilibrium")),
        ("g10", false, None),
        ("g18", true, Some("perturbation")),
    ];
    for (name, proven, route) in cases {
        let (solution, optimum) = (dual(name), CEC.iter().find(|case| case.0 == name).unwrap().1);
        assert_eq!(
            solution.status,
            if proven { Status::Optimal } else { Status::GapOpen },
            "{name}"
        );
        assert!((solution.objective.unwrap() / optimum - 1.0).abs() < 1e-8, "{name}");
        assert!(solution.max_violation.unwrap() < 1e-8 && solution.rigorous, "{name}");
        assert_eq!(solution.recovery, route.or(solution.recovery));
    }
}

#[test]
fn sigma_and_diagnostics_of_g01_and_g07() {
    let g01 = dual("g01").dual.unwrap();
    let sigma = [0, 0, 0, 0, 0, 0, 1, 1, 1, 5, 5, 5, 7, 2, 3, 2, 3, 2, 0, 0, 0, 1];
    for (k, expected) in sigma.into_iter().enumerate() {
        assert!((g01.sigma[k] - f64::from(expected)).abs() < 1e-3);
        assert_eq!(g01.active[k], expected > 0);
    }
    assert!(g01.rank < 13 && g01.condition > 1e6);

    let g07 = dual("g07").dual.unwrap();
    let sigma = [1.7165, 0.4745, 1.3759, 0.0205, 0.3120, 0.2870];
    (0..18).for_each(|k| assert!((g07.sigma[k] - sigma.get(k).unwrap_or(&0.0)).abs() < 1e-3));
    assert!(g07.cholesky && g07.rank == 10 && g07.residual < 1e-9);
    assert_close(g07.min_eigenvalue, 2.0, 1e-4);
    assert_close(g07.max_eigenvalue, 14.0, 1e-4);
    assert_close(g07.condition, 7.0, 1e-4);
    assert_close(cec("g07").objective_value(&g07.x_bar).unwrap(), 24.3062091, 1e-5);
}

#[test]
fn a_successful_cholesky_does_not_hide_that_g_is_singular() {
    assert!(dual("g04").dual.unwrap().rank < 5);
    let g10 = dual("g10").dual.unwrap();
    assert!(g10.rank < 8);
    assert!((g10.max_eigenvalue - 2.6e-4).abs() < 1e-5);
}

#[test]
fn the_papers_perturbation_of_g18_gives_its_point_and_leaves_the_bound() {
    let solution =
        solve_dual(&cec("g18"), &options([("perturbation", vec![0.05; 9].into())])).unwrap();
    let (a, b) = (-0.9659, -0.2588);
    solution
        .x
        .unwrap()
        .iter()
        .zip([a, b, b, a, a, b, b, a, 0.0])
        .for_each(|(&x, expected)| assert_close(x, expected, 1e-3));
    assert_close(solution.bound, -0.8660254, 1e-6);
    let short = solve_dual(&cec("g18"), &options([("perturbation", vec![0.05; 3].into())]));
    assert!(matches!(short, Err(Error::Length(_))));
}

#[test]
fn g_and_f_follow_the_papers_formulas() {
    // ½x₁² + x₁x₂ − x₂, with x₂² + x₁ ≤ 4, 1 ≤ x₁ ≤ 3 and x₂ ≥ 0.
    let problem = build(
        &[(1.0, 3.0), (0.0, INF)],
        (&[(0, 0, 0.5), (0, 1, 1.0)], &[(1, -1.0)]),
        &[(-INF, (&[(1, 1, 1.0)], &[(0, 1.0)]), 4.0)],
    );
    let at = equilibrium(&problem, &[2.0, 0.5, 3.0]).unwrap();
    assert_eq!((at.g, at.f), (vec![2.0, 1.0, 1.0, 4.0], vec![0.0, 4.0]));
    // −½FᵀG⁻¹F = −16/7, and the constants are −2·4 and 0.5·1·3.
    assert_close(dual_value(&problem, &[2.0, 0.5, 3.0]).unwrap(), -16.0 / 7.0 - 6.5, 1e-10);
    assert_eq!(dual_value(&problem, &[0.0; 3]).unwrap(), -INF);
    assert!(matches!(dual_value(&problem, &[-1.0, 0.0, 0.0]), Err(Error::Value(_))));
    assert!(matches!(dual_value(&problem, &[0.0]), Err(Error::Length(_))));
}

#[test]
fn multipliers_satisfy_the_kkt_equations() {
    for (name, _) in CEC {
        let (problem, solution) = (cec(name), dual(name));
        let (x, multipliers, m) =
            (solution.x.unwrap(), solution.multipliers.unwrap(), problem.num_constraints());
        let lagrangian = |x: &[f64]| {
            problem.objective().value(x)
                + problem
                    .constraints()
                    .iter()
                    .zip(&multipliers)
                    .map(|(row, y)| y * row.body.value(x))
                    .sum::<f64>()
        };
        for j in 0..x.len() {
            // A central difference is exact for a quadratic.
            let at = |step: f64| {
                lagrangian(
                    &x.iter()
                        .enumerate()
                        .map(|(k, v)| v + f64::from(k == j) * step)
                        .collect::<Vec<_>>(),
                )
            };
            assert_close((at(1.0) - at(-1.0)) / 2.0, -multipliers[m + j], 1e-5);
            assert!(
                multipliers[m + j] == 0.0
                    || (x[j]
                        - if multipliers[m + j] > 0.0 {
                            problem.upper()[j]
                        } else {
                            problem.lower()[j]
                        })
                    .abs()
                        < 1e-6
            );
        }
        for (row, &y) in
            problem.constraints().iter().zip(&multipliers).filter(|pair| *pair.1 != 0.0)
        {
            assert_close(row.body.value(&x), if y > 0.0 { row.upper } else { row.lower }, 1e-6);
        }
    }
}

#[test]
fn degenerate_duals_end_honestly() {
    let solved = |problem: &Problem| solve_dual(problem, &Options::default()).unwrap();
    // Dependent equalities, and a feasible set of one point with no interior.
    let sum: Terms = (&[], &[(0, 1.0), (1, 1.0)]);
    let twice = build(
        &[(-INF, INF); 2],
        (&[(0, 0, 1.0), (1, 1, 1.0)], &[]),
        &[(2.0, sum, 2.0), (2.0, sum, 2.0)],
    );
    assert_optimal(&twice, &solved(&twice), 2.0);
    let point = build(&[(-1.0, 1.0)], (&[], &[(0, 1.0)]), &[(-INF, (&[(0, 0, 1.0)], &[]), 0.0)]);
    assert_honest(&point, &solved(&point), 0.0);
    assert_close(solved(&point).bound, 0.0, 1e-4);
    // No σ makes G positive semidefinite, although the problem has an optimum.
    let concave = build(&[(0.0, INF)], (&[(0, 0, -1.0)], &[]), &[(-INF, (&[], &[(0, 1.0)]), 2.0)]);
    let solution = solved(&concave);
    assert_eq!((solution.status, solution.bound, solution.dual), (Status::GapOpen, -INF, None));
    // An unbounded dual.
    let mut empty = build(&[(0.0, 1.0); 2], sum, &[(1.5, (&[(0, 1, 1.0)], &[]), INF)]);
    assert_eq!((solved(&empty).status, solved(&empty).bound), (Status::Infeasible, INF));
    empty.set_sense(Sense::Maximize);
    assert_eq!(solved(&empty).bound, -INF);
}

#[test]
fn another_solvers_rounding_is_no_wrong_sign() {
    let problem = build(
        &[(0.0, 1.0); 2],
        (&[(0, 0, 1.0), (1, 1, 1.0)], &[]),
        &[(-INF, (&[], &[(0, 1.0)]), 3.0)],
    );
    assert_close(dual_value(&problem, &[-3e-10, -3e-10, 0.0]).unwrap(), 0.0, 1e-9);
    // G = 0, so F must be 0 too.
    let linear = build(&[(0.0, 100.0)], (&[], &[(0, -1.0)]), &[(-INF, (&[], &[(0, 1.0)]), 3.0)]);
    assert_close(dual_value(&linear, &[1.0 - 2e-9, -1e-9]).unwrap(), -3.0, 1e-5);
    assert_eq!(dual_value(&linear, &[0.999, 0.0]).unwrap(), -INF);
    for (sigma, cause) in [
        (
            [-0.1, 0.0, 0.0],
            "sigma for constraint c1 is -0.1, but a negative one needs a lower limit",
        ),
        (
            [0.0, 0.0, -0.1],
            "sigma for variable x2 is -0.1, but only a 0-1 variable's may be negative",
        ),
    ] {
        assert_eq!(dual_value(&problem, &sigma).unwrap_err().to_string(), cause);
    }
}
