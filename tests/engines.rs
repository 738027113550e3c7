//! The two SDP engines must agree. Needs `--features clarabel-sdp`.
#![cfg(feature = "clarabel-sdp")]

#[path = "support/generate.rs"]
mod generate;

use candual::{Options, solve_dual};

#[test]
fn both_engines_give_the_same_dual_value() {
    let mut reference = Options::default();
    reference.set("sdp_engine", "clarabel").unwrap();
    for order in 4..=20 {
        for seed in 0..3 {
            let mut rng = fastrand::Rng::with_seed(100 * order + seed);
            let rows = rng.usize(..order as usize / 2 + 1);
            let (problem, _) = generate::planted(&mut rng, order as usize - 1, rows, 0, true);
            let [ours, theirs] = [&Options::default(), &reference]
                .map(|options| solve_dual(&problem, options).unwrap().dual.unwrap().value);
            assert!(
                (ours - theirs).abs() <= 1e-6 * ours.abs().max(1.0),
                "order {order}, seed {seed}: {ours} and {theirs}"
            );
        }
    }
}
