//! From each formula to a quadratic function of the problem's variables and the added ones.
//!
//! Where a coefficient would be rounded and its [role](Role) forbids that, the part at hand gets a
//! variable of its own instead. So does a sum in a large product: multiplied out and rounded, a
//! square can turn indefinite, or lose its minimum to cancellation.

use std::collections::BTreeMap;

use super::added::Added;
use super::definition::Definition;
use super::polynomial::{Monomial, Polynomial, absorb};
use super::roles::{Place, Role, places};
use crate::limits::{self, MAX_EXPONENT};
use crate::model::formula::{Binary, Formulas, Node, Owner, Unary};
use crate::{Error, Result};

/// A product of sums is multiplied out if it is at most this large on the box, with at most so many terms.
const LARGEST_PRODUCT: f64 = 1e6;
const MOST_TERMS: usize = 2500;
/// A shared sum is copied while the copies have no more terms than this.
const MOST_COPIED: usize = 10_000;
/// Beyond a square, a coefficient whose power would leave this range stays in the base.
const POWERS: std::ops::Range<f64> = 1e-9..1e9;

#[derive(Clone)]
enum Term {
    /// Kept apart until it is added to something, so that the order of its factors does not matter.
    Product(Monomial),
    Sum(Polynomial),
}

/// What a formula and the body beside it have become.
pub struct Expanded {
    pub polynomial: Polynomial,
    /// Whether no part of it needed an added variable, not even one that has cancelled.
    pub is_quadratic: bool,
}

struct Expander<'a, 'b> {
    added: &'a mut Added<'b>,
    /// Of each node that is still to be used, and how often.
    terms: Vec<Option<Term>>,
    uses: Vec<usize>,
    /// Of the node at hand.
    place: Place,
}

/// Expands each formula. With `Role::Inner` as `top`, nothing at all is rounded.
pub fn expand(
    formulas: &Formulas,
    added: &mut Added,
    top: Role,
) -> Result<BTreeMap<Owner, Expanded>> {
    let (nodes, uses) = (formulas.graph.nodes(), formulas.uses());
    let (places, mut is_quadratic) = (places(formulas, &uses, top), vec![true; nodes.len()]);
    let (terms, place) = (vec![None; nodes.len()], Place { role: top, weight: 1.0 });
    let mut expander = Expander { added, terms, uses: uses.clone(), place };
    for (k, &node) in nodes.iter().enumerate().filter(|pair| uses[pair.0] > 0) {
        let requests = expander.added.requests;
        expander.place = places[k];
        let term = expander.node(node)?;
        expander.terms[k] = Some(expander.for_sharing(term, uses[k])?);
        is_quadratic[k] =
            expander.added.requests == requests && node.arguments().all(|a| is_quadratic[a]);
    }
    let finish = |(&owner, &root): (&Owner, &usize)| {
        let requests = expander.added.requests;
        let polynomial = expander.whole(owner, root, top)?;
        let is_quadratic = is_quadratic[root] && expander.added.requests == requests;
        Ok((owner, Expanded { polynomial, is_quadratic }))
    };
    formulas.roots.iter().map(finish).collect()
}

fn is_exact_product(a: f64, b: f64) -> bool {
    a == 0.0 || b == 0.0 || ((a * b).is_normal() && a.mul_add(b, -(a * b)) == 0.0)
}

impl Term {
    fn variable(j: usize) -> Self {
        Self::Product(Monomial::variable(j))
    }

    fn map(self, change: impl Fn(f64) -> f64) -> Self {
        match self {
            Self::Product(own) => {
                Self::Product(Monomial { coefficient: change(own.coefficient), ..own })
            }
            Self::Sum(own) => Self::Sum(own.map(change)),
        }
    }

    /// Merged, and a product if only one term is left.
    fn tidy(self) -> Self {
        let Self::Sum(sum) = self else { return self };
        let sum = sum.merged();
        sum.as_monomial().map_or(Self::Sum(sum), Self::Product)
    }

    fn constant(&self) -> Option<f64> {
        match self {
            Self::Product(own) if own.powers.is_empty() => Some(own.coefficient),
            _ => None,
        }
    }

    fn is_linear(&self) -> bool {
        match self {
            Self::Product(own) => own.degree() <= 1,
            Self::Sum(own) => own.products.is_empty() && own.addends.is_empty(),
        }
    }
}

impl Expander<'_, '_> {
    fn take(&mut self, node: usize) -> Term {
        self.uses[node] -= 1;
        let term =
            if self.uses[node] == 0 { self.terms[node].take() } else { self.terms[node].clone() };
        term.expect("a node comes after its arguments")
    }

