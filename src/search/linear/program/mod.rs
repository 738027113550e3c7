//! The LP relaxation of one box: rows come in when violated and go when long idle.

mod rounds;

use std::sync::Arc;

pub use self::rounds::Effort;
use super::structure::Structure;
use crate::certify::{Cut, Lagrangian, Rows, Source};
use crate::engine::lp::{Held, Simplex};
use crate::numeric::Interval;
use crate::presolve::without_far_ends;
use crate::search::node::WarmStart;

/// A derived row goes after this many idle nodes, and a row of the model after so many.
const PATIENCE: u8 = 1;
const MODEL_PATIENCE: u8 = 6;
/// An LP is written anew once this share of its rows are due to go.
const CLUTTER: f64 = 0.25;

/// The rows of a solved LP, where each is held, and for how many nodes it has been idle.
#[derive(Clone, Debug, Default)]
pub struct Basis {
    columns: Vec<Held>,
    rows: Vec<(Source, Held, u8)>,
}

impl WarmStart for Basis {
    fn bytes(&self) -> usize {
        let cuts = self
            .rows
            .iter()
            .map(|row| if let (Source::Cut(cut), _, 0) = row { 12 * cut.terms().len() } else { 0 });
        self.columns.len() + size_of_val(&self.rows[..]) + cuts.sum::<usize>()
    }
}

#[derive(Clone, Default)]
pub struct Program {
    pub simplex: Simplex,
    pub rows: Rows,
    pub lagrangian: Lagrangian,
    /// Each column's interval, size and value.
    pub ranges: Vec<Interval>,
    pub sizes: Vec<f64>,
    pub point: Vec<f64>,
    pub sigma: Vec<f64>,
    /// Set when the LP has no bound: the direction in which it falls.
    pub ray: Option<Vec<f64>>,
    /// Whether `point` solves the LP.
    pub solved: bool,
    /// Whether it was left unsolved for want of work.
    pub is_cut_short: bool,
    /// Whether `sigma` proves that its box holds no feasible point.
    pub is_refuted: bool,
    /// Of each row of the model.
    pub in_lp: Vec<bool>,
    /// The box that the rows are written for. The columns' ranges may be narrower.
    frame: Vec<Interval>,
    /// The basis that it is at, if it has handed that down and is worth going on from.
    pub current: Option<Arc<Basis>>,
    idle: Vec<u8>,
    found: Vec<Source>,
}

impl Program {
    /// Makes this the LP of `domain` at `basis`. If it is there already, its rows and factors stay.
    pub fn enter(
        &mut self,
        structure: &Structure,
        domain: &[Interval],
        basis: Option<&Arc<Basis>>,
    ) {
        let is_there =
            self.current.take().zip(basis).is_some_and(|(own, other)| Arc::ptr_eq(&own, other));
        // The McCormick rows stay exact when a factor is fixed at an end.
        let is_alike = |&j: &usize| {
            let (old, new) = (self.frame[j], domain[j]);
            new == old || (new.is_point() && (new.lo == old.lo || new.hi == old.hi))
        };
        if !(is_there
            && structure.nonlinear.iter().all(is_alike)
            && self.restrict(structure, domain))
        {
            self.load(structure, domain, basis.map(Arc::as_ref));
        }
    }

    /// Moves to `domain` without writing the rows anew. False if they do not hold there.
    pub fn restrict(&mut self, structure: &Structure, domain: &[Interval]) -> bool {
        self.current = None;
        if !self.frame.iter().zip(domain).all(|(frame, &range)| frame.contains(range)) {
            return false;
        }
        let is_new: Vec<bool> =
            domain.iter().zip(&self.ranges).map(|(new, old)| new != old).collect();
        (0..domain.len()).filter(|&j| is_new[j]).for_each(|j| self.set_range(j, domain[j]));
        for (column, ..) in structure.lift.products().filter(|&(_, i, j)| is_new[i] || is_new[j]) {
            self.set_range(column, structure.lift.range(column, domain));
        }
        true
    }

    pub fn load(&mut self, structure: &Structure, domain: &[Interval], basis: Option<&Basis>) {
        let (model, lift) = (&structure.model, &structure.lift);
        self.current = None;
        domain.clone_into(&mut self.frame);
        self.ranges.clear();
        self.ranges.extend((0..lift.columns()).map(|column| lift.range(column, domain)));
        self.sizes.clear();
        for (j, &range) in domain.iter().enumerate() {
            let range = if structure.in_product[j] { range } else { without_far_ends(range) };
            let least = model.resolution[j] * if range.is_bounded() { 1e6 } else { 1e9 };
            self.sizes.push(range.finite_magnitude().max(if range.is_bounded() {
                least
            } else {
                least.max(1.0)
            }));
        }
        for (_, i, j) in lift.products() {
            self.sizes.push(self.sizes[i] * self.sizes[j]);
        }
        let held = |column: usize| basis.map_or(Held::Lower, |basis| basis.columns[column]);
        self.simplex.load(
            (0..lift.columns())
                .map(|column| (self.ranges[column], self.sizes[column], held(column))),
        );
        self.rows.clear();
        self.idle.clear();
        self.in_lp.clear();
        self.in_lp.resize(model.rows.len(), false);
        for (source, held, idle) in basis.iter().flat_map(|basis| &basis.rows) {
            self.add(structure, source.clone(), *held, *idle);
        }
    }

    /// Adds a row that is not held.
    pub fn add_loose(&mut self, structure: &Structure, source: Source) {
        self.add(structure, source, Held::No, 0);
    }

    fn add(&mut self, structure: &Structure, source: Source, held: Held, idle: u8) {
        if let Source::Constraint(k) = source {
            self.in_lp[k] = true;
        }
        let k = self.rows.len();
        if self.rows.push(source, &structure.model, &structure.lift, &self.frame) {
            self.simplex.add_row(
                self.rows.terms().row(k),
                self.rows.sides()[k],
                4.0 * (self.rows.error(k) + self.rows.slack(k)),
                held,
            );
            self.idle.push(idle);
        }
    }

    /// Narrows a variable's interval.
    pub fn set_range(&mut self, j: usize, range: Interval) {
        self.ranges[j] = range;
        self.simplex.set_range(j, range);
    }

    /// The basis for the next LP, without the rows that have been idle too long.
    pub fn hand_down(&mut self) -> Arc<Basis> {
        let (columns, held) = self.simplex.held().split_at(self.ranges.len());
        let mut rows = Vec::with_capacity(self.rows.len());
        for ((source, &held), idle) in self.rows.sources().iter().zip(held).zip(&mut self.idle) {
            *idle = if held == Held::No { idle.saturating_add(1) } else { 0 };
            let patience =
                if matches!(source, Source::Constraint(_)) { MODEL_PATIENCE } else { PATIENCE };
            rows.extend((*idle <= patience).then(|| (source.clone(), held, *idle)));
        }
        rows.shrink_to_fit();
        let is_tidy = rows.len() as f64 >= (1.0 - CLUTTER) * self.rows.len() as f64;
        let basis = Arc::new(Basis { columns: columns.to_vec(), rows });
        self.current = is_tidy.then(|| basis.clone());
        basis
    }

    /// The cuts that have lately been held.
    pub fn binding_cuts(&self) -> Vec<Arc<Cut>> {
        let recent =
            self.rows.sources().iter().zip(&self.idle).filter(|pair| *pair.1 <= MODEL_PATIENCE);
        recent
            .filter_map(|pair| if let Source::Cut(cut) = pair.0 { Some(cut.clone()) } else { None })
            .collect()
    }
}
