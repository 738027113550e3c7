//! The local solve: which method takes it, and what becomes of its point.

use super::exchange::Exchange;
use super::finder::DEAR;
use super::interior::{self, Start};
use super::{ActiveSet, Best, Finder, barrier, gradient};
use crate::numeric::Interval;

/// The interior-point method gives up after this much work, about a second.
const MOST_LOCAL_WORK: f64 = 1e9;
/// It gets this many times more for the first point of a continuous problem.
const NEED: f64 = 4.0;
/// If a second is fewer steps than this, gradient steps come first.
const ENOUGH_STEPS: f64 = 100.0;

impl Finder<'_> {
    /// Rounds the integers of `start` and solves locally for the rest, within `domain`.
    /// `mu` is the barrier's first weight.
    pub fn local(
        &self,
        domain: &[Interval],
        start: &[f64],
        mu: f64,
        route: &'static str,
        best: &mut Best,
    ) {
        let Some(domain) = self.settle_integers(domain, start, route, best) else { return };
        let (model, work) = (self.model, self.pattern().map_or(u64::MAX, |pattern| pattern.work));
        // The barrier method is the quicker to give up, and the other the surer to arrive.
        let is_dear =
            work > DEAR || self.layout().is_some_and(|layout| work as f64 > layout.work());
        if !is_dear {
            let found =
                self.with_newton(best, |newton| barrier::minimise(newton, &domain, start, mu));
            found.into_iter().for_each(|(z, set)| self.finish(&domain, &z, set, route, best));
        }
        let is_quick =
            self.layout().is_some_and(|layout| ENOUGH_STEPS * layout.work() < MOST_LOCAL_WORK);
        if is_dear && !is_quick {
            let (z, work) = gradient::minimise(model, &domain, start, self.control);
            best.work += work;
            if model.value(&z) < best.value() && model.violation(&z) < 1e-3 {
                self.accept(&z, None, route, best);
            }
        }
        let is_needed = best.point.is_none() && !model.has_integers();
        if (is_dear && is_quick) || is_needed {
            let most_work = MOST_LOCAL_WORK * if is_needed { NEED } else { 1.0 };
            self.interior(Start { domain: &domain, point: start, mu, most_work }, route, best);
        }
    }

    /// The same, but by the interior-point method if the model is large, for at most this much work.
    pub fn local_within(
        &self,
        domain: &[Interval],
        start: &[f64],
        mu: f64,
        most_work: f64,
        route: &'static str,
        best: &mut Best,
    ) {
        if self.layout().is_none() {
            self.local(domain, start, mu, route, best);
        } else if let Some(domain) = self.settle_integers(domain, start, route, best) {
            self.interior(Start { domain: &domain, point: start, mu, most_work }, route, best);
        }
    }

    /// On a large continuous model, a local solve from a point that no local solve has found. From
    /// there the rows can be firm, which a start that violates them does not allow.
    pub fn improve_first_point(&self, best: &mut Best) {
        if let Some(first) = best.point.clone().filter(|_| !self.model.has_integers()) {
            let (domain, point) = (&self.model.domain[..], first.z());
            let start = Start { domain, point, mu: barrier::NEAR, most_work: MOST_LOCAL_WORK };
            self.interior(start, "local_solve", best);
        }
    }

    /// The box that is left for a local solve once the integers are rounded. `None` if there is none,
    /// or if a simpler method has done all there is to do.
    fn settle_integers(
        &self,
        domain: &[Interval],
        start: &[f64],
        route: &'static str,
        best: &mut Best,
    ) -> Option<Vec<Interval>> {
        let model = self.model;
        if model.rows.is_empty() {
            self.descend(domain, start, None, route, best);
            return None;
        }
        let domain = self.round(domain, start, best)?;
        if (0..start.len()).any(|j| !model.is_fixed(j, domain[j])) {
            return Some(domain);
        }
        let mut z: Vec<f64> = domain.iter().map(|range| range.middle()).collect();
        best.work += self.exchange.get_or_init(|| Exchange::new(model)).improve(model, &mut z);
        if model.value(&z) < best.value() {
            self.accept(&z, None, route, best);
        }
        None
    }

    /// The interior-point method's point, if the model is large and it finds one.
    pub(super) fn interior_point(
        &self,
        start: Start,
        best: &mut Best,
    ) -> Option<(Vec<f64>, ActiveSet)> {
        let layout = self.layout()?;
        let (found, work) =
            self.control.contain(|| interior::minimise(self.model, layout, start, self.control))?;
        best.work += work as u64;
        found
    }

    fn interior(&self, start: Start, route: &'static str, best: &mut Best) {
        let domain = start.domain;
        if let Some((z, set)) = self.interior_point(start, best) {
            self.finish(domain, &z, set, route, best);
        }
    }

    /// Offers the barrier method's point if it beats the best: polished, or as it is if that fails.
    fn finish(
        &self,
        domain: &[Interval],
        z: &[f64],
        set: ActiveSet,
        route: &'static str,
        best: &mut Best,
    ) {
        let (value, whole) = (self.model.value(z), &self.model.domain);
        let improves = value < best.value() - 1e-8 * best.value().abs().min(1e8);
        if !improves {
            return;
        }
        // The polish may leave the node's box, which was only a way to look somewhere new.
        let mut kept = set.clone();
        for (held, range) in kept.variables.iter_mut().zip(whole) {
            *held = held.filter(|&v| v == range.lo || v == range.hi);
        }
        let polished = self.pattern().is_some_and(|pattern| pattern.work <= DEAR)
            && ((kept.variables != set.variables && self.newton(whole, z, kept, route, best))
                || self.newton(domain, z, set, route, best));
        if !polished || best.value() > value + 1e-6 * value.abs().max(1e-3) {
            self.accept(z, None, route, best);
        }
    }

    /// Moves the best point to the local optimum next to it, if it is not one already.
    pub fn polish(&self, best: &mut Best) {
        let (model, domain) = (self.model, &self.model.domain[..]);
        if let Some(point) = best
            .point
            .clone()
            .filter(|_| !best.stationary && model.step.contains(&0.0) && !self.control.stopped())
            && self.pattern().is_some_and(|pattern| pattern.work <= DEAR)
            && !self.newton(
                domain,
                point.z(),
                ActiveSet::at(model, domain, point.z(), 1e-7),
                point.route(),
                best,
            )
        {
            self.local_within(
                domain,
                point.z(),
                barrier::TIGHT,
                MOST_LOCAL_WORK,
                point.route(),
                best,
            );
        }
    }
}
