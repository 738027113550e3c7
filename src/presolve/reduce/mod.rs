//! Reductions that undo the ways in which a model is written down, in the user's own units.
//!
//! Variables keep their numbers. One that is eliminated is fixed at zero, and [`Postsolve`] knows
//! its value. Multipliers need no way back, being fitted on the user's own problem at the end.

mod aliases;
mod big_m;
mod bound_rows;
mod defined;
mod duplicates;
mod eliminate;
mod epigraph;
mod postsolve;
mod two_valued;

pub use postsolve::Postsolve;

use super::Model;
use crate::Quadratic;
use crate::numeric::Interval;

/// A chain of definitions is followed this far.
const MOST_PASSES: usize = 12;

impl Model {
    /// Removes the rows and variables that only name something. `implied` is a box that holds
    /// every feasible point.
    pub fn undo_names(&mut self, implied: &[Interval]) -> Postsolve {
        let mut postsolve = Postsolve::default();
        for _ in 0..MOST_PASSES {
            self.absorb_bound_rows();
            if !self.is_recorded() {
                self.merge_duplicate_rows();
            }
            let mut definitions = self.epigraphs(implied, &mut postsolve);
            if definitions.is_empty() {
                definitions = self.defined_variables(implied);
            }
            if definitions.is_empty() && !self.is_recorded() {
                definitions = self.aliases();
            }
            if definitions.is_empty() {
                break;
            }
            self.eliminate(&definitions, implied);
            postsolve.definitions.extend(definitions);
        }
        postsolve
    }
}

/// An interval that holds `body` on `domain`, term by term.
fn activity(body: &Quadratic, domain: &[Interval]) -> Interval {
    let linear = body.linear().iter().map(|&(j, v)| domain[j].scale(v));
    let products = body
        .products()
        .iter()
        .map(|&(i, j, v)| if i == j { domain[j].square() } else { domain[i] * domain[j] }.scale(v));
    linear.chain(products).fold(Interval::ZERO, |sum, term| sum + term)
}
