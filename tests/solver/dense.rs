//! The first-order SDP engine and its tree, against enumeration and against the LP engine.

use candual::{Options, Quadratic, Sense, Status, solve, solve_dual};
use fastrand::Rng;

use crate::proofs::proven;
use crate::support::*;

fn exact(engine: &str) -> Options {
    options([("node_engine", engine.into()), ("gap", 1e-6.into())])
}

#[test]
fn binary_problems_with_rows_match_enumeration() {
    for seed in 0..12 {
        let (mut problem, mut rng) = (box_qp(seed, 12, true), Rng::with_seed(seed));
        let weights: Vec<_> = (0..12).map(|j| (j, f64::from(rng.i32(1..9)))).collect();
        match seed % 4 {
            0 => {}
            1 => {
                _ = problem.add_constraint(Quadratic::from_terms([], weights), -INF, 20.0).unwrap()
            }
            2 => {
                _ = problem.add_constraint(Quadratic::from_terms([], weights), 23.0, 23.0).unwrap()
            }
            _ => {
                _ = problem
                    .add_constraint(box_qp(seed + 100, 12, true).objective().clone(), -INF, -100.0)
                    .unwrap()
            }
        }
        assert_optimal(
            &problem,
            &solve(&problem, &exact("sdp")).unwrap(),
            enumerate(&problem).unwrap(),
        );
    }
}

/// With no point known, a node also looks for a proof of infeasibility. What that leaves behind
/// must never be read as a bound on the objective.
#[test]
fn knapsack_equalities_without_an_early_point_match_enumeration() {
    for seed in 0..60 {
        let (mut problem, mut rng) = (box_qp(seed, 12, true), Rng::with_seed(seed));
        let pairs: Vec<_> = (0..12).flat_map(|j| (0..=j).map(move |i| (i, j))).collect();
        let objective = Quadratic::from_terms(
            pairs.into_iter().map(|(i, j)| (i, j, f64::from(rng.i32(-20..=20)))),
            [],
        );
        problem.set_objective(objective, -2000.0).unwrap();
        let x: Vec<f64> = (0..12).map(|_| f64::from(rng.bool())).collect();
        let (rows, heaviest) = [(1, 300), (2, 30)][seed as usize % 2];
        for _ in 0..rows {
            let row =
                Quadratic::from_terms([], (0..12).map(|j| (j, f64::from(rng.i32(1..=heaviest)))));
            problem.add_constraint(row.clone(), row.value(&x), row.value(&x)).unwrap();
        }
        let (optimum, mut options) = (enumerate(&problem).unwrap(), exact("sdp"));
        assert_optimal(&problem, &solve(&problem, &options).unwrap(), optimum);
        assert_optimal(
            &problem,
            &solve(&problem, options.set("cutoff", optimum + 300.0).unwrap()).unwrap(),
            optimum,
        );
    }
}

#[test]
fn maximum_cuts_match_enumeration_with_a_whole_bound() {
    for seed in 0..4 {
        let mut rng = Rng::with_seed(seed);
        let edges: Vec<_> =
            (0..15).flat_map(|j| (0..j).map(move |i| (i, j))).filter(|_| rng.bool()).collect();
        let mut problem = box_qp(0, 15, true);
        let cut = Quadratic::from_terms(
            edges.iter().map(|&(i, j)| (i, j, -2.0)),
            edges.iter().flat_map(|&(i, j)| [(i, 1.0), (j, 1.0)]),
        );
        problem.set_objective(cut, 0.0).unwrap();
        problem.set_sense(Sense::Maximize);
        let (solution, optimum) =
            (solve(&problem, &exact("sdp")).unwrap(), enumerate(&problem).unwrap());
        assert_optimal(&problem, &solution, optimum);
        assert_close(solution.bound, optimum, 1e-12);
    }
}

