//! The factors of a simplex basis, their solves, and Forrest and Tomlin's update.
//!
//! The basis is the matrix M whose columns are the held constraints. Its rows and columns are both
//! numbered by *place*, the order of the pivots, and R·L⁻¹·M = U. An update leaves L and the first U
//! as they are: it strikes out one pivot, and appends a column to U and a row operation to R.

use super::vector::{TINY, Vector};
use crate::engine::sparse::{SparseRows, scatter};

/// While solutions have been denser than this, a solve passes over every place.
const DENSE: f64 = 0.1;

/// The product of a line and a vector, in two sums so that the additions overlap.
#[inline]
fn gather(line: &[(usize, f64)], x: &[f64]) -> f64 {
    let (pairs, rest) = line.as_chunks::<2>();
    let mut sums = [rest.first().map_or(0.0, |&(i, v)| v * x[i]), 0.0];
    for &[(i, u), (j, v)] in pairs {
        sums = [sums[0] + u * x[i], sums[1] + v * x[j]];
    }
    sums[0] + sums[1]
}

/// Lists the entries that are not noise, without a branch.
fn list(x: &[f64], out: &mut Vec<(usize, f64)>) {
    out.resize(x.len(), (0, 0.0));
    let mut length = 0;
    for (i, &v) in x.iter().enumerate() {
        out[length] = (i, v);
        length += usize::from(v.abs() > TINY);
    }
    out.truncate(length);
}

/// A column of U that stands in for the one at `place`, after all others.
#[derive(Clone, Copy, Debug)]
struct Update {
    place: usize,
    /// Of its pivot; zero once it has been replaced in turn.
    inverse: f64,
    /// Its entry during a solve.
    held_back: f64,
}

/// A triangle without its diagonal.
#[derive(Clone, Debug, Default)]
pub struct Triangle {
    pub columns: SparseRows,
    pub rows: SparseRows,
    /// It is the identity before this place.
    pub first: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Lu {
    /// Each variable's place, and each place's variable.
    pub places: Vec<usize>,
    pub variables: Vec<usize>,
    pub lower: Triangle,
    pub upper: Triangle,
    /// Of the pivots of the first U; zero where one is struck out.
    pub inverses: Vec<f64>,
    updates: Vec<Update>,
    spikes: SparseRows,
    operations: SparseRows,
    /// What the last solves have left for the next update.
    spike: Vec<(usize, f64)>,
    operation: Vec<(usize, f64)>,
    /// The work of the factorisation, and what the updates have added to solves since.
    cost: usize,
    surcharge: usize,
    /// Running means for the solves, and for the transposed ones.
    densities: [f64; 2],
}

/// Whether a solve is for the next exchange.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Update,
    Other,
}

impl Lu {
    /// Marks the factors as new, made with this much work.
    pub fn renew(&mut self, cost: usize) {
        self.updates.clear();
        self.spikes.clear();
        self.operations.clear();
        (self.cost, self.surcharge) = (cost, 0);
    }

    /// Forgets what earlier LPs were like.
    pub fn forget(&mut self) {
        self.densities = [0.0; 2];
    }

    pub fn updates(&self) -> usize {
        self.updates.len()
    }

    /// Whether the updates have cost the solves as much as a new factorisation would.
    pub fn is_due(&self) -> bool {
        self.surcharge > self.cost
    }

    fn work_of_updates(&mut self) -> usize {
        let work = 6 * self.updates.len() + self.spikes.nonzeros() + self.operations.nonzeros();
        self.surcharge += work;
        work + self.places.len() / 16
    }

    /// Overwrites `x` with M⁻¹x, and returns the work.
    pub fn solve(&mut self, x: &mut Vector, purpose: Purpose) -> usize {
        let work = match self.densities[0] > DENSE {
            true => self.solve_dense(x, purpose),
            false => self.solve_sparse(x, purpose),
        };
        self.densities[0] += 0.2 * (x.density() - self.densities[0]);
        work + self.work_of_updates()
    }

    /// Overwrites `x` with M⁻ᵀx, and returns the work. For an update, `x` must be a unit vector.
    pub fn solve_transposed(&mut self, x: &mut Vector, purpose: Purpose) -> usize {
        self.updates.iter_mut().for_each(|update| update.held_back = x.values()[update.place]);
        let work = match self.densities[1] > DENSE {
            true => self.transposed_dense(x, purpose),
            false => self.transposed_sparse(x, purpose),
        };
        self.densities[1] += 0.2 * (x.density() - self.densities[1]);
        work + self.work_of_updates()
    }

