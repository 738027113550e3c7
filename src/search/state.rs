//! All that the search has learnt, and the rule by which it prunes.
//!
//! Only the ledger, the conflicts and the incumbent are claims. The rest steers, and cannot make a result wrong.

use std::sync::Arc;

use fastrand::Rng;

use super::budget::Budget;
use super::pseudocosts::Pseudocosts;
use super::settings::Snapshot;
use crate::certify::record::Journal;
use crate::certify::{Context, Cut, Ledger, Propagator, Region};
use crate::formats::checkpoint::Aim;
use crate::numeric::power_of_two;
use crate::presolve::Gap;
use crate::recover::Best;

/// Bounds that differ by less than this share of the tolerated gap count as equal.
const LEVELS: f64 = 0.01;

#[derive(Clone, Debug)]
pub struct State {
    pub ledger: Ledger,
    pub best: Best,
    pub budget: Budget,
    pub pseudocosts: Pseudocosts,
    /// Cuts that hold in the whole LP tree, the last to serve first.
    pub conflicts: Vec<Arc<Cut>>,
    /// A recent point of a relaxation, for the heuristics.
    pub relaxed: Option<Arc<[f64]>>,
    pub rng: Rng,
    gap: Gap,
    /// The user's cutoff.
    cutoff: f64,
    /// A bound on the whole problem from outside the trees.
    known: f64,
    journal: Option<Arc<Journal>>,
}

impl State {
    /// `cutoff` is in the user's units.
    pub fn new(context: &Context, cutoff: Option<f64>, seed: u64) -> Self {
        let model = &context.model;
        Self {
            ledger: Ledger::new(model),
            best: Best::default(),
            budget: Budget::default(),
            pseudocosts: Pseudocosts::default(),
            conflicts: Vec::new(),
            relaxed: None,
            rng: Rng::with_seed(seed),
            gap: model.gap,
            cutoff: cutoff.map_or(f64::INFINITY, |cutoff| cutoff / context.user_unit()),
            known: context.known_bound(),
            journal: context.journal().cloned(),
        }
    }

    /// What carries over from the context `old` to a `new` one for the same problem.
    pub fn moved(self, old: &Context, new: &Context) -> Self {
        let fresh = Self::new(new, Some(self.cutoff * old.user_unit()), 0);
        Self { best: self.best.moved(new), budget: self.budget, rng: self.rng, ..fresh }
    }

    /// The options that decide what is pruned, in the user's units but of a minimisation.
    pub fn aim(&self, context: &Context) -> Aim {
        let unit = context.scaling.objective;
        Aim {
            feasibility: context.tolerance(),
            relative_gap: self.gap.relative,
            absolute_gap: self.gap.absolute / unit,
            cutoff: self.cutoff / unit,
        }
    }

    /// Forgets what was learnt in another LP tree, whose model may have other `variables`.
    pub fn start_tree(&mut self, variables: usize) {
        self.pseudocosts = Pseudocosts::new(variables);
        self.conflicts.clear();
    }

    /// Whether the solve is settled whatever the open regions hold.
    pub fn is_decided(&self) -> bool {
        self.best.ray.is_some() || self.gap.is_closed(self.best.value(), self.known)
    }

    /// A region whose bound reaches this is not worth searching.
    pub fn threshold(&self) -> f64 {
        self.ledger.enough_for(self.gap.cutoff(self.best.value()).min(self.cutoff))
    }

    /// A `bound` as the order of the nodes sees it: at a value that the objective can take, or else
    /// lowered to a grid on which rounding does not tell nodes apart.
    pub fn level(&self, bound: f64) -> f64 {
        let step = power_of_two(LEVELS * self.gap.allowed(bound));
        let lowered =
            if self.gap.allowed(bound) > 0.0 { (bound / step).floor() * step } else { bound };
        self.ledger.round_up(lowered.min(bound))
    }

    /// Takes note of a bound on the whole problem that no tree knows of.
    pub fn learn(&mut self, bound: f64) {
        self.known = self.known.max(bound);
    }

    /// Another thread or rank may have given the region a cutoff below this threshold.
    pub fn prunes(&self, region: &Region) -> bool {
        region.bound().value() >= self.threshold() || region.is_exhausted()
    }

