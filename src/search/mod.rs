//! The global search: the root, the choice of node engine, and the tree.

mod convex;
mod ledger;
mod linear;
mod node;
mod semidefinite;
mod tree;

use self::ledger::Count;
pub use self::ledger::{Ledger, Target};
use self::linear::LinearEngine;
use self::node::Node;
use self::semidefinite::{SemidefiniteEngine, Strengthened, strengthen, strengthening_work};
pub use self::tree::Halt;
use self::tree::Tree;
use crate::control::Control;
use crate::dual::Bound;
use crate::engine::dense::can_allocate;
use crate::engine::sdp;
use crate::engine::splitting::Splitting;
use crate::presolve::{Interval, Model};
use crate::recover::{Finder, sample};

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

/// The triangles keep an index in twelve bits, and a step at this order takes a tenth of a second.
const LARGEST_ORDER: usize = 4000;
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
                .filter(|&v| inner.excess(v) < 0.0 && tune("INC", 0.0) > 0.0)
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
        ledger.ray = finder.ray(point, hint, &mut ledger.rng);
        ledger.add(Count::RayTries, 1.0);
    }
}

struct Search<'a, 'b> {
    finder: &'a Finder<'a>,
    settings: &'a Settings,
    ledger: &'a mut Ledger,
    report: Report<'b>,
    dense: SemidefiniteEngine<'a>,
    /// The whole problem: its narrowed box, and the best bound on it from any attempt.
    root: Node,
}

/// Searches until the gap is closed or a limit is reached. Returns the bound.
pub fn search<'a>(
    finder: &'a Finder<'a>,
    settings: &'a Settings,
    ledger: &'a mut Ledger,
    report: Report,
) -> (Bound, Halt) {
    let model = finder.model;
    let bound = Bound {
        value: finder.propagator.objective_range(&model.domain).lo,
        rigorous: model.rigorous,
    };
    ledger.floor.rigorous &= model.rigorous;
    let mut search = Search {
        finder,
        settings,
        ledger,
        report,
        dense: SemidefiniteEngine::new(finder),
        root: Node::root(model.domain.clone(), bound),
    };
    match search.run() {
        Some((tree, halt)) => {
            let open = Bound {
                rigorous: search.ledger.floor.rigorous && tree.is_rigorous(),
                ..tree.bound(search.ledger)
            };
            let known = search
                .ledger
                .target
                .round_up(search.root.bound.value)
                .min(search.ledger.threshold());
            (
                open.max(Bound {
                    value: known,
                    rigorous: open.rigorous && search.root.bound.rigorous,
                }),
                halt,
            )
        }
        None => (search.ledger.floor, Halt::Finished),
    }
}

impl Search<'_, '_> {
    /// `None` if the root is closed without a tree.
    fn run(&mut self) -> Option<(Tree, Halt)> {
        let (finder, model) = (self.finder, self.finder.model);
        finder.try_start(&mut self.ledger.best);
        if !model.step.iter().any(|&step| step > 0.0)
            && model.products().next().is_some()
            && let Some(bound) = convex::solve(finder, self.ledger)
        {
            self.log("convex: solved by Clarabel");
            self.raise(bound)?;
        }
        self.first_points();
        self.raise(Bound::NONE)?;
        if self.settings.node_engine != NodeEngine::Linear
            && self.fits_semidefinite()
            && (self.settings.node_engine == NodeEngine::Semidefinite || self.is_dense())
        {
            return Some(self.semidefinite_tree(f64::INFINITY));
        }

        let mut linear = LinearEngine::new(finder, Vec::new());
        let mut tree = self.linear_root(&mut linear)?;
        let first_bound = self.root.bound.value;
        let price = strengthening_work(model);
        let trial = match self.settings.node_engine {
            NodeEngine::Linear => f64::INFINITY,
            NodeEngine::Semidefinite => 0.0,
            NodeEngine::Auto if first_bound.is_infinite() => 0.0,
            NodeEngine::Auto => self.ledger.work() + tune("TRIAL", 3.0) * price,
        };
        let halt = tree.run(&linear, self.ledger, self.settings, trial, &mut self.report);
        if halt != Halt::Paused {
            return Some((tree, halt));
        }

        // The LP has not finished cheaply, so the SDP gets to show what it adds.
        let reached = tree.bound(self.ledger).value;
        let affordable = price < 3e10 && price / 2.0 < self.settings.memory_limit;
        let Strengthened { bound, forms } = match affordable {
            true => strengthen(finder, &self.root.domain, self.settings.sdp_engine, self.ledger),
            false => Strengthened { bound: Bound::NONE, forms: Vec::new() },
        };
        let goal = if self.ledger.threshold().is_finite() {
            self.ledger.threshold()
        } else {
            bound.value + bound.value.abs()
        };
        let share = |from: f64| {
            if from.is_finite() {
                (bound.value - from) / (goal - from)
            } else {
                f64::from(bound.value.is_finite())
            }
        };
        self.finder.control.log(|| {
            format!(
                "strengthened dual: closes {:.0}% of the LP root's gap and {:.0}% of its tree's",
                100.0 * share(first_bound),
                100.0 * share(reached)
            )
        });
        self.raise(bound)?;
        if self.fits_semidefinite()
            && (share(reached) > tune("SDPSHARE", 0.5)
                || self.settings.node_engine == NodeEngine::Semidefinite)
        {
            return Some(self.semidefinite_tree(f64::INFINITY));
        }
        if share(first_bound) > tune("CUTSHARE", 0.3) && share(reached) > 0.0 && !forms.is_empty() {
            linear = LinearEngine::new(finder, forms);
            tree = self.linear_root(&mut linear)?;
        }
        let halt = tree.run(&linear, self.ledger, self.settings, f64::INFINITY, &mut self.report);
        Some((tree, halt))
    }