    fn take_sum(&mut self, node: usize) -> Result<Polynomial> {
        let term = self.take(node);
        self.as_sum(term)
    }

    fn as_sum(&mut self, term: Term) -> Result<Polynomial> {
        match term {
            Term::Sum(sum) => Ok(sum),
            Term::Product(own) => Ok(self.added.product(&own.powers)?.map(|v| v * own.coefficient)),
        }
    }

    fn as_product(&mut self, term: Term) -> Result<Monomial> {
        match term.tidy() {
            Term::Product(product) => Ok(product),
            Term::Sum(sum) => Ok(Monomial::variable(self.added.name(sum)?)),
        }
    }

    /// The formula at `root` plus its owner's body.
    fn whole(&mut self, owner: Owner, root: usize, top: Role) -> Result<Polynomial> {
        let problem = self.added.problem;
        let row = owner.map(|k| &problem.constraints()[k]);
        let body = row.map_or_else(
            || Polynomial::of(problem.objective(), problem.constant()),
            |row| Polynomial::of(&row.body, 0.0),
        );
        let sum = self.take_sum(root)?.plus(body);
        if top == Role::Summand {
            return Ok(sum.rounded());
        }
        let mut sum = self.added.settle(sum)?;
        let stays_exact = |mut side: f64| side.is_infinite() || absorb(&mut side, -sum.constant);
        if !row.is_none_or(|row| stays_exact(row.lower) && stays_exact(row.upper)) {
            sum.addends.push(std::mem::take(&mut sum.constant));
            let constant = sum.take_repeats().remove(0);
            sum = sum.plus(Polynomial::variable(self.added.name(constant)?));
        }
        self.added.settle(sum)
    }

    /// Whether each coefficient of `term` may be replaced by its `result`, which `is_exact` or not.
    fn may_change(
        &self,
        term: &Term,
        result: impl Fn(f64) -> f64,
        is_exact: impl Fn(f64) -> bool,
    ) -> bool {
        let may = |v: f64, strictest: Role| {
            is_exact(v) || (self.place.role <= strictest && result(v).is_normal())
        };
        match term {
            Term::Product(own) => may(own.coefficient, Role::Factor),
            Term::Sum(own) => own.coefficients().all(|v| may(v, Role::Summand)),
        }
    }

    fn name(&mut self, term: Term) -> Result<Monomial> {
        let sum = self.as_sum(term)?;
        Ok(Monomial::variable(self.added.name(sum)?))
    }

    fn scale(&mut self, term: Term, factor: f64) -> Result<Term> {
        let may = self.may_change(&term, |v| factor * v, |v| is_exact_product(factor, v));
        Ok(if may { term } else { Term::Product(self.name(term)?) }.map(|v| factor * v))
    }

    fn share(&mut self, term: Term, by: f64) -> Result<Term> {
        if self.may_change(&term, |v| v / by, |v| is_exact_product(v / by, by) && v / by * by == v)
        {
            return Ok(term.map(|v| v / by));
        }
        let share = Definition::Share(self.as_sum(term)?, by.abs());
        Ok(Term::variable(self.added.define(share)?).map(|_| by.signum()))
    }

    fn times(&mut self, a: Monomial, b: Monomial) -> Result<Term> {
        let b = self.scale(Term::Product(b), a.coefficient)?;
        Ok(Term::Product(Monomial { coefficient: 1.0, ..a }.times(self.as_product(b)?)))
    }

    fn whole_power(&mut self, base: Monomial, exponent: usize) -> Result<Monomial> {
        let (factor, may_round) = (base.coefficient, self.place.role <= Role::Factor);
        let next = |power: f64, _| {
            (may_round || is_exact_product(power, factor)).then_some(power * factor)
        };
        let is_tame =
            |power: f64| POWERS.contains(&power.abs()) || (exponent <= 2 && power.is_normal());
        Ok(match (0..exponent).try_fold(1.0, next) {
            Some(power) if factor == 0.0 || is_tame(power) => base.raised(exponent, power),
            _ => self.name(Term::Product(base))?.raised(exponent, 1.0),
        })
    }

    fn for_sharing(&mut self, term: Term, uses: usize) -> Result<Term> {
        match if uses > 1 { term.tidy() } else { term } {
            Term::Sum(sum) if sum.terms() * (uses - 1) > MOST_COPIED => {
                Ok(Term::variable(self.added.name(sum)?))
            }
            Term::Product(product) => {
                limits::check("factors in one product", product.degree(), MAX_EXPONENT)?;
                Ok(Term::Product(product))
            }
            sum => Ok(sum),
        }
    }

