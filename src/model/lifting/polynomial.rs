//! The two forms that a part of a formula takes on its way into quadratic rows.

use faer::fx128;

use crate::Quadratic;
use crate::numeric::{Interval, Tracked, lost_in_sum};

/// Terms are merged once there are this many, and twice as many as after the last time.
const LEAST_MERGED: usize = 1000;
/// A sum below this share of its rounded terms has no right digit.
const NOISE: f64 = 2.0 * f64::EPSILON;

/// A quadratic function with a constant. Adding never rounds, so terms may repeat until it is settled.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polynomial {
    pub constant: f64,
    /// Further constants, which the first could not take in.
    pub addends: Vec<f64>,
    pub linear: Vec<(usize, f64)>,
    pub products: Vec<(usize, usize, f64)>,
    merged: usize,
}

/// A coefficient times powers of distinct variables, in ascending order.
#[derive(Clone, Debug)]
pub struct Monomial {
    pub coefficient: f64,
    pub powers: Vec<(usize, usize)>,
}

/// Adds `term` to `sum`, if that is exact.
pub fn absorb(sum: &mut f64, term: f64) -> bool {
    let is_exact = lost_in_sum(*sum, term, *sum + term) == 0.0;
    *sum += if is_exact { term } else { 0.0 };
    is_exact
}

fn total(terms: impl Iterator<Item = f64> + Clone) -> f64 {
    let sum = terms.clone().collect::<Tracked>().rounded().0;
    let noise = NOISE * terms.map(f64::abs).sum::<f64>();
    if sum.abs() < noise { 0.0 } else { sum }
}

impl Polynomial {
    pub fn number(constant: f64) -> Self {
        Self { constant, ..Self::default() }
    }

    pub fn variable(j: usize) -> Self {
        Self { linear: vec![(j, 1.0)], ..Self::default() }
    }

    pub fn product(i: usize, j: usize) -> Self {
        Self { products: vec![(i, j, 1.0)], ..Self::default() }
    }

    pub fn of(body: &Quadratic, constant: f64) -> Self {
        let (linear, products) = (body.linear().to_vec(), body.products().to_vec());
        Self { constant, addends: Vec::new(), linear, products, merged: body.nonzeros() }
    }

    /// Without the constant.
    pub fn body(&self) -> Quadratic {
        Quadratic::from_terms(self.products.iter().copied(), self.linear.iter().copied())
    }

    /// The number of terms with a variable.
    pub fn terms(&self) -> usize {
        self.linear.len() + self.products.len()
    }

    fn sorted(mut self) -> Self {
        self.linear.sort_by_key(|term| term.0);
        self.products.iter_mut().for_each(|t| (t.0, t.1) = (t.0.min(t.1), t.0.max(t.1)));
        self.products.sort_by_key(|term| (term.0, term.1));
        self
    }

    /// Its terms in order, and added up wherever that is exact.
    pub fn merged(mut self) -> Self {
        self = self.sorted();
        self.linear.dedup_by(|next, kept| next.0 == kept.0 && absorb(&mut kept.1, next.1));
        self.linear.retain(|term| term.1 != 0.0);
        self.products.dedup_by(|next, kept| {
            (next.0, next.1) == (kept.0, kept.1) && absorb(&mut kept.2, next.2)
        });
        self.products.retain(|term| term.2 != 0.0);
        self.addends.retain(|&addend| !absorb(&mut self.constant, addend));
        Self { constant: self.constant + 0.0, merged: self.terms(), ..self }
    }

    /// With like terms added up. What is left of terms that cancel but for rounding is dropped.
    pub fn rounded(self) -> Self {
        let Self { constant, addends, linear, products, .. } = self.sorted();
        let linear = linear.chunk_by(|a, b| a.0 == b.0);
        let products = products.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
        Self {
            constant: addends.into_iter().chain([constant]).collect::<Tracked>().rounded().0,
            linear: linear.map(|run| (run[0].0, total(run.iter().map(|t| t.1)))).collect(),
            products: products.map(|r| (r[0].0, r[0].1, total(r.iter().map(|t| t.2)))).collect(),
            ..Self::default()
        }
        .merged()
    }

    /// Takes out each term of a merged one that is like an earlier term.
    pub fn take_repeats(&mut self) -> Vec<Self> {
        let mut repeats: Vec<Self> = self.addends.drain(..).map(Self::number).collect();
        self.linear.dedup_by(|next, kept| {
            let is_like = next.0 == kept.0;
            repeats.extend(is_like.then(|| Self::variable(next.0).map(|v| v * next.1)));
            is_like
        });
        self.products.dedup_by(|next, kept| {
            let is_like = (next.0, next.1) == (kept.0, kept.1);
            repeats.extend(is_like.then(|| Self::product(next.0, next.1).map(|v| v * next.2)));
            is_like
        });
        repeats
    }

    /// All its numbers.
    pub fn coefficients(&self) -> impl Iterator<Item = f64> {
        let terms = self.linear.iter().map(|t| t.1).chain(self.products.iter().map(|t| t.2));
        terms.chain(self.addends.iter().copied()).chain([self.constant])
    }

