//! Looking for points from an LP node: its own point, a local solve, or a dive.

use super::program::{Basis, Effort};
use super::{LinearEngine, Worker};
use crate::certify::Region;
use crate::engine::dense::max_abs;
use crate::numeric::Interval;
use crate::recover::{NEAR, WIDE};
use crate::search::node::Node;
use crate::search::state::State;

/// The share of the work that heuristics get while they find nothing.
const HEURISTIC_SHARE: f64 = 0.04;
/// A dive rounds all that is left once it has cost this share of all work so far, or a tenth of a second.
const LONGEST_DIVE: f64 = 0.3;
const ANY_DIVE: f64 = 1e8;
/// An integer variable this near to an integer is not fractional.
const FRACTIONAL: f64 = 1e-6;
/// An LP point that violates the scaled rows by less than this is worth projecting on them,
/// and so is one that is far out and violates them by rounding.
const NEARLY_FEASIBLE: f64 = 1e-6;

impl LinearEngine<'_> {
    pub(super) fn is_fractional(&self, x: &[f64], j: usize) -> bool {
        self.structure.model.is_integer(j) && (x[j] - x[j].round()).abs() > FRACTIONAL
    }

    /// Offers the LP's own point if it is nearly feasible.
    pub(super) fn try_point(&self, x: &[f64], state: &mut State) {
        let (model, z) = (&self.context.model, &x[..self.context.model.variables()]);
        if model.value(z) < state.best.value()
            && !(0..z.len()).any(|j| self.is_fractional(z, j))
            && model.violation(z) < NEARLY_FEASIBLE.max(1e-12 * max_abs(z))
        {
            self.finder.accept(z, None, "relaxation", &mut state.best);
        }
    }

    /// Runs a heuristic if it is their turn.
    pub(super) fn search_locally(
        &self,
        worker: &mut Worker,
        node: &Node<Basis>,
        state: &mut State,
    ) {
        if node.depth > 0 && !state.affords_heuristic(HEURISTIC_SHARE) {
            return;
        }
        let (finder, model, x) = (self.finder, &self.context.model, &worker.main.point);
        let n = model.variables();
        let before = state.best.value();
        if (0..n).any(|j| self.is_fractional(x, j))
            && !model.rows.is_empty()
            && (node.depth == 0 || state.rng.u8(..4) > 0)
        {
            self.dive(worker, node, state);
        } else if model.rows.is_empty() {
            finder.descend(
                &model.domain,
                &x[..n],
                Some((10 * n.min(1000), &mut state.rng)),
                "local_solve",
                &mut state.best,
            );
        } else {
            // Inside the node's box the solve finds something new; outside it has room to converge.
            let domain =
                if state.rng.bool() { &node.region.domain()[..n] } else { &model.domain[..] };
            let mu = [WIDE, NEAR][state.rng.usize(..2)];
            finder.local(domain, &x[..n], mu, "local_solve", &mut state.best);
        }
        state.best.work += self.node_work;
        state.budget.finds += f64::from(state.best.value() < before - 1e-4 * before.abs());
    }

    /// Rounds one integer variable at a time and solves the LP again, turning back once at a dead end.
    fn dive(&self, worker: &mut Worker, node: &Node<Basis>, state: &mut State) {
        let (structure, program, n) =
            (&self.structure, &mut worker.spare, self.context.model.variables());
        let (mut domain, mut x) = (node.region.domain().to_vec(), worker.main.point.clone());
        program.clone_from(&worker.main);
        let until = state.work() + (LONGEST_DIVE * state.work()).max(ANY_DIVE);
        let effort = Effort { iterations: 200 + x.len(), ..Effort::LIGHT };
        // Some dives round to the nearest integer, and some lean upward or towards the best point.
        let (lean, guide) = (
            [0.0, 0.25, 0.45][state.rng.usize(..3)],
            state.best.point.clone().filter(|_| state.rng.bool()),
        );
        for _ in 0..4 * n {
            let aim = |j: usize| guide.as_ref().map_or((x[j] + lean).round(), |point| point.z()[j]);
            let fractional =
                (0..n).filter(|&j| self.is_fractional(&x, j) && domain[j].excess(x[j]) < 0.0);
            let Some(j) =
                fractional.min_by(|&a, &b| (aim(a) - x[a]).abs().total_cmp(&(aim(b) - x[b]).abs()))
            else {
                break;
            };
            let (parts, first) =
                (Region::sides(&structure.model, j, domain[j], x[j]), usize::from(aim(j) > x[j]));
            let threshold = state.threshold();
            let mut try_part = |part: Interval| {
                let mut trial = domain.clone();
                trial[j] = part;
                let outcome = structure.propagator.run(&mut trial, threshold, Some(&[j]));
                state.best.work += outcome.work + self.node_work / 4;
                (!outcome.empty && !self.context.control.stopped()).then_some(())?;
                let basis = program.hand_down();
                let bound = self.bound(program, &trial, Some(&basis), effort, state);
                state.best.work += std::mem::take(&mut program.simplex.work);
                (bound.value() < threshold && program.solved).then_some(trial)
            };
            let Some(next) = try_part(parts[first]).or_else(|| try_part(parts[1 - first])) else {
                return;
            };
            domain = next;
            x.clone_from(&program.point);
            if state.work() > until {
                break;
            }
        }
        self.finder.local(&domain[..n], &x[..n], NEAR, "dive", &mut state.best);
    }
}
