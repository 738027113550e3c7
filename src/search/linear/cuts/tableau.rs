//! An LP's rows and point, as the searches for rounding cuts read them.

use std::cell::Cell;

use super::rounding::Entry;
use crate::certify::Space;
use crate::engine::sparse::{SparseRows, gather};
use crate::numeric::Interval;

pub struct Tableau<'a> {
    pub space: Space<'a>,
    /// Of each column, and then of each row's activity.
    pub ranges: Vec<Interval>,
    values: Vec<f64>,
    pub is_whole: Vec<bool>,
    pub by_column: SparseRows,
    /// Each row's largest coefficient.
    sizes: Vec<f64>,
    /// For a continuous column: a row in it and one integer that is as near as its own bounds, and
    /// its coefficient there.
    pub variable_bounds: Vec<Option<(usize, f64)>>,
    pub work: Cell<usize>,
}

impl<'a> Tableau<'a> {
    pub fn new(space: Space<'a>, point: &[f64]) -> Self {
        let (n, rows) = (point.len(), space.rows.terms());
        let mut tableau = Self {
            space,
            ranges: (0..n).map(|column| space.lift.range(column, space.domain)).collect(),
            values: point.to_vec(),
            is_whole: (0..n).map(|column| space.is_whole(column)).collect(),
            by_column: SparseRows::default(),
            sizes: Vec::new(),
            variable_bounds: vec![None; n],
            work: Cell::new(40 * rows.nonzeros() + 20 * n),
        };
        tableau.by_column.transpose_of(rows, n);
        for (k, &side) in space.rows.sides().iter().enumerate() {
            let terms = rows.row(k);
            let is_whole = terms.iter().all(|&(c, v)| tableau.is_whole[c] && v == v.round());
            tableau.is_whole.push(is_whole && !side.is_point() && side.integers(0.0) == side);
            tableau.ranges.push(side);
            tableau.values.push(gather(terms, point));
            tableau.sizes.push(terms.iter().fold(1e-300, |max, term| term.1.abs().max(max)));
        }
        tableau.find_variable_bounds();
        tableau
    }

    fn find_variable_bounds(&mut self) {
        for column in
            (0..self.columns()).filter(|&c| !self.is_whole[c] && !self.ranges[c].is_point())
        {
            let is_bound = |&&(k, _): &&(usize, f64)| {
                let terms = self.space.rows.terms().row(k);
                terms.len() == 2 && terms.iter().any(|term| self.is_whole[term.0])
            };
            let distance = |&(k, own): &(usize, f64)| {
                self.entry(self.columns() + k, 1.0).distance() / own.abs()
            };
            let bounds = self.by_column.row(column).iter().filter(is_bound).copied();
            let nearest = bounds.min_by(|a, b| distance(a).total_cmp(&distance(b)));
            let own = self.entry(column, 1.0).distance();
            self.variable_bounds[column] = nearest.filter(|row| distance(row) <= own + 1e-9);
        }
    }

    pub fn columns(&self) -> usize {
        self.by_column.len()
    }

    /// A longer cut would slow the LP more than it helps.
    pub fn longest_cut(&self) -> usize {
        (100 + self.columns() / 8).min(600)
    }

    pub fn spend(&self, work: usize) {
        self.work.set(self.work.get() + work);
    }

    /// A column or an activity, measured from its nearer end.
    pub fn entry(&self, index: usize, weight: f64) -> Entry {
        let (range, value) = (self.ranges[index], self.values[index]);
        let sign = if value - range.lo <= range.hi - value { 1.0 } else { -1.0 };
        Entry { index, weight, range, value, is_whole: self.is_whole[index], sign }
    }

    /// How far a row is from its nearer side, against its largest coefficient.
    pub fn room(&self, k: usize) -> f64 {
        self.entry(self.columns() + k, 1.0).distance() / self.sizes[k]
    }

    /// The terms of a weighted sum of rows.
    pub fn columns_of(&self, weights: &[(usize, f64)]) -> Vec<(usize, f64)> {
        let rows = self.space.rows.terms();
        let scaled =
            |&(k, weight): &(usize, f64)| rows.row(k).iter().map(move |&(c, v)| (c, weight * v));
        let mut terms: Vec<_> = weights.iter().flat_map(scaled).collect();
        self.spend(100 + 25 * terms.len());
        crate::certify::merge(&mut terms);
        terms
    }
}