    pub fn map(mut self, change: impl Fn(f64) -> f64) -> Self {
        self.constant = change(self.constant);
        self.addends.iter_mut().for_each(|addend| *addend = change(*addend));
        self.linear.iter_mut().for_each(|term| term.1 = change(term.1));
        self.products.iter_mut().for_each(|term| term.2 = change(term.2));
        self
    }

    pub fn plus(self, other: Self) -> Self {
        let length = |p: &Self| p.terms() + p.addends.len();
        let (mut sum, small) =
            if length(&self) < length(&other) { (other, self) } else { (self, other) };
        if !absorb(&mut sum.constant, small.constant) {
            sum.addends.push(small.constant);
        }
        sum.addends.extend(small.addends);
        sum.linear.extend(small.linear);
        sum.products.extend(small.products);
        if sum.terms() > LEAST_MERGED.max(2 * sum.merged) { sum.merged() } else { sum }
    }

    pub fn minus(self, other: Self) -> Self {
        self.plus(other.map(|v| -v))
    }

    /// The product of two that are linear and have no addends, with rounded coefficients.
    pub fn times(&self, other: &Self) -> Self {
        let products = self
            .linear
            .iter()
            .flat_map(|&(i, u)| other.linear.iter().map(move |&(j, v)| (i, j, u * v)));
        let scaled =
            |of: &Self, by: f64| of.linear.iter().map(|&(j, v)| (j, by * v)).collect::<Vec<_>>();
        Self {
            constant: self.constant * other.constant,
            linear: [scaled(self, other.constant), scaled(other, self.constant)].concat(),
            products: products.collect(),
            ..Self::default()
        }
    }

    pub fn value(&self, x: &[fx128]) -> fx128 {
        let products = self.products.iter().map(|&(i, j, v)| x[i] * x[j] * fx128::from(v));
        let terms = self.linear.iter().map(|&(j, v)| x[j] * fx128::from(v)).chain(products);
        terms.fold(self.constant.into(), fx128::add_accurate)
    }

    /// An interval that holds its values on a box.
    pub fn range(&self, ranges: &[Interval]) -> Interval {
        let product =
            |i: usize, j: usize| if i == j { ranges[i].square() } else { ranges[i] * ranges[j] };
        let products = self.products.iter().map(|&(i, j, v)| product(i, j).scale(v));
        let terms = self.linear.iter().map(|&(j, v)| ranges[j].scale(v)).chain(products);
        terms.fold(Interval::point(self.constant), |sum, term| sum + term)
    }

    /// To first order, the most by which its value changes if each variable moves by its size.
    pub fn sensitivity(&self, x: &[f64], sizes: &[f64]) -> f64 {
        let of_product = |&(i, j, v): &(usize, usize, f64)| {
            v.abs() * (x[i].abs() * sizes[j] + x[j].abs() * sizes[i])
        };
        let linear = self.linear.iter().map(|&(j, v)| v.abs() * sizes[j]);
        linear.chain(self.products.iter().map(of_product)).sum()
    }

    /// The same for merged polynomials that are equal, and for no others.
    pub fn key(&self) -> impl Iterator<Item = u64> {
        let linear = self.linear.iter().flat_map(|&(j, v)| [j as u64, v.to_bits()]);
        let products =
            self.products.iter().flat_map(|&(i, j, v)| [i as u64, j as u64, v.to_bits()]);
        let head = [self.constant.to_bits(), self.linear.len() as u64, self.products.len() as u64];
        head.into_iter().chain(linear).chain(products)
    }

    /// A merged one, if it has a single term.
    pub fn as_monomial(&self) -> Option<Monomial> {
        let (coefficient, powers) = match (&self.linear[..], &self.products[..]) {
            _ if !self.addends.is_empty() => return None,
            ([], []) => (self.constant, Vec::new()),
            _ if self.constant != 0.0 => return None,
            (&[(j, v)], []) => (v, vec![(j, 1)]),
            ([], &[(i, j, v)]) => (v, if i == j { vec![(i, 2)] } else { vec![(i, 1), (j, 1)] }),
            _ => return None,
        };
        Some(Monomial { coefficient, powers })
    }
}

impl Monomial {
    pub fn number(coefficient: f64) -> Self {
        Self { coefficient, powers: Vec::new() }
    }

    pub fn variable(j: usize) -> Self {
        Self { coefficient: 1.0, powers: vec![(j, 1)] }
    }

    pub fn degree(&self) -> usize {
        self.powers.iter().map(|power| power.1).sum()
    }

    pub fn times(mut self, other: Self) -> Self {
        for (j, power) in other.powers {
            match self.powers.binary_search_by_key(&j, |own| own.0) {
                Ok(place) => self.powers[place].1 += power,
                Err(place) => self.powers.insert(place, (j, power)),
            }
        }
        Self { coefficient: self.coefficient * other.coefficient, ..self }
    }

    /// To a power, given that of the coefficient.
    pub fn raised(self, exponent: usize, coefficient: f64) -> Self {
        let powers = self.powers.into_iter().map(|(j, power)| (j, power * exponent));
        Self { coefficient, powers: powers.filter(|power| power.1 > 0).collect() }
    }
}
