//! The change of variables x = shift + scale·z, with its rounding error, and the way back.

use super::model::LAST_DIGITS;
use super::{Frame, Gap, Lineage, Model, Row, Spread, WIDE};
use crate::Quadratic;
use crate::numeric::{Interval, Tracked, power_of_two};

/// The slack of a scaled row is at most this, so a row with tiny coefficients still binds.
const SCALED_SLACK: f64 = 1e-10;
/// An engine's multipliers can profit from a violation of this share of a row's coefficients.
const VISIBLE: f64 = 1e-12;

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
}

/// A function in z. Its `error` and `fuzz` are as a [`Row`]'s, but do not cover the constant's.
struct Image {
    body: Quadratic,
    constant: Tracked,
    error: f64,
    fuzz: Quadratic,
}

/// The rounding errors of one function's coefficients, by terms in z.
#[derive(Default)]
struct Charges {
    error: f64,
    linear: Vec<(usize, f64)>,
    products: Vec<(usize, usize, f64)>,
}

impl Substitution<'_> {
    /// Charges an error on the coefficient of the product of the z's of these variables.
    fn charge(&self, charges: &mut Charges, error: f64, factors: &[usize]) {
        if error == 0.0 {
            return;
        }
        // Twice the error covers the rounding of the errors themselves.
        let (error, z) = (2.0 * error, |j: usize| self.position[j]);
        let reach: f64 = factors.iter().map(|&j| self.maps[j].range.magnitude()).product();
        match *factors {
            [j] if reach > WIDE => charges.linear.push((z(j), error)),
            [i, j] if reach > WIDE => charges.products.push((z(i), z(j), error)),
            _ => charges.error += error * reach,
        }
    }

    /// Charges what the fuzz of a function in x becomes.
    fn carry(&self, charges: &mut Charges, fuzz: &Quadratic) {
        let parts = |j: usize| (self.maps[j].shift.abs(), self.maps[j].scale);
        for &(j, error) in fuzz.linear() {
            self.charge(charges, error * parts(j).0, &[]);
            self.charge(charges, error * parts(j).1, &[j]);
        }
        for &(i, j, error) in fuzz.products() {
            let (a, b) = (parts(i), parts(j));
            self.charge(charges, error * a.0 * b.0, &[]);
            self.charge(charges, error * a.1 * b.0, &[i]);
            self.charge(charges, error * a.0 * b.1, &[j]);
            self.charge(charges, error * a.1 * b.1, &[i, j]);
        }
    }

    fn apply(&mut self, body: &Quadratic, fuzz: &Quadratic) -> Image {
        let (mut constant, mut charges) = (Tracked::default(), Charges::default());
        let mut products = Vec::with_capacity(body.products().len());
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
            if a.scale != 0.0 && b.scale != 0.0 {
                let (product, error) = scaled.times(b.scale).rounded();
                self.charge(&mut charges, error, &[i, j]);
                products.push((self.position[i], self.position[j], product));
            }
        }
        let mut linear = Vec::new();
        for j in body.variables() {
            let (term, error) = std::mem::take(&mut self.linear[j]).rounded();
            if self.maps[j].scale != 0.0 {
                self.charge(&mut charges, error, &[j]);
                linear.extend((term != 0.0).then_some((self.position[j], term)));
            }
        }
        self.carry(&mut charges, fuzz);
        Image {
            body: Quadratic::from_terms(products, linear),
            constant,
            error: charges.error,
            fuzz: Quadratic::from_terms(charges.products, charges.linear),
        }
    }

    /// The size of the terms that the shifts bring into `body`.
    fn shifted_size(&self, body: &Quadratic) -> f64 {
        let parts = |j: usize| (self.maps[j].shift.abs(), self.maps[j].scale);
        let linear = body.linear().iter().map(|&(j, v)| v.abs() * parts(j).0);
        let products = body.products().iter().map(|&(i, j, v)| {
            let (a, b) = (parts(i), parts(j));
            v.abs() * (a.0 * b.0 + a.0 * b.1 + a.1 * b.0)
        });
        linear.chain(products).sum()
    }

    /// The row in z, and the power of two that it was multiplied by.
    fn row(&mut self, row: &Row) -> (Row, f64) {
        let image = self.apply(&row.body, &row.fuzz);
        let mut error = image.error + row.error;
        let [lo, hi] = [row.side.lo, row.side.hi].map(|side| {
            if side.is_infinite() {
                return side;
            }
            let mut moved = image.constant.times(-1.0);
            moved.add(Tracked::exact(side));
            error += moved.rounded().1;
            moved.rounded().0
        });
        let mut noise = (row.noise + LAST_DIGITS * self.shifted_size(&row.body)).min(row.slack);
        if image.body.coefficients().all(|v| VISIBLE * v.abs() < noise) {
            error += std::mem::take(&mut noise);
        }
        let factor = normaliser(&image.body, error);
        let slack = factor * row.slack;
        let row = Row {
            side: Interval::new(lo, hi).scale(factor),
            error: 1.001 * factor * error,
            slack: if image.body.nonzeros() == 0 { slack } else { slack.min(SCALED_SLACK) },
            noise: factor * noise,
            body: image.body.scaled(factor),
            fuzz: image.fuzz.scaled(factor),
            recipe: row.recipe.times(factor),
        };
        (row, factor)
    }
}

/// The power of two that brings the coefficients near 1. A function that is all rounding `error`
/// is not blown up to size.
fn normaliser(body: &Quadratic, error: f64) -> f64 {
    1.0 / power_of_two(body.coefficients().fold(1e9 * error, |max, v| v.abs().max(max)))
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
        let mut substitution = Substitution { maps: &maps, position, linear };
        let (rows, factors) = self.rows.iter().map(|row| substitution.row(row)).unzip();

        let mut objective = substitution.apply(&self.objective, &self.fuzz);
        objective.constant.add(Tracked::exact(self.constant));
        let (constant, lost) = objective.constant.rounded();
        let factor = normaliser(&objective.body, 0.0);
        let of_kept = |value: &dyn Fn(usize, &Affine) -> f64| -> Vec<f64> {
            kept.iter().map(|&j| value(j, &maps[j])).collect()
        };
        let spread = |&j: &usize| {
            let factor = 1.001 * (self.spread[j].factor + maps[j].shift.abs()) / maps[j].scale;
            Spread { factor, ..self.spread[j] }
        };
        let lineage = self.lineage.as_ref().map(|old| {
            let maps = maps.iter().map(|map| [map.shift, map.scale]).collect();
            Lineage::new(
                Frame::Scaled { parent: old.frame.clone(), maps },
                old.objective.times(factor),
            )
        });
        let model = Model {
            objective: objective.body.scaled(factor),
            constant: factor * constant,
            error: 1.001 * factor * (objective.error + lost + self.error),
            fuzz: objective.fuzz.scaled(factor),
            gap: Gap { absolute: factor * self.gap.absolute, ..self.gap },
            rows,
            domain: kept.iter().map(|&j| maps[j].range).collect(),
            step: of_kept(&|_, map| map.step),
            resolution: of_kept(&|j, map| (self.resolution[j] / map.scale).min(1e-9)),
            spread: kept.iter().map(spread).collect(),
            lineage,
        };
        (model, Scaling { maps, kept, rows: factors, objective: factor })
    }
}
