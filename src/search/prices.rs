//! What the semidefinite engines cost on a model, in work and in memory.

use super::settings::Settings;
use crate::certify::Relaxation;
use crate::dual::Lift;
use crate::engine::dense::can_allocate;
use crate::engine::splitting::Splitting;
use crate::numeric::Interval;
use crate::presolve::Model;

/// The search for triangles keeps an index in twelve bits.
const LARGEST_ORDER: usize = 4000;
/// About the steps of a first-order root.
const ROOT_STEPS: f64 = 300.0;
/// About the iterations of the interior-point engine.
const DUAL_ITERATIONS: f64 = 20.0;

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

/// The work of the canonical dual by the interior-point engine. Each iteration takes products of
/// its blocks, builds the Schur complement of its rows, and factorises that.
pub fn canonical_dual(model: &Model) -> f64 {
    let blocks = Lift::blocks_of(model);
    let boxes = blocks.iter().flatten().filter(|&&j| model.domain[j] != Interval::ALL).count();
    let rows = (model.rows.len() + boxes + blocks.len()) as f64;
    let orders = blocks.iter().map(|block| block.len() as f64 + 1.0);
    let of_blocks: f64 = orders.clone().map(|n| 0.22 * n.powi(3) + 60.0 * n * n + 3000.0).sum();

    let (order, sum) = (orders.clone().fold(1.0, f64::max), orders.sum::<f64>().max(1.0));
    let lengths = model.rows.iter().map(|row| row.body.nonzeros() as f64);
    // A row meets the others in its own block, entry by entry or through a dense product.
    let others = 0.5 * (lengths.clone().sum::<f64>() + boxes as f64) * order / sum;
    let by_product = |length: f64| {
        order * order * (2.0 * length).min(order) / 25.0 + 2.0 * order * length + 2.0 * others
    };
    let pairing = |length: f64| (2.0 * length * others).min(by_product(length));
    let of_schur = lengths.map(pairing).sum::<f64>() + boxes as f64 * pairing(1.0);
    DUAL_ITERATIONS * (of_blocks + of_schur + rows.powi(3) / 100.0 + 6.0 * rows * rows)
}

/// Whether the interior-point engine can hold the canonical dual.
pub fn canonical_dual_fits(model: &Model, settings: &Settings) -> bool {
    let bytes = Relaxation::memory(model, &Lift::blocks_of(model), settings.sdp_engine);
    bytes < settings.memory_limit && can_allocate(bytes)
}
