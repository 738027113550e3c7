//! The root, and the choice of node engine.
//!
//! A convex problem goes to Clarabel and a plainly dense one to the SDP tree. Any other starts on
//! the LP tree, which finishes most at once. When that tree has cost a few times what an SDP root
//! would, the SDP root is solved, and what it adds decides how the search goes on.

use super::ledger::Ledger;
use super::linear::LinearEngine;
use super::node::Node;
use super::semidefinite::{SemidefiniteEngine, strengthen, strengthening_work};
use super::tree::{Halt, Tree};
use super::{NodeEngine, Report, Settings, convex};
use crate::dual::{Bound, Lift};
use crate::engine::dense::can_allocate;
use crate::engine::splitting::Splitting;
use crate::recover::{Finder, WIDE, sample};

/// The search for triangles keeps an index in twelve bits.
const LARGEST_ORDER: usize = 4000;
/// Up to this order the interior-point root shows all that the first-order one could.
const SMALL_ORDER: usize = 30;
/// A dearer interior-point root, about ten seconds a round, is not tried.
const DEAREST_PROBE: f64 = 3e10;

/// The LP tree gets this many times an SDP root's expected work before that root is solved.
const TRIAL: f64 = 3.0;
/// The work that the slower of two trees gets, against the faster one's.
const TRAILING: f64 = 0.15;
/// The SDP tree starts if its root closes this share of the gap that the LP tree has left.
const TAKEOVER: f64 = 0.4;
/// Otherwise the LP restarts with the dual's curvature as cuts, if that closes this share of the
/// LP root's gap and is ahead of its tree.
const WORTH_CUTS: f64 = 0.3;

#[derive(Clone, Copy)]
enum Probe {
    InteriorPoint,
    FirstOrder,
}

/// Methods that return an `Option` give `None` once the whole problem is closed.
pub struct Root<'a, 'b> {
    finder: &'a Finder<'a>,
    settings: &'a Settings,
    pub ledger: &'a mut Ledger,
    report: Report<'b>,
    /// The order of a matrix that holds every product.
    order: usize,
    /// The narrowed box, and the best bound on it from any attempt.
    pub node: Node,
}

impl<'a, 'b> Root<'a, 'b> {
    pub fn new(
        finder: &'a Finder<'a>,
        settings: &'a Settings,
        ledger: &'a mut Ledger,
        report: Report<'b>,
    ) -> Self {
        let model = finder.model;
        let bound = Bound {
            value: finder.propagator.objective_range(&model.domain).lo,
            rigorous: model.rigorous,
        };
        ledger.floor.rigorous &= model.rigorous;
        let order = 1 + Lift::blocks_of(model).iter().map(Vec::len).sum::<usize>();
        Self {
            finder,
            settings,
            ledger,
            report,
            order,
            node: Node::root(model.domain.clone(), bound),
        }
    }

    pub fn run(&mut self) -> Option<(Tree, Halt)> {
        let (finder, model) = (self.finder, self.finder.model);
        finder.try_start(&mut self.ledger.best);
        if model.step.iter().all(|&step| step == 0.0)
            && let Some(bound) = convex::solve(finder, self.ledger)
        {
            self.raise(bound)?;
        }
        self.first_points();
        self.raise(Bound::NONE)?;
        let wanted = self.settings.node_engine;
        match self.semidefinite() {
            Some(engine)
                if wanted == NodeEngine::Semidefinite
                    || (wanted == NodeEngine::Auto && self.is_dense()) =>
            {
                Some(self.semidefinite_tree(&engine, Tree::new(self.node.clone())))
            }
            _ => self.linear_tree(),
        }
    }

