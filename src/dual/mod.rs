//! The canonical dual and its strengthened forms: rows, multipliers, and the safe bound.

mod bound;
mod convex;
mod definite;
mod diagnostics;
mod equilibrium;
mod export;
mod lift;
mod relaxation;
mod rows;
mod source;
mod spectral;

pub use bound::{Bound, Goal, Lagrangian};
pub use convex::{Cone, ConvexForm};
pub use definite::Matrix;
pub use diagnostics::diagnose;
pub use equilibrium::{Equilibrium, dual_value, equilibrium, restore_sigma, visit_equilibrium};
pub use export::{canonical_sdp, write_problem};
pub use lift::Lift;
pub use relaxation::{Relaxation, Relaxed, box_source};
pub use rows::{Rows, merge};
pub use source::{Clique, Cut, Factor, Reason, Source};
