//! Who gets which cells, and how many more nodes. None of this can make a result wrong.
//!
//! A cell that moves loses its warm start, so few do: to a rank that is about to run dry, and now
//! and then to one whose nodes no longer matter to the bound.

use super::hub::{Hub, Seat};
use super::message::Order;

/// A rank gives one node in this many, and at most so many at once.
const GIFT_SHARE: usize = 16;
const LARGEST_GIFT: usize = 256;
/// A rank is ahead if its best node has closed this share of the tree's gap.
const AHEAD: f64 = 0.1;
/// It gets better cells only after this many nodes for each that it got last.
const NODES_PER_CELL: u64 = 20;
/// The ranks together are allowed one in this many of the nodes that the limit leaves.
const ALLOWANCE_SHARE: u64 = 4;

impl Seat {
    /// The nodes that it needs to keep its threads busy. Zero if it is not ready for any.
    fn need(&self) -> usize {
        self.account.as_ref().map_or(0, |account| account.threads)
    }

    fn is_hungry(&self) -> bool {
        self.load() < self.need()
    }

    fn level(&self) -> f64 {
        let coming = self.deliveries.iter().flat_map(|delivery| &delivery.cells);
        let own = self.account.as_ref().map_or(f64::INFINITY, |account| account.level);
        coming.map(|cell| cell.bound.value).fold(own, f64::min)
    }
}

impl Hub {
    pub fn balance(&mut self) {
        if self.is_resting {
            return;
        }
        if self.copies.is_none() {
            for rank in self.ranks(Seat::is_hungry) {
                self.hands.pop().into_iter().for_each(|hand| self.deliver(rank, hand));
            }
            let takers = self.takers();
            match self.pool.is_empty() {
                true => self.request(takers.len()),
                false => self.deal(takers),
            }
        }
        self.allow();
    }

    fn ranks(&self, is_chosen: impl Fn(&Seat) -> bool) -> Vec<usize> {
        (0..self.seats.len()).filter(|&rank| is_chosen(&self.seats[rank])).collect()
    }

    /// The hungry ranks, or else those that are ahead.
    fn takers(&self) -> Vec<usize> {
        let hungry = self.ranks(Seat::is_hungry);
        if !hungry.is_empty() {
            return hungry;
        }
        let lowest = self.seats.iter().map(Seat::level).fold(f64::INFINITY, f64::min);
        self.ranks(|seat| {
            let Some(account) = &seat.account else { return false };
            let has_goal = account.threshold.is_finite();
            let gap = if has_goal { account.threshold - lowest } else { lowest.abs() };
            account.nodes >= seat.earned_at && seat.level() - lowest > AHEAD * gap
        })
    }

    /// Empties the pool. What nobody needs goes to the rank with the fewest nodes.
    fn deal(&mut self, mut takers: Vec<usize>) {
        if takers.is_empty() {
            let ready = self.ranks(|seat| seat.need() > 0);
            takers.extend(ready.into_iter().min_by_key(|&rank| self.seats[rank].load()));
        }
        let mut hands = vec![Vec::new(); takers.len()];
        for (k, cell) in self.pool.drain(..).enumerate() {
            hands[k % takers.len()].push(cell);
        }
        for (rank, hand) in takers.into_iter().zip(hands).filter(|pair| !pair.1.is_empty()) {
            self.seats[rank].earned_at =
                self.seats[rank].nodes() + NODES_PER_CELL * hand.len() as u64;
            self.deliver(rank, hand);
        }
    }

    /// Sees that this many ranks with nodes to spare are asked, those with the best nodes first. One
    /// with none to spare is asked too, as its next node may branch.
    fn request(&mut self, wanted: usize) {
        if wanted == 0 {
            for rank in self.ranks(|seat| seat.request.is_some()) {
                self.seats[rank].request = None;
                self.order(rank, Order::Give(0));
            }
            return;
        }
        let can_spare = |seat: &Seat| seat.load() > seat.need();
        let asked = self.ranks(|seat| seat.request.is_some() && can_spare(seat)).len();
        let mut donors =
            self.ranks(|seat| seat.request.is_none() && seat.need() > 0 && !seat.is_hungry());
        donors.sort_by(|&a, &b| {
            let (a, b) = (&self.seats[a], &self.seats[b]);
            can_spare(b).cmp(&can_spare(a)).then(a.level().total_cmp(&b.level()))
        });
        for rank in donors.into_iter().take(wanted.saturating_sub(asked)) {
            let seat = &self.seats[rank];
            let count = (seat.load() / GIFT_SHARE).min(seat.load() - seat.need());
            let order = self.order(rank, Order::Give(count.clamp(1, LARGEST_GIFT)));
            self.seats[rank].request = Some(order);
        }
    }

    /// The nodes that no rank has taken or is allowed.
    fn unassigned(&self) -> u64 {
        let assigned = self.seats.iter().map(|seat| seat.allowance.max(seat.nodes()));
        self.node_limit.saturating_sub(assigned.sum())
    }

    /// Shares out the nodes that the limit leaves. Near its end, idle ranks give theirs back.
    fn allow(&mut self) {
        if self.unassigned() == 0 {
            for rank in self.ranks(|seat| seat.load() == 0 && seat.allowance > seat.nodes()) {
                self.set_allowance(rank, self.seats[rank].nodes());
            }
        }
        let mut left = self.unassigned();
        let share = (left / (ALLOWANCE_SHARE * self.seats.len() as u64)).max(1);
        let runs_low = |seat: &Seat| seat.allowance.saturating_sub(seat.nodes()) <= share / 2;
        for rank in self.ranks(|seat| seat.load() > 0 && runs_low(seat)) {
            let (seat, more) = (&self.seats[rank], share.min(left));
            if more > 0 {
                self.set_allowance(rank, seat.allowance.max(seat.nodes()) + more);
                left -= more;
            }
        }
    }

    fn set_allowance(&mut self, rank: usize, allowance: u64) {
        self.seats[rank].allowance = allowance;
        self.order(rank, Order::Allow(allowance));
    }

    /// Whether the ranks have taken all the nodes that the limit allows.
    pub fn is_spent(&self) -> bool {
        self.seats.iter().map(Seat::nodes).sum::<u64>() >= self.node_limit
    }
}
