//! Nodes bounded by the strengthened canonical dual: few and dear, for dense problems.

mod face;
mod iterate;
mod rounds;
mod separate;
mod strengthen;

use std::sync::Arc;

pub use self::iterate::Iterate;
use self::rounds::Rounds;
pub use self::strengthen::{strengthen, strengthening_work};
use super::ledger::{Count, Ledger};
use super::node::{Fate, Node, Split, Warm};
use super::tree::{Engine, Pulse};
use super::{split_point, tune};
use crate::dual::Bound;
use crate::presolve::{Interval, Scaling};
use crate::recover::Finder;
use crate::recover::sample::gaussian;

/// The mean share of their intervals below which the variables count as being in a corner.
const CORNER: f64 = 0.15;

pub struct SemidefiniteEngine<'a> {
    finder: &'a Finder<'a>,
    /// The variables that are in a product.
    in_block: Vec<bool>,
    /// Whether nodes are scaled to [0, 1] rather than [−1, 1]. Where the rows keep nearly all
    /// variables at their lower bounds, that leaves Y small instead of nearly constant.
    cornered: bool,
}

impl<'a> SemidefiniteEngine<'a> {
    /// The variables of products must be bounded on `domain`.
    pub fn new(finder: &'a Finder<'a>, domain: &[Interval], ledger: &Ledger) -> Self {
        let mut in_block = vec![false; finder.model.variables()];
        finder.model.products().for_each(|(i, j)| (in_block[i], in_block[j]) = (true, true));
        let cornered = !finder.model.rows.is_empty()
            && ledger.best.point.as_ref().is_some_and(|point| {
                let free = (0..domain.len()).filter(|&j| in_block[j] && !domain[j].is_point());
                free.map(|j| {
                    (domain[j].clamp(point.z[j]) - domain[j].lo) / domain[j].width() - CORNER
                })
                .sum::<f64>()
                    < 0.0
            });
        Self { finder, in_block, cornered }
    }

    /// Raises the node's bound until it prunes, or clearly will not.
    fn raise(
        &self,
        rounds: &mut Rounds,
        scaling: &Scaling,
        node: &mut Node,
        ledger: &mut Ledger,
        pulse: Pulse,
    ) {
        let (control, unit) = (self.finder.control, scaling.objective);
        let steps = tune("STEPS", 20.0) as usize;
        let is_root = node.depth == 0;
        let (mut history, mut pentagons): (Vec<f64>, _) =
            (Vec::new(), !is_root && tune("PENT", 1.0) > 0.0);
        let window = if is_root { tune("RWINDOW", 5.0) } else { tune("WINDOW", 3.0) } as usize;
        if is_root && self.finder.model.rows.is_empty() && tune("MIX", 1.0) > 1.0 {
            rounds.exchange_cuts(false, &mut ledger.rng, control);
        }
        for round in 0..if is_root { 400 } else { 100 } {
            let healthy = rounds.advance(steps, control);
            let estimate = rounds.estimate();
            let distance = (ledger.threshold() * unit - estimate)
                .abs()
                .min(estimate.abs().max(1.0))
                .max(1e-6 * estimate.abs());
            let bound = rounds.bound(
                0.02 * distance.min(
                    (estimate - history.last().unwrap_or(&f64::NEG_INFINITY) * unit)
                        .abs()
                        .max(1e-9),
                ),
                control,
            );
            let bound = Bound { value: bound.value / unit, ..bound };
            node.bound = node.bound.max(bound);
            history.push(bound.value.max(history.last().copied().unwrap_or(f64::NEG_INFINITY)));
            if !rounds.relaxation.model.rows.is_empty()
                && ledger.best.point.is_none()
                && round % 4 == 3
            {
                node.bound =
                    rounds.relaxation.refutation(&rounds.sigma, control).unwrap_or(node.bound);
            }
            ledger.add(Count::BoundingWork, std::mem::take(&mut rounds.engine.work) as f64);
            if tune("TRACE", 0.0) > node.depth as f64 {
                eprintln!(
                    "d{} r{round} est {:.6} bound {:.6} thr {:.6} rows {} rank {} rho {:.3e} t {:.3}",
                    node.depth,
                    estimate / unit,
                    bound.value,
                    ledger.threshold(),
                    rounds.sigma.len(),
                    rounds.engine.factor().ncols(),
                    rounds.engine.penalty,
                    control.seconds()
                );
            }
            if !healthy || node.bound.value >= ledger.threshold() {
                return;
            }
            if (is_root && (round + 1_usize).is_power_of_two()) || ledger.affords_heuristic(0.01) {
                self.round(rounds, scaling, node, ledger);
            }
            pulse(ledger, node.bound.value);
            if let Some(earlier) = history.len().checked_sub(window + 1).map(|k| history[k]) {
                let latest = history[round];
                let left = if ledger.threshold().is_finite() {
                    ledger.threshold() - latest
                } else {
                    latest.abs().max(1.0 / unit)
                };
                let slow = (latest - earlier)
                    * if is_root { tune("RPATIENCE", 12.0) } else { tune("PATIENCE", 4.0) }
                    < left;
                if slow && (pentagons || tune("PENT", 1.0) == 0.0) || latest.is_infinite() {
                    return;
                }
                pentagons |=
                    (latest - earlier) * tune("PPATIENCE", 0.5) < left && tune("PENT", 1.0) > 0.0;
            }
            if node.bound.value >= ledger.threshold() {
                return;
            }
            // At a corner of the box the multipliers drift along a flat direction, which would inflate ρ.
            rounds.engine.balance(if self.cornered {
                100.0
            } else if self.finder.model.rows.is_empty() {
                tune("RMAX", 0.6)
            } else {
                tune("RMAXR", 3.0)
            });
            rounds.exchange_cuts(pentagons, &mut ledger.rng, control);
        }
    }

