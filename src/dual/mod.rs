//! The paper's objects: the lifted space, G(σ) and F(σ), their diagnostics, and the SDP's export.

mod diagnostics;
mod equilibrium;
mod export;
mod lift;
mod plan;
mod sigma;
mod sparse_block;

pub use diagnostics::diagnose;
pub use equilibrium::{Equilibrium, equilibrium};
pub use export::{canonical_sdp, write_problem};
pub use lift::Lift;
pub use plan::Plan;
pub use sigma::{check_sigma, entry_name, paper_sigma, reduce_sigma, restore_sigma};
