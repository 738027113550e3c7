//! The primal simplex method: a member with a wrong multiplier leaves, and the point stays feasible.

use super::{Candidate, DUAL_TOLERANCE, Ending, Held, PIVOT_TOLERANCE, Simplex};
use crate::control::Control;
use crate::engine::dense::axpy;

/// After this many steps of length zero, the member to leave is drawn at random to end a cycle.
const STALL: usize = 30;

impl Simplex {
    /// How far the multiplier at `place` is on the wrong side of zero.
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
        (0..self.n).all(|place| {
            self.y[place].abs() <= DUAL_TOLERANCE || self.wrongness(place) <= DUAL_TOLERANCE
        })
    }

    /// The member to leave, by its multiplier against its Devex weight and a `factor`.
    fn most_wrong(&self, mut factor: impl FnMut() -> f64) -> Option<usize> {
        let (mut chosen, mut best) = (None, 0.0);
        for (place, (&y, &weight)) in self.y.iter().zip(&self.edge_weights).enumerate() {
            if y * y > best * weight && self.wrongness(place) > DUAL_TOLERANCE {
                let score = factor() * y * y / weight;
                if score >= best {
                    (chosen, best) = (Some(place), score);
                }
            }
        }
        chosen
    }

    fn update_edge_weights(&mut self, place: usize) {
        let weight = (self.edge_weights[place] / self.alpha[place].powi(2)).min(1e12);
        for &(other, alpha) in &self.alpha_entries {
            self.edge_weights[other] =
                self.edge_weights[other].max(weight * alpha * alpha).min(1e12);
        }
        self.edge_weights[place] = weight.max(1.0);
    }

    pub(super) fn primal(&mut self, control: &Control) -> Ending {
        let (mut stalled, mut rng) = (0, fastrand::Rng::with_seed(0));
        self.edge_weights.clear();
        self.edge_weights.resize(self.n, 1.0);
        while let Some(place) =
            self.most_wrong(|| if stalled > STALL { rng.f64().powi(8) } else { 1.0 })
        {
            if !self.tick(control) {
                return Ending::GaveUp;
            }
            let old = self.basis[place];
            self.values[old] = self.side(old);
            self.follow_one(place, -self.y[place].signum());
            let width = self.ranges[old].width();
            match self.blocker() {
                Some((k, step)) if step < width => {
                    stalled = if step < 1e-11 { stalled + 1 } else { 0 };
                    axpy(step, &self.edge, &mut self.values);
                    let side = if self.edge[k] > 0.0 { Held::Upper } else { Held::Lower };
                    self.express(k);
                    let sound = (self.alpha[place].abs() - self.edge[k].abs()).abs()
                        <= 1e-3 * self.edge[k].abs();
                    self.update_edge_weights(place);
                    let kept = if sound {
                        self.exchange(place, k, side)
                    } else {
                        self.lu.replacements() > 0 && self.refresh()
                    };
                    if !kept {
                        return Ending::GaveUp;
                    }
                    if self.lu.replacements() == 0 {
                        self.compute_multipliers();
                        self.edge_weights.fill(1.0);
                    }
                }
                _ if width.is_finite() => {
                    axpy(width, &self.edge, &mut self.values);
                    self.held[old] =
                        if self.held[old] == Held::Lower { Held::Upper } else { Held::Lower };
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
        for (k, (&change, (range, value))) in
            self.edge.iter().zip(self.ranges.iter().zip(&self.values)).enumerate()
        {
            let (room, pivot) =
                (if change > 0.0 { range.hi - value } else { value - range.lo }, change.abs());
            if pivot > PIVOT_TOLERANCE && room < limit * pivot && self.held[k] == Held::No {
                limit = limit.min((room.max(0.0) + 0.5 * self.tolerances[k]) / pivot);
                self.candidates.push(Candidate { place: k, ratio: room.max(0.0) / pivot, pivot });
            }
        }
        let near = self.candidates.iter().filter(|candidate| candidate.ratio <= limit);
        near.max_by(|a, b| a.pivot.total_cmp(&b.pivot))
            .map(|candidate| (candidate.place, candidate.ratio))
    }
}
