//! The working model: scaled and rewritten with its rounding error, and the way back to the user's.

mod far;
mod lineage;
mod model;
mod named_squares;
mod parts;
mod reduce;
mod scale;
mod squares;
mod substitute;
mod tolerances;

pub use far::without_far_ends;
pub use lineage::{Frame, Lineage, Name, Recipe, Restated, Stem};
pub use model::{Model, Row, Spread, WIDE};
pub use named_squares::{NamedForm, form_key};
pub use parts::Part;
pub use reduce::Postsolve;
pub use scale::is_worth_shifting;
pub use squares::{Square, blocks};
pub use substitute::{Affine, Scaling};
pub use tolerances::{Gap, Tolerances};
