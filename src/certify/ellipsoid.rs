//! Limits from curvature: where a Lagrangian is strictly convex, its level sets are bounded.
//!
//! If L(x) − Σ τⱼ(xⱼ − cⱼ)² is at least P on the box, then every feasible point at which L is at
//! most U has τⱼ(xⱼ − cⱼ)² ≤ U − P.

use super::curved::Effort;
use super::horizon::Horizon;
use super::lagrangian::Goal;
use super::record::Support;
use super::repair::Repair;
use super::{Lagrangian, Limit, Space};
use crate::control::Control;
use crate::numeric::{Interval, down, up};

/// Each try takes this much less of L's own curvature for τ.
const SHRINK: f64 = 0.125;
/// Below this share the factorisation could not tell.
const LEAST_SHARE: f64 = 1e-12;

impl Lagrangian {
    /// Limits around `centre` on the wide variables along which the Lagrangian of `sigma` curves
    /// upward. It is the objective's if there is a `cutoff`, and that of the rows alone if not.
    pub fn ellipsoid_limits(
        &mut self,
        space: Space,
        sigma: &[f64],
        cutoff: Option<f64>,
        centre: &[f64],
        control: &Control,
    ) -> Vec<Limit> {
        // A singular form may still be definite in the variables that have no bounds.
        let sizes = || space.domain.iter().map(|range| range.magnitude());
        let is_mixed =
            sizes().any(|size| size.is_finite()) && sizes().any(|size| size.is_infinite());
        let mut limits =
            |of: fn(Interval) -> bool| self.limits_of(of, space, sigma, cutoff, centre, control);
        let of_all = limits(|range| !range.is_point());
        if of_all.is_empty() && is_mixed { limits(|range| !range.is_bounded()) } else { of_all }
    }

    fn limits_of(
        &mut self,
        is_wanted: fn(Interval) -> bool,
        space: Space,
        sigma: &[f64],
        cutoff: Option<f64>,
        centre: &[f64],
        control: &Control,
    ) -> Vec<Limit> {
        let goal = if cutoff.is_some() { Goal::Objective } else { Goal::Zero };
        self.rebuild(space, goal, sigma);
        let rises = |j: usize| {
            space.lift.column(j, j).is_some_and(|c| c != j && self.coefficient(c).lo > 0.0)
        };
        let is_curved = |j: usize| rises(j) && is_wanted(space.domain[j]) && centre[j].is_finite();
        let curved: Vec<bool> = (0..space.domain.len()).map(is_curved).collect();
        if let Some(mut repair) = Repair::wanted(self, space, goal, &curved) {
            repair.run(self, sigma);
        }
        let free = |j: usize| if curved[j] { Interval::ALL } else { space.domain[j] };
        let domain: Vec<Interval> = (0..curved.len()).map(free).collect();
        let loose = Space { domain: &domain, ..space };
        let effort = Effort { precision: 1e-9, control, horizon: Horizon::of(space) };
        let squares: Vec<(usize, usize)> = (0..curved.len())
            .filter(|&j| curved[j])
            .filter_map(|j| Some((j, space.lift.column(j, j)?)))
            .collect();
        if squares.is_empty() || self.least_on(loose, &curved, effort) == f64::NEG_INFINITY {
            return Vec::new();
        }

        // The first share that can be proven is near the edge, where P is poor, so the next is used.
        let least_at =
            |share: f64| self.flattened(&squares, share, centre).least_on(loose, &curved, effort);
        let mut shares = std::iter::successors(Some(0.99), |share| Some(SHRINK * share));
        let found = shares
            .find(|&share| share < LEAST_SHARE || control.stopped() || least_at(share).is_finite());
        let share = 0.5 * found.unwrap_or(0.0);
        let room = up(cutoff.unwrap_or(0.0) - least_at(share));
        let argument = self.recorded(space, goal, Some(effort.precision));
        let limit = |&(j, column): &(usize, usize)| {
            let within = |room: f64| {
                let reach = up(up(room.max(0.0) / (share * self.coefficients[column])).sqrt());
                Interval::point(centre[j]).widen(reach)
            };
            let cutoff = cutoff.unwrap_or(f64::INFINITY).min(space.rows.cutoff());
            let (square, centre) = (share * self.coefficients[column], centre[j]);
            Limit {
                support: argument.clone().map(|argument| Support {
                    argument,
                    slope: 0.0,
                    square,
                    centre,
                }),
                variable: j,
                exact: within(room),
                lenient: within(up(room + self.slack)),
                cutoff,
            }
        };
        let is_positive = |&&(_, column): &&(usize, usize)| share * self.coefficients[column] > 0.0;
        if room.is_finite() {
            squares.iter().filter(is_positive).map(limit).collect()
        } else {
            Vec::new()
        }
    }

    /// This Lagrangian less τⱼ(xⱼ − cⱼ)² for these variables and the columns of their squares,
    /// where τⱼ is this share of the square's coefficient.
    fn flattened(&self, squares: &[(usize, usize)], share: f64, centre: &[f64]) -> Self {
        let mut flatter = self.clone();
        for &(j, column) in squares {
            let (tau, centre) = (share * self.coefficients[column], Interval::point(centre[j]));
            flatter.constant = down(flatter.constant - centre.square().scale(tau).hi);
            for (c, change) in [(column, Interval::point(-tau)), (j, centre.scale(2.0 * tau))] {
                let moved = self.coefficient(c) + change;
                (flatter.coefficients[c], flatter.errors[c]) = (moved.middle(), moved.radius());
            }
        }
        flatter
    }
}