#[test]
fn both_node_engines_prove_the_same_box_optimum() {
    for seed in 0..6 {
        let problem = box_qp(seed, 18, false);
        let linear = solve(&problem, &exact("lp")).unwrap();
        assert_eq!(linear.status, Status::Optimal);
        assert_optimal(
            &problem,
            &solve(&problem, &exact("sdp")).unwrap(),
            linear.objective.unwrap(),
        );
    }
}

#[test]
fn a_dense_box_problem_closes_where_the_papers_dual_leaves_a_gap() {
    let problem = box_qp(1, 50, false);
    let (paper, global) = (
        solve_dual(&problem, &Options::default()).unwrap(),
        solve(&problem, &Options::default()).unwrap(),
    );
    assert_eq!((paper.status, global.status), (Status::GapOpen, Status::Optimal));
    assert!(global.nodes < 20);
    assert_honest(&problem, &global, paper.objective.unwrap());
}

/// Whether a proof's text has a list of this many members that ascend strictly, as only a clique's do.
fn has_clique_of(size: usize, proof: &str, variables: u32) -> bool {
    let mut lists = proof.split('(').filter_map(|rest| Some(rest.split_once(')')?.0));
    lists.any(|list| {
        let members: Option<Vec<u32>> =
            list.split_whitespace().map(|word| word.trim_start_matches('-').parse().ok()).collect();
        members.is_some_and(|members| {
            members.len() == size
                && members.is_sorted_by(|a, b| a < b)
                && members[size - 1] <= variables + 1
        })
    })
}

#[test]
fn cliques_of_seven_and_nine_members_pass_the_exact_checker() {
    let (mut problem, mut rng) = (box_qp(0, 60, true), Rng::with_seed(1));
    let pairs = (0..60).flat_map(|j| (0..j).map(move |i| (i, j)));
    let edges: Vec<_> = pairs.map(|(i, j)| (i, j, f64::from(rng.i32(0..100)))).collect();
    let uncut = Quadratic::from_terms(
        edges.iter().map(|&(i, j, weight)| (i, j, 2.0 * weight)),
        edges.iter().flat_map(|&(i, j, weight)| [(i, -weight), (j, -weight)]),
    );
    problem.set_objective(uncut, 0.0).unwrap();
    let (solution, proof) = proven(solve, &problem, &exact("sdp"));
    assert_eq!(solution.status, Status::Optimal);
    assert!([7, 9].into_iter().all(|size| has_clique_of(size, proof.as_ref().unwrap(), 60)));
}

/// Single precision in the cone step would not get this far.
#[test]
fn a_box_problem_closes_to_a_gap_of_eight_digits() {
    let (problem, mut options) = (box_qp(2, 40, false), exact("sdp"));
    let solution = solve(&problem, options.set("gap", 1e-8).unwrap()).unwrap();
    assert_eq!(solution.status, Status::Optimal);
    assert!(solution.nodes < 20);
}

/// A few directions of slight negative curvature among steep convex ones make ADMM slow, and a
/// search that branches instead of waiting for it gets nowhere.
#[test]
fn badly_conditioned_box_problems_close_in_small_trees() {
    for (_, mut rng) in seeds(12) {
        let (n, mut products) = (22, Vec::new());
        for k in 0..n {
            let form: Vec<f64> = (0..n).map(|_| 2.0 * rng.f64() - 1.0).collect();
            let weight = if k < 5 { -1.0 } else { 1000.0 };
            let pairs = (0..n).flat_map(|i| (0..n).map(move |j| (i, j)));
            products.extend(pairs.map(|(i, j)| (i, j, weight * form[i] * form[j])));
        }
        let linear: Vec<_> = (0..n).map(|j| (j, f64::from(rng.i32(-50..=50)))).collect();
        let problem = build(&vec![(-1.0, 1.0); n], (&products, &linear), &[]);
        let solution = solve(&problem, &options([("node_limit", 300.into())])).unwrap();
        assert_eq!(solution.status, Status::Optimal);
    }
}
