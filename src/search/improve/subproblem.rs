//! A short search of a part of the box, for its points alone.

use crate::certify::Context;
use crate::numeric::Interval;
use crate::recover::{Finder, NEAR};
use crate::search::linear::{LinearEngine, Zeal};
use crate::search::node::Node;
use crate::search::settings::Settings;
use crate::search::state::State;
use crate::search::tree::{AnyTree, Halt, Tree, Until};

/// Presolve and the engine's set-up cost about this much per term and variable of the model.
const SETUP: usize = 600;
/// The root of the part gets this share of the work.
const ROOT_SHARE: f64 = 0.3;

/// Searches `part` for a better point, for about this much work. False if that was too little.
pub fn search(
    context: &Context,
    finder: &Finder,
    part: &[Interval],
    work: f64,
    settings: &Settings,
    state: &mut State,
) -> bool {
    let setup = SETUP * (context.model.nonzeros() + part.len());
    state.best.work += setup as u64;
    let Some(small) = context.within(part) else { return true };
    let cutoff = state.threshold() * context.user_unit();
    let (own_finder, mut own) =
        (Finder::new(&small), State::new(&small, Some(cutoff), state.rng.u64(..)));
    let work = work.max(3.0 * setup as f64);

    let whole = small.whole();
    let mut engine =
        LinearEngine::new(&small, &own_finder, whole.domain(), Vec::new(), &[], Zeal::FOR_POINTS);
    own.start_tree(engine.variables());
    let mut root = Node::root(engine.extended(whole));
    engine.root(&mut root, ROOT_SHARE * work, &mut own);
    let settings = Settings { threads: 1, node_limit: f64::INFINITY, ..*settings };
    let halt = Tree::new(engine, root).run(&mut own, &settings, Until::work(work), &mut |_| {});

    state.best.work += own.work() as u64;
    if finder.adopt(own.best.point.as_deref(), "neighbourhood", &mut state.best) {
        // What was held fixed may now move.
        let z = state.best.point.as_ref().map(|point| point.z().to_vec()).unwrap_or_default();
        finder.local_within(
            &context.model.domain,
            &z,
            NEAR,
            work,
            "neighbourhood",
            &mut state.best,
        );
    }
    halt == Halt::Finished
}
