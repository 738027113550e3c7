//! What a search ends with.

use super::settings::{Report, Settings};
use super::state::State;
use super::tree::Halt;
use crate::certify::{Bound, Context};
use crate::numeric::Interval;

/// A whole search. The root is handed one, to run on the independent pieces of its problem.
pub type Search = for<'c> fn(Context<'c>, State, &Settings, Report) -> Outcome<'c>;

/// How a search ended.
pub struct Outcome<'c> {
    /// The context that it ended in, whose units the rest is in.
    pub context: Context<'c>,
    pub state: State,
    /// On the whole problem.
    pub bound: Bound,
    pub halt: Halt,
    /// The box of the whole problem, as far as it was narrowed.
    pub domain: Vec<Interval>,
}
