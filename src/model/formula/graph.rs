//! Expressions as a list in which each node comes after its arguments, so that no pass recurses.

use crate::limits::{self, MAX_EXPONENT, MAX_NONZEROS};
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unary {
    Negate,
    Abs,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Node {
    Number(f64),
    Variable(usize),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
    /// The exponent is a multiple of ½.
    Power(usize, f64),
}

impl Unary {
    pub fn apply(self, a: f64) -> f64 {
        match self {
            Self::Negate => -a,
            Self::Abs => a.abs(),
        }
    }
}

impl Binary {
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Min => a.min(b),
            Self::Max => a.max(b),
        }
    }
}

impl Node {
    pub fn arguments(self) -> impl Iterator<Item = usize> {
        let pair = match self {
            Self::Number(_) | Self::Variable(_) => [None, None],
            Self::Unary(_, a) | Self::Power(a, _) => [Some(a), None],
            Self::Binary(_, a, b) => [Some(a), Some(b)],
        };
        pair.into_iter().flatten()
    }
}

/// Each method that adds a node returns its number. An operation on numbers gives a number.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Graph(Vec<Node>);

impl Graph {
    pub fn nodes(&self) -> &[Node] {
        &self.0
    }

    /// The value of a node that is a number.
    pub fn constant(&self, node: usize) -> Option<f64> {
        if let Node::Number(value) = self.0[node] { Some(value) } else { None }
    }

    fn push(&mut self, node: Node) -> Result<usize> {
        limits::check("operations in formulas", self.0.len() + 1, MAX_NONZEROS)?;
        limits::reserve(&mut self.0, 1, "operations in formulas")?;
        self.0.push(node);
        Ok(self.0.len() - 1)
    }

    pub fn number(&mut self, value: f64) -> Result<usize> {
        if !value.is_finite() {
            return Err(Error::Value(format!("a constant is {value}")));
        }
        self.push(Node::Number(value))
    }

    pub fn variable(&mut self, j: usize) -> Result<usize> {
        self.push(Node::Variable(j))
    }

    pub fn unary(&mut self, operation: Unary, a: usize) -> Result<usize> {
        match self.constant(a) {
            Some(a) => self.number(operation.apply(a)),
            None => self.push(Node::Unary(operation, a)),
        }
    }

    pub fn binary(&mut self, operation: Binary, a: usize, b: usize) -> Result<usize> {
        match (self.constant(a), self.constant(b)) {
            (_, Some(0.0)) if operation == Binary::Divide => {
                Err(Error::Value("there is a division by zero".into()))
            }
            (Some(a), Some(b)) => self.number(operation.apply(a, b)),
            _ => self.push(Node::Binary(operation, a, b)),
        }
    }

    pub fn power(&mut self, base: usize, exponent: usize) -> Result<usize> {
        match (self.constant(base), self.constant(exponent)) {
            (Some(base), Some(exponent)) => self.number(base.powf(exponent)),
            (_, None) => Err(Self::refusal("a variable in an exponent")),
            (_, Some(p)) if (2.0 * p).fract() != 0.0 => {
                Err(Self::refusal(&format!("the exponent {p}")))
            }
            (_, Some(p)) if p.abs() > MAX_EXPONENT as f64 => {
                Err(Error::Limit(format!("the exponent {p} is beyond the limit of {MAX_EXPONENT}")))
            }
            (_, Some(p)) => self.push(Node::Power(base, p)),
        }
    }

    pub fn square_root(&mut self, a: usize) -> Result<usize> {
        let half = self.number(0.5)?;
        self.power(a, half)
    }

    /// The error for something that no quadratic rows can stand for.
    pub fn refusal(what: &str) -> Error {
        Error::Unsupported(format!(
            "candual does not support {what}; it takes +, -, *, /, whole and half powers, sqrt, abs, \
             min and max"
        ))
    }

    pub(super) fn truncate(&mut self, length: usize) {
        self.0.truncate(length);
    }

    /// The nodes that have `uses`, and the new number of each of those.
    pub(super) fn retained(&self, uses: &[usize]) -> (Self, Vec<usize>) {
        let (mut kept, mut numbers) = (Vec::new(), vec![0; uses.len()]);
        for (k, &node) in self.0.iter().enumerate().filter(|pair| uses[pair.0] > 0) {
            numbers[k] = kept.len();
            kept.push(match node {
                Node::Unary(operation, a) => Node::Unary(operation, numbers[a]),
                Node::Binary(operation, a, b) => Node::Binary(operation, numbers[a], numbers[b]),
                Node::Power(a, exponent) => Node::Power(numbers[a], exponent),
                leaf => leaf,
            });
        }
        (Self(kept), numbers)
    }
}
