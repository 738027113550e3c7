//! What an SDP's multipliers prove: the Lagrangian is bounded by its curvature, block by block.

use super::horizon::{Growth, Horizon};
use super::lagrangian::{Goal, normalised};
use super::repair::{Repair, is_held};
use super::spectral::Form;
use super::{Bound, Lagrangian, Space};
use crate::control::Control;
use crate::numeric::{Interval, components, down};
use crate::presolve::WIDE;

/// A refutation has multipliers of at most 1, and any positive bound will do.
const REFUTING_PRECISION: f64 = 1e-10;

/// L as a sum of independent parts.
struct Parts {
    /// The columns that are taken term by term.
    terms: Vec<usize>,
    blocks: Vec<Block>,
}

struct Block {
    variables: Vec<usize>,
    form: Form,
    /// Its bound term by term, which is sometimes the better one.
    termwise: f64,
}

/// How a bound is sought.
#[derive(Clone, Copy)]
pub(super) struct Effort<'a> {
    /// The search goes on until about this much is left to gain.
    pub precision: f64,
    pub control: &'a Control,
    pub horizon: Horizon<'a>,
}

impl Lagrangian {
    /// The bound on the objective, to about `precision`.
    pub fn curved_bound(
        &mut self,
        space: Space,
        sigma: &[f64],
        precision: f64,
        control: &Control,
    ) -> Bound {
        let effort = Effort { precision, control, horizon: Horizon::of(space) };
        space.conclude(self.least_curved(space, Goal::Objective, sigma, effort))
    }

    /// An infinite bound, if `sigma` proves that no point is feasible.
    pub fn curved_refutation(
        &mut self,
        space: Space,
        sigma: &[f64],
        control: &Control,
    ) -> Option<Bound> {
        let effort = Effort { precision: REFUTING_PRECISION, control, horizon: Horizon::of(space) };
        let least = self.least_curved(space, Goal::Zero, &normalised(sigma), effort);
        self.refutation(space, least)
    }

    /// A bound on L over the box, for `sigma` or its repair.
    fn least_curved(&mut self, space: Space, goal: Goal, sigma: &[f64], effort: Effort) -> Bound {
        self.rebuild(space, goal, sigma);
        let argued =
            |own: &Self, bound: Bound| bound.by(own.recorded(space, goal, Some(effort.precision)));
        if space.domain.iter().all(|range| range.magnitude() <= WIDE) {
            return argued(self, Bound::everywhere(self.least_on(space, &[], effort)));
        }
        let curved = self.curved_variables(space);
        if let Some(mut repair) = Repair::wanted(self, space, goal, &curved) {
            repair.run(self, sigma);
        }
        let mut least = self.least_on(space, &curved, effort);
        // A wide interval only magnifies rounding, so where L curves upward it is also left out.
        let domain = loosened(space.domain, &curved);
        let loose = Space { domain: &domain, ..space };
        if domain != space.domain {
            least = least.max(self.least_on(loose, &curved, effort));
        }

        let (hoped, _) = self.least_within(loose, &curved, effort);
        if hoped <= least + effort.precision.max(effort.horizon.allowance(hoped)) {
            return argued(self, Bound::everywhere(least));
        }
        let (_, within) = self.least_within(space, &curved, effort);
        let bound = argued(self, Bound::everywhere(least).max(within));
        self.rebuild(space, goal, sigma);
        let Some(flat) = Repair::new(self, space, goal, &curved).flatten(self, sigma, &curved)
        else {
            return bound;
        };
        let least = self.least_on(Space { domain: &flat, ..space }, &curved, effort);
        bound.max(argued(self, Bound::everywhere(least)))
    }

    /// The wide or unbounded variables whose square surely has a positive coefficient.
    pub(super) fn curved_variables(&self, space: Space) -> Vec<bool> {
        let rises = |j: usize| {
            space.lift.column(j, j).is_some_and(|c| c != j && self.coefficient(c).lo > 0.0)
        };
        (0..space.domain.len()).map(|j| space.domain[j].magnitude() > WIDE && rises(j)).collect()
    }

