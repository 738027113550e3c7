//! A simplex method in row form, for LPs that change a little between many solves.
//!
//! Bounds and rows are both constraints, and a basis is n of them, held at a side, with
//! cost = Σ yₖ·(constraint k). Adding a row leaves the basis and its factors as they are, and any
//! old basis is a valid start after bounds or coefficients change.

mod basis;
mod dual;
mod factorise;
mod lu;
mod markowitz;
mod matrix;
mod primal;
mod vector;

use self::factorise::Factoriser;
use self::lu::Lu;
use self::matrix::Matrix;
use self::vector::{TINY, Vector};
use crate::control::Control;
use crate::numeric::{Interval, power_of_two};

/// On rows and columns scaled to 1.
const PRIMAL_TOLERANCE: f64 = 2e-9;
const DUAL_TOLERANCE: f64 = 1e-10;
/// A smaller pivot would cost more accuracy than the tolerances leave.
const PIVOT_TOLERANCE: f64 = 1e-9;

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
    matrix: Matrix,
    /// The unit of each variable and row.
    units: Vec<f64>,
    ranges: Vec<Interval>,
    tolerances: Vec<f64>,
    held: Vec<Held>,
    values: Vec<f64>,
    /// The squared excess of each violated constraint, and the weights that it is set against.
    violations: Vector,
    weights: Vec<f64>,
    /// Whether they are updated by steepest edge rather than by Devex.
    is_steepest: bool,
    /// The score of each member with a wrong multiplier, and the Devex weights that it comes from.
    wrong: Vector,
    edge_weights: Vec<f64>,
    cost: Vec<f64>,
    cost_unit: f64,
    /// The cost at `values`.
    value: f64,
    /// The member and the multiplier at each place.
    basis: Vec<usize>,
    y: Vec<f64>,
    lu: Lu,
    factoriser: Factoriser,
    factorised: bool,
    /// The entering constraint in terms of the basis, by ascending place.
    alpha: Vec<(usize, f64)>,
    /// The change of each value along the current edge, and a list of those that are not held.
    edge: Vector,
    changes: Vec<(usize, f64)>,
    /// By place, and zero between uses.
    scratch: Vector,
    /// The violated constraint that proved infeasibility, and the sign of its multiplier.
    culprit: Option<(usize, f64)>,
    candidates: Vec<Candidate>,
    iterations_left: usize,
    /// The work at which the solve gives up, and at which it last read the clock.
    most_work: u64,
    last_look: u64,
    /// In simple operations, since the caller last reset it.
    pub work: u64,
    /// Exchanges, likewise.
    pub steps: u64,
}

/// When a solve stops short of the optimum.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Of the objective.
    pub cutoff: f64,
    pub iterations: usize,
    /// Of [`Simplex::work`].
    pub work: u64,
}

impl Limits {
    pub const NONE: Self = Self { cutoff: f64::INFINITY, iterations: usize::MAX, work: u64::MAX };
}

impl Simplex {
    /// Starts a new LP without rows. Each column comes with its interval, a size that it is
    /// measured against, and its place in an earlier basis.
    pub fn load(&mut self, columns: impl Iterator<Item = (Interval, f64, Held)>) {
        self.matrix.clear();
        self.lu.forget();
        self.is_steepest = false;
        for vector in [&mut self.units, &mut self.tolerances, &mut self.values, &mut self.weights] {
            vector.clear();
        }
        self.ranges.clear();
        self.held.clear();
        for (range, size, held) in columns {
            self.push_constraint(range, power_of_two(size), 0.0, held);
        }
        self.n = self.units.len();
        self.cost.resize(self.n, 0.0);
        self.y.resize(self.n, 0.0);
        self.scratch.reset(self.n);
        self.wrong.reset(self.n);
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
        self.matrix.rows.push(terms.iter().map(|&(j, v)| (j, v * self.units[j] * inverse)));
        self.push_constraint(side, unit, tolerance, held);
        self.factorised &= held == Held::No;
        self.work += 30 + 6 * terms.len() as u64;
    }

    /// Changes a variable's interval.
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
        self.cost_unit * self.value
    }

    pub fn point(&self, out: &mut Vec<f64>) {
        out.clear();
        out.extend(self.values[..self.n].iter().zip(&self.units).map(|(v, unit)| v * unit));
    }

    /// After [`Ending::Unbounded`], the direction in which the objective falls.
    pub fn ray(&self) -> Vec<f64> {
        self.edge.values()[..self.n].iter().zip(&self.units).map(|(v, unit)| v * unit).collect()
    }

    /// The rows' multipliers, positive on an upper side; after [`Ending::Infeasible`], a certificate.
    pub fn multipliers(&self, out: &mut Vec<f64>) {
        out.clear();
        out.resize(self.matrix.rows.len(), 0.0);
        let mut enter = |k: usize, v: f64, factor: f64| {
            if k >= self.n && v.abs() > TINY {
                out[k - self.n] = factor * v / self.units[k];
            }
        };
        if let Some((k, sign)) = self.culprit {
            self.alpha.iter().for_each(|&(place, v)| enter(self.basis[place], v, sign));
            enter(k, -1.0, sign);
        } else {
            self.basis.iter().zip(&self.y).for_each(|(&k, &v)| enter(k, v, -self.cost_unit));
        }
    }

    /// After [`Ending::Optimal`], the weights of the rows whose sum is variable `j` plus variables
    /// that are held: its row of the tableau.
    pub fn tableau_row(&mut self, j: usize) -> Vec<(usize, f64)> {
        self.express(j);
        let members = self.alpha.iter().map(|&(place, v)| (self.basis[place], v));
        let rows = members.filter(|&(k, _)| k >= self.n);
        rows.map(|(k, v)| (k - self.n, v * self.units[j] / self.units[k])).collect()
    }

    /// Solves from the current basis.
    pub fn solve(&mut self, limits: Limits, control: &Control) -> Ending {
        (self.culprit, self.iterations_left) = (None, limits.iterations);
        self.most_work = limits.work;
        self.edge.reset(self.values.len());
        self.violations.reset(self.values.len());
        let mut cutoff = limits.cutoff;
        // Each method leaves the other's conditions met up to drift, so they take turns.
        for turn in 0..8 {
            if !self.factorised && !self.factorise() {
                break;
            }
            self.compute_values();
            self.compute_multipliers();
            // A corner of the box is often feasible, but so degenerate that the primal would stall.
            let is_cold = turn == 0 && self.basis.iter().all(|&k| k < self.n);
            self.is_steepest |= is_cold;
            let ending = if is_cold || self.most_violated().is_some() {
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
