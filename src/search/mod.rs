//! The global search: the root, the choice of node engine, and the tree.

mod budget;
mod canonical;
mod confine;
mod convex;
mod linear;
mod node;
mod prices;
mod pseudocosts;
mod race;
mod root;
mod semidefinite;
mod settings;
mod state;
mod task;
mod tree;
mod workers;

pub use self::root::{Outcome, search};
pub use self::settings::{NodeEngine, Settings, Snapshot};
pub use self::state::State;
pub use self::tree::Halt;
