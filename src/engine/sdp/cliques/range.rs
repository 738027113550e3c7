//! A row, or a column with bounds, as the interior-point method sees it.

use crate::numeric::Interval;

/// One finite side: sign·(value − bound) = slack > 0, with the multiplier z > 0.
#[derive(Clone, Copy, Debug)]
struct Side {
    sign: f64,
    bound: f64,
    slack: f64,
    z: f64,
    slack_step: f64,
    z_step: f64,
    /// The product that the step aims at.
    target: f64,
}

#[derive(Clone, Debug)]
pub struct Range {
    interval: Interval,
    sides: Vec<Side>,
    /// What it holds, at the iterate.
    pub value: f64,
    /// Positive on the lower side.
    pub multiplier: f64,
    multiplier_step: f64,
}

impl Range {
    /// Starts with every product at `size`.
    pub fn new(interval: Interval, value: f64, size: f64) -> Self {
        let ends = [(1.0, interval.lo), (-1.0, interval.hi)].into_iter();
        let sides: Vec<Side> = (ends.filter(|end| end.1.is_finite() && !interval.is_point()))
            .map(|(sign, bound)| {
                let slack = f64::max(sign * (value - bound), 1.0);
                Side {
                    sign,
                    bound,
                    slack,
                    z: size / slack,
                    slack_step: 0.0,
                    z_step: 0.0,
                    target: 0.0,
                }
            })
            .collect();
        let multiplier = sides.iter().map(|side| side.sign * side.z).sum();
        Self { interval, sides, value, multiplier, multiplier_step: 0.0 }
    }

    pub fn pairs(&self) -> usize {
        self.sides.len()
    }

    pub fn is_equality(&self) -> bool {
        self.interval.is_point()
    }

    pub fn residual(&self) -> f64 {
        let of_equality = if self.is_equality() { self.interval.excess(self.value) } else { 0.0 };
        self.sides.iter().fold(of_equality, |max, side| side.residual(self.value).abs().max(max))
    }

    /// Its part of the dual objective.
    pub fn dual_value(&self) -> f64 {
        let of_equality = if self.is_equality() { self.multiplier * self.interval.lo } else { 0.0 };
        of_equality + self.sides.iter().map(|side| side.sign * side.z * side.bound).sum::<f64>()
    }

    /// The sum of its products after these steps.
    pub fn gap(&self, [alpha, beta]: [f64; 2]) -> f64 {
        let product = |s: &Side| (s.slack + alpha * s.slack_step) * (s.z + beta * s.z_step);
        self.sides.iter().map(product).sum()
    }

    /// The D of: multiplier's step = pull − D·(value's step).
    pub fn stiffness(&self) -> f64 {
        self.sides.iter().map(|side| side.z / side.slack).sum()
    }

    /// The pull towards complementarity `target`. For an equality, the step that its value needs.
    pub fn aim(&mut self, target: f64, is_corrector: bool) -> f64 {
        if self.is_equality() {
            return self.interval.lo - self.value;
        }
        let mut pull = -self.multiplier;
        for side in &mut self.sides {
            side.target = target - if is_corrector { side.slack_step * side.z_step } else { 0.0 };
            pull += side.sign * (side.target - side.z * side.residual(self.value)) / side.slack;
        }
        pull
    }

    /// Takes in the step of its value, and of its multiplier if the system has solved for that.
    /// Shortens the primal and the dual step to what the sides allow.
    pub fn follow(&mut self, step: f64, multiplier_step: Option<f64>, steps: &mut [f64; 2]) {
        for side in &mut self.sides {
            side.slack_step = side.sign * step + side.residual(self.value);
            side.z_step = (side.target - side.z * side.slack_step) / side.slack - side.z;
        }
        let implied: f64 = self.sides.iter().map(|side| side.sign * side.z_step).sum();
        self.multiplier_step = multiplier_step.unwrap_or(implied);
        // A tiny slack magnifies the error of `step`, so the nearer side goes by the system.
        if let Some(side) = self.sides.iter_mut().min_by(|a, b| a.slack.total_cmp(&b.slack)) {
            if side.z > side.slack {
                side.z_step += side.sign * (self.multiplier_step - implied);
                side.slack_step = (side.target - side.slack * side.z_step) / side.z - side.slack;
            } else {
                self.multiplier_step = implied;
            }
        }
        for side in &self.sides {
            for (most, (v, d)) in
                steps.iter_mut().zip([(side.slack, side.slack_step), (side.z, side.z_step)])
            {
                *most = if d < 0.0 { most.min(-v / d) } else { *most };
            }
        }
    }

    pub fn advance(&mut self, [alpha, beta]: [f64; 2]) {
        self.multiplier += beta * self.multiplier_step;
        for side in &mut self.sides {
            side.slack += alpha * side.slack_step;
            side.z += beta * side.z_step;
        }
    }
}

impl Side {
    fn residual(&self, value: f64) -> f64 {
        self.sign * (value - self.bound) - self.slack
    }
}
