//! What the semidefinite bounds cost on a model, in work and in memory, and when each is due.

use super::convex::has_convex_objective;
use super::semidefinite::strengthening_work;
use super::settings::{NodeEngine, Settings};
use crate::dual::{Lift, Plan};
use crate::engine::dense::can_allocate;
use crate::engine::splitting::Splitting;
use crate::presolve::Model;

/// The search for triangles takes the cube of the order in every round.
const LARGEST_ORDER: usize = 4000;
/// About the steps of a first-order root.
const ROOT_STEPS: f64 = 300.0;
/// A canonical dual of up to this much work, a few seconds, comes before any other SDP.
const AFFORDABLE_DUAL: f64 = 4e9;
/// Up to this order the interior-point root shows all that the first-order one could, unless a dense
/// objective needs more added rows than it can afford.
const SMALL_ORDER: usize = 30;
/// A dearer interior-point solve, about ten seconds, is not tried.
const DEAREST_PROBE: f64 = 3e10;
/// The LP tree gets this many times a strengthened root's price before that is solved.
const TRIAL: f64 = 3.0;
/// On 0-1 variables, where that root is at its best, an LP that is still at its own gets this share.
const BINARY_TRIAL: f64 = 0.25;
/// And this share of an affordable canonical dual's, so that a solve is never far behind the paper's
/// method, nor made much slower by it.
const DUAL_TRIAL: f64 = 0.3;
/// An LP tree starts again for more cuts after this much work, a second, or so much per term.
const LEAST_RECUT: f64 = 1e9;
const RECUT_PER_TERM: f64 = 1e5;
/// After a strengthened dual that was in vain, the next waits this many times longer.
const DOUBT: f64 = 5.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// The paper's dual, with its recovery.
    Canonical,
    /// The strengthened dual, by one engine or the other.
    InteriorPoint,
    FirstOrder,
}

/// A bound on the whole problem that is worth trying, and the work that it is expected to take.
#[derive(Clone, Copy)]
pub struct Probe {
    pub method: Method,
    pub price: f64,
    /// Whether it is the canonical dual by cliques.
    pub is_chordal: bool,
    /// The multiple of its price that the LP tree gets first.
    trial: f64,
    /// The same for a tree that has hardly begun to branch.
    short_trial: f64,
}

impl Probe {
    /// The work that the LP tree gets first.
    fn wait(self) -> f64 {
        self.trial * self.price
    }

    /// The same probe, which has turned out dearer.
    pub fn at_price(self, price: f64) -> Self {
        Self {
            price,
            trial: if price < AFFORDABLE_DUAL { self.trial } else { self.trial.max(1.0) },
            ..self
        }
    }

    /// Whether it need not wait if the LP has no bound. What lacks one often lacks a dual too.
    pub fn is_worth_a_hurry(self) -> bool {
        self.is_strengthened() || (self.method == Method::Canonical && self.price < AFFORDABLE_DUAL)
    }

    pub fn is_strengthened(self) -> bool {
        matches!(self.method, Method::InteriorPoint | Method::FirstOrder)
    }
}

/// The probes that are still to be made during an LP tree.
pub struct Schedule {
    probes: Vec<Probe>,
    /// The work at which the tree began.
    start: f64,
    doubt: f64,
}

impl Schedule {
    pub fn new(probes: Vec<Probe>, start: f64) -> Self {
        Self { probes, start, doubt: 1.0 }
    }

    pub fn next(&self) -> Option<Probe> {
        self.probes.first().copied()
    }

    /// The work at which the next probe is due.
    pub fn due(&self) -> f64 {
        self.after(|probe| probe.trial)
    }

    /// The same for a tree that is getting nowhere.
    pub fn earliest(&self) -> f64 {
        self.after(|probe| probe.short_trial)
    }

    fn after(&self, trial: fn(Probe) -> f64) -> f64 {
        let doubt = |probe: Probe| if probe.is_strengthened() { self.doubt } else { 1.0 };
        self.next()
            .map_or(f64::INFINITY, |probe| self.start + doubt(probe) * trial(probe) * probe.price)
    }

    pub fn is_dual_near(&self) -> bool {
        self.next().is_some_and(|probe| probe.trial == DUAL_TRIAL)
    }

    /// Ends the next probe, which may come again as `postponed`.
    pub fn strike_off(&mut self, was_in_vain: bool, postponed: Option<Probe>) {
        if self.probes.remove(0).is_strengthened() && was_in_vain {
            self.doubt = DOUBT;
            self.probes.sort_by_key(|probe| probe.is_strengthened());
        }
        if let Some(probe) = postponed.filter(|probe| probe.price < DEAREST_PROBE) {
            let place = self.probes.iter().position(|other| probe.wait() < other.wait());
            self.probes.insert(place.unwrap_or(self.probes.len()), probe);
        }
    }
}

