//! Nodes bounded by the strengthened canonical dual: few and dear, for dense problems.

mod choose;
mod cliques;
mod face;
mod fix;
mod iterate;
mod pace;
mod points;
mod products;
mod rounds;
mod separate;
mod strengthen;

use std::sync::Arc;

pub use self::choose::Chooser;
use self::iterate::Iterate;
use self::pace::Pace;
use self::rounds::Rounds;
pub use self::strengthen::{strengthen, strengthening_work};
use super::node::{Fate, Node};
use super::state::State;
use super::task::{Engine, Pulse};
use crate::certify::Context;
use crate::formats::checkpoint;
use crate::numeric::Interval;
use crate::presolve::Scaling;
use crate::recover::Finder;

/// The mean share of their intervals below which the variables count as being in a corner.
const CORNER: f64 = 0.15;
/// The safe bound and the search for cuts cost about as much as a few of these steps.
const STEPS_PER_ROUND: usize = 16;
/// A backstop for a bound that creeps; [`Pace`] nearly always stops sooner.
const MOST_ROUNDS: usize = 400;
/// The engine's rounding may cost this share of the node's gap, or of the tolerated one.
const ROUNDING_LOSS: f64 = 0.1;
/// After a stop, a round that was cut short still gets its bound up to this order.
const QUICK_BOUND: usize = 500;
/// The share of the work that goes to rounding within a node.
const ROUNDING_SHARE: f64 = 0.01;
/// And the share for local solves at its end.
const LOCAL_SHARE: f64 = 0.1;
/// A node that was given up is taken up again if a better point leaves this share of its gap.
const WITHIN_REACH: f64 = 0.5;

pub struct SemidefiniteEngine<'a> {
    context: &'a Context<'a>,
    finder: &'a Finder<'a>,
    chooser: Chooser,
    /// Whether nodes are scaled to [0, 1] rather than [−1, 1]. Where the rows keep nearly all
    /// variables at their lower bounds, that leaves Y small instead of nearly constant.
    cornered: bool,
}

impl<'a> SemidefiniteEngine<'a> {
    /// The variables of products must be bounded on `domain`.
    pub fn new(
        context: &'a Context<'a>,
        finder: &'a Finder<'a>,
        domain: &[Interval],
        state: &State,
    ) -> Self {
        let chooser = Chooser::new(&context.model);
        let in_product = &chooser.in_product;
        let cornered = !context.model.rows.is_empty()
            && state.best.point.as_ref().is_some_and(|point| {
                let free = (0..domain.len()).filter(|&j| in_product[j] && !domain[j].is_point());
                free.map(|j| {
                    (domain[j].clamp(point.z()[j]) - domain[j].lo) / domain[j].width() - CORNER
                })
                .sum::<f64>()
                    < 0.0
            });
        Self { context, finder, chooser, cornered }
    }

    /// How high the penalty may go. Near a corner of [−1, 1]ⁿ the multipliers drift along a flat
    /// direction, which would inflate it; rows, and more so small entries, do need a high one.
    fn penalty_ceiling(&self) -> f64 {
        match (self.cornered, self.context.model.rows.is_empty()) {
            (true, _) => 100.0,
            (false, false) => 3.0,
            (false, true) => 1.0,
        }
    }

