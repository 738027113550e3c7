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
use crate::presolve::{Interval, Model};
use crate::recover::Finder;

pub fn tune(name: &'static str, default: f64) -> f64 {
    static T: std::sync::OnceLock<Vec<(String, f64)>> = std::sync::OnceLock::new();
    let t = T.get_or_init(|| {
        std::env::var("T")
            .unwrap_or_default()
            .split(',')
            .filter_map(|p| p.split_once('='))
            .map(|(a, b)| (a.to_string(), b.parse().unwrap()))
            .collect()
    });
    t.iter().find(|p| p.0 == name).map_or(default, |p| p.1)
}

/// An unbounded interval is not divided beyond this, where doubles no longer resolve the rows.
const HORIZON: f64 = 1e9;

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

/// Where to divide `range`, given the relaxation's `value`. `None` if it cannot be divided.
fn split_point(
    model: &Model,
    j: usize,
    range: Interval,
    value: f64,
    incumbent: Option<f64>,
) -> Option<f64> {
    let value = range.clamp(if value.is_finite() { value } else { 0.0 });
    if model.is_fixed(j, range) {
        return None;
    }
    if range.is_bounded() {
        let margin = tune("CLAMP", 0.1) * range.width();
        let inner = Interval::new(range.lo + margin, range.hi - margin);
        let pull = tune("PULL", 0.25);
        return Some(
            incumbent
                .filter(|&v| inner.excess(v) < 0.0)
                .unwrap_or(inner.clamp(value + pull * (range.middle() - value))),
        );
    }
    // The finite part at least triples each time, so any finite point is reached soon.
    let reach = |end: f64| 2.0 * end.abs().max(1.0);
    let point = match (range.lo.is_finite(), range.hi.is_finite()) {
        (true, _) => value.clamp(range.lo + reach(range.lo), range.lo + 10.0 * reach(range.lo)),
        (_, true) => value.clamp(range.hi - 10.0 * reach(range.hi), range.hi - reach(range.hi)),
        _ => 0.0,
    };
    (point.abs() < HORIZON).then_some(point)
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
    let open = Bound {
        rigorous: root.ledger.floor.rigorous && tree.is_rigorous(),
        ..tree.bound(root.ledger)
    };
    // The root's box lacks only points that are no better than the threshold.
    let known = root.ledger.target.round_up(root.node.bound.value).min(root.ledger.threshold());
    (open.max(Bound { value: known, rigorous: open.rigorous && root.node.bound.rigorous }), halt)
}
