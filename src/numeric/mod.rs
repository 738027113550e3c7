//! Arithmetic that knows its own error: directed rounding, intervals, compensated and exact sums.

mod components;
mod elimination;
mod exact;
mod interval;
mod rounding;
mod tracked;

pub use components::components;
pub use elimination::{Elimination, Equation, Scalar, residual, subtract};
pub use exact::Exact;
pub use interval::Interval;
pub use rounding::{down, lost_in_sum, power_of_two, root_bounds, up};
pub use tracked::Tracked;
