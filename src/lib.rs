//! candual finds and proves the global optimum of nonconvex quadratically constrained quadratic
//! programs, by canonical duality and branching.

#![warn(missing_docs)]
#![deny(unsafe_code)]

mod control;
mod error;

// Data goes down this list once: each module uses only those above it.
mod model;

mod formats;

mod presolve;

mod engine;

mod dual;

mod recover;

mod search;

mod solve;

mod capi;

pub use dual::{Equilibrium, dual_value, equilibrium};
pub use error::{Error, Result};
pub use formats::{
    CanonicalSdp, SdpEntry, canonical_sdp, read_problem, read_solution, write_problem,
    write_solution,
};
pub use model::{Constraint, Problem, Quadratic, Sense, limits};

pub use solve::{
    DualReport, FieldInfo, Kind, Monitor, OptionInfo, Options, Progress, Solution, Status, Value,
    solve, solve_dual, solve_dual_with, solve_with,
};
