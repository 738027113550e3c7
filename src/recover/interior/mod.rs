//! The local solve for large sparse models: Wächter and Biegler's interior-point method, with a
//! filter line search on the augmented system.
//!
//! Where the search fails, the same system with a soft diagonal minimises ½‖c‖² until the filter
//! admits the point again.

mod filter;
mod iterate;
mod system;

use self::filter::{Filter, Standing};
use self::iterate::{FINAL_MU, Iterate};
pub use self::system::Layout;
use self::system::System;
use super::ActiveSet;
use crate::control::Control;
use crate::engine::dense::{axpy, dot, max_abs};
use crate::numeric::Interval;
use crate::presolve::Model;

/// A stage ends at an error of this many times μ, or after this many steps at a nearly feasible point.
const STAGE_ERROR: f64 = 10.0;
const STAGE_STEPS: usize = 40;
const STAGE_RESIDUAL: f64 = 1e-2;
/// The barrier method's μ in these units.
const MU_UNIT: f64 = 10.0;
const MOST_STEPS: usize = 1000;
/// The method gives up when so many steps, or one stage, leave this share of a marked violation.
const PATIENCE: usize = 40;
const STUCK: f64 = 0.95;
const MARKED: f64 = 1e-3;
const MOST_HALVINGS: usize = 20;
const MOST_CORRECTIONS: usize = 3;
/// A restoration ends when this share of the violation is left.
const RESTORED: f64 = 0.5;
/// It gives up when this many steps have not taken a tenth off.
const RESTORATION_PATIENCE: usize = 25;
/// A point that violates the scaled rows by less is worth projecting.
const NEARLY_FEASIBLE: f64 = 1e-5;

struct Method<'a> {
    at: Iterate<'a>,
    system: System<'a>,
    filter: Filter,
    /// The last multiple of the identity that H needed.
    shift: f64,
    /// What the diagonal of each slack was when it was eliminated.
    curvatures: Vec<f64>,
    domain: &'a [Interval],
    /// The last nearly feasible point at the end of a stage, since a later one may go astray.
    kept: Option<(Vec<f64>, ActiveSet)>,
    steps: usize,
    most_work: f64,
    control: &'a Control,
}

/// The violation when it last fell, and the steps since then.
#[derive(Default)]
struct Progress {
    record: f64,
    idle: usize,
}

impl Progress {
    fn goes_on(&mut self, violation: f64) -> bool {
        let is_new = violation < (STUCK * self.record).max(MARKED) || violation > 3.0 * self.record;
        *self = if is_new {
            Self { record: violation, idle: 0 }
        } else {
            Self { idle: self.idle + 1, ..*self }
        };
        self.idle < PATIENCE
    }
}

/// Where a local solve starts, and what it may cost.
pub struct Start<'a> {
    pub domain: &'a [Interval],
    pub point: &'a [f64],
    pub mu: f64,
    pub most_work: f64,
}

/// A local minimiser and its active set, or `None` if the rows stay violated; and the work done.
pub fn minimise(
    model: &Model,
    layout: &Layout,
    start: Start,
    control: &Control,
) -> (Option<(Vec<f64>, ActiveSet)>, f64) {
    let at = Iterate::new(model, start.domain, start.point, MU_UNIT * start.mu);
    let mut method = Method {
        filter: Filter::new(violation(&at.residuals(&at.v))),
        at,
        system: System::new(model, layout),
        shift: 0.0,
        curvatures: Vec::new(),
        domain: start.domain,
        kept: None,
        steps: 0,
        most_work: start.most_work,
        control,
    };
    method.run();
    method.keep();
    (method.kept, method.system.work)
}

fn violation(residuals: &[f64]) -> f64 {
    residuals.iter().map(|c| c.abs()).sum()
}

