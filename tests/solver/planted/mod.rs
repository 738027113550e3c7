//! Every verdict on problems with a planted optimum, judged in exact arithmetic.

mod generate;

use candual::{Options, Sense, Solution, Status, solve, solve_dual};

use self::generate::{Planted, planted};
use crate::exact::{Rational, objective, rational, violation, violation_at};
use crate::proofs;
use crate::support::*;

/// What is wrong with the solution, if anything.
fn fault(planted: &Planted, solution: &Solution) -> Option<String> {
    let Planted { problem, point, optimum } = planted;
    let sign = if problem.sense() == Sense::Minimize { 1.0 } else { -1.0 };
    let above_optimum = |value: Rational| (value - optimum) * rational(sign);
    if matches!(solution.status, Status::Infeasible | Status::Unbounded)
        || solution.bound == sign * INF
    {
        return Some(format!("{} with the bound {}", solution.status.name(), solution.bound));
    }
    let is_within_radius = |j: usize| {
        let is_named = solution.needs_bounds.iter().any(|name| *name == problem.variable_name(j));
        solution.radius.is_none_or(|radius| !is_named || point[j].to_f64().value().abs() <= radius)
    };
    let is_claimed = solution.bound.is_finite() && (0..point.len()).all(is_within_radius);
    if is_claimed && above_optimum(rational(solution.bound)) > Rational::ZERO {
        return Some(format!("the bound {} cuts off the optimum", solution.bound));
    }
    let x = solution.x.as_ref()?;
    let (excess, reported) = (violation(problem, x).to_f64().value(), solution.max_violation?);
    if excess > 1e-6 || (excess - reported).abs() > 1e-12 * excess + 1e-20 {
        return Some(format!("x violates the problem by {excess}, reported as {reported}"));
    }
    let value = objective(problem, &x.iter().map(|&v| rational(v)).collect::<Vec<_>>());
    let (rounded, reported) = (value.to_f64().value(), solution.objective?);
    if (rounded - reported).abs() > 1e-14 * rounded.abs() + 1e-20 {
        return Some(format!("the objective is {rounded}, reported as {reported}"));
    }
    let (distance, size) = (above_optimum(value).to_f64().value(), rounded.abs());
    if solution.status == Status::Optimal && distance > (1.001e-4 * size).max(1.001e-6) {
        return Some(format!("optimal at {rounded}, which is {distance} from the optimum"));
    }
    (distance < -1e-4 * size.max(1.0))
        .then(|| format!("{rounded} owes {} to the tolerance", -distance))
}

#[test]
fn no_verdict_is_wrong_and_most_optima_are_proven() {
    let (mut faults, mut cases, mut proven, mut rigorous) = (Vec::new(), 0, 0, 0);
    let (mut bounded, mut exact) = (0, 0);
    for (seed, mut rng) in seeds(400) {
        let planted = planted(&mut rng);
        assert_eq!(violation_at(&planted.problem, &planted.point), Rational::ZERO);
        assert_eq!(objective(&planted.problem, &planted.point), planted.optimum);
        let engine = ["auto", "lp", "auto", "sdp"][seed as usize % 4];
        let limited = options([("node_engine", engine.into()), ("node_limit", 100.into())]);
        let global = solve(&planted.problem, &limited).unwrap();
        let paper = solve_dual(&planted.problem, &Options::default()).unwrap();
        let (recorded, proof) = proofs::proven(solve, &planted.problem, &limited);
        let (recorded_paper, _) = proofs::proven(solve_dual, &planted.problem, &Options::default());
        if recorded.rigorous && recorded.bound.is_finite() {
            (bounded, exact) = (bounded + 1, exact + usize::from(proof.is_some()));
        }
        let with_proofs =
            [("solve with a proof", &recorded), ("dual with a proof", &recorded_paper)];
        for (method, solution) in
            [("solve", &global), ("dual", &paper)].into_iter().chain(with_proofs)
        {
            faults.extend(
                fault(&planted, solution).map(|fault| format!("seed {seed}, {method}: {fault}")),
            );
        }
        if let Ok(folder) = std::env::var("CANDUAL_TEST_KEEP") {
            candual::write_problem(&planted.problem, format!("{folder}/{seed}.qplib")).unwrap();
        }
        cases += 1;
        proven += usize::from(global.status == Status::Optimal);
        rigorous += usize::from(global.status == Status::Optimal && global.rigorous);
    }
    println!(
        "{cases} problems, {proven} proven, {rigorous} of them rigorously, {} faults",
        faults.len()
    );
    println!("{exact} of {bounded} rigorous bounds have a checked proof");
    assert!(cases < 100 || 10 * exact > 9 * bounded);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(cases < 100 || 10 * rigorous > 7 * cases);
}

#[test]
fn a_step_that_curvature_undoes_vouches_for_no_point() {
    for seed in [226_736, 243_776] {
        let planted = planted(&mut fastrand::Rng::with_seed(seed));
        let solution = solve(&planted.problem, &options([("node_limit", 100.into())])).unwrap();
        assert!(solution.x.is_some());
        assert_eq!(fault(&planted, &solution), None);
    }
}
