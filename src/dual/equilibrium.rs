//! The paper's G(σ), F(σ) and Pᵈ(σ), in the user's units.
//!
//! The Lagrangian is ½xᵀG(σ)x − F(σ)ᵀx + const, and σ holds the m constraints, then the n boxes.

use super::{Relaxation, box_source};
use crate::control::Control;
use crate::numeric::Interval;
use crate::presolve::{Model, Scaling};
use crate::{Error, Problem, Result};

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
    check_length(problem, sigma)?;
    let n = problem.num_variables();
    let mut g = Vec::new();
    if n > LARGEST_ORDER || g.try_reserve_exact(n * n).is_err() {
        return Err(Error::Limit(format!(
            "G of order {n} is too large to return as a dense matrix"
        )));
    }
    g.resize(n * n, 0.0);
    let f = visit_equilibrium(&Model::new(problem, 0.0), sigma, |i, j, v| g[i + n * j] += v);
    Ok(Equilibrium { g, f })
}

/// Calls `entry` with each contribution to an entry of G(σ), and returns F(σ).
pub fn visit_equilibrium(
    model: &Model,
    sigma: &[f64],
    mut entry: impl FnMut(usize, usize, f64),
) -> Vec<f64> {
    let (rows, boxes) = sigma.split_at(model.rows.len());
    let mut f = vec![0.0; model.variables()];
    for (body, &weight) in model.bodies().zip(std::iter::once(&1.0).chain(rows)) {
        body.linear().iter().for_each(|&(j, v)| f[j] -= weight * v);
        for &(i, j, v) in body.products() {
            entry(i, j, weight * v);
            entry(j, i, weight * v);
        }
    }
    for (j, (range, &weight)) in model.domain.iter().zip(boxes).enumerate() {
        if range.is_bounded() {
            entry(j, j, 2.0 * weight);
            f[j] += weight * (range.lo + range.hi);
        } else {
            f[j] += weight * (f64::from(range.lo.is_finite()) - f64::from(range.hi.is_finite()));
        }
    }
    f
}

/// Pᵈ(σ) = −½FᵀG†F + const, by the safe bound and in the user's sense. It is infinite where
/// G(σ) is not positive semidefinite or F(σ) is outside its range.
///
/// Fails if an entry of σ has a sign that its row does not allow; see [`equilibrium`].
pub fn dual_value(problem: &Problem, sigma: &[f64]) -> Result<f64> {
    check_length(problem, sigma)?;
    let (user, m) = (Model::new(problem, 0.0), problem.num_constraints());
    for (k, &weight) in sigma.iter().enumerate() {
        let (allowed, name) = match k.checked_sub(m) {
            None => (
                (if weight > 0.0 { user.rows[k].side.hi } else { user.rows[k].side.lo })
                    .is_finite(),
                problem.constraint_name(k),
            ),
            Some(j) if user.domain[j].is_empty() => {
                return Ok(problem.sense().sign() * f64::INFINITY);
            }
            Some(j) => (
                user.domain[j] != Interval::ALL
                    && (weight > 0.0 || user.is_two_valued(j, user.domain[j])),
                problem.variable_name(j),
            ),
        };
        if weight != 0.0 && !allowed {
            return Err(Error::Value(format!(
                "sigma[{k}] is {weight}, but {name} has no bound for that sign"
            )));
        }
    }
    let (model, scaling) = user.on_unit_box(&user.domain);
    model.check_finite()?;
    // Every variable joins a block, since a box row makes a linear variable quadratic.
    let squares = (0..model.variables()).map(|j| (j, j));
    let blocks = crate::numeric::components(model.variables(), model.products().chain(squares));
    let largest = blocks.iter().map(Vec::len).max().unwrap_or(0);
    let entries: f64 = blocks.iter().map(|block| (block.len() as f64).powi(2)).sum();
    if largest > super::definite::LARGEST_ORDER
        || !crate::engine::dense::can_allocate(40.0 * entries)
    {
        return Err(Error::Limit(format!(
            "G has a block of order {largest}, too large to factorise"
        )));
    }
    let mut relaxation = Relaxation::new(&model, blocks);
    let mut scaled: Vec<f64> =
        (0..m).map(|k| sigma[k] * scaling.objective / scaling.rows[k]).collect();
    let boxed = (0..model.variables()).filter(|&z| model.domain[z] != Interval::ALL);
    scaled.extend(boxed.map(|z| -sigma[m + scaling.kept[z]] * box_unit(&model, &scaling, z)));
    let bound = relaxation.bound_on(
        &vec![Interval::ALL; model.variables()],
        &scaled,
        1e-12,
        &Control::unlimited(),
    );
    Ok(problem.sense().sign() * bound.value / scaling.objective)
}

/// The factor from a box's σ in the user's units to that on the unit box.
fn box_unit(model: &Model, scaling: &Scaling, z: usize) -> f64 {
    scaling.objective
        * scaling.maps[scaling.kept[z]].scale.powi(if model.domain[z].is_bounded() { 2 } else { 1 })
}

impl Relaxation<'_> {
    /// The paper's σ on the unit box, from the multipliers of a relaxation without added rows.
    pub fn paper_sigma(&mut self, multipliers: &[f64]) -> Vec<f64> {
        let (model, m) = (self.model, self.model.rows.len());
        let (lagrangian, lift) = self.lagrangian(multipliers);
        let slopes = lagrangian.coefficients();
        let mut boxes = multipliers[m..].iter();
        let mut sigma = multipliers[..m].to_vec();
        sigma.extend(model.domain.iter().enumerate().map(|(j, &range)| {
            match box_source(j, range) {
                None => 0.0,
                Some(_) if lift.place(j).is_some() => {
                    boxes.next().map_or(0.0, |weight| 0.0 - weight)
                }
                // A linear variable was kept out of the matrix. This σ is the best one for its slope.
                Some(_) if range.is_bounded() => 0.5 * slopes[j].abs(),
                Some(_) => (if range.lo.is_finite() { slopes[j] } else { -slopes[j] }).max(0.0),
            }
        }));
        sigma
    }
}

/// The paper's σ in the user's units from that on the unit box. A fixed variable gets 0.
pub fn restore_sigma(model: &Model, scaling: &Scaling, scaled: &[f64]) -> Vec<f64> {
    let m = model.rows.len();
    let mut sigma = scaling.restore_multipliers(&scaled[..m]);
    sigma.resize(m + scaling.maps.len(), 0.0);
    for (z, &j) in scaling.kept.iter().enumerate() {
        sigma[m + j] = scaled[m + z] / box_unit(model, scaling, z);
    }
    sigma
}

fn check_length(problem: &Problem, sigma: &[f64]) -> Result<()> {
    let (m, n) = (problem.num_constraints(), problem.num_variables());
    if sigma.len() != m + n {
        let given = sigma.len();
        return Err(Error::Length(format!(
            "sigma has {given} entries, but there are {m} constraints and {n} variables"
        )));
    }
    match sigma.iter().position(|v| !v.is_finite()) {
        Some(k) => Err(Error::Value(format!("sigma[{k}] is {}", sigma[k]))),
        None => Ok(()),
    }
}
