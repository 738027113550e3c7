//! Local search on models whose variables are all integers, through infeasible points too.
//!
//! As in the feasibility jump, a row's weight grows while it stays violated. The objective's grows
//! while none is, so the walk keeps crossing the edge of the feasible set.

mod ground;

use fastrand::Rng;

use self::ground::Ground;
use super::{Best, Finder, snap};
use crate::control::Control;

/// What a weight is multiplied by at a local minimum.
const GROWTH: f64 = 1.1;
/// While a row is violated, the objective's weight is divided by this power of that.
const RETREAT: f64 = 0.1;
/// The weights are brought back to size once the objective's has changed by this factor.
const DRIFT: f64 = 30.0;
/// No row then weighs less than this, against its first weight.
const LEAST_WEIGHT: f64 = 0.01;
/// Annealing cools between these shares of a typical step's cost.
const HOT: f64 = 0.5;
const COLD: f64 = 0.03;

/// How steps are chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gait {
    /// The best one that does not undo a recent one.
    Tabu,
    /// Each in turn, with a chance that falls with its cost and with time.
    Annealing,
}

struct Walk<'a> {
    ground: Ground<'a>,
    /// The objective's weight, and the reciprocal of a typical step's cost.
    weight: f64,
    unit: f64,
    /// The best feasible point so far, and the value to beat.
    found: Option<Vec<f64>>,
    record: f64,
    most_work: u64,
    rng: &'a mut Rng,
    control: &'a Control,
}

impl Finder<'_> {
    /// Whether [`Finder::walk`] applies.
    pub fn can_walk(&self) -> bool {
        (0..self.model.variables()).all(|j| self.model.is_whole(j))
    }

    /// Walks from the integers nearest to `start`, for about this much work.
    pub fn walk(&self, start: &[f64], gait: Gait, most_work: u64, rng: &mut Rng, best: &mut Best) {
        let model = self.model;
        let x = (0..start.len()).map(|j| snap(model, j, model.domain[j], start[j])).collect();
        let (ground, control) = (Ground::new(model, x), self.control);
        let (record, most_work) = (best.worth_beating(), most_work + ground.work);
        let mut walk =
            Walk { ground, weight: 1.0, unit: 1.0, found: None, record, most_work, rng, control };
        walk.unit = walk.typical_cost().recip();
        walk.weight = walk.unit;
        walk.note();
        match gait {
            Gait::Tabu => walk.tabu(),
            Gait::Annealing => walk.anneal(),
        }
        best.work += walk.ground.work;
        walk.found.inspect(|z| _ = self.accept(z, None, "local_search", best));
    }
}

impl Walk<'_> {
    fn typical_cost(&self) -> f64 {
        let costs =
            || self.ground.costs.iter().map(|cost| cost.abs()).filter(|cost| cost.is_normal());
        if costs().count() > 0 { costs().sum::<f64>() / costs().count() as f64 } else { 1.0 }
    }

    fn is_record(&self, value: f64) -> bool {
        value + 1e-9 * value.abs().max(1.0 / self.unit) < self.record
    }

    fn note(&mut self) {
        if self.ground.violated.is_empty() && self.is_record(self.ground.value) {
            self.record = self.ground.value;
            self.found.get_or_insert_default().clone_from(&self.ground.x);
            self.ground.work += self.ground.x.len() as u64 / 4;
        }
    }

    /// Makes the violated rows weigh more, or else the objective.
    fn reweigh(&mut self) {
        let ground = &mut self.ground;
        if ground.violated.is_empty() {
            self.weight *= GROWTH;
        } else {
            self.weight /= GROWTH.powf(RETREAT);
        }
        for index in 0..ground.violated.len() {
            let k = ground.violated[index];
            ground.weights[k] = (GROWTH * ground.weights[k]).min(1e12);
            ground.judge(k);
        }
        let drift = self.weight / self.unit;
        if drift.max(drift.recip()) > DRIFT {
            ground.rescale(drift.recip(), LEAST_WEIGHT);
            self.weight = self.unit;
        }
    }

    fn tabu(&mut self) {
        let n = self.ground.x.len();
        let longest = [3, 10, 10 + n / 30][self.rng.usize(..3)].min(1 + n / 3);
        // The barred steps have an infinite entry, and are listed with their times of release.
        let (mut bars, mut barred) = (vec![0.0; 2 * n], Vec::new());
        for time in 0_usize.. {
            if self.ground.work > self.most_work || (time % 256 == 0 && self.control.stopped()) {
                break;
            }
            barred.retain(|&(step, until): &(usize, usize)| {
                bars[step] = if until > time { f64::INFINITY } else { 0.0 };
                until > time
            });
            self.ground.work += 50 + (2 * n + 2 * barred.len()) as u64;
            let Some((step, score)) = self.best_step(&bars) else { continue };
            if score >= 0.0 && !self.ground.weights.is_empty() {
                self.reweigh();
            }
            self.ground.take(step);
            barred.push((step ^ 1, time + 2 + self.rng.usize(..longest)));
            self.note();
        }
    }

    /// The step of least score. Ties go to the first after a random one.
    fn best_step(&mut self, bars: &[f64]) -> Option<(usize, f64)> {
        let (costs, penalties) = (&self.ground.costs, &self.ground.penalties);
        let (first, mut best) = (self.rng.usize(..bars.len()), (0, f64::INFINITY));
        for part in [first..bars.len(), 0..first] {
            let entries =
                costs[part.clone()].iter().zip(&penalties[part.clone()]).zip(&bars[part.clone()]);
            for (step, ((cost, penalty), bar)) in part.zip(entries) {
                let score = self.weight * cost + penalty + bar;
                if score < best.1 {
                    best = (step, score - 1e-12);
                    // This keeps the test a branch, which is nearly always predicted.
                    std::hint::black_box(());
                }
            }
        }
        best.1.is_finite().then_some(best)
    }

    fn anneal(&mut self) {
        let (begun, hot) = (self.ground.work, HOT * 0.3_f64.powf(self.rng.f64()));
        while self.ground.work < self.most_work && !self.control.stopped() {
            let progress = (self.ground.work - begun) as f64 / (self.most_work - begun) as f64;
            let temperature = hot * (COLD / hot).powf(progress) * self.weight / self.unit;
            for j in 0..self.ground.x.len() {
                let [down, up] = [2 * j, 2 * j + 1].map(|step| self.ground.costs[step].is_finite());
                let step = 2 * j + usize::from(!down || (up && self.rng.bool()));
                let score = self.weight * self.ground.costs[step] + self.ground.penalties[step];
                if score <= 0.0
                    || (score < 12.0 * temperature && score < -temperature * self.rng.f64().ln())
                {
                    self.ground.take(step);
                    self.note();
                }
            }
            self.ground.work += 100 + 25 * self.ground.x.len() as u64;
            if !self.ground.weights.is_empty() {
                self.reweigh();
            }
        }
    }
}
