//! A point of the interior-point method, and what can be read off it.
//!
//! Each row is scaled and gets a slack s within its side, so that c = g(x) − s must vanish. Until
//! the end it may be δ(y − ȳ), as in the method of multipliers. That keeps the multipliers y bounded where the rows are
//! dependent or leave no interior.

use crate::Quadratic;
use crate::engine::dense::{axpy, dot, max_abs};
use crate::numeric::Interval;
use crate::presolve::Model;
use crate::recover::ActiveSet;

/// The objective is scaled to this largest slope, and each row to 1.
const SLOPE: f64 = 10.0;
/// A row whose scaled sides are nearer than this is an equality.
const NARROW: f64 = 1e-9;
/// δ is at most this times μ to the power 1.5, and is not lowered for its own sake below `HARDEST`.
const SOFTNESS: f64 = 0.3;
const HARDEST: f64 = 1e-13;
/// δ for a start that is feasible.
const FIRM: f64 = 1e-14;
/// A start moves this share of √μ into its bounds. One that is feasible moves far less, since the
/// feasible set may be thin.
const INSET: f64 = 0.03;
const FEASIBLE_INSET: f64 = 1e-5;
/// It is multiplied by this while the residuals exceed this share of μ.
const HARDENING: f64 = 0.03;
const LOOSE: f64 = 1e-3;
pub const FINAL_MU: f64 = 1e-9;
/// A one-sided barrier alone would push its entry to infinity, so it gets this share of μ as a slope.
const TETHER: f64 = 1e-4;
/// A bound's multiplier stays within this factor of μ over its distance.
const OFF_CENTRE: f64 = 1e10;

/// The variables and then the slacks share the vectors `v`, `ranges`, `is_free` and `z`.
pub struct Iterate<'a> {
    pub model: &'a Model,
    pub v: Vec<f64>,
    ranges: Vec<Interval>,
    pub is_free: Vec<bool>,
    /// The multipliers of the lower and upper bounds, and of the rows.
    z: Vec<[f64; 2]>,
    pub y: Vec<f64>,
    pub objective_scale: f64,
    /// Zero for a row without a free variable.
    pub scales: Vec<f64>,
    pub mu: f64,
    /// δ and ȳ.
    pub softness: f64,
    anchor: Vec<f64>,
}

fn softness(mu: f64) -> f64 {
    SOFTNESS * mu.powf(1.5)
}

/// About the largest slope of `body` near `x` in a free variable.
fn slope(body: &Quadratic, x: &[f64], is_free: &[bool]) -> f64 {
    let linear = body.linear().iter().filter(|term| is_free[term.0]).map(|term| term.1.abs());
    let factors = body.products().iter().flat_map(|&(i, j, v)| [(i, j, v), (j, i, v)]);
    let reach = |j: usize| if is_free[j] { x[j].abs().max(0.1) } else { x[j].abs() };
    let products = factors.filter(|term| is_free[term.0]).map(|(_, j, v)| v.abs() * reach(j));
    linear.chain(products).fold(0.0, f64::max)
}

impl<'a> Iterate<'a> {
    pub fn new(model: &'a Model, domain: &[Interval], start: &[f64], mu: f64) -> Self {
        let violation = model.violation(start);
        let share = if violation <= FIRM { FEASIBLE_INSET } else { INSET };
        let inside = |range: Interval, value: f64| {
            let size = range.clamp(value).abs().max(1.0).min(range.width());
            let inset = share * mu.sqrt() * size;
            Interval::new(range.lo + inset, range.hi - inset).clamp(value)
        };
        let mut is_free: Vec<bool> =
            (0..start.len()).map(|j| !model.is_fixed(j, domain[j])).collect();
        let mut v: Vec<f64> =
            start.iter().zip(domain).map(|(&x, &range)| inside(range, x)).collect();
        let inverse = |slope: f64| if slope > 1e-14 { slope.recip() } else { 0.0 };
        let scales: Vec<f64> =
            model.rows.iter().map(|row| inverse(slope(&row.body, &v, &is_free))).collect();
        let objective_scale = SLOPE * inverse(slope(&model.objective, &v, &is_free));
        let mut ranges: Vec<Interval> = domain.to_vec();
        for (row, &scale) in model.rows.iter().zip(&scales) {
            let side = row.side.scale(scale);
            let has_room = side.width() > NARROW;
            v.push(inside(side, scale * row.body.value(&v)));
            ranges.push(side);
            is_free.push(has_room);
        }
        let (z, y) = (vec![[0.0; 2]; v.len()], vec![0.0; scales.len()]);
        // Soft rows would only lead away from a start that is feasible.
        let softness = softness(mu).min(violation.max(FIRM));
        let anchor = y.clone();
        let mut iterate =
            Self { softness, anchor, model, v, ranges, is_free, z, y, objective_scale, scales, mu };
        iterate.centre();
        iterate
    }

