//! Arithmetic that knows its own error: directed rounding, intervals, compensated and exact sums.

mod components;
mod exact;
mod interval;
mod rounding;
mod tracked;

pub use components::components;
pub use exact::Exact;
pub use interval::Interval;
pub use rounding::{down, power_of_two, up};
pub use tracked::Tracked;
