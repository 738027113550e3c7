//! One tree on several ranks.
//!
//! The *leader*, rank 0, runs the solver's strategy as it would alone. For each tree that it runs,
//! every other rank starts a *job*: the same engine, with no nodes yet. Each rank keeps the nodes that
//! it makes, with their warm starts, and sends *accounts* to the tree's *hub* on the leader. The hub
//! answers with *orders*, which move cells to ranks that need them, and pass on better points.

mod balance;
mod crew;
mod hub;
mod job;
mod member;
mod message;

pub use crew::Crew;
pub use job::Job;
pub use member::{Link, Member};
pub use message::{Letter, Message, Order, Outbox};
