//! A simplex method in row form, for LPs that change a little between many solves.
//!
//! Bounds and rows are both constraints, and a basis is n of them, held at a side, with
//! cost = Σ yₖ·(constraint k). Adding a row leaves the basis and its factors as they are, and any
//! old basis is a valid start after bounds or coefficients change.

mod dual;
mod lu;
mod markowitz;
mod primal;

use self::lu::{Lu, TINY};
use super::sparse::{SparseRows, gather, scatter};
use crate::control::Control;
use crate::numeric::{Interval, power_of_two};

/// On rows and columns scaled to 1.
const PRIMAL_TOLERANCE: f64 = 2e-9;
const DUAL_TOLERANCE: f64 = 1e-10;
/// A smaller pivot would cost more accuracy than the tolerances leave.
const PIVOT_TOLERANCE: f64 = 1e-9;
const MOST_REPLACEMENTS: usize = 60;

/// Where a constraint is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Held {
    No,
    Lower,
    Upper,
    /// A free variable, held at zero until a row takes its place.
    Zero,
}

/// How a solve ended. [`Simplex::multipliers`] holds the evidence for the first three.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Optimal,
    /// The objective passed the cutoff.
    Cutoff,
    Infeasible,
    Unbounded,
    /// Out of iterations or time, or lost in rounding.
    GaveUp,
}

/// In a ratio test: a multiplier, or the room of a constraint, that reaches zero at `ratio`.
#[derive(Clone, Copy, Debug)]
struct Candidate {
    place: usize,
    ratio: f64,
    pivot: f64,
}

/// Constraints 0..n are the variables' bounds and the rest are the rows.
#[derive(Clone, Debug, Default)]
pub struct Simplex {
    n: usize,
    rows: SparseRows,
    /// The unit of each variable and row.
    units: Vec<f64>,
    ranges: Vec<Interval>,
    tolerances: Vec<f64>,
    held: Vec<Held>,
    values: Vec<f64>,
    /// Devex weights of the constraints that are not held, and of the members of the basis.
    weights: Vec<f64>,
    edge_weights: Vec<f64>,
    cost: Vec<f64>,
    cost_unit: f64,
    basis: Vec<usize>,
    y: Vec<f64>,
    lu: Lu,
    factorised: bool,
    /// The entering constraint in terms of the basis, dense and sparse.
    alpha: Vec<f64>,
    alpha_entries: Vec<(usize, f64)>,
    /// The change of each value along the current edge.
    edge: Vec<f64>,
    scratch: Vec<f64>,
    /// The violated constraint that proved infeasibility, and the sign of its multiplier.
    culprit: Option<(usize, f64)>,
    candidates: Vec<Candidate>,
    iterations_left: usize,
    /// In simple operations, since the caller last reset it.
    pub work: u64,
}

impl Simplex {
    /// Starts a new LP without rows. Each column comes with its interval, a size that it is
    /// measured against, and its place in an earlier basis.
    pub fn load(&mut self, columns: impl Iterator<Item = (Interval, f64, Held)>) {
        self.rows.clear();
        for vector in [&mut self.units, &mut self.tolerances, &mut self.values, &mut self.weights] {
            vector.clear();
        }
        self.ranges.clear();
        self.held.clear();
        for (range, size, held) in columns {
            self.push_constraint(range, power_of_two(size), 0.0, held);
        }
        self.n = self.units.len();
        for vector in [&mut self.cost, &mut self.y, &mut self.alpha, &mut self.scratch] {
            vector.resize(self.n, 0.0);
        }
        self.factorised = false;
        self.basis.clear();
    }

    fn push_constraint(&mut self, range: Interval, unit: f64, tolerance: f64, held: Held) {
        let range = Interval::new(range.lo / unit, range.hi / unit);
        self.units.push(unit);
        self.ranges.push(range);
        self.tolerances.push(PRIMAL_TOLERANCE.max(tolerance / unit));
        self.held.push(if held == Held::No { held } else { nearest_side(range, held) });
        self.values.push(0.0);
        self.weights.push(1.0);
    }

    /// Adds a row that counts as satisfied within at least `tolerance`.
    pub fn add_row(&mut self, terms: &[(usize, f64)], side: Interval, tolerance: f64, held: Held) {
        let unit =
            power_of_two(terms.iter().fold(0.0, |max, &(j, v)| (v * self.units[j]).abs().max(max)));
        let inverse = 1.0 / unit;
        self.rows.push(terms.iter().map(|&(j, v)| (j, v * self.units[j] * inverse)));
        self.push_constraint(side, unit, tolerance, held);
        self.factorised &= held == Held::No;
        self.work += 30 + 6 * terms.len() as u64;
    }

