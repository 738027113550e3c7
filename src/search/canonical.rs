//! The paper's method as a stage of the root: the canonical dual, and the recovery of a point.

use std::cell::Cell;

use super::state::State;
use crate::certify::{Bound, Context, Region, Relaxation};
use crate::control::plain;
use crate::dual::{Plan, paper_sigma};
use crate::engine::sdp::{Engine, Settings, Step};
use crate::recover::{Best, Evidence, Finder};

/// The recovery's random starts may cost this share of the dual's own price.
const RANDOM_STARTS: f64 = 0.1;
/// A dual that turns out this many times dearer than expected is put off.
const SURPRISE: f64 = 2.0;
/// A long solve logs its progress every so many seconds.
const BETWEEN_LINES: f64 = 2.0;

/// Returns the bound on `whole`, the whole problem, or else the true price if that is far above the
/// `expected` one.
pub fn canonical_dual(
    context: &Context,
    whole: &Region,
    engine: Engine,
    expected: f64,
    state: &mut State,
) -> Result<Bound, f64> {
    let Some(unit) = context.on_unit_box(whole) else { return Ok(Bound::NONE) };
    let (model, control) = (&unit.model, context.control);
    let threshold = state.threshold() / context.scaling.objective * unit.scaling.objective;
    let settings = Settings::quiet(engine, threshold, control);
    let plan = Plan::new(model, engine);
    let mut relaxation = Relaxation::new(model, plan.lift(model));
    let last_line = Cell::new(control.seconds());
    let observe = |step: &Step| {
        if control.seconds() > last_line.get() + BETWEEN_LINES {
            last_line.set(control.seconds());
            let (number, value) = (step.iteration, (step.dual + model.constant) * unit.user_unit());
            control.log(|| {
                format!("The canonical dual is at {} after {number} iterations.", plain(value))
            });
        }
    };
    let most_work = (SURPRISE * expected).max(state.work());
    let relaxed = relaxation.solve(&Settings { observe: &observe, most_work, ..settings });
    let price = relaxed.work.unwrap_or(plan.price);
    if relaxed.iterations == 0 && price > most_work && plan.is_chordal {
        return Err(price);
    }
    state.budget.bounding += price;

    let bound = context.adopt_bound(&unit, &relaxed.bound);
    // A dual that is behind the LP knows no more about the optimum either.
    let is_behind = plan.is_chordal && bound.value() < whole.bound().value();
    if relaxed.bound.value() < threshold && !is_behind {
        let slopes = relaxation.reduced_costs(&relaxed.sigma);
        let sigma = paper_sigma(model, relaxation.lift(), &relaxed.sigma, &slopes);
        let evidence = Evidence {
            lift: relaxation.lift(),
            relaxed: &relaxed,
            sigma: &sigma,
            equilibrium: None,
            perturbation: None,
        };
        let mut best = Best::default();
        best.offer(state.best.point.as_ref().and_then(|point| unit.adopt_point(point)));
        let budget = (RANDOM_STARTS * price) as u64;
        Finder::new(&unit).recover(&evidence, &settings, budget, &mut state.rng, &mut best);
        state.best.offer(best.point.and_then(|point| context.adopt_point(&point)));
        state.budget.bounding += best.work as f64;
    }
    Ok(bound)
}
