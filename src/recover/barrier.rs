//! The local solve (the paper's fminunc, with the constraints kept): a primal-dual barrier method.
//!
//! Each row gets a slack s within its side, and r = g(x) − s. A stage minimises the merit
//! f + ȳᵀr + ‖r‖²/2δ − μΣlog(distance to a bound), then moves ȳ and shrinks μ and δ. The penalty
//! keeps every step defined under dependent or contradictory rows, so there is no restoration phase.

use super::active::ActiveSet;
use super::newton::Newton;
use super::units::Units;
use crate::engine::dense::dot;
use crate::numeric::Interval;

/// First values of μ: to look around, to stay near the start, and to finish a point that is nearly there.
pub const WIDE: f64 = 1e-2;
pub const NEAR: f64 = 1e-4;
pub const TIGHT: f64 = 1e-6;
/// Small enough to tell the active set; Newton on that set supplies the remaining digits.
const FINAL_MU: f64 = 1e-9;
/// A variable this many times its first size is taken to be running off to infinity.
const RUNAWAY: f64 = 1e6;
const MOST_ITERATIONS: usize = 160;
/// The share of the way to a bound that one step may go.
const TO_BOUNDARY: f64 = 0.995;

/// The variables and then the slacks share the vectors `v`, `ranges`, `sizes` and `z`.
struct Barrier<'a, 'b> {
    newton: &'a mut Newton<'b>,
    units: Units,
    n: usize,
    v: Vec<f64>,
    ranges: Vec<Interval>,
    /// 0 where the entry cannot move.
    sizes: Vec<f64>,
    /// The multipliers of the lower and upper bounds.
    z: Vec<[f64; 2]>,
    y: Vec<f64>,
    anchor: Vec<f64>,
    mu: f64,
    shift: f64,
}

/// A local minimiser near `start` and its active set, or `None` if the rows stay violated.
pub fn minimise(
    newton: &mut Newton,
    domain: &[Interval],
    start: &[f64],
    mu: f64,
) -> Option<(Vec<f64>, ActiveSet)> {
    let mut method = Barrier::new(newton, domain, start, mu);
    let (mut last_violation, mut stalls, mut in_stage) = (f64::INFINITY, 0, 0);
    for _ in 0..MOST_ITERATIONS {
        if method.newton.control.stopped() {
            break;
        }
        let Some(decrement) = method.step() else { break };
        in_stage += 1;
        if decrement > 3.0 * method.mu && in_stage < 30 {
            continue;
        }
        let violation = method.violation();
        stalls = if violation > 1e-5 && violation > 0.6 * last_violation { stalls + 1 } else { 0 };
        if stalls == 2
            || (method.mu <= FINAL_MU && (violation < 1e-8 || violation > 0.6 * last_violation))
        {
            break;
        }
        (last_violation, in_stage) = (violation, 0);
        method.anchor.clone_from(&method.y);
        method.mu = (0.15 * method.mu).min(method.mu.powf(1.25)).max(FINAL_MU);
    }
    (method.violation() < 1e-4).then(|| (method.v[..method.n].to_vec(), method.active_set()))
}

impl<'a, 'b> Barrier<'a, 'b> {
    fn new(newton: &'a mut Newton<'b>, domain: &[Interval], start: &[f64], mu: f64) -> Self {
        let (n, m) = (start.len(), newton.model.rows.len());
        let mut v: Vec<f64> = start.iter().zip(domain).map(|(&x, range)| range.clamp(x)).collect();
        let units = Units::at(newton, domain, &v);
        let ranges: Vec<Interval> =
            domain.iter().copied().chain(newton.model.rows.iter().map(|row| row.side)).collect();
        let slacks = (0..m)
            .map(|k| if ranges[n + k].width() > 1e-9 * units.row[k] { units.row[k] } else { 0.0 });
        let sizes: Vec<f64> = units.variable.iter().copied().chain(slacks).collect();
        let inside = |e: usize, value: f64| {
            let inset = (0.1 * mu.sqrt() * sizes[e])
                .min(0.25 * ranges[e].width())
                .max(f64::from(sizes[e] > 0.0) * 1e-14 * ranges[e].clamp(value).abs());
            Interval::new(ranges[e].lo + inset, ranges[e].hi - inset).clamp(value)
        };
        (0..n).for_each(|j| v[j] = inside(j, v[j]));
        newton.linearise(&v);
        v.extend((0..m).map(|k| inside(n + k, newton.activity[k])));
        let mut method = Self {
            newton,
            units,
            n,
            v,
            ranges,
            sizes,
            z: Vec::new(),
            y: vec![0.0; m],
            anchor: vec![0.0; m],
            mu,
            shift: 0.0,
        };
        method.z = (0..n + m)
            .map(|e| method.distances(e, method.v[e]).map(|distance| mu / distance))
            .collect();
        method
    }

