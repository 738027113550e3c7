//! Time and peak memory of reading and building a problem, at the usual size and at ten times it.
//!
//!     cargo bench --bench reading
//!
//! Each measurement is a process of its own, whose peak memory comes from Linux's /proc.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use candual::{Problem, Quadratic};

const ROWS: usize = 100_000;
/// A dense objective of this order has half a million terms.
const DENSE_ORDER: f64 = 1000.0;
const REPEATS: usize = 5;

/// A chain of rows xₖ + 2.5xₖ₊₁ + 3xₖxₖ₊₁ ≤ 7, one call each.
fn chain(rows: usize) -> Problem {
    let mut problem = Problem::new(rows + 1).unwrap();
    for k in 0..rows {
        let body = Quadratic::from_terms([(k, k + 1, 3.0)], [(k, 1.0), (k + 1, 2.5)]);
        problem.add_constraint(body, f64::NEG_INFINITY, 7.0).unwrap();
    }
    problem
}

fn dense(n: usize) -> Problem {
    let (mut problem, mut rng) = (Problem::new(n).unwrap(), fastrand::Rng::with_seed(1));
    let pairs = (0..n).flat_map(|i| (0..=i).map(move |j| (i, j)));
    let entries = pairs.map(|(i, j)| (i, j, rng.f64()));
    problem.set_objective(Quadratic::from_matrix(entries, []), 0.0).unwrap();
    problem
}

fn lines(rows: usize, line: impl Fn(usize, usize) -> String) -> String {
    (0..rows).fold(String::new(), |mut text, k| {
        writeln!(text, "{}", line(k, k + 1)).unwrap();
        text
    })
}

fn chain_lp(rows: usize) -> String {
    let rows = lines(rows, |k, j| format!(" c{k}: x{k} + 2.5 x{j} + [ 3 x{k} * x{j} ] <= 7"));
    format!("Minimize\nSubject To\n{rows}End\n")
}

fn chain_mps(rows: usize) -> String {
    format!(
        "NAME\nROWS\n{}COLUMNS\n{}RHS\n{}{}ENDATA\n",
        lines(rows, |k, _| format!(" L c{k}")),
        lines(rows, |k, j| format!(" x{k} c{k} 1\n x{j} c{k} 2.5")),
        lines(rows, |k, _| format!(" rhs c{k} 7")),
        lines(rows, |k, j| format!("QCMATRIX c{k}\n x{k} x{j} 1.5\n x{j} x{k} 1.5")),
    )
}

/// The child's part: `task` is a number of rows to add, or a file to read.
fn perform(task: &str) {
    let start = Instant::now();
    let problem = task.parse().map_or_else(|_| candual::read_problem(task).unwrap(), chain);
    let seconds = start.elapsed().as_secs_f64();
    std::hint::black_box(&problem);
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    println!("{seconds} {}", peak.unwrap_or("NaN"));
}

/// The least seconds of several runs, and the megabytes of that run.
fn measure(task: &str) -> (f64, f64) {
    let run = |_| {
        let child = Command::new(env::current_exe().unwrap()).args(["--task", task]).output();
        let text = String::from_utf8(child.unwrap().stdout).unwrap();
        let mut numbers = text.split_whitespace().map(|word| word.parse::<f64>().unwrap());
        (numbers.next().unwrap(), numbers.next().unwrap() * 1024e-6)
    };
    (0..REPEATS).map(run).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
}

/// Writes the input, and returns the child's task and the file's size in megabytes.
fn prepare(case: &str, scale: usize, folder: &Path) -> (String, f64) {
    let (path, rows) = (folder.join(case), ROWS * scale);
    match case {
        "add_constraint" => return (rows.to_string(), 0.0),
        "chain.lp" => fs::write(&path, chain_lp(rows)).unwrap(),
        "chain.mps" => fs::write(&path, chain_mps(rows)).unwrap(),
        "chain.qplib" => candual::write_problem(&chain(rows), &path).unwrap(),
        _ => {
            let order = DENSE_ORDER * (scale as f64).sqrt();
            candual::write_problem(&dense(order as usize), &path).unwrap();
        }
    }
    (path.display().to_string(), path.metadata().unwrap().len() as f64 * 1e-6)
}

fn main() {
    if let Some(task) = env::args().skip_while(|argument| argument != "--task").nth(1) {
        return perform(&task);
    }
    let folder = tempfile::tempdir().unwrap();
    println!("| Input | Scale | File, MB | Seconds | Peak memory, MB |\n|---|--:|--:|--:|--:|");
    for case in ["add_constraint", "chain.qplib", "chain.lp", "chain.mps", "dense.qplib"] {
        for scale in [1, 10] {
            let (task, size) = prepare(case, scale, folder.path());
            let (seconds, peak) = measure(&task);
            println!("| {case} | {scale} | {size:.0} | {seconds:.3} | {peak:.0} |");
        }
    }
}
