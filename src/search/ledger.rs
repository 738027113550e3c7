//! What the search has learnt, and the rule by which it discards a region.

use std::sync::Arc;

use fastrand::Rng;

use crate::dual::Bound;
use crate::numeric::{Interval, down, up};
use crate::presolve::{Gap, Model, Propagator};
use crate::recover::{Best, Point};

/// When a region is no longer worth searching.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub gap: Gap,
    /// The user's cutoff.
    cutoff: f64,
    /// The objective takes only the values `offset` + k·`step`, within `error`, unless `step` is 0.
    step: f64,
    offset: f64,
    error: f64,
}

impl Target {
    pub fn new(model: &Model, gap: Gap, cutoff: f64) -> Self {
        Self {
            gap,
            cutoff,
            step: model.objective_step(),
            offset: model.constant,
            error: model.error,
        }
    }

    /// The least value that the objective can take from `bound` on.
    pub fn round_up(&self, bound: f64) -> f64 {
        if self.step == 0.0 || !bound.is_finite() {
            return bound;
        }
        let steps = down(down(down(bound - self.error) - self.offset) / self.step).ceil();
        down(down(self.offset + down(steps * self.step)) - self.error).max(bound)
    }

    /// A region whose bound reaches this can be discarded, given a point of this `value`.
    pub fn threshold(&self, value: f64) -> f64 {
        let wanted = self.gap.cutoff(value).min(self.cutoff);
        let lowered = up(self.offset
            + (((wanted - self.offset) / self.step).ceil() - 1.0 + 1e-6) * self.step
            + self.error);
        if self.step > 0.0 && lowered < wanted && self.round_up(lowered) >= wanted {
            lowered
        } else {
            wanted
        }
    }
}

/// Sums that steer the search. Work is in simple operations, which unlike time repeats exactly.
#[derive(Clone, Copy, Debug)]
pub enum Count {
    Nodes,
    BoundingWork,
    TighteningWork,
    /// Bounds that optimisation-based tightening tried to move, and the shares of their widths it removed.
    TighteningTries,
    TighteningGain,
    ProbingWork,
    /// Better points found.
    Finds,
    RayTries,
}

const COUNTS: usize = Count::RayTries as usize + 1;

#[derive(Clone, Debug)]
pub struct Ledger {
    pub target: Target,
    pub best: Best,
    /// The least bound of all that has been discarded; not rigorous if any step was not.
    pub floor: Bound,
    /// A proof of unboundedness.
    pub ray: Option<(Arc<Point>, Vec<f64>)>,
    pub rng: Rng,
    /// The counts, then for each variable and part the sum of unit gains and their number.
    sums: Vec<f64>,
}

impl Ledger {
    pub fn new(target: Target, seed: u64) -> Self {
        Self {
            target,
            best: Best::default(),
            floor: Bound::EMPTY,
            ray: None,
            rng: Rng::with_seed(seed),
            sums: vec![0.0; COUNTS],
        }
    }

    pub fn threshold(&self) -> f64 {
        self.target.threshold(self.best.value())
    }

    /// Enters a region that will not be looked at again, whatever its bound.
    pub fn discard(&mut self, bound: Bound) {
        self.floor.value = self.floor.value.min(self.target.round_up(bound.value));
        self.floor.rigorous &= bound.rigorous;
    }

    /// Discards a region if its bound allows that.
    pub fn prunes(&mut self, bound: Bound) -> bool {
        let beaten = bound.value >= self.threshold();
        if beaten {
            self.discard(bound);
        }
        beaten
    }

    /// Enters the removal of points that are no better than the threshold.
    pub fn trim(&mut self, rigorous: bool) {
        self.discard(Bound { value: self.threshold(), rigorous });
    }

    /// Propagates with the threshold as cutoff. False if nothing is left of `domain`.
    pub fn propagate(
        &mut self,
        propagator: &Propagator,
        domain: &mut [Interval],
        changed: Option<&[usize]>,
    ) -> bool {
        let outcome = propagator.run(domain, self.threshold(), changed);
        if outcome.used_cutoff {
            self.trim(true);
        }
        !outcome.empty
    }

    pub fn count(&self, count: Count) -> f64 {
        self.sums[count as usize]
    }

    pub fn add(&mut self, count: Count, amount: f64) {
        self.sums[count as usize] += amount;
    }

    /// The root counts from the start, also while it is bounded outside the tree.
    pub fn nodes(&self) -> u64 {
        (self.count(Count::Nodes) as u64).max(1)
    }

    /// All the work so far.
    pub fn work(&self) -> f64 {
        self.count(Count::BoundingWork)
            + self.count(Count::TighteningWork)
            + self.count(Count::ProbingWork)
            + self.best.work as f64
    }

    /// Whether heuristics may run: they get this `share` of the work, more after each success.
    pub fn affords_heuristic(&self, share: f64) -> bool {
        let share = if self.best.point.is_none() {
            1.0
        } else {
            share * (1.0 + self.count(Count::Finds)).min(4.0)
        };
        self.best.work as f64 <= share * (self.work() - self.best.work as f64)
    }

    /// Forgets the pseudocosts, and makes room for this many variables.
    pub fn reset_gains(&mut self, variables: usize) {
        self.sums.truncate(COUNTS);
        self.sums.resize(COUNTS + 4 * variables, 0.0);
    }

    pub fn record_gain(&mut self, variable: usize, part: usize, gain: f64) {
        if gain.is_finite() {
            self.sums[COUNTS + 4 * variable + 2 * part] += gain.max(0.0);
            self.sums[COUNTS + 4 * variable + 2 * part + 1] += 1.0;
        }
    }

    /// The sum of the unit gains seen for this part of this variable, and their number.
    pub fn gains(&self, variable: usize, part: usize) -> (f64, f64) {
        let place = COUNTS + 4 * variable + 2 * part;
        (self.sums[place], self.sums[place + 1])
    }

    /// Takes in what a copy of `before` learnt on its way to `after`.
    pub fn absorb(&mut self, before: &Self, after: Self) {
        for ((sum, before), after) in self.sums.iter_mut().zip(&before.sums).zip(&after.sums) {
            *sum += after - before;
        }
        self.best.work += after.best.work - before.best.work;
        self.best.offer(after.best.point);
        self.discard(after.floor);
        self.ray = self.ray.take().or(after.ray);
    }
}