    /// Forgets the multipliers.
    pub fn centre(&mut self) {
        for e in 0..self.v.len() {
            self.z[e] = self.distances(e, self.v[e]).map(|distance| self.mu / distance);
        }
        self.y.fill(0.0);
        self.anchor.fill(0.0);
    }

    /// To the lower and the upper bound; infinite where there is no barrier.
    #[inline]
    fn distances(&self, e: usize, value: f64) -> [f64; 2] {
        match self.is_free[e] {
            true => [value - self.ranges[e].lo, self.ranges[e].hi - value],
            false => [f64::INFINITY; 2],
        }
    }

    fn tether(&self, [below, above]: [f64; 2]) -> f64 {
        TETHER * self.mu * (f64::from(below.is_finite()) - f64::from(above.is_finite()))
    }

    /// c at `v`.
    pub fn residuals(&self, v: &[f64]) -> Vec<f64> {
        let rows = self.model.rows.iter().zip(&self.scales).zip(&v[self.model.variables()..]);
        rows.map(|((row, scale), slack)| scale * row.body.value(v) - slack).collect()
    }

    /// y − ȳ.
    pub fn drift(&self, y: &[f64]) -> Vec<f64> {
        y.iter().zip(&self.anchor).map(|(y, anchor)| y - anchor).collect()
    }

    /// c − δ(y − ȳ) at `v` and `y`.
    pub fn soft_residuals(&self, v: &[f64], y: &[f64]) -> Vec<f64> {
        let mut residuals = self.residuals(v);
        axpy(-self.softness, &self.drift(y), &mut residuals);
        residuals
    }

    /// Whether these residuals are worth more to the objective than the gap that the barriers leave.
    pub fn is_worth_much(&self, residuals: &[f64]) -> bool {
        dot(residuals, &self.y).abs() > (LOOSE * self.mu).max(FINAL_MU) * self.v.len() as f64
    }

    /// Lowers μ, unless the rows still give way too much: then they get harder instead.
    pub fn next_stage(&mut self) {
        let residuals = self.residuals(&self.v);
        let is_loose = self.softness > HARDEST
            && (self.is_worth_much(&residuals)
                || max_abs(&residuals) > (LOOSE * self.mu).max(FINAL_MU));
        if is_loose {
            self.softness *= HARDENING;
        } else {
            self.mu = (0.2 * self.mu).min(self.mu.powf(1.5)).max(FINAL_MU);
            self.softness = self.softness.min(softness(self.mu));
        }
        self.anchor.clone_from(&self.y);
    }

    /// `weight` times the objective at `v`, plus the barriers.
    pub fn merit(&self, weight: f64, v: &[f64]) -> f64 {
        let (mut merit, mut product) = (weight * self.model.objective.value(v), 1.0_f64);
        for (e, &value) in v.iter().enumerate() {
            let distances = self.distances(e, value);
            merit += self.tether(distances) * value;
            for distance in distances.into_iter().filter(|distance| distance.is_finite()) {
                // One logarithm serves many factors.
                product *= distance.max(0.0);
                if !(1e-100..1e100).contains(&product) {
                    merit -= self.mu * std::mem::replace(&mut product, 1.0).ln();
                }
            }
        }
        merit - self.mu * product.ln()
    }

    /// The gradient of `weight`·f + yᵀc, with zeros where nothing is free.
    pub fn gradient(&self, weight: f64, y: &[f64]) -> Vec<f64> {
        let (n, mut gradient) = (self.model.variables(), vec![0.0; self.v.len()]);
        self.model.objective.add_gradient(weight, &self.v, &mut gradient);
        for (k, &y) in y.iter().enumerate().filter(|pair| *pair.1 != 0.0) {
            self.model.rows[k].body.add_gradient(y * self.scales[k], &self.v, &mut gradient);
            gradient[n + k] = -y;
        }
        gradient.iter_mut().zip(&self.is_free).for_each(|(v, &is_free)| *v *= f64::from(is_free));
        gradient
    }

