//! The variables that lifting adds. Each stands for a function of earlier ones, and no two for the same.

use rustc_hash::FxHashMap;

use super::definition::Definition;
use super::polynomial::Polynomial;
use crate::model::formula::Formulas;
use crate::numeric::Interval;
use crate::{Error, Problem, Result};

/// A longer description is no use as a name.
const LONGEST_NAME: usize = 60;

pub struct Added<'a> {
    pub problem: &'a Problem,
    pub definitions: Vec<Definition>,
    pub names: Vec<String>,
    /// Of the problem's variables and then of these.
    pub ranges: Vec<Interval>,
    /// Where it is positive, the variable is zero or at least this.
    least_counts: Vec<f64>,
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
        let counts = |(&is_integer, range): (&bool, &Interval)| is_integer && range.lo >= 0.0;
        Self {
            least_counts: problem
                .integer()
                .iter()
                .zip(&ranges)
                .map(counts)
                .map(f64::from)
                .collect(),
            problem,
            definitions: Vec::new(),
            names: Vec::new(),
            ranges,
            known: FxHashMap::default(),
            requests: 0,
        }
    }

    /// The same function with no two terms alike. Where adding them up would round, all but one
    /// get a variable.
    pub fn settle(&mut self, mut p: Polynomial) -> Result<Polynomial> {
        if !p.coefficients().all(f64::is_finite) {
            return Err(Error::Value(
                "a coefficient overflows when the formulas are multiplied out".into(),
            ));
        }
        loop {
            p = p.merged();
            let repeats = p.take_repeats();
            if repeats.is_empty() {
                return Ok(p);
            }
            for term in repeats {
                p.linear.push((self.define(Definition::Equal(term))?, 1.0));
            }
        }
    }

    /// The variable with this definition.
    pub fn define(&mut self, definition: Definition) -> Result<usize> {
        let definition = definition.map(|p| self.settle(p))?;
        self.requests += 1;
        let next = self.ranges.len();
        let j = *self.known.entry(definition.key()).or_insert(next);
        if j == next {
            let name = self.describe(&definition).filter(|name| name.len() <= LONGEST_NAME);
            self.names.push(name.unwrap_or_else(|| format!("term{}", self.names.len() + 1)));
            self.ranges.push(definition.range(&self.ranges));
            self.least_counts.push(self.least_count(&definition));
            self.definitions.push(definition);
        }
        Ok(j)
    }

    /// For an added variable whose definition cannot be negative, though its interval does not show it.
    pub fn make_nonnegative(&mut self, j: usize) {
        self.ranges[j] = Interval::new(self.ranges[j].lo.max(0.0), self.ranges[j].hi.max(0.0));
    }

    /// A variable that equals `j`, to divide by. If it counts something, it is kept from zero.
    pub fn denominator(&mut self, mut j: usize) -> Result<usize> {
        let (range, least) = (self.ranges[j], self.least_counts[j]);
        if range.lo == 0.0 && 0.0 < least && least <= range.hi {
            if j < self.problem.num_variables() {
                j = self.define(Definition::Equal(Polynomial::variable(j)))?;
            }
            self.ranges[j].lo = least;
        }
        Ok(j)
    }

    fn least_count(&self, definition: &Definition) -> f64 {
        let Definition::Equal(p @ Polynomial { constant: 0.0, .. }) = definition else {
            return 0.0;
        };
        let least = |j: usize| Interval::point(self.least_counts[j]);
        let linear = p.linear.iter().map(|&(j, v)| least(j).scale(v));
        let products = p.products.iter().map(|&(i, j, v)| (least(i) * least(j)).scale(v));
        linear.chain(products).map(|term| term.lo).reduce(f64::min).map_or(0.0, |v| v.max(0.0))
    }

    /// A variable that equals `p`.
    pub fn name(&mut self, p: Polynomial) -> Result<usize> {
        let p = p.merged();
        match p.linear[..] {
            [(j, 1.0)] if p.terms() == 1 && p.constant == 0.0 && p.addends.is_empty() => Ok(j),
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
            Definition::Share(p, divisor) => format!("(({})/{divisor})", self.text(p)),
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
