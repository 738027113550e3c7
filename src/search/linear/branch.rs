//! Choosing a split by reliability branching: pseudocosts, measured first where there are too few.

use super::program::{Basis, Effort, Program};
use super::{LinearEngine, Worker};
use crate::dual::{Bound, Source};
use crate::numeric::Interval;
use crate::search::ledger::{Count, Ledger};
use crate::search::node::split_point;
use crate::search::node::{Node, Split};

/// An integer variable this near to an integer is not branched on for being fractional.
pub const FRACTIONAL: f64 = 1e-6;

/// A pseudocost is trusted after this many measurements of each part.
const RELIABLE: f64 = 2.0;
/// Probing stops after this many candidates in a row that were no better.
const LOOKAHEAD: usize = 4;
/// Probing gets this share of the bounding work, after an allowance for the first nodes.
const PROBING_SHARE: f64 = 0.5;
const PROBING_ALLOWANCE: f64 = 3e6;
/// An error that the multipliers price counts this much more than one that only violates a row.
const PRICED: f64 = 3.0;
/// A square that is too small is mostly the business of tangents.
const CONVEX_ERROR: f64 = 0.05;
/// A product's error is shared by this power of its factors' remaining widths.
const WIDTH_POWER: f64 = 0.3;
/// A variable with less than this share of the largest error is no candidate.
const LEAST_ERROR: f64 = 0.01;
/// Added to each part's gain, against a typical one, so that a zero does not erase the other.
const LEAST_GAIN: f64 = 0.05;

/// What the search for a split found.
pub enum Choice {
    /// With the bound of each part, where it was measured.
    Split(Split, [Bound; 2]),
    /// A part could be discarded at once, so the node's box is now the other one.
    Narrowed(usize),
    /// No variable can be divided further.
    Nothing,
}

/// A split, and how much of the relaxation's error it addresses, from 0 to 1.
struct Candidate {
    split: Split,
    urgency: f64,
}

