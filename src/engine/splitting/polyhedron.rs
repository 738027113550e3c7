//! Projection on the rows by Hildreth's method: each row in turn takes the force that satisfies it.

use super::pairs::PairSums;
use super::share;
use crate::numeric::Interval;

#[derive(Clone, Debug)]
struct General {
    entries: std::ops::Range<usize>,
    side: Interval,
    inverse_norm: f64,
    number: usize,
    force: f64,
}

/// A force is a multiplier over ρ: the point is the target less Σ force·row.
#[derive(Clone, Debug, Default)]
pub struct Polyhedron {
    order: usize,
    /// The value that the first entry is held at, and the force that holds it.
    corner_value: f64,
    pub corner: f64,
    pub pair_sums: PairSums,
    general: Vec<General>,
    /// The general rows' places, coefficients, and coefficients times [`share`].
    entries: Vec<(usize, f64, f64)>,
}

impl Polyhedron {
    /// Removes every row but the corner's.
    pub fn clear(&mut self, order: usize, corner_value: f64) {
        (self.order, self.corner_value) = (order, corner_value);
        self.pair_sums.clear(order);
        self.general.clear();
        self.entries.clear();
    }

    pub fn push(
        &mut self,
        number: usize,
        terms: impl Iterator<Item = (usize, f64)>,
        side: Interval,
        force: f64,
    ) {
        let start = self.entries.len();
        self.entries.extend(terms.map(|(place, v)| (place, v, v * share(self.order, place))));
        let entries = &self.entries[start..];
        let norm: f64 = entries.iter().map(|entry| entry.1 * entry.2).sum();
        if norm > 1e-16 {
            self.general.push(General {
                entries: start..self.entries.len(),
                side,
                inverse_norm: 1.0 / norm,
                number,
                force,
            });
            return;
        }
        self.entries.truncate(start);
    }

    pub fn nonzeros(&self) -> usize {
        self.pair_sums.nonzeros() + self.entries.len()
    }

    /// Each row's number and force.
    pub fn forces(&self) -> impl Iterator<Item = (usize, f64)> {
        let general = self.general.iter().map(|row| (row.number, row.force));
        self.pair_sums.forces().chain(general)
    }

    pub fn scale_forces(&mut self, ratio: f64) {
        self.corner *= ratio;
        self.pair_sums.scale_forces(ratio);
        self.general.iter_mut().for_each(|row| row.force *= ratio);
    }

    /// out += Σ force·row.
    pub fn add_forces(&self, out: &mut [f64]) {
        out[0] += self.corner;
        self.pair_sums.add_forces(out);
        for row in &self.general {
            self.entries[row.entries.clone()]
                .iter()
                .for_each(|entry| out[entry.0] += row.force * entry.2);
        }
    }

    pub fn sweep(&mut self, x: &mut [f64]) {
        self.corner += std::mem::replace(&mut x[0], self.corner_value) - self.corner_value;
        self.pair_sums.sweep(x);
        for row in &mut self.general {
            let entries = &self.entries[row.entries.clone()];
            let value: f64 = entries.iter().map(|entry| entry.1 * x[entry.0]).sum();
            let wanted = |side: f64| row.force + (value - side) * row.inverse_norm;
            let force = wanted(row.side.hi).max(0.0) + wanted(row.side.lo).min(0.0);
            let step = std::mem::replace(&mut row.force, force) - force;
            if step != 0.0 {
                entries.iter().for_each(|entry| x[entry.0] += step * entry.2);
            }
        }
    }
}
