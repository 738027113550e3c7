//! The pieces in a checkpoint: each one's bound and point, and the tree of the one under way.

use super::tally::Tally;
use super::{Errand, Pieces};
use crate::formats::checkpoint::{self, Search};
use crate::recover::{Best, Finder};

impl Pieces<'_> {
    /// The search of the whole as it stands, if the errand has a use for it.
    pub fn record(&self, errand: &Errand) -> Option<Search> {
        Some(self.record_of(errand.record.clone()?, &self.tally, &errand.state.best))
    }

    /// The record of the `whole` while piece `k` is searched. It has the bound and the point that
    /// the `inner` search has reached, since a reader may have no use for that search.
    pub(super) fn record_around(
        &self,
        whole: Search,
        (k, inner): (usize, &Search),
        finder: &Finder,
        mut best: Best,
    ) -> Search {
        let mut tally = self.tally.clone();
        tally.bounds[k].raise_to(inner.bound);
        if let Some(x) = &inner.finds.point {
            tally.improve(k, &self.pieces[k], x);
            tally.offer(finder, &mut best);
        }
        self.record_of(whole, &tally, &best)
    }

    fn record_of(&self, mut search: Search, tally: &Tally, best: &Best) -> Search {
        let saved = |k: usize| checkpoint::Piece {
            problem: self.pieces[k].fingerprint(),
            bound: tally.bounds[k].value(),
            point: tally.point(k, &self.pieces[k]),
            is_under_way: self.under_way.as_ref().is_some_and(|under_way| under_way.0 == k),
        };
        // A stop that comes sooner may have kept the whole from a restart in better units.
        search.frontier = search.frontier.filter(|_| self.is_past_roots).map(|frontier| {
            checkpoint::Frontier { pieces: (0..self.pieces.len()).map(saved).collect(), ..frontier }
        });
        search.finds = best.finds();
        let sum = self.context.claim(self.context.sum_of_pieces(self.whole, &tally.bounds));
        search.bound = if sum.rigorous > search.bound.rigorous { sum } else { search.bound };
        search
    }

    /// The searches of the piece that a limit broke off.
    pub fn take_under_way(&mut self) -> Vec<Search> {
        self.under_way.take().map(|under_way| under_way.1).unwrap_or_default()
    }

    /// Takes in what was `saved` of the pieces that are still the same. `inner` are the searches of
    /// the one under way.
    pub fn recall(&mut self, saved: Vec<checkpoint::Piece>, mut inner: Vec<Search>) {
        for (k, (piece, saved)) in self.pieces.iter().zip(saved).enumerate() {
            let Some(bound) = piece.saved_bound(&saved) else { continue };
            self.tally.bounds[k] = bound;
            saved.point.inspect(|x| self.tally.improve(k, piece, x));
            self.is_past_roots = true;
            let fits = |own: &Search| own.problem.variables == saved.problem.variables;
            if saved.is_under_way && inner.first().is_some_and(fits) {
                self.under_way = Some((k, std::mem::take(&mut inner)));
            }
        }
    }
}
