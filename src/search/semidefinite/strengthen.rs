//! The strengthened dual of the root by the interior-point engine: accurate, able to handle free
//! variables and independent blocks, and affordable for a few hundred added rows.

use super::separate::{Separator, known_cliques};
use crate::certify::{Bound, Context, ConvexForm, Relaxation, Relaxed};
use crate::control::Control;
use crate::dual::Lift;
use crate::engine::sdp::{Engine, Settings};
use crate::numeric::Interval;
use crate::presolve::{Model, Scaling};
use crate::recover::Finder;
use crate::recover::sample::Moments;
use crate::search::state::State;

const MOST_ROUNDS: usize = 8;
/// Rows added per round, beyond two per variable.
const ROWS_PER_ROUND: usize = 40;
/// A round that closes less of the gap than this is the last.
const PROGRESS: f64 = 0.1;
/// A larger form would swamp the LP with its products.
const LARGEST_FORM: usize = 40;

pub struct Strengthened {
    pub bound: Bound,
    /// The blocks of G(σ̄), whose tangents give an LP the same strength.
    pub forms: Vec<ConvexForm>,
}

/// About the work of one round.
pub fn strengthening_work(model: &Model) -> f64 {
    let blocks = Lift::blocks_of(model);
    let rows =
        (model.rows.len() + 3 * blocks.iter().map(Vec::len).sum::<usize>() + ROWS_PER_ROUND) as f64;
    let cubes: f64 = blocks.iter().map(|block| (block.len() as f64 + 4.0).powi(3)).sum();
    20.0 * (rows.powi(3) / 50.0 + 20.0 * rows * rows + cubes)
}

/// Adds violated rows in rounds, for as long as the bound moves.
pub fn strengthen(
    context: &Context,
    finder: &Finder,
    domain: &[Interval],
    engine: Engine,
    state: &mut State,
) -> Strengthened {
    let (model, scaling) = context.model.on_unit_box(domain);
    let (control, unit) = (context.control, scaling.objective);
    let mut relaxation = Relaxation::new(&model, Lift::blocks_of(&model));
    let mut result = Strengthened { bound: Bound::NONE, forms: Vec::new() };
    for round in 0..MOST_ROUNDS {
        let threshold = state.threshold() * unit;
        let target = threshold + 1e-7 * threshold.abs().max(1e-2);
        let relaxed = relaxation.solve(&Settings {
            engine,
            tolerance: 1e-9,
            target,
            control,
            observe: &|_| {},
        });
        state.budget.bounding += strengthening_work(&model);
        let bound = relaxed.bound.restore(&scaling);
        let before = result.bound.value();
        if bound.value() > before {
            result.forms = forms(&mut relaxation, &scaling, &relaxed);
        }
        result.bound = result.bound.max(bound);
        if bound.value().is_finite() && bound.value() < state.threshold() {
            let starts = [
                relaxed.moments[..model.variables()].to_vec(),
                Moments::new(relaxation.lift(), &relaxed.moments).draw(&mut state.rng),
            ];
            starts.iter().for_each(|z| {
                finder.local(
                    domain,
                    &scaling.restore(z),
                    crate::recover::NEAR,
                    "moment_start",
                    &mut state.best,
                )
            });
        }
        let left =
            if state.threshold().is_finite() { state.threshold() - before } else { before.abs() };
        let stalled = round > 1
            && (result.bound.value() - before < PROGRESS * left || result.bound.value() == before);
        if stalled
            || result.bound.value() >= state.threshold()
            || control.stopped()
            || !exchange_rows(&mut relaxation, &relaxed, control)
        {
            break;
        }
    }
    result
}

/// Drops the added rows without a multiplier and adds violated ones. False if there are none.
fn exchange_rows(relaxation: &mut Relaxation, relaxed: &Relaxed, control: &Control) -> bool {
    let (known, mut found) = (known_cliques(relaxation), Vec::new());
    let variables: usize = relaxation.lift().blocks.iter().map(Vec::len).sum();
    for (b, block) in relaxation.lift().blocks.iter().enumerate() {
        let (separator, most) = (
            Separator::new(relaxation, b, &relaxed.moments),
            block.len() + ROWS_PER_ROUND * block.len() / (2 * variables) + 1,
        );
        separator.triangles(most, 1e-3, control, &known, &mut found);
        separator.products(b, most, 1e-5, true, &mut found);
    }
    let own = relaxation.model().rows.len() + variables;
    let keep: Vec<bool> = relaxed
        .sigma
        .iter()
        .enumerate()
        .map(|(k, weight)| k < own || weight.abs() > 1e-7 || !relaxed.bound.value().is_finite())
        .collect();
    relaxation.retain(&keep);
    found.into_iter().filter(|source| relaxation.add(source.clone())).count() > 0
}

/// The quadratic part of the Lagrangian in the search's variables, without its negligible entries.
fn forms(relaxation: &mut Relaxation, scaling: &Scaling, relaxed: &Relaxed) -> Vec<ConvexForm> {
    let (g, lift) = (relaxation.reduced_costs(&relaxed.sigma), relaxation.lift());
    let largest = lift.products().map(|product| g[product.0].abs()).fold(0.0, f64::max);
    let curved = |j: usize| lift.column(j, j).is_some_and(|column| g[column] > 1e-6 * largest);
    let kept = lift
        .products()
        .filter(|&(column, i, j)| curved(i) && curved(j) && g[column].abs() > 1e-7 * largest);
    let products = kept.map(|(column, i, j)| {
        let (i, j) = (scaling.kept[i], scaling.kept[j]);
        (i, j, g[column] / (largest * scaling.maps[i].scale * scaling.maps[j].scale))
    });
    let blocks = crate::presolve::blocks(&crate::Quadratic::from_terms(products, []));
    let sized =
        blocks.into_iter().filter(|block| (2..=LARGEST_FORM).contains(&block.variables.len()));
    sized.filter_map(|block| ConvexForm::new(block.variables, &block.products, 1e-2)).collect()
}
