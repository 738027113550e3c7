//! The nodes that one rank holds of a tree, and their way in and out as cells.

use super::node::{Node, WarmStart};
use super::open::Open;
use super::ranks::Member;
use super::state::State;
use crate::certify::Legend;
use crate::formats::checkpoint::Cell;
use crate::presolve::Model;

pub struct Stock<W> {
    pub open: Open<W>,
    /// A cell is told by how it differs from this, and starts from its warm start.
    pub root: Node<W>,
}

impl<W: WarmStart> Stock<W> {
    pub fn new(root: Node<W>) -> Self {
        Self { root: root.copy(), open: Open::new(root) }
    }

    /// Keeps the warm start that the root has handed to its children, which are among `nodes`.
    pub fn learn_from_root(&mut self, nodes: &[Node<W>]) {
        let child = nodes.iter().find(|node| node.depth == 1 && node.origin.is_some());
        self.root.warm = self.root.warm.take().or_else(|| child?.warm.clone());
    }

    /// About the bound of the whole tree, and not above it.
    pub fn reached(&self, member: Option<&Member>, state: &State) -> f64 {
        let elsewhere = member.and_then(Member::elsewhere);
        self.open.reached(state).min(elsewhere.map_or(f64::INFINITY, |bound| bound.value()))
    }

    /// In the whole tree.
    pub fn open_nodes(&self, member: Option<&Member>) -> usize {
        self.open.len() + member.map_or(0, Member::open_elsewhere)
    }

    pub fn cell(&self, node: &Node<W>, legend: &Legend) -> Cell {
        let cell = legend.cell(&node.region, self.root.region.domain());
        Cell { depth: node.depth, outward: node.outward, ..cell }
    }

    pub fn cells(&self, legend: &Legend) -> Vec<Cell> {
        self.open.nodes().map(|node| self.cell(node, legend)).collect()
    }

    /// `model` is the one that the root is in.
    pub fn node(&self, cell: &Cell, legend: &Legend, model: &Model) -> Node<W> {
        let region = legend.region(cell, &self.root.region, model);
        let (depth, outward, warm) = (cell.depth, cell.outward, self.root.warm.clone());
        Node { depth, outward, warm, ..Node::root(region) }
    }

    pub fn admit(&mut self, node: Node<W>, state: &mut State) {
        match state.prunes(&node.region) {
            true => state.ledger.close(node.region),
            false => self.open.extend(vec![node], state),
        }
    }
}
