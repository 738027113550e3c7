//! A worker's search of one tree.

use std::sync::mpsc::{Sender, channel};

use super::member::{Link, Post};
use super::message::{Order, Outbox};
use crate::Problem;
use crate::certify::Context;
use crate::control::Control;
use crate::formats::checkpoint::Search;
use crate::recover::Finder;
use crate::search::restore::{Site, root_of, tolerances};
use crate::search::settings::Settings;
use crate::search::state::State;
use crate::search::tree::Until;

pub struct Job {
    link: Link,
    settings: Settings,
    seed: u64,
}

impl Job {
    /// Also returns where to put the tree's orders. The job ends when that is dropped.
    pub fn new(tree: u64, outbox: Outbox, settings: Settings, seed: u64) -> (Self, Sender<Order>) {
        let (sender, orders) = channel();
        let link = Link { orders, post: Post::Worker { outbox, tree } };
        // The hub counts the nodes.
        (Self { link, settings: Settings { node_limit: f64::INFINITY, ..settings }, seed }, sender)
    }

    /// Searches the tree that the last of the `searches` outlines. A worker that cannot build it
    /// gives no account, and so gets no cells.
    pub fn run(self, problem: &Problem, searches: &[Search], control: &Control) -> Option<()> {
        let search = searches.first()?;
        let scope = &search.frontier.as_ref()?.scope;
        self.descend(&Context::in_scope(problem, tolerances(search.aim), control, scope)?, searches)
    }

    /// `context` is for the first of the `searches`.
    fn descend(self, context: &Context, searches: &[Search]) -> Option<()> {
        let (search, inner) = searches.split_first()?;
        let frontier = search.frontier.as_ref()?;
        let root = root_of(context, frontier);
        if let Some(next) = inner.first() {
            let k = frontier.pieces.iter().position(|piece| piece.is_under_way)?;
            let pieces = context.pieces(&root)?;
            let piece =
                pieces.get(k).filter(|own| own.fingerprint() == frontier.pieces[k].problem)?;
            let (gap, scope) = (tolerances(next.aim).gap, &next.frontier.as_ref()?.scope);
            return self.descend(&piece.context_in(context, gap, scope)?, inner);
        }
        let cutoff = context.problem.sense().sign() * search.aim.cutoff;
        let (finder, state) =
            (Finder::new(context), &mut State::new(context, Some(cutoff), self.seed));
        state.best.take_in(search.finds.clone(), "another_rank", context);
        let site =
            Site { context, finder: &finder, root: &root, settings: &self.settings, ranks: 1 };
        let outline = frontier.trees.first()?;
        let mut tree = site.any_tree(outline, &outline.engine, search.work, state);
        tree.share(outline, self.link, self.settings.threads);
        tree.run(state, &self.settings, Until::work(f64::INFINITY), &mut |_| {});
        Some(())
    }
}
