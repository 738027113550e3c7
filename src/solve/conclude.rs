//! From a verdict to the user's result.

use super::{Progress, Solution, Status};
use crate::Problem;
use crate::certify::{Bound, Point, Proven, Verdict};
use crate::control::Control;
use crate::recover::kkt_multipliers;

/// After a stop, the multipliers are still fitted for a problem with fewer terms than this.
const QUICK_FIT: usize = 50_000;

/// The result for a problem that was refuted before any node.
pub fn refuted(problem: &Problem, refutation: Bound, control: &Control) -> Solution {
    let solution = conclude(problem, &Verdict::of_bound(refutation), Status::GapOpen, 0, control);
    Solution { history: Vec::new(), ..solution }
}

/// `unproven` is the status if there is no proof and neither the clock nor the caller intervened.
pub fn conclude(
    problem: &Problem,
    verdict: &Verdict,
    unproven: Status,
    nodes: u64,
    control: &Control,
) -> Solution {
    let status = match verdict.proven() {
        Proven::Optimal => Status::Optimal,
        Proven::Infeasible => Status::Infeasible,
        Proven::Unbounded => Status::Unbounded,
        Proven::Nothing if control.interrupted() => Status::Interrupted,
        Proven::Nothing if control.stopped() => Status::TimeLimit,
        Proven::Nothing => unproven,
    };
    let (sign, point) = (problem.sense().sign(), verdict.point());
    let (objective, bound) = (point.map(Point::objective), sign * verdict.bound() + 0.0);
    let multipliers = point.filter(|_| status != Status::Unbounded).and_then(|point| {
        let terms: usize = problem.constraints().iter().map(|row| row.body.nonzeros()).sum();
        (terms + problem.objective().nonzeros() < QUICK_FIT || !control.stopped()).then_some(())?;
        control.contain(|| kkt_multipliers(problem, point.x(), control))?
    });
    let seconds = control.seconds();
    let last =
        Progress { seconds, nodes, objective: objective.unwrap_or(sign * f64::INFINITY), bound };
    Solution {
        status,
        stop_reason: status.name(),
        x: point.map(|point| point.x().to_vec()),
        objective,
        bound,
        rigorous: verdict.radius().is_none(),
        radius: verdict.radius(),
        needs_bounds: verdict
            .needs_bounds()
            .iter()
            .map(|&j| problem.variable_name(j).into())
            .collect(),
        max_violation: point.map(Point::violation),
        multipliers,
        recovery: point.map(Point::route),
        ray: verdict.ray().map(|ray| ray.direction().to_vec()),
        nodes,
        seconds,
        history: vec![last],
        dual: None,
        proof: None,
        checkpoint_error: None,
    }
}
