//! The paper's G(σ) and F(σ), in the user's units.
//!
//! The Lagrangian is ½xᵀG(σ)x − F(σ)ᵀx + const, and σ holds the m constraints, then the n boxes.

use super::check_sigma;
use crate::numeric::Interval;
use crate::presolve::{Model, Tolerances};
use crate::{Error, Problem, Quadratic, Result};

/// G(σ) is returned dense, which at this order takes 3.2 GB.
const LARGEST_ORDER: usize = 20_000;

/// The two sides of the canonical equilibrium equation G(σ)x = F(σ).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Equilibrium {
    /// G(σ): symmetric, n by n, dense.
    pub g: Vec<f64>,
    /// F(σ).
    pub f: Vec<f64>,
}

/// G(σ) and F(σ) for any σ of length m + n. A maximisation counts as minimising −f.
///
/// A constraint's σ is positive on its upper side and negative on its lower side. A variable's σ
/// multiplies (x−l)(x−u), or l−x or x−u if only one bound is finite.
pub fn equilibrium(problem: &Problem, sigma: &[f64]) -> Result<Equilibrium> {
    check_sigma(problem, sigma)?;
    let n = problem.num_variables();
    let mut g = Vec::new();
    if n > LARGEST_ORDER || g.try_reserve_exact(n * n).is_err() {
        return Err(Error::Limit(format!(
            "G of order {n} is too large to return as a dense matrix"
        )));
    }
    g.resize(n * n, 0.0);
    let f = visit_equilibrium(&Model::new(problem, Tolerances::NONE), sigma, |i, j, v| {
        g[i + n * j] += v
    });
    Ok(Equilibrium { g, f })
}

/// The row `body ≤ side` that a variable's σ multiplies: (x−l)(x−u) ≤ 0, or the one bound that is
/// finite. `None` for a free variable.
pub(super) fn box_row(j: usize, Interval { lo, hi }: Interval) -> Option<(Quadratic, f64)> {
    let (square, slope, side) = match (lo.is_finite(), hi.is_finite()) {
        // No integer lies between the bounds: the violated row l − u ≤ 0 says so.
        _ if lo > hi => (0.0, 0.0, hi - lo),
        (true, true) => (1.0, -(lo + hi), -lo * hi),
        (true, false) => (0.0, -1.0, -lo),
        (false, true) => (0.0, 1.0, hi),
        (false, false) => return None,
    };
    Some((Quadratic::from_terms([(j, j, square)], [(j, slope)]), side))
}

/// Calls `entry` with each contribution to an entry of G(σ), and returns F(σ).
pub(super) fn visit_equilibrium(
    model: &Model,
    sigma: &[f64],
    mut entry: impl FnMut(usize, usize, f64),
) -> Vec<f64> {
    let (rows, boxes) = sigma.split_at(model.rows.len());
    let mut f = vec![0.0; model.variables()];
    let mut add = |body: &Quadratic, weight: f64| {
        body.linear().iter().for_each(|&(j, v)| f[j] -= weight * v);
        for &(i, j, v) in body.products() {
            entry(i, j, weight * v);
            entry(j, i, weight * v);
        }
    };
    add(&model.objective, 1.0);
    model.rows.iter().zip(rows).for_each(|(row, &weight)| add(&row.body, weight));
    for (j, (&range, &weight)) in model.domain.iter().zip(boxes).enumerate() {
        box_row(j, range).inspect(|(body, _)| add(body, weight));
    }
    f
}
