//! Seeded random problems.

use candual::{Problem, Quadratic};
use fastrand::Rng;

pub fn uniform(rng: &mut Rng, lo: f64, hi: f64) -> f64 {
    lo + (hi - lo) * rng.f64()
}

/// Each product is present with this probability, and each linear term mostly.
pub fn function(rng: &mut Rng, n: usize, density: f64) -> Quadratic {
    let (mut products, mut linear) = (Vec::new(), Vec::new());
    for j in 0..n {
        for i in 0..=j {
            if rng.f64() < density {
                products.push((i, j, uniform(rng, -2.0, 2.0)));
            }
        }
        if rng.f64() < 0.8 {
            linear.push((j, uniform(rng, -2.0, 2.0)));
        }
    }
    Quadratic::from_terms(products, linear)
}

/// A boxed problem with `m` rows of every kind, and a point that satisfies them.
/// The first `integers` variables are integer.
pub fn planted(
    rng: &mut Rng,
    n: usize,
    m: usize,
    integers: usize,
    equalities: bool,
) -> (Problem, Vec<f64>) {
    let mut problem = Problem::new(n).unwrap();
    let mut x = Vec::new();
    for j in 0..n {
        let round = |v: f64| if j < integers { v.round() } else { v };
        let lower = round(uniform(rng, -3.0, 1.0));
        let upper = lower + round(uniform(rng, 1.0, 4.0));
        problem.set_variable_bounds(j, lower, upper).unwrap();
        problem.set_integer(j, j < integers).unwrap();
        // A point in a corner leaves no room for rounding in a proof.
        x.push(
            [lower, upper]
                .get(rng.usize(..6))
                .copied()
                .unwrap_or(round(uniform(rng, lower, upper))),
        );
    }
    problem.set_objective(function(rng, n, 0.7), uniform(rng, -1.0, 1.0)).unwrap();
    for _ in 0..m {
        let density = [0.0, 0.3, 0.8][rng.usize(..3)];
        let body = function(rng, n, density);
        let (value, room) = (body.value(&x), uniform(rng, 0.05, 1.0));
        let (lower, upper) = match rng.usize(..if equalities { 4 } else { 3 }) {
            0 => (f64::NEG_INFINITY, value + room),
            1 => (value - room, f64::INFINITY),
            2 => (value - room, value + room),
            _ => (value, value),
        };
        problem.add_constraint(body, lower, upper).unwrap();
    }
    (problem, x)
}
