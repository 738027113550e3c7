//! Formulas, and their lifting to a QCQP.

use candual::{Error, Options, Problem, Quadratic, Sense, Status, solve, solve_dual};
use fastrand::Rng;

use crate::support::*;

const FREE: (f64, f64) = (-INF, INF);

fn model(bounds: &[(f64, f64)], objective: &str, rows: &[(f64, &str, f64)]) -> Problem {
    let mut problem = build(bounds, (&[], &[]), &[]);
    problem.set_objective_formula(objective).unwrap();
    for &(lower, formula, upper) in rows {
        let k = problem.add_constraint(Quadratic::default(), lower, upper).unwrap();
        problem.set_constraint_formula(k, formula).unwrap();
    }
    problem
}

fn limited(problem: &Problem) -> candual::Solution {
    solve(problem, &options([("node_limit", 3000.into())])).unwrap()
}

#[test]
fn known_optima_are_proven() {
    let hs071 = [(25.0, "x1*x2*x3*x4", INF), (40.0, "x1^2 + x2^2 + x3^2 + x4^2", 40.0)];
    let camel = "4*x1^2 - 2.1*x1^4 + x1^6/3 + x1*x2 - 4*x2^2 + 4*x2^4";
    let sites = "sqrt(x1^2 + x2^2) + sqrt((x1 - 1)^2 + x2^2) + sqrt(x1^2 + (x2 - 1)^2)";
    for (problem, optimum) in [
        (model(&[(1.0, 2.0); 3], "x1^2*x2/x3", &[(5.0, "x1 + x2 + x3", 5.0)]), 1.0),
        (model(&[(1.0, 5.0); 4], "x1*x4*(x1 + x2 + x3) + x3", &hs071), 17.01401729),
        (model(&[(-3.0, 3.0); 2], camel, &[]), -1.03162846),
        (model(&[FREE; 2], "100*(x2 - x1^2)^2 + (1 - x1)^2", &[]), 0.0),
        (model(&[FREE; 2], sites, &[]), (2.0 + 3.0_f64.sqrt()).sqrt()),
        (model(&[(0.0, INF)], "x1 + 4/x1", &[]), 4.0),
        (model(&[(-INF, 0.0)], "-x1 - 4*x1^-1", &[]), 4.0),
        (model(&[(-1.0, 3.0)], "x1^1.5 - 1.5*x1", &[]), -0.5),
        (model(&[FREE; 2], "-x1 - sqrt(1 - x1^2 - x2^2)", &[]), -(2.0_f64.sqrt())),
        (model(&[FREE], "abs(x1 - 1) + max(x1, -2*x1, 3)", &[]), 3.0),
        (model(&[(-2.0, 3.0); 2], "min(x1, x2) - abs(x1 - x2)", &[]), -7.0),
        (model(&[FREE; 2], "x1^2 + x2^2", &[(2.0, "abs(x1) + abs(x2)", INF)]), 2.0),
    ] {
        let solution = limited(&problem);
        println!("{}", problem.objective_formula().unwrap());
        assert_optimal(&problem, &solution, optimum);
        assert_eq!(
            solution.multipliers.unwrap().len(),
            problem.num_constraints() + problem.num_variables()
        );
    }
}

#[test]
fn multiplying_out_changes_no_answer() {
    // Rounded, these squares would be indefinite, or lose their minimum to cancellation.
    for formula in [
        "0.1*(x1 - 3*x2)^2 + 0.7*(0.1*x2 - 0.3*x3)^2",
        "(x1 - 100000000.1)^2",
        "sqrt((x1 - 900.1)^2)",
    ] {
        let problem = model(&[FREE; 3], formula, &[]);
        assert_optimal(&problem, &limited(&problem), 0.0);
    }
}