    fn work_of_a_pass(&self) -> usize {
        5 * self.places.len() + self.lower.rows.nonzeros() + self.upper.rows.nonzeros()
    }

    fn solve_dense(&mut self, x: &mut Vector, purpose: Purpose) -> usize {
        x.as_dense(|x| {
            for place in self.lower.first..x.len() {
                if x[place].abs() > TINY {
                    scatter(self.lower.columns.row(place), -x[place], x);
                }
            }
            for (k, update) in self.updates.iter().enumerate() {
                x[update.place] += gather(self.operations.row(k), x);
            }
            if purpose == Purpose::Update {
                list(x, &mut self.spike);
            }
            for (k, update) in self.updates.iter_mut().enumerate().rev() {
                update.held_back = x[update.place] * update.inverse;
                if update.held_back.abs() > TINY {
                    scatter(self.spikes.row(k), -update.held_back, x);
                }
            }
            for place in (self.upper.first..x.len()).rev() {
                x[place] *= self.inverses[place];
                if x[place].abs() > TINY {
                    scatter(self.upper.columns.row(place), -x[place], x);
                }
            }
            self.updates.iter().for_each(|update| x[update.place] = update.held_back);
        });
        self.work_of_a_pass()
    }

    fn transposed_dense(&mut self, x: &mut Vector, purpose: Purpose) -> usize {
        x.as_dense(|x| {
            self.updates.iter().for_each(|update| x[update.place] = 0.0);
            for place in self.upper.first..x.len() {
                x[place] =
                    (x[place] - gather(self.upper.columns.row(place), x)) * self.inverses[place];
            }
            for (k, update) in self.updates.iter().enumerate().filter(|pair| pair.1.inverse != 0.0)
            {
                x[update.place] =
                    (update.held_back - gather(self.spikes.row(k), x)) * update.inverse;
            }
            if purpose == Purpose::Update {
                list(x, &mut self.operation);
            }
            for (k, update) in self.updates.iter().enumerate().rev() {
                if x[update.place].abs() > TINY {
                    scatter(self.operations.row(k), x[update.place], x);
                }
            }
            for place in (self.lower.first..x.len()).rev() {
                x[place] -= gather(self.lower.columns.row(place), x);
            }
        });
        self.work_of_a_pass()
    }

    fn solve_sparse(&mut self, x: &mut Vector, purpose: Purpose) -> usize {
        let mut work = x.ascend(self.lower.first, &self.lower.columns, |_| 1.0);
        for (k, &Update { place, .. }) in self.updates.iter().enumerate() {
            x.put(place, x.values()[place] + gather(self.operations.row(k), x.values()));
        }
        if purpose == Purpose::Update {
            x.list(&mut self.spike);
        }
        for (k, update) in self.updates.iter_mut().enumerate().rev() {
            update.held_back = x.values()[update.place] * update.inverse;
            if update.held_back != 0.0 {
                x.scatter(self.spikes.row(k), -update.held_back);
            }
        }
        work += x.descend(self.upper.first, &self.upper.columns, |place| self.inverses[place]);
        // The rows that were struck out have meanwhile gathered sums that mean nothing.
        self.updates.iter().for_each(|update| x.put(update.place, update.held_back));
        work
    }

    fn transposed_sparse(&mut self, x: &mut Vector, purpose: Purpose) -> usize {
        let work = x.ascend(0, &self.upper.rows, |place| self.inverses[place]);
        for (k, update) in self.updates.iter().enumerate().filter(|pair| pair.1.inverse != 0.0) {
            let rest = update.held_back - gather(self.spikes.row(k), x.values());
            x.put(update.place, rest * update.inverse);
        }
        if purpose == Purpose::Update {
            x.list(&mut self.operation);
        }
        for (k, update) in self.updates.iter().enumerate().rev() {
            let value = x.values()[update.place];
            if value != 0.0 {
                x.scatter(self.operations.row(k), value);
            }
        }
        work + x.descend(self.lower.first, &self.lower.rows, |_| 1.0)
    }

