//! What the solver's tests share.

use candual::{Options, Problem, Quadratic, Sense, Solution, Status, Value, read_problem};
use fastrand::Rng;

pub const INF: f64 = f64::INFINITY;

/// The eight quadratic CEC 2006 problems and their optima.
pub const CEC: [(&str, f64); 8] = [
    ("g01", -15.0),
    ("g04", -30665.5386717833),
    ("g07", 24.3062090682),
    ("g10", 7049.2480205287),
    ("g11", 0.75),
    ("g15", 961.7151721),
    ("g18", -0.8660254037844386),
    ("g23", -400.0),
];

pub fn cec(name: &str) -> Problem {
    read_problem(format!("{}/examples/cec2006/{name}.qplib", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

pub fn options<const N: usize>(settings: [(&str, Value); N]) -> Options {
    let mut options = Options::default();
    for (name, value) in settings {
        options.set(name, value).unwrap();
    }
    options
}

/// The first `count` seeds. `CANDUAL_TEST_SEEDS` asks for another count, or for `FROM..TO`.
pub fn seeds(count: u64) -> impl Iterator<Item = (u64, Rng)> {
    let wanted = std::env::var("CANDUAL_TEST_SEEDS").unwrap_or(count.to_string());
    let (from, to) = wanted.split_once("..").unwrap_or(("0", &wanted));
    let range = from.parse().unwrap()..to.parse().unwrap();
    range.inspect(|seed| println!("seed {seed}")).map(|seed| (seed, Rng::with_seed(seed)))
}

/// Products `(i, j, v)` and linear terms `(j, v)`.
pub type Terms<'a> = (&'a [(usize, usize, f64)], &'a [(usize, f64)]);

pub fn build(bounds: &[(f64, f64)], objective: Terms, rows: &[(f64, Terms, f64)]) -> Problem {
    let body =
        |terms: Terms| Quadratic::from_terms(terms.0.iter().copied(), terms.1.iter().copied());
    let mut problem = Problem::new(bounds.len()).unwrap();
    for (j, &(lower, upper)) in bounds.iter().enumerate() {
        problem.set_variable_bounds(j, lower, upper).unwrap();
    }
    problem.set_objective(body(objective), 0.0).unwrap();
    for &(lower, terms, upper) in rows {
        problem.add_constraint(body(terms), lower, upper).unwrap();
    }
    problem
}

/// Makes the first `count` variables integer.
pub fn with_integers(mut problem: Problem, count: usize) -> Problem {
    (0..count).for_each(|j| problem.set_integer(j, true).unwrap());
    problem
}

/// A dense problem on [0, 1]ⁿ with whole coefficients.
pub fn box_qp(seed: u64, n: usize, binary: bool) -> Problem {
    let mut rng = Rng::with_seed(seed);
    let products: Vec<_> = (0..n)
        .flat_map(|j| (0..=j).map(move |i| (i, j)))
        .map(|(i, j)| (i, j, f64::from(rng.i32(-50..=50))))
        .collect();
    let linear: Vec<_> = (0..n).map(|j| (j, f64::from(rng.i32(-100..=100)))).collect();
    let mut problem = build(&vec![(0.0, 1.0); n], (&products, &linear), &[]);
    (0..n).for_each(|j| problem.set_integer(j, binary).unwrap());
    problem
}

/// Minimises the negated least squared distance between points in the unit square, left to right.
pub fn spread(points: usize) -> Problem {
    let mut problem = build(&vec![(0.0, 1.0); 2 * points + 1], (&[], &[(2 * points, -1.0)]), &[]);
    for (a, b) in (0..points).flat_map(|b| (0..b).map(move |a| (a, b))) {
        let squares = [0, points]
            .into_iter()
            .flat_map(|k| [(a + k, a + k, 1.0), (a + k, b + k, -2.0), (b + k, b + k, 1.0)]);
        problem
            .add_constraint(Quadratic::from_terms(squares, [(2 * points, -1.0)]), 0.0, INF)
            .unwrap();
        problem.add_constraint(Quadratic::from_terms([], [(b, 1.0), (a, -1.0)]), 0.0, INF).unwrap();
    }
    problem
}

/// The best value over all points of an all-integer problem, if any is feasible.
pub fn enumerate(problem: &Problem) -> Option<f64> {
    let (mut x, mut best) = (problem.lower().to_vec(), None::<f64>);
    let better = if problem.sense() == Sense::Minimize { f64::min } else { f64::max };
    loop {
        if problem.max_violation(&x).unwrap() <= 1e-9 {
            let value = problem.objective_value(&x).unwrap();
            best = Some(best.map_or(value, |best| better(best, value)));
        }
        let Some(j) = (0..x.len()).find(|&j| x[j] < problem.upper()[j]) else { return best };
        x[j] += 1.0;
        x[..j].copy_from_slice(&problem.lower()[..j]);
    }
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance * expected.abs().max(1.0),
        "{actual} is not {expected}"
    );
}

/// The point is what the solution says it is, and the bound does not cut off `optimum`.
#[track_caller]
pub fn assert_honest(problem: &Problem, solution: &Solution, optimum: f64) {
    let sign = if problem.sense() == Sense::Minimize { 1.0 } else { -1.0 };
    assert!(
        sign * (solution.bound - optimum) <= 1e-9 * optimum.abs().max(1.0),
        "{} cuts off {optimum}",
        solution.bound
    );
    if let Some(x) = &solution.x {
        assert!(problem.max_violation(x).unwrap() <= 1e-6);
        assert_eq!(solution.objective, problem.objective_value(x).ok());
    }
}

#[track_caller]
pub fn assert_optimal(problem: &Problem, solution: &Solution, optimum: f64) {
    assert_eq!(solution.status, Status::Optimal, "{solution:?}");
    assert_honest(problem, solution, optimum);
    assert_close(solution.objective.unwrap(), optimum, 1e-4);
    assert!(solution.gap().unwrap() <= 1e-4);
}
