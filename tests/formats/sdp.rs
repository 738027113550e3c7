//! The exported SDP, against its definition and against CSDP (Debian's coinor-csdp).

use std::process::Command;

use candual::{Options, Problem, Quadratic, Sense, canonical_sdp, read_problem};

use crate::support::{INF, cec, plant};

/// CSDP prints eight digits and stops at a relative gap of 1e-8 on its own scaling.
const AGREEMENT: f64 = 2e-6;

/// The dual's bound in the problem's sense, and σ, as CSDP finds them in the exported file.
fn csdp(problem: &Problem) -> (f64, Vec<f64>) {
    let folder = tempfile::tempdir().unwrap();
    candual::write_problem(problem, folder.path().join("dual.dat-s")).unwrap();
    let run = Command::new("csdp").args(["dual.dat-s", "y"]).current_dir(&folder).output();
    let log = String::from_utf8(run.expect("csdp must be installed").stdout).unwrap();
    assert!(log.contains("Success: SDP solved"), "{log}");
    let value = log.lines().find_map(|line| line.strip_prefix("Primal objective value:"));
    let value: f64 = value.unwrap().trim().parse().unwrap();
    let solution = std::fs::read_to_string(folder.path().join("y")).unwrap();
    let y = solution.lines().next().unwrap().split_whitespace().map(|y| y.parse().unwrap());
    let sigma = canonical_sdp(problem).sigma(&y.collect::<Vec<_>>());
    (if problem.sense() == Sense::Minimize { -value } else { value }, sigma)
}

fn assert_engines_agree(problem: &Problem, label: &str) {
    let ours = candual::solve_dual(problem, &Options::default()).unwrap().dual.expect(label).value;
    let (theirs, _) = csdp(problem);
    assert!(
        (ours - theirs).abs() <= AGREEMENT * theirs.abs().max(1.0),
        "{label}: {ours}, {theirs}"
    );
}

/// Every kind of variable and row. The rows hold at a planted point, and a ball bounds the rest.
fn random_problem(seed: u64) -> Problem {
    let mut rng = fastrand::Rng::with_seed(seed);
    let n = rng.usize(4..20);
    let mut problem = Problem::new(n).unwrap();
    let mut x = vec![1.0; n];
    for j in 0..n {
        let kinds = [(-1.0, 2.0), (0.5, INF), (-INF, 3.0), (-INF, INF), (1.0, 1.0), (-0.5, 1.5)];
        let kind = if j < 3 { 0 } else { rng.usize(..kinds.len()) };
        problem.set_variable_bounds(j, kinds[kind].0, kinds[kind].1).unwrap();
        problem.set_integer(j, kind == 5).unwrap();
        x[j] -= if kind < 4 { 0.4 * rng.f64() } else { 0.0 };
    }
    let mut function = |quadratic: bool| {
        let pairs = (0..n).flat_map(|i| (0..=i).map(move |j| (i, j))).filter(|_| quadratic);
        let products: Vec<_> = pairs.map(|(i, j)| (i, j, rng.f64() - 0.5)).collect();
        Quadratic::from_terms(products, (0..n).map(|j| (j, rng.f64() - 0.5)))
    };
    problem.set_objective(function(true), 3.0).unwrap();
    problem.set_sense(if seed.is_multiple_of(2) { Sense::Minimize } else { Sense::Maximize });
    for (k, (below, above)) in [(INF, 1.0), (1.0, INF), (1.0, 1.0), (0.0, 0.0)].iter().enumerate() {
        let body = function(!(seed + k as u64).is_multiple_of(3));
        let value = body.value(&x);
        problem.add_constraint(body, value - below, value + above).unwrap();
    }
    let ball = Quadratic::from_terms((0..n).map(|j| (j, j, 1.0)), []);
    problem.add_constraint(ball, -INF, 2.0 * n as f64).unwrap();
    problem
}

#[test]
fn csdp_agrees_with_solve_dual_on_the_cec_problems() {
    for name in ["g01", "g04", "g07", "g10", "g11", "g15", "g18", "g23"] {
        assert_engines_agree(&read_problem(cec(name)).unwrap(), name);
    }
}

#[test]
fn csdp_agrees_with_solve_dual_on_random_problems() {
    for seed in 0..24 {
        assert_engines_agree(&random_problem(seed), &format!("seed {seed}"));
    }
}

#[test]
fn csdp_gives_the_papers_sigma_for_g07() {
    let (value, sigma) = csdp(&read_problem(cec("g07")).unwrap());
    assert!((value - 24.3062091).abs() < 1e-5);
    let paper = [1.7165, 0.4745, 1.3759, 0.0205, 0.3120, 0.2870].into_iter().chain([0.0; 12]);
    assert!(sigma.iter().zip(paper).all(|(ours, paper)| (ours - paper).abs() < 1e-3), "{sigma:?}");
}

/// For any y and x, bᵀy + ½zᵀ(C − ΣyᵢAᵢ)z with z = (x, −1) is the Lagrangian.
#[test]
fn the_data_is_the_lagrangian() {
    let mut problem = plant();
    problem.set_bounds(&[2.0, -3.0, -0.5, 0.0], &[2.0, INF, 1.0, 8.0]).unwrap();
    let sdp = canonical_sdp(&problem);
    assert_eq!((sdp.order, sdp.nonnegative, &sdp.variables[..]), (4, 5, &[1, 2, 3][..]));
    let multipliers = [(0, 1.0), (1, 1.0), (1, -1.0), (4, 1.0), (6, 1.0), (2, 1.0), (5, 1.0)];
    assert_eq!(sdp.multipliers, multipliers);

    let (x, z) = ([2.0, 0.5, 3.0, -1.0], [0.5, 3.0, -1.0, -1.0]);
    let y = [1.0, 2.0, 3.0, 4.0, 5.0, -6.0, -7.0, 8.0];
    let half_form = |matrix: &[candual::SdpEntry]| -> f64 {
        let weight = |e: &candual::SdpEntry| if e.row == e.column { 0.5 } else { 1.0 };
        matrix.iter().map(|e| weight(e) * e.value * z[e.row] * z[e.column]).sum()
    };
    let weighted = (0..y.len()).map(|i| y[i] * (sdp.b[i] - half_form(&sdp.a[i])));
    let g = |k: usize| problem.constraints()[k].body.value(&x);
    let rows = [
        g(0) - 10.0,
        g(1) - 4.0,
        -1.0 - g(1),
        -3.0 - x[1],
        x[3] * (x[3] - 8.0),
        g(2) - 2.0,
        x[2] * (x[2] - 1.0),
    ];
    let penalty: f64 = rows.iter().zip(y).map(|(row, y)| row * y).sum();
    let lagrangian = penalty - problem.objective_value(&x).unwrap();
    assert_eq!(half_form(&sdp.c) + weighted.sum::<f64>(), lagrangian);
    assert_eq!(sdp.sigma(&y), [1.0, -1.0, -6.0, 0.0, 4.0, -7.0, 5.0]);
}

#[test]
fn a_row_without_variables_stays_only_if_it_is_violated() {
    let mut problem = Problem::new(1).unwrap();
    problem.set_variable_bounds(0, 2.0, 2.0).unwrap();
    for side in [2.0, 3.0] {
        problem.add_constraint(Quadratic::from_terms([], [(0, 1.0)]), side, side).unwrap();
    }
    let sdp = canonical_sdp(&problem);
    assert_eq!((sdp.multipliers, sdp.b, sdp.nonnegative), (vec![(1, -1.0)], vec![1.0, -0.5], 1));
}
