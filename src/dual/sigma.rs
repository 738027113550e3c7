//! The paper's σ: the m constraints, then the n boxes, in the user's units and on the unit box.

use super::Lift;
use crate::numeric::Interval;
use crate::presolve::{Model, Scaling};
use crate::{Error, Problem, Result};

/// Refuses a σ that is not one finite number per constraint and variable.
pub fn check_sigma(problem: &Problem, sigma: &[f64]) -> Result<()> {
    problem.check_quadratic()?;
    let (m, n) = (problem.num_constraints(), problem.num_variables());
    if sigma.len() != m + n {
        let given = sigma.len();
        return Err(Error::Length(format!(
            "sigma has {given} entries, but there are {m} constraints and {n} variables"
        )));
    }
    match sigma.iter().position(|v| !v.is_finite()) {
        Some(k) => Err(Error::Value(format!("{} is {}", entry_name(problem, k), sigma[k]))),
        None => Ok(()),
    }
}

/// An entry of σ for a message: by its owner's name, since languages count differently.
pub fn entry_name(problem: &Problem, k: usize) -> String {
    match k.checked_sub(problem.num_constraints()) {
        None => format!("sigma for {}", problem.describe(Some(k))),
        Some(j) => format!("sigma for variable {}", problem.shown_name(j)),
    }
}

/// σ on the unit box, from the multipliers of a relaxation without added rows and the `slopes` of
/// its Lagrangian.
pub fn paper_sigma(model: &Model, lift: &Lift, multipliers: &[f64], slopes: &[f64]) -> Vec<f64> {
    let (rows, boxes) = multipliers.split_at(model.rows.len());
    let mut boxes = boxes.iter();
    let of_box = |(j, &range): (usize, &Interval)| {
        if range == Interval::ALL {
            0.0
        } else if lift.is_in_block(j) {
            boxes.next().map_or(0.0, |weight| 0.0 - weight)
        } else if range.is_bounded() {
            // A linear variable was kept out of the matrix. This σ is the best one for its slope.
            0.5 * slopes[j].abs()
        } else {
            (if range.lo.is_finite() { slopes[j] } else { -slopes[j] }).max(0.0)
        }
    };
    rows.iter().copied().chain(model.domain.iter().enumerate().map(of_box)).collect()
}

/// The factor from a box's σ in the user's units to that on the unit box.
fn box_unit(model: &Model, scaling: &Scaling, z: usize) -> f64 {
    let degree = if model.domain[z].is_bounded() { 2 } else { 1 };
    scaling.objective * scaling.maps[scaling.kept[z]].scale.powi(degree)
}

/// σ in the user's units from that on the unit box. A fixed variable gets 0.
pub fn restore_sigma(model: &Model, scaling: &Scaling, scaled: &[f64]) -> Vec<f64> {
    let m = model.rows.len();
    let mut sigma = scaling.restore_multipliers(&scaled[..m]);
    sigma.resize(m + scaling.maps.len(), 0.0);
    for (z, &j) in scaling.kept.iter().enumerate() {
        sigma[m + j] = scaled[m + z] / box_unit(model, scaling, z);
    }
    sigma
}

/// From the user's σ, the multipliers of a relaxation that has every variable in a block.
pub fn reduce_sigma(model: &Model, scaling: &Scaling, sigma: &[f64]) -> Vec<f64> {
    let m = model.rows.len();
    let rows = (0..m).map(|k| sigma[k] * scaling.objective / scaling.rows[k]);
    let boxed = (0..model.variables()).filter(|&z| model.domain[z] != Interval::ALL);
    rows.chain(boxed.map(|z| -sigma[m + scaling.kept[z]] * box_unit(model, scaling, z))).collect()
}
