//! The dual simplex method: a violated constraint enters, and the multipliers keep their signs.
//!
//! It is chosen by steepest edge. A constraint's weight is the squared length of its row of the
//! tableau, counting only the entries that belong to rows, so all weights start at 1. Those of an
//! old basis are not known, so a short solve from one goes by Devex, which saves a solve a step.

use super::lu::Purpose;
use super::{Candidate, DUAL_TOLERANCE, Ending, Held, PIVOT_TOLERANCE, Simplex};
use crate::control::Control;

/// After this many steps without progress, the multipliers are perturbed to break the ties.
const STALL: usize = 25;
const PERTURBATION: f64 = 1e-7;
/// The weights of an old basis are guesses, which their updates could drive below zero.
const LEAST_WEIGHT: f64 = 1e-2;
const SHORT_SOLVE: usize = 1000;
/// A ratio test that passes this many groups of members sorts the rest.
const UNSORTED_GROUPS: usize = 4;

impl Simplex {
    /// The constraint to enter, and the side that it violates.
    pub(super) fn most_violated(&mut self) -> Option<(usize, Held)> {
        let (mut chosen, mut best, mut seen) = (None, 0.0, 0);
        self.violations.for_each(|k, square| {
            seen += 2;
            if square > best * self.weights[k] {
                (chosen, best) = (Some(k), square / self.weights[k]);
            }
        });
        self.work += seen;
        chosen.map(|k| {
            (k, if self.values[k] < self.ranges[k].lo { Held::Lower } else { Held::Upper })
        })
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
        let (mut stalled, mut taken) = (0, 0);
        while let Some((k, side)) = self.most_violated() {
            if !self.tick(control) {
                return Ending::GaveUp;
            }
            let (sign, target) = match side {
                Held::Lower => (1.0, self.ranges[k].lo),
                _ => (-1.0, self.ranges[k].hi),
            };
            self.express(k);
            let excess = (target - self.values[k]).abs() - self.tolerances[k];
            let Some(leaving) = self.ratio_test(sign, excess) else {
                if self.lu.updates() > 20 && self.refresh() {
                    continue;
                }
                self.culprit = Some((k, sign));
                return Ending::Infeasible;
            };
            let place = leaving.place;
            let pivot = self.alpha_at(place);
            self.follow_one(place, 1.0);
            if (self.edge.values()[k] - pivot).abs() > 1e-6 * pivot.abs() && self.lu.updates() > 0 {
                if self.refresh() { continue } else { return Ending::GaveUp }
            }
            taken += 1;
            if !self.is_steepest && taken > SHORT_SOLVE {
                self.weights.fill(1.0);
                self.is_steepest = true;
            }
            match self.is_steepest {
                true => self.update_weights(k, place, pivot),
                false => self.update_devex(k, place, pivot),
            }
            let step = (target - self.values[k]) / pivot;
            self.advance(step);
            if leaving.ratio == 0.0 {
                self.y[place] = 0.0;
            }
            if !self.exchange((place, pivot), step, k, side) {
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

    pub(super) fn alpha_at(&self, place: usize) -> f64 {
        let found = self.alpha.binary_search_by_key(&place, |entry| entry.0);
        found.map_or(0.0, |index| self.alpha[index].1)
    }

    fn update_devex(&mut self, k: usize, place: usize, pivot: f64) {
        let weight = self.weights[k] / (pivot * pivot);
        for &(other, change) in &self.changes {
            let (grown, own) = (weight * change * change, &mut self.weights[other]);
            *own = if grown > *own { grown } else { *own };
        }
        self.weights[self.basis[place]] = weight.max(1.0);
        if weight > 1e8 {
            self.weights.fill(1.0);
        }
    }

    /// Forrest and Goldfarb's update, for constraint `k` entering at `place`.
    fn update_weights(&mut self, k: usize, place: usize, pivot: f64) {
        let n = self.n;
        let mut weight = f64::from(k >= n);
        for &(other, v) in self.alpha.iter().filter(|entry| self.basis[entry.0] >= n) {
            self.scratch.set(other, v);
            weight += v * v;
        }
        let mut work = self.lu.solve_transposed(&mut self.scratch, Purpose::Other);
        let (overlaps, places) = (self.scratch.values(), &self.lu.places);
        for &(other, change) in &self.changes {
            let overlap = match other.checked_sub(n) {
                None => overlaps[places[other]],
                Some(row) => {
                    let terms = self.matrix.rows.row(row);
                    work += 2 * terms.len();
                    terms.iter().map(|&(j, v)| v * overlaps[places[j]]).sum()
                }
            };
            let ratio = change / pivot;
            let new = self.weights[other] + ratio * (ratio * weight - 2.0 * overlap);
            self.weights[other] = new.max(f64::from(other >= n)).max(LEAST_WEIGHT);
        }
        self.scratch.clear();
        self.weights[self.basis[place]] = (weight / (pivot * pivot)).max(LEAST_WEIGHT);
        self.work += (work + 6 * self.changes.len()) as u64;
    }

    /// Chooses the member to leave. Members with two sides change sides on the way, for as long as
    /// some of the entering constraint's `excess` is left. Near ties go to the largest pivot.
    fn ratio_test(&mut self, sign: f64, mut excess: f64) -> Option<Candidate> {
        self.find_candidates(sign);
        let (mut passed, mut groups) = (0, 0);
        let leaving = loop {
            let rest = &mut self.candidates[passed..];
            if groups == UNSORTED_GROUPS {
                rest.sort_unstable_by(|a, b| a.ratio.total_cmp(&b.ratio));
            }
            let group = take_group(rest, groups >= UNSORTED_GROUPS);
            let drop = |c: &Candidate| c.pivot * self.ranges[self.basis[c.place]].width();
            excess -= group.iter().map(drop).sum::<f64>();
            if excess <= 0.0 || group.is_empty() {
                break group.iter().copied().max_by(|a, b| a.pivot.total_cmp(&b.pivot))?;
            }
            (passed, groups) = (passed + group.len(), groups + 1);
        };
        self.work += (4 * (1 + groups.min(3 * UNSORTED_GROUPS)) * self.candidates.len()) as u64;
        if passed > 0 {
            for index in 0..passed {
                let place = self.candidates[index].place;
                let (k, before) = (self.basis[place], self.side(self.basis[place]));
                self.flip(k);
                self.scratch.set(place, self.side(k) - before);
            }
            self.follow(Purpose::Other);
            self.advance(1.0);
        }
        Some(leaving)
    }

    /// The members whose multipliers fall as that of the entering constraint rises.
    fn find_candidates(&mut self, sign: f64) {
        self.candidates.clear();
        for &(place, alpha) in &self.alpha {
            let k = self.basis[place];
            let direction = match self.held[k] {
                Held::Lower => 1.0,
                Held::Upper => -1.0,
                _ => (sign * alpha).signum(),
            };
            let pivot = direction * sign * alpha;
            if pivot > PIVOT_TOLERANCE && !self.ranges[k].is_point() {
                let ratio = (direction * self.y[place]).max(0.0) / pivot;
                self.candidates.push(Candidate { place, ratio, pivot });
            }
        }
    }
}

/// Brings to the front the candidates that tie for the least ratio, within the tolerance.
fn take_group(candidates: &mut [Candidate], is_sorted: bool) -> &[Candidate] {
    let (mut limit, mut seen) = (f64::INFINITY, 0);
    for candidate in &*candidates {
        if candidate.ratio <= limit {
            limit = limit.min(candidate.ratio + 0.5 * DUAL_TOLERANCE / candidate.pivot);
        } else if is_sorted {
            break;
        }
        seen += 1;
    }
    let mut size = 0;
    for index in 0..seen {
        if candidates[index].ratio <= limit {
            candidates.swap(size, index);
            size += 1;
        }
    }
    &candidates[..size]
}
