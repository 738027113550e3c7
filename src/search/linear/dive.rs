//! Looking for points from an LP node: its own point, a local solve, or a dive.

use super::branch::FRACTIONAL;
use super::program::{Basis, Effort};
use super::{LinearEngine, Worker};
use crate::numeric::Interval;
use crate::recover::{NEAR, WIDE};
use crate::search::ledger::{Count, Ledger};
use crate::search::node::{Node, Split};

/// The share of the work that heuristics get while they find nothing.
const HEURISTIC_SHARE: f64 = 0.04;
/// An LP point that violates the scaled rows by less than this is worth projecting on them.
const NEARLY_FEASIBLE: f64 = 1e-6;

impl LinearEngine<'_> {
    fn is_fractional(&self, x: &[f64], j: usize) -> bool {
        self.structure.model.is_integer(j) && (x[j] - x[j].round()).abs() > FRACTIONAL
    }

    /// Offers the LP's own point if it is nearly feasible.
    pub(super) fn try_point(&self, x: &[f64], ledger: &mut Ledger) {
        let (model, z) = (self.finder.model, &x[..self.finder.model.variables()]);
        if model.value(z) < ledger.best.value()
            && !(0..z.len()).any(|j| self.is_fractional(z, j))
            && model.violation(z) < NEARLY_FEASIBLE
        {
            self.finder.accept(z, None, "relaxation", &mut ledger.best);
        }
    }

    /// Runs a heuristic if it is their turn.
    pub(super) fn search_locally(
        &self,
        worker: &mut Worker,
        node: &Node,
        basis: &Basis,
        ledger: &mut Ledger,
    ) {
        if node.depth > 0 && !ledger.affords_heuristic(HEURISTIC_SHARE) {
            return;
        }
        let (finder, x) = (self.finder, &worker.main.point);
        let n = finder.model.variables();
        let before = ledger.best.value();
        if (0..n).any(|j| self.is_fractional(x, j))
            && !finder.model.rows.is_empty()
            && (node.depth == 0 || ledger.rng.u8(..4) > 0)
        {
            self.dive(worker, node, basis, ledger);
        } else if finder.model.rows.is_empty() {
            finder.descend(
                &finder.model.domain,
                &x[..n],
                Some((10 * n.min(1000), &mut ledger.rng)),
                "local_solve",
                &mut ledger.best,
            );
        } else {
            // Inside the node's box the solve finds something new; outside it has room to converge.
            let domain =
                if ledger.rng.bool() { &node.domain[..n] } else { &finder.model.domain[..] };
            let mu = [WIDE, NEAR][ledger.rng.usize(..2)];
            finder.local(domain, &x[..n], mu, "local_solve", &mut ledger.best);
        }
        ledger.best.work += self.node_work;
        ledger.add(Count::Finds, f64::from(ledger.best.value() < before - 1e-4 * before.abs()));
    }

    /// Rounds one integer variable at a time and solves the LP again, turning back once at a dead end.
    fn dive(&self, worker: &mut Worker, node: &Node, basis: &Basis, ledger: &mut Ledger) {
        let (structure, program, n) =
            (&self.structure, &mut worker.spare, self.finder.model.variables());
        let (mut domain, mut x, mut basis) =
            (node.domain.clone(), worker.main.point.clone(), basis.clone());
        let effort = Effort { rounds: 1, progress: 0.1, strong: false, iterations: 200 + x.len() };
        // Some dives round to the nearest integer, and some lean upward or towards the best point.
        let (lean, guide) = (
            [0.0, 0.25, 0.45][ledger.rng.usize(..3)],
            ledger.best.point.clone().filter(|_| ledger.rng.bool()),
        );
        for _ in 0..4 * n {
            let aim = |j: usize| guide.as_ref().map_or((x[j] + lean).round(), |point| point.z[j]);
            let fractional =
                (0..n).filter(|&j| self.is_fractional(&x, j) && domain[j].excess(x[j]) < 0.0);
            let Some(j) =
                fractional.min_by(|&a, &b| (aim(a) - x[a]).abs().total_cmp(&(aim(b) - x[b]).abs()))
            else {
                break;
            };
            let (parts, first) =
                (Split::at(j, domain[j], x[j], true).parts, usize::from(aim(j) > x[j]));
            let threshold = ledger.threshold();
            let mut try_part = |part: Interval| {
                let mut trial = domain.clone();
                trial[j] = part;
                ledger.best.work += self.node_work;
                (!structure.propagator.run(&mut trial, threshold, Some(&[j])).empty
                    && !self.finder.control.stopped())
                .then_some(())?;
                let bound = self.bound(program, &trial, Some(&basis), effort, ledger);
                ledger.best.work += std::mem::take(&mut program.simplex.work);
                (bound.value < threshold && program.solved).then_some(trial)
            };
            let Some(next) = try_part(parts[first]).or_else(|| try_part(parts[1 - first])) else {
                return;
            };
            (domain, basis) = (next, program.basis());
            x.clone_from(&program.point);
        }
        self.finder.local(&domain[..n], &x[..n], NEAR, "dive", &mut ledger.best);
    }
}
