//! The dual simplex method: a violated constraint enters, and the multipliers keep their signs.

use super::{Candidate, DUAL_TOLERANCE, Ending, Held, PIVOT_TOLERANCE, Simplex};
use crate::control::Control;
use crate::engine::dense::axpy;

/// After this many steps without progress, the multipliers are perturbed to break the ties.
const STALL: usize = 25;
const PERTURBATION: f64 = 1e-7;

impl Simplex {
    /// The constraint to enter, and the side that it violates.
    pub(super) fn most_violated(&self) -> Option<(usize, Held)> {
        let (mut chosen, mut best) = (None, 0.0);
        for (k, (range, &value)) in self.ranges.iter().zip(&self.values).enumerate() {
            let (below, above) = (range.lo - value, value - range.hi);
            let excess = if below > above { below } else { above };
            if excess > self.tolerances[k]
                && excess * excess > best * self.weights[k]
                && self.held[k] == Held::No
            {
                (chosen, best) = (
                    Some((k, if below > above { Held::Lower } else { Held::Upper })),
                    excess * excess / self.weights[k],
                );
            }
        }
        chosen
    }

    /// Gives each multiplier its right sign, by changing sides or else by shifting the cost.
    fn make_dual_feasible(&mut self) {
        let mut moved = false;
        for place in 0..self.n {
            let k = self.basis[place];
            if self.wrongness(place) > DUAL_TOLERANCE && self.ranges[k].is_bounded() {
                self.held[k] = if self.y[place] > 0.0 { Held::Lower } else { Held::Upper };
                moved = true;
            } else if self.wrongness(place) > 0.0 {
                self.y[place] = 0.0;
            }
        }
        if moved {
            self.compute_values();
        }
    }

    fn perturb(&mut self) {
        let mut rng = fastrand::Rng::with_seed(self.iterations_left as u64);
        for (y, &k) in self.y.iter_mut().zip(&self.basis) {
            let sign =
                f64::from(self.held[k] == Held::Lower) - f64::from(self.held[k] == Held::Upper);
            *y += sign * PERTURBATION * (1.0 + rng.f64());
        }
    }

    pub(super) fn dual(&mut self, cutoff: f64, control: &Control) -> Ending {
        self.make_dual_feasible();
        let mut stalled = 0;
        while let Some((k, side)) = self.most_violated() {
            if !self.tick(control) {
                return Ending::GaveUp;
            }
            let (sign, target) = if side == Held::Lower {
                (1.0, self.ranges[k].lo)
            } else {
                (-1.0, self.ranges[k].hi)
            };
            self.express(k);
            let Some(leaving) =
                self.ratio_test(sign, (target - self.values[k]).abs() - self.tolerances[k])
            else {
                if self.lu.replacements() > 20 && self.refresh() {
                    continue;
                }
                self.culprit = Some((k, sign));
                return Ending::Infeasible;
            };
            let (place, pivot) = (leaving.place, self.alpha[leaving.place]);
            self.follow_one(place, 1.0);
            if (self.edge[k] - pivot).abs() > 1e-6 * pivot.abs() && self.lu.replacements() > 0 {
                if self.refresh() { continue } else { return Ending::GaveUp }
            }
            let old = self.basis[place];
            self.values[old] = self.side(old);
            let (step, weight) =
                ((target - self.values[k]) / pivot, self.weights[k] / (pivot * pivot));
            for ((value, w), &change) in
                self.values.iter_mut().zip(&mut self.weights).zip(&self.edge)
            {
                *value += step * change;
                let grown = weight * change * change;
                *w = if grown > *w { grown } else { *w };
            }
            self.weights[old] = weight.max(1.0);
            if weight > 1e8 {
                self.weights.fill(1.0);
            }
            if leaving.ratio == 0.0 {
                self.y[place] = 0.0;
            }
            if !self.exchange(place, k, side) {
                return Ending::GaveUp;
            }
            stalled = if leaving.ratio < 1e-12 { stalled + 1 } else { 0 };
            if stalled > STALL {
                self.perturb();
                stalled = 0;
            }
            if leaving.ratio > 0.0 && self.objective() > cutoff {
                return Ending::Cutoff;
            }
        }
        Ending::Optimal
    }

    /// Chooses the member to leave. Members with two sides change sides on the way, for as long as
    /// some of the entering constraint's `excess` is left. Near ties go to the largest pivot.
    fn ratio_test(&mut self, sign: f64, mut excess: f64) -> Option<Candidate> {
        self.candidates.clear();
        for &(place, alpha) in &self.alpha_entries {
            let k = self.basis[place];
            let direction = match self.held[k] {
                Held::Lower => 1.0,
                Held::Upper => -1.0,
                _ => (sign * alpha).signum(),
            };
            let pivot = direction * sign * alpha;
            if pivot > PIVOT_TOLERANCE && !self.ranges[k].is_point() {
                self.candidates.push(Candidate {
                    place,
                    ratio: (direction * self.y[place]).max(0.0) / pivot,
                    pivot,
                });
            }
        }
        let mut passed = 0;
        let leaving = loop {
            let rest = &mut self.candidates[passed..];
            let limit =
                rest.iter().map(|c| c.ratio + 0.5 * DUAL_TOLERANCE / c.pivot).reduce(f64::min)?;
            let mut group = 0;
            for index in 0..rest.len() {
                if rest[index].ratio <= limit {
                    rest.swap(group, index);
                    group += 1;
                }
            }
            excess -= rest[..group]
                .iter()
                .map(|c| c.pivot * self.ranges[self.basis[c.place]].width())
                .sum::<f64>();
            if excess <= 0.0 || group == 0 {
                break rest[..group].iter().copied().max_by(|a, b| a.pivot.total_cmp(&b.pivot))?;
            }
            passed += group;
        };
        if passed > 0 {
            self.scratch.fill(0.0);
            for candidate in &self.candidates[..passed] {
                let (k, place) = (self.basis[candidate.place], candidate.place);
                let (side, way) = if self.held[k] == Held::Lower {
                    (Held::Upper, 1.0)
                } else {
                    (Held::Lower, -1.0)
                };
                (self.held[k], self.scratch[place]) = (side, way * self.ranges[k].width());
            }
            self.follow();
            axpy(1.0, &self.edge, &mut self.values);
        }
        Some(leaving)
    }
}
