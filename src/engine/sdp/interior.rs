//! The loop of both interior-point methods: when to stop, and which iterates to hand over.

use super::{Proposal, Settings, Step};

const MOST_ITERATIONS: u64 = 120;
/// Iterations without a better error before giving up; fewer once only rounding is left.
const PATIENCE: u64 = 15;
/// On data scaled near 1, an objective this large means that the other side is infeasible.
const DIVERGED: f64 = 1e13;
/// From this error on, an iterate is worth falling back on.
const CLOSE: f64 = 1e-5;

/// An infeasible primal-dual method at one of its iterates.
pub trait Iterate {
    fn measure(&mut self, iteration: u64) -> Step;

    /// What is added to the objective's size, against which the gap is measured.
    fn least_size(&self) -> f64 {
        1.0
    }

    /// The sum of the complementary products, as last measured.
    fn gap(&self) -> f64;

    /// One step. `None`, with the iterate unchanged, if there is none to take.
    fn advance(&mut self) -> Option<()>;

    /// The value of each column.
    fn values(&self, out: &mut Vec<f64>);

    /// Of the rows, positive on an upper side.
    fn multipliers(&self) -> Vec<f64>;
}

pub fn run(method: &mut impl Iterate, settings: &Settings) -> Proposal {
    let mut proposal = Proposal::default();
    let (mut best_error, mut best, mut best_iteration) = (f64::INFINITY, method.multipliers(), 0);
    method.values(&mut proposal.values);
    loop {
        let step = method.measure(proposal.iterations);
        (settings.observe)(&step);
        let gap = (step.primal - step.dual).abs().max(method.gap())
            / (method.least_size() + step.primal.abs().min(step.dual.abs()));
        let error = gap.max(step.primal_infeasibility).max(step.dual_infeasibility);
        if error < best_error {
            (best_error, best_iteration) = (error, step.iteration);
            let earlier = std::mem::replace(&mut best, method.multipliers());
            proposal.earlier.extend((error < CLOSE).then_some(earlier));
            method.values(&mut proposal.values);
        }
        let patience = if best_error < 1e-7 {
            3
        } else if best_error < 1.0 {
            PATIENCE
        } else {
            3 * PATIENCE
        };
        let finished = error <= settings.tolerance
            || (step.dual > settings.target && step.dual_infeasibility < 1e-9)
            || step.dual.max(-step.primal) > DIVERGED
            || step.iteration >= MOST_ITERATIONS.min(best_iteration + patience);
        if finished || method.advance().is_none() {
            break;
        }
        proposal.iterations += 1;
    }
    proposal.multipliers = vec![best, method.multipliers()];
    proposal.multipliers.dedup();
    proposal
}
