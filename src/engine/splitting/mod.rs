//! A first-order engine for one semidefinite block with thousands of rows.
//!
//! It is ADMM in its Douglas-Rachford form, between the cone and the polyhedron of the rows:
//!
//! ```text
//! Y = cone(W),   X = polyhedron(2Y − W − C/ρ),   W += α(X − Y).
//! ```
//!
//! Neither projection is exact or needs a factorisation: each continues from its last answer. So
//! rows come and go for free, and a point with its multipliers is a complete warm start.
//! A vector holds the matrix by columns, of which only the lower triangle counts, then the scalars.

mod cone;
mod mixing;
mod polyhedron;
mod restriction;
mod signed;

use faer::{MatMut, MatRef};

use self::cone::Cone;
use self::polyhedron::Polyhedron;
use super::dense::{dot, vectorised};
use super::sdp::Column;
use super::sparse::SparseRows;
use crate::control::Control;
use crate::numeric::Interval;

/// The α of the iteration.
const RELAXATION: f64 = 1.6;
/// Hildreth sweeps per iteration. More cost time and save no iterations.
const SWEEPS: usize = 2;
/// Iterations for which an estimate of W's lowest eigenvalue stays good.
const SPECTRUM_LIFE: usize = 10;
/// ρ aims at this times the ratio of the dual and primal moves, goes this share of the way there
/// in the logarithm, and stays above this times ‖C‖ over the order.
const BALANCE: f64 = 0.7;
const SMOOTHING: f64 = 0.3;
const LEAST_PENALTY: f64 = 0.02;

pub struct Splitting {
    order: usize,
    /// Each column's place in a vector.
    places: Vec<usize>,
    scalars: Vec<Interval>,
    /// C, with half of each coefficient off the diagonal.
    cost: Vec<f64>,
    pub penalty: f64,
    w: Vec<f64>,
    y: Vec<f64>,
    /// S/ρ = (C + Aᵀσ)/ρ between iterations, and X within one.
    slack: Vec<f64>,
    /// Y and S at the last [`Splitting::balance`].
    anchor: Option<[Vec<f64>; 2]>,
    cone: Cone,
    polyhedron: Polyhedron,
    /// In simple operations, since the caller last reset it.
    pub work: u64,
}

impl Splitting {
    /// The bytes that a block of this order takes, with its lift and its safe bound.
    pub fn memory(order: usize) -> f64 {
        8.0 * 20.0 * (order as f64).powi(2)
    }

    /// All entries must be of one block of this `order`. The matrix is kept orthogonal to the
    /// orthonormal vectors `normals`.
    pub fn new(
        order: usize,
        columns: impl Iterator<Item = Column>,
        cost: &[(usize, f64)],
        normals: &[Vec<f64>],
    ) -> Self {
        let mut scalars = Vec::new();
        let place = |column| match column {
            Column::Entry { i, j, .. } => i + order * j,
            Column::Scalar(range) => {
                scalars.push(range);
                order * order + scalars.len() - 1
            }
        };
        let places: Vec<usize> = columns.map(place).collect();
        let zeros = vec![0.0; order * order + scalars.len()];
        let mut dense_cost = zeros.clone();
        for &(column, v) in cost {
            dense_cost[places[column]] += v * share(order, places[column]);
        }
        let (cone, polyhedron) = (Cone::new(order, normals), Polyhedron::default());
        Self {
            order,
            places,
            scalars,
            cost: dense_cost,
            penalty: 1.0,
            w: zeros.clone(),
            y: zeros.clone(),
            slack: zeros,
            anchor: None,
            cone,
            polyhedron,
            work: 0,
        }
    }

    /// ⟨a, b⟩ in the Frobenius sense.
    fn inner(&self, a: &[f64], b: &[f64]) -> f64 {
        let n = self.order;
        let column = |j: usize| {
            let (a, b) = (&a[j * n + j..(j + 1) * n], &b[j * n + j..(j + 1) * n]);
            2.0 * dot(a, b) - a[0] * b[0]
        };
        (0..n).map(column).sum::<f64>() + dot(&a[n * n..], &b[n * n..])
    }

    pub fn cost_norm(&self) -> f64 {
        self.inner(&self.cost, &self.cost).sqrt()
    }

    /// Replaces the rows by those numbered `chosen`, with these multipliers.
    pub fn set_rows(
        &mut self,
        rows: &SparseRows,
        sides: &[Interval],
        sigma: &[f64],
        chosen: impl Iterator<Item = usize>,
    ) {
        self.polyhedron.clear(self.order);
        for k in chosen {
            self.polyhedron.push(
                k,
                rows.row(k).iter().map(|&(column, v)| (self.places[column], v)),
                sides[k],
                sigma[k] / self.penalty,
            );
        }
        self.slack.iter_mut().zip(&self.cost).for_each(|(slack, c)| *slack = c / self.penalty);
        self.polyhedron.add_forces(&mut self.slack);
    }

