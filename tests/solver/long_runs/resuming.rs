//! A search that is broken off and resumed ends as one that is not.

use std::path::Path;

use candual::{Options, Problem, Solution, Status, solve, solve_with};

use super::problems::{Case, cases, market_split, needle};
use super::{Log, assert_no_step_back, kept_in, saved_cells};
use crate::support::*;

/// The results of runs that each take a few nodes, until one ends by itself. `vary` sets each run's options.
fn in_slices(
    problem: &Problem,
    base: &Options,
    nodes: u64,
    vary: impl Fn(usize, &mut Options),
) -> Vec<Solution> {
    let (folder, mut runs) = (tempfile::tempdir().unwrap(), Vec::<Solution>::new());
    while runs.last().is_none_or(|last| last.status == Status::NodeLimit) {
        let mut options = kept_in(&folder.path().join("search"), base);
        options.set("node_limit", nodes as i64).unwrap();
        vary(runs.len(), &mut options);
        let solution = solve(problem, &options).unwrap();
        runs.last().inspect(|earlier| assert_no_step_back(problem, earlier, &solution));
        runs.push(solution);
        assert!(runs.len() < 100, "it gets nowhere");
    }
    runs
}

#[track_caller]
pub fn assert_solved(case: &Case, solution: &Solution) {
    match case.optimum {
        Some(optimum) => assert_optimal(&case.problem, solution, optimum),
        None => assert_eq!(solution.status, Status::Infeasible),
    }
}

#[test]
fn every_kind_of_search_goes_on_where_it_was_on_any_number_of_threads() {
    for case in cases() {
        let base = options([("node_engine", case.engine.into())]);
        let whole = solve(&case.problem, &base).unwrap().nodes;
        let threads =
            |run: usize, options: &mut Options| _ = options.set("threads", [1, 3][run % 2]);
        let runs = in_slices(&case.problem, &base, whole.div_ceil(6), threads);
        let nodes: u64 = runs.iter().map(|run| run.nodes).sum();
        println!("{}: {whole} nodes at once, {nodes} in {} runs", case.name, runs.len());
        assert!(runs.len() > 1 && nodes < 4 * whole);
        case.optimum
            .inspect(|&best| runs.iter().for_each(|run| assert_honest(&case.problem, run, best)));
        assert_solved(case, runs.last().unwrap());
    }
}

/// Heuristics seldom find these points, so a cell that is lost shows in the result.
#[test]
fn no_optimum_is_lost_on_the_way_from_engine_to_engine() {
    let mut resumed = 0;
    for (_, mut rng) in seeds(20) {
        let problem = needle(&mut rng, 17);
        let optimum = enumerate(&problem).unwrap();
        let engine = |run: usize, options: &mut Options| {
            _ = options.set("node_engine", ["lp", "lp", "sdp"][run % 3])
        };
        let runs = in_slices(&problem, &Options::default(), 12, engine);
        runs.iter().for_each(|run| assert_honest(&problem, run, optimum));
        assert_optimal(&problem, runs.last().unwrap(), optimum);
        resumed += runs.iter().filter(|run| run.x.is_none()).count();
    }
    assert!(resumed >= 20, "only {resumed} runs have ended without the point");
}

fn broken_off(problem: &Problem, path: &Path, options: &Options) -> Solution {
    let solution = solve(problem, kept_in(path, options).set("node_limit", 40).unwrap()).unwrap();
    assert_eq!(solution.status, Status::NodeLimit);
    solution
}

#[test]
fn a_run_without_time_keeps_the_checkpoint_as_good_as_it_was() {
    for case in cases().iter().filter(|case| ["named squares", "pieces"].contains(&case.name)) {
        let (folder, lp) = (tempfile::tempdir().unwrap(), options([("node_engine", "lp".into())]));
        let path = folder.path().join("search");
        let first = broken_off(&case.problem, &path, &lp);
        let idle = solve(&case.problem, kept_in(&path, &lp).set("time_limit", 0).unwrap()).unwrap();
        assert_eq!(
            (idle.status, idle.bound, idle.recovery),
            (Status::TimeLimit, first.bound, Some("checkpoint"))
        );
        assert!(saved_cells(&case.problem, &path) > 1);
        assert_solved(case, &solve(&case.problem, &kept_in(&path, &lp)).unwrap());
    }
}

#[test]
fn a_finished_search_is_not_searched_again() {
    let presolved = build(&[(0.0, 1.0)], (&[], &[(0, 1.0)]), &[(2.0, (&[(0, 0, 1.0)], &[]), INF)]);
    let unbounded = build(&[(0.0, INF); 2], (&[(0, 1, -1.0)], &[]), &[]);
    for problem in [spread(5), market_split(14), presolved, unbounded] {
        let folder = tempfile::tempdir().unwrap();
        let run = || {
            solve(&problem, &kept_in(&folder.path().join("search"), &Options::default())).unwrap()
        };
        let (first, again) = (run(), run());
        assert!(folder.path().join("search").exists() && again.nodes <= 1);
        assert_eq!((again.status, again.bound), (first.status, first.bound));
    }
}

