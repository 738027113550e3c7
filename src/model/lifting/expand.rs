//! From each formula to a quadratic function of the problem's variables and the added ones.
//!
//! Multiplying out rounds the coefficients. That can turn a square indefinite, which matters where
//! its variables are large, and a square root or a division would magnify it. In those places a sum
//! gets a variable of its own instead.

use std::collections::BTreeMap;

use super::added::{Added, Definition};
use super::polynomial::{Monomial, Polynomial};
use crate::limits::{self, MAX_EXPONENT};
use crate::model::formula::{Binary, Formulas, Node, Owner, Unary};
use crate::{Error, Result};

/// A product of sums is multiplied out if it is at most this large on the box, with at most so many terms.
const LARGEST_PRODUCT: f64 = 1e6;
const MOST_TERMS: usize = 2500;
/// A shared sum is copied while the copies have no more terms than this.
const MOST_COPIED: usize = 10_000;

#[derive(Clone)]
enum Term {
    /// Kept apart until it is added to something, so that the order of its factors does not matter.
    Product(Monomial),
    Sum(Polynomial),
}

/// What a formula has become.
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
}

pub fn expand(formulas: &Formulas, added: &mut Added) -> Result<BTreeMap<Owner, Expanded>> {
    let (nodes, uses) = (formulas.graph.nodes(), formulas.uses());
    let (is_inner, mut is_quadratic) = (inner_nodes(formulas, &uses), vec![true; nodes.len()]);
    let mut expander = Expander { added, terms: vec![None; nodes.len()], uses: uses.clone() };
    for (k, &node) in nodes.iter().enumerate().filter(|pair| uses[pair.0] > 0) {
        let requests = expander.added.requests;
        let term = expander.node(node, is_inner[k])?;
        expander.terms[k] = Some(expander.for_sharing(term, uses[k])?);
        is_quadratic[k] =
            expander.added.requests == requests && node.arguments().all(|a| is_quadratic[a]);
    }
    let finish = |(&owner, &root): (&Owner, &usize)| {
        let requests = expander.added.requests;
        let polynomial = expander.take_sum(root)?.merged();
        let is_quadratic = is_quadratic[root] && expander.added.requests == requests;
        Ok((owner, Expanded { polynomial, is_quadratic }))
    };
    formulas.roots.iter().map(finish).collect()
}

/// Which nodes lie below an operation that is not linear.
fn inner_nodes(formulas: &Formulas, uses: &[usize]) -> Vec<bool> {
    let is_number = |node: usize| formulas.graph.constant(node).is_some();
    let mut is_inner = vec![false; uses.len()];
    for (k, &node) in
        formulas.graph.nodes().iter().enumerate().rev().filter(|pair| uses[pair.0] > 0)
    {
        let is_linear = match node {
            Node::Unary(Unary::Negate, _) | Node::Binary(Binary::Add | Binary::Subtract, ..) => {
                true
            }
            Node::Binary(Binary::Multiply, a, b) => is_number(a) || is_number(b),
            Node::Binary(Binary::Divide, _, b) => is_number(b),
            _ => false,
        };
        let passes_on = is_inner[k] || !is_linear;
        node.arguments().for_each(|argument| is_inner[argument] |= passes_on);
    }
    is_inner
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
            Self::Sum(own) => own.products.is_empty(),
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

    fn node(&mut self, node: Node, is_inner: bool) -> Result<Term> {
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
                self.power(base, exponent, is_inner)?
            }
            Node::Binary(operation @ (Binary::Multiply | Binary::Divide), a, b) => {
                let (a, b) = (self.take(a).tidy(), self.take(b).tidy());
                if operation == Binary::Divide {
                    self.divide(a, b)?
                } else {
                    self.multiply(a, b, is_inner)?
                }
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

    fn multiply(&mut self, a: Term, b: Term, is_inner: bool) -> Result<Term> {
        match (a.constant(), b.constant()) {
            (Some(factor), _) => Ok(b.map(|v| factor * v)),
            (_, Some(factor)) => Ok(a.map(|v| factor * v)),
            _ if self.multiplies_out(&a, &b, is_inner) => {
                Ok(Term::Sum(self.as_sum(a)?.times(&self.as_sum(b)?)))
            }
            _ => Ok(Term::Product(self.as_product(a)?.times(self.as_product(b)?))),
        }
    }

    fn multiplies_out(&self, a: &Term, b: &Term, is_inner: bool) -> bool {
        let is_quadratic = !is_inner && a.is_linear() && b.is_linear();
        let (Term::Sum(a), Term::Sum(b)) = (a, b) else {
            return is_quadratic && (matches!(a, Term::Sum(_)) || matches!(b, Term::Sum(_)));
        };
        // With one variable in each, the single product keeps its sign however it is rounded.
        let has_one_product = a.terms() == 1 && b.terms() == 1;
        let size = |p: &Polynomial| match has_one_product {
            true => p.constant.abs(),
            false => p.range(&self.added.ranges).magnitude().max(p.constant.abs()),
        };
        is_quadratic && a.terms() * b.terms() <= MOST_TERMS && size(a) * size(b) <= LARGEST_PRODUCT
    }

    fn divide(&mut self, above: Term, below: Term) -> Result<Term> {
        let below = self.as_product(below)?;
        if below.coefficient == 0.0 {
            return Err(Error::Value("a formula divides by something that is always zero".into()));
        }
        if below.powers.is_empty() {
            return Ok(above.map(|v| v / below.coefficient));
        }
        let (factor, above) = match above {
            Term::Product(own) => (own.coefficient, self.added.product(&own.powers)?),
            Term::Sum(sum) => (1.0, sum),
        };
        let quotient =
            Definition::Quotient(above.merged(), self.added.name_product(&below.powers)?);
        Ok(Term::variable(self.added.define(quotient)?).map(|_| factor / below.coefficient))
    }

    fn power(&mut self, base: Term, exponent: f64, is_inner: bool) -> Result<Term> {
        if exponent < 0.0 {
            let below = self.power(base, -exponent, true)?;
            return self.divide(Term::Product(Monomial::number(1.0)), below);
        }
        if exponent == 1.0 {
            return Ok(base);
        } else if exponent == 2.0 {
            return self.multiply(base.clone(), base, is_inner);
        }
        let mut power = Monomial::number(1.0);
        if exponent.fract() != 0.0 {
            let root = Definition::Root(self.as_sum(base.clone())?.merged());
            power = Monomial::variable(self.added.define(root)?);
        }
        if exponent >= 1.0 {
            power = power.times(self.as_product(base)?.to_the(exponent as usize));
        }
        Ok(Term::Product(power))
    }

    fn max(&mut self, a: Polynomial, b: Polynomial) -> Result<Term> {
        let mut pair = [a.merged(), b.merged()];
        pair.sort_by(|a, b| a.key().cmp(b.key()));
        let [a, b] = pair;
        Ok(Term::variable(self.added.define(Definition::Max(a, b))?))
    }
}
