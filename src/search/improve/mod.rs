//! The dearer heuristics, which take turns with the proof once a solve has gone on for a while.
//!
//! Each is a *tactic* with its own account. The one that has cost the least per better point goes
//! next, and all together get a share of the work that follows the gap and their success.

mod neighbourhood;
mod subproblem;

use self::neighbourhood::{Graph, Neighbourhood};
use super::settings::Settings;
use super::state::State;
use crate::certify::Context;
use crate::numeric::Interval;
use crate::recover::{Finder, Gait, NEAR, WIDE, sample};

/// A solve that ends within this much work, a tenth of a second, never sees them.
const FIRST_TURN: f64 = 1e8;
/// The share of the proof's work that they always get,
const LEAST_SHARE: f64 = 0.03;
/// and what is added without a point or with a gap of `WIDE_GAP`.
const GAP_SHARE: f64 = 1.0;
const WIDE_GAP: f64 = 0.1;
/// A wide gap is also at least this many times the tolerated one.
const WIDE_TOLERANCES: f64 = 1e3;
/// That addition starts at this share, and fades by this factor with each try that fails.
const FIRST_HOPE: f64 = 0.5;
const FADING: f64 = 0.93;
/// It stays above this share, which is halved at so many nodes.
const IDLE_HOPE: f64 = 0.7;
const MANY_NODES: f64 = 1000.0;
/// One try gets this share of all work so far, and at least this much.
const TRY_SHARE: f64 = 0.03;
const LEAST_TRY: f64 = 2e7;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Tactic {
    Walk(Gait),
    /// A local solve from a random point, or from the incumbent with some variables moved.
    Restart,
    Kick,
    /// With integers: local solves that round them, or one after a step of the incumbent's.
    Dive,
    Shift,
    Search(Neighbourhood),
}

struct Account {
    tactic: Tactic,
    work: f64,
    /// Recent better points, which fade with each try.
    credit: f64,
    /// The share of the variables that it sets free.
    freedom: f64,
}

pub struct Improver<'a> {
    context: &'a Context<'a>,
    finder: &'a Finder<'a>,
    /// Whether a bound is about to come that may leave them nothing to find.
    pub awaits_dual: bool,
    /// Made on the first turn.
    graph: Option<Graph>,
    accounts: Vec<Account>,
    /// The work that the proof had had at the last turn.
    counted: f64,
    /// 1 after a better point, and less after each try that finds none.
    hope: f64,
    /// What they may still spend.
    balance: f64,
}

impl<'a> Improver<'a> {
    pub fn new(context: &'a Context<'a>, finder: &'a Finder<'a>) -> Self {
        let (counted, hope, balance) = (0.0, FIRST_HOPE, 0.0);
        Self {
            context,
            finder,
            awaits_dual: false,
            graph: None,
            accounts: Vec::new(),
            counted,
            hope,
            balance,
        }
    }

    /// The work at which the proof should next pause.
    pub fn next_turn(&self, state: &State) -> f64 {
        (1.1 * state.work()).max(state.work() + LEAST_TRY).max(FIRST_TURN)
    }

    fn open_accounts(&mut self) -> Graph {
        let (model, graph) = (&self.context.model, Graph::new(&self.context.model));
        let mut tactics = Vec::new();
        if self.finder.can_walk() {
            tactics.extend([Gait::Tabu, Gait::Annealing].map(Tactic::Walk));
        } else if !model.has_integers() {
            tactics.extend([Tactic::Restart, Tactic::Kick]);
        } else {
            tactics.push(Tactic::Shift);
            tactics.extend(self.finder.can_dive().then_some(Tactic::Dive));
        }
        if !model.rows.is_empty() {
            tactics.extend(graph.neighbourhoods().map(Tactic::Search));
        }
        let open = |tactic| Account { tactic, work: 0.0, credit: 0.0, freedom: 0.2 };
        self.accounts = tactics.into_iter().map(open).collect();
        graph
    }

