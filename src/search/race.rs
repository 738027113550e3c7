//! Two trees in turns. A good root does not make a good tree, so both go on, in turns that grow.
//! The one that last closed its gap faster gets most of the work, and the first to finish wins.

use super::settings::{Report, Settings};
use super::state::State;
use super::task::Engine;
use super::tree::{Halt, Tree};

/// The work that the slower tree gets, against the faster one's.
const TRAILING: f64 = 0.15;
/// A faster rival gets only as much as the favourite once that has closed this share of its gap,
const BEHIND: f64 = 0.5;
/// and less than a slower one from this share on.
const FAR_BEHIND: f64 = 0.9;
/// A favourite whose bound has not moved for so many nodes yields to its rival.
const STUCK: f64 = 15.0;

pub struct Race {
    settings: Settings,
    /// Of all work so far, for each tree's next turn.
    shares: [f64; 2],
    idle_nodes: f64,
}

impl Race {
    pub fn new(settings: &Settings) -> Self {
        let settings = Settings { memory_limit: 0.5 * settings.memory_limit, ..*settings };
        Self { settings, shares: [1.0, TRAILING], idle_nodes: 0.0 }
    }

    /// A turn for each, and why the race has ended if it has. The `favourite` starts with most of
    /// the work.
    pub fn lap<A: Engine, B: Engine>(
        &mut self,
        favourite: &mut Tree<A>,
        rival: &mut Tree<B>,
        state: &mut State,
        report: Report,
    ) -> Option<Halt> {
        let [first, second] = self.shares.map(|share| share * state.work());
        let nodes = state.budget.nodes;
        let paces = turn(favourite, first, state, &self.settings, report).and_then(|pace| {
            self.idle_nodes =
                if pace > 0.0 { 0.0 } else { self.idle_nodes + state.budget.nodes - nodes };
            Ok([pace, turn(rival, second, state, &self.settings, report)?])
        });
        // With integers, a bound may rest on one of the objective's steps until the very end.
        let is_stuck = self.idle_nodes > STUCK && !favourite.engine().model().has_integers();
        let lead = state.share_of_gap(rival.reached(state), favourite.reached(state));
        let is_near = lead < FAR_BEHIND;
        self.shares = match paces {
            Ok(_) if is_stuck => [TRAILING, 1.0],
            Ok([of_favourite, of_rival]) if of_rival > of_favourite && is_near => {
                // A tree that is behind gains fast at first, which promises little.
                if lead > BEHIND { [0.5, 0.5] } else { [TRAILING, 1.0] }
            }
            Ok(_) if !is_near => [1.0, 0.3 * TRAILING],
            Ok(_) => [1.0, TRAILING],
            Err(halt) => return Some(halt),
        };
        None
    }
}

/// Gives a tree this much work. Returns the rate at which its gap shrank, or why it halted.
fn turn<E: Engine>(
    tree: &mut Tree<E>,
    work: f64,
    state: &mut State,
    settings: &Settings,
    report: Report,
) -> Result<f64, Halt> {
    let (before, start) = (tree.reached(state), state.work());
    match tree.run(state, settings, start + work, report) {
        Halt::Paused => {
            let left = 1.0 - state.share_of_gap(before, tree.reached(state));
            Ok(-left.ln() / (state.work() - start))
        }
        halt => Err(halt),
    }
}
