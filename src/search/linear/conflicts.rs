//! Conflicts: the rows that refuted a node, summed into one that later nodes propagate.
//!
//! The rows are written anew for the root's box, and every cut of an LP is made for that box. So the
//! sum holds in the whole tree. It is kept if it is short and still refutes its node.

use std::sync::Arc;

use super::LinearEngine;
use super::program::Program;
use crate::certify::{Cut, Region, Rows, Source, Space};
use crate::search::state::State;

const MOST_CONFLICTS: usize = 50;
/// A conflict may have this many terms, and this share of the variables.
const SHORT: (usize, f64) = (15, 0.1);

impl LinearEngine<'_> {
    /// Learns from `program`, whose multipliers have just closed `region`.
    pub(super) fn learn_conflict(&self, program: &Program, region: &Region, state: &mut State) {
        let (model, lift) = (&self.structure.model, &self.structure.lift);
        let longest = SHORT.0 + (SHORT.1 * model.variables() as f64) as usize;
        let used =
            || program.rows.sources().iter().zip(&program.sigma).filter(|pair| *pair.1 != 0.0);
        let is_wanted = self.has_integers && program.is_refuted && !model.is_recorded();
        if !is_wanted || used().count() > 2 * longest {
            return;
        }
        let (mut rows, mut sigma) = (Rows::default(), Vec::new());
        for (source, &weight) in used() {
            let k = rows.len();
            sigma.extend(
                rows.push(Source::clone(source), model, lift, &model.domain).then_some((k, weight)),
            );
        }
        state.budget.bounding += 100.0 * rows.terms().nonzeros() as f64;
        let space = Space { model, lift, rows: &rows, domain: &model.domain };
        let is_useful = |cut: &Cut| {
            cut.terms().len() <= longest && !region.clone().obey(cut, model, lift, &mut Vec::new())
        };
        if let Some(cut) = space.combined_cut(&sigma).filter(is_useful) {
            state.conflicts.insert(0, Arc::new(cut));
            state.conflicts.truncate(MOST_CONFLICTS);
        }
    }

    /// Narrows `region` by each conflict. Those that serve move to the front, and so are kept.
    pub(super) fn apply_conflicts(&self, region: &mut Region, state: &mut State) {
        let (structure, mut changed) = (&self.structure, Vec::new());
        for k in 0..state.conflicts.len() {
            let before = changed.len();
            state.budget.bounding += 15.0 * state.conflicts[k].terms().len() as f64;
            let is_left =
                region.obey(&state.conflicts[k], &structure.model, &structure.lift, &mut changed);
            if !is_left || changed.len() > before {
                state.conflicts[..=k].rotate_right(1);
            }
            if !is_left {
                return;
            }
        }
        if !changed.is_empty() {
            state.propagate(&structure.propagator, region, Some(&changed));
        }
    }
}
