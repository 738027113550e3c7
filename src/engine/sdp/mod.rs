//! Semidefinite programs in moment form: a linear objective and linear rows over columns, where a
//! column is a bounded scalar or an entry of a block Y ⪰ 0 with Y₀₀ = 1.

mod block;
#[cfg(feature = "clarabel-sdp")]
mod clarabel;
mod cliques;
mod dense;
mod interior;
mod schur;
mod standard;

pub use self::cliques::{Cliques, ITERATIONS as CHORDAL_ITERATIONS};
use super::sparse::SparseRows;
use crate::control::Control;
use crate::numeric::Interval;

#[derive(Clone, Copy, Debug)]
pub enum Column {
    /// Yᵢⱼ of a block, with i ≥ j.
    Entry {
        block: usize,
        i: usize,
        j: usize,
    },
    Scalar(Interval),
}

/// Minimise `cost` with each row in its side.
pub struct Sdp<'a> {
    pub orders: Vec<usize>,
    pub columns: Vec<Column>,
    pub cost: &'a [(usize, f64)],
    pub rows: &'a SparseRows,
    pub sides: &'a [Interval],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    InteriorPoint,
    #[cfg(feature = "clarabel-sdp")]
    Clarabel,
}

/// One iteration, for the log.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub iteration: u64,
    pub primal: f64,
    pub dual: f64,
    pub primal_infeasibility: f64,
    pub dual_infeasibility: f64,
}

pub struct Settings<'a> {
    pub engine: Engine,
    /// Of the relative gap and the residuals.
    pub tolerance: f64,
    /// Stop once a feasible dual iterate is above this.
    pub target: f64,
    /// Cliques that would take more work than this only say how much.
    pub most_work: f64,
    pub control: &'a Control,
    pub observe: &'a dyn Fn(&Step),
}

impl<'a> Settings<'a> {
    /// For a bound of the search, which is of no interest beyond `threshold`.
    pub fn quiet(engine: Engine, threshold: f64, control: &'a Control) -> Self {
        let target = threshold + 1e-7 * threshold.abs().max(1e-2);
        Self {
            engine,
            tolerance: 1e-9,
            target,
            most_work: f64::INFINITY,
            control,
            observe: &|_| {},
        }
    }
}

/// What an engine ended with. None of it is checked.
#[derive(Clone, Debug, Default)]
pub struct Proposal {
    /// One value per column.
    pub values: Vec<f64>,
    /// One or more guesses at the rows' multipliers, positive on an upper side. On an infeasible
    /// program the last is the best guess at a certificate.
    pub multipliers: Vec<Vec<f64>>,
    /// Those of earlier iterates, newest last, which lie further inside the cone.
    pub earlier: Vec<Vec<f64>>,
    pub iterations: u64,
    /// In simple operations, if the engine counts them.
    pub work: Option<f64>,
}

impl Sdp<'_> {
    pub fn solve(&self, settings: &Settings) -> Proposal {
        match settings.engine {
            Engine::InteriorPoint => dense::solve(self, settings),
            #[cfg(feature = "clarabel-sdp")]
            Engine::Clarabel => clarabel::solve(self, settings),
        }
    }
}

impl Engine {
    /// The bytes of dense storage for blocks of these orders and this many rows, with their lift.
    pub fn memory(self, orders: impl Iterator<Item = usize>, rows: usize) -> f64 {
        let (entries, rows) =
            orders.fold((0.0, rows as f64), |(e, r), n| (e + (n as f64).powi(2), r + 1.0));
        match self {
            Self::InteriorPoint => 8.0 * (20.0 * entries + 2.0 * rows * rows),
            #[cfg(feature = "clarabel-sdp")]
            Self::Clarabel => 16.0 * entries * entries,
        }
    }
}
