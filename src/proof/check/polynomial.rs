//! Polynomials of degree two at most, with exact coefficients.

use super::number::Number;
use super::{Verified, require, within_memory};
use crate::Quadratic;

/// What a term counts for beside its coefficient.
const TERM_WORDS: usize = 5;

/// c·xᵢxⱼ with i ≤ j, where x₀ is 1.
pub type Term = (u32, u32, Number);

/// Its terms are in order, distinct and not zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polynomial(Vec<Term>);

/// A polynomial in the making.
#[derive(Clone, Default)]
pub struct Sum {
    terms: Vec<Term>,
    words: usize,
}

impl Sum {
    pub fn add(&mut self, i: u32, j: u32, coefficient: Number) -> Verified {
        self.words += TERM_WORDS + coefficient.words();
        self.terms.push((i.min(j), i.max(j), coefficient));
        within_memory(self.words)
    }

    pub fn add_multiple(&mut self, weight: &Number, of: &Polynomial) -> Verified {
        of.0.iter().try_for_each(|(i, j, c)| self.add(*i, *j, weight * c))
    }

    pub fn add_product(&mut self, weight: &Number, a: &Polynomial, b: &Polynomial) -> Verified {
        let (a, b) = if a.degree() <= b.degree() { (a, b) } else { (b, a) };
        require(a.degree() + b.degree() <= 2, "a product's degree is above two")?;
        for (_, k, u) in &a.0 {
            let weight = weight * u;
            b.0.iter().try_for_each(|(i, j, v)| self.add(*i.max(k), *j, &weight * v))?;
        }
        Ok(())
    }

    /// The sum so far.
    pub fn merge(&mut self) -> Polynomial {
        self.terms = Polynomial::new(std::mem::take(&mut self.terms)).0;
        Polynomial(self.terms.clone())
    }

    pub fn finish(self) -> Polynomial {
        Polynomial::new(self.terms)
    }
}

impl Polynomial {
    /// From terms in any order, of which like ones add up.
    pub fn new(mut terms: Vec<Term>) -> Self {
        terms
            .iter_mut()
            .for_each(|term| (term.0, term.1) = (term.0.min(term.1), term.0.max(term.1)));
        terms.sort_unstable_by_key(|term| u64::from(term.0) << 32 | u64::from(term.1));
        terms.dedup_by(|next, kept| {
            let is_like = (next.0, next.1) == (kept.0, kept.1);
            if is_like {
                kept.2 = &kept.2 + &next.2;
            }
            is_like
        });
        terms.retain(|term| !term.2.is_zero());
        Self(terms)
    }

    /// slope·xⱼ + constant.
    pub fn line(j: u32, slope: Number, constant: Number) -> Self {
        Self::new(vec![(0, 0, constant), (0, j, slope)])
    }

    /// One of the problem's functions.
    pub fn of(body: &Quadratic) -> Self {
        let linear = body.linear().iter().map(|&(j, v)| (0, j + 1, v));
        let terms = linear.chain(body.products().iter().map(|&(i, j, v)| (i + 1, j + 1, v)));
        let exact = |v: f64| Number::of(v).expect("a problem's coefficients are finite");
        Self::new(terms.map(|(i, j, v)| (i as u32, j as u32, exact(v))).collect())
    }

    pub fn terms(&self) -> &[Term] {
        &self.0
    }

    pub fn degree(&self) -> usize {
        self.0.last().map_or(0, |term| usize::from(term.0 > 0) + usize::from(term.1 > 0))
    }

    pub fn words(&self) -> usize {
        self.0.iter().map(|term| TERM_WORDS + term.2.words()).sum()
    }

    /// The coefficient of xᵢxⱼ, for i ≤ j.
    pub fn coefficient(&self, i: u32, j: u32) -> Number {
        let place = self.0.binary_search_by_key(&(i, j), |term| (term.0, term.1));
        place.map_or(Number::ZERO, |place| self.0[place].2.clone())
    }

    /// Its variables, with repeats.
    pub fn variables(&self) -> impl Iterator<Item = u32> {
        self.0.iter().flat_map(|term| [term.0, term.1]).filter(|&j| j > 0)
    }

    pub fn negated(&self) -> Self {
        Self(self.0.iter().map(|(i, j, c)| (*i, *j, -c)).collect())
    }

    pub fn plus(mut self, constant: Number) -> Self {
        self.0.insert(0, (0, 0, constant));
        Self::new(self.0)
    }

    /// With each variable xⱼ replaced by slope·xⱼ + constant, as `map` gives them.
    pub fn moved<'a>(&self, map: impl Fn(u32) -> [&'a Number; 2]) -> Verified<Self> {
        static UNMOVED: [Number; 2] = [Number::ONE, Number::ZERO];
        let parts = |j: u32| {
            let [slope, constant] = if j == 0 { UNMOVED.each_ref() } else { map(j) };
            [(j, slope), (0, constant)].into_iter().filter(|part| !part.1.is_zero())
        };
        let mut sum = Sum::default();
        for (i, j, c) in &self.0 {
            for (i, u) in parts(*i) {
                let c = c * u;
                parts(*j).try_for_each(|(j, v)| sum.add(i, j, &c * v))?;
            }
        }
        Ok(sum.finish())
    }
}
