//! candual finds and proves the global optimum of nonconvex quadratically constrained quadratic
//! programs, by canonical duality and branching.
//!
//! Build a [`Problem`] from [`Quadratic`] functions, or get one from [`read_problem`]. Then
//! [`solve()`] runs the global search, and [`solve_dual`] runs the canonical dual alone and reports
//! on it. Both return a [`Solution`], whose [`Status`] says what has been proven. [`solve_with`]
//! takes a [`Monitor`] for the log and for interruption, and [`Options::list`] describes the options.
//!
//! ```
//! use candual::{Options, Problem, Quadratic, Status, solve};
//!
//! // Minimise −x₁x₂ subject to x₁ + x₂ = 2 and x ≥ 0.
//! let mut problem = Problem::new(2)?;
//! problem.set_objective(Quadratic::from_terms([(0, 1, -1.0)], []), 0.0)?;
//! problem.add_constraint(Quadratic::from_terms([], [(0, 1.0), (1, 1.0)]), 2.0, 2.0)?;
//! problem.set_bounds(&[0.0; 2], &[f64::INFINITY; 2])?;
//! let solution = solve(&problem, &Options::default())?;
//! assert_eq!(solution.status, Status::Optimal);
//! assert!(solution.bound <= -1.0 && solution.bound > -1.001);
//! # Ok::<(), candual::Error>(())
//! ```

#![warn(missing_docs)]
#![deny(unsafe_code)]

mod control;
mod error;

// Data goes down this list once: each module uses only those above it.
mod numeric;

mod model;

mod formats;

mod presolve;

mod engine;

mod dual;

mod certify;

mod recover;

mod search;

mod proof;

mod solve;

// Its exports would have the whole solver compiled once more for the unit tests.
#[cfg(not(test))]
mod capi;

pub use certify::dual_value;
pub use dual::{Equilibrium, canonical_sdp, equilibrium, write_problem};
pub use error::{Error, Result};
pub use formats::{
    AmplModel, AmplReply, CanonicalSdp, SdpEntry, read_problem, read_solution, write_solution,
};
pub use model::{Constraint, Problem, Quadratic, Sense, limits};
pub use proof::{CheckedProof, ExactValue, check_proof};

pub use solve::{
    DualReport, FieldInfo, Kind, Monitor, Network, OptionInfo, Options, Progress, ProofOutcome,
    Solution, Status, Value, solve, solve_dual, solve_dual_with, solve_on_ranks, solve_with,
};
