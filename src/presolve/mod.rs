//! From the user's problem to a scaled, tightened model, and the way back to user units.

mod gap;
mod model;
mod propagate;
mod reduce;
mod scale;
mod squares;
mod substitute;

pub use gap::Gap;
pub use model::{Model, Row};
pub use propagate::{INTEGRALITY, Propagator};
pub use squares::{Square, blocks};
pub use substitute::{Affine, Scaling};
