//! Problems whose optimum is known exactly.
//!
//! A point x* of rationals comes first, then rows that hold there. The objective is a constant plus
//! terms that are never negative on the feasible set and vanish at x*: squares, the slacks of
//! active rows, products of slacks, and multiples of equalities. It is far from convex, but its
//! least value is that constant. All numbers are rationals that must turn out to be doubles.

use std::collections::BTreeMap;

use candual::{Problem, Quadratic, Sense};
use fastrand::Rng;

use crate::exact::{Rational, rational};
use crate::support::INF;

/// Stands for the factor 1 in a monomial.
const ONE: usize = usize::MAX;

#[derive(Clone, Default)]
struct Polynomial(BTreeMap<(usize, usize), Rational>);

impl Polynomial {
    fn term(i: usize, j: usize, v: Rational) -> Self {
        Self([((i.min(j), i.max(j)), v)].into())
    }

    fn constant(v: Rational) -> Self {
        Self::term(ONE, ONE, v)
    }

    fn plus(mut self, weight: f64, other: &Self) -> Self {
        for (&key, v) in &other.0 {
            *self.0.entry(key).or_default() += rational(weight) * v;
        }
        self
    }

    /// Of two linear polynomials.
    fn times(&self, other: &Self) -> Self {
        let pairs = self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a, b)));
        pairs.fold(Self::default(), |sum, (a, b)| {
            sum.plus(1.0, &Self::term(a.0.0, b.0.0, a.1 * b.1))
        })
    }

    fn at(&self, x: &[Rational]) -> Rational {
        let of = |j: usize| x.get(j).cloned().unwrap_or(Rational::ONE);
        self.0.iter().fold(Rational::ZERO, |sum, (&(i, j), v)| sum + v * of(i) * of(j))
    }

    /// A whole multiple of it, shifted to be zero at `x`, whose constant has no odd denominator.
    fn vanishing_at(&self, x: &[Rational]) -> Self {
        let denominator = self.at(x).denominator().clone();
        let odd = &denominator >> denominator.trailing_zeros().unwrap();
        let scaled = Self::default().plus(odd.to_f64().value(), self);
        scaled.clone().plus(-1.0, &Self::constant(scaled.at(x)))
    }

    /// `None` unless every coefficient is a double.
    fn in_doubles(&self) -> Option<(Quadratic, f64)> {
        let (mut products, mut linear, mut constant) = (Vec::new(), Vec::new(), 0.0);
        for (&key, v) in &self.0 {
            let double = Some(v.to_f64().value()).filter(|&double| rational(double) == *v)?;
            match key {
                (ONE, _) => constant = double,
                (j, ONE) => linear.push((j, double)),
                (i, j) => products.push((i, j, double)),
            }
        }
        Some((Quadratic::from_terms(products, linear), constant))
    }
}

pub struct Planted {
    pub problem: Problem,
    /// An optimal point, which need not be a double.
    pub point: Vec<Rational>,
    pub optimum: Rational,
}

struct Builder<'a> {
    rng: &'a mut Rng,
    x: Vec<Rational>,
    /// Each variable's natural size.
    units: Vec<f64>,
    integer: Vec<bool>,
    bounds: Vec<(f64, f64)>,
    /// Each row is at least zero, and at most the number.
    rows: Vec<(Polynomial, f64)>,
    /// Linear functions that are never negative, and whether they vanish at x*.
    slacks: Vec<(Polynomial, bool)>,
    objective: Polynomial,
}

pub fn planted(rng: &mut Rng) -> Planted {
    loop {
        if let Some(planted) = Builder::new(rng).build() {
            return planted;
        }
    }
}

impl<'a> Builder<'a> {
    fn new(rng: &'a mut Rng) -> Self {
        let (x, units, integer, bounds, rows, slacks, objective) = Default::default();
        Self { rng, x, units, integer, bounds, rows, slacks, objective }
    }

    fn chance(&mut self, share: f64) -> bool {
        self.rng.f64() < share
    }

    /// Mostly 1, and otherwise a power of two from about 1e-6 up to 2^`largest`.
    fn size(&mut self, largest: i32) -> f64 {
        if self.chance(0.7) { 1.0 } else { 2.0_f64.powi(self.rng.i32(-20..=largest)) }
    }

    fn whole(&mut self) -> f64 {
        f64::from(self.rng.i32(1..=9)) * if self.rng.bool() { 1.0 } else { -1.0 }
    }

    fn linear(&mut self) -> Polynomial {
        (0..self.rng.usize(1..=3)).fold(Polynomial::default(), |sum, _| {
            let j = self.rng.usize(..self.x.len());
            sum.plus(self.whole() / self.units[j], &Polynomial::term(j, ONE, Rational::ONE))
        })
    }

