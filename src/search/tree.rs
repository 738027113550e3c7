//! Branch and bound: an engine and its open nodes.

use super::node::Node;
use super::open::Open;
use super::ranks::{Link, Member};
use super::run::Run;
use super::settings::{Report, Settings};
use super::state::State;
use super::stock::Stock;
use super::task::{Engine, Task, plunge};
use crate::certify::{Bound, Legend, Region};
use crate::formats::checkpoint::{self, Cell, Claim};

/// Why [`AnyTree::run`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// No node is left, or unboundedness is proven.
    Finished,
    /// The time is up, or the caller interrupted.
    Stopped,
    NodeLimit,
    MemoryLimit,
    /// The work or the time that this call was given is over.
    Paused,
}

/// A tree pauses when the state's work or the solve's clock reaches this.
#[derive(Clone, Copy)]
pub struct Until {
    pub work: f64,
    pub seconds: f64,
}

impl Until {
    pub fn work(work: f64) -> Self {
        Self { work, seconds: f64::INFINITY }
    }
}

pub struct Tree<E: Engine> {
    engine: E,
    stock: Stock<E::Warm>,
    /// If other ranks search it too.
    member: Option<Box<Member>>,
    /// Saved cells for those ranks. The tree must be shared before anything else is done with it.
    hands: Vec<Vec<Cell>>,
}

/// A tree, whatever its engine.
pub trait AnyTree {
    /// Searches `until` it is time to pause, or something else ends it.
    fn run(&mut self, state: &mut State, settings: &Settings, until: Until, report: Report)
    -> Halt;

    /// The bound on the whole problem: that of the open nodes and of all that has been closed.
    fn bound(&self, state: &State) -> Bound;

    /// The value of [`AnyTree::bound`], without a pass over the nodes.
    fn reached(&self, state: &State) -> f64;

    fn open_nodes(&self) -> usize;

    /// See [`Engine::narrow_whole`].
    fn narrow_whole(&self, whole: &mut Region, state: &State);

    /// What it takes to make a tree for its cells.
    fn outline(&self) -> checkpoint::Tree;

    /// The outline with the cells of every rank.
    fn save(&mut self, state: &mut State) -> checkpoint::Tree;

    fn is_shared(&self) -> bool;

    /// From now on trades cells with other ranks, for a tree with this `outline`.
    fn share(&mut self, outline: &checkpoint::Tree, link: Link, threads: usize);

    /// Makes the other ranks put it aside until it is run again, or for good.
    fn rest(&mut self, is_for_good: bool, state: &mut State);
}

impl<E: Engine> Tree<E> {
    pub fn new(engine: E, root: Node<E::Warm>) -> Self {
        Self { engine, stock: Stock::new(root), member: None, hands: Vec::new() }
    }

    /// Lets `work` improve the root and the engine, if the tree has not been run yet.
    pub fn with_root(&mut self, work: impl FnOnce(&mut E, &mut Node<E::Warm>)) {
        if let Some(mut root) = self.stock.open.take_root() {
            work(&mut self.engine, &mut root);
            (self.stock, self.member) = (Stock::new(root), None);
        }
    }

    /// Drops the open nodes for a `root` that holds them all, if the engine has one.
    pub fn start_again(&mut self, root: impl FnOnce(&mut E) -> Option<Node<E::Warm>>) -> bool {
        let root = root(&mut self.engine);
        root.map(|root| (self.stock, self.member) = (Stock::new(root), None)).is_some()
    }

    /// Bounds a copy of the root, for the warm start that cells from elsewhere will need.
    pub fn warm_up(&mut self, state: &mut State) {
        let (ledger, nodes, root) =
            (state.ledger.clone(), state.budget.nodes, &mut self.stock.root);
        let task = Task { node: root.copy(), most_nodes: 1.0 };
        let left = plunge(&self.engine, &mut E::Worker::default(), task, state, &mut |_, _| {});
        root.region.raise(state.ledger.bound(left.iter().map(|node| &node.region)));
        root.warm = left.into_iter().find_map(|node| node.warm);
        (state.ledger, state.budget.nodes) = (ledger, nodes);
    }

    /// Replaces the root by the cells of a `saved` tree, or by its share of them if there are to be
    /// more `ranks`. Together those may have had more nodes than one can hold.
    pub fn graft(&mut self, saved: &checkpoint::Tree, ranks: usize, state: &mut State) {
        let (theirs, own) = (self.legend(saved), self.legend(&self.outline()));
        self.stock.open = Open::empty();
        self.hands = vec![Vec::new(); ranks - 1];
        for (k, cell) in saved.cells.iter().enumerate() {
            let node = self.stock.node(cell, &theirs, self.engine.model());
            match (k % ranks).checked_sub(1) {
                Some(other) => self.hands[other].push(self.stock.cell(&node, &own)),
                None => self.stock.admit(node, state),
            }
        }
        self.hands.retain(|hand| !hand.is_empty());
        state.ledger.close(theirs.closed(saved.closed, &self.stock.root.region));
    }

    /// The bound of the root by itself.
    pub fn root_bound(&self) -> f64 {
        self.stock.root.bound()
    }

    fn legend(&self, tree: &checkpoint::Tree) -> Legend {
        self.engine.context().legend(self.engine.names(), &tree.forms)
    }
}

impl<E: Engine> AnyTree for Tree<E> {
    fn run(
        &mut self,
        state: &mut State,
        settings: &Settings,
        until: Until,
        report: Report,
    ) -> Halt {
        assert!(self.hands.is_empty(), "the tree has been shared");
        let Self { engine, stock, member, .. } = self;
        Run { engine, stock, member: member.as_deref_mut(), state, settings, until }.go(report)
    }

    fn bound(&self, state: &State) -> Bound {
        let own = state.ledger.bound(self.stock.open.regions());
        self.member
            .as_deref()
            .and_then(Member::elsewhere)
            .into_iter()
            .fold(own, |a, b| a.min(b.bare()))
    }

    fn reached(&self, state: &State) -> f64 {
        self.stock.reached(self.member.as_deref(), state)
    }

    fn open_nodes(&self) -> usize {
        self.stock.open_nodes(self.member.as_deref())
    }

    fn narrow_whole(&self, whole: &mut Region, state: &State) {
        self.engine.narrow_whole(whole, state);
    }

    fn outline(&self) -> checkpoint::Tree {
        checkpoint::Tree {
            engine: self.engine.description(),
            forms: self.engine.context().forms(self.engine.names()),
            closed: Claim::everywhere(f64::INFINITY),
            cells: Vec::new(),
        }
    }

    fn save(&mut self, state: &mut State) -> checkpoint::Tree {
        let mut tree = self.outline();
        let (legend, mut closed) = (self.legend(&tree), Vec::new());
        if let Some(member) = &mut self.member {
            (tree.cells, closed) = member.gather(&self.engine, &mut self.stock, state);
        }
        tree.cells.extend(self.stock.cells(&legend));
        let floor = closed.into_iter().fold(state.ledger.bound([]), |a, b| a.min(legend.bound(b)));
        checkpoint::Tree { closed: legend.claim(&floor), ..tree }
    }

    fn is_shared(&self) -> bool {
        self.member.is_some()
    }

    fn share(&mut self, outline: &checkpoint::Tree, link: Link, threads: usize) {
        let hands = std::mem::take(&mut self.hands);
        self.member = Some(Member::new(self.legend(outline), link, threads, hands).into());
    }

    fn rest(&mut self, is_for_good: bool, state: &mut State) {
        if let Some(member) = &mut self.member {
            member.rest(is_for_good, &self.engine, &mut self.stock, state);
        }
    }
}