    fn linear_tree(&mut self) -> Option<(Tree, Halt)> {
        let mut linear = LinearEngine::new(self.finder, Vec::new());
        let probes = self.probes();
        let mut until = probes.first().map_or(f64::INFINITY, |probe| TRIAL * probe.0);
        let mut tree = self.linear_root(&mut linear, until)?;
        let (first, mut cut_short) = (self.node.bound.value, self.ledger.work() >= until);
        for (price, probe) in probes {
            let hurried =
                first.is_infinite() || self.settings.node_engine == NodeEngine::Semidefinite;
            until = if hurried { 0.0 } else { TRIAL * price };
            let halt = tree.run(&linear, self.ledger, self.settings, until, &mut self.report);
            if halt != Halt::Paused {
                return Some((tree, halt));
            }
            let reached = tree.bound(self.ledger).value;
            let (mut rival, mut forms) = (Tree::new(self.node.clone()), Vec::new());
            let bound = match (probe, self.semidefinite()) {
                (Probe::InteriorPoint, _) => {
                    let strengthened = strengthen(
                        self.finder,
                        &self.node.domain,
                        self.settings.sdp_engine,
                        self.ledger,
                    );
                    forms = strengthened.forms;
                    strengthened.bound
                }
                (Probe::FirstOrder, Some(engine)) => {
                    rival.run(
                        &engine,
                        self.ledger,
                        self.settings,
                        self.ledger.work() + 1.0,
                        &mut self.report,
                    );
                    rival.final_bound(self.ledger)
                }
                (Probe::FirstOrder, None) => Bound::NONE,
            };
            let [of_root, of_tree] = [first, reached].map(|from| self.share(from, bound.value));
            self.log(&format!(
                "the SDP root closes {:.0}% of the LP root's gap and {:.0}% of the LP tree's",
                100.0 * of_root,
                100.0 * of_tree
            ));
            self.raise(bound)?;
            if let Some(engine) = self.semidefinite().filter(|_| {
                of_tree > TAKEOVER || self.settings.node_engine == NodeEngine::Semidefinite
            }) {
                return Some(match self.settings.node_engine {
                    NodeEngine::Auto => self.race((&engine, rival), (&linear, tree)),
                    _ => self.semidefinite_tree(&engine, rival),
                });
            }
            if of_root > WORTH_CUTS && of_tree > 0.0 && !forms.is_empty() {
                linear = LinearEngine::new(self.finder, forms);
                cut_short = true;
            }
            if std::mem::take(&mut cut_short) {
                tree = self.linear_root(&mut linear, f64::INFINITY)?;
            }
        }
        let halt = tree.run(&linear, self.ledger, self.settings, f64::INFINITY, &mut self.report);
        Some((tree, halt))
    }

    /// The SDP roots worth trying and the work that each is expected to take, cheapest first.
    fn probes(&self) -> Vec<(f64, Probe)> {
        let model = self.finder.model;
        let (mut probes, price, order) = (Vec::new(), strengthening_work(model), self.order);
        if self.settings.node_engine == NodeEngine::Linear || order == 1 {
            return probes;
        }
        if price < DEAREST_PROBE
            && price / 2.0 < self.settings.memory_limit
            && can_allocate(price / 2.0)
        {
            probes.push((price, Probe::InteriorPoint));
        }
        if order > SMALL_ORDER || probes.is_empty() {
            probes.push((
                300.0 * ((order as f64).powi(3) / 9.0 + 10.0 * model.nonzeros() as f64),
                Probe::FirstOrder,
            ));
        }
        probes.sort_by(|a, b| a.0.total_cmp(&b.0));
        probes
    }

    /// How much of the way from the bound `from` to the threshold the bound `to` goes.
    fn share(&self, from: f64, to: f64) -> f64 {
        let goal = if self.ledger.threshold().is_finite() {
            self.ledger.threshold()
        } else {
            to + to.abs()
        };
        if from.is_finite() && to.is_finite() {
            ((to - from) / (goal - from)).clamp(0.0, 1.0)
        } else {
            f64::from(to > from)
        }
    }

    fn log(&self, line: &str) {
        self.finder.control.log(|| line.into());
    }

    /// Takes in a bound on the whole problem.
    fn raise(&mut self, bound: Bound) -> Option<()> {
        self.node.bound = self.node.bound.max(bound);
        self.report.progress(self.ledger, self.node.bound.value.min(self.ledger.threshold()), 1);
        (!self.ledger.prunes(self.node.bound)
            && self.ledger.propagate(&self.finder.propagator, &mut self.node.domain, None))
        .then_some(())
    }

    /// A local solve from the middle of the box, then the origin and a random start if that fails.
    fn first_points(&mut self) {
        let (finder, domain) = (self.finder, &self.finder.model.domain);
        let middle: Vec<f64> = domain
            .iter()
            .map(|range| if range.is_bounded() { range.middle() } else { range.clamp(0.0) })
            .collect();
        finder.local(domain, &middle, WIDE, "local_solve", &mut self.ledger.best);
        if self.ledger.best.point.is_none() {
            // Doing nothing is often allowed, and any point is better than none.
            self.ledger.best.offer(finder.check(
                &domain.iter().map(|range| range.clamp(0.0)).collect::<Vec<_>>(),
                "rounding",
            ));
        }
        if self.ledger.best.point.is_none() {
            finder.local(
                domain,
                &sample::in_box(domain, &mut self.ledger.rng),
                WIDE,
                "local_solve",
                &mut self.ledger.best,
            );
        }
    }

