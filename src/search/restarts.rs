//! The search as a whole: the root's stages, again whenever they ask for new units.

use super::improve::Improver;
use super::keeper::{Keeper, describe};
use super::outcome::{Outcome, Start};
use super::restore::root_of;
use super::root::{End, Root};
use super::settings::{Report, Settings, Snapshot};
use crate::certify::{Bound, Context};
use crate::recover::Finder;

/// Each restart takes a factor of a thousand or more off some interval.
const MOST_RESTARTS: usize = 6;
/// With fewer terms than this, looking for a ray takes a few milliseconds.
const QUICK_RAY: usize = 2000;

/// Searches until the gap is closed or a limit is reached.
pub fn search<'c>(
    Start { mut context, mut state, saved }: Start<'c>,
    settings: &Settings,
    keeper: &Keeper,
    report: Report,
) -> Outcome<'c> {
    let mut saved = saved.into_iter();
    let (mut past_work, mut past_bound, mut frontier) = (0.0, Bound::NONE, None);
    if let Some(search) = saved.next() {
        state.best.take_in(search.finds, "checkpoint", &context);
        past_bound = context.recall(search.bound, search.frontier.is_some());
        state.learn(context.known_bound());
        (past_work, frontier) = (search.work, search.frontier);
    }
    let mut restarts = 0;
    loop {
        let (finder, unit) = (Finder::new(&context), context.scaling.objective);
        if restarts == 0 {
            finder.try_start(&mut state.best);
        }
        let mut root = Root {
            context: &context,
            finder: &finder,
            improver: Improver::new(&context, &finder),
            settings,
            state: &mut state,
            report: &mut |now| {
                report(Snapshot { value: now.value / unit, bound: now.bound / unit, ..now })
            },
            search,
            may_refocus: restarts < MOST_RESTARTS,
            region: frontier
                .as_ref()
                .map_or_else(|| context.whole(), |left| root_of(&context, left)),
            bound: std::mem::replace(&mut past_bound, Bound::NONE),
            open_nodes: 1,
            keeper,
            past_work,
            tried: Vec::new(),
            has_trees: false,
            frontier: None,
            inner: Vec::new(),
        };
        let end = root.run(frontier.take(), saved.by_ref().collect());
        let whole = root.whole();
        let (left, inner) = (root.frontier.take().or_else(|| root.bare_frontier()), root.inner);
        whole.file();
        let bound = state.ledger.of(&whole);
        if matches!(end, End::Halted(_)) && may_hide_a_ray(&context, &bound) {
            finder.seek_ray(None, &mut state.rng, &mut state.best);
        }
        // Also before a restart, whose box may lack the incumbent's own neighbourhood.
        if state.best.ray.is_none() {
            finder.polish(&mut state.best);
        }
        match end {
            End::Refocused(next) => (state, context) = (state.moved(&context, &next), *next),
            End::Halted(halt) => {
                let record = || describe((&context, &state), bound.clone(), past_work, left);
                let saved = keeper.is_saving().then(record).into_iter().chain(inner).collect();
                let domain = whole.domain().to_vec();
                return Outcome { context, state, bound, halt, domain, saved };
            }
        }
        restarts += 1;
    }
}

fn may_hide_a_ray(context: &Context, bound: &Bound) -> bool {
    let is_open = context.known_bound().max(bound.rigorous()) == f64::NEG_INFINITY;
    is_open && (context.model.nonzeros() < QUICK_RAY || bound.value() == f64::NEG_INFINITY)
}
