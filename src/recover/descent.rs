//! Coordinate descent and tabu search, for problems whose only constraints are bounds.

use fastrand::Rng;

use crate::engine::sparse::{SparseRows, scatter};
use crate::numeric::Interval;
use crate::presolve::Model;

/// Descent converges linearly between the bounds, and Newton finishes the job.
const MOST_SWEEPS: usize = 60;

pub struct Descent {
    squares: Vec<f64>,
    /// For each variable, its partners and their products' coefficients.
    partners: SparseRows,
}

/// The objective's Hessian, both triangles.
pub fn hessian(model: &Model) -> SparseRows {
    let mut lists = vec![Vec::new(); model.variables()];
    for &(i, j, v) in model.objective.products() {
        lists[i].push((j, if i == j { 2.0 * v } else { v }));
        lists[j].extend((i != j).then_some((i, v)));
    }
    let mut rows = SparseRows::default();
    lists.into_iter().for_each(|list| rows.push(list));
    rows
}

impl Descent {
    pub fn new(model: &Model) -> Self {
        let (hessian, mut partners) = (hessian(model), SparseRows::default());
        let mut squares = vec![0.0; model.variables()];
        for j in 0..squares.len() {
            partners.push(hessian.row(j).iter().copied().filter(|entry| entry.0 != j));
            hessian
                .row(j)
                .iter()
                .filter(|entry| entry.0 == j)
                .for_each(|entry| squares[j] = 0.5 * entry.1);
        }
        Self { squares, partners }
    }

    /// The b of each variable's a·x² + b·x, with the others held at `x`.
    fn slopes(&self, model: &Model, x: &[f64]) -> Vec<f64> {
        let mut slopes = vec![0.0; x.len()];
        scatter(model.objective.linear(), 1.0, &mut slopes);
        (0..x.len())
            .filter(|&j| x[j] != 0.0)
            .for_each(|j| scatter(self.partners.row(j), x[j], &mut slopes));
        slopes
    }

    /// Moves one variable at a time to its best value until none improves.
    pub fn descend(&self, model: &Model, domain: &[Interval], x: &mut [f64]) {
        let mut slopes = self.slopes(model, x);
        for _ in 0..MOST_SWEEPS {
            let mut gained = 0.0;
            for (j, range) in domain.iter().enumerate() {
                let (a, b) = (self.squares[j], slopes[j]);
                let change = |to: f64| {
                    if to.is_finite() { (to - x[j]) * (a * (to + x[j]) + b) } else { 0.0 }
                };
                let best = match a > 0.0 {
                    true => super::snap(model, j, *range, -b / (2.0 * a)),
                    false => {
                        if change(range.lo) < change(range.hi) {
                            range.lo
                        } else {
                            range.hi
                        }
                    }
                };
                if change(best) < 0.0 {
                    gained -= change(best);
                    scatter(self.partners.row(j), best - x[j], &mut slopes);
                    x[j] = best;
                }
            }
            if gained < 1e-9 {
                break;
            }
        }
    }

    /// Sends one variable at a time to its far end, uphill if need be and never straight back.
    /// Leaves `x` at the best point seen.
    pub fn tabu(
        &self,
        model: &Model,
        domain: &[Interval],
        x: &mut [f64],
        moves: usize,
        rng: &mut Rng,
    ) {
        let n = x.len();
        let far = |j: usize, v: f64| {
            if v - domain[j].lo < domain[j].hi - v { domain[j].hi } else { domain[j].lo }
        };
        let (mut point, mut slopes) = (x.to_vec(), self.slopes(model, x));
        let mut targets: Vec<f64> = (0..n).map(|j| far(j, x[j])).collect();
        let mut barred_until: Vec<usize> = domain
            .iter()
            .map(|range| if range.is_bounded() && !range.is_point() { 0 } else { usize::MAX })
            .collect();
        let (mut value, mut record) = (0.0, 0.0);
        for time in 1..=moves {
            let (mut chosen, mut least) = (None, f64::INFINITY);
            for j in 0..n {
                let change = (targets[j] - point[j])
                    * (self.squares[j] * (targets[j] + point[j]) + slopes[j]);
                if change < least
                    && (barred_until[j] < time
                        || (value + change < record - 1e-9 && barred_until[j] != usize::MAX))
                {
                    (chosen, least) = (Some(j), change);
                }
            }
            let Some(j) = chosen else { continue };
            scatter(self.partners.row(j), targets[j] - point[j], &mut slopes);
            point[j] = targets[j];
            targets[j] = far(j, point[j]);
            barred_until[j] = time + n / 50 + rng.usize(1..=(n / 6).clamp(1, 20));
            value += least;
            if value < record - 1e-9 {
                record = value;
                x.copy_from_slice(&point);
            }
        }
    }
}
