//! The primal simplex method: a member with a wrong multiplier leaves, and the point stays feasible.

use super::{Candidate, DUAL_TOLERANCE, Ending, Held, PIVOT_TOLERANCE, Simplex};
use crate::control::Control;

/// After this many steps of length zero, the member to leave is drawn at random to end a cycle.
const STALL: usize = 30;
const LARGEST_WEIGHT: f64 = 1e12;

impl Simplex {
    /// How far the multiplier at `place` is on the wrong side of zero.
    #[inline]
    pub(super) fn wrongness(&self, place: usize) -> f64 {
        let k = self.basis[place];
        match self.held[k] {
            _ if self.ranges[k].is_point() => 0.0,
            Held::Lower => -self.y[place],
            Held::Upper => self.y[place],
            _ => self.y[place].abs(),
        }
    }

    pub(super) fn is_dual_feasible(&self) -> bool {
        (0..self.n).all(|place| !self.is_wrong(place))
    }

    #[inline]
    fn is_wrong(&self, place: usize) -> bool {
        self.y[place].abs() > DUAL_TOLERANCE && self.wrongness(place) > DUAL_TOLERANCE
    }

    #[inline]
    fn judge_multiplier(&mut self, place: usize) {
        if self.is_wrong(place) {
            self.wrong.set(place, self.y[place].powi(2) / self.edge_weights[place]);
        } else {
            self.wrong.remove(place);
        }
    }

    fn start_pricing(&mut self) {
        self.edge_weights.clear();
        self.edge_weights.resize(self.n, 1.0);
        (0..self.n).for_each(|place| self.judge_multiplier(place));
    }

    /// The member to leave, by its multiplier against its Devex weight and a `factor`.
    fn most_wrong(&mut self, mut factor: impl FnMut() -> f64) -> Option<usize> {
        let (mut chosen, mut best, mut seen) = (None, 0.0, 0);
        self.wrong.for_each(|place, score| {
            seen += 2;
            let score = if score >= best { factor() * score } else { score };
            if score >= best {
                (chosen, best) = (Some(place), score);
            }
        });
        self.work += seen;
        chosen
    }

    /// After an exchange at `place`.
    fn update_pricing(&mut self, place: usize, pivot: f64) {
        if self.lu.updates() == 0 {
            self.compute_multipliers();
            return self.start_pricing();
        }
        let weight = (self.edge_weights[place] / pivot.powi(2)).min(LARGEST_WEIGHT);
        for index in 0..self.alpha.len() {
            let (other, alpha) = self.alpha[index];
            let grown = self.edge_weights[other].max(weight * alpha * alpha).min(LARGEST_WEIGHT);
            self.edge_weights[other] = if other == place { weight.max(1.0) } else { grown };
            self.judge_multiplier(other);
        }
    }

    pub(super) fn primal(&mut self, control: &Control) -> Ending {
        let (mut stalled, mut rng) = (0, fastrand::Rng::with_seed(0));
        self.start_pricing();
        while let Some(place) =
            self.most_wrong(|| if stalled > STALL { rng.f64().powi(8) } else { 1.0 })
        {
            if !self.tick(control) {
                return Ending::GaveUp;
            }
            let (old, way) = (self.basis[place], -self.y[place].signum());
            self.follow_one(place, way);
            let width = self.ranges[old].width();
            match self.blocker() {
                Some((k, step)) if step < width => {
                    stalled = if step < 1e-11 { stalled + 1 } else { 0 };
                    let change = self.edge.values()[k];
                    let side = if change > 0.0 { Held::Upper } else { Held::Lower };
                    self.express(k);
                    let pivot = self.alpha_at(place);
                    let is_kept = if (pivot.abs() - change.abs()).abs() <= 1e-3 * change.abs() {
                        self.advance(step);
                        self.exchange((place, pivot), way * step, k, side)
                    } else {
                        self.lu.updates() > 0 && self.refresh()
                    };
                    if !is_kept {
                        return Ending::GaveUp;
                    }
                    self.update_pricing(place, pivot);
                }
                _ if width.is_finite() => {
                    self.advance(width);
                    self.flip(old);
                    self.judge_multiplier(place);
                }
                _ => return Ending::Unbounded,
            }
        }
        Ending::Optimal
    }

    /// The constraint that ends the edge, and the step to it. Near ties go to the steepest.
    fn blocker(&mut self) -> Option<(usize, f64)> {
        let mut limit = f64::INFINITY;
        self.candidates.clear();
        for &(k, change) in &self.changes {
            let (range, value, pivot) = (self.ranges[k], self.values[k], change.abs());
            let room = if change > 0.0 { range.hi - value } else { value - range.lo };
            if pivot > PIVOT_TOLERANCE && room < limit * pivot {
                limit = limit.min((room.max(0.0) + 0.5 * self.tolerances[k]) / pivot);
                self.candidates.push(Candidate { place: k, ratio: room.max(0.0) / pivot, pivot });
            }
        }
        self.work += 4 * self.changes.len() as u64;
        let near = self.candidates.iter().filter(|candidate| candidate.ratio <= limit);
        near.max_by(|a, b| a.pivot.total_cmp(&b.pivot))
            .map(|candidate| (candidate.place, candidate.ratio))
    }
}
