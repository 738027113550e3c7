//! One rank's part in a shared tree: between two tasks it obeys the hub, and gives its account.

use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::crew::lock;
use super::hub::{Elsewhere, Hub};
use super::message::{Account, Message, Order, Outbox};
use crate::certify::{Bound, Legend};
use crate::formats::checkpoint::{Cell, Claim};
use crate::search::settings::Settings;
use crate::search::state::State;
use crate::search::stock::Stock;
use crate::search::task::Engine;
use crate::search::tree::Halt;
use crate::search::workers::Load;

/// The seconds between two accounts with nothing urgent in them.
const ROUTINE: f64 = 0.05;
/// How long the leader sleeps before it looks at the hub and the clock again.
const NAP: Duration = Duration::from_millis(3);
/// The bound of the open nodes takes a pass over them, so it waits for one new node in this many.
const PASS_SHARE: f64 = 10.0;

/// Where accounts go.
pub(super) enum Post {
    Leader(Arc<Mutex<Hub>>),
    Worker { outbox: Outbox, tree: u64 },
}

/// A rank's connection with a tree's hub.
pub struct Link {
    pub(super) orders: Receiver<Order>,
    pub(super) post: Post,
}

/// What a member works on.
struct Desk<'a, E: Engine> {
    engine: &'a E,
    stock: &'a mut Stock<E::Warm>,
    state: &'a mut State,
}

pub struct Member {
    legend: Legend,
    link: Link,
    /// The last account, with what orders have changed since.
    account: Account,
    /// When it was given, and the orders that it knew of.
    told: (f64, u64),
    /// The nodes taken in this tree, and the state's count when those were last brought up to date.
    taken: f64,
    counted: f64,
    /// The nodes taken when the account's bound was made. Absent if cells have come since.
    bounded_at: Option<f64>,
    allowance: u64,
    owed: usize,
    /// Whether an open roll call wants cells.
    roll: Option<bool>,
    /// Of the best find that the hub knows of.
    standing: f64,
    elsewhere: Elsewhere,
}

impl Member {
    /// The leader may bring `hands` of cells for the others.
    pub fn new(legend: Legend, link: Link, threads: usize, hands: Vec<Vec<Cell>>) -> Self {
        let mut elsewhere = Elsewhere::default();
        if let Post::Leader(hub) = &link.post {
            let mut hub = lock(hub);
            hub.hands = hands;
            elsewhere = hub.elsewhere(&legend);
        }
        Self {
            legend,
            link,
            account: Account::blank(threads),
            told: (f64::NEG_INFINITY, 0),
            taken: 0.0,
            counted: 0.0,
            bounded_at: None,
            allowance: 0,
            owed: 0,
            roll: None,
            standing: f64::INFINITY,
            elsewhere,
        }
    }

    /// For the leader, a bound on all that it does not hold.
    pub fn elsewhere(&self) -> Option<&Bound> {
        self.elsewhere.bound.as_ref()
    }

    pub fn open_elsewhere(&self) -> usize {
        self.elsewhere.open
    }

    fn hub(&self) -> Option<Arc<Mutex<Hub>>> {
        if let Post::Leader(hub) = &self.link.post { Some(hub.clone()) } else { None }
    }

    /// Starts a run of the tree.
    pub fn begin(&mut self, state: &State, settings: &Settings) {
        self.counted = state.budget.nodes;
        let room = (settings.node_limit - state.budget.nodes).max(0.0);
        let so_far = self.taken as u64 + self.elsewhere.nodes;
        self.hub().inspect(|hub| lock(hub).begin((room as u64).saturating_add(so_far)));
    }

    /// Returns how many more nodes the rank may take, or why it must hand out no task now.
    pub fn trade<E: Engine>(
        &mut self,
        engine: &E,
        stock: &mut Stock<E::Warm>,
        load: &Load,
        state: &mut State,
    ) -> Result<f64, Halt> {
        self.exchange(&mut Desk { engine, stock, state }, load, false);
        match self.roll {
            Some(_) => Err(Halt::Paused),
            None if self.elsewhere.is_full => Err(Halt::MemoryLimit),
            None => Ok(self.allowance as f64 - self.taken),
        }
    }

    /// After this rank has come to a `halt`: sleeps until there is news, or says how the run ends.
    pub fn wait<E: Engine>(
        &mut self,
        halt: Halt,
        engine: &E,
        stock: &mut Stock<E::Warm>,
        state: &mut State,
    ) -> Option<Halt> {
        let (desk, heard) = (&mut Desk { engine, stock, state }, self.account.heard);
        self.account.is_full |= halt == Halt::MemoryLimit;
        self.exchange(desk, &Load::default(), true);
        let end = self.hub().and_then(|hub| match (halt, lock(&hub)) {
            (_, hub) if hub.is_empty() || desk.state.is_decided() => Some(Halt::Finished),
            (Halt::MemoryLimit, _) => Some(Halt::MemoryLimit),
            _ if engine.control().stopped() => Some(Halt::Stopped),
            (_, hub) => hub.is_spent().then_some(Halt::NodeLimit),
        });
        if end.is_some() {
            // The account that ended it may have come with a point.
            self.exchange(desk, &Load::default(), true);
            return end;
        }
        (self.account.heard == heard && !self.sleep(desk)).then_some(Halt::Stopped)
    }

    /// For the leader: has the workers put the tree aside, and takes in their last accounts.
    pub fn rest<E: Engine>(
        &mut self,
        is_for_good: bool,
        engine: &E,
        stock: &mut Stock<E::Warm>,
        state: &mut State,
    ) {
        let Some(hub) = self.hub() else { return };
        if is_for_good {
            lock(&hub).stop();
        }
        lock(&hub).rest();
        self.await_roll(&hub, &mut Desk { engine, stock, state });
        if is_for_good {
            engine.control().log(|| lock(&hub).summary());
        }
    }

