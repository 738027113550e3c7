//! What a solve returns, in the user's units and sense.

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// `x` is feasible and within the gap of a valid bound.
    Optimal,
    /// Multipliers or propagation prove that no point is feasible.
    Infeasible,
    /// A feasible point and a ray prove that the objective has no bound.
    Unbounded,
    /// The method ran to its end without a proof.
    GapOpen,
    /// Stopped by `time_limit`.
    TimeLimit,
    /// Stopped by `node_limit`, or because the open nodes reached `memory_limit`.
    NodeLimit,
    /// Stopped by the caller.
    Interrupted,
}

impl Status {
    /// The name used in JSON and in the bindings, such as `gap_open`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
            Self::GapOpen => "gap_open",
            Self::TimeLimit => "time_limit",
            Self::NodeLimit => "node_limit",
            Self::Interrupted => "interrupted",
        }
    }
}

/// The state of a solve at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// Time since the start.
    pub seconds: f64,
    /// Nodes bounded so far.
    pub nodes: u64,
    /// The best objective so far; infinite while there is no feasible point.
    pub objective: f64,
    /// The bound so far; infinite while there is none.
    pub bound: f64,
}

/// The canonical dual's solution and the paper's diagnostics of G(σ̄).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct DualReport {
    /// Pᵈ(σ̄), as certified by the safe bound.
    pub value: f64,
    /// σ̄: the m constraints, then the n boxes.
    pub sigma: Vec<f64>,
    /// x̄ = G(σ̄)†F(σ̄).
    pub x_bar: Vec<f64>,
    /// Whether the Cholesky factorisation of G(σ̄) succeeds. This proves nothing by itself.
    pub cholesky: bool,
    /// The condition number of G(σ̄); infinite if it is singular.
    pub condition: f64,
    /// The smallest eigenvalue of G(σ̄).
    pub min_eigenvalue: f64,
    /// The largest eigenvalue of G(σ̄).
    pub max_eigenvalue: f64,
    /// The numerical rank of G(σ̄).
    pub rank: usize,
    /// For each entry of σ̄, whether it marks its row as active.
    pub active: Vec<bool>,
    /// The largest entry of |G(σ̄)x̄ − F(σ̄)|.
    pub residual: f64,
    /// Iterations of the SDP engine.
    pub iterations: u64,
}

/// What became of the proof that the option `proof` asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProofOutcome {
    /// The file proves the solution's bound, or its infeasibility.
    Written {
        /// The file's size.
        bytes: u64,
    },
    /// The result could not be proven exactly, for this reason. No file was written.
    Unproven(String),
    /// The file could not be written, for this reason. What was there before stays.
    Unsaved(String),
}

impl ProofOutcome {
    /// The name used in JSON and in the bindings.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Written { .. } => "written",
            Self::Unproven(_) => "unproven",
            Self::Unsaved(_) => "unsaved",
        }
    }

    /// Why there is no file.
    pub fn cause(&self) -> Option<&str> {
        match self {
            Self::Written { .. } => None,
            Self::Unproven(cause) | Self::Unsaved(cause) => Some(cause),
        }
    }

    /// The file's size.
    pub fn bytes(&self) -> Option<u64> {
        if let Self::Written { bytes } = self { Some(*bytes) } else { None }
    }
}

/// The outcome of [`solve`](crate::solve()) or [`solve_dual`](crate::solve_dual).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// How the solve ended.
    pub status: Status,
    /// The status's name, or `memory_limit` or `cutoff` where one of those ended the search.
    pub stop_reason: &'static str,
    /// The best feasible point.
    pub x: Option<Vec<f64>>,
    /// The objective at `x`.
    pub objective: Option<f64>,
    /// No feasible point is better than this. Infinite when nothing is known or nothing is feasible.
    pub bound: f64,
    /// False when the bound is proven only for points within `radius`.
    pub rigorous: bool,
    /// If not `rigorous`: the bound holds where the variables of `needs_bounds` are at most this
    /// in absolute value.
    pub radius: Option<f64>,
    /// The names of the unbounded variables that keep the bound from being rigorous, or the gap
    /// from closing.
    pub needs_bounds: Vec<String>,
    /// The largest absolute violation at `x`.
    pub max_violation: Option<f64>,
    /// KKT multipliers at `x`: λ for the m constraints, then μ for the n bounds, with
    /// ±∇f + Σλₖ∇gₖ + μ = 0 (minus when maximising). Positive at an upper limit, negative at a lower.
    pub multipliers: Option<Vec<f64>>,
    /// The route that gave `x`.
    pub recovery: Option<&'static str>,
    /// For `unbounded`: a direction from `x` that stays feasible and improves without end.
    pub ray: Option<Vec<f64>>,
    /// Nodes bounded.
    pub nodes: u64,
    /// Wall-clock time.
    pub seconds: f64,
    /// The best value and the bound over time.
    pub history: Vec<Progress>,
    /// From `solve_dual`, when the dual has a finite value.
    pub dual: Option<DualReport>,
    /// If the option `proof` is set.
    pub proof: Option<ProofOutcome>,
    /// Why the last checkpoint could not be written. What was there before stays.
    pub checkpoint_error: Option<String>,
}

impl Solution {
    /// |objective − bound| / max(1, |objective|), when both are finite.
    pub fn gap(&self) -> Option<f64> {
        self.objective.map(|f| relative_gap(f, self.bound)).filter(|gap| gap.is_finite())
    }
}

pub(crate) fn relative_gap(objective: f64, bound: f64) -> f64 {
    (objective - bound).abs() / objective.abs().max(1.0)
}
