//! The global search: the root, the choice of node engine, and the tree.

mod convex;
mod ledger;
mod linear;
mod node;
mod root;
mod semidefinite;
mod tree;

use self::ledger::Count;
pub use self::ledger::{Ledger, Target};
use self::root::Root;
pub use self::tree::Halt;
use crate::control::Control;
use crate::dual::Bound;
use crate::engine::sdp;
use crate::recover::Finder;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeEngine {
    Auto,
    Linear,
    Semidefinite,
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub node_engine: NodeEngine,
    pub sdp_engine: sdp::Engine,
    pub threads: usize,
    pub node_limit: f64,
    /// In bytes.
    pub memory_limit: f64,
}

/// The state of the search, in the model's units.
#[derive(Clone, Copy, Debug)]
pub struct Snapshot {
    pub nodes: u64,
    pub open: usize,
    pub value: f64,
    pub bound: f64,
}

/// Where the search says how it is doing.
pub struct Report<'a> {
    pub control: &'a Control,
    pub observe: &'a mut dyn FnMut(Snapshot),
}

impl Report<'_> {
    fn progress(&mut self, ledger: &Ledger, bound: f64, open: usize) {
        (self.observe)(Snapshot { nodes: ledger.nodes(), open, value: ledger.best.value(), bound });
    }
}

/// Tries to prove unboundedness from the best point, less and less often.
fn seek_ray(finder: &Finder, hint: Option<&[f64]>, ledger: &mut Ledger) {
    if let Some(point) = &ledger.best.point
        && ledger.ray.is_none()
        && 2.0_f64.powf(ledger.count(Count::RayTries)) <= 1.0 + ledger.count(Count::Nodes)
    {
        // The best point runs off with the objective, so the first one is tried first.
        let mut try_from = |start| finder.ray(start, hint, &mut ledger.rng);
        ledger.ray = ledger.best.first.as_ref().and_then(&mut try_from).or_else(|| try_from(point));
        ledger.add(Count::RayTries, 1.0);
    }
}

/// Searches until the gap is closed or a limit is reached. Returns the bound.
pub fn search<'a>(
    finder: &'a Finder<'a>,
    settings: &'a Settings,
    ledger: &'a mut Ledger,
    report: Report,
) -> (Bound, Halt) {
    let mut root = Root::new(finder, settings, ledger, report);
    let Some((tree, halt)) = root.run() else { return (root.ledger.floor, Halt::Finished) };
    let open = tree.final_bound(root.ledger);
    // The root's box lacks only points that are no better than the threshold.
    let known = root.ledger.target.round_up(root.node.bound.value).min(root.ledger.threshold());
    (open.max(Bound { value: known, rigorous: open.rigorous && root.node.bound.rigorous }), halt)
}
