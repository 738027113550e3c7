//! Nodes bounded by the canonical dual on a chordal pattern, for sparse problems.
//!
//! A McCormick row lies within a clique and adds no fill, so every node has all of them, and needs
//! nothing from its parent.

use super::node::{Fate, Node, WarmStart};
use super::semidefinite::Chooser;
use super::state::State;
use super::task::{Engine, Pulse};
use crate::certify::{Context, Factor, Relaxation, Source};
use crate::dual::Plan;
use crate::engine::sdp::{self, Settings};
use crate::formats::checkpoint;
use crate::recover::{Finder, NEAR};

/// The share of the work for local solves from the nodes' means.
const LOCAL_SHARE: f64 = 0.1;
/// A node's dual is solved to this share of the tolerated gap.
const ACCURACY: f64 = 0.01;

pub struct CliqueEngine<'a> {
    context: &'a Context<'a>,
    finder: &'a Finder<'a>,
    chooser: Chooser,
}

impl WarmStart for () {
    fn bytes(&self) -> usize {
        0
    }
}

impl<'a> CliqueEngine<'a> {
    pub fn new(context: &'a Context<'a>, finder: &'a Finder<'a>) -> Self {
        Self { context, finder, chooser: Chooser::new(&context.model) }
    }
}

fn add_mccormick_rows(relaxation: &mut Relaxation) {
    let mut products: Vec<_> = relaxation.model().products().filter(|(i, j)| i != j).collect();
    products.sort_unstable();
    products.dedup();
    for (i, j) in products {
        for first in [Factor::Lower(i), Factor::Upper(i)] {
            for second in [Factor::Lower(j), Factor::Upper(j)] {
                relaxation.add(Source::Product(first, second));
            }
        }
    }
}

impl Engine for CliqueEngine<'_> {
    type Worker = ();
    type Warm = ();

    fn context(&self) -> &Context<'_> {
        self.context
    }

    fn description(&self) -> checkpoint::Engine {
        checkpoint::Engine::Cliques
    }

    fn process(&self, _: &mut (), mut node: Node<()>, state: &mut State, _: Pulse) -> Fate<()> {
        let (whole, control) = (self.model(), self.control());
        if !state.propagate(&self.context.propagator, &mut node.region, None) {
            return Fate::Closed(node.region);
        }
        let (model, scaling) = whole.on_unit_box(node.region.domain());
        let engine = sdp::Engine::InteriorPoint;
        let plan = Plan::chordal(&model).unwrap_or_else(|| Plan::dense(&model, engine));
        let mut relaxation = Relaxation::new(&model, plan.lift(&model));
        add_mccormick_rows(&mut relaxation);
        let threshold = state.threshold() * scaling.objective;
        let settings = Settings::quiet(engine, threshold, control);
        let tolerance = (ACCURACY * model.gap.relative).max(settings.tolerance);
        let relaxed = relaxation.solve(&Settings { tolerance, ..settings });
        state.budget.bounding += relaxed.work.unwrap_or(plan.price);
        node.region.raise(relaxed.bound.restore(&scaling));

        let mean = scaling.restore(&relaxed.moments[..model.variables()]);
        if !state.prunes(&node.region) && state.affords_heuristic(LOCAL_SHARE) {
            self.finder.local(&whole.domain, &mean, NEAR, "moment_start", &mut state.best);
        }
        state.relaxed = Some(mean.into());
        if state.prunes(&node.region) {
            return Fate::Closed(node.region);
        } else if control.stopped() {
            return Fate::Unfinished(node);
        }
        let (z, domain) = (&relaxed.moments, node.region.domain());
        let Some(split) =
            self.chooser.choose(whole, &relaxation, z, &relaxed.sigma, &scaling, domain)
        else {
            node.region.recentre(whole);
            return Fate::Closed(node.region);
        };
        Fate::Branched(node.children(split, split.apply(whole, node.region.clone())))
    }
}
