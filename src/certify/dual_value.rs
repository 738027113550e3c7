//! The paper's Pᵈ(σ) for a σ that the user gives.

use super::curved::Effort;
use super::definite::LARGEST_ORDER;
use super::horizon::Horizon;
use super::lagrangian::Goal;
use super::{Bound, Relaxation};
use crate::control::Control;
use crate::dual::{Lift, check_sigma, entry_name, reduce_sigma};
use crate::engine::dense::{can_allocate, max_abs};
use crate::engine::sparse_cholesky::SparseCholesky;
use crate::numeric::{Interval, components};
use crate::presolve::{Gap, Model, Spread, Tolerances};
use crate::{Error, Problem, Result};

/// A σ from elsewhere is rounded, so G(σ) may miss being semidefinite by this share of its terms.
const ROUNDED: f64 = 1e-9;
/// Where G is singular, such a σ can also leave F outside its range. The multipliers of the boxes
/// are then raised by these shares of the largest entry, or of 1.
const NUDGES: [f64; 3] = [1e-10, 1e-9, 1e-8];
/// That mends only rounding if twice as much changes the value by no more than this share.
const STEADY: f64 = 1e-5;
/// An entry of the wrong sign is rounding up to this share of the largest entry, or of 1.
const WRONG_SIGN: f64 = 1e-6;
/// The gaps of which the value may give up a share for that, tried in turn.
const GAPS: [f64; 3] = [1e-11, 1e-8, 1e-6];

/// Pᵈ(σ) = −½FᵀG†F + const, in the user's sense. It is infinite where G(σ) is not positive
/// semidefinite or F(σ) is outside its range, but for rounding.
///
/// An entry of σ with a sign that its row does not allow counts as zero if it is as small as another
/// solver's rounding, and is refused otherwise; see [`equilibrium`](crate::equilibrium()).
pub fn dual_value(problem: &Problem, sigma: &[f64]) -> Result<f64> {
    check_sigma(problem, sigma)?;
    let (user, sign) = (Model::new(problem, Tolerances::NONE), problem.sense().sign());
    if user.domain.iter().any(|range| range.is_empty()) {
        return Ok(sign * f64::INFINITY);
    }
    let (model, scaling) = user.on_unit_box(&user.domain);
    model.check_finite()?;
    let mut relaxation = Relaxation::new(&model, lift(&model)?);
    let sigma = with_right_signs(problem, &user, sigma)?;
    let mut with_boxes_raised = |by: f64| {
        let mut raised = sigma.clone();
        let boxes = raised[user.rows.len()..].iter_mut().zip(&user.domain);
        boxes.filter(|pair| pair.1.is_bounded()).for_each(|(weight, _)| *weight += by);
        let scaled = reduce_sigma(&model, &scaling, &raised);
        least(&mut relaxation, model.variables(), &scaled).restore(&scaling).value()
    };
    let mut value = with_boxes_raised(0.0);
    for nudge in NUDGES.map(|share| share * max_abs(&sigma).max(1.0)) {
        if value == f64::NEG_INFINITY {
            let (near, far) = (with_boxes_raised(nudge), with_boxes_raised(2.0 * nudge));
            let is_steady = near.is_finite() && (near - far).abs() <= STEADY * near.abs().max(1.0);
            value = if is_steady { near } else { value };
        }
    }
    Ok(sign * value)
}

/// The least value of the Lagrangian in `n` variables.
fn least(relaxation: &mut Relaxation, n: usize, scaled: &[f64]) -> Bound {
    // Pᵈ is the least value over all x, which a radius of 1 in these units still has the box in.
    let (everywhere, spread) = (vec![Interval::ALL; n], vec![Spread::of(0); n]);
    let control = &Control::unlimited();
    let efforts = GAPS.map(|gap| {
        let gap = Gap { relative: gap, absolute: gap };
        let horizon = Horizon { spread: &spread, gap, noise: ROUNDED, least_radius: 1.0 };
        Effort { precision: 1e-12, control, horizon }
    });
    let (lagrangian, space) = relaxation.on(&everywhere);
    lagrangian.rebuild(space, Goal::Objective, scaled);
    let curved = lagrangian.curved_variables(space);
    let plain = Bound::everywhere(lagrangian.least_on(space, &curved, efforts[0]));
    let mut within =
        efforts.iter().map(|&effort| lagrangian.least_within(space, &curved, effort).1);
    plain.max(within.find(|bound| bound.value().is_finite()).unwrap_or(Bound::NONE))
}

fn with_right_signs(problem: &Problem, user: &Model, sigma: &[f64]) -> Result<Vec<f64>> {
    let noise = WRONG_SIGN * max_abs(sigma).max(1.0);
    let mend = |(k, &weight): (usize, &f64)| {
        let obstacle = match k.checked_sub(user.rows.len()) {
            None if user.rows[k].side.scale(weight).hi < f64::INFINITY => return Ok(weight),
            None if weight > 0.0 => "a positive one needs an upper limit",
            None => "a negative one needs a lower limit",
            Some(j) if user.domain[j] == Interval::ALL => "a free variable's must be zero",
            Some(j) if weight > 0.0 || user.is_two_valued(j, user.domain[j]) => return Ok(weight),
            Some(_) => "only a 0-1 variable's may be negative",
        };
        if weight.abs() <= noise {
            return Ok(0.0);
        }
        Err(Error::Value(format!("{} is {weight:?}, but {obstacle}", entry_name(problem, k))))
    };
    sigma.iter().enumerate().map(mend).collect()
}

/// Every variable joins a block, since a box row makes a linear variable quadratic.
fn lift(model: &Model) -> Result<Lift> {
    let n = model.variables();
    let edges: Vec<_> = model.products().chain((0..n).map(|j| (j, j))).collect();
    let blocks = components(n, edges.iter().copied());
    let largest = blocks.iter().map(Vec::len).max().unwrap_or(0);
    let is_too_large = largest > LARGEST_ORDER || !can_allocate(16.0 * (largest as f64).powi(2));
    if is_too_large && SparseCholesky::new(n, edges.iter().copied()).is_none() {
        return Err(Error::Limit(format!(
            "G has a block of order {largest}, too large to factorise"
        )));
    }
    Ok(Lift::of_products(model, edges))
}
