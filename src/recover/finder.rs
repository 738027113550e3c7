//! The local methods: from a guess to a local optimum.

use std::sync::OnceLock;

use fastrand::Rng;

use super::active::{ActiveSet, Aim, refine};
use super::descent::Descent;
use super::exchange::Exchange;
use super::interior::{self, Layout, Start};
use super::newton::{Newton, Pattern};
use super::{Best, barrier, gradient, snap};
use crate::certify::Context;
use crate::control::Control;
use crate::numeric::Interval;
use crate::presolve::Model;

/// With a factorisation of more work than this, some 20 ms, the barrier method would take seconds.
pub(super) const DEAR: u64 = 20_000_000;
/// About the factorisations of a local solve.
const LOCAL_STEPS: f64 = 80.0;
/// From this many variables on, a sparse model gets the interior-point method.
const LARGE: usize = 120;
/// It gives up after this much work, about a second.
const MOST_LOCAL_WORK: f64 = 1e9;
/// It gets this many times more for the first point of a continuous problem.
const NEED: f64 = 4.0;
/// If a second is fewer steps than this, gradient steps come first.
const ENOUGH_STEPS: f64 = 100.0;

/// The local methods on one model. Shared by all threads.
pub struct Finder<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) model: &'a Model,
    pub(super) control: &'a Control,
    pattern: OnceLock<Option<Pattern>>,
    layout: OnceLock<Option<Layout>>,
    descent: OnceLock<Descent>,
    exchange: OnceLock<Exchange>,
}

impl<'a> Finder<'a> {
    pub fn new(context: &'a Context<'a>) -> Self {
        Self {
            context,
            model: &context.model,
            control: context.control,
            pattern: OnceLock::new(),
            layout: OnceLock::new(),
            descent: OnceLock::new(),
            exchange: OnceLock::new(),
        }
    }

    fn pattern(&self) -> Option<&Pattern> {
        self.pattern.get_or_init(|| Pattern::new(self.model)).as_ref()
    }

    /// The augmented system, if the model is large and that is no dearer than its dense rival.
    pub(super) fn layout(&self) -> Option<&Layout> {
        let n = self.model.variables();
        let is_cheap = |layout: &Layout| layout.work() < (n as f64).powi(3).min(10.0 * DEAR as f64);
        let make = || {
            (n > LARGE && !self.model.rows.is_empty())
                .then(|| Layout::new(self.model))?
                .filter(is_cheap)
        };
        self.layout.get_or_init(make).as_ref()
    }

    /// About the work of a local solve.
    pub fn price(&self) -> f64 {
        let of_barrier =
            self.pattern().map_or(f64::INFINITY, |pattern| pattern.work.min(DEAR) as f64);
        LOCAL_STEPS * self.layout().map_or(of_barrier, |layout| layout.work().min(of_barrier))
    }

    /// Runs `method`, and charges its factorisations to `best`.
    pub(super) fn with_newton<T>(
        &self,
        best: &mut Best,
        method: impl FnOnce(&mut Newton) -> Option<T>,
    ) -> Option<T> {
        let pattern =
            self.pattern().filter(|pattern| pattern.work <= DEAR || !self.control.stopped())?;
        let mut newton = Newton::new(self.model, pattern, self.control);
        let result = self.control.contain(|| method(&mut newton)).flatten();
        best.work += (1 + newton.factorisations) * (pattern.work + 2000);
        result
    }

    /// `domain` with the integer variables fixed near `z`.
    pub(super) fn integers_fixed(&self, domain: &[Interval], z: &[f64]) -> Vec<Interval> {
        let fix = |(j, &range): (usize, &Interval)| {
            if self.model.is_integer(j) {
                Interval::point(snap(self.model, j, range, z[j]))
            } else {
                range
            }
        };
        domain.iter().enumerate().map(fix).collect()
    }

    /// Newton on the KKT equations of `set`, from `z`. Returns whether it converged.
    pub fn newton(
        &self,
        domain: &[Interval],
        z: &[f64],
        mut set: ActiveSet,
        route: &'static str,
        best: &mut Best,
    ) -> bool {
        let (domain, mut z) = (self.integers_fixed(domain, z), z.to_vec());
        set.hold_fixed(&domain);
        let converged = self.with_newton(best, |newton| {
            Some(refine(newton, &domain, &mut z, &mut set, Aim::Stationary))
        }) == Some(true);
        if converged && self.model.value(&z) < best.value() && self.accept(&z, None, route, best) {
            best.stationary = true;
        }
        converged
    }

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

    fn interior(&self, start: Start, route: &'static str, best: &mut Best) {
        let (Some(layout), domain) = (self.layout(), start.domain) else { return };
        let solve = || interior::minimise(self.model, layout, start, self.control);
        let (found, work) = self.control.contain(solve).unwrap_or_default();
        best.work += work as u64;
        found.into_iter().for_each(|(z, set)| self.finish(domain, &z, set, route, best));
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

    /// For a problem without rows: coordinate descent from `start`, with a tabu search of the
    /// given length if asked.
    pub fn descend(
        &self,
        domain: &[Interval],
        start: &[f64],
        tabu: Option<(usize, &mut Rng)>,
        route: &'static str,
        best: &mut Best,
    ) {
        let (model, descent) = (self.model, self.descent.get_or_init(|| Descent::new(self.model)));
        let mut z: Vec<f64> =
            (0..start.len()).map(|j| snap(model, j, domain[j], start[j])).collect();
        descent.descend(model, domain, &mut z);
        best.work += 6 * model.nonzeros() as u64;
        if let Some((moves, rng)) = tabu {
            descent.tabu(model, domain, &mut z, moves, rng);
            descent.descend(model, domain, &mut z);
            best.work += (3 * moves * z.len()) as u64;
        }
        if model.value(&z) < best.worth_beating() && self.offer(self.check(&z, route), best) {
            let set = ActiveSet::at(model, domain, &z, 0.0);
            if (0..z.len()).any(|j| set.variables[j].is_none() && !model.is_integer(j)) {
                self.newton(domain, &z, set, route, best);
            }
        }
    }

    /// Fixes the integer variables near `z`, surest first, propagating after each.
    /// `None` if that runs into a contradiction.
    pub(super) fn round(
        &self,
        domain: &[Interval],
        z: &[f64],
        best: &mut Best,
    ) -> Option<Vec<Interval>> {
        let model = self.model;
        let mut order: Vec<usize> =
            (0..z.len()).filter(|&j| model.is_integer(j) && !domain[j].is_point()).collect();
        if order.iter().any(|&j| model.step[j] != 1.0) {
            return Some(self.integers_fixed(domain, z));
        }
        // Rounding up tends to decide other variables, and rounding down to leave them open.
        let doubt = |j: usize| {
            (z[j] - z[j].round()).abs() + if z[j].round() <= domain[j].lo { 0.5 } else { 0.0 }
        };
        order.sort_by(|&a, &b| doubt(a).total_cmp(&doubt(b)));
        let mut domain = domain.to_vec();
        for j in order {
            if domain[j].is_point() {
                continue;
            }
            let nearest = snap(model, j, domain[j], z[j]);
            let other = if (z[j] > nearest && nearest < domain[j].hi) || nearest == domain[j].lo {
                nearest + 1.0
            } else {
                nearest - 1.0
            };
            [nearest, other].into_iter().find(|&value| self.fix(&mut domain, j, value, best))?;
        }
        Some(domain)
    }
}
