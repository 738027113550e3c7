//! The global search: the root, the choice of node engine, and the tree.

mod budget;
mod canonical;
mod cliques;
mod confine;
mod convex;
mod first;
mod improve;
mod linear;
mod node;
mod open;
mod outcome;
mod pieces;
mod prices;
mod pseudocosts;
mod quadratic;
mod race;
mod restarts;
mod root;
mod semidefinite;
mod settings;
mod state;
mod task;
mod tree;
mod workers;

pub use self::outcome::Outcome;
pub use self::restarts::search;
pub use self::settings::{NodeEngine, Settings, Snapshot};
pub use self::state::State;
pub use self::tree::Halt;
pub use first::scout;