#[test]
fn no_factor_magnifies_a_rounded_coefficient() {
    let wide = [(0.0, 2000.0)];
    for (problem, optimum) in [
        (model(&wide, "x1", &[(-INF, "1e8*(x1 - 123.4)^2", 1e-6)]), 123.3999999),
        (model(&wide, "(x1 - 999.7)^2/1e-9", &[]), 0.0),
        (model(&[(0.0, 1000.0)], "-(0.001*x1)^120", &[]), -1.0),
        (model(&[(0.0, 100.0)], "-(x1/100)^200", &[]), -1.0),
        (model(&[(0.0, 1.0)], "abs(x1 + 0.3 + 1e12 - 1e12) + x1", &[]), 0.3),
        (model(&[(0.0, 1e12)], "-x1", &[(0.0, "x1/49*49 - x1", INF)]), -1e12),
        (model(&[FREE; 2], "(x1/3 - x2)^2 - x1 + 3*x2", &[]), -2.25),
    ] {
        assert_optimal(&problem, &limited(&problem), optimum);
    }
}

#[test]
fn a_ray_holds_for_the_exact_coefficients() {
    // The double nearest to 1/3 is below it.
    let level = model(&[(0.0, INF), FREE], "3*x2 - x1", &[(0.0, "x2 - abs(x1)/3", INF)]);
    assert_ne!(limited(&level).status, Status::Unbounded);
    let falling = model(&[(0.0, INF), FREE], "2*x2 - x1", &[(0.0, "x2 - abs(x1)/3", INF)]);
    assert_eq!(limited(&falling).status, Status::Unbounded);
    let empty = model(&[(0.0, 1.0); 2], "x1", &[(0.4, "x1*x2^2/3", INF)]);
    assert_eq!(limited(&empty).status, Status::Infeasible);
}

#[test]
fn no_point_owes_its_value_to_a_pole_a_flat_row_or_cancellation() {
    let (unit, value) = ((0.0, 1.0), (-5.0, 5.0));
    let quartic = "x1^4 - 4e4*x1^3 + 6e8*x1^2 - 4e12*x1 + 1e16";
    for (problem, least) in [
        (
            model(&[unit, unit, value], "x3", &[(0.0, "x3 - x1/x2", INF), (0.0, "x1 - 2*x2", INF)]),
            2.0,
        ),
        (model(&[unit; 2], "-x1/(x1 + x2)", &[(-INF, "3*x1 - x2", 0.0)]), -0.25),
        (model(&[unit; 2], "x1/(x1 + x2 - 1)", &[(1.0, "x1 + x2", INF)]), 1.0),
        (model(&[unit], "-(sqrt(1 + x1) - 1)/x1", &[]), -0.5),
        (model(&[(-1.0, 1.0)], "-x1", &[(-INF, "x1^20", 0.0)]), 0.0),
        (model(&[(9e3, 11e3)], quartic, &[]), 0.0),
    ] {
        let solution = solve(&problem, &options([("node_limit", 500.into())])).unwrap();
        assert!(solution.objective.unwrap() >= least - 2e-6, "{solution:?}");
        assert_honest(&problem, &solution, least);
    }
}

#[test]
fn a_tiny_side_is_no_tolerance() {
    let (small, unit) = ((0.0, 0.1), (0.0, 1.0));
    let beam = [(5e-11, "x1*x2^3/12", INF), (-INF, "x2 - 2*x1", 0.0)];
    let width = 7.5e-11_f64.powf(0.25);
    for (problem, optimum) in [
        (model(&[small; 2], "7850*x1*x2 + x1 + x2", &beam), 15700.0 * width * width + 3.0 * width),
        (model(&[unit], "x1", &[(9e-10, "x1^10", INF)]), 9e-10_f64.powf(0.1)),
        (model(&[unit], "x1", &[(1e-10, "x1^5", 1e-10)]), 0.01),
        (
            model(&[unit; 2], "x1 + x2", &[(1e-9, "sqrt(x1)*x2^4", INF)]),
            9.0 * (1e-9 / 4096_f64).powf(1.0 / 4.5),
        ),
    ] {
        let solution = limited(&problem);
        assert_close(solution.objective.unwrap(), optimum, 1e-4);
        assert_honest(&problem, &solution, optimum);
    }
}

