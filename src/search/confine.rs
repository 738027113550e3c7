//! Finding the box in which a better point can lie, for variables that are free or nearly so.

use super::state::State;
use crate::certify::{Context, Lagrangian, Region, Rows, Source, Space};
use crate::dual::Lift;
use crate::numeric::Interval;

/// In the user's units, an interval that is this many times the incumbent's value and 1 is wide.
const WIDE: f64 = 100.0;
/// This many rows are looked at, since each costs a pass over the model.
const MOST_ROWS: usize = 20;

/// Narrows the whole problem to the ellipsoids of the objective and of convex rows.
pub fn confine(context: &Context, region: &mut Region, state: &State) {
    let (model, scaling) = (&context.model, &context.scaling);
    let origin = || region.domain().iter().map(|range| range.clamp(0.0)).collect();
    let centre: Vec<f64> =
        state.best.point.as_ref().map_or_else(origin, |point| point.z().to_vec());
    let is_wide = |j: usize, domain: &[Interval]| {
        let unit = 1.0 / scaling.maps[scaling.kept[j]].scale;
        domain[j].width() > WIDE * centre[j].abs().max(unit)
    };
    // Propagation sees all there is to see in squares alone.
    let is_coupled = |body: &crate::Quadratic, domain: &[Interval]| {
        body.products()
            .iter()
            .any(|&(i, j, _)| i != j && (is_wide(i, domain) || is_wide(j, domain)))
    };
    if !model.bodies().any(|body| is_coupled(body, region.domain())) {
        return;
    }
    let (lift, mut lagrangian) = (Lift::sparse(model), Lagrangian::default());
    let mut narrow = |row: Option<(usize, f64)>, cutoff: Option<f64>, region: &mut Region| {
        let (mut rows, domain) = (Rows::default(), region.domain());
        let sigma: Vec<f64> = row
            .filter(|&(k, _)| rows.push(Source::Constraint(k), model, &lift, domain))
            .map_or(Vec::new(), |(_, sign)| vec![sign]);
        let space = Space { model, lift: &lift, rows: &rows, domain };
        for limit in lagrangian.ellipsoid_limits(space, &sigma, cutoff, &centre, context.control) {
            region.narrow(model, limit);
        }
    };
    if state.threshold().is_finite() && is_coupled(&model.objective, region.domain()) {
        narrow(None, Some(state.threshold()), region);
    }
    let mut tries = 0;
    for (k, row) in model.rows.iter().enumerate() {
        let Some(&(_, _, square)) = row.body.products().iter().find(|term| term.0 == term.1) else {
            continue;
        };
        let has_side = row.side.scale(square).hi.is_finite();
        if tries < MOST_ROWS && has_side && is_coupled(&row.body, region.domain()) {
            narrow(Some((k, square.signum())), None, region);
            tries += 1;
        }
    }
}

/// Whether the model's scaling no longer suits `domain`: some variable of a product has become a
/// speck in its old interval, or has gained one of a very different size than was guessed.
pub fn is_out_of_focus(context: &Context, domain: &[Interval]) -> bool {
    const SPECK: f64 = 1e-3;
    let model = &context.model;
    let has_moved = |j: usize| {
        let (old, new) = (model.domain[j], domain[j]);
        if old.is_bounded() {
            new.width() < SPECK * old.width()
                && old.width() > 1.0_f64.min(0.5 * old.magnitude())
                && !(new.is_point() && old.width() <= 1.0 / SPECK)
        } else {
            new.is_bounded()
                && (new.width() < SPECK * new.magnitude().max(1.0) || new.width() * SPECK > 1.0)
        }
    };
    model.products().any(|(i, j)| has_moved(i) || has_moved(j))
}
