//! The variables that lifting adds. Each stands for a function of earlier ones, and no two for the same.

use rustc_hash::FxHashMap;

use super::polynomial::Polynomial;
use crate::model::formula::Formulas;
use crate::numeric::{Interval, root_bounds};
use crate::{Error, Problem, Result};

/// An end beyond this bounds nothing worth knowing.
const LARGEST_END: f64 = 1e15;
/// A longer description is no use as a name.
const LONGEST_NAME: usize = 60;

#[derive(Clone, Debug, PartialEq)]
pub enum Definition {
    Equal(Polynomial),
    /// The denominator is a variable.
    Quotient(Polynomial, usize),
    Root(Polynomial),
    Max(Polynomial, Polynomial),
}

impl Definition {
    pub fn value(&self, x: &[f64]) -> f64 {
        match self {
            Self::Equal(p) => p.value(x),
            Self::Quotient(p, j) => p.value(x) / x[*j],
            Self::Root(p) => p.value(x).max(0.0).sqrt(),
            Self::Max(a, b) => a.value(x).max(b.value(x)),
        }
    }

    fn range(&self, ranges: &[Interval]) -> Interval {
        let range = match self {
            Self::Equal(p) => p.range(ranges),
            Self::Quotient(p, j) => match ranges[*j] {
                Interval::ZERO => Interval::ALL,
                below if below.lo >= 0.0 => p.range(ranges).over_positive(below),
                below if below.hi <= 0.0 => -p.range(ranges).over_positive(-below),
                _ => Interval::ALL,
            },
            Self::Root(p) => {
                let Interval { lo, hi } = p.range(ranges);
                Interval::new(root_bounds(lo.max(0.0)).0, root_bounds(hi.max(0.0)).1)
            }
            Self::Max(a, b) => {
                let (a, b) = (a.range(ranges), b.range(ranges));
                Interval::new(a.lo.max(b.lo), a.hi.max(b.hi))
            }
        };
        let lower =
            |end: f64| if end >= -LARGEST_END { end.min(LARGEST_END) } else { f64::NEG_INFINITY };
        Interval::new(lower(range.lo), 0.0 - lower(-range.hi))
    }

    fn parts(&self) -> impl Iterator<Item = &Polynomial> {
        let (first, second) = match self {
            Self::Equal(p) | Self::Quotient(p, _) | Self::Root(p) => (p, None),
            Self::Max(a, b) => (a, Some(b)),
        };
        std::iter::once(first).chain(second)
    }

    fn key(&self) -> Vec<u64> {
        let head = match self {
            Self::Equal(_) => [0, 0],
            Self::Quotient(_, j) => [1, *j as u64],
            Self::Root(_) => [2, 0],
            Self::Max(..) => [3, 0],
        };
        head.into_iter().chain(self.parts().flat_map(Polynomial::key)).collect()
    }
}

pub struct Added<'a> {
    problem: &'a Problem,
    pub definitions: Vec<Definition>,
    pub names: Vec<String>,
    /// Whether it is nonnegative by more than its rows.
    pub has_sign: Vec<bool>,
    /// Of the problem's variables and then of these.
    pub ranges: Vec<Interval>,
    known: FxHashMap<Vec<u64>, usize>,
    /// How often one has been asked for.
    pub requests: usize,
}

impl<'a> Added<'a> {
    pub fn new(problem: &'a Problem, formulas: &Formulas) -> Self {
        let ends = problem.lower().iter().zip(problem.upper());
        let mut ranges: Vec<_> = ends.map(|(&lo, &hi)| Interval::new(lo, hi)).collect();
        // Modelling tools often hand over a bound as a row.
        for (k, row) in problem.constraints().iter().enumerate() {
            if let (&[(j, v)], []) = (row.body.linear(), row.body.products())
                && !formulas.roots.contains_key(&Some(k))
            {
                let narrowed = ranges[j].intersect(Interval::new(row.lower, row.upper).over(v));
                ranges[j] = if narrowed.is_empty() { ranges[j] } else { narrowed };
            }
        }
        Self {
            problem,
            definitions: Vec::new(),
            names: Vec::new(),
            has_sign: Vec::new(),
            ranges,
            known: FxHashMap::default(),
            requests: 0,
        }
    }

