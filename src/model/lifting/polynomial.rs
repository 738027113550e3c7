//! The two forms that a part of a formula takes on its way into quadratic rows.

use crate::Quadratic;
use crate::numeric::Interval;

/// Terms are merged once there are this many, and twice as many as after the last time.
const LEAST_MERGED: usize = 1000;

/// A quadratic function with a constant. Until it is merged, its terms may repeat.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polynomial {
    pub constant: f64,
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
        Self { constant, linear, products, merged: body.nonzeros() }
    }

    /// Without the constant.
    pub fn body(&self) -> Quadratic {
        Quadratic::from_terms(self.products.iter().copied(), self.linear.iter().copied())
    }

    /// The number of terms with a variable.
    pub fn terms(&self) -> usize {
        self.linear.len() + self.products.len()
    }

    pub fn merged(self) -> Self {
        Self::of(&Quadratic::from_terms(self.products, self.linear), self.constant + 0.0)
    }

    pub fn map(mut self, change: impl Fn(f64) -> f64) -> Self {
        self.constant = change(self.constant);
        self.linear.iter_mut().for_each(|term| term.1 = change(term.1));
        self.products.iter_mut().for_each(|term| term.2 = change(term.2));
        self
    }

    pub fn plus(self, other: Self) -> Self {
        let (mut sum, small) =
            if self.terms() < other.terms() { (other, self) } else { (self, other) };
        sum.constant += small.constant;
        sum.linear.extend(small.linear);
        sum.products.extend(small.products);
        if sum.terms() > LEAST_MERGED.max(2 * sum.merged) { sum.merged() } else { sum }
    }

    pub fn minus(self, other: Self) -> Self {
        self.plus(other.map(|v| -v))
    }

    /// The product of two that are linear.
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
            merged: 0,
        }
    }

    pub fn value(&self, x: &[f64]) -> f64 {
        let products = self.products.iter().map(|&(i, j, v)| v * x[i] * x[j]);
        self.linear.iter().map(|&(j, v)| v * x[j]).chain(products).sum::<f64>() + self.constant
    }

    /// An interval that holds its values on a box.
    pub fn range(&self, ranges: &[Interval]) -> Interval {
        let product =
            |i: usize, j: usize| if i == j { ranges[i].square() } else { ranges[i] * ranges[j] };
        let products = self.products.iter().map(|&(i, j, v)| product(i, j).scale(v));
        let terms = self.linear.iter().map(|&(j, v)| ranges[j].scale(v)).chain(products);
        terms.fold(Interval::point(self.constant), |sum, term| sum + term)
    }

    pub fn is_finite(&self) -> bool {
        self.constant.is_finite()
            && self.linear.iter().all(|term| term.1.is_finite())
            && self.products.iter().all(|term| term.2.is_finite())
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

    pub fn to_the(self, exponent: usize) -> Self {
        let powers = self.powers.into_iter().map(|(j, power)| (j, power * exponent));
        Self {
            coefficient: self.coefficient.powf(exponent as f64),
            powers: powers.filter(|power| power.1 > 0).collect(),
        }
    }
}
