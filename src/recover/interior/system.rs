//! The augmented system [H + D, Jᵀ; J, −E], where H is the Hessian of the Lagrangian, J the Jacobian,
//! and D and E are diagonal. Unlike JᵀJ it is as sparse as the model, and no worse conditioned.

use crate::engine::dense::max_abs;
use crate::engine::sparse_cholesky::{Indefinite, SparseCholesky};
use crate::presolve::Model;

/// The factor is of a matrix with this added for each variable and row, which lets any order of
/// pivots work. Refinement takes it out again.
const REGULARISATION: [f64; 2] = [1e-9, -1e-11];
/// Beyond this size of the multipliers, H is so large that the rows' share must shrink with it.
const LARGE_WEIGHT: f64 = 1e3;
const ACCURACY: f64 = 1e-13;

/// The pattern of a model's system. Made once.
pub struct Layout {
    pattern: SparseCholesky,
    /// Of the entries, in the order of [`visit_entries`].
    places: Vec<usize>,
}

/// What an entry of the system is a multiple of.
#[derive(Clone, Copy)]
enum Entry {
    /// The weight of the objective, for 0, or else of the row before.
    Hessian(usize),
    /// A row's scale, and perhaps a variable.
    Jacobian(usize, Option<usize>),
}

/// Calls `visit` with each entry's indices i ≤ j, its kind and its coefficient.
fn visit_entries(model: &Model, mut visit: impl FnMut(usize, usize, Entry, f64)) {
    for (b, body) in model.bodies().enumerate() {
        for &(i, j, v) in body.products() {
            visit(i, j, Entry::Hessian(b), if i == j { 2.0 * v } else { v });
        }
    }
    for (k, row) in model.rows.iter().enumerate() {
        let index = model.variables() + k;
        row.body.linear().iter().for_each(|&(j, v)| visit(j, index, Entry::Jacobian(k, None), v));
        for &(i, j, v) in row.body.products() {
            visit(i, index, Entry::Jacobian(k, Some(j)), v);
            visit(j, index, Entry::Jacobian(k, Some(i)), v);
        }
    }
}

impl Layout {
    /// `None` if the factor is too large.
    pub fn new(model: &Model) -> Option<Self> {
        let mut entries = Vec::new();
        visit_entries(model, |i, j, _, _| entries.push((i, j)));
        let pattern =
            SparseCholesky::new(model.variables() + model.rows.len(), entries.iter().copied())?;
        Some(Self { places: entries.iter().map(|&(i, j)| pattern.place(i, j)).collect(), pattern })
    }

    /// About the work of one step of the method.
    pub fn work(&self) -> f64 {
        2.0 * self.pattern.work() + 40.0 * self.places.len() as f64
    }
}

pub struct System<'a> {
    model: &'a Model,
    layout: &'a Layout,
    /// Without and with the diagonal.
    assembled: Vec<f64>,
    values: Vec<f64>,
    factor: Indefinite,
    regularisation: [f64; 2],
    pub work: f64,
}

impl<'a> System<'a> {
    pub fn new(model: &'a Model, layout: &'a Layout) -> Self {
        let assembled = vec![0.0; layout.pattern.entries()];
        Self {
            model,
            layout,
            assembled,
            values: Vec::new(),
            factor: Indefinite::default(),
            regularisation: REGULARISATION,
            work: 0.0,
        }
    }

    /// Forms H and J at `x`, with the `weights` of the objective and the rows in H and the rows'
    /// `scales` in J. A variable that is not free gets no entries.
    pub fn assemble(&mut self, x: &[f64], is_free: &[bool], weights: &[f64], scales: &[f64]) {
        self.assembled.fill(0.0);
        self.regularisation[1] = REGULARISATION[1] / (max_abs(weights) / LARGE_WEIGHT).max(1.0);
        let mut next = 0;
        visit_entries(self.model, |i, j, entry, v| {
            self.assembled[self.layout.places[next]] += match entry {
                Entry::Hessian(b) if is_free[i] && is_free[j] => weights[b] * v,
                Entry::Jacobian(k, other) if is_free[i] => {
                    scales[k] * v * other.map_or(1.0, |j| x[j])
                }
                _ => 0.0,
            };
            next += 1;
        });
        self.work += 40.0 * next as f64;
    }

    /// Adds D and −E, and says whether the step will lead downhill: whether there are as many
    /// negative eigenvalues as rows.
    pub fn factorise(&mut self, diagonal: &[f64]) -> bool {
        let (pattern, n) = (&self.layout.pattern, self.model.variables());
        self.values.clone_from(&self.assembled);
        diagonal.iter().enumerate().for_each(|(i, v)| self.values[pattern.diagonal(i)] += v);
        let mut regular = self.values.clone();
        for i in 0..diagonal.len() {
            regular[pattern.diagonal(i)] += self.regularisation[usize::from(i >= n)];
        }
        self.work += pattern.work();
        pattern.factorise_indefinite(&regular, &mut self.factor) == Some(diagonal.len() - n)
    }

    pub fn solve(&mut self, rhs: &mut [f64]) {
        let pattern = &self.layout.pattern;
        let solves = pattern.solve_refined(&self.values, &self.factor, rhs, ACCURACY);
        self.work += (solves * (3 * pattern.factor_entries() + 20 * rhs.len())) as f64;
    }
}