    /// Rounds the mean and random cuts through the factor of Y, and improves them locally.
    fn round(&self, rounds: &Rounds, scaling: &Scaling, node: &Node, ledger: &mut Ledger) {
        let (finder, v) = (self.finder, rounds.engine.factor());
        let (before, mut z) = (ledger.best.value(), rounds.moments[..scaling.kept.len()].to_vec());
        let unconstrained = finder.model.rows.is_empty();
        for draw in 0..if finder.model.step.contains(&0.0) && !unconstrained { 2 } else { 4 } {
            if draw > 0 {
                let direction: Vec<f64> =
                    (0..v.ncols()).map(|_| gaussian(&mut ledger.rng)).collect();
                let along = |i: usize| {
                    direction.iter().enumerate().map(|(k, g)| g * v[(i, k)]).sum::<f64>()
                };
                let first = along(0);
                for (place, &j) in rounds.relaxation.lift.blocks.iter().flatten().enumerate() {
                    let mean = rounds.moments[j];
                    z[j] = if unconstrained {
                        (along(place + 1) * first).signum()
                    } else {
                        mean + along(place + 1) - mean * first
                    };
                }
            }
            let x = scaling.restore(&z);
            if unconstrained {
                finder.descend(
                    &finder.model.domain,
                    &x,
                    (draw < 2).then_some((3 * x.len(), &mut ledger.rng)),
                    "rounding",
                    &mut ledger.best,
                );
            } else {
                finder.local(
                    if draw == 0 { &node.domain } else { &finder.model.domain },
                    &x,
                    1e-4,
                    "rounding",
                    &mut ledger.best,
                );
            }
        }
        ledger.add(Count::Finds, f64::from(ledger.best.value() < before));
    }

    /// Fixes the two-valued variables whose unlikely value the multipliers alone rule out.
    fn fix_by_multipliers(
        &self,
        rounds: &mut Rounds,
        scaling: &Scaling,
        node: &mut Node,
        ledger: &mut Ledger,
    ) {
        let (model, unit) = (rounds.relaxation.model, scaling.objective);
        let mut domain = model.domain.clone();
        let z: Vec<f64> = domain
            .iter()
            .zip(&rounds.moments)
            .map(|(range, x)| 2.0 * (x - range.middle()) / range.width())
            .collect();
        let mut sure: Vec<usize> = (0..domain.len())
            .filter(|&j| model.is_integer(j) && z[j].abs() > tune("SURE", 0.9))
            .collect();
        sure.sort_by(|&a, &b| z[b].abs().total_cmp(&z[a].abs()));
        let precision = 0.2 * (ledger.threshold() - node.bound.value) * unit;
        let mut failures = 0;
        for j in sure {
            domain[j] = Interval::point(if z[j] > 0.0 { domain[j].lo } else { domain[j].hi });
            let bound = rounds.relaxation.lagrangian.bound(
                &rounds.relaxation.lift,
                &domain,
                precision,
                self.finder.control,
            );
            domain[j] = model.domain[j];
            if ledger.prunes(Bound { value: bound.value / unit, ..bound }) {
                let range = &mut node.domain[scaling.kept[j]];
                *range = Interval::point(if z[j] > 0.0 { range.hi } else { range.lo });
            } else {
                failures += 1;
            }
            if failures >= tune("FAILS", 2.0) as usize || self.finder.control.stopped() {
                break;
            }
        }
    }

