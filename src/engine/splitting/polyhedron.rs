//! Projection on the rows by Hildreth's method: each row in turn takes the force that satisfies it.

use super::share;
use crate::presolve::Interval;

/// A row of `N` entries ±1 off the diagonal, with a lower side. Most cuts are such, with N = 3.
#[derive(Clone, Copy, Debug)]
struct Signed<const N: usize> {
    places: [u32; N],
    signs: [f32; N],
    floor: f32,
    number: u32,
    force: f64,
}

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
    /// The force of Y₀₀ = 1.
    pub corner: f64,
    triangles: Vec<Signed<3>>,
    pentagons: Vec<Signed<10>>,
    general: Vec<General>,
    /// The general rows' places, coefficients, and coefficients times [`share`].
    entries: Vec<(usize, f64, f64)>,
}

impl<const N: usize> Signed<N> {
    fn new(
        number: usize,
        entries: &[(usize, f64, f64)],
        side: Interval,
        force: f64,
    ) -> Option<Self> {
        let fits = entries.len() == N
            && side.hi == f64::INFINITY
            && f64::from(side.lo as f32) == side.lo
            && entries.iter().all(|e| e.1.abs() == 1.0 && e.2.abs() == 0.5);
        fits.then(|| Self {
            places: std::array::from_fn(|k| entries[k].0 as u32),
            signs: std::array::from_fn(|k| entries[k].1 as f32),
            floor: side.lo as f32,
            number: number as u32,
            force,
        })
    }

    #[inline(always)]
    fn project(&mut self, x: &mut [f64]) {
        let old: [f64; N] = std::array::from_fn(|k| x[self.places[k] as usize]);
        let value =
            (0..N).fold(-f64::from(self.floor), |sum, k| sum + f64::from(self.signs[k]) * old[k]);
        let wanted = self.force + value * (2.0 / N as f64);
        let force = if wanted < 0.0 { wanted } else { 0.0 };
        let step = 0.5 * (self.force - force);
        self.force = force;
        for k in 0..N {
            x[self.places[k] as usize] = old[k] + step * f64::from(self.signs[k]);
        }
    }

    fn add_force(&self, out: &mut [f64]) {
        (0..N).for_each(|k| {
            out[self.places[k] as usize] += 0.5 * self.force * f64::from(self.signs[k])
        });
    }
}

impl Polyhedron {
    /// Removes every row but the corner's.
    pub fn clear(&mut self, order: usize) {
        self.order = order;
        self.triangles.clear();
        self.pentagons.clear();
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
        if let Some(row) = Signed::new(number, entries, side, force) {
            self.triangles.push(row);
        } else if let Some(row) = Signed::new(number, entries, side, force) {
            self.pentagons.push(row);
        } else if norm > 1e-16 {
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
        3 * self.triangles.len() + 10 * self.pentagons.len() + self.entries.len()
    }

    /// Each row's number and force.
    pub fn forces(&self) -> impl Iterator<Item = (usize, f64)> {
        let triangles = self.triangles.iter().map(|row| (row.number as usize, row.force));
        let pentagons = self.pentagons.iter().map(|row| (row.number as usize, row.force));
        triangles.chain(pentagons).chain(self.general.iter().map(|row| (row.number, row.force)))
    }

    pub fn scale_forces(&mut self, ratio: f64) {
        self.corner *= ratio;
        self.triangles.iter_mut().for_each(|row| row.force *= ratio);
        self.pentagons.iter_mut().for_each(|row| row.force *= ratio);
        self.general.iter_mut().for_each(|row| row.force *= ratio);
    }

    /// out += Σ force·row.
    pub fn add_forces(&self, out: &mut [f64]) {
        out[0] += self.corner;
        self.triangles.iter().for_each(|row| row.add_force(out));
        self.pentagons.iter().for_each(|row| row.add_force(out));
        for row in &self.general {
            self.entries[row.entries.clone()]
                .iter()
                .for_each(|entry| out[entry.0] += row.force * entry.2);
        }
    }

    pub fn sweep(&mut self, x: &mut [f64]) {
        self.corner += std::mem::replace(&mut x[0], 1.0) - 1.0;
        self.pentagons.iter_mut().for_each(|row| row.project(x));
        self.triangles.iter_mut().for_each(|row| row.project(x));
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
