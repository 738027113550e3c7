//! The record of a solve, from which a proof is written: why each box was narrowed, and which
//! multipliers gave each bound. It only guides the writer, so a fault here can cost a proof, but
//! cannot make a false one.

mod argument;
mod trail;

pub use argument::{Argument, CutReason, Part, Ranges, Split, Support, Term};
pub use trail::{Deduction, Event, Fork, Ground, Journal, Leaf, Link, Sheet};
pub(super) use trail::{Trail, Units};