    /// The first-order engine, if the variables of products are bounded and its matrices fit.
    fn semidefinite(&self) -> Option<SemidefiniteEngine<'a>> {
        let (model, order) = (self.finder.model, self.order);
        let equalities =
            model.rows.iter().filter(|row| row.side.is_point() && row.body.is_linear());
        let face: usize = equalities.map(|row| row.body.nonzeros() + 4).sum();
        let bytes = self.settings.threads as f64
            * (Splitting::memory(order) + 32.0 * (face * order) as f64);
        let bounded = model
            .products()
            .all(|(i, j)| self.node.domain[i].is_bounded() && self.node.domain[j].is_bounded());
        let fits = bounded
            && order <= LARGEST_ORDER
            && bytes < 0.5 * self.settings.memory_limit
            && can_allocate(bytes);
        fits.then(|| SemidefiniteEngine::new(self.finder, &self.node.domain, self.ledger))
    }

    /// Whether the objective has so many products per variable that an LP would be slow and weak.
    /// A convex one on variables with more than two values is better served by its tangents.
    fn is_dense(&self) -> bool {
        let (model, order) = (self.finder.model, self.order as f64);
        let products =
            model.objective.products().iter().filter(|product| product.0 != product.1).count()
                as f64;
        let binary = (0..model.variables()).all(|j| model.is_two_valued(j, model.domain[j]));
        let least = if model.rows.is_empty() { 0.02 } else { 0.15 } * order * order;
        order > 15.0
            && products >= least.max(3.0 * order)
            && (binary || !convex::has_convex_objective(model))
    }

    fn linear_root(&mut self, linear: &mut LinearEngine, until: f64) -> Option<Tree> {
        self.log("nodes: LP");
        let root = linear.root(&self.node.domain, self.node.bound, until, self.ledger)?;
        let n = self.node.domain.len();
        self.node.domain.copy_from_slice(&root.domain[..n]);
        self.raise(root.bound)?;
        Some(Tree::new(root))
    }

    /// A good root does not make a good tree, so both trees go on, in turns that grow. The one
    /// that last closed its gap faster gets most of the work, and the first to finish wins.
    fn race(
        &mut self,
        (dense, first): (&SemidefiniteEngine, Tree),
        (linear, second): (&LinearEngine, Tree),
    ) -> (Tree, Halt) {
        self.log("nodes: SDP and LP in turns");
        let settings =
            Settings { memory_limit: 0.5 * self.settings.memory_limit, ..*self.settings };
        let (mut trees, mut shares) = ([first, second], [1.0, TRAILING]);
        loop {
            let (turn, mut rates) = (self.ledger.work(), [0.0; 2]);
            for side in [0, 1] {
                let (before, start) = (trees[side].bound(self.ledger).value, self.ledger.work());
                let until = start + shares[side] * turn;
                let halt = match side {
                    0 => trees[0].run(dense, self.ledger, &settings, until, &mut self.report),
                    _ => trees[1].run(linear, self.ledger, &settings, until, &mut self.report),
                };
                if halt != Halt::Paused {
                    let ahead = usize::from(
                        trees[1].bound(self.ledger).value > trees[0].bound(self.ledger).value,
                    );
                    return (
                        std::mem::take(
                            &mut trees[if halt == Halt::Finished { side } else { ahead }],
                        ),
                        halt,
                    );
                }
                rates[side] = -(1.0 - self.share(before, trees[side].bound(self.ledger).value))
                    .ln()
                    / (self.ledger.work() - start);
            }
            shares = if rates[1] > rates[0] { [TRAILING, 1.0] } else { [1.0, TRAILING] };
        }
    }

    fn semidefinite_tree(&mut self, engine: &SemidefiniteEngine, mut tree: Tree) -> (Tree, Halt) {
        self.log("nodes: SDP");
        let halt = tree.run(engine, self.ledger, self.settings, f64::INFINITY, &mut self.report);
        (tree, halt)
    }
}
