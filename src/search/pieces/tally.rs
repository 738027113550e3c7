//! The best bound and point of each piece so far.

use crate::certify::{Piece, PieceBound};
use crate::recover::{Best, Finder};

#[derive(Clone)]
pub struct Tally {
    pub bounds: Vec<PieceBound>,
    /// Each piece's best value, and their points together.
    pub values: Vec<f64>,
    z: Vec<f64>,
}

impl Tally {
    /// `z` stands in for the points that are still to be found.
    pub fn new(count: usize, z: Vec<f64>) -> Self {
        Self { bounds: vec![PieceBound::NONE; count], values: vec![f64::INFINITY; count], z }
    }

    /// The best point of piece `k`.
    pub fn point(&self, k: usize, piece: &Piece) -> Option<Vec<f64>> {
        let x = || piece.variables().iter().map(|&j| self.z[j]).collect();
        self.values[k].is_finite().then(x)
    }

    /// Keeps the point `x` of piece `k` if it is better.
    pub fn improve(&mut self, k: usize, piece: &Piece, x: &[f64]) {
        let value = piece.problem().objective_value(x).unwrap_or(f64::INFINITY);
        if value < self.values[k] {
            self.values[k] = value;
            piece.variables().iter().zip(x).for_each(|(&j, &v)| self.z[j] = v);
        }
    }

    /// Offers the points together, once each piece has one.
    pub fn offer(&self, finder: &Finder, best: &mut Best) {
        if self.values.iter().all(|value| value.is_finite()) {
            finder.accept(&self.z, None, "parts", best);
        }
    }
}