impl Method<'_> {
    /// Counts a step. `None` if there is none left.
    fn tick(&mut self) -> Option<()> {
        self.steps += 1;
        let is_left = self.steps < MOST_STEPS && self.system.work < self.most_work;
        (is_left && !self.at.has_run_away() && !self.control.stopped()).then_some(())
    }

    fn keep(&mut self) {
        let allowed = if self.kept.is_some() { 1e-2 } else { 1.0 } * NEARLY_FEASIBLE;
        if max_abs(&self.at.residuals(&self.at.v)) < allowed {
            self.kept = Some(self.at.result(self.domain));
        }
    }

    fn run(&mut self) -> Option<()> {
        let (mut stage_began, mut progress) = (0, Progress::default());
        let mut last_violation = f64::INFINITY;
        loop {
            let residuals = self.at.soft_residuals(&self.at.v, &self.at.y);
            let gradient = self.at.gradient(self.at.objective_scale, &self.at.y);
            let (error, worst, mu) = (self.at.error(&gradient), max_abs(&residuals), self.at.mu);
            let is_stale = self.steps > stage_began + STAGE_STEPS && mu < 1e-5;
            let is_solved = (worst <= (STAGE_RESIDUAL * mu).max(FINAL_MU)
                && error <= STAGE_ERROR * mu
                && (mu > FINAL_MU || !self.at.is_worth_much(&residuals)))
                || (is_stale && worst < 1e-7);
            if is_solved && self.steps > stage_began {
                // Rows that give way as much however hard they are cannot be met from here.
                let left = violation(&self.at.residuals(&self.at.v));
                self.keep();
                (mu > FINAL_MU && left < (STUCK * last_violation).max(MARKED)).then_some(())?;
                self.at.next_stage();
                self.filter.clear();
                (stage_began, progress, last_violation) = (self.steps, Progress::default(), left);
                continue;
            }
            progress.goes_on(violation(&residuals)).then_some(())?;
            self.tick()?;
            self.factorise(self.at.objective_scale, &self.at.y.clone(), self.at.softness)?;
            if !self.search(&gradient, residuals) && !is_solved {
                (worst > 1e-11).then_some(())?;
                self.restore()?;
            }
        }
    }

    /// Factorises with the Hessian of `weight`·f + yᵀc, shifted until the step leads downhill.
    /// Each row gives way by `softness` per unit of its multiplier.
    fn factorise(&mut self, weight: f64, y: &[f64], softness: f64) -> Option<()> {
        let (at, n) = (&self.at, self.at.model.variables());
        let of_rows = y.iter().zip(&at.scales).map(|(y, scale)| y * scale);
        let weights: Vec<f64> = std::iter::once(weight).chain(of_rows).collect();
        self.system.assemble(&at.v, &at.is_free, &weights, &at.scales);
        let least = if weight == 0.0 { at.mu } else { 0.0 };
        let mut shift = if self.shift > 1e-7 { self.shift / 3.0 } else { 0.0 }.max(least);
        loop {
            self.curvatures =
                (0..at.v.len()).map(|e| (at.barrier(e).1 + shift).max(1e-20)).collect();
            let entry = |e: usize| match (e < n, at.is_free[e]) {
                (true, true) => self.curvatures[e],
                (true, false) => 1.0,
                (false, true) => -softness - self.curvatures[e].recip(),
                (false, false) => -softness - f64::from(at.scales[e - n] == 0.0),
            };
            if self.system.factorise(&(0..at.v.len()).map(entry).collect::<Vec<_>>()) {
                self.shift = shift;
                return Some(());
            }
            shift = (8.0 * shift).max(1e-6).max(if self.shift == 0.0 { 1e-4 } else { 0.0 });
            (shift < 1e15 && !self.control.stopped()).then_some(())?;
        }
    }

    /// The step of the variables and slacks, and that of the rows' multipliers.
    fn direction(&mut self, gradient: &[f64], residuals: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let (at, n) = (&self.at, self.at.model.variables());
        let slopes: Vec<f64> = (0..gradient.len()).map(|e| gradient[e] + at.barrier(e).0).collect();
        let give = |e: usize| f64::from(at.is_free[e]) / self.curvatures[e];
        let side =
            |e: usize| if e < n { -slopes[e] } else { -residuals[e - n] - slopes[e] * give(e) };
        let mut step: Vec<f64> = (0..slopes.len()).map(side).collect();
        self.system.solve(&mut step);
        let dy = step[n..].to_vec();
        (n..step.len()).for_each(|e| step[e] = (step[e] - slopes[e]) * give(e));
        (step, dy)
    }

    fn standing(&mut self, v: &[f64], y: &[f64], residuals: &[f64]) -> Standing {
        self.system.work += (4 * self.at.model.nonzeros() + 20 * v.len()) as f64;
        Standing {
            violation: violation(residuals),
            merit: self.at.merit(self.at.objective_scale, v) + 0.5 * self.at.softness * dot(y, y),
        }
    }

    /// Takes a step that the filter accepts, if there is one. The longest may be corrected for the
    /// rows' curvature.
    fn search(&mut self, gradient: &[f64], mut residuals: Vec<f64>) -> bool {
        let now = self.standing(&self.at.v.clone(), &self.at.y.clone(), &residuals);
        let plain = self.direction(gradient, &residuals);
        let of_objective = self.at.gradient(self.at.objective_scale, &[]);
        let slope = dot(&of_objective, &plain.0)
            + self.at.softness * dot(&self.at.y, &plain.1)
            + plain.0.iter().enumerate().map(|(e, d)| d * self.at.barrier(e).0).sum::<f64>();
        let longest = self.at.longest_step(&plain.0);
        let (mut corrected, mut last) = (None, f64::INFINITY);
        let (mut halvings, mut corrections) = (0, 0);
        while halvings < MOST_HALVINGS {
            let (step, dy) = corrected.as_ref().unwrap_or(&plain);
            let nominal = longest * 0.5_f64.powi(halvings as i32);
            let alpha = if corrected.is_some() { self.at.longest_step(step) } else { nominal };
            let next = self.at.after(alpha, step);
            let mut y = self.at.y.clone();
            axpy(alpha, dy, &mut y);
            let mut left = self.at.soft_residuals(&next, &y);
            let trial = self.standing(&next, &y, &left);
            if self.filter.takes(now, trial, nominal, slope) {
                self.at.y = y;
                self.at.advance(step, next);
                return true;
            }
            let may_help = trial.violation < 0.99 * last
                && (corrections > 0 || trial.violation >= now.violation);
            if halvings == 0 && corrections < MOST_CORRECTIONS && may_help {
                axpy(alpha, &residuals, &mut left);
                (residuals, last, corrections) = (left, trial.violation, corrections + 1);
                corrected = Some(self.direction(gradient, &residuals));
            } else {
                (corrected, halvings) = (None, halvings + 1);
            }
        }
        false
    }

    /// Lessens the violation until the filter admits the point. `None` if it cannot.
    fn restore(&mut self) -> Option<()> {
        let (mut residuals, mu) = (self.at.residuals(&self.at.v), self.at.mu);
        let first = self.standing(&self.at.v.clone(), &[], &residuals);
        self.filter.enter(first);
        let (mut record, mut idle) = (first.violation, 0);
        self.shift = 0.0;
        for step in 0.. {
            // The barriers must be too weak to hold the residuals away from zero.
            let mean_square = dot(&residuals, &residuals) / self.at.v.len() as f64;
            self.at.mu = (0.01 * mean_square * 0.7_f64.powi(idle as i32)).max(1e-22);
            if step == 0 {
                self.at.centre();
            }
            self.tick()?;
            residuals = self.restoration_step(&residuals)?;
            self.at.mu = mu;
            let now = self.standing(&self.at.v.clone(), &[], &residuals);
            if now.violation < RESTORED * first.violation && self.filter.admits(now)
                || now.violation < 1e-9
            {
                break;
            }
            (record, idle) =
                if now.violation < 0.9 * record { (now.violation, 0) } else { (record, idle + 1) };
            (idle < RESTORATION_PATIENCE).then_some(())?;
        }
        self.at.centre();
        self.shift = 0.0;
        Some(())
    }

    /// A Newton step on ½‖c‖² and the barriers. Returns the new residuals.
    fn restoration_step(&mut self, residuals: &[f64]) -> Option<Vec<f64>> {
        self.factorise(0.0, residuals, 1.0)?;
        let (step, _) = self.direction(&vec![0.0; self.at.v.len()], residuals);
        let merit = |v: &[f64], c: &[f64]| 0.5 * dot(c, c) + self.at.merit(0.0, v);
        let (now, mut alpha) = (merit(&self.at.v, residuals), self.at.longest_step(&step));
        for _ in 0..MOST_HALVINGS {
            let next = self.at.after(alpha, &step);
            let left = self.at.residuals(&next);
            if merit(&next, &left) < now {
                self.at.advance(&step, next);
                return Some(left);
            }
            alpha *= 0.5;
        }
        None
    }
}