    fn log(&self, line: &str) {
        self.finder.control.log(|| line.into());
    }

    /// Takes in a bound on the whole problem. `None` if the root is then closed.
    fn raise(&mut self, bound: Bound) -> Option<()> {
        self.root.bound = self.root.bound.max(bound);
        self.report.progress(self.ledger, self.root.bound.value.min(self.ledger.threshold()), 1);
        (!self.ledger.prunes(self.root.bound)
            && self.ledger.propagate(&self.finder.propagator, &mut self.root.domain, None))
        .then_some(())
    }

    /// A local solve from the middle of the box, and a second try if that finds nothing.
    fn first_points(&mut self) {
        let (finder, domain) = (self.finder, &self.finder.model.domain);
        let middle: Vec<f64> = domain
            .iter()
            .map(|range| if range.is_bounded() { range.middle() } else { range.clamp(0.0) })
            .collect();
        finder.local(domain, &middle, 1e-2, "local_solve", &mut self.ledger.best);
        if self.ledger.best.point.is_none() {
            finder.local(
                domain,
                &sample::in_box(domain, &mut self.ledger.rng),
                1e-2,
                "local_solve",
                &mut self.ledger.best,
            );
        }
    }

    fn fits_semidefinite(&self) -> bool {
        let equalities = self
            .finder
            .model
            .rows
            .iter()
            .filter(|row| row.side.is_point() && row.body.is_linear())
            .map(|row| row.body.nonzeros())
            .sum::<usize>();
        self.dense.order(&self.root.domain).is_some_and(|order| {
            let bytes = self.settings.threads as f64
                * (Splitting::memory(order) + 32.0 * (equalities * order) as f64);
            order <= LARGEST_ORDER
                && bytes < 0.5 * self.settings.memory_limit
                && can_allocate(bytes)
        })
    }

    /// Whether there are so many products per variable that an LP would be both slow and weak.
    fn is_dense(&self) -> bool {
        let model = self.finder.model;
        let order = self.dense.order(&self.root.domain).unwrap_or(0) as f64;
        let products = crate::dual::Lift::sparse(model)
            .products()
            .filter(|product| product.1 != product.2)
            .count() as f64;
        let convex = crate::presolve::blocks(&model.objective)
            .iter()
            .all(|block| block.squares().is_some_and(|squares| squares[0].weight > 0.0));
        order > 15.0
            && products >= (tune("DENSE", 3.0) * order).max(0.02 * order * order)
            && (model.rows.is_empty()
                || (!convex
                    && products >= 0.2 * order * order
                    && 2 * model.objective.products().len() > products as usize))
    }

    fn linear_root(&mut self, linear: &mut LinearEngine) -> Option<Tree> {
        self.log("nodes: LP");
        let root = linear.root(&self.root.domain, self.root.bound, self.ledger)?;
        let n = self.root.domain.len();
        self.root.domain.copy_from_slice(&root.domain[..n]);
        self.raise(root.bound)?;
        Some(Tree::new(root))
    }

    fn semidefinite_tree(&mut self, until: f64) -> (Tree, Halt) {
        self.log("nodes: SDP");
        let mut tree = Tree::new(self.root.clone());
        let halt = tree.run(&self.dense, self.ledger, self.settings, until, &mut self.report);
        (tree, halt)
    }
}
