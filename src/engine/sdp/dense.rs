//! The interior-point method for dense blocks: HKM steps with Mehrotra's corrector.

use super::interior::{Iterate, run};
use super::schur::Schur;
use super::standard::{Scalar, Standard};
use super::{Proposal, Sdp, Settings, Step};
use crate::control::Control;
use crate::engine::dense::{axpy, dot, max_abs};
use crate::engine::sparse::{gather, scatter};

struct Method<'a> {
    sdp: &'a Sdp<'a>,
    form: Standard,
    schur: Schur,
    y: Vec<f64>,
    dy: Vec<f64>,
    /// The number of complementary pairs, and the sum of their products.
    pairs: f64,
    gap: f64,
    control: &'a Control,
}

pub fn solve(sdp: &Sdp, settings: &Settings) -> Proposal {
    run(&mut Method::new(sdp, settings.control), settings)
}

impl Scalar {
    /// The D and g of dx = D·(Bᵀdy + g). A free scalar gets a proximal term that fades with the gap.
    fn elimination(&self, y: &[f64], target: f64, corrector: bool, mu: f64) -> (f64, f64) {
        let mut curvature = if self.barriers.is_empty() {
            (0.1 * mu).clamp(1e-9, 1e-3) / (1.0 + self.x * self.x)
        } else {
            0.0
        };
        let mut g = gather(&self.column, y) - self.cost;
        for side in &self.barriers {
            let second_order = if corrector { side.sign * self.dx * side.dz } else { 0.0 };
            curvature += side.z / side.distance;
            g += side.sign * (target - second_order) / side.distance;
        }
        (1.0 / curvature, g)
    }
}

impl<'a> Method<'a> {
    fn new(sdp: &'a Sdp, control: &'a Control) -> Self {
        let mut form = Standard::new(sdp);
        let m = form.rhs.len();
        let barriers: usize = form.scalars.iter().map(|scalar| scalar.barriers.len()).sum();
        let orders: usize = form.blocks.iter().map(|block| block.order).sum();
        for block in &mut form.blocks {
            block.try_steps(0.0, 0.0);
        }
        let pairs = (barriers + orders).max(1) as f64;
        Self {
            sdp,
            form,
            schur: Schur::new(m),
            y: vec![0.0; m],
            dy: vec![0.0; m],
            pairs,
            gap: 0.0,
            control,
        }
    }

    /// Sets the Newton direction towards complementarity `target`, and returns its longest steps.
    fn direction(&mut self, target: f64, corrector: bool, mu: f64) -> Option<(f64, f64)> {
        self.dy.clone_from(&self.form.rhs);
        for block in &mut self.form.blocks {
            block.subtract_rhs(target, self.form.shift, corrector, &mut self.dy);
        }
        for scalar in &self.form.scalars {
            let (weight, g) = scalar.elimination(&self.y, target, corrector, mu);
            scatter(&scalar.column, -scalar.x - weight * g, &mut self.dy);
        }
        self.schur.solve(&mut self.dy);
        (self.dy.iter().all(|v| v.is_finite()) && !self.control.stopped()).then_some(())?;

        let (mut alpha, mut beta) = (2.0_f64, 2.0_f64);
        for block in &mut self.form.blocks {
            block.set_direction(&self.dy, target, self.form.shift, corrector);
            (!self.control.stopped()).then_some(())?;
            let steps = block.longest_steps();
            (alpha, beta) = (alpha.min(steps.0), beta.min(steps.1));
        }
        for scalar in &mut self.form.scalars {
            let (weight, g) = scalar.elimination(&self.y, target, corrector, mu);
            let predicted =
                std::mem::replace(&mut scalar.dx, weight * (gather(&scalar.column, &self.dy) + g));
            for side in &mut scalar.barriers {
                let second_order = if corrector { side.sign * predicted * side.dz } else { 0.0 };
                let approach = -side.sign * scalar.dx;
                side.dz = (target - second_order + side.z * approach) / side.distance - side.z;
                alpha = if approach > 0.0 { alpha.min(side.distance / approach) } else { alpha };
                beta = if side.dz < 0.0 { beta.min(-side.z / side.dz) } else { beta };
            }
        }
        Some((alpha, beta))
    }