    /// To the lower and the upper bound; infinite where there is no barrier.
    fn distances(&self, e: usize, value: f64) -> [f64; 2] {
        if self.sizes[e] == 0.0 {
            [f64::INFINITY; 2]
        } else {
            [value - self.ranges[e].lo, self.ranges[e].hi - value]
        }
    }

    /// 1/δ for row k.
    fn penalty(&self, k: usize) -> f64 {
        self.units.row_weight(k) / (0.3 * self.mu).clamp(1e-8, 1e-2)
    }

    fn violation(&self) -> f64 {
        let rows = (0..self.y.len()).map(|k| {
            let size = if self.units.row[k] > 0.0 { self.units.row[k] } else { 1.0 };
            self.ranges[self.n + k].excess(self.newton.activity[k]) / size
        });
        rows.fold(0.0, f64::max)
    }

    /// A one-sided barrier alone would push its entry to infinity, so it gets this slope back.
    fn tether(&self, e: usize, distances: [f64; 2]) -> f64 {
        let side = f64::from(distances[0].is_finite()) - f64::from(distances[1].is_finite());
        if side == 0.0 { 0.0 } else { 0.1 * side * self.mu / self.sizes[e] }
    }

    /// The merit at `v`; infinite unless `v` keeps its distance from the bounds.
    fn merit(&self, v: &[f64]) -> f64 {
        let (model, x) = (self.newton.model, &v[..self.n]);
        let (mut merit, mut product) = (model.objective.value(x) / self.units.objective, 1.0_f64);
        for e in 0..v.len() {
            let old = self.distances(e, self.v[e]);
            merit += self.tether(e, old) * (v[e] - self.v[e]);
            for (new, old) in
                self.distances(e, v[e]).into_iter().zip(old).filter(|pair| pair.1.is_finite())
            {
                if new <= 0.5 * (1.0 - TO_BOUNDARY) * old {
                    return f64::INFINITY;
                }
                // One logarithm serves many factors.
                product *= new / old;
                if !(1e-100..1e100).contains(&product) {
                    merit -= self.mu * std::mem::replace(&mut product, 1.0).ln();
                }
            }
        }
        for (k, row) in model.rows.iter().enumerate() {
            let r = row.body.value(x) - v[self.n + k];
            merit += r * (self.anchor[k] + 0.5 * self.penalty(k) * r);
        }
        merit - self.mu * product.ln()
    }

    /// One Newton step with a line search. Returns the merit's predicted decrease.
    fn step(&mut self) -> Option<f64> {
        let (n, m) = (self.n, self.y.len());
        // The slope of the objective and the barriers, and the barriers' curvature.
        let (mut slope, mut curvature) = (vec![0.0; n + m], vec![0.0; n + m]);
        for e in 0..n + m {
            let distances = self.distances(e, self.v[e]);
            let objective =
                if e < n { self.newton.gradient[e] / self.units.objective } else { 0.0 };
            slope[e] = objective - self.mu / distances[0]
                + self.mu / distances[1]
                + self.tether(e, distances);
            curvature[e] = self.z[e][0] / distances[0] + self.z[e][1] / distances[1];
        }
        // How far each slack gives way per unit of force.
        let give: Vec<f64> = (n..n + m)
            .map(|e| {
                if self.sizes[e] > 0.0 {
                    1.0 / curvature[e].max(1e-14 / self.sizes[e].powi(2))
                } else {
                    0.0
                }
            })
            .collect();
        let weights: Vec<f64> = (0..m).map(|k| 1.0 / (1.0 / self.penalty(k) + give[k])).collect();
        self.newton.assemble(
            |j| self.sizes[j] > 0.0,
            1.0 / self.units.objective,
            &self.y,
            &weights,
        );
        self.shift = if self.shift > 1e-8 { self.shift / 4.0 } else { 1e-10 };
        while !self.newton.factorise(|j| curvature[j] + self.shift / self.sizes[j].powi(2)) {
            self.shift = (6.0 * self.shift).max(1e-2 * self.mu).max(1e-7);
            (self.shift < 1e12).then_some(())?;
        }

        let residual: Vec<f64> = (0..m).map(|k| self.newton.activity[k] - self.v[n + k]).collect();
        let offset = |k: usize| {
            if weights[k] > 0.0 {
                residual[k] + self.anchor[k] / self.penalty(k) + slope[n + k] * give[k]
            } else {
                0.0
            }
        };
        let offsets: Vec<f64> = (0..m).map(offset).collect();
        let (step, y) = self.direction(&slope, &offsets, &weights, &give);
        let rows = (0..m).map(|k| {
            (self.anchor[k] + self.penalty(k) * residual[k])
                * (self.newton.row_times(k, &step) - step[n + k])
        });
        let decrement = -(dot(&slope, &step) + rows.sum::<f64>());
        decrement.is_finite().then_some(())?;

        let Some((next, alpha)) = self.line_search(&step, decrement, &weights, &give) else {
            self.shift = (100.0 * self.shift).max(1e-4);
            return Some(0.0);
        };
        self.update_bound_multipliers(&step, &next);
        (0..m).for_each(|k| self.y[k] += alpha.max(0.1) * (y[k] - self.y[k]));
        self.v = next;
        self.newton.linearise(&self.v[..n]);
        (0..n)
            .all(|j| {
                self.v[j].abs()
                    < RUNAWAY * self.sizes[j].max(self.ranges[j].finite_magnitude()).max(1.0)
            })
            .then_some(decrement)
    }

