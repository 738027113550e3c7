//! A solution's contents by name, for JSON, the C ABI and the bindings.

use super::{DualReport, Kind, Progress, ProofOutcome, Solution, Value};

/// The description of one field of a [`Solution`].
#[derive(Clone, Copy, Debug)]
pub struct FieldInfo {
    /// The name it is read by.
    pub name: &'static str,
    /// Its type. Any field may also be [`Value::Missing`].
    pub kind: Kind,
    /// One line for a user.
    pub help: &'static str,
    /// Whether only `solve_dual` fills it.
    pub dual_only: bool,
    read: Reader,
}

#[derive(Clone, Copy, Debug)]
enum Reader {
    Solution(fn(&Solution) -> Value),
    History(fn(&Progress) -> f64),
    Dual(fn(&DualReport) -> Value),
}

const fn field(name: &'static str, kind: Kind, help: &'static str, read: Reader) -> FieldInfo {
    FieldInfo { name, kind, help, dual_only: matches!(read, Reader::Dual(_)), read }
}

#[rustfmt::skip]
const FIELDS: &[FieldInfo] = {
    use Kind::{Flag, Integer, Real, Text, Vector};
    use Reader::{Dual, History, Solution};
    &[
        field("status", Text, "How the solve ended", Solution(|s| s.status.name().into())),
        field("stop_reason", Text, "The status, or memory_limit or cutoff where one of those ended the search", Solution(|s| s.stop_reason.into())),
        field("objective", Real, "The objective at x", Solution(|s| s.objective.into())),
        field("bound", Real, "No feasible point is better than this", Solution(|s| s.bound.into())),
        field("gap", Real, "|objective - bound| / max(1, |objective|)", Solution(|s| s.gap().into())),
        field("rigorous", Flag, "False when the bound is proven only for points within radius", Solution(|s| s.rigorous.into())),
        field("x", Vector, "The best feasible point", Solution(|s| s.x.as_deref().into())),
        field("max_violation", Real, "The largest absolute violation at x", Solution(|s| s.max_violation.into())),
        field("multipliers", Vector, "KKT multipliers at x: the m constraints, then the n bounds", Solution(|s| s.multipliers.as_deref().into())),
        field("recovery", Text, "The route that gave x", Solution(|s| s.recovery.into())),
        field("ray", Vector, "For unbounded: a feasible, improving direction from x", Solution(|s| s.ray.as_deref().into())),
        field("nodes", Integer, "Nodes bounded", Solution(|s| (s.nodes as i64).into())),
        field("seconds", Real, "Wall-clock time", Solution(|s| s.seconds.into())),
        field("history_seconds", Vector, "The time of each progress record", History(|p| p.seconds)),
        field("history_nodes", Vector, "The node count of each progress record", History(|p| p.nodes as f64)),
        field("history_objective", Vector, "The best objective of each progress record; infinite while there is none", History(|p| p.objective)),
        field("history_bound", Vector, "The bound of each progress record; infinite while there is none", History(|p| p.bound)),
        field("dual_value", Real, "The canonical dual's value at sigma", Dual(|d| d.value.into())),
        field("sigma", Vector, "The dual solution: the m constraints, then the n boxes", Dual(|d| d.sigma.clone().into())),
        field("x_bar", Vector, "The least-norm solution of G(sigma) x = F(sigma)", Dual(|d| d.x_bar.clone().into())),
        field("g_cholesky", Flag, "Whether the Cholesky factorisation of G(sigma) succeeds", Dual(|d| d.cholesky.into())),
        field("g_condition", Real, "The condition number of G(sigma)", Dual(|d| d.condition.into())),
        field("g_min_eigenvalue", Real, "The smallest eigenvalue of G(sigma)", Dual(|d| d.min_eigenvalue.into())),
        field("g_max_eigenvalue", Real, "The largest eigenvalue of G(sigma)", Dual(|d| d.max_eigenvalue.into())),
        field("g_rank", Integer, "The numerical rank of G(sigma)", Dual(|d| (d.rank as i64).into())),
        field("active_set", Vector, "1 where an entry of sigma marks its row as active, else 0", Dual(|d| Value::Vector(d.active.iter().map(|&a| f64::from(a)).collect()))),
        field("equilibrium_residual", Real, "The largest entry of |G(sigma) x_bar - F(sigma)|", Dual(|d| d.residual.into())),
        field("sdp_iterations", Integer, "Iterations of the SDP engine", Dual(|d| (d.iterations as i64).into())),
        field("radius", Real, "If not rigorous: the bound holds where the variables of needs_bounds are within this of zero", Solution(|s| s.radius.into())),
        field("needs_bounds", Text, "The unbounded variables that keep the bound from being rigorous or the gap from closing", Solution(|s| (!s.needs_bounds.is_empty()).then(|| s.needs_bounds.join(", ")).into())),
        field("proof_status", Text, "With the option proof: written, unproven or unsaved", Solution(|s| s.proof.as_ref().map(ProofOutcome::name).into())),
        field("proof_message", Text, "Why no proof was written", Solution(|s| s.proof.as_ref().and_then(ProofOutcome::cause).into())),
        field("proof_bytes", Integer, "The size of the proof's file", Solution(|s| s.proof.as_ref().and_then(ProofOutcome::bytes).map(|bytes| bytes as i64).into())),
        field("checkpoint_error", Text, "Why the last checkpoint could not be written", Solution(|s| s.checkpoint_error.as_deref().into())),
    ]
};

impl Solution {
    /// Every field that [`Solution::get`] knows.
    pub fn fields() -> &'static [FieldInfo] {
        FIELDS
    }

    /// A field by name, or `None` if there is no such field.
    pub fn get(&self, name: &str) -> Option<Value> {
        Some(match FIELDS.iter().find(|field| field.name == name)?.read {
            Reader::Solution(read) => read(self),
            Reader::History(read) => Value::Vector(self.history.iter().map(read).collect()),
            Reader::Dual(read) => self.dual.as_ref().map_or(Value::Missing, read),
        })
    }
}
