//! The integer side: cuts, probing, conflicts and the heuristics, against enumeration.

use candual::{Problem, Quadratic, Solution, Status, solve};
use fastrand::Rng;

use crate::support::*;

fn by_lp(problem: &Problem, nodes: i64) -> Solution {
    solve(problem, &options([("node_engine", "lp".into()), ("node_limit", nodes.into())])).unwrap()
}

/// The best over the values of the first `count` variables, each 0 or 1, of a continuous solve.
fn best_of_fixings(problem: &Problem, count: usize) -> Option<f64> {
    let solved = |bits: usize| {
        let mut fixed = problem.clone();
        for (j, value) in (0..count).map(|j| (j, (bits >> j & 1) as f64)) {
            fixed.set_variable_bounds(j, value, value).unwrap();
        }
        solve(&fixed, &options([("gap", 1e-8.into())])).unwrap().objective
    };
    (0..1 << count).filter_map(solved).reduce(f64::min)
}

#[track_caller]
fn assert_solves_to(problem: &Problem, optimum: Option<f64>) {
    let solution = by_lp(problem, 100_000);
    match optimum {
        Some(optimum) => assert_optimal(problem, &solution, optimum),
        None => assert_eq!(solution.status, Status::Infeasible),
    }
}

#[test]
fn knapsacks_that_are_tight_on_paper_match_enumeration() {
    for (_, mut rng) in seeds(150) {
        let n = 9;
        let bounds: Vec<_> = (0..n).map(|j| if j < 7 { (0.0, 1.0) } else { (-1.0, 2.0) }).collect();
        let linear: Vec<_> = (0..n).map(|j| (j, f64::from(rng.i32(-90..30)))).collect();
        let products: Vec<_> =
            (0..4).map(|_| (rng.usize(..n), rng.usize(..n), f64::from(rng.i32(-20..20)))).collect();
        let mut problem = with_integers(build(&bounds, (&products, &linear), &[]), n);
        for _ in 0..4 {
            let tenths: Vec<i32> =
                (0..n).map(|_| rng.i32(-9..40) * i32::from(rng.u8(..4) > 0)).collect();
            let side = f64::from(tenths.iter().filter(|_| rng.bool()).sum::<i32>()) / 10.0;
            let body =
                Quadratic::from_terms([], tenths.iter().map(|&v| f64::from(v) / 10.0).enumerate());
            problem.add_constraint(body, if rng.u8(..6) == 0 { side } else { -INF }, side).unwrap();
        }
        assert_solves_to(&problem, enumerate(&problem));
    }
}

/// Lot sizing: each period has a switch, an amount made and a stock.
fn lots(periods: usize, rng: &mut Rng) -> Problem {
    let bounds: Vec<_> =
        (0..3 * periods).map(|j| (0.0, if j < periods { 1.0 } else { INF })).collect();
    let cost =
        |j: usize| (j, f64::from([rng.i32(40..90), rng.i32(1..4), rng.i32(1..3)][j / periods]));
    let costs: Vec<_> = (0..3 * periods).map(cost).collect();
    let mut problem = build(&bounds, (&[], &costs), &[]);
    for (t, made, stock) in (0..periods).map(|t| (t, periods + t, 2 * periods + t)) {
        let demand = f64::from(rng.i32(30..200)) / 10.0;
        let balance = [(made, 1.0), (stock, -1.0), (stock - 1, f64::from(t > 0))];
        problem.add_constraint(Quadratic::from_terms([], balance), demand, demand).unwrap();
        problem
            .add_constraint(Quadratic::from_terms([], [(made, 1.0), (t, -500.0)]), -INF, 0.0)
            .unwrap();
    }
    with_integers(problem, periods)
}

#[test]
fn cuts_through_continuous_flows_keep_the_optimum() {
    for (_, mut rng) in seeds(12) {
        let problem = lots(6, &mut rng);
        assert_solves_to(&problem, best_of_fixings(&problem, 6));
    }
}

#[test]
fn cuts_close_most_of_a_big_m_gap_at_the_root() {
    let problem = lots(30, &mut Rng::with_seed(1));
    let (root, optimum) = (by_lp(&problem, 1), by_lp(&problem, 100_000).objective.unwrap());
    assert_honest(&problem, &root, optimum);
    assert!(root.bound > 0.95 * optimum, "{} of {optimum}", root.bound);
}

