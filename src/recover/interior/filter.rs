//! The filter that judges a step: it must improve the violation or the merit on the current point,
//! and on those that have been entered.

/// The share of the violation by which one of the two must improve.
const MARGIN: f64 = 1e-5;
/// A step must gain this share of what its slope promises, where the merit alone decides.
const SUFFICIENT: f64 = 1e-8;
/// The violation may grow by this factor, and counts as small at its reciprocal.
const RANGE: f64 = 1e4;

#[derive(Clone, Copy, Debug)]
pub struct Standing {
    pub violation: f64,
    pub merit: f64,
}

impl Standing {
    fn improves_on(self, other: Self) -> bool {
        let rounding = 10.0 * f64::EPSILON * other.merit.abs();
        self.violation < (1.0 - MARGIN) * other.violation
            || self.merit <= other.merit - MARGIN * 1e-3 * other.violation + rounding
    }
}

pub struct Filter {
    entries: Vec<Standing>,
    /// Of the violation.
    unit: f64,
}

impl Filter {
    pub fn new(violation: f64) -> Self {
        Self { entries: Vec::new(), unit: violation.max(1.0) }
    }

    pub fn clear(&mut self) {
        self.entries.clear();
    }

    pub fn enter(&mut self, standing: Standing) {
        self.entries.push(standing);
    }

    pub fn admits(&self, trial: Standing) -> bool {
        trial.violation < RANGE * self.unit
            && trial.merit.is_finite()
            && self.entries.iter().all(|&entry| trial.improves_on(entry))
    }

    /// Whether a step of length `alpha`, along which the merit has this `slope`, is taken. If the
    /// merit alone did not justify it, `now` is entered.
    pub fn takes(&mut self, now: Standing, trial: Standing, alpha: f64, slope: f64) -> bool {
        let is_promising = slope < 0.0 && alpha * (-slope).powf(2.3) > now.violation.powf(1.1);
        let rounding = 10.0 * f64::EPSILON * now.merit.abs();
        let has_fallen = trial.merit <= now.merit + SUFFICIENT * alpha * slope + rounding;
        let is_nearly_feasible = RANGE * now.violation <= self.unit;
        let is_taken = self.admits(trial)
            && if is_promising && is_nearly_feasible { has_fallen } else { trial.improves_on(now) };
        if is_taken && !(is_promising && has_fallen) {
            self.enter(now);
        }
        is_taken
    }
}
