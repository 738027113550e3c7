//! Problems that need a tree, each of a kind that a checkpoint must treat in its own way.

use std::sync::LazyLock;

use candual::{Options, Problem, Quadratic, Sense, solve};
use fastrand::Rng;

use crate::support::{build, enumerate, spread, with_integers};

pub struct Case {
    pub name: &'static str,
    pub problem: Problem,
    pub engine: &'static str,
    /// Absent if it is infeasible.
    pub optimum: Option<f64>,
}

/// The stored checkpoints are of these, so none may change. Each optimum is from the literature, from
/// enumeration, or from a search that is not broken off.
pub fn cases() -> &'static [Case] {
    static CASES: LazyLock<Vec<Case>> = LazyLock::new(make_cases);
    &CASES
}

fn make_cases() -> Vec<Case> {
    let case = |name, engine, (problem, optimum)| Case { name, problem, engine, optimum };
    let enumerated = |problem: Problem| (problem.clone(), enumerate(&problem));
    let solved = |problem: Problem| {
        (problem.clone(), solve(&problem, &Options::default()).unwrap().objective)
    };
    vec![
        case("named squares", "lp", (spread(6), Some(-13.0 / 36.0))),
        case("race", "auto", solved(ring(1, 8))),
        case("semidefinite", "sdp", (spread(5), Some(-0.5))),
        case("mirror", "lp", enumerated(cut(3, 18))),
        case("ends", "lp", at_the_ends(15)),
        case("sector", "lp", (centred(), Some(-13.0 / 36.0))),
        case("integer least squares", "auto", enumerated(least_squares(7))),
        case("infeasible", "lp", enumerated(market_split(17))),
        case(
            "pieces",
            "lp",
            (side_by_side(&[spread(5), spread(6), spread(5)]), Some(-1.0 - 13.0 / 36.0)),
        ),
        case("formula", "lp", with_formula()),
    ]
}

/// A maximum cut with random weights, which mirroring all variables leaves as it is.
fn cut(seed: u64, n: usize) -> Problem {
    let (mut rng, mut products, mut linear) = (Rng::with_seed(seed), Vec::new(), Vec::new());
    for (i, j) in (0..n).flat_map(|j| (0..j).map(move |i| (i, j))) {
        let weight = f64::from(rng.i32(1..=9));
        products.push((i, j, -2.0 * weight));
        linear.extend([(i, weight), (j, weight)]);
    }
    let mut problem = with_integers(build(&vec![(0.0, 1.0); n], (&products, &linear), &[]), n);
    problem.set_sense(Sense::Maximize);
    problem
}

/// Continuous, but linear in each variable, so the search keeps only the corners.
fn at_the_ends(n: usize) -> (Problem, Option<f64>) {
    let binary = cut(2, n);
    let mut problem = binary.clone();
    (0..n).for_each(|j| problem.set_integer(j, false).unwrap());
    (problem, enumerate(&binary))
}

/// Six points in a square that turning it upside down leaves as it is.
fn centred() -> Problem {
    let mut problem = spread(6);
    (6..12).for_each(|j| problem.set_variable_bounds(j, -0.5, 0.5).unwrap());
    problem
}

/// A ring of unit vectors in the plane, with each tied to the next two.
fn ring(seed: u64, n: usize) -> Problem {
    let (mut rng, mut products) = (Rng::with_seed(seed), Vec::new());
    for (a, b) in (0..n).flat_map(|a| [1, 2].map(|step| (a, (a + step) % n))) {
        for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            products.push((2 * a + i, 2 * b + j, f64::from(rng.i32(-9..=9))));
        }
    }
    let mut problem = build(&vec![(-1.0, 1.0); 2 * n], (&products, &[(0, 1.0)]), &[]);
    for a in 0..n {
        let length = Quadratic::from_terms([2 * a, 2 * a + 1].map(|j| (j, j, 1.0)), []);
        problem.add_constraint(length, 1.0, 1.0).unwrap();
    }
    problem
}

fn least_squares(n: usize) -> Problem {
    let (mut rng, mut products, mut linear) = (Rng::with_seed(4), Vec::new(), Vec::new());
    for _ in 0..n {
        let (row, side): (Vec<f64>, _) = ((0..n).map(|_| rng.f64()).collect(), rng.f64());
        let pairs = (0..n).flat_map(|i| (0..n).map(move |j| (i, j)));
        products.extend(pairs.map(|(i, j)| (i, j, row[i] * row[j])));
        linear.extend((0..n).map(|j| (j, -2.0 * side * row[j])));
    }
    with_integers(build(&vec![(-2.0, 2.0); n], (&products, &linear), &[]), n)
}

/// Markets to be split exactly in half by a choice of `n` customers, which is hard and seldom possible.
pub fn market_split(n: usize) -> Problem {
    let mut rng = Rng::with_seed(5);
    let products: Vec<_> = (1..n).map(|j| (j - 1, j, f64::from(rng.i32(-50..=50)))).collect();
    let mut problem = with_integers(build(&vec![(0.0, 1.0); n], (&products, &[]), &[]), n);
    for _ in 0..n / 10 + 2 {
        let terms: Vec<_> = (0..n).map(|j| (j, f64::from(rng.u8(..100)))).collect();
        let half = (0.5 * terms.iter().map(|term| term.1).sum::<f64>()).floor();
        problem.add_constraint(Quadratic::from_terms([], terms), half, half).unwrap();
    }
    problem
}

/// The same markets, with sides that one random choice meets and hardly any other.
pub fn needle(rng: &mut Rng, n: usize) -> Problem {
    let (markets, x): (_, Vec<f64>) =
        (market_split(n), (0..n).map(|_| rng.bool().into()).collect());
    let mut problem =
        with_integers(build(&vec![(0.0, 1.0); n], (markets.objective().products(), &[]), &[]), n);
    for row in markets.constraints() {
        problem.add_constraint(row.body.clone(), row.body.value(&x), row.body.value(&x)).unwrap();
    }
    problem
}

/// The sum of independent problems.
pub fn side_by_side(parts: &[Problem]) -> Problem {
    let mut whole = Problem::new(parts.iter().map(Problem::num_variables).sum()).unwrap();
    let (mut first, mut costs) = (0, Vec::new());
    for part in parts {
        let moved = |body: &Quadratic| {
            let products = body.products().iter().map(|&(i, j, v)| (first + i, first + j, v));
            Quadratic::from_terms(products, body.linear().iter().map(|&(j, v)| (first + j, v)))
        };
        costs.extend_from_slice(moved(part.objective()).linear());
        for row in part.constraints() {
            whole.add_constraint(moved(&row.body), row.lower, row.upper).unwrap();
        }
        for j in 0..part.num_variables() {
            whole.set_variable_bounds(first + j, part.lower()[j], part.upper()[j]).unwrap();
        }
        first += part.num_variables();
    }
    whole.set_objective(Quadratic::from_terms([], costs), 0.0).unwrap();
    whole
}

/// The least squared distance and its cube.
fn with_formula() -> (Problem, Option<f64>) {
    let mut problem = spread(5);
    problem.set_objective_formula("-x11^3").unwrap();
    (problem, Some(-0.625))
}