    /// Puts the column of the last solve for an update at `place`, where its solution was `pivot`.
    /// False if the factors are of no further use.
    pub fn replace(&mut self, place: usize, pivot: f64) -> bool {
        let Some(&(_, own)) = self.operation.iter().find(|entry| entry.0 == place) else {
            return false;
        };
        let mut inverse = std::mem::take(&mut self.inverses[place]);
        for update in self.updates.iter_mut().filter(|update| update.place == place) {
            inverse += std::mem::take(&mut update.inverse);
        }
        let is_other = |entry: &&(usize, f64)| entry.0 != place;
        self.operations.push(self.operation.iter().filter(is_other).map(|&(i, v)| (i, v / own)));
        self.spikes.push(self.spike.iter().filter(is_other).copied());
        self.updates.push(Update { place, inverse: inverse / pivot, held_back: 0.0 });
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::lp::factorise::Factoriser;
    use crate::engine::sparse::scatter;

    /// Three entries a member, so that nothing can be peeled and the elimination must fill in.
    fn member(k: usize, n: usize, rng: &mut fastrand::Rng) -> Vec<(usize, f64)> {
        let far = (k + 2 + rng.usize(..(n - 2).min(20))) % n;
        vec![(k, 2.0 + rng.f64()), ((k + 1) % n, -rng.f64()), (far, rng.f64())]
    }

    fn assert_solves(lu: &mut Lu, members: &[Vec<(usize, f64)>], rng: &mut fastrand::Rng) {
        let n = members.len();
        let wanted: Vec<f64> = (0..n).map(|_| rng.f64()).collect();
        let (mut image, mut x) = (vec![0.0; n], Vector::default());
        members.iter().zip(&wanted).for_each(|(member, &v)| scatter(member, v, &mut image));
        x.reset(n);
        (0..n).for_each(|j| x.set(lu.places[j], image[j]));
        lu.solve(&mut x, Purpose::Other);
        assert!((0..n).all(|place| (x.values()[place] - wanted[place]).abs() < 1e-8));
        (0..n).for_each(|place| x.set(place, gather(&members[place], &wanted)));
        lu.solve_transposed(&mut x, Purpose::Other);
        assert!((0..n).all(|j| (x.values()[lu.places[j]] - wanted[j]).abs() < 1e-8));
    }

    #[test]
    fn both_solves_undo_the_matrix_before_and_after_updates() {
        let mut rng = fastrand::Rng::with_seed(1);
        for n in [3, 10, 200, 4000] {
            let mut draw =
                |k: usize| if rng.u8(..4) == 0 { vec![(k, 1.0)] } else { member(k, n, &mut rng) };
            let given: Vec<_> = (0..n).map(&mut draw).collect();
            let successors: Vec<_> = (0..40).map(|k| draw(7 * k % n.min(30))).collect();
            let (mut factoriser, mut lu) = (Factoriser::default(), Lu::default());
            given.iter().for_each(|member| factoriser.members.push(member.iter().copied()));
            assert!(factoriser.factorise(n, &mut lu));
            let mut members: Vec<_> = factoriser.order().map(|k| given[k].clone()).collect();
            for successor in successors {
                assert_solves(&mut lu, &members, &mut rng);
                let mut x = Vector::default();
                x.reset(n);
                successor.iter().for_each(|&(j, v)| x.set(lu.places[j], v));
                lu.solve(&mut x, Purpose::Update);
                let size = |place: &usize| x.values()[*place].abs();
                let place = (0..n).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap();
                let pivot = x.values()[place];
                x.clear();
                x.set(place, -1.0);
                lu.solve_transposed(&mut x, Purpose::Update);
                assert!(lu.replace(place, pivot));
                members[place] = successor;
            }
        }
    }

    #[test]
    fn a_dependent_member_is_left_out() {
        let (mut rng, mut factoriser) = (fastrand::Rng::with_seed(2), Factoriser::default());
        (0..30).for_each(|k| factoriser.members.push(member(k, 30, &mut rng)));
        let twice: Vec<_> = factoriser.members.row(7).iter().map(|&(j, v)| (j, 2.0 * v)).collect();
        factoriser.members.push(twice);
        assert!(!factoriser.factorise(30, &mut Lu::default()));
        assert!((0..30).all(|j| factoriser.has_variable(j)));
        assert_ne!(factoriser.has_member(7), factoriser.has_member(30));
    }
}