    /// For the leader: the cells that it does not hold, and the bounds on what others have closed.
    pub fn gather<E: Engine>(
        &mut self,
        engine: &E,
        stock: &mut Stock<E::Warm>,
        state: &mut State,
    ) -> (Vec<Cell>, Vec<Claim>) {
        let Some(hub) = self.hub() else { return Default::default() };
        lock(&hub).start_copy();
        self.await_roll(&hub, &mut Desk { engine, stock, state });
        lock(&hub).finish_copy()
    }

    fn await_roll<E: Engine>(&mut self, hub: &Mutex<Hub>, desk: &mut Desk<E>) {
        // Nodes may have been taken in another tree since this one ran.
        self.counted = desk.state.budget.nodes;
        while !lock(hub).is_roll_complete() {
            self.sleep(desk);
        }
        self.exchange(desk, &Load::default(), true);
    }

    /// Waits for an order, the leader only briefly. False if none can come any more.
    fn sleep<E: Engine>(&mut self, desk: &mut Desk<E>) -> bool {
        let order = match self.link.post {
            Post::Leader(_) => self.link.orders.recv_timeout(NAP),
            Post::Worker { .. } => self.link.orders.recv().map_err(RecvTimeoutError::from),
        };
        order.map(|order| self.obey(order, desk)) != Err(RecvTimeoutError::Disconnected)
    }

    fn obey<E: Engine>(&mut self, order: Order, desk: &mut Desk<E>) {
        self.account.heard += 1;
        match order {
            Order::Take(cells) => {
                for cell in &cells {
                    let node = desk.stock.node(cell, &self.legend, desk.engine.model());
                    desk.stock.admit(node, desk.state);
                }
                self.bounded_at = None;
            }
            Order::Give(count) => self.owed = count,
            Order::Allow(allowance) => self.allowance = allowance,
            Order::Found(standing, finds) => {
                desk.state.best.take_in(finds, "another_rank", desk.engine.context());
                self.standing = self.standing.min(standing);
            }
            Order::Roll { wants_cells } => (self.owed, self.roll) = (0, Some(wants_cells)),
            // The thread that received it has seen to that.
            Order::Stop => {}
        }
    }

    /// Obeys all orders, and gives an account if one is due or `is_wanted`.
    fn exchange<E: Engine>(&mut self, desk: &mut Desk<E>, load: &Load, is_wanted: bool) {
        self.taken += desk.state.budget.nodes - self.counted;
        while let Ok(order) = self.link.orders.try_recv() {
            self.obey(order, desk);
        }
        self.enclose(desk, load);
        let (account, now) = (&self.account, desk.engine.control().seconds());
        let has_news = account.heard > self.told.1
            || !account.given.is_empty()
            || account.found.is_some()
            || account.roll.is_some();
        if is_wanted || has_news || now >= self.told.0 + ROUTINE {
            self.told = (now, account.heard);
            self.take_stock(desk, load);
            self.post(desk.state);
        }
        self.counted = desk.state.budget.nodes;
    }

    /// Puts into the account what is owed, found or called for.
    fn enclose<E: Engine>(&mut self, Desk { engine, stock, state }: &mut Desk<E>, load: &Load) {
        let spare = self.owed.min((stock.open.len() + load.tasks) / 2);
        for node in stock.open.spare(spare, state) {
            self.account.given.push(stock.cell(&node, &self.legend));
            self.owed = 0;
        }
        let standing = state.best.standing(engine.context());
        if standing < self.standing {
            (self.standing, self.account.found) = (standing, Some((standing, state.best.finds())));
        }
        if let Some(wants_cells) = self.roll.take_if(|_| load.tasks == 0) {
            let cells = if wants_cells { stock.cells(&self.legend) } else { Vec::new() };
            (self.account.roll, self.bounded_at) = (Some(cells), None);
        }
    }

    fn take_stock<E: Engine>(&mut self, Desk { stock, state, .. }: &Desk<E>, load: &Load) {
        let (account, legend, open) = (&mut self.account, &self.legend, &stock.open);
        if self.bounded_at.is_none_or(|at| PASS_SHARE * (self.taken - at) >= open.len() as f64) {
            let waiting = state.ledger.bound(open.regions());
            let all = load.bound.iter().fold(waiting, |a, b| a.min(b.bare()));
            (account.open_bound, self.bounded_at) = (legend.claim(&all), Some(self.taken));
        }
        let level = load.bound.iter().map(Bound::value).fold(open.level(), f64::min);
        account.closed_bound = legend.claim(&state.ledger.bound([]));
        (account.nodes, account.open) = (self.taken as u64, open.len() + load.tasks);
        account.level = legend.in_user_units(level);
        account.threshold = legend.in_user_units(state.threshold());
        account.depth = state.budget.depth;
        account.owes = self.owed > 0;
    }

    /// The leader also learns how the others stand, and counts their nodes as the search's.
    fn post(&mut self, state: &mut State) {
        let account = self.account.send();
        let mut hub = match &self.link.post {
            Post::Worker { outbox, tree } => {
                return outbox.post([0], &Message::Account(*tree, account));
            }
            Post::Leader(hub) => lock(hub),
        };
        hub.hear(0, account);
        hub.balance();
        let before = std::mem::replace(&mut self.elsewhere, hub.elsewhere(&self.legend));
        state.budget.nodes += (self.elsewhere.nodes - before.nodes) as f64;
    }
}
