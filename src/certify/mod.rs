//! Every claim is made here: bounds, valid rows, narrowed boxes, feasible points and rays.
//!
//! Each kind of claim is a type whose fields are private to this module. The rest of the solver
//! proposes multipliers, splits, points and directions, and gets a claim back if one follows.

mod anchor;
mod bound;
mod cone;
mod context;
mod curved;
mod cut;
mod definite;
mod dominance;
mod dual_value;
mod ellipsoid;
mod horizon;
mod implied;
mod invariance;
mod lagrangian;
mod ledger;
mod legend;
mod linear;
mod parts;
mod point;
mod probe;
mod propagate;
mod ray;
pub mod record;
mod region;
mod relaxation;
mod repair;
mod rows;
mod scope;
mod source;
mod spectral;
mod split_cut;
mod symmetry;
mod verdict;

pub use bound::Bound;
pub use cone::Cone;
pub use context::Context;
pub use cut::{ConvexForm, Cut, merge};
pub use definite::Matrix;
pub use dual_value::dual_value;
pub use lagrangian::{Lagrangian, Space};
pub use ledger::Ledger;
pub use legend::Legend;
pub use parts::{Piece, PieceBound};
pub use point::Point;
pub use probe::Implication;
pub use propagate::Propagator;
pub use ray::Ray;
pub use region::{Limit, Region};
pub use relaxation::{Relaxation, Relaxed};
pub use rows::Rows;
pub use source::{Clique, Factor, Source};
pub use spectral::Form;
pub use split_cut::{Disjunction, Multipliers};
pub use verdict::{Findings, Proven, Verdict};