    /// Narrows a variable's interval.
    pub fn set_range(&mut self, j: usize, range: Interval) {
        self.ranges[j] = Interval::new(range.lo / self.units[j], range.hi / self.units[j]);
        if self.held[j] != Held::No {
            self.held[j] = nearest_side(self.ranges[j], self.held[j]);
        }
    }

    pub fn set_cost(&mut self, terms: &[(usize, f64)]) {
        self.cost.fill(0.0);
        terms.iter().for_each(|&(j, v)| self.cost[j] += v * self.units[j]);
        self.cost_unit = power_of_two(super::dense::max_abs(&self.cost));
        self.cost.iter_mut().for_each(|v| *v /= self.cost_unit);
    }

    /// Makes every constraint this many times more tolerant.
    pub fn loosen(&mut self, factor: f64) {
        self.tolerances.iter_mut().for_each(|tolerance| *tolerance *= factor);
    }

    /// Where each bound and then each row is held.
    pub fn held(&self) -> &[Held] {
        &self.held
    }

    pub fn objective(&self) -> f64 {
        self.cost_unit * super::dense::dot(&self.cost, &self.values[..self.n])
    }

    pub fn point(&self, out: &mut Vec<f64>) {
        out.clear();
        out.extend(self.values[..self.n].iter().zip(&self.units).map(|(v, unit)| v * unit));
    }

    /// After [`Ending::Unbounded`], the direction in which the objective falls.
    pub fn ray(&self) -> Vec<f64> {
        self.edge[..self.n].iter().zip(&self.units).map(|(v, unit)| v * unit).collect()
    }

    /// The rows' multipliers, positive on an upper side; after [`Ending::Infeasible`], a certificate.
    pub fn multipliers(&self, out: &mut Vec<f64>) {
        out.clear();
        out.resize(self.rows.len(), 0.0);
        let (source, factor) =
            self.culprit.map_or((&self.y, -self.cost_unit), |(_, sign)| (&self.alpha, sign));
        let culprit = self.culprit.map(|(k, _)| (k, -1.0));
        for (k, v) in self.basis.iter().copied().zip(source.iter().copied()).chain(culprit) {
            if k >= self.n && v.abs() > TINY {
                out[k - self.n] = factor * v / self.units[k];
            }
        }
    }

    /// Solves from the current basis, stopping early once the objective passes `cutoff`.
    pub fn solve(&mut self, cutoff: f64, most_iterations: usize, control: &Control) -> Ending {
        (self.culprit, self.iterations_left) = (None, most_iterations);
        self.edge.resize(self.values.len(), 0.0);
        let mut cutoff = cutoff;
        // Each method leaves the other's conditions met up to drift, so they take turns.
        for _ in 0..8 {
            if !self.factorised && !self.factorise() {
                break;
            }
            self.compute_values();
            self.compute_multipliers();
            let ending = if self.most_violated().is_some() {
                let ending = self.dual(cutoff, control);
                if !self.factorised {
                    break;
                }
                if ending != Ending::Infeasible {
                    self.compute_multipliers();
                }
                ending
            } else {
                Ending::Optimal
            };
            let ending = match (ending, self.is_dual_feasible()) {
                (Ending::Optimal, false) => self.primal(control),
                (Ending::Cutoff, false) => {
                    cutoff = f64::INFINITY;
                    continue;
                }
                _ => return ending,
            };
            if ending != Ending::Optimal {
                return ending;
            }
        }
        Ending::GaveUp
    }

    /// Factorises the held constraints, exchanging them for bounds where they do not form a basis.
    fn factorise(&mut self) -> bool {
        let mut duals = std::mem::take(&mut self.edge);
        if self.factorised {
            self.basis.iter().zip(&self.y).for_each(|(&k, &y)| duals[k] = y);
        }
        let mut repaired = false;
        for _ in 0..4 {
            self.basis.clear();
            self.basis.extend((0..self.held.len()).filter(|&k| self.held[k] != Held::No));
            self.lu.rows.clear();
            for &k in &self.basis {
                match k.checked_sub(self.n) {
                    None => self.lu.rows.push([(k, 1.0)]),
                    Some(row) => self.lu.rows.push(self.rows.row(row).iter().copied()),
                }
            }
            self.factorised = self.lu.factorise(self.n);
            self.work += self.lu.cost() as u64;
            if self.factorised {
                break;
            }
            repaired = true;
            for (_, &k) in self.basis.iter().enumerate().filter(|pair| !self.lu.has_row(pair.0)) {
                self.held[k] = Held::No;
            }
            for j in (0..self.n).filter(|&j| !self.lu.has_column(j)) {
                self.held[j] = nearest_side(self.ranges[j], Held::Lower);
            }
        }
        if self.factorised {
            // The multipliers carry the dual method's cost shifts, so they are kept if they can be.
            self.basis
                .iter()
                .zip(&mut self.y)
                .for_each(|(&k, y)| *y = if repaired { 0.0 } else { duals[k] });
        } else {
            self.basis.clear();
        }
        self.edge = duals;
        self.factorised
    }