    /// Raises the node's bound until it prunes, or clearly will not.
    fn raise(
        &self,
        rounds: &mut Rounds,
        scaling: &Scaling,
        node: &mut Node<Iterate>,
        state: &mut State,
        pulse: Pulse,
    ) {
        let (control, unit, is_root) = (self.context.control, scaling.objective, node.depth == 0);
        // A node without a warm start has all its cuts still to find, as the root has.
        let is_cold = node.warm.is_none();
        let mut pace = Pace::new(is_root || is_cold, rounds.order);
        let is_new = rounds.steps == 0;
        if is_cold && is_new && self.context.model.rows.is_empty() && !control.stopped() {
            // The start already solves the relaxation without cuts.
            node.region
                .raise(rounds.bound(1e-4 * rounds.estimate().abs(), control).restore(scaling));
            rounds.exchange_cuts(false, &mut state.rng, control);
        }
        for round in (1..=MOST_ROUNDS).take_while(|_| !control.stopped()) {
            let left = (state.threshold() - node.bound()) * unit;
            let allowed = rounds.relaxation.model().gap.allowed(rounds.estimate());
            rounds.engine.tolerate(ROUNDING_LOSS * left.max(allowed));
            let healthy = rounds.advance(STEPS_PER_ROUND, control);
            state.budget.bounding += std::mem::take(&mut rounds.engine.work) as f64;
            if rounds.order > QUICK_BOUND && control.stopped() {
                return;
            }
            // The bound need only be as precise as the iterate is converged, or the threshold near.
            let estimate = rounds.estimate();
            let distance = (state.threshold() * unit - estimate)
                .abs()
                .min(estimate.abs().max(1.0))
                .max(1e-6 * estimate.abs());
            let bound = rounds
                .bound(0.02 * distance.min((estimate - pace.last()).abs()).max(1e-9), control);
            node.region.raise(bound.restore(scaling));
            if state.best.point.is_none()
                && round.is_multiple_of(4)
                && let Some(refutation) = rounds.relaxation.refutation(&rounds.sigma, control)
            {
                node.region.raise(refutation);
            }
            let open = |state: &State| healthy && node.bound() < state.threshold();
            if open(state)
                && ((is_root && round.is_power_of_two()) || state.affords_heuristic(ROUNDING_SHARE))
            {
                self.round(rounds, scaling, node.region.domain(), state);
            }
            pulse(state, node.bound());
            if !open(state) || !pace.continues(bound.value(), estimate, state.threshold() * unit) {
                return;
            }
            rounds.engine.balance(self.penalty_ceiling());
            rounds.exchange_cuts(pace.larger_cliques, &mut state.rng, control);
        }
    }
}

impl Engine for SemidefiniteEngine<'_> {
    type Worker = ();
    type Warm = Iterate;

    fn context(&self) -> &Context<'_> {
        self.context
    }

    fn description(&self) -> checkpoint::Engine {
        checkpoint::Engine::Semidefinite
    }

    fn process(
        &self,
        _: &mut (),
        mut node: Node<Iterate>,
        state: &mut State,
        pulse: Pulse,
    ) -> Fate<Iterate> {
        let (whole, control) = (self.model(), self.control());
        if !state.propagate(&self.context.propagator, &mut node.region, None) {
            return Fate::Closed(node.region);
        }
        let domain = node.region.domain();
        let (model, scaling) =
            if self.cornered { whole.on_corner_box(domain) } else { whole.on_unit_box(domain) };
        if control.stopped() {
            return Fate::Unfinished(node);
        }
        let mut rounds =
            Rounds::new(&model, &scaling, &self.chooser.in_product, node.warm.as_deref(), control);
        self.raise(&mut rounds, &scaling, &mut node, state, pulse);
        // Without rows a rounding is cheap, and every node gets one.
        let is_affordable = whole.rows.is_empty() || state.affords_heuristic(LOCAL_SHARE);
        if is_affordable && !state.prunes(&node.region) && !control.stopped() {
            let gap = state.threshold() - node.bound();
            self.round(&rounds, &scaling, node.region.domain(), state);
            let left = state.threshold() - node.bound();
            if left > 0.0 && left < WITHIN_REACH * gap {
                rounds.exchange_cuts(true, &mut state.rng, control);
                self.raise(&mut rounds, &scaling, &mut node, state, pulse);
            }
        }
        if state.prunes(&node.region) {
            return Fate::Closed(node.region);
        }
        if control.stopped() {
            return Fate::Unfinished(node);
        }
        let is_sound = rounds.moments.iter().chain(&rounds.sigma).all(|v| v.abs() < 1e12);
        node.warm =
            is_sound.then(|| Arc::new(Iterate::save(&rounds, &scaling, node.region.domain())));
        if !is_sound {
            // The engine broke down. The node is divided all the same, and its children start afresh.
            rounds.moments.fill(0.0);
            rounds.sigma.fill(0.0);
        }
        let (relaxation, domain) = (&rounds.relaxation, node.region.domain());
        let split = self.chooser.choose(
            whole,
            relaxation,
            &rounds.moments,
            &rounds.sigma,
            &scaling,
            domain,
        );
        let Some(split) = split else {
            // No later node can find this one's point, so it is sought whatever it costs.
            self.round(&rounds, &scaling, node.region.domain(), state);
            node.region.recentre(whole);
            return Fate::Closed(node.region);
        };
        self.fix_by_multipliers(&mut rounds, &scaling, &mut node.region, split.variable, state);
        Fate::Branched(node.children(split, split.apply(whole, node.region.clone())))
    }
}
