//! Narrowing a box with its LP: from the reduced costs, and by optimising each variable (OBBT).

use super::LinearEngine;
use super::program::{Basis, Effort, Program};
use crate::certify::{Cut, Lagrangian, Limit, Region, Source};
use crate::numeric::Interval;
use crate::search::state::State;

/// A smaller share of the width is not worth changing a bound for.
const WORTHWHILE: f64 = 1e-3;
/// A bound is not optimised once some LP's point has come within this share of the width of it.
const LEAST_ROOM: f64 = 0.02;

impl LinearEngine<'_> {
    /// Applies a limit on variable `j` if that is worthwhile, and returns the share of its width
    /// that went.
    fn narrow(&self, region: &mut Region, j: usize, limit: Limit) -> f64 {
        let (model, old) = (&self.structure.model, region.domain()[j]);
        let new = limit.applied(model, old);
        let gained_a_side =
            (new.lo > old.lo && old.lo.is_infinite()) || (new.hi < old.hi && old.hi.is_infinite());
        let removed = |from: f64, to: f64| if from == to { 0.0 } else { (to - from).abs() };
        let width = if old.is_bounded() { old.width() } else { old.finite_magnitude().max(1.0) };
        let share = if gained_a_side || new.is_empty() {
            1.0
        } else {
            ((removed(old.lo, new.lo) + removed(old.hi, new.hi)) / width).min(1.0)
        };
        if new == old || (!new.is_empty() && (share < WORTHWHILE || model.is_fixed(j, old))) {
            return 0.0;
        }
        region.narrow(model, limit);
        share
    }

    /// Removes what the reduced costs of a bound put above the threshold, from the first `variables`.
    /// Their intervals must lie in that bound's box.
    pub(super) fn tighten_by_multipliers(
        &self,
        lagrangian: &Lagrangian,
        variables: usize,
        region: &mut Region,
        state: &State,
    ) {
        let (threshold, mut changed) = (state.threshold(), Vec::new());
        for j in 0..variables {
            let limit = lagrangian.reduced_cost_limit(j, region.domain()[j], threshold);
            if limit.is_some_and(|limit| self.narrow(region, j, limit) > 0.0) {
                changed.push(j);
            }
        }
        if !changed.is_empty() {
            state.propagate(&self.structure.propagator, region, Some(&changed));
        }
    }

    /// Minimises and maximises the variables of products over the LP, below the threshold.
    /// Returns the mean share removed from their widths.
    pub(super) fn tighten_by_optimising(
        &self,
        program: &mut Program,
        basis: &Basis,
        point: &[f64],
        region: &mut Region,
        budget: f64,
        state: &mut State,
    ) -> f64 {
        let (structure, model, control) =
            (&self.structure, &self.structure.model, self.context.control);
        let (domain, threshold) = (region.domain(), state.threshold());
        program.load(structure, domain, Some(basis));
        if threshold.is_finite() {
            let cut = Cut::cutoff(model, &structure.lift, threshold);
            program.add_loose(structure, Source::Cut(cut.into()));
        }
        let unbounded =
            (0..domain.len()).filter(|&j| !domain[j].is_bounded() && model.is_integer(j));
        let variables: Vec<usize> = structure
            .nonlinear
            .iter()
            .copied()
            .chain(unbounded)
            .filter(|&j| !model.is_fixed(j, domain[j]))
            .collect();
        let mut open: Vec<(usize, f64)> =
            variables.iter().flat_map(|&j| [(j, 1.0), (j, -1.0)]).collect();
        let room = |&(j, sign): &(usize, f64), point: &[f64], domain: &[Interval]| {
            let room = if sign > 0.0 { point[j] - domain[j].lo } else { domain[j].hi - point[j] };
            if room.is_infinite() {
                1.0
            } else {
                room / domain[j].width().min(1e3 * point[j].abs().max(1.0))
            }
        };
        let effort = Effort { rounds: 0, iterations: 200 + 5 * point.len(), ..Effort::LIGHT };
        let (mut gain, mut last) = (0.0, point.to_vec());
        while !state.prunes(region) && (program.simplex.work as f64) < budget && !control.stopped()
        {
            // The nearest bound is the cheapest to reach.
            let room = |side: &(usize, f64)| room(side, &last, region.domain());
            open.retain(|side| room(side) > LEAST_ROOM);
            let nearest =
                (0..open.len()).min_by(|&a, &b| room(&open[a]).total_cmp(&room(&open[b])));
            let Some((j, sign)) = nearest.map(|next| open.swap_remove(next)) else { break };
            match program.limit(structure, region.domain(), (j, sign), effort, control) {
                Ok(limit) => {
                    gain += self.narrow(region, j, limit);
                    program.set_range(j, region.domain()[j]);
                }
                Err(bound) => {
                    region.raise(bound);
                    gain += f64::from(state.prunes(region));
                }
            }
            state.budget.tightening_tries += 1.0;
            if program.solved {
                last.clone_from(&program.point);
            }
        }
        state.budget.tightening += std::mem::take(&mut program.simplex.work) as f64;
        state.budget.tightening_gain += gain;
        if !state.prunes(region) {
            state.propagate(&structure.propagator, region, None);
        }
        gain / variables.len().max(1) as f64
    }
}
