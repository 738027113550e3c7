//! The strengthened dual by the interior-point engine: accurate, able to handle free
//! variables and independent blocks, and affordable for a few hundred added rows.

use super::separate::{Separator, known_cliques};
use crate::certify::{Bound, Context, ConvexForm, Relaxation, Relaxed};
use crate::control::Control;
use crate::dual::Lift;
use crate::engine::sdp::{Engine, Settings};
use crate::numeric::Interval;
use crate::presolve::{Model, Scaling};
use crate::recover::sample::Moments;
use crate::recover::{Finder, NEAR};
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

/// A relaxation on the unit box that is solved again and again, with its added rows exchanged.
struct Strengthening<'a> {
    relaxation: Relaxation<'a>,
    scaling: &'a Scaling,
    engine: Engine,
    control: &'a Control,
    /// The model's own rows and boxes, which come first.
    own_rows: usize,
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
    let mut dual = Strengthening::new(&model, &scaling, engine, context.control);
    let mut result = Strengthened { bound: Bound::NONE, forms: Vec::new() };
    for round in 0..MOST_ROUNDS {
        let (before, relaxed) = (result.bound.value(), dual.solve(state));
        state.budget.bounding += strengthening_work(&model);
        let bound = relaxed.bound.restore(&scaling);
        if bound.value() > before {
            result.forms = forms(&mut dual.relaxation, &scaling, &relaxed);
        }
        result.bound = result.bound.max(bound.clone());
        if bound.value().is_finite() && bound.value() < state.threshold() {
            dual.seek_points(&relaxed, finder, domain, state);
        }
        let (reached, threshold) = (result.bound.value(), state.threshold());
        let left = if threshold.is_finite() { threshold - before } else { before.abs() };
        let stalled = round > 1 && (reached - before < PROGRESS * left || reached == before);
        if stalled
            || reached >= threshold
            || context.control.stopped()
            || !dual.exchange_rows(&relaxed)
        {
            break;
        }
    }
    result
}

impl<'a> Strengthening<'a> {
    fn new(model: &'a Model, scaling: &'a Scaling, engine: Engine, control: &'a Control) -> Self {
        let relaxation = Relaxation::new(model, Lift::dense(model, Lift::blocks_of(model)));
        Self { own_rows: relaxation.rows().len(), relaxation, scaling, engine, control }
    }

    fn solve(&mut self, state: &State) -> Relaxed {
        let threshold = state.threshold() * self.scaling.objective;
        self.relaxation.solve(&Settings::quiet(self.engine, threshold, self.control))
    }

    /// Local solves from the relaxation's mean and from one draw.
    fn seek_points(
        &self,
        relaxed: &Relaxed,
        finder: &Finder,
        domain: &[Interval],
        state: &mut State,
    ) {
        let mean = relaxed.moments[..self.scaling.kept.len()].to_vec();
        let draw = Moments::new(self.relaxation.lift(), &relaxed.moments).draw(&mut state.rng);
        for z in [mean, draw] {
            finder.local(domain, &self.scaling.restore(&z), NEAR, "moment_start", &mut state.best);
        }
    }

    /// Drops the added rows without a multiplier and adds violated ones. False if there are none.
    fn exchange_rows(&mut self, relaxed: &Relaxed) -> bool {
        let relaxation = &mut self.relaxation;
        let (known, mut found) = (known_cliques(relaxation), Vec::new());
        let variables: usize = relaxation.lift().blocks.iter().map(Vec::len).sum();
        for (b, block) in relaxation.lift().blocks.iter().enumerate() {
            let separator = Separator::new(relaxation, b, &relaxed.moments);
            let most = block.len() + ROWS_PER_ROUND * block.len() / (2 * variables) + 1;
            separator.triangles(most, 1e-3, self.control, &known, &mut found);
            separator.products(b, most, 1e-5, true, &mut found);
        }
        let is_solved = relaxed.bound.value().is_finite();
        let is_kept =
            |(k, weight): (usize, &f64)| k < self.own_rows || weight.abs() > 1e-7 || !is_solved;
        relaxation.retain(&relaxed.sigma.iter().enumerate().map(is_kept).collect::<Vec<_>>());
        found.into_iter().filter(|source| relaxation.add(source.clone())).count() > 0
    }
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