/// A maximum cut with weights of both signs, as a minimisation.
fn cut_problem(n: usize, edges: impl Iterator<Item = (usize, usize)>, rng: &mut Rng) -> Problem {
    let weighted: Vec<_> = edges.map(|(i, j)| (i, j, f64::from(rng.i32(-9..=9)))).collect();
    let products: Vec<_> = weighted.iter().map(|&(i, j, w)| (i, j, 2.0 * w)).collect();
    let linear: Vec<_> = weighted.iter().flat_map(|&(i, j, w)| [(i, -w), (j, -w)]).collect();
    with_integers(build(&vec![(0.0, 1.0); n], (&products, &linear), &[]), n)
}

#[test]
fn odd_cycles_keep_the_optimum_and_close_a_planar_graph_at_the_root() {
    for (_, mut rng) in seeds(30) {
        let edges: Vec<_> = (0..26).map(|k| (k % 13, (k + rng.usize(1..13)) % 13)).collect();
        let problem = cut_problem(13, edges.into_iter(), &mut rng);
        assert_solves_to(&problem, enumerate(&problem));
    }
    let across = (0..144).filter(|j| j % 12 > 0).map(|j| (j - 1, j));
    let grid =
        cut_problem(144, across.chain((12..144).map(|j| (j - 12, j))), &mut Rng::with_seed(1));
    assert_eq!(by_lp(&grid, 1).status, Status::Optimal);
}

#[test]
fn switched_queues_match_their_closed_form() {
    // Server k has a switch z, a load u ≤ z and a queue q with u·(z + q) ≤ q·z, so q ≥ u/(1 − u).
    for (_, mut rng) in seeds(10) {
        let (n, load) = (5, 0.2 + 2.0 * rng.f64());
        let prices: Vec<f64> = (0..n).map(|_| f64::from(rng.i32(1..20))).collect();
        let bounds: Vec<_> = (0..3 * n).map(|j| (0.0, if j < n { 1.0 } else { INF })).collect();
        let costs: Vec<_> = (0..n).flat_map(|k| [(k, prices[k]), (2 * n + k, 1.0)]).collect();
        let loads: Vec<_> = (n..2 * n).map(|j| (j, 1.0)).collect();
        let mut problem =
            with_integers(build(&bounds, (&[], &costs), &[(load, (&[], &loads), load)]), n);
        for (z, u, q) in (0..n).map(|k| (k, n + k, 2 * n + k)) {
            let queue = Quadratic::from_terms([(u, z, 1.0), (u, q, 1.0), (q, z, -1.0)], []);
            problem.add_constraint(queue, -INF, 0.0).unwrap();
            problem
                .add_constraint(Quadratic::from_terms([], [(u, 1.0), (z, -1.0)]), -INF, 0.0)
                .unwrap();
        }
        let mut sorted = prices.clone();
        sorted.sort_by(f64::total_cmp);
        let total =
            |k: usize| sorted[..k].iter().sum::<f64>() + k as f64 * load / (k as f64 - load);
        let optimum = (1..=n).filter(|&k| k as f64 > load).map(total).fold(INF, f64::min);
        assert_optimal(&problem, &by_lp(&problem, 60), optimum);
    }
}

#[test]
fn local_search_finds_a_planted_colouring() {
    let (n, colours, mut rng) = (90, 4, Rng::with_seed(1));
    let pairs = (0..n).flat_map(|b| (0..b).map(move |a| (a, b)));
    let edges: Vec<_> =
        pairs.filter(|(a, b)| (b - a) % colours != 0 && rng.u8(..100) < 18).collect();
    let clash = |&(a, b): &(usize, usize)| {
        (0..colours).map(move |c| (colours * a + c, colours * b + c, 1.0))
    };
    let clashes: Vec<_> = edges.iter().flat_map(clash).collect();
    let mut problem =
        with_integers(build(&vec![(0.0, 1.0); n * colours], (&clashes, &[]), &[]), n * colours);
    for a in 0..n {
        let one_colour = Quadratic::from_terms([], (0..colours).map(|c| (colours * a + c, 1.0)));
        problem.add_constraint(one_colour, 1.0, 1.0).unwrap();
    }
    let solution = by_lp(&problem, 3000);
    assert_optimal(&problem, &solution, 0.0);
    assert_eq!(solution.recovery, Some("local_search"));
}
