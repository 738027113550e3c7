//! The change of variables x = shift + scale·z, with its rounding error, and the way back.

use super::{Model, Row};
use crate::Quadratic;
use crate::numeric::{Interval, Tracked, power_of_two, up};

/// The slack of a scaled row is at most this, so a row with tiny coefficients still binds.
const SCALED_SLACK: f64 = 1e-10;

/// x = shift + scale·z. A zero scale fixes the variable and removes it.
#[derive(Clone, Copy, Debug)]
pub struct Affine {
    pub shift: f64,
    pub scale: f64,
    /// The interval of z, which must cover that of x.
    pub range: Interval,
    /// See [`Model::step`].
    pub step: f64,
}

/// How a scaled model relates to the one it came from. Rows keep their order.
#[derive(Clone, Debug)]
pub struct Scaling {
    pub maps: Vec<Affine>,
    /// For each z, the x that it stands for.
    pub kept: Vec<usize>,
    /// The power of two that each row was multiplied by.
    pub rows: Vec<f64>,
    /// The power of two that the objective was multiplied by.
    pub objective: f64,
}

impl Scaling {
    pub fn restore(&self, z: &[f64]) -> Vec<f64> {
        let mut x: Vec<f64> = self.maps.iter().map(|map| map.shift).collect();
        for (&j, z) in self.kept.iter().zip(z) {
            x[j] += self.maps[j].scale * z;
        }
        x
    }

    pub fn reduce(&self, x: &[f64]) -> Vec<f64> {
        self.kept.iter().map(|&j| (x[j] - self.maps[j].shift) / self.maps[j].scale).collect()
    }

    /// The multipliers of the original rows from those of the scaled ones.
    pub fn restore_multipliers(&self, y: &[f64]) -> Vec<f64> {
        y.iter().zip(&self.rows).map(|(y, row)| y * row / self.objective).collect()
    }
}

struct Substitution<'a> {
    maps: &'a [Affine],
    /// For each x, its index among the z.
    position: Vec<usize>,
    linear: Vec<Tracked>,
    rigorous: bool,
}

impl Substitution<'_> {
    /// The function in z, its constant, and a bound on their joint error over the box.
    fn apply(&mut self, body: &Quadratic) -> (Quadratic, f64, f64) {
        let (mut constant, mut error) = (Tracked::default(), 0.0);
        let mut products = Vec::with_capacity(body.products().len());
        let mut charge = |coefficient_error: f64, reach: f64| {
            if coefficient_error > 0.0 && reach.is_finite() {
                error += coefficient_error * reach;
            } else if coefficient_error > 0.0 {
                self.rigorous = false;
            }
        };
        for &(j, v) in body.linear() {
            constant.add(Tracked::exact(v).times(self.maps[j].shift));
            self.linear[j].add(Tracked::exact(v).times(self.maps[j].scale));
        }
        for &(i, j, v) in body.products() {
            let (a, b, v) = (&self.maps[i], &self.maps[j], Tracked::exact(v));
            let (scaled, shifted) = (v.times(a.scale), v.times(a.shift));
            constant.add(shifted.times(b.shift));
            self.linear[i].add(scaled.times(b.shift));
            self.linear[j].add(shifted.times(b.scale));
            let (product, error) = scaled.times(b.scale).rounded();
            charge(error, a.range.magnitude() * b.range.magnitude());
            if product != 0.0 {
                products.push((self.position[i], self.position[j], product));
            }
        }
        let mut linear = Vec::new();
        for j in body.variables() {
            let (term, error) = std::mem::take(&mut self.linear[j]).rounded();
            charge(error, self.maps[j].range.magnitude());
            if term != 0.0 {
                linear.push((self.position[j], term));
            }
        }
        let (constant, lost) = constant.rounded();
        // Twice the sum covers the rounding of the errors themselves.
        (Quadratic::from_terms(products, linear), constant, 2.0 * (error + lost))
    }
}

impl Model {
    /// This model in the variables z, with each row and the objective scaled to coefficients near 1.
    pub fn substitute(&self, maps: Vec<Affine>) -> (Model, Scaling) {
        let kept: Vec<usize> = (0..maps.len()).filter(|&j| maps[j].scale != 0.0).collect();
        let mut position = vec![0; maps.len()];
        for (z, &j) in kept.iter().enumerate() {
            position[j] = z;
        }
        let linear = vec![Tracked::default(); maps.len()];
        let mut substitution =
            Substitution { maps: &maps, position, linear, rigorous: self.rigorous };
        // A function that is all rounding error must not be blown up to size.
        let normaliser = |body: &Quadratic, error: f64| {
            1.0 / power_of_two(body.coefficients().fold(1e9 * error, |max, v| v.abs().max(max)))
        };

        let mut factors = Vec::with_capacity(self.rows.len());
        let mut rows = Vec::with_capacity(self.rows.len());
        for row in &self.rows {
            let (body, constant, mut error) = substitution.apply(&row.body);
            let [lo, hi] = [row.side.lo, row.side.hi].map(|side| {
                let mut moved = Tracked::exact(side);
                moved.add(Tracked::exact(-constant));
                error += if side.is_finite() { moved.rounded().1 } else { 0.0 };
                side - constant
            });
            let factor = normaliser(&body, error + row.error);
            let slack = factor * row.slack;
            factors.push(factor);
            rows.push(Row {
                side: Interval::new(factor * lo, factor * hi),
                error: up(factor * (error + row.error)),
                slack: if body.nonzeros() == 0 { slack } else { slack.min(SCALED_SLACK) },
                body: body.scaled(factor),
            });
        }

        let (objective, constant, error) = substitution.apply(&self.objective);
        let mut total = Tracked::exact(constant);
        total.add(Tracked::exact(self.constant));
        let factor = normaliser(&objective, 0.0);
        let model = Model {
            objective: objective.scaled(factor),
            constant: factor * total.rounded().0,
            error: up(factor * (error + total.rounded().1 + self.error)),
            rows,
            domain: kept.iter().map(|&j| maps[j].range).collect(),
            step: kept.iter().map(|&j| maps[j].step).collect(),
            resolution: kept
                .iter()
                .map(|&j| (self.resolution[j] / maps[j].scale).min(1e-9))
                .collect(),
            rigorous: substitution.rigorous,
        };
        (model, Scaling { maps, kept, rows: factors, objective: factor })
    }
}