    fn gap_after(&self, alpha: f64, beta: f64) -> f64 {
        let mut gap = self.gap;
        for block in &self.form.blocks {
            gap += dot(&block.gap_terms(), &[alpha, beta, alpha * beta]);
        }
        for scalar in &self.form.scalars {
            for side in &scalar.barriers {
                gap += (side.distance + alpha * side.sign * scalar.dx) * (side.z + beta * side.dz)
                    - side.distance * side.z;
            }
        }
        gap
    }

    /// Shortens the steps until every block factorises, and takes them.
    fn take_steps(&mut self, mut alpha: f64, mut beta: f64) -> Option<()> {
        for attempt in 0.. {
            (attempt < 12 && alpha.max(beta) > 1e-6).then_some(())?;
            let tried = self.form.blocks.iter_mut().map(|block| block.try_steps(alpha, beta));
            let (primal, dual) =
                tried.fold((true, true), |all, one| (all.0 && one.0, all.1 && one.1));
            if primal && dual {
                break;
            }
            let cut = if attempt < 2 { 0.85 } else { 0.5 };
            alpha *= if primal { 1.0 } else { cut };
            beta *= if dual { 1.0 } else { cut };
        }
        for block in &mut self.form.blocks {
            block.take_steps(alpha, beta);
        }
        for scalar in &mut self.form.scalars {
            scalar.x += alpha * scalar.dx;
            for side in &mut scalar.barriers {
                side.distance += alpha * side.sign * scalar.dx;
                side.z += beta * side.dz;
            }
        }
        axpy(beta, &self.dy, &mut self.y);
        self.form.shift *= 1.0 - beta;
        Some(())
    }
}

impl Iterate for Method<'_> {
    fn measure(&mut self, iteration: u64) -> Step {
        let mut residual = self.form.rhs.clone();
        let (mut primal, mut dual) = (0.0, dot(&self.form.rhs, &self.y));
        let mut dual_infeasibility =
            if self.form.blocks.is_empty() { 0.0 } else { self.form.shift };
        self.gap = 0.0;
        for block in &self.form.blocks {
            block.subtract_activity(&mut residual);
            let (objective, gap) = block.objective_and_gap();
            primal += objective;
            self.gap += gap;
        }
        for scalar in &self.form.scalars {
            scatter(&scalar.column, -scalar.x, &mut residual);
            primal += scalar.cost * scalar.x;
            let mut reduced = scalar.cost - gather(&scalar.column, &self.y);
            for side in &scalar.barriers {
                reduced -= side.sign * side.z;
                dual += side.sign * side.z * side.bound;
                self.gap += side.z * side.distance;
            }
            dual_infeasibility = dual_infeasibility.max(reduced.abs());
        }
        let primal_infeasibility = max_abs(&residual) / (1.0 + max_abs(&self.form.rhs));
        Step { iteration, primal, dual, primal_infeasibility, dual_infeasibility }
    }

    fn advance(&mut self) -> Option<()> {
        let mu = self.gap / self.pairs;
        self.schur.clear();
        for block in &mut self.form.blocks {
            block.invert();
            self.schur.add_block(block, self.control);
        }
        for scalar in &self.form.scalars {
            self.schur.add_scalar(&scalar.column, scalar.elimination(&self.y, 0.0, false, mu).0);
        }
        (!self.control.stopped() && mu > 0.0 && self.schur.factorise()).then_some(())?;

        let (alpha, beta) = self.direction(0.0, false, mu)?;
        let (alpha, beta) = (alpha.min(1.0), beta.min(1.0));
        let shorter = alpha.min(beta);
        let centring = (self.gap_after(alpha, beta) / self.gap)
            .clamp(0.0, 1.0)
            .powf((3.0 * shorter * shorter).max(2.0));
        let (alpha, beta) = self.direction(centring * mu, true, mu)?;
        let fraction = 0.8 + 0.18 * alpha.min(beta).min(1.0);
        self.take_steps((fraction * alpha).min(1.0), (fraction * beta).min(1.0))
    }

    fn gap(&self) -> f64 {
        self.gap
    }

    fn values(&self, out: &mut Vec<f64>) {
        self.form.values(self.sdp, out);
    }

    fn multipliers(&self) -> Vec<f64> {
        self.form.multipliers(&self.y)
    }
}
