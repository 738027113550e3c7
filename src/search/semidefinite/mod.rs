//! Nodes bounded by the strengthened canonical dual: few and dear, for dense problems.

mod branch;
mod face;
mod iterate;
mod pace;
mod points;
mod rounds;
mod separate;
mod strengthen;

use std::sync::Arc;

pub use self::iterate::Iterate;
use self::pace::Pace;
use self::rounds::Rounds;
pub use self::strengthen::{strengthen, strengthening_work};
use super::ledger::{Count, Ledger};
use super::node::{Fate, Node, Warm};
use super::tree::{Engine, Pulse};
use crate::numeric::Interval;
use crate::presolve::Scaling;
use crate::recover::Finder;

/// The mean share of their intervals below which the variables count as being in a corner.
const CORNER: f64 = 0.15;
/// The safe bound and the search for cuts cost about as much as a few of these steps.
const STEPS_PER_ROUND: usize = 20;
/// A backstop for a bound that creeps; [`Pace`] nearly always stops sooner.
const MOST_ROUNDS: usize = 300;
/// After a stop, a round that was cut short still gets its bound up to this order.
const QUICK_BOUND: usize = 500;
/// The share of the work that goes to rounding within a node.
const ROUNDING_SHARE: f64 = 0.01;

pub struct SemidefiniteEngine<'a> {
    finder: &'a Finder<'a>,
    /// The variables that are in a product.
    in_block: Vec<bool>,
    /// Whether nodes are scaled to [0, 1] rather than [−1, 1]. Where the rows keep nearly all
    /// variables at their lower bounds, that leaves Y small instead of nearly constant.
    cornered: bool,
}

impl<'a> SemidefiniteEngine<'a> {
    /// The variables of products must be bounded on `domain`.
    pub fn new(finder: &'a Finder<'a>, domain: &[Interval], ledger: &Ledger) -> Self {
        let mut in_block = vec![false; finder.model.variables()];
        finder.model.products().for_each(|(i, j)| (in_block[i], in_block[j]) = (true, true));
        let cornered = !finder.model.rows.is_empty()
            && ledger.best.point.as_ref().is_some_and(|point| {
                let free = (0..domain.len()).filter(|&j| in_block[j] && !domain[j].is_point());
                free.map(|j| {
                    (domain[j].clamp(point.z[j]) - domain[j].lo) / domain[j].width() - CORNER
                })
                .sum::<f64>()
                    < 0.0
            });
        Self { finder, in_block, cornered }
    }

    /// How high the penalty may go. Near a corner of [−1, 1]ⁿ the multipliers drift along a flat
    /// direction, which would inflate it; rows, and more so small entries, do need a high one.
    fn penalty_ceiling(&self) -> f64 {
        match (self.cornered, self.finder.model.rows.is_empty()) {
            (true, _) => 100.0,
            (false, false) => 3.0,
            (false, true) => 0.6,
        }
    }

    /// Raises the node's bound until it prunes, or clearly will not.
    fn raise(
        &self,
        rounds: &mut Rounds,
        scaling: &Scaling,
        node: &mut Node,
        ledger: &mut Ledger,
        pulse: Pulse,
    ) {
        let (control, unit, is_root) = (self.finder.control, scaling.objective, node.depth == 0);
        let mut pace = Pace::new(is_root, rounds.order);
        if is_root && self.finder.model.rows.is_empty() && !control.stopped() {
            // The start already solves the relaxation without cuts.
            node.bound =
                node.bound.max(rounds.bound(1e-4 * rounds.estimate().abs(), control).over(unit));
            rounds.exchange_cuts(false, &mut ledger.rng, control);
        }
        for round in (1..=MOST_ROUNDS).take_while(|_| !control.stopped()) {
            let healthy = rounds.advance(STEPS_PER_ROUND, control);
            ledger.add(Count::BoundingWork, std::mem::take(&mut rounds.engine.work) as f64);
            if rounds.order > QUICK_BOUND && control.stopped() {
                return;
            }
            // The bound need only be as precise as the iterate is converged, or the threshold near.
            let estimate = rounds.estimate();
            let distance = (ledger.threshold() * unit - estimate)
                .abs()
                .min(estimate.abs().max(1.0))
                .max(1e-6 * estimate.abs());
            let bound = rounds
                .bound(0.02 * distance.min((estimate - pace.last()).abs()).max(1e-9), control);
            node.bound = node.bound.max(bound.over(unit));
            if ledger.best.point.is_none() && round.is_multiple_of(4) {
                node.bound =
                    rounds.relaxation.refutation(&rounds.sigma, control).unwrap_or(node.bound);
            }
            let open = |ledger: &Ledger| healthy && node.bound.value < ledger.threshold();
            if open(ledger)
                && ((is_root && round.is_power_of_two())
                    || ledger.affords_heuristic(ROUNDING_SHARE))
            {
                self.round(rounds, scaling, &node.domain, ledger);
            }
            pulse(ledger, node.bound.value);
            if !open(ledger) || !pace.continues(bound.value, ledger.threshold() * unit) {
                return;
            }
            rounds.engine.balance(self.penalty_ceiling());
            rounds.exchange_cuts(pace.pentagons, &mut ledger.rng, control);
        }
    }
}

impl Engine for SemidefiniteEngine<'_> {
    type Worker = ();

    fn worker(&self) {}

    fn process(&self, _: &mut (), mut node: Node, ledger: &mut Ledger, pulse: Pulse) -> Fate {
        let finder = self.finder;
        if !ledger.propagate(&finder.propagator, &mut node.domain, None) {
            return Fate::Closed;
        }
        let (model, scaling) = if self.cornered {
            finder.model.on_corner_box(&node.domain)
        } else {
            finder.model.on_unit_box(&node.domain)
        };
        if model.is_plainly_infeasible() {
            return Fate::Closed;
        }
        if finder.control.stopped() {
            return Fate::Unfinished(node);
        }
        let parent = if let Warm::Iterate(iterate) = &node.warm { Some(&**iterate) } else { None };
        let mut rounds = Rounds::new(&model, &scaling, &self.in_block, parent, finder.control);
        self.raise(&mut rounds, &scaling, &mut node, ledger, pulse);
        if node.bound.value < ledger.threshold() && !finder.control.stopped() {
            self.round(&rounds, &scaling, &node.domain, ledger);
        }
        if ledger.prunes(node.bound) {
            return Fate::Closed;
        }
        if finder.control.stopped() {
            return Fate::Unfinished(node);
        }
        let warm = if rounds.moments.iter().chain(&rounds.sigma).all(|v| v.abs() < 1e12) {
            Warm::Iterate(Arc::new(Iterate::save(&rounds, &scaling, &node.domain)))
        } else {
            // The engine broke down. The node is divided all the same, and its children start afresh.
            rounds.moments.fill(0.0);
            rounds.sigma.fill(0.0);
            Warm::Cold
        };
        let Some(split) = self.choose(&rounds, &scaling, &node.domain) else {
            ledger.discard(node.bound);
            return Fate::Closed;
        };
        self.fix_by_multipliers(&mut rounds, &scaling, &mut node, split.variable, ledger);
        Fate::Branched(node.children(split, warm))
    }
}