    fn side(&self, k: usize) -> f64 {
        match self.held[k] {
            Held::Lower => self.ranges[k].lo,
            Held::Upper => self.ranges[k].hi,
            _ => 0.0,
        }
    }

    fn compute_values(&mut self) {
        for place in 0..self.n {
            self.scratch[place] = self.side(self.basis[place]);
        }
        let (x, activities) = self.values.split_at_mut(self.n);
        self.lu.solve(&mut self.scratch, x);
        activities
            .iter_mut()
            .enumerate()
            .for_each(|(row, value)| *value = gather(self.rows.row(row), x));
        self.work += (2 * self.lu.size() + self.rows.nonzeros() + 4 * self.values.len()) as u64;
    }

    fn compute_multipliers(&mut self) {
        self.scratch.copy_from_slice(&self.cost);
        self.lu.solve_transposed(&mut self.scratch, &mut self.y);
    }

    /// Writes constraint `k` in terms of the basis.
    fn express(&mut self, k: usize) {
        self.scratch.fill(0.0);
        match k.checked_sub(self.n) {
            None => self.scratch[k] = 1.0,
            Some(row) => scatter(self.rows.row(row), 1.0, &mut self.scratch),
        }
        self.lu.solve_transposed(&mut self.scratch, &mut self.alpha);
        self.alpha_entries.clear();
        self.alpha_entries
            .extend(self.alpha.iter().copied().enumerate().filter(|entry| entry.1.abs() > TINY));
    }

    /// Sets `edge` for the changes of the held values that are in `scratch`.
    fn follow(&mut self) {
        let (dx, changes) = self.edge.split_at_mut(self.n);
        self.lu.solve(&mut self.scratch, dx);
        for (row, change) in changes.iter_mut().enumerate() {
            *change = if self.held[self.n + row] == Held::No {
                gather(self.rows.row(row), dx)
            } else {
                0.0
            };
        }
    }

    /// Sets `edge` for moving the basis member at `place` by `step`.
    fn follow_one(&mut self, place: usize, step: f64) {
        self.scratch.fill(0.0);
        self.scratch[place] = step;
        self.follow();
        self.edge[self.basis[place]] = step;
    }

    /// Puts the expressed constraint `k` at `place` of the basis. False if the basis is lost.
    fn exchange(&mut self, place: usize, k: usize, side: Held) -> bool {
        let step = self.y[place] / self.alpha[place];
        scatter(&self.alpha_entries, -step, &mut self.y);
        self.y[place] = step;
        self.held[self.basis[place]] = Held::No;
        (self.basis[place], self.held[k]) = (k, side);
        self.values[k] = self.side(k);
        self.lu.replace(place, &self.alpha_entries, self.alpha[place]);
        let crowded = self.lu.replacements() >= MOST_REPLACEMENTS || self.lu.is_due();
        (!crowded && self.alpha[place].abs() > 1e-6) || self.refresh()
    }

    fn refresh(&mut self) -> bool {
        self.factorise() && {
            self.compute_values();
            true
        }
    }

    /// Counts one iteration. False if there is none left.
    fn tick(&mut self, control: &Control) -> bool {
        self.work += (self.lu.size() + self.rows.nonzeros() / 2 + 8 * self.values.len()) as u64;
        self.iterations_left = self.iterations_left.saturating_sub(1);
        self.iterations_left > 0
            && !((self.iterations_left.is_multiple_of(64) || self.n > 5000) && control.stopped())
    }
}

/// `wanted` if that side is finite, or else the other one.
fn nearest_side(range: Interval, wanted: Held) -> Held {
    match (range.lo.is_finite(), range.hi.is_finite()) {
        (true, true) if wanted == Held::Upper => Held::Upper,
        (true, _) => Held::Lower,
        (false, true) => Held::Upper,
        (false, false) => Held::Zero,
    }
}
