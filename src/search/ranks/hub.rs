//! The leader's books on one tree. At any moment, each cell that is not closed is covered by a
//! rank's last account, or is on its way to a rank, or waits here.

use std::collections::VecDeque;
use std::sync::mpsc::Sender;

use super::message::{Account, Message, Order, Outbox};
use crate::certify::{Bound, Legend};
use crate::formats::checkpoint::{Cell, Claim};

/// Cells that a rank has not yet said it has.
pub(super) struct Delivery {
    /// The number of its order.
    order: u64,
    pub cells: Vec<Cell>,
}

/// What is known of one rank.
#[derive(Default)]
pub(super) struct Seat {
    /// Absent until it has built its engine.
    pub account: Option<Account>,
    sent: u64,
    pub deliveries: VecDeque<Delivery>,
    pub allowance: u64,
    /// The number of an order to give cells that may still stand.
    pub request: Option<u64>,
    /// The count of its nodes at which it has earned better cells.
    pub earned_at: u64,
    is_called: bool,
}

impl Seat {
    pub fn nodes(&self) -> u64 {
        self.account.as_ref().map_or(0, |account| account.nodes)
    }

    pub fn load(&self) -> usize {
        let coming: usize = self.deliveries.iter().map(|delivery| delivery.cells.len()).sum();
        coming + self.account.as_ref().map_or(0, |account| account.open)
    }
}

/// All of the tree that is not in the leader's own account.
#[derive(Default)]
pub(super) struct Elsewhere {
    pub bound: Option<Bound>,
    pub open: usize,
    pub nodes: u64,
    /// Whether a worker has reached its memory limit.
    pub is_full: bool,
}

pub(super) struct Hub {
    tree: u64,
    outbox: Outbox,
    own_orders: Sender<Order>,
    /// By rank, so the leader's is first.
    pub seats: Vec<Seat>,
    pub pool: Vec<Cell>,
    /// The cells of a checkpoint, in one portion for each worker.
    pub hands: Vec<Vec<Cell>>,
    /// On the nodes that all ranks take in this tree.
    pub node_limit: u64,
    /// While the tree rests no node is allowed, and while it rests or is copied no cell moves.
    pub is_resting: bool,
    pub copies: Option<Vec<Cell>>,
    is_stopped: bool,
    /// Of the best find that has been passed on.
    standing: f64,
    traded: usize,
}

impl Drop for Hub {
    fn drop(&mut self) {
        self.outbox.post(1..self.seats.len(), &Message::Fell(self.tree));
    }
}

impl Hub {
    pub fn new(tree: u64, ranks: usize, outbox: Outbox, own_orders: Sender<Order>) -> Self {
        Self {
            tree,
            outbox,
            own_orders,
            seats: (0..ranks).map(|_| Seat::default()).collect(),
            pool: Vec::new(),
            hands: Vec::new(),
            node_limit: 0,
            is_resting: false,
            copies: None,
            is_stopped: false,
            standing: f64::INFINITY,
            traded: 0,
        }
    }

    /// Returns the order's number.
    pub fn order(&mut self, rank: usize, order: Order) -> u64 {
        match rank {
            // The leader's member holds the hub, so it is gone only when this no longer matters.
            0 => _ = self.own_orders.send(order),
            _ => self.outbox.post([rank], &Message::Order(self.tree, order)),
        }
        self.seats[rank].sent += 1;
        self.seats[rank].sent
    }

    pub fn deliver(&mut self, rank: usize, cells: Vec<Cell>) {
        self.traded += cells.len();
        let order = self.order(rank, Order::Take(cells.clone()));
        self.seats[rank].deliveries.push_back(Delivery { order, cells });
    }

