//! Stopping early, the history, and repeatability.

use candual::{Monitor, Options, Solution, Status, solve, solve_dual, solve_dual_with, solve_with};

use crate::support::*;

/// Takes hundreds of cheap LP nodes: six points in a square, as far apart as can be.
fn hard() -> candual::Problem {
    spread(6)
}

const OPTIMUM: f64 = -13.0 / 36.0;

#[test]
fn each_limit_returns_the_best_point_and_a_valid_bound() {
    let (mut problem, optimum) = (hard(), OPTIMUM);
    problem
        .set_start(Some(&[0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]))
        .unwrap();
    let cases = [
        (("node_limit", 3.into()), Status::NodeLimit, "node_limit"),
        (("time_limit", 0.0.into()), Status::TimeLimit, "time_limit"),
        (("cutoff", (optimum - 0.05).into()), Status::GapOpen, "cutoff"),
    ];
    for threads in [1, 2] {
        for (limit, status, reason) in cases.clone() {
            let solution = solve(
                &problem,
                &options([limit, ("node_engine", "lp".into()), ("threads", threads.into())]),
            )
            .unwrap();
            assert_eq!((solution.status, solution.stop_reason), (status, reason));
            assert!(solution.x.is_some() && solution.bound.is_finite());
            assert!(reason != "node_limit" || solution.nodes == 3);
            assert!(reason != "cutoff" || solution.bound >= optimum - 0.05);
            assert_honest(&problem, &solution, optimum);
        }
    }
    assert_optimal(
        &problem,
        &solve(&problem, &options([("cutoff", (optimum + 0.01).into())])).unwrap(),
        optimum,
    );
}

#[test]
fn open_nodes_stop_at_the_memory_limit() {
    // Splitting six markets exactly in half is beyond cuts, and takes an enormous tree.
    let mut rng = fastrand::Rng::with_seed(1);
    let squares: Vec<_> = (0..60).map(|j| (j, j, 1.0 + 1e-3 * j as f64)).collect();
    let mut problem = build(&[(0.0, 1.0); 60], (&squares, &[]), &[]);
    for _ in 0..6 {
        let terms: Vec<_> = (0..60).map(|j| (j, f64::from(rng.u8(..100)))).collect();
        let half = (0.5 * terms.iter().map(|term| term.1).sum::<f64>()).floor();
        problem.add_constraint(candual::Quadratic::from_terms([], terms), half, half).unwrap();
    }
    (0..60).for_each(|j| problem.set_integer(j, true).unwrap());
    let solution =
        solve(&problem, &options([("memory_limit", 1.into()), ("node_engine", "lp".into())]))
            .unwrap();
    assert_eq!((solution.status, solution.stop_reason), (Status::NodeLimit, "memory_limit"));
    assert!(solution.bound.is_finite());
}

/// Interrupts once it has seen this many lines.
struct Impatient(usize);

impl Monitor for Impatient {
    fn log(&mut self, _: &str) {
        self.0 = self.0.saturating_sub(1);
    }

    fn interrupt(&mut self) -> bool {
        self.0 == 0
    }
}

#[test]
fn an_interrupted_sdp_still_gives_a_valid_bound() {
    let problem = box_qp(2, 600, false);
    let global = solve_with(&problem, &Options::default(), &mut Impatient(4)).unwrap();
    let paper = solve_dual_with(&problem, &Options::default(), &mut Impatient(4)).unwrap();
    for solution in [&global, &paper] {
        assert_eq!(solution.status, Status::Interrupted);
        assert!(solution.bound.is_finite() && solution.x.is_some());
        assert_honest(&problem, solution, global.objective.unwrap());
    }
}

#[test]
fn the_history_closes_in_on_the_result() {
    let solution = solve(&hard(), &options([("node_engine", "lp".into())])).unwrap();
    assert!(solution.history.len() > 1);
    for pair in solution.history.windows(2) {
        assert!(pair[0].seconds <= pair[1].seconds && pair[0].nodes <= pair[1].nodes);
        assert!(pair[0].objective >= pair[1].objective && pair[0].bound <= pair[1].bound);
    }
    let last = solution.history.last().unwrap();
    assert_eq!(
        (Some(last.objective), last.bound, last.nodes),
        (solution.objective, solution.bound, solution.nodes)
    );
}

#[test]
fn the_same_options_give_the_same_answer_with_any_number_of_threads() {
    let essence =
        |solution: Solution| (solution.status, solution.x, solution.bound, solution.nodes);
    for (problem, engine) in [(hard(), "lp"), (cec("g10"), "sdp")] {
        for threads in [1, 3] {
            let options = options([
                ("node_engine", engine.into()),
                ("threads", threads.into()),
                ("seed", 7.into()),
                ("node_limit", 100.into()),
            ]);
            for method in [solve, solve_dual] {
                assert_eq!(
                    essence(method(&problem, &options).unwrap()),
                    essence(method(&problem, &options).unwrap())
                );
            }
        }
    }
    assert_optimal(
        &hard(),
        &solve(&hard(), &options([("node_engine", "lp".into()), ("threads", 3.into())])).unwrap(),
        OPTIMUM,
    );
}