    /// The step in the variables and slacks, and the rows' new multipliers.
    fn direction(
        &mut self,
        slope: &[f64],
        offsets: &[f64],
        weights: &[f64],
        give: &[f64],
    ) -> (Vec<f64>, Vec<f64>) {
        let mut step: Vec<f64> = slope[..self.n].iter().map(|v| -v).collect();
        (0..offsets.len())
            .for_each(|k| self.newton.add_row(k, -weights[k] * offsets[k], &mut step));
        self.newton.solve(&mut step);
        let y: Vec<f64> = (0..offsets.len())
            .map(|k| weights[k] * (self.newton.row_times(k, &step) + offsets[k]))
            .collect();
        step.extend((0..y.len()).map(|k| (y[k] - slope[self.n + k]) * give[k]));
        (step, y)
    }

    /// Backtracks along the step, and along an arc that follows the rows' curvature.
    fn line_search(
        &mut self,
        step: &[f64],
        decrement: f64,
        weights: &[f64],
        give: &[f64],
    ) -> Option<(Vec<f64>, f64)> {
        let room = |e: usize| {
            TO_BOUNDARY * self.distances(e, self.v[e])[usize::from(step[e] > 0.0)] / step[e].abs()
        };
        let mut alpha = (0..step.len()).map(room).fold(1.0, f64::min);
        let current = self.merit(&self.v);
        let mut bend: Option<Vec<f64>> = None;
        for _ in 0..14 {
            let enough = current - 1e-4 * alpha * decrement + 1e-14 * current.abs();
            let mut next: Vec<f64> = self.v.iter().zip(step).map(|(v, d)| v + alpha * d).collect();
            if self.merit(&next) <= enough {
                return Some((next, alpha));
            }
            let bend = bend.get_or_insert_with(|| {
                let curved = |row: &crate::presolve::Row| {
                    row.body.products().iter().map(|&(i, j, v)| v * step[i] * step[j]).sum()
                };
                let offsets: Vec<f64> = self.newton.model.rows.iter().map(curved).collect();
                self.direction(&vec![0.0; step.len()], &offsets, weights, give).0
            });
            crate::engine::dense::axpy(alpha * alpha, bend, &mut next);
            if self.merit(&next) <= enough {
                return Some((next, alpha));
            }
            alpha *= 0.4;
        }
        None
    }

    fn update_bound_multipliers(&mut self, step: &[f64], next: &[f64]) {
        for e in 0..step.len() {
            let (old, new) = (self.distances(e, self.v[e]), self.distances(e, next[e]));
            for (side, towards) in [(0, -step[e]), (1, step[e])] {
                if old[side].is_finite() {
                    let (z, central) = (self.z[e][side], self.mu / new[side]);
                    let newton = (self.mu + z * towards) / old[side];
                    self.z[e][side] = newton.max(0.01 * z).min(1e5 * central).max(1e-2 * central);
                }
            }
        }
    }

    /// A bound is active where its multiplier outweighs its distance.
    fn active_set(&self) -> ActiveSet {
        let held = (0..self.v.len()).map(|e| {
            let distances = self.distances(e, self.v[e]);
            let active = |side: usize| self.z[e][side] * self.sizes[e].powi(2) > distances[side];
            let nearer = usize::from(distances[1] < distances[0]);
            active(nearer).then_some(if nearer == 0 {
                self.ranges[e].lo
            } else {
                self.ranges[e].hi
            })
        });
        let mut variables: Vec<_> = held.collect();
        let rows = variables.split_off(self.n);
        ActiveSet { variables, rows, y: self.y.iter().map(|y| y * self.units.objective).collect() }
    }
}