/// The work after which an LP tree that is stuck starts again for more cuts, if it can have any.
pub fn trial_before_more_cuts(model: &Model) -> Option<f64> {
    (model.has_integers() && !model.rows.is_empty())
        .then(|| LEAST_RECUT.max(RECUT_PER_TERM * model.nonzeros() as f64))
}

/// The probes worth making, in the order in which they are due.
pub fn probes(model: &Model, settings: &Settings) -> Vec<Probe> {
    let (order, mut probes) = (order(model), Vec::new());
    if settings.node_engine == NodeEngine::Linear || order == 1 {
        return probes;
    }
    let short_trial = if is_binary(model) { BINARY_TRIAL } else { 1.0 };
    let strengthened =
        |method, price| Probe { method, price, is_chordal: false, trial: TRIAL, short_trial };
    let price = strengthening_work(model);
    let bytes = price / 2.0;
    if price < DEAREST_PROBE && bytes < settings.memory_limit && can_allocate(bytes) {
        probes.push(strengthened(Method::InteriorPoint, price));
    }
    if order > SMALL_ORDER || probes.is_empty() || is_dense(model) {
        probes.push(strengthened(Method::FirstOrder, first_order_root(model)));
    }
    probes.sort_by(|a, b| a.price.total_cmp(&b.price));
    let Plan { price, bytes, is_chordal, .. } = Plan::new(model, settings.sdp_engine);
    // The dual does not see what cuts and branching make of the integers in a sparse model's rows.
    let trial = match price {
        _ if is_chordal
            && model.rows.iter().any(|row| row.body.variables().any(|j| model.is_integer(j))) =>
        {
            TRIAL
        }
        ..AFFORDABLE_DUAL => DUAL_TRIAL,
        _ => 1.0,
    };
    let dual = Probe { method: Method::Canonical, price, is_chordal, trial, short_trial: trial };
    if price < DEAREST_PROBE && bytes < settings.memory_limit && can_allocate(bytes) {
        // A strengthened root may hand the search to the SDP tree, after which no probe is made.
        let place = probes.iter().position(|probe| dual.price < probe.wait().max(AFFORDABLE_DUAL));
        probes.insert(place.unwrap_or(probes.len()), dual);
    }
    probes
}

/// The most that the canonical dual may cost before an SDP tree starts. Without rows, that tree's
/// own root starts from the dual's solution.
pub fn dual_worth_before_sdp(model: &Model) -> f64 {
    if model.rows.is_empty() { 0.0 } else { AFFORDABLE_DUAL }
}

/// Whether the search should start on the SDP tree. A small problem with rows tries its LP first.
pub fn starts_on_sdp(model: &Model) -> bool {
    is_dense(model) && (order(model) > SMALL_ORDER || model.rows.is_empty() || is_binary(model))
}

/// Whether the objective has so many products per variable that an LP would be slow and weak.
/// A convex one on variables with more than two values is better served by its tangents.
fn is_dense(model: &Model) -> bool {
    let order = order(model) as f64;
    let products = model.objective.products().iter().filter(|term| term.0 != term.1).count();
    let least = if model.rows.is_empty() { 0.02 } else { 0.15 } * order * order;
    order > 15.0
        && products as f64 >= least.max(3.0 * order)
        && (is_binary(model) || !has_convex_objective(model))
}

fn is_binary(model: &Model) -> bool {
    (0..model.variables()).all(|j| model.is_two_valued(j, model.domain[j]))
}

/// The order of a matrix that holds every product.
fn order(model: &Model) -> usize {
    1 + Lift::blocks_of(model).iter().map(Vec::len).sum::<usize>()
}

/// The work of a root by the first-order engine. A step passes over the cone, the model, and the
/// products of linear rows with bounds.
pub fn first_order_root(model: &Model) -> f64 {
    let order = order(model) as f64;
    let linear =
        model.rows.iter().filter(|row| row.body.is_linear()).map(|row| row.body.nonzeros());
    let multiplied =
        (linear.sum::<usize>() as f64).min(order * order) * order.min(SMALL_ORDER as f64);
    // Without rows the matrix keeps a low rank, and the root starts from the dual's solution.
    let steps = if model.rows.is_empty() { ROOT_STEPS / 3.0 } else { ROOT_STEPS };
    steps * (order.powi(3) / 9.0 + 10.0 * model.nonzeros() as f64 + 2.0 * multiplied)
}

/// Whether every thread can hold the first-order engine's matrices.
pub fn first_order_fits(model: &Model, settings: &Settings) -> bool {
    let order = order(model);
    let equalities = model.rows.iter().filter(|row| row.side.is_point() && row.body.is_linear());
    let face: usize = equalities.map(|row| row.body.nonzeros() + 4).sum();
    let bytes = settings.threads as f64 * (Splitting::memory(order) + 32.0 * (face * order) as f64);
    order <= LARGEST_ORDER && bytes < 0.5 * settings.memory_limit && can_allocate(bytes)
}
