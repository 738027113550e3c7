//! Two trees in turns. A good root does not make a good tree, so both go on, in turns that grow.
//! The one that last closed its gap faster gets most of the work, and the first to finish wins.

use super::state::State;

/// The work that the slower tree gets, against the faster one's.
const TRAILING: f64 = 0.15;
/// A faster rival gets only as much as the favourite once that has closed this share of its gap,
const BEHIND: f64 = 0.5;
/// and less than a slower one from this share on.
const FAR_BEHIND: f64 = 0.9;
/// A favourite whose bound has not moved for so many nodes yields to its rival.
const STUCK: f64 = 15.0;

/// What a tree made of its turn.
#[derive(Clone, Copy)]
pub struct Turn {
    /// The rate at which its gap shrank.
    pub pace: f64,
    pub nodes: f64,
}

/// Of two trees, the *favourite* comes first, and starts with most of the work.
pub struct Race {
    /// Of all work so far, for each tree's next turn.
    pub shares: [f64; 2],
    idle_nodes: f64,
    has_integers: bool,
}

impl Race {
    pub fn new(has_integers: bool) -> Self {
        Self { shares: [1.0, TRAILING], idle_nodes: 0.0, has_integers }
    }

    /// Sets the shares after a turn for each, by which they have `reached` these bounds.
    pub fn judge(&mut self, [favourite, rival]: [Turn; 2], reached: [f64; 2], state: &State) {
        self.idle_nodes =
            if favourite.pace > 0.0 { 0.0 } else { self.idle_nodes + favourite.nodes };
        // With integers, a bound may rest on one of the objective's steps until the very end.
        let is_stuck = self.idle_nodes > STUCK && !self.has_integers;
        let lead = state.share_of_gap(reached[1], reached[0]);
        let is_near = lead < FAR_BEHIND;
        self.shares = match rival.pace > favourite.pace {
            _ if is_stuck => [TRAILING, 1.0],
            _ if !is_near => [1.0, 0.3 * TRAILING],
            // A tree that is behind gains fast at first, which promises little.
            true if lead > BEHIND => [0.5, 0.5],
            true => [TRAILING, 1.0],
            false => [1.0, TRAILING],
        };
    }
}
