//! Points that the user's own problem accepts.

use std::sync::Arc;

use super::Context;

/// A point that violates nothing by more than the feasibility tolerance.
#[derive(Clone, Debug)]
pub struct Point {
    z: Vec<f64>,
    x: Vec<f64>,
    objective: f64,
    value: f64,
    violation: f64,
    route: &'static str,
}

impl Point {
    /// In the model's variables.
    pub fn z(&self) -> &[f64] {
        &self.z
    }

    /// In the user's variables.
    pub fn x(&self) -> &[f64] {
        &self.x
    }

    /// The user's objective.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// The user's objective, in the model's sign and scale.
    pub fn value(&self) -> f64 {
        self.value
    }

    pub fn violation(&self) -> f64 {
        self.violation
    }

    /// The name of the method that proposed it.
    pub fn route(&self) -> &'static str {
        self.route
    }
}

impl Context<'_> {
    /// The point `z` of the model, if the user's problem accepts it.
    pub fn check(&self, z: &[f64], route: &'static str) -> Option<Arc<Point>> {
        self.check_user(self.restore(z), z.to_vec(), route)
    }

    /// A point of another context for the same problem, in this one's variables and units.
    pub fn adopt_point(&self, point: &Point) -> Option<Arc<Point>> {
        self.check_own(point.x.clone(), point.route)
    }

    /// The user's point `x`, if the user's problem accepts it.
    pub fn check_own(&self, x: Vec<f64>, route: &'static str) -> Option<Arc<Point>> {
        let z = self.scaling.reduce(&x);
        self.check_user(x, z, route)
    }

    /// The user's point for the model's `z`.
    pub fn restore(&self, z: &[f64]) -> Vec<f64> {
        self.completed(self.scaling.restore(z))
    }

    /// The user's point within its bounds, with the variables that presolve took out put back.
    pub fn completed(&self, mut x: Vec<f64>) -> Vec<f64> {
        let snap = |j: usize, v: f64| {
            let (lower, upper) = (self.problem.lower()[j], self.problem.upper()[j]);
            // Undo the rounding of the scaling where it has moved a variable off its bound.
            let rounding = 4.0 * f64::EPSILON * v.abs().max(self.scaling.maps[j].scale.min(1.0));
            let at = [lower, upper].into_iter().find(|bound| (v - bound).abs() <= rounding);
            let bounded = at.unwrap_or(v.clamp(lower, upper));
            0.0 + if self.problem.integer()[j] { bounded.round() } else { bounded }
        };
        x.iter_mut().enumerate().for_each(|(j, v)| *v = snap(j, *v));
        if x.iter().all(|v| v.is_finite()) {
            self.postsolve().complete(&mut x, snap);
        }
        x
    }

    /// The user's point `x`, if the user's problem accepts it. No other test of feasibility
    /// counts. `z` says where in the model to look for more.
    pub fn check_user(&self, x: Vec<f64>, z: Vec<f64>, route: &'static str) -> Option<Arc<Point>> {
        let x = self.problem.with_added_variables(x);
        let violation = self.problem.max_violation(&x).ok().filter(|&v| v <= self.tolerance())?;
        let objective = self.problem.objective_value(&x).ok()? + 0.0;
        let value = objective / self.user_unit();
        value.is_finite().then(|| Arc::new(Point { z, x, objective, value, violation, route }))
    }
}
