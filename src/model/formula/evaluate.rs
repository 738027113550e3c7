//! Formulas at a point, as written and in twice the precision of doubles. A search would otherwise
//! end where their rounding errors happen to be best.

use std::collections::BTreeMap;

use faer::fx128;

use super::{Binary, Formulas, Node, Owner, Unary};

#[derive(Default)]
pub struct Values {
    of: BTreeMap<Owner, fx128>,
    /// How far a square root's argument is below zero; infinite if anything else is undefined.
    pub violation: f64,
}

impl Values {
    /// Two doubles that add up to `shift` plus the owner's formula, if it has one.
    pub fn plus(&self, owner: Owner, shift: f64) -> [f64; 2] {
        let Some(value) = self.of.get(&owner) else { return [shift, 0.0] };
        let sum = value.add_accurate(shift.into());
        [sum.0, sum.1]
    }
}

impl Formulas {
    pub fn at(&self, x: &[f64]) -> Values {
        let (uses, mut violation) = (self.uses(), 0.0_f64);
        let mut values = vec![fx128::ZERO; uses.len()];
        for (k, &node) in self.graph.nodes().iter().enumerate().filter(|pair| uses[pair.0] > 0) {
            values[k] = match node {
                Node::Number(value) => value.into(),
                Node::Variable(j) => x[j].into(),
                Node::Unary(Unary::Negate, a) => -values[a],
                Node::Unary(Unary::Abs, a) => values[a].abs(),
                Node::Binary(operation, a, b) => apply(operation, values[a], values[b]),
                Node::Power(a, exponent) if exponent.fract() == 0.0 => power(values[a], exponent),
                Node::Power(a, exponent) => {
                    violation = violation.max(-values[a].0);
                    power(apply(Binary::Max, values[a], fx128::ZERO), exponent)
                }
            };
            if !(values[k].0 + values[k].1).is_finite() {
                violation = f64::INFINITY;
            }
        }
        Values { of: self.roots.iter().map(|(&owner, &k)| (owner, values[k])).collect(), violation }
    }
}

fn apply(operation: Binary, a: fx128, b: fx128) -> fx128 {
    match operation {
        Binary::Add => a.add_accurate(b),
        Binary::Subtract => a.sub_accurate(b),
        Binary::Multiply => a * b,
        Binary::Divide => a / b,
        Binary::Min | Binary::Max if (a < b) == (operation == Binary::Min) => a,
        Binary::Min | Binary::Max => b,
    }
}

fn power(base: fx128, exponent: f64) -> fx128 {
    let mut result = if exponent.fract() == 0.0 { fx128::ONE } else { base.sqrt() };
    let (mut square, mut whole) = (base, exponent.abs() as usize);
    while whole > 0 {
        result = if whole % 2 == 1 { result * square } else { result };
        (square, whole) = (square * square, whole / 2);
    }
    if exponent < 0.0 { fx128::ONE / result } else { result }
}
