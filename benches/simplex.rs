//! Times the simplex on an LP and on a sequence of changes to its bounds. `lp_peer.py` writes the
//! file, which is a list of numbers, and runs this.

// The engine is private, so it is compiled in, with more than this program calls.
#![allow(dead_code, unused_imports)]

#[path = "../src/control.rs"]
mod control;
#[path = "../src/engine/mod.rs"]
mod engine;
#[path = "../src/error.rs"]
mod error;
#[path = "../src/numeric/mod.rs"]
mod numeric;

use std::time::Instant;

use control::Control;
use engine::lp::{Held, Limits, Simplex};
use error::Error;
use numeric::Interval;

const TIME_LIMIT: f64 = 20.0;

fn main() {
    let Some(path) = std::env::args().skip(1).find(|argument| !argument.starts_with('-')) else {
        return println!("Run benches/lp_peer.py, which calls this with a file.");
    };
    let text = std::fs::read_to_string(path).expect("the file can be read");
    let numbers: Vec<f64> = text.split_whitespace().map(|word| word.parse().unwrap()).collect();
    let mut numbers = numbers.into_iter();
    let mut next = || numbers.next().expect("the file is whole");

    let (started, control) = (Instant::now(), Control::new(TIME_LIMIT, None));
    let (mut simplex, mut cost) = (Simplex::default(), Vec::new());
    simplex.load((0..next() as usize).map(|j| {
        cost.push((j, next()));
        let range = Interval::new(next(), next());
        (range, if range.is_bounded() { range.magnitude().min(1e4) } else { 1.0 }, Held::Lower)
    }));
    for _ in 0..next() as usize {
        let terms: Vec<_> = (0..next() as usize).map(|_| (next() as usize, next())).collect();
        simplex.add_row(&terms, Interval::new(next(), next()), 0.0, Held::No);
    }
    simplex.set_cost(&cost);
    let ending = simplex.solve(Limits::NONE, &control);
    println!("{ending:?} {} {} {}", simplex.objective(), simplex.steps, control.seconds());

    let (root, steps) = (started.elapsed(), simplex.steps);
    let mut last = ending;
    for _ in 0..next() as usize {
        simplex.set_range(next() as usize, Interval::new(next(), next()));
        last = simplex.solve(Limits::NONE, &control);
    }
    let seconds = (started.elapsed() - root).as_secs_f64();
    println!("{last:?} {} {} {seconds}", simplex.objective(), simplex.steps - steps);
    eprintln!("{:.2} ns per unit of work", 1e9 * control.seconds() / simplex.work as f64);
}