#[test]
fn a_bound_within_a_radius_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("search");
    // 0.1·0.1 is not 0.01 in doubles, so this is not exactly flat along x = y/10.
    let square = [(0, 0, 1.0), (0, 1, -0.2), (1, 1, 0.01), (2, 2, -1.0)];
    let problem =
        build(&[(-INF, INF), (-INF, INF), (0.0, 1.0)], (&square, &[(0, 1.0), (1, -0.1)]), &[]);
    let first = solve(&problem, kept_in(&path, &Options::default()).set("node_limit", 50).unwrap())
        .unwrap();
    let again =
        solve(&problem, kept_in(&path, &Options::default()).set("time_limit", 0).unwrap()).unwrap();
    assert!(!first.rigorous && first.bound.is_finite());
    assert_eq!(
        (again.bound, again.radius, again.needs_bounds),
        (first.bound, first.radius, first.needs_bounds)
    );
}

/// A second presolve does not leave these blocks with the rows that the first did.
#[test]
fn a_piece_is_recognised_in_other_rows() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/solver/long_runs/samples/blocks.lp");
    let (problem, folder) = (candual::read_problem(file).unwrap(), tempfile::tempdir().unwrap());
    let path = folder.path().join("search");
    for (limit, value) in [("node_limit", 8), ("time_limit", 0)] {
        solve(&problem, kept_in(&path, &Options::default()).set(limit, value).unwrap()).unwrap();
        assert!(saved_cells(&problem, &path) > 1);
    }
}

#[test]
fn pieces_that_have_not_begun_are_not_saved() {
    let problem = &cases().iter().find(|case| case.name == "pieces").unwrap().problem;
    let (folder, lp) = (tempfile::tempdir().unwrap(), options([("node_engine", "lp".into())]));
    let path = folder.path().join("search");
    solve(problem, kept_in(&path, &lp).set("time_limit", 0).unwrap()).unwrap();
    let mut log = Log::default();
    solve_with(problem, &kept_in(&path, &lp), &mut log).unwrap();
    assert!(log.0.contains("The nodes are bounded by LPs."), "the root is skipped: {}", log.0);
}

#[test]
fn a_tighter_gap_or_a_looser_cutoff_is_still_met() {
    let (problem, optimum) = (spread(6), -13.0 / 36.0);
    for (name, value) in [
        ("gap", 0.3),
        ("absolute_gap", 0.1),
        ("cutoff", optimum - 0.1),
        ("feasibility_tolerance", 1e-3),
    ] {
        let (folder, mut log) = (tempfile::tempdir().unwrap(), Log::default());
        let (path, lp) = (folder.path().join("search"), options([("node_engine", "lp".into())]));
        broken_off(&problem, &path, lp.clone().set(name, value).unwrap());
        let solution = solve_with(&problem, &kept_in(&path, &lp), &mut log).unwrap();
        assert!(log.0.contains(&format!("pruned for another {name}")), "{}", log.0);
        assert_optimal(&problem, &solution, optimum);
    }
}

/// A solve with a proof leaves out some reductions, so the search is resumed in another model.
#[test]
fn a_checkpoint_does_not_depend_on_presolve() {
    for case in cases().iter().filter(|case| case.engine == "lp" && case.name != "pieces") {
        let (folder, lp) = (tempfile::tempdir().unwrap(), options([("node_engine", "lp".into())]));
        let [path, proof] = ["search", "proof"].map(|name| folder.path().join(name));
        let mut first = kept_in(&path, &lp);
        first.set("proof", proof.to_str().unwrap()).unwrap().set("node_limit", 3).unwrap();
        assert_eq!(
            solve(&case.problem, &first).unwrap().status,
            Status::NodeLimit,
            "{}",
            case.name
        );
        assert_solved(case, &solve(&case.problem, &kept_in(&path, &lp)).unwrap());
    }
}

#[test]
fn checkpoints_do_not_change_the_search() {
    let (folder, lp) = (tempfile::tempdir().unwrap(), options([("node_engine", "lp".into())]));
    let mut saving = kept_in(&folder.path().join("search"), &lp);
    saving.set("checkpoint_interval", 0).unwrap();
    let [plain, saved] = [lp, saving].map(|options| solve(&spread(6), &options).unwrap());
    assert_eq!((saved.nodes, saved.x), (plain.nodes, plain.x));
}
