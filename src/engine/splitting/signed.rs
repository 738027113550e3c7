//! Hildreth steps for rows of `N` entries ±1 off the diagonal with a lower side: nearly all cuts.
//!
//! One row at a time, each step waits for the stores of the one before. So rows that share no entry
//! are packed side by side, in an order that keeps the result of the plain sequence.

use crate::numeric::Interval;

const LANES: usize = 8;

#[derive(Clone, Debug)]
struct Batch<const N: usize> {
    places: [[u32; LANES]; N],
    signs: [[f32; LANES]; N],
    floors: [f32; LANES],
    forces: [f64; LANES],
}

#[derive(Clone, Debug, Default)]
pub struct SignedRows<const N: usize> {
    batches: Vec<Batch<N>>,
    /// For each batch, how many lanes are in use and their rows' numbers.
    members: Vec<(usize, [u32; LANES])>,
    /// For each place, the first batch after all that use it.
    free_from: Vec<u32>,
    /// An entry above the diagonal, for the idle lanes to work on.
    idle: u32,
}

impl<const N: usize> SignedRows<N> {
    pub fn clear(&mut self, order: usize) {
        self.batches.clear();
        self.members.clear();
        self.free_from.clear();
        self.free_from.resize(order * order, 0);
        self.idle = order as u32;
    }

    /// Takes the row if it is of this kind. An entry is a place, its coefficient, and its step.
    pub fn push(
        &mut self,
        number: usize,
        entries: &[(usize, f64, f64)],
        side: Interval,
        force: f64,
    ) -> bool {
        let signed = entries.len() == N
            && entries.iter().all(|entry| entry.1.abs() == 1.0 && entry.2.abs() == 0.5);
        if !signed || side.hi < f64::INFINITY || f64::from(side.lo as f32) != side.lo {
            return false;
        }
        // Batches far behind are full or too early for most rows, so they are not searched.
        let earliest = entries
            .iter()
            .map(|entry| self.free_from[entry.0] as usize)
            .fold(self.batches.len().saturating_sub(24), usize::max);
        let index = (earliest..self.batches.len())
            .find(|&index| self.members[index].0 < LANES)
            .unwrap_or_else(|| {
                self.batches.push(Batch {
                    places: [[self.idle; LANES]; N],
                    signs: [[0.0; LANES]; N],
                    floors: [0.0; LANES],
                    forces: [0.0; LANES],
                });
                self.members.push((0, [0; LANES]));
                self.batches.len() - 1
            });
        let (batch, (lane, numbers)) = (&mut self.batches[index], &mut self.members[index]);
        for (k, entry) in entries.iter().enumerate() {
            (batch.places[k][*lane], batch.signs[k][*lane]) = (entry.0 as u32, entry.1 as f32);
            self.free_from[entry.0] = index as u32 + 1;
        }
        (batch.floors[*lane], batch.forces[*lane], numbers[*lane]) =
            (side.lo as f32, force, number as u32);
        *lane += 1;
        true
    }

    pub fn nonzeros(&self) -> usize {
        N * LANES * self.batches.len()
    }

    /// Each row's number and force.
    pub fn forces(&self) -> impl Iterator<Item = (usize, f64)> {
        self.members.iter().zip(&self.batches).flat_map(|((used, numbers), batch)| {
            (0..*used).map(|lane| (numbers[lane] as usize, batch.forces[lane]))
        })
    }

    pub fn scale_forces(&mut self, ratio: f64) {
        self.batches
            .iter_mut()
            .flat_map(|batch| &mut batch.forces)
            .for_each(|force| *force *= ratio);
    }

    /// out += Σ force·row.
    pub fn add_forces(&self, out: &mut [f64]) {
        for batch in &self.batches {
            for (places, signs) in batch.places.iter().zip(&batch.signs) {
                (0..LANES).for_each(|lane| {
                    out[places[lane] as usize] += 0.5 * batch.forces[lane] * f64::from(signs[lane])
                });
            }
        }
    }

    #[inline(always)]
    pub fn sweep(&mut self, x: &mut [f64]) {
        let Some(last) = x.len().checked_sub(1) else { return };
        for batch in &mut self.batches {
            let mut old = [[0.0; LANES]; N];
            let mut value = [0.0; LANES];
            for k in 0..N {
                for lane in 0..LANES {
                    // Clamping never changes a place, and unlike a bounds check it does not branch.
                    old[k][lane] = x[(batch.places[k][lane] as usize).min(last)];
                    value[lane] += f64::from(batch.signs[k][lane]) * old[k][lane];
                }
            }
            let mut step = [0.0; LANES];
            for lane in 0..LANES {
                let wanted = batch.forces[lane]
                    + (value[lane] - f64::from(batch.floors[lane])) * (2.0 / N as f64);
                let force = if wanted < 0.0 { wanted } else { 0.0 };
                step[lane] = 0.5 * (batch.forces[lane] - force);
                batch.forces[lane] = force;
            }
            for k in 0..N {
                for lane in 0..LANES {
                    x[(batch.places[k][lane] as usize).min(last)] =
                        old[k][lane] + step[lane] * f64::from(batch.signs[k][lane]);
                }
            }
        }
    }
}
