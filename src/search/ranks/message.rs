//! What ranks tell each other. Those between any two ranks arrive in the order they were sent.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use serde::{Deserialize, Serialize};

use crate::formats::checkpoint::{Cell, Claim, Finds, Fingerprint, Search, pack};

#[derive(Serialize, Deserialize)]
pub enum Message {
    /// A worker's first word: its version of candual, and the problem that it has read.
    Hello(String, Fingerprint),
    /// The last of these searches has a new tree, with this number.
    Plant(u64, Vec<Search>),
    Order(u64, Order),
    Account(u64, Account),
    /// The tree is of no further interest.
    Fell(u64),
    /// A worker's caller has interrupted.
    Interrupt,
    /// The leader's last word, and each worker's answer to it.
    End,
}

#[derive(Serialize, Deserialize)]
pub enum Order {
    Take(Vec<Cell>),
    /// Send up to this many cells as soon as any can be spared. It replaces an earlier request.
    Give(usize),
    /// The most nodes that the rank may have taken in this tree.
    Allow(u64),
    /// With their standing.
    Found(f64, Finds),
    /// Give nothing more, and answer once no task is in flight.
    Roll {
        wants_cells: bool,
    },
    /// Break off even the node at hand.
    Stop,
}

/// Where a rank stands with a tree, after it has obeyed the first `heard` orders.
#[derive(Serialize, Deserialize)]
pub struct Account {
    pub heard: u64,
    pub threads: usize,
    /// The nodes that it has taken, and the depth of the deepest.
    pub nodes: u64,
    pub depth: u32,
    /// The nodes that it holds, in flight or waiting, and bounds on those and on the closed ones.
    pub open: usize,
    pub open_bound: Claim,
    pub closed_bound: Claim,
    /// About the bound of its best node, and the one at which it prunes. These only steer.
    pub level: f64,
    pub threshold: f64,
    /// Whether it still means to give cells.
    pub owes: bool,
    /// Whether its nodes have reached the memory limit.
    pub is_full: bool,
    /// Cells that are no longer its own.
    pub given: Vec<Cell>,
    pub found: Option<(f64, Finds)>,
    /// The answer to a roll call: copies of its cells, if those were wanted.
    pub roll: Option<Vec<Cell>>,
}

impl Account {
    pub(super) fn blank(threads: usize) -> Self {
        let nothing = Claim::everywhere(f64::INFINITY);
        Self {
            heard: 0,
            threads,
            nodes: 0,
            depth: 0,
            open: 0,
            open_bound: nothing,
            closed_bound: nothing,
            level: f64::INFINITY,
            threshold: f64::INFINITY,
            owes: false,
            is_full: false,
            given: Vec::new(),
            found: None,
            roll: None,
        }
    }

    /// A copy that takes along what is to be told only once.
    pub(super) fn send(&mut self) -> Self {
        let given = std::mem::take(&mut self.given);
        Self { given, found: self.found.take(), roll: self.roll.take(), ..*self }
    }
}

/// A packed message, and the rank that it is for.
pub type Letter = (usize, Arc<[u8]>);

/// Where any thread leaves messages for the one that talks to the network.
#[derive(Clone)]
pub struct Outbox(Sender<Letter>);

impl Outbox {
    pub fn new() -> (Self, Receiver<Letter>) {
        let (sender, letters) = channel();
        (Self(sender), letters)
    }

    pub fn post(&self, ranks: impl IntoIterator<Item = usize>, message: &Message) {
        let bytes: Arc<[u8]> = pack(message).into();
        // Once the network has closed, nobody is waiting for it.
        ranks.into_iter().for_each(|rank| _ = self.0.send((rank, bytes.clone())));
    }
}