    pub fn hear(&mut self, rank: usize, mut account: Account) {
        self.pool.append(&mut account.given);
        let found = account.found.take().filter(|found| found.0 < self.standing);
        if let Some((standing, finds)) = found {
            self.standing = standing;
            for other in (0..self.seats.len()).filter(|&other| other != rank) {
                self.order(other, Order::Found(standing, finds.clone()));
            }
        }
        let seat = &mut self.seats[rank];
        if let Some(mut cells) = account.roll.take() {
            seat.is_called = false;
            self.copies.iter_mut().for_each(|copies| copies.append(&mut cells));
        }
        seat.deliveries.retain(|delivery| delivery.order > account.heard);
        seat.request = seat.request.filter(|&order| order > account.heard || account.owes);
        seat.account = Some(account);
    }

    /// Lets the tree run, up to this count of nodes.
    pub fn begin(&mut self, node_limit: u64) {
        (self.node_limit, self.is_resting) = (node_limit, false);
    }

    /// Has the workers break off even their nodes at hand, and for good.
    pub fn stop(&mut self) {
        if !std::mem::replace(&mut self.is_stopped, true) {
            (1..self.seats.len()).for_each(|rank| _ = self.order(rank, Order::Stop));
        }
    }

    /// Takes back all allowances. The accounts are final once the roll is complete.
    pub fn rest(&mut self) {
        if std::mem::replace(&mut self.is_resting, true) {
            return;
        }
        for rank in 0..self.seats.len() {
            self.seats[rank].allowance = 0;
            self.order(rank, Order::Allow(0));
        }
        self.call_roll(false);
    }

    /// Asks for copies of the workers' cells, which are there once the roll is complete.
    pub fn start_copy(&mut self) {
        self.copies = Some(Vec::new());
        self.call_roll(true);
    }

    fn call_roll(&mut self, wants_cells: bool) {
        for rank in 1..self.seats.len() {
            if self.seats[rank].load() > 0 {
                self.seats[rank].is_called = true;
                self.order(rank, Order::Roll { wants_cells });
            }
        }
    }

    pub fn is_roll_complete(&self) -> bool {
        self.seats.iter().all(|seat| !seat.is_called)
    }

    /// All cells but the leader's, and the bounds on what the workers have closed.
    pub fn finish_copy(&mut self) -> (Vec<Cell>, Vec<Claim>) {
        let mut cells = self.copies.take().unwrap_or_default();
        cells.extend(self.in_transit().cloned());
        (cells, self.workers().map(|account| account.closed_bound).collect())
    }

    fn workers(&self) -> impl Iterator<Item = &Account> {
        self.seats[1..].iter().filter_map(|seat| seat.account.as_ref())
    }

    fn in_transit(&self) -> impl Iterator<Item = &Cell> {
        let deliveries = self.seats.iter().flat_map(|seat| &seat.deliveries);
        let waiting = self.hands.iter().flatten().chain(&self.pool);
        deliveries.flat_map(|delivery| &delivery.cells).chain(waiting)
    }

    pub fn elsewhere(&self, legend: &Legend) -> Elsewhere {
        let held = self.workers().flat_map(|account| [account.open_bound, account.closed_bound]);
        let moving =
            self.in_transit().flat_map(|cell| [cell.bound, Claim::everywhere(cell.cutoff)]);
        Elsewhere {
            bound: held.chain(moving).map(|claim| legend.bound(claim)).reduce(|a, b| a.min(b)),
            open: self.workers().map(|account| account.open).sum::<usize>()
                + self.in_transit().count(),
            nodes: self.workers().map(|account| account.nodes).sum(),
            is_full: self.workers().any(|account| account.is_full),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.in_transit().next().is_none() && self.seats.iter().all(|seat| seat.load() == 0)
    }

    /// A line for the log.
    pub fn summary(&self) -> String {
        let nodes = || self.seats.iter().map(Seat::nodes);
        let (least, most) = (nodes().min().unwrap_or(0), nodes().max().unwrap_or(0));
        let (ranks, traded) = (self.seats.len(), self.traded);
        let depth = self.seats.iter().flat_map(|seat| &seat.account).map(|own| own.depth).max();
        format!(
            "The {ranks} ranks took from {least} to {most} nodes each, to depth {}, and traded {traded}.",
            depth.unwrap_or(0)
        )
    }
}
