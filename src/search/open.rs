//! The open nodes of a tree, in the order in which they are taken.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::node::{Node, WarmStart};
use super::state::State;
use crate::certify::Region;

/// What clearing takes per node and per byte, nearly all of it in cache misses.
const NODE_SECONDS: f64 = 1e-6;
const BYTE_SECONDS: f64 = 3e-10;

struct Entry<W> {
    /// See [`State::level`].
    level: f64,
    node: Node<W>,
}

/// The greater entry is taken first: the lower level, then the one less far out, so that no endless
/// branch starves the others, then the lower bound, then the deeper, or without a bound the shallower.
impl<W: WarmStart> Ord for Entry<W> {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_depth = self.node.depth.cmp(&other.node.depth);
        (other.level.total_cmp(&self.level))
            .then(other.node.outward.cmp(&self.node.outward))
            .then_with(|| other.node.bound().total_cmp(&self.node.bound()))
            .then(if self.level.is_finite() { by_depth } else { by_depth.reverse() })
    }
}

impl<W: WarmStart> PartialOrd for Entry<W> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<W: WarmStart> PartialEq for Entry<W> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other) == Ordering::Equal
    }
}

impl<W: WarmStart> Eq for Entry<W> {}

pub struct Open<W> {
    entries: BinaryHeap<Entry<W>>,
    bytes: usize,
    /// Whether the root has never been taken.
    is_fresh: bool,
}

/// The bound of a tree that is given up may still be the one to prove.
impl<W> Drop for Open<W> {
    fn drop(&mut self) {
        self.entries.iter().for_each(|entry| entry.node.region.file());
    }
}

impl<W: WarmStart> Open<W> {
    pub fn new(root: Node<W>) -> Self {
        Self {
            is_fresh: true,
            bytes: root.bytes(),
            entries: [Entry { level: root.bound(), node: root }].into(),
        }
    }

    pub fn empty() -> Self {
        Self { entries: BinaryHeap::new(), bytes: 0, is_fresh: false }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// About the time that it takes to pass over the nodes and to free them.
    pub fn seconds_to_clear(&self) -> f64 {
        self.len() as f64 * NODE_SECONDS + self.bytes as f64 * BYTE_SECONDS
    }

    pub fn nodes(&self) -> impl Iterator<Item = &Node<W>> {
        self.entries.iter().map(|entry| &entry.node)
    }

    pub fn regions(&self) -> impl Iterator<Item = &Region> {
        self.nodes().map(|node| &node.region)
    }

    /// No open node has a lower bound than this.
    pub fn level(&self) -> f64 {
        self.entries.peek().map_or(f64::INFINITY, |entry| entry.level)
    }

    /// About the bound of the whole tree, and not above it.
    pub fn reached(&self, state: &State) -> f64 {
        self.level().min(state.ledger.bound([]).value())
    }

    pub fn extend(&mut self, nodes: Vec<Node<W>>, state: &State) {
        for node in nodes {
            self.bytes += node.bytes();
            self.entries.push(Entry { level: state.level(node.bound()), node });
        }
    }

    pub fn pop(&mut self) -> Option<Node<W>> {
        let node = self.entries.pop()?.node;
        (self.bytes, self.is_fresh) = (self.bytes - node.bytes(), false);
        Some(node)
    }

    /// Takes out `count` nodes, or all: every second one from the best on, as far as there are two.
    pub fn spare(&mut self, count: usize, state: &State) -> Vec<Node<W>> {
        let (mut kept, mut given) = (Vec::new(), Vec::new());
        for left in (1..=count).rev() {
            if self.len() > left {
                kept.extend(self.pop());
            }
            given.extend(self.pop());
        }
        self.extend(kept, state);
        given
    }

    /// The root, if it still stands for the whole problem.
    pub fn take_root(&mut self) -> Option<Node<W>> {
        self.is_fresh.then(|| self.pop())?
    }

    pub fn close_all(&mut self, state: &mut State) {
        self.entries.drain().for_each(|entry| state.ledger.close(entry.node.region));
        self.bytes = 0;
    }

    /// Whether the nodes fit in `limit` bytes, if need be without those that are beaten, and then
    /// without warm starts from the least promising on.
    pub fn fits(&mut self, state: &mut State, limit: f64) -> bool {
        if self.bytes as f64 <= limit {
            return true;
        }
        let sorted = std::mem::take(&mut self.entries).into_sorted_vec().into_iter();
        let (beaten, mut kept): (Vec<_>, Vec<_>) =
            sorted.partition(|entry| state.prunes(&entry.node.region));
        beaten.into_iter().for_each(|entry| state.ledger.close(entry.node.region));
        self.bytes = kept.iter().map(|entry| entry.node.bytes()).sum();
        for Entry { node, .. } in &mut kept {
            if self.bytes as f64 > 0.7 * limit {
                self.bytes -= node.bytes();
                node.warm = None;
                self.bytes += node.bytes();
            }
        }
        self.entries = kept.into();
        self.bytes as f64 <= 0.9 * limit
    }
}