    /// Propagates with the threshold as cutoff. False if nothing is left of the region.
    pub fn propagate(
        &self,
        propagator: &Propagator,
        region: &mut Region,
        changed: Option<&[usize]>,
    ) -> bool {
        region.propagate(propagator, self.threshold(), changed)
    }

    /// The root counts from the start, also while it is bounded outside the tree.
    pub fn nodes(&self) -> u64 {
        (self.budget.nodes as u64).max(1)
    }

    /// The memory that the record for a proof takes.
    pub fn recorded_bytes(&self) -> f64 {
        self.journal.as_ref().map_or(0.0, |journal| journal.bytes() as f64)
    }

    /// All the work so far.
    pub fn work(&self) -> f64 {
        self.budget.proving() + self.best.work as f64
    }

    /// Whether heuristics may run: they get this `share` of the work, more after each success.
    pub fn affords_heuristic(&self, share: f64) -> bool {
        let earned = share * (1.0 + self.budget.finds).min(4.0);
        let share = if self.best.point.is_none() { 1.0 } else { earned };
        self.best.work as f64 <= share * self.budget.proving()
    }

    /// How much of the way from the bound `from` to the threshold the bound `to` goes.
    pub fn share_of_gap(&self, from: f64, to: f64) -> f64 {
        let goal = if self.threshold().is_finite() { self.threshold() } else { to + to.abs() };
        if from.is_finite() && to.is_finite() {
            ((to - from) / (goal - from)).clamp(0.0, 1.0)
        } else {
            f64::from(to > from)
        }
    }

    pub fn snapshot(&self, bound: f64, open: usize) -> Snapshot {
        Snapshot { nodes: self.nodes(), open, value: self.best.value(), bound }
    }

    /// Takes in what a copy of `before` learnt on its way to `after`.
    pub fn absorb(&mut self, before: &Self, after: Self) {
        self.ledger.absorb(after.ledger);
        self.budget.absorb(&before.budget, &after.budget);
        self.pseudocosts.absorb(&before.pseudocosts, &after.pseudocosts);
        (self.relaxed, self.conflicts) = (after.relaxed, after.conflicts);
        self.best.absorb(&before.best, after.best);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Control;
    use crate::presolve::Tolerances;
    use crate::{Problem, Quadratic};

    /// Runs `test` on the least x·y with both between 1 and 2, and x² + y² ≥ 3.
    fn on_a_product(test: impl FnOnce(&Context, State)) {
        let (mut problem, control) = (Problem::new(2).unwrap(), Control::unlimited());
        problem.set_objective(Quadratic::from_terms([(0, 1, 1.0)], []), 0.0).unwrap();
        let squares = Quadratic::from_terms([(0, 0, 1.0), (1, 1, 1.0)], []);
        problem.add_constraint(squares, 3.0, f64::INFINITY).unwrap();
        (0..2).for_each(|j| problem.set_variable_bounds(j, 1.0, 2.0).unwrap());
        let gap = Gap { relative: 1e-4, absolute: 1e-6 };
        let tolerances = Tolerances { feasibility: 1e-6, gap };
        let context = Context::for_search(&problem, tolerances, &control, None).unwrap().unwrap();
        test(&context, State::new(&context, None, 0));
    }

    #[test]
    fn a_region_with_nothing_below_its_own_cutoff_is_pruned() {
        on_a_product(|context, state| {
            let mut region = context.whole();
            assert!(!state.prunes(&region));
            assert!(!region.propagate(&context.propagator, -1e6, None));
            assert!(region.bound().value() < state.threshold() && state.prunes(&region));
        });
    }

    #[test]
    fn a_point_from_elsewhere_counts_if_it_is_better_by_one_bit() {
        on_a_product(|context, state| {
            let [mut own, mut other] = [state.best.clone(), state.best.clone()];
            own.offer(context.check_own(vec![1.0, 1.5], "test"));
            other.offer(context.check_own(vec![1.0, 1.5_f64.next_down()], "test"));
            let mut rank = own.clone();
            rank.take_in(other.finds(), "test", context);
            assert!(other.value() < own.value());
            own.absorb(&state.best, other.clone());
            assert_eq!([own.value(), rank.value()], [other.value(); 2]);
        });
    }
}
