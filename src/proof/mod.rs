//! Proofs that anyone can check: `write` makes one from the record of a solve, and `check` verifies
//! it. Only `check` has to be trusted.

mod check;
mod write;

pub use check::{CheckedProof, ExactValue, check_proof};
pub use write::{Failure, Statement, write_proof};
