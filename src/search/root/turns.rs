//! Running a tree from the root, with pauses for the log, the dearer heuristics and restarts.

use std::ops::ControlFlow::{Break, Continue};

use super::{End, Root, Stage};
use crate::certify::Bound;
use crate::search::linear::LinearEngine;
use crate::search::race::{Race, Turn};
use crate::search::settings::Settings;
use crate::search::state::State;
use crate::search::tree::{AnyTree, Halt, Tree};

/// A long root pauses after this much work, and once all work has grown by this factor.
const ROOT_SLICE: f64 = 2e8;
const ROOT_GROWTH: f64 = 1.4;
/// Turns are shares of the work so far, which a resumed race may not have done yet.
const LEAST_LAP: f64 = 1e3;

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
    pub(super) fn advance(&mut self, tree: &mut dyn AnyTree, until: f64) -> Stage<'c> {
        loop {
            let pause = until.min(self.improver.next_turn(self.state));
            let before = self.state.best.value();
            let halt = self.drive(tree, None, pause, self.settings);
            self.bound = self.bound.max(tree.bound(self.state));
            self.open_nodes = tree.open_nodes();
            if halt != Halt::Paused {
                return Break(End::Halted(halt));
            }
            self.improve(0.0)?;
            if self.state.best.value() < before && self.context.model.has_integers() {
                tree.narrow_whole(&mut self.region, self.state);
                self.raise(Bound::NONE)?;
                self.refocus_if_needed()?;
            }
            if self.state.work() >= until {
                return Continue(());
            }
        }
    }

    pub(super) fn finish(
        &mut self,
        announcement: &str,
        mut tree: Box<dyn AnyTree + '_>,
    ) -> Stage<'c> {
        self.log(announcement);
        self.advance(&mut *tree, f64::INFINITY)
    }

    pub(super) fn race(
        &mut self,
        mut sdp: Box<dyn AnyTree + '_>,
        mut lp: Tree<LinearEngine>,
    ) -> Stage<'c> {
        self.log("A tree of SDPs takes turns with the tree of LPs.");
        let mut race = Race::new(self.context.model.has_integers());
        loop {
            let [first, second] = race.shares.map(|share| share * self.state.work().max(LEAST_LAP));
            let turns = (self.turn(&mut *sdp, &mut lp, first))
                .and_then(|of_sdp| Ok([of_sdp, self.turn(&mut lp, &mut *sdp, second)?]));
            self.bound = self.bound.max(sdp.bound(self.state)).max(lp.bound(self.state));
            self.open_nodes = sdp.open_nodes() + lp.open_nodes();
            let reached = [sdp.reached(self.state), lp.reached(self.state)];
            match turns {
                Ok(turns) => race.judge(turns, reached, self.state),
                Err(halt) => return Break(End::Halted(halt)),
            }
            self.improve(0.0)?;
        }
    }

    /// Gives a tree this much work, in half of the memory.
    fn turn(
        &mut self,
        tree: &mut dyn AnyTree,
        rival: &mut dyn AnyTree,
        work: f64,
    ) -> Result<Turn, Halt> {
        let settings =
            Settings { memory_limit: 0.5 * self.settings.memory_limit, ..*self.settings };
        let (before, start, nodes) =
            (tree.reached(self.state), self.state.work(), self.state.budget.nodes);
        match self.drive(tree, Some(rival), start + work, &settings) {
            Halt::Paused => {
                let left = 1.0 - self.state.share_of_gap(before, tree.reached(self.state));
                let pace = -left.ln() / (self.state.work() - start);
                Ok(Turn { pace, nodes: self.state.budget.nodes - nodes })
            }
            halt => Err(halt),
        }
    }
}
