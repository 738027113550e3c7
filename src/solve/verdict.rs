//! From what a driver found to the user's result. Every status is decided here.

use std::sync::Arc;

use fastrand::Rng;

use super::{Options, Progress, Solution, Status};
use crate::Problem;
use crate::control::Control;
use crate::dual::Bound;
use crate::presolve::{Gap, Scaling};
use crate::recover::{Finder, Point, kkt_multipliers};

/// After a stop, the multipliers are still fitted for a model with fewer terms than this.
const QUICK_FIT: usize = 50_000;

/// With fewer terms than this, looking for a ray takes a few milliseconds.
const QUICK_RAY: usize = 2000;

/// The evidence, in a model's units.
pub struct Findings {
    pub point: Option<Arc<Point>>,
    pub bound: Bound,
    pub ray: Option<Vec<f64>>,
    pub nodes: u64,
}

pub fn gap(options: &Options, scaling: &Scaling) -> Gap {
    Gap {
        relative: options.real("gap"),
        absolute: options.real("absolute_gap") * scaling.objective,
    }
}

/// The factor from a model's objective to the user's.
pub fn user_unit(finder: &Finder) -> f64 {
    finder.problem.sense().sign() / finder.scaling.objective
}

/// The result for a problem that presolve refuted.
pub fn infeasible(problem: &Problem, rigorous: bool, control: &Control) -> Solution {
    let sign = problem.sense().sign();
    Solution {
        bound: sign * f64::INFINITY,
        rigorous,
        seconds: control.seconds(),
        ..Solution::empty(Status::Infeasible, sign)
    }
}

impl Findings {
    /// A missing bound, or one that rests on a tolerance, may be hiding a ray.
    pub fn seek_ray(&mut self, finder: &Finder, rng: &mut Rng) {
        let doubtful = self.bound.value == f64::NEG_INFINITY
            || (!self.bound.rigorous && finder.model.nonzeros() < QUICK_RAY);
        if doubtful
            && self.ray.is_none()
            && !finder.control.stopped()
            && let Some((start, ray)) =
                self.point.as_ref().and_then(|point| finder.ray(point, None, rng))
        {
            (self.point, self.ray) = (Some(start), Some(ray));
        }
    }
}

/// `unproven` is the status if there is no proof and neither the clock nor the caller intervened.
pub fn conclude(
    finder: &Finder,
    options: &Options,
    findings: Findings,
    unproven: Status,
) -> Solution {
    let (control, unit) = (finder.control, user_unit(finder));
    let value = findings.point.as_ref().map_or(f64::INFINITY, |point| point.value);
    // A point that is feasible only to the tolerance can lie below the exact problem's bound.
    let bound =
        if findings.ray.is_some() { f64::NEG_INFINITY } else { findings.bound.value.min(value) };
    let status = if findings.ray.is_some() {
        Status::Unbounded
    } else if gap(options, finder.scaling).is_closed(value, bound) {
        Status::Optimal
    } else if bound == f64::INFINITY {
        Status::Infeasible
    } else if control.interrupted() {
        Status::Interrupted
    } else if control.stopped() {
        Status::TimeLimit
    } else {
        unproven
    };
    let mut solution = Solution::empty(status, unit.signum());
    (solution.bound, solution.nodes) = (unit * bound + 0.0, findings.nodes);
    solution.rigorous = findings.bound.rigorous || bound == f64::NEG_INFINITY;
    if let Some(point) = findings.point {
        solution.objective = Some(unit * point.value + 0.0);
        solution.max_violation = Some(point.violation);
        solution.recovery = Some(point.route);
        solution.multipliers = (findings.ray.is_none()
            && (finder.model.nonzeros() < QUICK_FIT || !control.stopped()))
        .then(|| kkt_multipliers(finder.problem, &point.x, control))
        .flatten();
        solution.x = Some(point.x.clone());
    }
    solution.ray = findings.ray;
    solution.seconds = control.seconds();
    solution.history.push(Progress {
        seconds: solution.seconds,
        nodes: solution.nodes,
        objective: unit * value,
        bound: solution.bound,
    });
    solution
}

/// The first line of the log.
pub fn describe(problem: &Problem) -> String {
    let quadratic = problem.constraints().iter().filter(|row| !row.body.is_linear()).count();
    let integer = problem.integer().iter().filter(|&&integer| integer).count();
    let (n, m) = (problem.num_variables(), problem.num_constraints());
    format!(
        "candual {}: {n} variables ({integer} integer), {m} constraints ({quadratic} quadratic)",
        env!("CARGO_PKG_VERSION")
    )
}