    /// Spends what is due for the proof's work so far and for `coming` work that cannot be paused.
    /// `domain` is the box of the whole problem and `bound` its bound. Calls `found` after each gain.
    pub fn take_turn(
        &mut self,
        (domain, bound): (&[Interval], f64),
        coming: f64,
        settings: &Settings,
        state: &mut State,
        found: &mut dyn FnMut(&State),
    ) {
        let proving = state.budget.proving() + coming;
        let can_wait =
            (self.awaits_dual || settings.node_limit < 1.0) && state.best.point.is_some();
        if state.work() + coming < FIRST_TURN || proving <= self.counted || can_wait {
            return;
        }
        let (value, tolerated) = (state.best.value(), self.context.model.gap.allowed(bound));
        let wide = (WIDE_GAP * value.abs().max(bound.abs())).max(WIDE_TOLERANCES * tolerated);
        let gap = (value - bound) / wide;
        let width = if gap.is_nan() { 1.0 } else { gap.clamp(0.0, 1.0).sqrt() };
        // A tree whose nodes are dear is far from its end. Without rows, a few walks do it all.
        let idle = f64::from(!self.context.model.rows.is_empty()) * IDLE_HOPE
            / (1.0 + state.budget.nodes / MANY_NODES);
        let hope = if state.best.point.is_none() { 1.0 } else { self.hope.max(idle) };
        let share = LEAST_SHARE + GAP_SHARE * width * hope;
        // The other threads are idle meanwhile.
        self.balance += share * (proving - self.counted) / settings.threads as f64;
        self.counted = proving;

        let graph = self.graph.take().unwrap_or_else(|| self.open_accounts());
        while self.balance > 0.0 && bound < state.threshold() && !self.context.control.stopped() {
            let has_point = state.best.point.is_some();
            let usable =
                self.accounts.iter().enumerate().filter(|pair| has_point || !pair.1.needs_point());
            let price = |account: &Account| account.work / (1.0 + 3.0 * account.credit);
            let Some((k, _)) = usable.min_by(|a, b| price(a.1).total_cmp(&price(b.1))) else {
                break;
            };
            let (before, value) = (state.best.work, state.best.value());
            self.context.control.contain(|| self.attempt(k, &graph, domain, settings, state));
            // Their work is on these accounts alone, so that it brings no probe forward.
            let work =
                (std::mem::replace(&mut state.best.work, before) - before).max(100_000) as f64;
            let account = &mut self.accounts[k];
            let is_gain = state.best.value() < self.context.model.gap.cutoff(value);
            (account.work, account.credit) = (
                account.work + if is_gain { 0.0 } else { work },
                0.9 * account.credit + f64::from(is_gain),
            );
            // A try that succeeds is cheap.
            self.balance -= if is_gain { 0.3 * work } else { work };
            self.hope =
                if is_gain { 1.0 } else { self.hope * FADING.powf((work / LEAST_TRY).min(1.0)) };
            found(state);
        }
        self.graph = Some(graph);
    }

    fn attempt(
        &mut self,
        k: usize,
        graph: &Graph,
        domain: &[Interval],
        settings: &Settings,
        state: &mut State,
    ) {
        let (finder, account) = (self.finder, &mut self.accounts[k]);
        let work = (TRY_SHARE * self.counted).max(LEAST_TRY);
        let random = sample::in_box(domain, &mut state.rng);
        let incumbent = state.best.point.as_ref().map(|point| point.z().to_vec());
        // The two local methods end in different places.
        let solve = |start: &[f64], mu: f64, state: &mut State| match state.rng.bool() {
            true => finder.local(domain, start, mu, "local_solve", &mut state.best),
            false => {
                finder.local_within(domain, start, mu, 20.0 * work, "local_solve", &mut state.best)
            }
        };
        match account.tactic {
            Tactic::Walk(gait) => {
                let corner = domain.iter().map(|range| range.clamp(0.0)).collect();
                let other = state.relaxed.as_deref().map_or(corner, <[f64]>::to_vec);
                let start = incumbent.filter(|_| state.rng.u8(..3) > 0).unwrap_or(other);
                finder.walk(&start, gait, work as u64, &mut state.rng, &mut state.best);
            }
            Tactic::Restart => {
                let nearest = domain.iter().map(|range| range.clamp(0.0)).collect();
                let is_first = account.work == 0.0;
                let mu = if is_first { NEAR } else { NEAR * (WIDE / NEAR).powf(state.rng.f64()) };
                solve(&if is_first { nearest } else { random }, mu, state);
            }
            Tactic::Kick => {
                let (mut start, share) =
                    (incumbent.unwrap_or_default(), 0.4 * state.rng.f64().powi(2));
                graph.around(share, &mut state.rng).into_iter().for_each(|j| start[j] = random[j]);
                let mu = [NEAR, WIDE][state.rng.usize(..2)];
                solve(&start, mu, state);
            }
            Tactic::Dive => {
                let relaxed = state.relaxed.clone().filter(|_| state.rng.bool());
                let start = relaxed.as_deref().unwrap_or(&random);
                finder.dive(domain, start, 15.0 * work, &mut state.best);
            }
            Tactic::Shift => finder.shift(
                domain,
                &incumbent.unwrap_or_default(),
                3.0 * work,
                &mut state.rng,
                &mut state.best,
            ),
            Tactic::Search(kind) => {
                let part =
                    graph.cut_out(kind, account.freedom, (self.context, finder), domain, state);
                let is_exhausted =
                    subproblem::search(self.context, finder, &part, work, settings, state);
                if is_exhausted && account.freedom == 1.0 {
                    // It has no more to offer, however little that cost.
                    account.work += work;
                }
                account.freedom =
                    (account.freedom * if is_exhausted { 1.3 } else { 0.7 }).clamp(1e-3, 1.0);
            }
        }
    }
}

impl Account {
    fn needs_point(&self) -> bool {
        match self.tactic {
            Tactic::Kick | Tactic::Shift => true,
            Tactic::Search(kind) => kind.needs_point(),
            _ => false,
        }
    }
}
