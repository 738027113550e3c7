//! Choosing a split by reliability branching: pseudocosts, measured first where there are too few.

use super::program::{Basis, Effort, Program};
use super::{LinearEngine, Worker};
use crate::certify::{Region, Source};
use crate::numeric::Interval;
use crate::search::node::{Node, Origin, PULL, Split, pulled_split_point};
use crate::search::pseudocosts::Gains;
use crate::search::state::State;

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
/// A factor without a square is divided nearer to its middle.
const BILINEAR_PULL: f64 = 0.7;
/// A variable with less than this share of the largest error is no candidate.
const LEAST_ERROR: f64 = 0.01;
/// Added to each part's gain, against a typical one, so that a zero does not erase the other.
const LEAST_GAIN: f64 = 0.05;

/// What the search for a split found.
pub enum Choice {
    /// With its two sides, whose bounds may have been raised.
    Split(Split, [Region; 2]),
    /// One side of a split on this variable was closed at once, so the node is now the other one.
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
        blame(structure.lift.objective(), 1.0, &mut by_multipliers);
        for (source, &weight) in program
            .rows
            .sources()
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

    fn candidates(&self, program: &Program, node: &Node<Basis>, state: &State) -> Vec<Candidate> {
        let domain = node.region.domain();
        let (model, x) = (&self.structure.model, &program.point);
        let fractional =
            (0..domain.len()).filter(|&j| self.is_fractional(x, j) && domain[j].excess(x[j]) < 0.0);
        let mut candidates: Vec<Candidate> = fractional
            .map(|j| {
                let below = x[j] - x[j].floor();
                Candidate {
                    split: Split {
                        distances: [below, 1.0 - below],
                        ..Split::at(model, j, domain[j], x[j])
                    },
                    urgency: 1.0,
                }
            })
            .collect();
        if !candidates.is_empty() && program.ray.is_none() {
            return candidates;
        }
        let spatial = |j: usize, urgency: f64| {
            // Within one sign, the incumbent's value cuts off slivers whose bounds never rise.
            let incumbent = state.best.point.as_ref().filter(|_| domain[j].excess(0.0) < 0.0);
            let incumbent = incumbent.and_then(|point| point.z().get(j).copied());
            let pull =
                if self.structure.lift.column(j, j).is_some() { PULL } else { BILINEAR_PULL };
            let point = pulled_split_point(model, j, domain[j], (x[j], pull), incumbent)?;
            let mut split = Split::at(model, j, domain[j], point);
            split.first = usize::from(x[j] > Region::sides(model, j, domain[j], point)[0].hi);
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
            let errors = self.errors(program, domain, state.threshold() - node.bound());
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

    /// Strong branching: raises the bound of one side of a split on `variable` by a few iterations.
    fn probe(
        &self,
        Worker { main, spare: program, .. }: &mut Worker,
        side: &mut Region,
        variable: usize,
        basis: &Basis,
        state: &mut State,
    ) {
        let mut trial = side.clone();
        if state.propagate(&self.structure.propagator, &mut trial, Some(&[variable])) {
            // A split of a continuous variable acts only through rows that are written anew.
            let is_in_place = self.structure.model.is_two_valued(variable, main.ranges[variable])
                || !self.structure.in_product[variable];
            if is_in_place {
                program.clone_from(main);
            }
            if !(is_in_place && program.restrict(&self.structure, trial.domain())) {
                program.load(&self.structure, trial.domain(), Some(basis));
            }
            let bound = self.solve(program, trial.domain(), Effort::LIGHT, state);
            self.learn_conflict(program, &trial, state);
            trial.raise(bound);
            state.budget.probing +=
                (std::mem::take(&mut program.simplex.work) + self.node_work) as f64;
        }
        side.raise_to(&trial);
    }

    pub(super) fn choose(
        &self,
        worker: &mut Worker,
        node: &mut Node<Basis>,
        basis: &Basis,
        state: &mut State,
    ) -> Choice {
        let (model, parent_bound) = (&self.structure.model, node.bound());
        let candidates = self.candidates(&worker.main, node, state);
        let scorer = Scorer::new(&candidates, state, state.threshold() - parent_bound);
        let estimated = |c: &Candidate| scorer.score(scorer.estimate(&c.split, state), c.urgency);
        let mut ranked: Vec<(f64, &Candidate)> =
            candidates.iter().map(|c| (estimated(c), c)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));

        let (mut best, mut since_best) = (None::<Contender>, 0);
        for &(score, &Candidate { split, urgency }) in &ranked {
            let mut contender = Contender { score, split, sides: None };
            let is_reliable =
                state.pseudocosts.of(split.variable).iter().all(|g| g.count >= RELIABLE);
            let allowance = PROBING_SHARE * state.budget.bounding + PROBING_ALLOWANCE;
            if ranked.len() > 1
                && !is_reliable
                && state.budget.probing < allowance
                && since_best < LOOKAHEAD
                && parent_bound.is_finite()
                && !self.context.control.stopped()
            {
                let mut sides = split.apply(model, node.region.clone());
                for side in [0, 1] {
                    self.probe(worker, &mut sides[side], split.variable, basis, state);
                    learn(Origin { split, side, parent_bound }, &sides[side], state);
                    if state.prunes(&sides[side]) {
                        sides.swap(0, side);
                        let [closed, left] = sides;
                        state.ledger.close(closed);
                        node.region = left;
                        return Choice::Narrowed(split.variable);
                    }
                }
                let gains = sides.each_ref().map(|side| side.bound().value() - parent_bound);
                (contender.score, contender.sides) = (scorer.score(gains, urgency), Some(sides));
                since_best += 1;
            }
            if best.as_ref().is_none_or(|best| contender.score > best.score) {
                (best, since_best) = (Some(contender), 0);
            }
        }
        let Some(Contender { split, sides, .. }) = best else { return Choice::Nothing };
        Choice::Split(split, sides.unwrap_or_else(|| split.apply(model, node.region.clone())))
    }
}

/// A scored split, with its sides if they were probed.
struct Contender {
    score: f64,
    split: Split,
    sides: Option<[Region; 2]>,
}

/// Compares the splits of one node by the product of their sides' gains.
struct Scorer {
    /// The unit gain that stands in for a missing pseudocost.
    average: f64,
    /// No gain counts for more than this,
    room: f64,
    /// and this is added to each.
    floor: f64,
}

impl Scorer {
    fn new(candidates: &[Candidate], state: &State, room: f64) -> Self {
        let seen = || candidates.iter().flat_map(|c| state.pseudocosts.of(c.split.variable));
        let (sum, count): (f64, f64) = (seen().map(|g| g.sum).sum(), seen().map(|g| g.count).sum());
        let scorer = Self { average: if sum > 0.0 { sum / count } else { 1.0 }, room, floor: 0.0 };
        let total: f64 = candidates.iter().flat_map(|c| scorer.estimate(&c.split, state)).sum();
        let typical = total / (2 * candidates.len()) as f64;
        Self { floor: LEAST_GAIN * typical.min(room), ..scorer }
    }

    fn estimate(&self, split: &Split, state: &State) -> [f64; 2] {
        let unit = |Gains { sum, count }| (sum + 0.1 * self.average) / (count + 0.1);
        let gains = state.pseudocosts.of(split.variable);
        [0, 1].map(|side| unit(gains[side]) * split.distances[side])
    }

    fn score(&self, gains: [f64; 2], urgency: f64) -> f64 {
        gains.map(|gain| (gain.min(self.room) + self.floor).sqrt()).iter().product::<f64>()
            * urgency
    }
}

/// Records what a side gained. One that is pruned gained at least the distance to the threshold.
pub(super) fn learn(origin: Origin, region: &Region, state: &mut State) {
    let Origin { split, side, parent_bound } = origin;
    let gain = region.bound().value().min(state.threshold()) - parent_bound;
    state.pseudocosts.record(split.variable, side, gain / split.distances[side].max(1e-9));
}
