//! What a checkpoint holds. Ranks send each other the same records.
//!
//! The order and the types of these fields are version 1 of the format, so any change needs a new
//! version beside them. Values and bounds are in the user's units, but of a minimisation.

use serde::{Deserialize, Serialize};

use super::Fingerprint;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Checkpoint {
    /// Of all the runs that led to it.
    pub nodes: u64,
    pub seconds: f64,
    /// The search of the problem. Each further one is of an independent piece of the one before.
    pub searches: Vec<Search>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Search {
    pub problem: Fingerprint,
    pub aim: Aim,
    pub finds: Finds,
    /// On the whole problem.
    pub bound: Claim,
    /// About the nanoseconds that it would take to get here again.
    pub work: f64,
    /// Absent until there is a tree that has branched, a piece, or a bound within a radius.
    pub frontier: Option<Frontier>,
}

/// The options that decide what a search may prune.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Aim {
    pub feasibility: f64,
    pub relative_gap: f64,
    pub absolute_gap: f64,
    pub cutoff: f64,
}

/// In the user's variables. Whoever takes them in checks them again.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Finds {
    pub point: Option<Vec<f64>>,
    /// A point that is feasible only by the tolerance.
    pub spare: Option<Vec<f64>>,
    /// A start and a direction.
    pub ray: Option<[Vec<f64>; 2]>,
}

/// A bound: `rigorous`, and `value` where the free variables of `sources` are within `radius`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Claim {
    pub rigorous: f64,
    pub value: f64,
    pub radius: f64,
    /// Bit j mod 64 for variable j.
    pub sources: u64,
}

/// What is left to search.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Frontier {
    pub scope: Scope,
    /// The whole problem, as far as it has been narrowed.
    pub root: Cell,
    /// The dearer steps that need not be tried again.
    pub tried: Vec<Step>,
    /// Each covers the problem by itself.
    pub trees: Vec<Tree>,
    pub pieces: Vec<Piece>,
}

/// The part of the problem that presolve kept, and the units of its cells.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Scope {
    /// The limits that broke symmetries, in the user's units.
    pub sector: Vec<Limit>,
    /// For each of the user's variables, unless presolve replaced it by its definition.
    pub units: Vec<Option<Unit>>,
    /// On what a restart has left out.
    pub outside: f64,
}

/// The user's variable is shift + scale·z, with z in `range`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Unit {
    pub shift: f64,
    pub scale: f64,
    pub range: [f64; 2],
    pub is_whole: bool,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Limit {
    /// The user's number of a variable. Further numbers stand for the tree's forms.
    pub number: usize,
    pub range: [f64; 2],
}

/// A node. What it holds of the problem is above `cutoff`, or within the limits and above `bound`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cell {
    /// On the z that are narrower than at the root.
    pub limits: Vec<Limit>,
    pub bound: Claim,
    pub cutoff: f64,
    /// The splits above it, and how many of those kept the infinite side of an interval.
    pub depth: u32,
    pub outward: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tree {
    pub engine: Engine,
    /// Linear functions of the z, by the user's numbers, that cells may limit.
    pub forms: Vec<Vec<(usize, f64)>>,
    /// On the cells that are done with.
    pub closed: Claim,
    pub cells: Vec<Cell>,
}

/// What bounded the nodes. Any other engine can take the cells over.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Engine {
    Linear {
        /// Quadratic forms in the z whose tangents it used, if they prove to be convex.
        curvature: Vec<Vec<(usize, usize, f64)>>,
        /// Whether its root tried much harder for cuts.
        is_zealous: bool,
    },
    Semidefinite,
    Cliques,
    Quadratic,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Step {
    CanonicalDual,
    InteriorPointRoot,
    FirstOrderRoot,
    MoreCuts,
}

/// An independent part of the root, as a problem of its own.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Piece {
    pub problem: Fingerprint,
    pub bound: f64,
    pub point: Option<Vec<f64>>,
    /// Whether the next search is of this piece.
    pub is_under_way: bool,
}

impl Claim {
    pub const fn everywhere(value: f64) -> Self {
        Self { rigorous: value, value, radius: f64::INFINITY, sources: 0 }
    }
}
