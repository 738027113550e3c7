//! The semidefinite relaxation of a model on the unit box. With only the model's rows and the
//! boxes, its dual is the paper's canonical dual (25)-(27); more rows strengthen it.

use super::{Bound, Factor, Lagrangian, Rows, Source, Space};
use crate::control::Control;
use crate::dual::Lift;
use crate::engine::sdp::{Cliques, Column, Proposal, Sdp, Settings};
use crate::engine::sparse::gather;
use crate::numeric::Interval;
use crate::presolve::Model;

/// An engine whose bound is this near its value has converged, and has nothing to refute.
const CONVERGED: f64 = 1e-6;

pub struct Relaxation<'a> {
    model: &'a Model,
    lift: Lift,
    /// The model's rows, the boxes of the variables in a block, then any added rows.
    rows: Rows,
    work: Lagrangian,
}

/// A solved relaxation.
#[derive(Clone, Debug)]
pub struct Relaxed {
    /// Infinite if the multipliers prove infeasibility.
    pub bound: Bound,
    /// One multiplier per row.
    pub sigma: Vec<f64>,
    /// One value per column of the lift: the mean x, then the second moments.
    pub moments: Vec<f64>,
    pub iterations: u64,
    /// Whether the bound has come up to the value of the moments.
    pub is_converged: bool,
    /// The engine's, if it counts it.
    pub work: Option<f64>,
}

/// The paper's row for a variable's bounds: (x−l)(u−x) ≥ 0, or the one bound that is finite.
fn box_source(j: usize, range: Interval) -> Option<Source> {
    match (range.lo.is_finite(), range.hi.is_finite()) {
        (true, true) => Some(Source::Product(Factor::Lower(j), Factor::Upper(j))),
        (true, false) => Some(Source::Product(Factor::Lower(j), Factor::One)),
        (false, true) => Some(Source::Product(Factor::Upper(j), Factor::One)),
        (false, false) => None,
    }
}

impl<'a> Relaxation<'a> {
    /// Only a dense or chordal lift can be solved.
    pub fn new(model: &'a Model, lift: Lift) -> Self {
        let mut relaxation =
            Self { model, lift, rows: Rows::default(), work: Lagrangian::default() };
        for k in 0..model.rows.len() {
            relaxation.add(Source::Constraint(k));
        }
        for j in 0..model.variables() {
            if relaxation.lift.is_in_block(j) {
                box_source(j, model.domain[j]).map(|source| relaxation.add(source));
            }
        }
        relaxation
    }