    /// The variable with this definition, whose polynomials must be merged.
    pub fn define(&mut self, definition: Definition) -> Result<usize> {
        if !definition.parts().all(Polynomial::is_finite) {
            return Err(Error::Value(
                "a coefficient overflows when the formulas are multiplied out".into(),
            ));
        }
        self.requests += 1;
        let next = self.ranges.len();
        let j = *self.known.entry(definition.key()).or_insert(next);
        if j == next {
            let name = self.describe(&definition).filter(|name| name.len() <= LONGEST_NAME);
            self.names.push(name.unwrap_or_else(|| format!("term{}", self.names.len() + 1)));
            self.ranges.push(definition.range(&self.ranges));
            self.has_sign.push(matches!(definition, Definition::Root(_)));
            self.definitions.push(definition);
        }
        Ok(j)
    }

    /// For an added variable whose definition cannot be negative, though its interval does not show it.
    pub fn make_nonnegative(&mut self, j: usize) {
        self.ranges[j] = Interval::new(self.ranges[j].lo.max(0.0), self.ranges[j].hi.max(0.0));
        self.has_sign[j - self.problem.num_variables()] = true;
    }

    /// A variable that equals `p`.
    pub fn name(&mut self, p: Polynomial) -> Result<usize> {
        let p = p.merged();
        match p.linear[..] {
            [(j, 1.0)] if p.terms() == 1 && p.constant == 0.0 => Ok(j),
            _ => self.define(Definition::Equal(p)),
        }
    }

    /// A variable that equals the product of these powers, of which there is at least one.
    pub fn name_product(&mut self, powers: &[(usize, usize)]) -> Result<usize> {
        let product = self.product(powers)?;
        self.name(product)
    }

    /// A product of powers as a quadratic term. Squares are taken out first, as they have a sign
    /// and tangents. The factors depend on the powers alone, so that equal products share them.
    pub fn product(&mut self, powers: &[(usize, usize)]) -> Result<Polynomial> {
        let part = |of: fn(usize) -> usize| -> Vec<(usize, usize)> {
            powers.iter().map(|&(j, power)| (j, of(power))).filter(|power| power.1 > 0).collect()
        };
        let (odd, even) = (part(|power| power % 2), part(|power| power - power % 2));
        let [first, second] = match powers {
            [] => return Ok(Polynomial::number(1.0)),
            &[(j, 1)] => return Ok(Polynomial::variable(j)),
            _ if odd.is_empty() => [self.name_product(&part(|power| power / 2))?; 2],
            _ if even.is_empty() => {
                let (first, second) = odd.split_at(odd.len().div_ceil(2));
                [self.name_product(first)?, self.name_product(second)?]
            }
            _ => [self.name_product(&even)?, self.name_product(&odd)?],
        };
        Ok(Polynomial::product(first, second))
    }

    /// The definition in the problem's names, without blanks. `None` if it has many terms.
    fn describe(&self, definition: &Definition) -> Option<String> {
        definition.parts().all(|p| 2 * p.terms() < LONGEST_NAME).then_some(())?;
        Some(match definition {
            Definition::Equal(p) => format!("({})", self.text(p)),
            Definition::Quotient(p, j) if p.terms() + usize::from(p.constant != 0.0) > 1 => {
                format!("(({})/{})", self.text(p), self.name_of(*j))
            }
            Definition::Quotient(p, j) => format!("({}/{})", self.text(p), self.name_of(*j)),
            Definition::Root(p) => format!("sqrt({})", self.text(p)),
            Definition::Max(a, b) => format!("max({},{})", self.text(a), self.text(b)),
        })
    }

    fn name_of(&self, j: usize) -> String {
        match j.checked_sub(self.problem.num_variables()) {
            Some(own) => self.names[own].clone(),
            None => self.problem.variable_name(j).into(),
        }
    }

    fn text(&self, p: &Polynomial) -> String {
        let term = |v: f64, name: String| match v {
            1.0 => format!("+{name}"),
            -1.0 => format!("-{name}"),
            _ => format!("{v:+}*{name}"),
        };
        let products = p.products.iter().map(|&(i, j, v)| match i == j {
            true => term(v, format!("{}^2", self.name_of(i))),
            false => term(v, format!("{}*{}", self.name_of(i), self.name_of(j))),
        });
        let linear = p.linear.iter().map(|&(j, v)| term(v, self.name_of(j)));
        let constant = (p.constant != 0.0 || p.terms() == 0).then(|| format!("{:+}", p.constant));
        products.chain(linear).chain(constant).collect::<String>().trim_start_matches('+').into()
    }
}