#[test]
fn multipliers_hold_at_any_scale_and_at_a_kink() {
    let ring = [(4e-4, "sqrt(x1^2 + x2^2)", INF)];
    for (problem, multiplier) in [
        (model(&[(1.0, 5000.0)], "x1", &[(-INF, "1e10/x1^5", 1.0)]), 20.0),
        (model(&[(-1.0, 1.0); 2], "sqrt((x1 - 1e-4)^2 + x2^2)", &ring), -1.0),
        (model(&[FREE; 2], "abs(x1) + 3*abs(x2)", &[(2.0, "x1 + x2", INF)]), -1.0),
        (model(&[FREE; 2], "max(x1, x2)", &[(2.0, "x1 + 3*x2", INF)]), -0.25),
    ] {
        assert_close(limited(&problem).multipliers.unwrap()[0], multiplier, 1e-3);
    }
}

#[test]
fn zero_over_zero_is_no_point_and_no_ray() {
    let nowhere = limited(&model(&[(0.0, 0.0); 2], "x1/x2", &[]));
    assert!(nowhere.x.is_none() && nowhere.status != Status::Unbounded);
    let constant = model(&[(0.0, 1.0); 2], "x1/x2", &[(0.0, "x1 - 2*x2", 0.0)]);
    let solution = limited(&constant);
    assert_ne!(solution.status, Status::Unbounded);
    assert_honest(&constant, &solution, 2.0);
    assert_eq!(limited(&model(&[(0.0, INF), (1.0, 2.0)], "-x1/x2", &[])).status, Status::Unbounded);
    assert_eq!(limited(&model(&[(-2.0, -1.0)], "0*sqrt(x1)", &[])).status, Status::Infeasible);
}

#[test]
fn a_count_that_divides_is_not_zero() {
    for formula in [
        "(3*x1 + 5*x2 + 4*x3)/(x1 + x2 + x3)",
        "(3*x1 + 5*x2 + 4*x3)/(0.5*x1 + 2.5*x2*x3)",
        "(x1 + x2)/x1 + x3",
    ] {
        let mut problem = model(&[(0.0, 2.0); 3], formula, &[]);
        (0..3).for_each(|j| problem.set_integer(j, true).unwrap());
        let points = (0..27).map(|k| [k % 3, k / 3 % 3, k / 9].map(f64::from));
        let least = points.map(|x| problem.objective_value(&x).unwrap()).fold(INF, f64::min);
        assert_optimal(&problem, &limited(&problem), least);
    }
}

#[test]
fn multipliers_belong_to_the_problem_as_written() {
    let problem = model(&[(1.0, 2.0), (1.0, 9.0)], "x1^3 + x2^3", &[(6.0, "x1*x2^2/2", INF)]);
    let multipliers = limited(&problem).multipliers.unwrap();
    // At (2, √6), 3x₂² = λ·x₁x₂ and μ₁ = λ·x₂²/2 − 3x₁², unless x₁ would rather be smaller.
    let x = limited(&problem).x.unwrap();
    assert_close(multipliers[0], -3.0 * x[1] / x[0], 1e-5);
    assert_close(multipliers[1], 1.5 * x[1].powi(3) / x[0] - 3.0 * x[0] * x[0], 1e-5);
    let dual = solve_dual(&problem, &Options::default()).unwrap().dual.unwrap();
    assert_eq!((dual.sigma.len(), dual.x_bar.len()), (3, 2));
}

#[test]
fn common_terms_are_shared() {
    let added =
        |formula| model(&[(1.0, 2.0); 3], formula, &[]).lifted().unwrap().num_variables() - 3;
    assert_eq!(added("x1*x2*x3 + 2*x3*(x2*x1)"), 1);
    assert_eq!(added("x1^4 + x1^3 + x1*x1*x2"), 1);
    assert_eq!(added("abs(x1 - x2) + abs(x2 - x1) + x1/x2 + 3*x1/(2*x2)"), 2);
    assert_eq!(added("(x1 + x2)*(x2 - x3)"), 0);
}