    /// A rigorous bound on L. The wide variables that are not `curved` go term by term.
    pub(super) fn least_on(&self, space: Space, curved: &[bool], effort: Effort) -> f64 {
        let parts = self.parts(space, curved);
        let precision = effort.precision / parts.blocks.len().max(1) as f64;
        let terms = parts.terms.iter().map(|&column| self.term(column, space.lift, space.domain));
        let blocks = (parts.blocks.iter())
            .map(|block| block.form.minimum(precision, effort.control).max(block.termwise));
        terms.chain(blocks).fold(self.constant, |sum, part| down(sum + part))
    }

    /// The value that L would have with a trace more curvature, and the bound within a radius that
    /// follows if no more than noise is overlooked that way.
    pub(super) fn least_within(
        &self,
        space: Space,
        curved: &[bool],
        effort: Effort,
    ) -> (f64, Bound) {
        let (parts, horizon) = (self.parts(space, curved), effort.horizon);
        let precision = effort.precision / parts.blocks.len().max(1) as f64;
        let (mut value, mut growth, mut is_noise) = (self.constant, Growth::default(), true);
        for &column in &parts.terms {
            value = down(value + self.term_within(column, space, &horizon, &mut growth));
        }
        for block in &parts.blocks {
            let stiffened = block.form.stiffened(horizon.noise, precision, effort.control);
            // A block that needs no radius must not have its variables blamed for another's.
            let has_company = parts.blocks.len() > 1;
            let own = has_company.then(|| block.form.minimum(precision, effort.control));
            let rigorous = block.termwise.max(own.unwrap_or(f64::NEG_INFINITY));
            let is_gain = stiffened.value > rigorous + precision;
            if is_gain {
                for (&j, &added) in block.variables.iter().zip(&stiffened.added) {
                    if added > 0.0 {
                        horizon.charge(&mut growth, added, &[j, j], space.domain);
                    }
                }
                is_noise &= stiffened.is_noise;
            }
            value = down(value + if is_gain { stiffened.value } else { rigorous });
        }
        (value, if is_noise { horizon.bound(value, growth) } else { Bound::NONE })
    }

    fn parts(&self, space: Space, curved: &[bool]) -> Parts {
        let Space { lift, domain, .. } = space;
        let (joined, mut terms): (Vec<usize>, Vec<usize>) =
            self.columns().partition(|&c| curved.is_empty() || is_held(space, curved, c));
        let free = |j: usize| !domain[j].is_point();
        let edges = joined.iter().filter_map(|&c| lift.factors(c)).flat_map(|(i, j)| {
            match (free(i), free(j)) {
                (true, true) => Some((i, j)),
                (true, false) => Some((i, i)),
                (false, true) => Some((j, j)),
                (false, false) => None,
            }
        });
        let mut place = vec![None; lift.variables()];
        let mut blocks = Vec::new();
        for (b, variables) in components(lift.variables(), edges).into_iter().enumerate() {
            variables.iter().enumerate().for_each(|(k, &j)| place[j] = Some((b, k)));
            let form = Form::new(variables.iter().map(|&j| domain[j]).collect());
            blocks.push(Block { variables, form, termwise: 0.0 });
        }
        for column in joined {
            let (i, j) = lift.factors(column).map_or((column, None), |(i, j)| (i, Some(j)));
            // A fixed factor becomes part of the coefficient.
            let ((block, first), second, factor) = match (place[i], j.map(|j| (place[j], j))) {
                (Some(a), None) => (a, None, 1.0),
                (Some(a), Some((Some(b), _))) => (a, Some(b.1), 1.0),
                (Some(a), Some((None, j))) => (a, None, domain[j].lo),
                (None, Some((Some(b), _))) => (b, None, domain[i].lo),
                (None, _) => {
                    terms.push(column);
                    continue;
                }
            };
            let (block, value) = (&mut blocks[block], self.coefficients[column] * factor);
            let error = self.errors[column] * factor.abs() + f64::EPSILON * value.abs();
            block.form.add(first, second, value, error, self.magnitudes[column] * factor.abs());
            block.termwise = down(block.termwise + self.term(column, lift, domain));
        }
        Parts { terms, blocks }
    }
}

/// `domain` with the `curved` variables of two finite ends made free.
fn loosened(domain: &[Interval], curved: &[bool]) -> Vec<Interval> {
    let loosen = |(&range, &curved): (&Interval, &bool)| match curved && range.is_bounded() {
        true => Interval::ALL,
        false => range,
    };
    domain.iter().zip(curved).map(loosen).collect()
}
