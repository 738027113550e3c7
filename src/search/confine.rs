//! Finding the box in which a better point can lie, for variables that are free or nearly so.

use super::state::State;
use crate::certify::{Context, Lagrangian, Region, Rows, Source, Space};
use crate::dual::Lift;
use crate::numeric::Interval;
use crate::presolve::{Row, is_worth_shifting};

/// In the user's units, an interval that is this many times the incumbent's value and 1 is wide.
const WIDE: f64 = 100.0;
/// This many rows are looked at, since each costs a pass over the model.
const MOST_ROWS: usize = 20;
/// An interval that has shrunk to this share of its width is worth new units.
const SPECK: f64 = 1e-3;
/// Work of about a fifth of a second.
const CHEAP_RESTART: f64 = 2e8;
const DEAR_RESTART: f64 = 3e9;
/// The least share of the integers that must be fixed for a restart, and how many must be left.
const SHED: f64 = 0.25;
const FEW_INTEGERS: usize = 20;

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
    let mut narrow = |convex: &[(usize, f64)], cutoff: Option<f64>, region: &mut Region| {
        let (mut rows, domain) = (Rows::default(), region.domain());
        let written =
            convex.iter().filter(|&&(k, _)| rows.push(Source::Constraint(k), model, &lift, domain));
        let sigma: Vec<f64> = written.map(|&(_, sign)| sign).collect();
        let space = Space { model, lift: &lift, rows: &rows, domain };
        for limit in lagrangian.ellipsoid_limits(space, &sigma, cutoff, &centre, context.control) {
            region.narrow(model, limit);
        }
    };
    if state.threshold().is_finite() && is_coupled(&model.objective, region.domain()) {
        narrow(&[], Some(state.threshold()), region);
    }
    // Each row that may be convex on one of its sides, with the sign of that side.
    let convex_side = |(k, row): (usize, &Row)| {
        let square = row.body.products().iter().find(|term| term.0 == term.1)?.2;
        let is_limited = row.side.scale(square).hi.is_finite();
        (is_limited && is_coupled(&row.body, region.domain())).then_some((k, square.signum()))
    };
    let convex: Vec<(usize, f64)> = model.rows.iter().enumerate().filter_map(convex_side).collect();
    // Rows of low rank confine nothing alone, but their sum may.
    for rows in convex.chunks(1).take(MOST_ROWS).chain((convex.len() > 1).then_some(&convex[..])) {
        if rows.iter().any(|&(k, _)| is_coupled(&model.rows[k].body, region.domain())) {
            narrow(rows, None, region);
        }
    }
}

/// Whether the model's scaling no longer suits `domain`: some variable of a product has become a
/// speck in its old interval, or has gained one of a very different size than was guessed.
/// A restart repeats the `work` so far, so once that is much, the speck must be smaller.
pub fn is_out_of_focus(context: &Context, domain: &[Interval], work: f64) -> bool {
    let (model, speck) = (&context.model, if work < CHEAP_RESTART { SPECK } else { SPECK * SPECK });
    let has_moved = |j: usize| {
        let (old, new) = (model.domain[j], domain[j]);
        let size = if old.is_bounded() { old.width() } else { new.magnitude().max(1.0) };
        // Fixing a variable with few values says nothing about the units.
        let is_speck = new.width() < speck * size && (!new.is_point() || size * speck > 1.0);
        let is_vast = !old.is_bounded() && new.is_bounded() && new.width() * speck > 1.0;
        (is_speck && size > SPECK) || is_vast
    };
    // A variable far from the origin is shifted only once the other factor has bounds.
    let frees = |i: usize, j: usize| {
        !model.domain[i].is_bounded()
            && domain[i].is_bounded()
            && is_worth_shifting(domain[j])
            && work < CHEAP_RESTART
    };
    model.products().any(|(i, j)| has_moved(i) || has_moved(j) || frees(i, j) || frees(j, i))
}

/// Whether so many integer variables have been fixed that presolve and the root would do much better.
pub fn has_shed_integers(context: &Context, domain: &[Interval], work: f64) -> bool {
    let integers = || (0..domain.len()).filter(|&j| context.model.is_integer(j));
    let (all, fixed) = (integers().count(), integers().filter(|&j| domain[j].is_point()).count());
    // The more there is to repeat, the more must have gone.
    let share = SHED + (1.0 - SHED) * work / (work + DEAR_RESTART);
    all - fixed > FEW_INTEGERS && fixed as f64 > share * all as f64
}
