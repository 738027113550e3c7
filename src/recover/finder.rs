//! The local methods: from a guess to a local optimum.

use std::sync::OnceLock;

use fastrand::Rng;

use super::active::{ActiveSet, Aim, refine};
use super::descent::Descent;
use super::exchange::Exchange;
use super::interior::Layout;
use super::newton::{Newton, Pattern};
use super::{Best, snap};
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

/// The local methods on one model. Shared by all threads.
pub struct Finder<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) model: &'a Model,
    pub(super) control: &'a Control,
    pattern: OnceLock<Option<Pattern>>,
    layout: OnceLock<Option<Layout>>,
    descent: OnceLock<Descent>,
    pub(super) exchange: OnceLock<Exchange>,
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

    pub(super) fn pattern(&self) -> Option<&Pattern> {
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
