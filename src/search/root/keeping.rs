//! The root's dealings with checkpoints and other ranks: saving, sharing and resuming its trees.

use super::{Root, Stage};
use crate::formats::checkpoint::{self, Engine, Frontier, Search};
use crate::search::keeper::describe;
use crate::search::linear::LinearEngine;
use crate::search::prices::Probe;
use crate::search::settings::{NodeEngine, Settings};
use crate::search::tree::{AnyTree, Halt, Tree, Until};

/// A piece is shared only after this much work, a tenth of a second. There may be thousands.
const SHARED_PIECE: f64 = 1e8;

/// The tree that a rival is racing against.
pub(super) type Rival<'t> = Option<&'t mut dyn AnyTree>;

impl<'a, 'c> Root<'a, '_, 'c> {
    /// Runs a tree until the work reaches `until`, on all ranks, and with the checkpoints that fall due.
    pub(super) fn drive(
        &mut self,
        tree: &mut dyn AnyTree,
        mut rival: Rival,
        until: f64,
        settings: &Settings,
    ) -> Halt {
        self.has_trees = true;
        rival.iter_mut().for_each(|rival| rival.rest(false, self.state));
        let is_early = self.keeper.is_in_piece() && self.state.work() < SHARED_PIECE;
        if !is_early && !self.context.control.stopped() {
            self.share(tree);
        }
        let halt = loop {
            let pause = Until { work: until, seconds: self.keeper.due() };
            let halt = tree.run(self.state, settings, pause, self.report);
            if halt != Halt::Paused {
                break halt;
            } else if self.keeper.is_due(self.context.control) {
                let frontier = self.frontier_of(tree, &mut rival);
                self.save(frontier);
            }
            if self.state.work() >= until {
                return Halt::Paused;
            }
        };
        tree.rest(true, self.state);
        if self.keeper.is_saving() && !self.state.is_decided() {
            self.frontier = self.frontier_of(tree, &mut rival.filter(|_| halt != Halt::Finished));
        }
        halt
    }

    fn share(&mut self, tree: &mut dyn AnyTree) {
        if !self.keeper.is_sharing() || tree.is_shared() {
            return;
        }
        let outline = tree.outline();
        let search = self.record(Some(self.frontier_with(vec![outline.clone()])));
        if let Some(link) = self.keeper.plant(search) {
            tree.share(&outline, link, self.settings.threads);
        }
    }

    /// `None` if neither has branched, since a new run had then better start at the beginning.
    fn frontier_of(&mut self, tree: &mut dyn AnyTree, rival: &mut Rival) -> Option<Frontier> {
        let mut trees = vec![tree.save(self.state)];
        self.bound = self.bound.max(tree.bound(self.state));
        trees.extend(rival.as_mut().map(|rival| rival.save(self.state)));
        let has_branched = |tree: &checkpoint::Tree| tree.cells.iter().all(|cell| cell.depth > 0);
        trees.iter().any(has_branched).then(|| self.frontier_with(trees))
    }

    pub(super) fn frontier_with(&self, trees: Vec<checkpoint::Tree>) -> Frontier {
        let root = self.context.legend(&[], &[]).cell(&self.region, &self.context.model.domain);
        let (scope, tried) = (self.context.scope(), self.tried.clone());
        Frontier { scope, root, tried, trees, pieces: Vec::new() }
    }

    pub(super) fn record(&self, frontier: Option<Frontier>) -> Search {
        let bound = self.state.ledger.of(&self.whole());
        describe(
            (self.context, self.state),
            bound,
            self.past_work,
            frontier.or_else(|| self.bare_frontier()),
        )
    }

    /// One without trees, if the bound holds within a radius: that means something only in its scope.
    pub fn bare_frontier(&self) -> Option<Frontier> {
        let bound = self.whole().bound();
        (bound.value() > bound.rigorous()).then(|| self.frontier_with(Vec::new()))
    }

    pub(super) fn save(&mut self, frontier: Option<Frontier>) {
        let searches = vec![self.record(frontier)];
        self.keeper.save(searches, self.state.budget.nodes, self.context.control);
    }

    /// Goes on with the `trees` of a checkpoint, and with those of the `probes` that were still to come.
    pub(super) fn resume(&mut self, trees: Vec<checkpoint::Tree>, probes: Vec<Probe>) -> Stage<'c> {
        self.has_trees = true;
        let is_linear = |tree: &checkpoint::Tree| matches!(tree.engine, Engine::Linear { .. });
        let (linear, others): (Vec<_>, Vec<_>) = trees.into_iter().partition(is_linear);
        let (linear, other) = (linear.into_iter().next(), others.into_iter().next());
        match (self.settings.node_engine, linear, other) {
            (NodeEngine::Auto, Some(linear), Some(other)) => {
                let (rival, lp) =
                    (self.restored(other.engine.clone(), other), self.restored_lp(linear));
                self.race(rival, lp)
            }
            (NodeEngine::Semidefinite, _, Some(saved))
            | (NodeEngine::Semidefinite, Some(saved), _) => {
                let tree = self.restored(Engine::Semidefinite, saved);
                self.finish("The saved nodes are bounded by SDPs, if those apply.", tree)
            }
            (NodeEngine::Auto, None, Some(saved)) => {
                let tree = self.restored(saved.engine.clone(), saved);
                self.finish("The saved nodes are bounded as before.", tree)
            }
            (_, Some(saved), _) | (_, _, Some(saved)) => {
                self.log("The saved nodes are bounded by LPs.");
                let tree = self.restored_lp(saved);
                self.resume_lp(tree, probes)
            }
            (_, None, None) => self.search_by_lp(probes),
        }
    }

    fn restored(&mut self, engine: Engine, saved: checkpoint::Tree) -> Box<dyn AnyTree + 'a> {
        let mut tree =
            self.site(&self.region).any_tree(&saved, &engine, self.past_work, self.state);
        self.share(&mut *tree);
        tree
    }

    fn restored_lp(&mut self, saved: checkpoint::Tree) -> Tree<LinearEngine<'a>> {
        let mut tree = self.site(&self.region).linear_tree(&saved, self.past_work, self.state);
        self.share(&mut tree);
        tree
    }
}
