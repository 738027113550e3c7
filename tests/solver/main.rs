//! The solver through its public Rust API.

mod dense;
mod edge_cases;
#[path = "../support/generate.rs"]
mod generate;
mod global;
mod limits;
mod paper;
mod properties;
mod support;
