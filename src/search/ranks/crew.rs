//! The leader's view of the workers: the trees that they share with it.

use std::sync::mpsc::channel;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use super::hub::Hub;
use super::member::{Link, Post};
use super::message::{Account, Message, Outbox};
use crate::formats::checkpoint::Search;

/// A panic under the lock reaches the caller by itself, and the other thread has only to end.
pub(super) fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Shared by the search and the thread that talks to the network.
pub struct Crew {
    ranks: usize,
    outbox: Outbox,
    /// By the number of their tree, which each lives as long as.
    hubs: Mutex<Vec<Weak<Mutex<Hub>>>>,
}

impl Crew {
    /// `ranks` counts the leader.
    pub fn new(ranks: usize, outbox: Outbox) -> Self {
        Self { ranks, outbox, hubs: Mutex::default() }
    }

    pub fn ranks(&self) -> usize {
        self.ranks
    }

    /// Has every worker build the tree that the last of the `searches` outlines.
    pub fn plant(&self, searches: Vec<Search>) -> Link {
        let (mut hubs, (own_orders, orders)) = (lock(&self.hubs), channel());
        let tree = hubs.len() as u64;
        self.outbox.post(1..self.ranks, &Message::Plant(tree, searches));
        let hub = Arc::new(Mutex::new(Hub::new(tree, self.ranks, self.outbox.clone(), own_orders)));
        hubs.push(Arc::downgrade(&hub));
        Link { orders, post: Post::Leader(hub) }
    }

    /// The workers have no clock, and the leader may be waiting for one of them.
    pub fn stop(&self) {
        let hubs: Vec<_> = lock(&self.hubs).iter().filter_map(Weak::upgrade).collect();
        hubs.iter().for_each(|hub| lock(hub).stop());
    }

    /// Enters accounts, each with its rank and its tree, and answers them together.
    pub fn hear(&self, accounts: Vec<(usize, u64, Account)>) {
        let mut touched: Vec<Arc<Mutex<Hub>>> = Vec::new();
        for (rank, tree, account) in accounts {
            let Some(hub) = lock(&self.hubs).get(tree as usize).and_then(Weak::upgrade) else {
                continue;
            };
            lock(&hub).hear(rank, account);
            if !touched.iter().any(|other| Arc::ptr_eq(other, &hub)) {
                touched.push(hub);
            }
        }
        touched.iter().for_each(|hub| lock(hub).balance());
    }
}