    /// Starts from Y = factor·factorᵀ, these scalars, and the multipliers of [`Splitting::set_rows`].
    pub fn start(&mut self, factor: MatRef<'_, f64>, scalars: &[f64]) {
        let (matrix, rest) = self.y.split_at_mut(self.order * self.order);
        self.cone
            .start(factor, MatMut::from_column_major_slice_mut(matrix, self.order, self.order));
        rest.copy_from_slice(scalars);
        // The multiplier of Y₀₀ = 1 is the one that makes S complementary to Y.
        let excess =
            self.inner(&self.slack, &self.y) - dot(&self.slack[self.order * self.order..], scalars);
        self.polyhedron.corner -= excess;
        self.slack[0] -= excess;
        for ((w, y), slack) in self.w.iter_mut().zip(&self.y).zip(&self.slack) {
            *w = y - slack;
        }
    }

    /// Moves ρ towards the ratio of the distances that S and Y have travelled since the last call,
    /// which makes both converge at one pace. It stays below `ceiling` times ‖C‖ over the order.
    pub fn balance(&mut self, ceiling: f64) {
        let now = [self.y.clone(), self.slack.iter().map(|v| self.penalty * v).collect()];
        if let Some(mut moves) = self.anchor.take() {
            moves.iter_mut().zip(&now).for_each(|(old, new)| super::dense::axpy(-1.0, new, old));
            let [primal, dual] = moves.map(|change| self.inner(&change, &change).sqrt());
            let ratio = BALANCE * dual / (primal * self.penalty);
            let natural = self.cost_norm().max(1e-3) / self.order as f64;
            if ratio > 0.0 {
                self.set_penalty(
                    (self.penalty * ratio.clamp(0.1, 10.0).powf(SMOOTHING))
                        .clamp(LEAST_PENALTY * natural, ceiling * natural),
                );
            }
        }
        self.anchor = Some(now);
    }

    /// Changes ρ, keeping Y and the multipliers.
    fn set_penalty(&mut self, penalty: f64) {
        let ratio = self.penalty / penalty;
        self.polyhedron.scale_forces(ratio);
        for ((w, y), slack) in self.w.iter_mut().zip(&self.y).zip(&mut self.slack) {
            *w = y + ratio * (*w - y);
            *slack *= ratio;
        }
        self.penalty = penalty;
    }

    /// False if the iteration broke down or was stopped.
    pub fn iterate(&mut self, steps: usize, control: &Control) -> bool {
        let n = self.order;
        for step in 0..steps {
            if step.is_multiple_of(SPECTRUM_LIFE) {
                self.cone.forget_spectrum();
            }
            let (w, y) = (
                MatMut::from_column_major_slice_mut(&mut self.w[..n * n], n, n),
                MatMut::from_column_major_slice_mut(&mut self.y[..n * n], n, n),
            );
            if !self.cone.project(w, y) || (n > 200 && control.stopped()) {
                return false;
            }
            for (k, range) in self.scalars.iter().enumerate() {
                self.y[n * n + k] = range.clamp(self.w[n * n + k]);
            }
            self.for_each_entry(|w, y, slack| *slack = 2.0 * y - *w - *slack);
            (0..SWEEPS).for_each(|_| self.polyhedron.sweep(&mut self.slack));
            self.for_each_entry(|w, y, x| {
                (*w, *x) = (*w + RELAXATION * (*x - y), 2.0 * y - *w - *x)
            });
            self.work += (n * n * (2 + self.cone.width() / 3)
                + 2 * SWEEPS * self.polyhedron.nonzeros()
                + 4000) as u64;
        }
        !control.stopped()
    }

    /// Applies `update` to the entries of W, Y and the slack, in the widest vectors of this processor.
    #[inline(always)]
    fn for_each_entry(&mut self, update: impl Fn(&mut f64, f64, &mut f64)) {
        let (n, length) = (self.order, self.w.len());
        vectorised(
            #[inline(always)]
            || {
                for j in 0..=n {
                    let range = if j < n { j * n + j..(j + 1) * n } else { n * n..length };
                    for ((w, &y), slack) in self.w[range.clone()]
                        .iter_mut()
                        .zip(&self.y[range.clone()])
                        .zip(&mut self.slack[range])
                    {
                        update(w, y, slack);
                    }
                }
            },
        );
    }

    /// ⟨C, Y⟩.
    pub fn value(&self) -> f64 {
        self.inner(&self.cost, &self.y)
    }

    /// Writes the multipliers of the engine's rows into `sigma`, positive on an upper side.
    pub fn multipliers(&self, sigma: &mut [f64]) {
        self.polyhedron.forces().for_each(|(k, force)| sigma[k] = self.penalty * force);
    }

    /// Each column's value at Y.
    pub fn values(&self) -> Vec<f64> {
        self.places.iter().map(|&place| self.y[place]).collect()
    }

    /// The matrix V of Y = VVᵀ.
    pub fn factor(&self) -> MatRef<'_, f64> {
        self.cone.factor()
    }

    /// The entry (i, j) of S = C + Aᵀσ.
    pub fn slack(&self, i: usize, j: usize) -> f64 {
        self.penalty * self.slack[i.max(j) + self.order * i.min(j)]
    }
}

/// The inverse of an entry's weight in the norm: an entry off the diagonal counts twice.
fn share(order: usize, place: usize) -> f64 {
    if place < order * order && !place.is_multiple_of(order + 1) { 0.5 } else { 1.0 }
}
