//! The semidefinite relaxation of a model on the unit box. With only the model's rows and the
//! boxes, its dual is the paper's canonical dual (25)-(27); more rows strengthen it.

use super::{Bound, Factor, Goal, Lagrangian, Lift, Rows, Source};
use crate::control::Control;
use crate::engine::sdp::{Column, Engine, Sdp, Settings};
use crate::numeric::Interval;
use crate::presolve::Model;

pub struct Relaxation<'a> {
    pub model: &'a Model,
    pub lift: Lift,
    /// The model's rows, the boxes of the variables in a block, then any added rows.
    pub rows: Rows,
    pub objective: Vec<(usize, f64)>,
    /// Work space only. Handing it out would let a stale one be taken for the objective's.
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
}

/// The paper's row for a variable's bounds: (x−l)(u−x) ≥ 0, or the one bound that is finite.
pub fn box_source(j: usize, range: Interval) -> Option<Source> {
    match (range.lo.is_finite(), range.hi.is_finite()) {
        (true, true) => Some(Source::Product(Factor::Lower(j), Factor::Upper(j))),
        (true, false) => Some(Source::Product(Factor::Lower(j), Factor::One)),
        (false, true) => Some(Source::Product(Factor::Upper(j), Factor::One)),
        (false, false) => None,
    }
}

impl<'a> Relaxation<'a> {
    /// Variables outside the `blocks` must appear only linearly.
    pub fn new(model: &'a Model, blocks: Vec<Vec<usize>>) -> Self {
        let lift = Lift::dense(model.variables(), blocks);
        let objective = lift.terms(&model.objective).collect();
        let mut relaxation =
            Self { model, lift, rows: Rows::default(), objective, work: Lagrangian::default() };
        for k in 0..model.rows.len() {
            relaxation.add(Source::Constraint(k));
        }
        for j in 0..model.variables() {
            if relaxation.lift.place(j).is_some() {
                box_source(j, model.domain[j]).map(|source| relaxation.add(source));
            }
        }
        relaxation
    }

    /// The bytes that `engine` needs for these blocks, without added rows.
    pub fn memory(model: &Model, blocks: &[Vec<usize>], engine: Engine) -> f64 {
        let boxes: usize = blocks.iter().map(Vec::len).sum();
        engine.memory(blocks.iter().map(|block| block.len() + 1), model.rows.len() + boxes)
    }

    pub fn add(&mut self, source: Source) -> bool {
        self.rows.push(source, self.model, &self.lift, &self.model.domain)
    }

    /// Column c as an entry of its block's matrix [1 xᵀ; x X], or as a scalar.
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

    /// The objective's Lagrangian at `sigma`, and the lift that it is written in.
    pub fn lagrangian(&mut self, sigma: &[f64]) -> (&Lagrangian, &Lift) {
        (
            self.work.rebuild(
                Goal::Objective(self.model, &self.objective),
                &self.lift,
                &self.rows,
                sigma,
            ),
            &self.lift,
        )
    }

    /// The safe bound of `sigma` on `domain`.
    pub fn bound_on(
        &mut self,
        domain: &[Interval],
        sigma: &[f64],
        precision: f64,
        control: &Control,
    ) -> Bound {
        let (lagrangian, lift) = self.lagrangian(sigma);
        lagrangian.bound(lift, domain, precision, control)
    }

    /// The safe bound of `sigma` on the model's box.
    pub fn bound(&mut self, sigma: &[f64], precision: f64, control: &Control) -> Bound {
        self.bound_on(&self.model.domain, sigma, precision, control)
    }

    /// An infinite bound if `sigma` proves that no point is feasible.
    pub fn refutation(&mut self, sigma: &[f64], control: &Control) -> Option<Bound> {
        self.work.refute(self.model, &self.lift, &self.rows, sigma, control)
    }

    /// Solves by an interior-point engine. `settings.target` includes the objective's constant.
    pub fn solve(&mut self, settings: &Settings) -> Relaxed {
        let sdp = Sdp {
            orders: self.lift.blocks.iter().map(|block| block.len() + 1).collect(),
            columns: (0..self.lift.columns()).map(|c| self.column(c)).collect(),
            cost: &self.objective,
            rows: &self.rows.terms,
            sides: &self.rows.sides,
        };
        let proposal =
            sdp.solve(&Settings { target: settings.target - self.model.constant, ..*settings });
        let mut best = Relaxed {
            bound: Bound::NONE,
            sigma: vec![0.0; self.rows.len()],
            moments: proposal.values,
            iterations: proposal.iterations,
        };
        let value = crate::engine::sparse::gather(&self.objective, &best.moments);
        for mut sigma in proposal.multipliers {
            for (weight, side) in sigma.iter_mut().zip(&self.rows.sides) {
                *weight = if (*weight * if *weight > 0.0 { side.hi } else { side.lo }).is_finite() {
                    *weight
                } else {
                    0.0
                };
            }
            let mut bound = self.bound(
                &sigma,
                0.1 * settings.tolerance * (1.0 + value.abs()),
                settings.control,
            );
            // An engine that converged has a bound that matches its value, and nothing to refute.
            if (bound.value - value - self.model.constant).abs() > 1e-6 * (1.0 + value.abs())
                && !self.model.rows.is_empty()
            {
                bound = self.refutation(&sigma, settings.control).unwrap_or(bound);
            }
            if bound.value > best.bound.value {
                (best.bound, best.sigma) = (bound, sigma);
            }
        }
        best
    }
}