    /// The variable whose products are furthest from those of the mean, weighted by what they cost.
    fn choose(
        &self,
        rounds: &Rounds,
        scaling: &Scaling,
        node: &Node,
        ledger: &Ledger,
    ) -> Option<Split> {
        let (model, lift, z) = (rounds.relaxation.model, &rounds.relaxation.lift, &rounds.moments);
        let mut scores = vec![0.0; model.variables()];
        let violated =
            model.rows.iter().map(|row| 1e-3 * row.side.excess(row.body.value(z)).max(0.0));
        let weights = std::iter::once(1.0)
            .chain(violated.zip(&rounds.sigma).map(|(violation, sigma)| violation + sigma.abs()));
        let rule = tune("RULE", 0.0);
        for (body, weight) in model.bodies().zip(weights).filter(|pair| pair.1 > 0.0) {
            for &(i, j, v) in body.products() {
                let error = lift.column(i, j).map_or(0.0, |column| z[column] - z[i] * z[j]);
                let error = if rule == 0.0 {
                    (weight * v * error).abs()
                } else if rule == 1.0 {
                    -weight * v * error
                } else {
                    (weight * v).abs()
                };
                scores[i] += error;
                scores[j] += error;
            }
        }
        let (search, x) = (self.finder.model, scaling.restore(&z[..model.variables()]));
        let candidates = scaling.kept.iter().enumerate().filter_map(|(k, &j)| {
            let (range, integer) = (node.domain[j], search.is_integer(j));
            (integer || self.in_block[j]).then_some(())?;
            let fraction = if integer { (x[j] - x[j].round()).abs() } else { 0.0 };
            let point = if fraction > 1e-3 {
                range.clamp(x[j])
            } else {
                split_point(search, j, range, x[j], None)?
            };
            let base = if rule == 2.0 {
                scores[k] * (1.0 - z[k] * z[k])
            } else if rule == 3.0 {
                1.0 - z[k] * z[k]
            } else {
                scores[k]
            };
            let score = (base + if self.in_block[j] { 0.0 } else { fraction })
                * if model.is_integer(k) { tune("BINARY", 2.0) } else { 1.0 };
            Some((score + 1e-12 * range.width().min(1.0), Split::at(j, range, point, integer)))
        });
        let _ = ledger;
        candidates.max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }
}

impl Engine for SemidefiniteEngine<'_> {
    type Worker = ();

    fn worker(&self) {}

    fn process(&self, _: &mut (), mut node: Node, ledger: &mut Ledger, pulse: Pulse) -> Fate {
        let finder = self.finder;
        if !ledger.propagate(&finder.propagator, &mut node.domain, None) {
            return Fate::Closed;
        }
        let (model, scaling) = if self.cornered {
            finder.model.on_corner_box(&node.domain)
        } else {
            finder.model.on_unit_box(&node.domain)
        };
        if model.is_plainly_infeasible() {
            return Fate::Closed;
        }
        let parent = if let Warm::Iterate(iterate) = &node.warm { Some(&**iterate) } else { None };
        let mut rounds = Rounds::new(&model, &scaling, &self.in_block, parent);
        self.raise(&mut rounds, &scaling, &mut node, ledger, pulse);
        if node.bound.value < ledger.threshold() && !finder.control.stopped() {
            self.round(&rounds, &scaling, &node, ledger);
        }
        if ledger.prunes(node.bound) {
            return Fate::Closed;
        }
        if finder.control.stopped() {
            return Fate::Unfinished(node);
        }
        let healthy = rounds.moments.iter().chain(&rounds.sigma).all(|v| v.abs() < 1e12);
        let warm = if healthy {
            Warm::Iterate(Arc::new(Iterate::save(
                &rounds.relaxation,
                &scaling,
                &node.domain,
                &rounds.engine,
                &rounds.sigma,
                &rounds.moments,
            )))
        } else {
            Warm::Cold
        };
        if !healthy {
            rounds.moments.fill(0.0);
            rounds.sigma.fill(0.0);
        }
        let Some(split) = self.choose(&rounds, &scaling, &node, ledger) else {
            ledger.discard(node.bound);
            return Fate::Closed;
        };
        let whole = node.domain[split.variable];
        self.fix_by_multipliers(&mut rounds, &scaling, &mut node, ledger);
        node.domain[split.variable] = whole;
        Fate::Branched(node.children(split, warm))
    }
}
