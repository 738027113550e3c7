//! Running a tree from the root, with pauses for the log, the dearer heuristics and restarts.

use std::ops::ControlFlow::{Break, Continue};

use super::{End, Root, Stage};
use crate::certify::Bound;
use crate::search::linear::LinearEngine;
use crate::search::race::Race;
use crate::search::state::State;
use crate::search::task::Engine;
use crate::search::tree::{Halt, Tree};

/// A long root pauses after this much work, and once all work has grown by this factor.
const ROOT_SLICE: f64 = 2e8;
const ROOT_GROWTH: f64 = 1.4;

impl<'c> Root<'_, '_, 'c> {
    /// Bounds and narrows the root of an LP tree that has not branched, until the work reaches `until`.
    pub(super) fn work_on_root(&mut self, tree: &mut Tree<LinearEngine>, until: f64) -> Stage<'c> {
        loop {
            let (pause, mut is_done) =
                (until.min(ROOT_SLICE + ROOT_GROWTH * self.state.work()), true);
            tree.with_root(|engine, root| {
                is_done = engine.root(root, pause, self.state);
                self.region = root.region.clone().in_model(&self.context.model);
            });
            self.raise(Bound::NONE)?;
            self.improve(0.0)?;
            if is_done || self.state.work() >= until || self.context.control.stopped() {
                return self.refocus_if_needed();
            }
        }
    }

    /// Gives the dearer heuristics their turn, before `coming` work that cannot be paused.
    pub(super) fn improve(&mut self, coming: f64) -> Stage<'c> {
        let (before, whole) = (self.state.best.value(), self.whole());
        let bound = whole.bound().value();
        let mut found = |state: &State| (self.report)(state.snapshot(bound, self.open_nodes));
        self.improver.take_turn(
            (whole.domain(), bound),
            coming,
            self.settings,
            self.state,
            &mut found,
        );
        if self.state.best.value() < before { self.raise(Bound::NONE) } else { Continue(()) }
    }

    /// Runs a tree until the work reaches `until`. If it ends before that, so does the search.
    pub(super) fn advance<E: Engine>(&mut self, tree: &mut Tree<E>, until: f64) -> Stage<'c> {
        loop {
            let pause = until.min(self.improver.next_turn(self.state));
            let before = self.state.best.value();
            let halt = tree.run(self.state, self.settings, pause, self.report);
            self.bound = self.bound.max(tree.bound(self.state));
            self.open_nodes = tree.open_nodes();
            if halt != Halt::Paused {
                return Break(End::Halted(halt));
            }
            self.improve(0.0)?;
            if self.state.best.value() < before && self.context.model.has_integers() {
                tree.engine().narrow_whole(&mut self.region, self.state);
                self.raise(Bound::NONE)?;
                self.refocus_if_needed()?;
            }
            if self.state.work() >= until {
                return Continue(());
            }
        }
    }

    pub(super) fn finish<E: Engine>(&mut self, announcement: &str, mut tree: Tree<E>) -> Stage<'c> {
        self.log(announcement);
        self.advance(&mut tree, f64::INFINITY)
    }

    pub(super) fn race<E: Engine>(
        &mut self,
        mut sdp: Tree<E>,
        mut lp: Tree<LinearEngine>,
    ) -> Stage<'c> {
        self.log("A tree of SDPs takes turns with the tree of LPs.");
        let mut race = Race::new(self.settings);
        loop {
            let halt = race.lap(&mut sdp, &mut lp, self.state, self.report);
            self.bound = self.bound.max(sdp.bound(self.state)).max(lp.bound(self.state));
            self.open_nodes = sdp.open_nodes() + lp.open_nodes();
            halt.map_or(Continue(()), |halt| Break(End::Halted(halt)))?;
            self.improve(0.0)?;
        }
    }
}
