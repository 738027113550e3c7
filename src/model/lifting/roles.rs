//! Where in a formula a coefficient may be rounded.
//!
//! A row's own coefficients are rounded, as in any modelling language. Inside a sum that is then
//! multiplied, divided by or put under a root, the same error could grow without limit.

use crate::model::formula::{Binary, Formulas, Node, Unary};

/// From the most lenient to the strictest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// It reaches its row through sums and constant factors.
    Summand,
    /// A factor of a summand, which passes a relative error on as it is.
    Factor,
    /// Nothing here may be rounded.
    Inner,
}

#[derive(Clone, Copy)]
pub struct Place {
    pub role: Role,
    /// What the constant factors above a summand come to.
    pub weight: f64,
}

/// The place of each node that has `uses`, if the formulas themselves have the role `top`.
pub fn places(formulas: &Formulas, uses: &[usize], top: Role) -> Vec<Place> {
    let graph = &formulas.graph;
    let mut places = vec![Place { role: top, weight: 0.0 }; uses.len()];
    formulas.roots.values().for_each(|&root| places[root].weight = 1.0);
    for (k, &node) in graph.nodes().iter().enumerate().rev().filter(|pair| uses[pair.0] > 0) {
        let Place { role, weight } = places[k];
        let scaled = |by: f64| (role, weight * by.abs());
        let factor = (role.max(Role::Factor), weight);
        let (role, weight) = match node {
            Node::Unary(Unary::Negate, _) => scaled(1.0),
            Node::Binary(Binary::Add | Binary::Subtract, ..) if role == Role::Summand => {
                scaled(1.0)
            }
            Node::Binary(Binary::Multiply, a, b) => {
                graph.constant(a).or(graph.constant(b)).map_or(factor, scaled)
            }
            Node::Binary(Binary::Divide, _, b) => {
                graph.constant(b).map_or(factor, |divisor| scaled(1.0 / divisor))
            }
            Node::Power(_, exponent) if exponent.fract() == 0.0 => factor,
            _ => (Role::Inner, weight),
        };
        for below in node.arguments() {
            let place = &mut places[below];
            *place = Place { role: place.role.max(role), weight: place.weight.max(weight) };
        }
    }
    places
}
