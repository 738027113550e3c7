//! Narrowing a box with its LP: from the multipliers, and by optimising each variable.

use super::LinearEngine;
use super::program::{Basis, Effort, Program};
use crate::dual::{Bound, Cut, Goal, Reason, Source};
use crate::engine::lp::Held;
use crate::numeric::{Interval, up};
use crate::presolve::INTEGRALITY;
use crate::search::ledger::{Count, Ledger};

/// A smaller share of the width is not worth changing a bound for.
const WORTHWHILE: f64 = 1e-3;
/// A bound is not optimised once some LP's point has come within this share of the width of it.
const LEAST_ROOM: f64 = 0.02;

impl LinearEngine<'_> {
    /// Narrows `domain[j]` to `allowed`, and returns the share of its width that went.
    fn narrow(&self, domain: &mut [Interval], j: usize, allowed: Interval) -> f64 {
        let (model, old) = (&self.structure.model, domain[j]);
        let new = old.intersect(if model.is_integer(j) {
            allowed.integers(INTEGRALITY)
        } else {
            allowed
        });
        let gained_a_side =
            (new.lo > old.lo && old.lo.is_infinite()) || (new.hi < old.hi && old.hi.is_infinite());
        let removed = |from: f64, to: f64| if from == to { 0.0 } else { (to - from).abs() };
        let width = if old.is_bounded() { old.width() } else { old.finite_magnitude().max(1.0) };
        let share = if gained_a_side || new.is_empty() {
            1.0
        } else {
            ((removed(old.lo, new.lo) + removed(old.hi, new.hi)) / width).min(1.0)
        };
        if new == old
            || (!new.is_empty()
                && (share < WORTHWHILE || model.is_fixed(j, old) || new.finite_magnitude() > 1e13))
        {
            return 0.0;
        }
        domain[j] = new;
        share
    }

    /// Removes what the multipliers of `bound` put above the threshold. False if that is everything.
    pub(super) fn tighten_by_multipliers(
        &self,
        program: &Program,
        bound: Bound,
        domain: &mut [Interval],
        ledger: &mut Ledger,
    ) -> bool {
        let threshold = ledger.threshold();
        if !(threshold - bound.value).is_finite() {
            return true;
        }
        let allowed =
            |j: usize| program.lagrangian.narrowed(j, program.ranges[j], bound.value, threshold);
        let changed: Vec<usize> =
            (0..domain.len()).filter(|&j| self.narrow(domain, j, allowed(j)) > 0.0).collect();
        if changed.is_empty() {
            return true;
        }
        ledger.trim(bound.rigorous);
        changed.iter().all(|&j| !domain[j].is_empty())
            && ledger.propagate(&self.structure.propagator, domain, Some(&changed))
    }

    /// Minimises and maximises the variables of products over the LP, below the threshold.
    /// Returns the mean share removed from their widths, or `None` if nothing is left of the box.
    pub(super) fn tighten_by_optimising(
        &self,
        program: &mut Program,
        basis: &Basis,
        point: &[f64],
        domain: &mut [Interval],
        budget: f64,
        ledger: &mut Ledger,
    ) -> Option<f64> {
        let (structure, model) = (&self.structure, &self.structure.model);
        program.load(structure, domain, Some(basis));
        let threshold = ledger.threshold();
        if threshold.is_finite() {
            let mut terms = structure.objective.iter().map(|&(column, v)| (column, -v)).collect();
            let error = model.error + f64::EPSILON * crate::dual::merge(&mut terms);
            let cut = Cut {
                terms,
                floor: -up(threshold - model.constant),
                error,
                reason: Reason::Cutoff,
            };
            program.add(structure, domain, Source::Cut(cut.into()), Held::No, 0);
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
        let effort =
            Effort { rounds: 0, progress: 0.1, strong: false, iterations: 200 + 5 * point.len() };
        let (mut gain, mut tries, mut alive, mut last) = (0.0, 0.0, true, point.to_vec());
        while alive && (program.simplex.work as f64) < budget && !self.finder.control.stopped() {
            // The nearest bound is the cheapest to reach.
            open.retain(|side| room(side, &last, domain) > LEAST_ROOM);
            let Some(next) = (0..open.len()).min_by(|&a, &b| {
                room(&open[a], &last, domain).total_cmp(&room(&open[b], &last, domain))
            }) else {
                break;
            };
            let (j, sign) = open.swap_remove(next);
            let bound = program.solve(
                structure,
                domain,
                Goal::Column(j, sign),
                f64::INFINITY,
                effort,
                self.finder.control,
            );
            let share = self.narrow(
                domain,
                j,
                if sign > 0.0 {
                    Interval::at_least(bound.value)
                } else {
                    Interval::at_most(-bound.value)
                },
            );
            (gain, tries, alive) =
                (gain + share, tries + 1.0, bound.value < f64::INFINITY && !domain[j].is_empty());
            if share > 0.0 || !alive {
                ledger.trim(bound.rigorous && model.rigorous);
            }
            if share > 0.0 && alive {
                program.ranges[j] = domain[j];
                program.simplex.set_range(j, domain[j]);
            }
            if program.solved {
                last.clone_from(&program.point);
            }
        }
        ledger.add(Count::TighteningWork, std::mem::take(&mut program.simplex.work) as f64);
        ledger.add(Count::TighteningTries, tries);
        ledger.add(Count::TighteningGain, gain);
        (alive && ledger.propagate(&structure.propagator, domain, None))
            .then_some(gain / variables.len().max(1) as f64)
    }
}
