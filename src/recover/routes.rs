//! The paper's routes from σ̄ to a point, tried in turn until the gap closes.

use fastrand::Rng;

use super::sample::{Moments, gaussian};
use super::{ActiveSet, Best, Finder, NEAR, WIDE};
use crate::Quadratic;
use crate::certify::{Relaxation, Relaxed};
use crate::dual::{Lift, paper_sigma};
use crate::engine::sdp::Settings;
use crate::presolve::Model;

/// Against the objective's coefficients, which are near 1: large enough for the engine to tell
/// the optima apart, and small enough for Newton to undo.
const PERTURBATION: f64 = 1e-3;
/// A point this close to the bound, relative to its value, has nothing to gain from more polish.
const SETTLED: f64 = 2e-9;
/// Up to this order a second SDP solve costs less than the local solves it may save.
const CHEAP_SDP: usize = 30;
const MOMENT_STARTS: usize = 24;

/// What the dual knows about the optimum, on the unit box.
pub struct Evidence<'a> {
    pub lift: &'a Lift,
    pub relaxed: &'a Relaxed,
    /// The paper's σ̄: the rows, then the boxes.
    pub sigma: &'a [f64],
    /// x̄, if G(σ̄) has full rank.
    pub equilibrium: Option<Vec<f64>>,
    /// The user's perturbation of the objective.
    pub perturbation: Option<Vec<(usize, f64)>>,
}

impl Finder<'_> {
    /// The rows and bounds whose σ outweighs their slack in the relaxation.
    pub fn active_set(&self, lift: &Lift, moments: &[f64], sigma: &[f64]) -> ActiveSet {
        let (model, m) = (self.model, self.model.rows.len());
        let rows = model.rows.iter().zip(sigma).map(|(row, &weight)| {
            let side = if weight > 0.0 { row.side.hi } else { row.side.lo };
            let value: f64 = lift.terms(&row.body).map(|(column, v)| v * moments[column]).sum();
            (row.side.is_point() || weight.abs() > (value - side).abs().max(1e-7)).then_some(side)
        });
        let variables =
            model.domain.iter().zip(&sigma[m..]).enumerate().map(|(j, (range, &weight))| {
                let slack = match lift.column(j, j) {
                    Some(square) if range.is_bounded() => 1.0 - moments[square],
                    _ => -range.excess(moments[j]),
                };
                let nearer =
                    if moments[j] - range.lo < range.hi - moments[j] { range.lo } else { range.hi };
                (weight.abs() > slack.max(1e-7)).then_some(nearer)
            });
        ActiveSet { variables: variables.collect(), rows: rows.collect(), y: sigma[..m].to_vec() }
    }

    /// The random starts stop once they have cost `budget`.
    pub fn recover(
        &self,
        evidence: &Evidence,
        settings: &Settings,
        budget: u64,
        rng: &mut Rng,
        best: &mut Best,
    ) {
        let (model, domain) = (self.model, &self.model.domain[..]);
        let (lift, moments) = (evidence.lift, &evidence.relaxed.moments);
        let mean = &moments[..model.variables()];
        let open = |best: &Best| {
            !model.gap.is_closed(best.value(), evidence.relaxed.bound.value())
                && !self.control.stopped()
        };
        let set = self.active_set(lift, moments, evidence.sigma);
        let mut perturb = |terms: Option<&[(usize, f64)]>, best: &mut Best| {
            let random = || (0..mean.len()).map(|j| (j, PERTURBATION * gaussian(rng))).collect();
            let terms: Vec<(usize, f64)> = terms.map(<[_]>::to_vec).unwrap_or_else(random);
            let (products, linear) = (model.objective.products(), model.objective.linear());
            let objective =
                Quadratic::from_terms(products.iter().copied(), [linear, &terms].concat());
            // Its bound belongs to another problem, so only its point is used.
            let perturbed = Model { objective, ..model.clone() };
            let mut relaxation = Relaxation::new(&perturbed, lift.for_model(&perturbed));
            let relaxed = relaxation.solve(settings);
            let slopes = relaxation.reduced_costs(&relaxed.sigma);
            let sigma = paper_sigma(model, lift, &relaxed.sigma, &slopes);
            let start = &relaxed.moments[..mean.len()];
            let set = self.active_set(lift, &relaxed.moments, &sigma);
            // The perturbation has picked one of several optima, and Newton might slide to another.
            self.accept(start, Some(&set), "perturbation", best);
            if best.value() - evidence.relaxed.bound.value() > SETTLED * best.value().abs()
                || best.point.is_none()
            {
                self.newton(domain, start, set, "perturbation", best);
            }
            if open(best) {
                self.local(domain, start, NEAR, "perturbation", best);
            }
        };

        if let Some(terms) = &evidence.perturbation {
            perturb(Some(terms), best);
        }
        if let Some(x_bar) =
            evidence.equilibrium.as_ref().filter(|z| open(best) && model.violation(z) < 1e-4)
        {
            self.newton(domain, x_bar, set.clone(), "equilibrium", best);
        }
        if open(best) {
            self.newton(domain, mean, set, "active_set", best);
        }
        let has_value = evidence.relaxed.bound.value().is_finite();
        let cheap =
            lift.blocks.iter().map(Vec::len).sum::<usize>() + model.rows.len() / 4 <= CHEAP_SDP;
        if open(best) && has_value && cheap {
            perturb(None, best);
        }
        if best.point.is_none() || open(best) {
            self.local(domain, mean, WIDE, "local_solve", best);
        }
        if open(best) && has_value && !cheap && best.point.is_none() {
            perturb(None, best);
        }
        if open(best) {
            let (distribution, budget) = (Moments::new(lift, moments), best.work + budget);
            for _ in 0..MOMENT_STARTS {
                if open(best) && best.work < budget {
                    let start = if has_value {
                        distribution.draw(rng)
                    } else {
                        super::sample::in_box(domain, rng)
                    };
                    self.local(domain, &start, WIDE, "moment_start", best);
                }
            }
        }
    }
}