    fn node(&mut self, node: Node) -> Result<Term> {
        let negated = |p: Polynomial| p.map(|v| -v);
        Ok(match node {
            Node::Number(value) => Term::Product(Monomial::number(value)),
            Node::Variable(j) => Term::variable(j),
            Node::Unary(Unary::Negate, a) => self.take(a).map(|v| -v),
            Node::Unary(Unary::Abs, a) => {
                let a = self.take_sum(a)?;
                self.max(a.clone(), negated(a))?
            }
            Node::Power(a, exponent) => {
                let base = self.take(a).tidy();
                self.power(base, exponent)?
            }
            Node::Binary(operation @ (Binary::Multiply | Binary::Divide), a, b) => {
                let (a, b) = (self.take(a).tidy(), self.take(b).tidy());
                if operation == Binary::Divide { self.divide(a, b)? } else { self.multiply(a, b)? }
            }
            Node::Binary(operation, a, b) => {
                let (a, b) = (self.take_sum(a)?, self.take_sum(b)?);
                match operation {
                    Binary::Max => self.max(a, b)?,
                    Binary::Min => self.max(negated(a), negated(b))?.map(|v| -v),
                    Binary::Subtract => Term::Sum(a.minus(b)),
                    _ => Term::Sum(a.plus(b)),
                }
            }
        })
    }

    fn multiply(&mut self, a: Term, b: Term) -> Result<Term> {
        match (a.constant(), b.constant()) {
            (Some(factor), _) => self.scale(b, factor),
            (_, Some(factor)) => self.scale(a, factor),
            _ if self.multiplies_out(&a, &b) => {
                Ok(Term::Sum(self.as_sum(a)?.times(&self.as_sum(b)?)))
            }
            _ => {
                let (a, b) = (self.as_product(a)?, self.as_product(b)?);
                self.times(a, b)
            }
        }
    }

    fn multiplies_out(&self, a: &Term, b: &Term) -> bool {
        let is_quadratic = self.place.role == Role::Summand && a.is_linear() && b.is_linear();
        let (Term::Sum(a), Term::Sum(b)) = (a, b) else {
            return is_quadratic && (matches!(a, Term::Sum(_)) || matches!(b, Term::Sum(_)));
        };
        // With one variable in each, the single product keeps its sign however it is rounded.
        let has_one_product = a.terms() == 1 && b.terms() == 1;
        let size = |p: &Polynomial| match has_one_product {
            true => p.constant.abs(),
            false => p.range(&self.added.ranges).magnitude().max(p.constant.abs()),
        };
        is_quadratic
            && a.terms() * b.terms() <= MOST_TERMS
            && self.place.weight.max(1.0) * size(a) * size(b) <= LARGEST_PRODUCT
    }

    fn divide(&mut self, above: Term, below: Term) -> Result<Term> {
        let below = self.as_product(below)?;
        if below.coefficient == 0.0 {
            return Err(Error::Value("a formula divides by something that is always zero".into()));
        }
        if below.powers.is_empty() {
            return self.share(above, below.coefficient);
        }
        let (factor, above) = match above {
            Term::Product(own) => (own.coefficient, self.added.product(&own.powers)?),
            Term::Sum(sum) => (1.0, sum),
        };
        let divisor = self.added.name_product(&below.powers)?;
        let quotient = Definition::Quotient(above, self.added.denominator(divisor)?);
        let quotient = Term::variable(self.added.define(quotient)?).map(|_| factor);
        self.share(quotient, below.coefficient)
    }

    fn power(&mut self, base: Term, exponent: f64) -> Result<Term> {
        if exponent < 0.0 {
            self.place.role = self.place.role.max(Role::Factor);
            let below = self.power(base, -exponent)?;
            return self.divide(Term::Product(Monomial::number(1.0)), below);
        }
        if exponent == 1.0 {
            return Ok(base);
        } else if exponent == 2.0 && self.multiplies_out(&base, &base) {
            return self.multiply(base.clone(), base);
        }
        let mut power = Monomial::number(1.0);
        if exponent.fract() != 0.0 {
            let root = Definition::Root(self.as_sum(base.clone())?);
            power = Monomial::variable(self.added.define(root)?);
        }
        if exponent >= 1.0 {
            let base = self.as_product(base)?;
            power = power.times(self.whole_power(base, exponent as usize)?);
        }
        Ok(Term::Product(power))
    }

    fn max(&mut self, a: Polynomial, b: Polynomial) -> Result<Term> {
        let mut pair = [self.added.settle(a)?, self.added.settle(b)?];
        pair.sort_by(|a, b| a.key().cmp(b.key()));
        let [a, b] = pair;
        Ok(Term::variable(self.added.define(Definition::Max(a, b))?))
    }
}
