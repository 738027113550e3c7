//! From the user's problem to a scaled, tightened model, and the way back to user units.

mod components;
mod gap;
mod interval;
mod model;
mod propagate;
mod reduce;
mod scale;
mod squares;
mod substitute;

pub use components::components;
pub use gap::Gap;
pub use interval::{Interval, down, up};
pub use model::{Model, Row};
pub use propagate::{INTEGRALITY, Propagator};
pub use squares::{Square, blocks};
pub use substitute::{Affine, Scaling, power_of_two};