    /// The slope of an entry's barriers, and their primal-dual curvature.
    pub fn barrier(&self, e: usize) -> (f64, f64) {
        let distances @ [below, above] = self.distances(e, self.v[e]);
        let slope = self.mu / above - self.mu / below + self.tether(distances);
        (slope, self.z[e][0] / below + self.z[e][1] / above)
    }

    /// How far the iterate is from a stationary point of the barrier problem, given the `gradient`.
    pub fn error(&self, gradient: &[f64]) -> f64 {
        let (mut error, mut total) = (0.0_f64, self.y.iter().map(|y| y.abs()).sum::<f64>());
        for (e, (slope, z)) in gradient.iter().zip(&self.z).enumerate() {
            let distances = self.distances(e, self.v[e]);
            error = error.max((slope - z[0] + z[1] + self.tether(distances)).abs());
            for side in (0..2).filter(|&side| distances[side].is_finite()) {
                error = error.max((z[side] * distances[side] - self.mu).abs());
                total += z[side];
            }
        }
        // Large multipliers carry large rounding errors.
        error / (0.01 * total / self.v.len() as f64).max(1.0)
    }

    /// The share of the way to a bound that one step may go.
    fn reach(&self) -> f64 {
        (1.0 - self.mu).clamp(0.99, 1.0 - 1e-6)
    }

    pub fn longest_step(&self, step: &[f64]) -> f64 {
        let room =
            |e: usize| self.distances(e, self.v[e])[usize::from(step[e] > 0.0)] / step[e].abs();
        (self.reach() * (0..step.len()).map(room).fold(f64::INFINITY, f64::min)).min(1.0)
    }

    pub fn after(&self, alpha: f64, step: &[f64]) -> Vec<f64> {
        self.v.iter().zip(step).map(|(v, d)| v + alpha * d).collect()
    }

    /// Moves to `next`, which lies along `step`, and takes the bounds' multipliers along.
    pub fn advance(&mut self, step: &[f64], next: Vec<f64>) {
        let change = |e: usize| {
            let (distances, z) = (self.distances(e, self.v[e]), self.z[e]);
            [(0, -step[e]), (1, step[e])]
                .map(|(side, towards)| (self.mu + z[side] * towards) / distances[side] - z[side])
        };
        let changes: Vec<[f64; 2]> = (0..step.len()).map(change).collect();
        let pairs = self.z.as_flattened().iter().zip(changes.as_flattened());
        let rooms = pairs.filter(|pair| *pair.1 < 0.0).map(|(z, d)| -self.reach() * z / d);
        let beta = rooms.fold(1.0, f64::min);
        self.v = next;
        for (e, change) in changes.into_iter().enumerate() {
            let central = self.distances(e, self.v[e]).map(|distance| self.mu / distance);
            for side in 0..2 {
                let z = self.z[e][side] + beta * change[side];
                self.z[e][side] = z.min(OFF_CENTRE * central[side]).max(central[side] / OFF_CENTRE);
            }
        }
    }

    pub fn has_run_away(&self) -> bool {
        max_abs(&self.v) > 1e12 || self.v.iter().any(|v| v.is_nan())
    }

    /// The point within `domain`. A bound is active where its multiplier outweighs its distance.
    pub fn result(&self, domain: &[Interval]) -> (Vec<f64>, ActiveSet) {
        let sides = domain.iter().chain(self.model.rows.iter().map(|row| &row.side));
        let held = sides.enumerate().map(|(e, range)| {
            let distances = self.distances(e, self.v[e]);
            let nearer = usize::from(distances[1] < distances[0]);
            (self.z[e][nearer] > distances[nearer]).then_some([range.lo, range.hi][nearer])
        });
        let mut variables: Vec<_> = held.collect();
        let rows = variables.split_off(domain.len());
        let unit = if self.objective_scale > 0.0 { self.objective_scale.recip() } else { 0.0 };
        let y = self.y.iter().zip(&self.scales).map(|(y, scale)| y * scale * unit).collect();
        let x = domain.iter().zip(&self.v).map(|(range, &v)| range.clamp(v)).collect();
        (x, ActiveSet { variables, rows, y })
    }
}
