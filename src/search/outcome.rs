//! What a search starts from, and what it ends with.

use super::keeper::Keeper;
use super::settings::{Report, Settings};
use super::state::State;
use super::tree::Halt;
use crate::certify::{Bound, Context};
use crate::formats::checkpoint;
use crate::numeric::Interval;

/// A whole search. The root is handed one, to run on the independent pieces of its problem.
pub type Search = for<'c> fn(Start<'c>, &Settings, &Keeper, Report) -> Outcome<'c>;

pub struct Start<'c> {
    pub context: Context<'c>,
    pub state: State,
    /// The search to go on with, if any, and those of its pieces under way. If it has a frontier,
    /// the context is in that one's scope.
    pub saved: Vec<checkpoint::Search>,
}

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
    /// As [`Start::saved`], if a checkpoint is to be written.
    pub saved: Vec<checkpoint::Search>,
}
