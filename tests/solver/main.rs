//! The solver through its public Rust API.

mod dense;
mod edge_cases;
mod exact;
mod failures;
mod formulas;
#[path = "../support/generate.rs"]
mod generate;
mod global;
mod integers;
mod limits;
mod long_runs;
mod never_wrong;
mod paper;
mod planted;
mod presolve;
#[cfg(unix)]
#[path = "../support/processes.rs"]
mod processes;
mod proofs;
mod properties;
mod rewrites;
mod sparse;
mod structures;
mod support;
