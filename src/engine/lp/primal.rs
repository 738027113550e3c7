//! The primal simplex method: a member with a wrong multiplier leaves, and the point stays feasible.

use super::{DUAL_TOLERANCE, Ending, Held, PIVOT_TOLERANCE, Simplex};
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

    pub(super) fn most_wrong(&self) -> Option<usize> {
        self.best_wrong(|| 1.0)
    }

    fn best_wrong(&self, mut weight: impl FnMut() -> f64) -> Option<usize> {
        let wrong = (0..self.n).filter(|&place| {
            self.y[place].abs() > DUAL_TOLERANCE && self.wrongness(place) > DUAL_TOLERANCE
        });
        wrong
            .map(|place| (place, weight() * self.y[place].abs()))
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|best| best.0)
    }

    pub(super) fn primal(&mut self, control: &Control) -> Ending {
        let (mut stalled, mut rng) = (0, fastrand::Rng::with_seed(0));
        while let Some(place) =
            self.best_wrong(|| if stalled > STALL { rng.f64().powi(8) } else { 1.0 })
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
    fn blocker(&self) -> Option<(usize, f64)> {
        let moving = || {
            (0..self.edge.len())
                .filter(|&k| self.edge[k].abs() > PIVOT_TOLERANCE && self.held[k] == Held::No)
        };
        let room = |k: usize| {
            if self.edge[k] > 0.0 {
                self.ranges[k].hi - self.values[k]
            } else {
                self.values[k] - self.ranges[k].lo
            }
            .max(0.0)
        };
        let limit = moving()
            .map(|k| (room(k) + 0.5 * self.tolerances[k]) / self.edge[k].abs())
            .fold(f64::INFINITY, f64::min);
        let near =
            moving().filter(|&k| room(k).is_finite() && room(k) <= limit * self.edge[k].abs());
        near.max_by(|&a, &b| self.edge[a].abs().total_cmp(&self.edge[b].abs()))
            .map(|k| (k, room(k) / self.edge[k].abs()))
    }
}