    fn add_variable(&mut self) {
        let (j, integer) = (self.x.len(), self.chance(0.3));
        let unit = if integer { 1.0 } else { self.size(33) };
        let far = if self.chance(0.15) { 10.0_f64.powi(self.rng.i32(2..=6)) } else { 1.0 };
        let below =
            unit * (far * f64::from(self.rng.i32(-9..=9)) + f64::from(self.rng.i32(-2..=2)));
        // A third is no double, so some optima satisfy their equalities only to rounding.
        let is_third = !integer && self.chance(0.25);
        self.x.push(rational(below) + rational(if is_third { unit } else { 0.0 }) / rational(3.0));
        self.units.push(unit);
        self.integer.push(integer);
        let mut ends = [-INF, INF];
        for (end, sign) in ends.iter_mut().zip([-1.0, 1.0]) {
            let reach = [0.0, 0.0, 1.0, 5.0, 1e6, 1e9, INF, INF, INF][self.rng.usize(..9)];
            let at = below + sign * unit * if is_third { reach.max(1.0) } else { reach };
            if at.abs() < 1e19 {
                let slack = Polynomial::constant(rational(sign * at))
                    .plus(-sign, &Polynomial::term(j, ONE, Rational::ONE));
                let slack = Polynomial::default().plus(1.0 / unit, &slack);
                self.slacks.push((slack.clone(), slack.at(&self.x).is_zero()));
                if self.chance(0.25) {
                    let weight = self.whole().abs();
                    self.rows.push((Polynomial::default().plus(weight, &slack), INF));
                } else {
                    *end = at;
                }
            }
        }
        self.bounds.push((ends[0], ends[1]));
    }

    fn add_row(&mut self) {
        let is_linear = self.rng.bool();
        let mut body = self.linear();
        for _ in 0..if is_linear { 0 } else { self.rng.usize(1..=2) } {
            body = body.plus(1.0, &self.linear().times(&self.linear()));
        }
        let body = body.vanishing_at(&self.x);
        let weight = self.whole();
        match self.rng.u8(..4) {
            0 => {
                let factor = if is_linear && self.rng.bool() {
                    self.linear().times(&body)
                } else {
                    body.clone()
                };
                self.objective = self.objective.clone().plus(weight, &factor);
                self.rows.push((body, 0.0));
            }
            1 => {
                let loose = body.plus(weight.abs(), &Polynomial::constant(Rational::ONE));
                self.slacks.extend(is_linear.then(|| (loose.clone(), false)));
                let upper = if self.chance(0.3) { 2.0 * weight.abs() } else { INF };
                self.rows.push((loose, upper));
            }
            _ => {
                if self.chance(0.8) {
                    self.objective = self.objective.clone().plus(weight.abs(), &body);
                }
                self.slacks.extend(is_linear.then(|| (body.clone(), true)));
                self.rows.push((body, INF));
            }
        }
    }

    fn add_objective_terms(&mut self) {
        for _ in 0..self.rng.usize(..=self.x.len() + 1) {
            let (form, weight) =
                (self.linear().vanishing_at(&self.x), self.whole().abs() * self.size(10));
            self.objective = self.objective.clone().plus(weight, &form.times(&form));
        }
        for (slack, _) in self.slacks.clone().iter().filter(|slack| slack.1) {
            let other = self.slacks[self.rng.usize(..self.slacks.len())].0.clone();
            let term = if self.rng.bool() { slack.times(&other) } else { slack.clone() };
            let weight = if self.chance(0.7) { self.whole().abs() * self.size(10) } else { 0.0 };
            self.objective = self.objective.clone().plus(weight, &term);
        }
    }

    /// Writes the objective as a new variable and a row, as an equality or an epigraph.
    fn move_objective_into_a_row(&mut self, optimum: &Rational) {
        let (t, weight) = (self.x.len(), self.whole().abs());
        let variable = Polynomial::term(t, ONE, rational(weight));
        let upper = if self.rng.bool() { INF } else { 0.0 };
        self.rows.push((variable.clone().plus(-1.0, &self.objective), upper));
        self.x.push(optimum / rational(weight));
        self.integer.push(false);
        let floor = if self.chance(0.3) {
            self.x[t].to_f64().value().floor() - f64::from(self.rng.u8(..2))
        } else {
            -INF
        };
        self.bounds.push((floor, INF));
        self.objective = variable;
    }

    fn build(mut self) -> Option<Planted> {
        (0..self.rng.usize(1..=5)).for_each(|_| self.add_variable());
        (0..self.rng.usize(..=4)).for_each(|_| self.add_row());
        self.add_objective_terms();
        let optimum = rational(if self.rng.bool() { 0.0 } else { self.whole() * self.size(40) });
        let scale = self.size(20);
        self.objective = Polynomial::constant(optimum.clone()).plus(scale, &self.objective);
        if self.chance(0.3) {
            self.move_objective_into_a_row(&optimum);
        }

        let mut problem = Problem::new(self.x.len()).unwrap();
        for (j, &(lower, upper)) in self.bounds.iter().enumerate() {
            problem.set_variable_bounds(j, lower, upper).unwrap();
            problem.set_integer(j, self.integer[j]).unwrap();
        }
        for (row, upper) in self.rows.clone() {
            let scale = self.size(20) * if self.rng.bool() { 1.0 } else { -1.0 };
            let (body, constant) = Polynomial::default().plus(scale, &row).in_doubles()?;
            let (a, b) = (-constant, scale * upper - constant);
            (b.is_infinite() || rational(b) - rational(a) == rational(scale * upper))
                .then_some(())?;
            problem.add_constraint(body, a.min(b), a.max(b)).unwrap();
        }
        let sign = if self.rng.bool() { 1.0 } else { -1.0 };
        let (body, constant) = Polynomial::default().plus(sign, &self.objective).in_doubles()?;
        problem.set_objective(body, constant).unwrap();
        problem.set_sense(if sign > 0.0 { Sense::Minimize } else { Sense::Maximize });
        Some(Planted { problem, point: self.x, optimum: rational(sign) * optimum })
    }
}
