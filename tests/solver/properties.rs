//! What must hold on any problem, tried on seeded random ones.

use candual::{Options, Problem, Quadratic, Sense, Status, solve, solve_dual};
use fastrand::Rng;

use crate::generate::{function, planted, uniform};
use crate::proofs::proven;
use crate::support::*;

/// A quarter of the cases force each node engine.
fn mixed_options(seed: u64) -> Options {
    options([
        ("node_engine", ["auto", "lp", "auto", "sdp"][seed as usize % 4].into()),
        ("node_limit", 20_000.into()),
    ])
}

#[test]
fn no_sampled_feasible_point_beats_the_bound() {
    for (seed, mut rng) in seeds(150) {
        let (n, m) = (rng.usize(1..=4), rng.usize(..4));
        let (problem, x) = planted(&mut rng, n, m, 0, false);
        let mut best = problem.objective_value(&x).unwrap();
        for _ in 0..3000 {
            // A quarter of the coordinates fall on a bound, where optima tend to be.
            let sample = |j: usize| {
                uniform(&mut rng, problem.lower()[j] - 0.4, problem.upper()[j] + 0.4)
                    .clamp(problem.lower()[j], problem.upper()[j])
            };
            let x: Vec<f64> = (0..n).map(sample).collect();
            if problem.max_violation(&x).unwrap() == 0.0 {
                best = best.min(problem.objective_value(&x).unwrap());
            }
        }
        let solution = solve(&problem, &mixed_options(seed)).unwrap();
        assert_eq!(solution.status, Status::Optimal);
        assert_honest(&problem, &solution, best);
        assert_honest(&problem, &solve_dual(&problem, &Options::default()).unwrap(), best);
        for method in [solve, solve_dual] {
            let (solution, proof) = proven(method, &problem, &mixed_options(seed));
            assert!(proof.is_some(), "{:?}", solution.proof);
            assert_honest(&problem, &solution, best);
        }
    }
}

#[test]
fn integer_problems_match_enumeration() {
    for (seed, mut rng) in seeds(150) {
        let (n, m) = (rng.usize(1..=5), rng.usize(..4));
        let (mut problem, _) = planted(&mut rng, n, m, n, true);
        problem.set_sense(if rng.bool() { Sense::Minimize } else { Sense::Maximize });
        if rng.bool() {
            problem.add_constraint(function(&mut rng, n, 0.5), -INF, -1.0).unwrap();
        }
        let (recorded, proof) = proven(solve, &problem, &mixed_options(seed));
        assert!(proof.is_some(), "{:?}", recorded.proof);
        for solution in [solve(&problem, &mixed_options(seed)).unwrap(), recorded] {
            match enumerate(&problem) {
                Some(optimum) => assert_optimal(&problem, &solution, optimum),
                None => assert_eq!(solution.status, Status::Infeasible),
            }
        }
    }
}

#[test]
fn a_planted_point_is_never_cut_off() {
    for (_, mut rng) in seeds(150) {
        let (n, m, integers) = (rng.usize(2..=6), rng.usize(1..8), rng.usize(..3));
        let (mut problem, x) = planted(&mut rng, n, m, integers, true);
        if rng.bool() {
            let lower = if rng.bool() { -INF } else { problem.lower()[n - 1] };
            problem.set_variable_bounds(n - 1, lower, INF).unwrap();
        }
        for method in [solve, solve_dual] {
            let limited = options([("node_limit", 2000.into())]);
            for solution in
                [method(&problem, &limited).unwrap(), proven(method, &problem, &limited).0]
            {
                assert_ne!(solution.status, Status::Infeasible);
                assert_honest(&problem, &solution, problem.objective_value(&x).unwrap());
            }
        }
    }
}

/// The same problem in permuted variables y with x = scale·(y − shift), and with rescaled rows.
fn disguise(problem: &Problem, rng: &mut Rng) -> Problem {
    let n = problem.num_variables();
    let mut place: Vec<usize> = (0..n).collect();
    rng.shuffle(&mut place);
    let scale: Vec<f64> = (0..n)
        .map(|_| 10.0_f64.powf(uniform(rng, -4.0, 4.0)) * if rng.bool() { 1.0 } else { -1.0 })
        .collect();
    let shift: Vec<f64> = scale.iter().map(|scale| uniform(rng, -50.0, 50.0) / scale).collect();
    let origin: Vec<f64> = (0..n).map(|j| -scale[j] * shift[j]).collect();
    let rewrite = |body: &Quadratic, factor: f64| {
        let products = body
            .products()
            .iter()
            .map(|&(i, j, v)| (place[i], place[j], factor * v * scale[i] * scale[j]));
        let crossed =
            body.products().iter().flat_map(|&(i, j, v)| [(i, v * origin[j]), (j, v * origin[i])]);
        let linear = body
            .linear()
            .iter()
            .copied()
            .chain(crossed)
            .map(|(j, v)| (place[j], factor * v * scale[j]));
        (Quadratic::from_terms(products, linear), factor * body.value(&origin))
    };
    let mut disguised = Problem::new(n).unwrap();
    for j in 0..n {
        let [a, b] = [problem.lower()[j], problem.upper()[j]].map(|x| x / scale[j] + shift[j]);
        disguised.set_variable_bounds(place[j], a.min(b), a.max(b)).unwrap();
    }
    let (objective, constant) = rewrite(problem.objective(), 1.0);
    disguised.set_objective(objective, constant + problem.constant()).unwrap();
    for row in problem.constraints().iter().rev() {
        let factor = 10.0_f64.powf(uniform(rng, -4.0, 4.0));
        let (body, constant) = rewrite(&row.body, factor);
        disguised
            .add_constraint(body, factor * row.lower - constant, factor * row.upper - constant)
            .unwrap();
    }
    disguised
}

#[test]
fn permuting_shifting_and_rescaling_leave_the_optimum() {
    for (_, mut rng) in seeds(150) {
        let n = rng.usize(2..=5);
        let m = rng.usize(..n);
        let (problem, _) = planted(&mut rng, n, m, 0, true);
        let (other, limited) =
            (disguise(&problem, &mut rng), options([("node_limit", 20_000.into())]));
        let [plain, disguised] =
            [&problem, &other].map(|problem| solve(problem, &limited).unwrap());
        let (recorded, proof) = proven(solve, &other, &limited);
        assert!(proof.is_some(), "{:?}", recorded.proof);
        assert_close(recorded.bound, plain.bound, 3e-4);
        assert_eq!((plain.status, disguised.status), (Status::Optimal, Status::Optimal));
        assert_close(disguised.objective.unwrap(), plain.objective.unwrap(), 2e-4);
    }
}