    pub fn model(&self) -> &'a Model {
        self.model
    }

    pub fn lift(&self) -> &Lift {
        &self.lift
    }

    pub fn rows(&self) -> &Rows {
        &self.rows
    }

    pub fn add(&mut self, source: Source) -> bool {
        self.rows.push(source, self.model, &self.lift, &self.model.domain)
    }

    /// Keeps the rows marked in `keep`.
    pub fn retain(&mut self, keep: &[bool]) {
        self.rows.retain(keep);
    }

    /// In a dense lift, column c as an entry of its block's matrix [1 xᵀ; x X], or as a scalar.
    pub fn column(&self, c: usize) -> Column {
        let (first, second) = self.lift.factors(c).map_or((None, c), |(i, j)| (Some(i), j));
        match self.lift.place(second) {
            Some((block, place)) => {
                let j = first.and_then(|i| self.lift.place(i)).map_or(0, |other| other.1 + 1);
                Column::Entry { block, i: place + 1, j }
            }
            None => Column::Scalar(self.model.domain[c]),
        }
    }

    /// The work space, and the rows as they hold on `domain`, a part of the model's box.
    pub(super) fn on<'b>(&'b mut self, domain: &'b [Interval]) -> (&'b mut Lagrangian, Space<'b>) {
        (&mut self.work, Space { model: self.model, lift: &self.lift, rows: &self.rows, domain })
    }

    /// The coefficient of each column in the objective's Lagrangian at `sigma`.
    pub fn reduced_costs(&mut self, sigma: &[f64]) -> Vec<f64> {
        let (work, space) = self.on(&self.model.domain);
        work.reduced_costs(space, sigma).to_vec()
    }

    /// The safe bound of `sigma` on `domain`, a part of the model's box.
    pub fn bound_on(
        &mut self,
        domain: &[Interval],
        sigma: &[f64],
        precision: f64,
        control: &Control,
    ) -> Bound {
        let (work, space) = self.on(domain);
        work.curved_bound(space, sigma, precision, control)
    }

    /// The safe bound of `sigma` on the model's box.
    pub fn bound(&mut self, sigma: &[f64], precision: f64, control: &Control) -> Bound {
        self.bound_on(&self.model.domain, sigma, precision, control)
    }

    /// An infinite bound if `sigma` proves that no point is feasible.
    pub fn refutation(&mut self, sigma: &[f64], control: &Control) -> Option<Bound> {
        let (work, space) = self.on(&self.model.domain);
        work.curved_refutation(space, sigma, control)
    }

    /// Asks an interior-point engine for multipliers, and keeps those that prove the most.
    /// `settings.target` includes the objective's constant.
    pub fn solve(&mut self, settings: &Settings) -> Relaxed {
        let (control, constant) = (settings.control, self.model.constant);
        let settings = Settings { target: settings.target - constant, ..*settings };
        let mut proposal =
            control.contain(|| self.propose(&settings)).flatten().unwrap_or_default();
        proposal.values.resize(self.lift.columns(), 0.0);
        let mut best = Relaxed {
            bound: Bound::NONE,
            sigma: vec![0.0; self.rows.len()],
            moments: proposal.values,
            iterations: proposal.iterations,
            is_converged: false,
            work: proposal.work,
        };
        let value = gather(self.lift.objective(), &best.moments);
        let size = if self.lift.is_dense() { 1.0 } else { 1e-3 } + value.abs();
        let precision = 0.1 * settings.tolerance * size;
        let is_converged = |bound: f64| (bound - value - constant).abs() <= CONVERGED * size;
        for sigma in proposal.multipliers {
            let bound = self.bound(&sigma, precision, control);
            let is_doubtful = !is_converged(bound.value()) && !self.model.rows.is_empty();
            let refutation = is_doubtful.then(|| self.refutation(&sigma, control)).flatten();
            self.keep_better(&mut best, refutation.unwrap_or(bound), sigma);
        }
        // With free variables, G may be too nearly singular at the last iterate to be verified.
        let has_free = self.model.domain.iter().any(|range| !range.is_bounded());
        for sigma in proposal.earlier.into_iter().rev().filter(|_| has_free) {
            if best.bound.rigorous() > f64::NEG_INFINITY || control.stopped() {
                break;
            }
            let bound = self.bound(&sigma, precision, control);
            self.keep_better(&mut best, bound, sigma);
        }
        Relaxed { is_converged: is_converged(best.bound.value()), ..best }
    }

    fn propose(&self, settings: &Settings) -> Option<Proposal> {
        let (lift, cost) = (&self.lift, self.lift.objective());
        let (rows, sides) = (self.rows.terms(), self.rows.sides());
        if lift.is_dense() {
            let orders = lift.blocks.iter().map(|block| block.len() + 1).collect();
            let columns = (0..lift.columns()).map(|c| self.column(c)).collect();
            return Some(Sdp { orders, columns, cost, rows, sides }.solve(settings));
        }
        let range = |c: usize| match self.model.domain.get(c) {
            Some(&range) if !lift.is_in_block(c) => range,
            _ => Interval::ALL,
        };
        let cliques = lift.blocks.iter().map(|block| lift.triangle(block)).collect();
        let ranges = (0..lift.columns()).map(range).collect();
        Cliques { cliques, ranges, cost, rows, sides }.solve(settings)
    }

    fn keep_better(&mut self, best: &mut Relaxed, bound: Bound, sigma: Vec<f64>) {
        if bound.value() > best.bound.value() {
            let (_, space) = self.on(&self.model.domain);
            best.sigma =
                sigma.iter().enumerate().map(|(k, &weight)| space.usable(k, weight)).collect();
        }
        best.bound = best.bound.max(bound);
    }
}
