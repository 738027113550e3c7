//! The pieces in a checkpoint: each one's bound and point, and the tree of the one under way.

use super::{Errand, Pieces};
use crate::formats::checkpoint;

impl Pieces<'_> {
    /// The search of the whole as it stands, if the errand has a use for it.
    pub fn record(&self, errand: &Errand) -> Option<checkpoint::Search> {
        let mut search = errand.record.clone()?;
        let saved = |k: usize| checkpoint::Piece {
            problem: self.pieces[k].fingerprint(),
            bound: self.bounds[k].value(),
            point: self.point_of(k),
            is_under_way: self.under_way.as_ref().is_some_and(|under_way| under_way.0 == k),
        };
        // A stop that comes sooner may have kept the whole from a restart in better units.
        search.frontier = search.frontier.filter(|_| self.is_past_roots).map(|frontier| {
            checkpoint::Frontier { pieces: (0..self.pieces.len()).map(saved).collect(), ..frontier }
        });
        search.finds = errand.state.best.finds();
        let sum = self.context.claim(self.bound());
        search.bound = if sum.rigorous > search.bound.rigorous { sum } else { search.bound };
        Some(search)
    }

    /// The searches of the piece that a limit broke off.
    pub fn take_under_way(&mut self) -> Vec<checkpoint::Search> {
        self.under_way.take().map(|under_way| under_way.1).unwrap_or_default()
    }

    /// Takes in what was `saved` of the pieces that are still the same. `inner` are the searches of
    /// the one under way.
    pub fn recall(&mut self, saved: Vec<checkpoint::Piece>, mut inner: Vec<checkpoint::Search>) {
        for (k, (piece, saved)) in self.pieces.iter().zip(saved).enumerate() {
            let Some(bound) = piece.saved_bound(&saved) else { continue };
            self.bounds[k] = bound;
            if let Some(x) = saved.point {
                self.values[k] = piece.problem().objective_value(&x).unwrap_or(f64::INFINITY);
                piece.variables().iter().zip(x).for_each(|(&j, v)| self.z[j] = v);
            }
            self.is_past_roots = true;
            let fits = |own: &checkpoint::Search| own.problem.variables == saved.problem.variables;
            if saved.is_under_way && inner.first().is_some_and(fits) {
                self.under_way = Some((k, std::mem::take(&mut inner)));
            }
        }
    }
}
