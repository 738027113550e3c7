//! What a model's rows imply of its box, before any search.

use super::Propagator;
use super::record::{Ground, Trail};
use crate::numeric::Interval;
use crate::presolve::{Model, Row};

/// Whether a row without variables, or an integer variable without a value, settles the matter.
pub(super) fn is_plainly_infeasible(model: &Model, trail: &mut Option<Trail>) -> bool {
    let is_false = |row: &Row| {
        row.body.nonzeros() + row.fuzz.nonzeros() == 0
            && row.side.widen(row.error).widen(row.slack).excess(0.0) > 0.0
    };
    let is_empty = model.domain.iter().any(|range| range.is_empty());
    let false_row = model.rows.iter().position(is_false);
    let is_infeasible = is_empty || false_row.is_some();
    if let Some(trail) = trail.as_mut().filter(|_| is_infeasible) {
        match false_row.filter(|_| !is_empty) {
            Some(k) => Propagator::new(model).blame(k, f64::INFINITY, Some(trail)),
            None => trail.offer(f64::INFINITY, Ground::Box),
        }
        trail.file(f64::INFINITY);
    }
    is_infeasible
}

/// The box that propagation leaves, or `None` if that is nothing. If only the rows' slack leaves
/// something, no point is exactly feasible, and the slack becomes part of the rows.
pub(super) fn implied_box(model: &mut Model, trail: &mut Option<Trail>) -> Option<Vec<Interval>> {
    if let (Some(trail), Some(lineage)) = (trail.as_mut(), &mut model.lineage) {
        trail.take_absorbed(lineage);
    }
    (!is_plainly_infeasible(model, trail)).then_some(())?;
    let mut propagated = |model: &Model| {
        let (mut domain, mut onward) = (model.domain.clone(), trail.clone());
        if Propagator::new(model).run_on(onward.as_mut(), &mut domain, f64::INFINITY, None).empty {
            onward.inspect(|trail| trail.file(f64::INFINITY));
            return None;
        }
        *trail = onward;
        Some(domain)
    };
    propagated(model).or_else(|| {
        model.rows.iter_mut().for_each(|row| row.error += std::mem::take(&mut row.slack));
        propagated(model)
    })
}
