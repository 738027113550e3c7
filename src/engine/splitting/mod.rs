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
//! The iteration runs in a [`Frame`] that follows the mean of Y, and which the caller does not see.
//! A vector holds the matrix by columns, of which only the lower triangle counts, then the scalars.

mod cone;
mod eigen;
mod frame;
mod mixing;
mod pairs;
mod polyhedron;
mod restriction;
mod terms;

use faer::{Mat, MatMut, MatRef};

use self::cone::Cone;
use self::frame::Frame;
pub use self::pairs::{Affine, MOST_FACTORS};
use self::polyhedron::Polyhedron;
use self::terms::{Place, Terms};
use super::dense::{dot, vectorised};
use super::sdp::Column;
use crate::control::Control;
use crate::numeric::Interval;

/// The α of the iteration.
const RELAXATION: f64 = 1.7;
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
    /// What each column stands for.
    places: Vec<Place>,
    terms: Terms,
    frame: Frame,
    /// The normals, the objective and ‖C‖ outside the frame.
    normals: Vec<Vec<f64>>,
    objective: Vec<(usize, f64)>,
    cost_norm: f64,
    /// The objective's constant in the frame.
    offset: f64,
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
        8.0 * 22.0 * (order as f64).powi(2)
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
            Column::Entry { i, j, .. } => Place::Entry(i as u32, j as u32),
            Column::Scalar(range) => {
                scalars.push(range);
                Place::Scalar(scalars.len() as u32 - 1)
            }
        };
        let places: Vec<Place> = columns.map(place).collect();
        let zeros = vec![0.0; order * order + scalars.len()];
        let (cone, polyhedron) = (Cone::new(order, normals), Polyhedron::default());
        let mut engine = Self {
            order,
            places,
            terms: Terms::new(order),
            scalars,
            cost: zeros.clone(),
            frame: Frame::plain(order),
            normals: normals.to_vec(),
            objective: cost.to_vec(),
            offset: 0.0,
            cost_norm: 0.0,
            penalty: 1.0,
            w: zeros.clone(),
            y: zeros.clone(),
            slack: zeros,
            anchor: None,
            cone,
            polyhedron,
            work: 0,
        };
        engine.write_cost();
        engine.cost_norm = engine.inner(&engine.cost, &engine.cost).sqrt();
        engine
    }

    fn write_cost(&mut self) {
        let terms;
        (terms, self.offset) = self.terms.write(&self.objective, &self.places, &self.frame);
        self.cost.fill(0.0);
        terms.iter().for_each(|&(place, v)| self.cost[place] += v * share(self.order, place));
    }

    /// Moves the frame to the mean of factor·factorᵀ. The rows and the start must be given anew.
    pub fn centre(&mut self, factor: MatRef<'_, f64>) {
        self.frame = Frame::around(factor);
        self.write_cost();
        self.cone.restrict(&self.frame.normals(&self.normals));
        self.anchor = None;
    }

    /// The values of the columns outside the matrix.
    pub fn scalars(&self) -> &[f64] {
        &self.y[self.order * self.order..]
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
        self.cost_norm
    }

    /// Removes all rows.
    pub fn clear_rows(&mut self) {
        self.polyhedron.clear(self.order, self.frame.corner());
    }

    /// Adds the row with this number, terms by column, side and multiplier.
    pub fn add_row(&mut self, number: usize, row: &[(usize, f64)], side: Interval, sigma: f64) {
        let (terms, constant) = self.terms.write(row, &self.places, &self.frame);
        let side = Interval::new(side.lo - constant, side.hi - constant);
        self.polyhedron.push(number, terms.iter().copied(), side, sigma / self.penalty);
    }

    /// Adds the row Σ fᵢfⱼ ≥ `floor` over the pairs of three or more `factors`, whose indices ascend.
    pub fn add_pair_sum(&mut self, number: usize, factors: &[Affine], floor: f64, sigma: f64) {
        self.polyhedron.pair_sums.push(number, factors, floor, sigma / self.penalty, &self.frame);
    }

    /// Must follow the last row.
    pub fn finish_rows(&mut self) {
        self.slack.iter_mut().zip(&self.cost).for_each(|(slack, c)| *slack = c / self.penalty);
        self.polyhedron.add_forces(&mut self.slack);
    }

    /// Lets rounding in the cone step cost the multipliers about this much of their bound.
    pub fn tolerate(&mut self, loss: f64) {
        self.cone.tolerate(loss / (self.penalty * self.order as f64));
    }

    /// Starts from Y = factor·factorᵀ, these scalars, and the multipliers of the rows.
    pub fn start(&mut self, factor: MatRef<'_, f64>, scalars: &[f64]) {
        let (matrix, rest) = self.y.split_at_mut(self.order * self.order);
        self.cone.start(
            self.frame.enter(factor).as_ref(),
            MatMut::from_column_major_slice_mut(matrix, self.order, self.order),
        );
        rest.copy_from_slice(scalars);
        // The multiplier of Y₀₀ = 1 is the one that makes S complementary to Y.
        let excess =
            self.inner(&self.slack, &self.y) - dot(&self.slack[self.order * self.order..], scalars);
        let excess = excess / self.frame.corner();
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
            self.work += (self.cone.work() + 2 * SWEEPS * self.polyhedron.nonzeros() + 4000) as u64;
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
        self.inner(&self.cost, &self.y) + self.offset
    }

    /// Writes the multipliers of the engine's rows into `sigma`, positive on an upper side.
    pub fn multipliers(&self, sigma: &mut [f64]) {
        self.polyhedron.forces().for_each(|(k, force)| sigma[k] = self.penalty * force);
    }

    /// Each column's value at Y.
    pub fn values(&self) -> Vec<f64> {
        let value = |place: &Place| match *place {
            Place::Entry(i, j) => self.frame.entry(&self.y, i as usize, j as usize),
            Place::Scalar(k) => self.scalars()[k as usize],
        };
        self.places.iter().map(value).collect()
    }

    /// The matrix V of Y = VVᵀ.
    pub fn factor(&self) -> Mat<f64> {
        self.frame.leave(self.cone.factor())
    }

    /// S·a, where S = C + Aᵀσ.
    pub fn slack_times(&self, a: &[f64]) -> Vec<f64> {
        self.frame.dual_image(&self.slack, a).iter().map(|v| self.penalty * v).collect()
    }
}

/// The inverse of an entry's weight in the norm: an entry off the diagonal counts twice.
fn share(order: usize, place: usize) -> f64 {
    if place < order * order && !place.is_multiple_of(order + 1) { 0.5 } else { 1.0 }
}
