//! What the caller tells the search, and what it hears back.

use crate::engine::sdp;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeEngine {
    Auto,
    Linear,
    Semidefinite,
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub node_engine: NodeEngine,
    pub sdp_engine: sdp::Engine,
    pub threads: usize,
    pub node_limit: f64,
    /// In bytes.
    pub memory_limit: f64,
    /// Whether the stages go unannounced.
    pub is_quiet: bool,
}

/// The state of the search. The caller gets it in the user's units, but of a minimisation.
#[derive(Clone, Copy, Debug)]
pub struct Snapshot {
    pub nodes: u64,
    pub open: usize,
    pub value: f64,
    pub bound: f64,
}

/// Where the search says how it is doing.
pub type Report<'a> = &'a mut dyn FnMut(Snapshot);