impl LinearEngine<'_> {
    /// Each variable's share in the errors of the products, in violated rows and in the Lagrangian.
    fn errors(&self, program: &Program, domain: &[Interval], gap: f64) -> Vec<f64> {
        let (structure, x) = (&self.structure, &program.point[..]);
        let (mut by_rows, mut by_multipliers) = (vec![0.0; x.len()], vec![0.0; x.len()]);
        let mut error = vec![0.0; x.len()];
        structure
            .lift
            .products()
            .for_each(|(column, i, j)| error[column] = x[i] * x[j] - x[column]);
        let blame = |terms: &[(usize, f64)], weight: f64, out: &mut [f64]| {
            terms
                .iter()
                .for_each(|&(column, v)| out[column] += (weight * v * error[column]).max(0.0))
        };
        for (k, row) in
            structure.model.rows.iter().enumerate().filter(|(_, row)| !row.body.is_linear())
        {
            let value = row.body.value(x);
            if row.side.excess(value) > 1e-11 {
                let sign = if value > row.side.hi { 1.0 } else { -1.0 };
                let total: f64 = structure
                    .rows
                    .row(k)
                    .iter()
                    .map(|&(column, v)| (sign * v * error[column]).max(0.0))
                    .sum();
                blame(
                    structure.rows.row(k),
                    sign * (row.side.excess(value) / total).min(1.0),
                    &mut by_rows,
                );
            }
        }
        blame(&structure.objective, 1.0, &mut by_multipliers);
        for (source, &weight) in program
            .rows
            .sources
            .iter()
            .zip(&program.sigma)
            .filter(|pair| *pair.1 != 0.0 && program.solved)
        {
            if let Source::Constraint(k) = *source {
                blame(structure.rows.row(k), weight, &mut by_multipliers);
            }
        }
        let share = |j: usize| {
            let (width, whole) = (domain[j].width(), self.widths[j]);
            if structure.model.is_fixed(j, domain[j]) {
                0.0
            } else if width.is_finite() {
                (width / whole).min(1.0)
            } else {
                1.0
            }
        };
        let mut errors = vec![0.0; domain.len()];

        // The multipliers' view counts as far as it explains the gap.
        let explained = (3.0 * by_multipliers.iter().sum::<f64>() / gap).clamp(1e-3, 1.0);
        for (terms, weight) in [
            (by_rows, 1.0),
            (by_multipliers, PRICED * if gap.is_finite() { explained } else { 0.5 }),
        ] {
            let total = terms.iter().sum::<f64>().max(1e-300);
            for (column, i, j) in structure.lift.products().filter(|product| terms[product.0] > 0.0)
            {
                let (a, b) = (share(i).powf(WIDTH_POWER), share(j).powf(WIDTH_POWER));

                let convex = if i == j && error[column] > 0.0 { CONVEX_ERROR } else { 1.0 };
                errors[i] += convex * weight * terms[column] / total * a / (a + b).max(1e-300);
                errors[j] += convex * weight * terms[column] / total * b / (a + b).max(1e-300);
            }
        }
        errors
    }

    fn candidates(&self, program: &Program, node: &Node, ledger: &Ledger) -> Vec<Candidate> {
        let domain = &node.domain[..];
        let (model, x) = (&self.structure.model, &program.point);
        let fractional = (0..domain.len()).filter(|&j| {
            model.is_integer(j)
                && !domain[j].is_point()
                && (x[j] - x[j].round()).abs() > FRACTIONAL
                && domain[j].excess(x[j]) < 0.0
        });
        let mut candidates: Vec<Candidate> = fractional
            .map(|j| {
                let below = x[j] - x[j].floor();
                Candidate {
                    split: Split {
                        distances: [below, 1.0 - below],
                        ..Split::at(j, domain[j], x[j], true)
                    },
                    urgency: 1.0,
                }
            })
            .collect();
        if !candidates.is_empty() && program.ray.is_none() {
            return candidates;
        }
        let spatial = |j: usize, urgency: f64| {
            let incumbent = ledger.best.point.as_ref().and_then(|point| point.z.get(j).copied());
            let mut split = Split::at(
                j,
                domain[j],
                split_point(model, j, domain[j], x[j], incumbent)?,
                model.is_integer(j),
            );
            split.first = usize::from(x[j] > split.parts[0].hi);
            split.distances = [domain[j].width().min(1e3 * self.widths[j]); 2];
            Some(Candidate { split, urgency })
        };
        if let Some(ray) = &program.ray {
            // Only a new finite bound can stop the ray, so the nearest frontier moves out.
            let moving = self.structure.lift.products().filter(|product| {
                [product.0, product.1, product.2].iter().any(|&column| ray[column] != 0.0)
            });
            let factors: Vec<usize> = moving.flat_map(|(_, i, j)| [i, j]).collect();
            let open = factors.iter().filter(|&&j| !domain[j].is_bounded());
            candidates.extend(open.filter_map(|&j| {
                spatial(
                    j,
                    1.0 / (f64::from(domain[j] != Interval::ALL)
                        + 0.1
                        + domain[j].finite_magnitude()),
                )
            }));
        }
        if candidates.is_empty() {
            let errors = self.errors(program, domain, ledger.threshold() - node.bound.value);
            let largest = errors.iter().copied().fold(0.0, f64::max);
            candidates.extend(
                (0..domain.len())
                    .filter(|&j| errors[j] > LEAST_ERROR * largest)
                    .filter_map(|j| spatial(j, errors[j] / largest)),
            );
        }
        if candidates.is_empty() {
            // The LP shows no error, yet the node is open: it failed, or rounding is in the way.
            let divisible = self
                .structure
                .nonlinear
                .iter()
                .copied()
                .chain((0..domain.len()).filter(|&j| model.is_integer(j)));
            let wide = divisible
                .filter(|&j| model.is_integer(j) || domain[j].width() > 1e3 * model.resolution[j]);
            candidates.extend(
                wide.filter_map(|j| spatial(j, (domain[j].width() / self.widths[j]).min(1.0)))
                    .max_by(|a, b| a.urgency.total_cmp(&b.urgency)),
            );
        }
        candidates
    }

    /// The bound of one part of a split, after a few iterations.
    fn probe(
        &self,
        program: &mut Program,
        node: &Node,
        basis: &Basis,
        split: &Split,
        part: usize,
        ledger: &mut Ledger,
    ) -> Bound {
        let (structure, mut domain) = (&self.structure, node.domain.clone());
        domain[split.variable] = split.parts[part];
        if !ledger.propagate(&structure.propagator, &mut domain, Some(&[split.variable])) {
            return Bound { value: f64::INFINITY, rigorous: structure.model.rigorous };
        }

        let effort = Effort { rounds: 1, progress: 0.1, strong: false, iterations: 100 };
        let bound = self.bound(program, &domain, Some(basis), effort, ledger);
        ledger.add(
            Count::ProbingWork,
            (std::mem::take(&mut program.simplex.work) + self.node_work) as f64,
        );
        bound.max(node.bound)
    }

    pub(super) fn choose(
        &self,
        worker: &mut Worker,
        node: &mut Node,
        basis: &Basis,
        ledger: &mut Ledger,
    ) -> Choice {
        let candidates = self.candidates(&worker.main, node, ledger);
        let room = ledger.threshold() - node.bound.value;
        let (sum, count) = candidates
            .iter()
            .flat_map(|c| [0, 1].map(|part| ledger.gains(c.split.variable, part)))
            .fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1));
        let average = if sum > 0.0 { sum / count } else { 1.0 };
        let estimate = |ledger: &Ledger, split: &Split| {
            [0, 1].map(|part| {
                let (sum, count) = ledger.gains(split.variable, part);
                (sum + 0.1 * average) / (count + 0.1) * split.distances[part]
            })
        };
        let typical = candidates.iter().flat_map(|c| estimate(ledger, &c.split)).sum::<f64>()
            / (2 * candidates.len()) as f64;
        let floor = LEAST_GAIN * typical.min(room);

        let score = |gains: [f64; 2], urgency: f64| {
            gains.map(|gain| (gain.min(room) + floor).sqrt()).iter().product::<f64>() * urgency
        };
        let mut ranked: Vec<(f64, &Candidate)> =
            candidates.iter().map(|c| (score(estimate(ledger, &c.split), c.urgency), c)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));

        let (mut best, mut since_best) = (None::<(f64, Split, [Bound; 2])>, 0);
        for &(mut value, candidate) in &ranked {
            let split = candidate.split;
            let mut bounds = [node.bound; 2];
            let reliable =
                [0, 1].iter().all(|&part| ledger.gains(split.variable, part).1 >= RELIABLE);
            let affordable = ledger.count(Count::ProbingWork)
                < PROBING_SHARE * ledger.count(Count::BoundingWork) + PROBING_ALLOWANCE;
            if ranked.len() > 1
                && !reliable
                && affordable
                && since_best < LOOKAHEAD
                && node.bound.value.is_finite()
                && !self.finder.control.stopped()
            {
                for part in [0, 1] {
                    bounds[part] = self.probe(&mut worker.spare, node, basis, &split, part, ledger);
                    self.learn(&split, part, node.bound.value, bounds[part].value, ledger);
                    if ledger.prunes(bounds[part]) {
                        node.domain[split.variable] = split.parts[1 - part];
                        return Choice::Narrowed(split.variable);
                    }
                }
                value =
                    score(bounds.map(|bound| bound.value - node.bound.value), candidate.urgency);
                since_best += 1;
            }
            if best.is_none_or(|best| value > best.0) {
                (best, since_best) = (Some((value, split, bounds)), 0);
            }
        }
        best.map_or(Choice::Nothing, |(_, split, bounds)| Choice::Split(split, bounds))
    }

    /// Records what a part gained. One that was discarded gained at least the distance to the threshold.
    pub(super) fn learn(
        &self,
        split: &Split,
        part: usize,
        before: f64,
        after: f64,
        ledger: &mut Ledger,
    ) {
        let gain = after.min(ledger.threshold()) - before;
        ledger.record_gain(split.variable, part, gain / split.distances[part].max(1e-9));
    }
}