#[test]
fn text_reads_back_and_faults_are_named() {
    let mut problem = Problem::new(2).unwrap();
    for text in
        ["-x1^2 - (x1 - x2)/(2*x2)", "(-x1)^-2*sqrt(x2) + -3", "max(x1, min(abs(x2), 1e-7))"]
    {
        problem.set_objective_formula(text).unwrap();
        assert_eq!(problem.objective_formula().unwrap(), text);
    }
    let before = problem.clone();
    for (text, cause) in [
        ("exp(x1)", "does not support exp"),
        ("2^x1", "a variable in an exponent"),
        ("x1^(1/3)", "the exponent 0.33"),
        ("x1^2^2", "needs parentheses"),
        ("x0", "x1 to x2"),
        ("x(1)", "as x1"),
        ("x1/(2 - 2)", "division by zero"),
        ("2 x1", "at character 3, found 'x1'"),
        ("abs(x1, x2)", "an operator"),
        ("(x1", "expected ')'"),
        ("x1)", "without a '('"),
        ("x1 +", "the formula ends"),
        ("sqrt(-1)", "NaN"),
    ] {
        let message = problem.set_objective_formula(text).unwrap_err().to_string();
        assert!(message.starts_with("in the objective: ") && message.contains(cause), "{message}");
        assert_eq!(problem, before);
    }
    assert!(matches!(candual::dual_value(&problem, &[0.0; 2]), Err(Error::Unsupported(_))));
}

fn random_formula(depth: usize, rng: &mut Rng) -> String {
    if depth == 0 {
        return if rng.u8(..4) == 0 {
            format!("({})", rng.i32(1..6))
        } else {
            format!("x{}", rng.usize(1..=2))
        };
    }
    let (a, b) = (random_formula(depth - 1, rng), random_formula(rng.usize(..depth), rng));
    match rng.usize(..11) {
        k @ 0..5 => format!("({a} {} {b})", ["+", "-", "*", "*", "/"][k]),
        5 => format!("({a}^{})", [2.0, 3.0, 4.0, -1.0, -2.0, 1.5][rng.usize(..6)]),
        6 => format!("(-{a})"),
        k @ 7..9 => format!("{}({a})", ["abs", "sqrt"][k - 7]),
        k => format!("{}({a}, {b})", ["min", "max"][k - 9]),
    }
}

#[test]
fn no_point_of_a_grid_beats_the_bound() {
    let (mut cases, mut proven) = (0, 0);
    for (_, mut rng) in seeds(200) {
        let bounds = [(); 2].map(|()| f64::from(rng.i32(-3..3))).map(|lower| (lower, lower + 4.0));
        let mut problem = build(
            &bounds,
            (&[], &[(0, 0.25)]),
            &[(-INF, (&[], &[(1, 0.5)]), f64::from(rng.i32(-1..4)))],
        );
        problem.set_sense(if rng.bool() { Sense::Minimize } else { Sense::Maximize });
        problem.set_integer(0, rng.u8(..4) == 0).unwrap();
        let texts = [random_formula(3, &mut rng), random_formula(2, &mut rng)];
        let set = problem
            .set_objective_formula(&texts[0])
            .and_then(|()| problem.set_constraint_formula(0, &texts[1]));
        let Ok(solution) =
            set.and_then(|()| solve(&problem, &options([("node_limit", 200.into())])))
        else {
            continue;
        };
        println!("{texts:?} on {bounds:?}: {:?}", solution.status);
        let grid = (0..33 * 33).map(|k| {
            [bounds[0].0 + f64::from(k % 33) / 8.0, bounds[1].0 + f64::from(k / 33) / 8.0]
        });
        for x in grid.filter(|x| problem.max_violation(x).unwrap() == 0.0) {
            assert_ne!(solution.status, Status::Infeasible, "{x:?}");
            if solution.rigorous {
                assert_honest(&problem, &solution, problem.objective_value(&x).unwrap());
            }
        }
        cases += 1;
        proven += usize::from(matches!(solution.status, Status::Optimal | Status::Infeasible));
    }
    println!("{proven} of {cases} are proven");
    assert!(cases < 100 || 10 * proven > 6 * cases);
}
