//! What the semidefinite engines cost on a model, in work and in memory.

use super::settings::Settings;
use crate::dual::Lift;
use crate::engine::dense::can_allocate;
use crate::engine::splitting::Splitting;
use crate::presolve::Model;

/// The search for triangles keeps an index in twelve bits.
const LARGEST_ORDER: usize = 4000;
/// About the steps of a first-order root.
const ROOT_STEPS: f64 = 300.0;

/// The order of a matrix that holds every product.
pub fn order(model: &Model) -> usize {
    1 + Lift::blocks_of(model).iter().map(Vec::len).sum::<usize>()
}

/// The work of a root by the first-order engine.
pub fn first_order_root(model: &Model) -> f64 {
    let step = (order(model) as f64).powi(3) / 9.0 + 10.0 * model.nonzeros() as f64;
    ROOT_STEPS * step
}

/// Whether every thread can hold the first-order engine's matrices.
pub fn first_order_fits(model: &Model, settings: &Settings) -> bool {
    let order = order(model);
    let equalities = model.rows.iter().filter(|row| row.side.is_point() && row.body.is_linear());
    let face: usize = equalities.map(|row| row.body.nonzeros() + 4).sum();
    let bytes = settings.threads as f64 * (Splitting::memory(order) + 32.0 * (face * order) as f64);
    order <= LARGEST_ORDER && bytes < 0.5 * settings.memory_limit && can_allocate(bytes)
}
