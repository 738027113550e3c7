//! Newton's method on the KKT equations of a guessed active set (the paper's fsolve).

use super::newton::Newton;
use super::units::Units;
use crate::numeric::Interval;
use crate::presolve::Model;

/// The weight of an active row. Each step gains about this factor in accuracy, and the
/// factorisation loses as much to rounding.
const WEIGHT: f64 = 1e8;
const MOST_STEPS: usize = 25;

/// The value at which each variable and row is held, if it is.
#[derive(Clone, Debug)]
pub struct ActiveSet {
    pub variables: Vec<Option<f64>>,
    pub rows: Vec<Option<f64>>,
    /// The rows' multipliers, positive on an upper side.
    pub y: Vec<f64>,
}

impl ActiveSet {
    pub fn none(model: &Model) -> Self {
        let m = model.rows.len();
        Self { variables: vec![None; model.variables()], rows: vec![None; m], y: vec![0.0; m] }
    }

    /// Holds the variables that `domain` leaves no room, and no others outside it.
    pub fn hold_fixed(&mut self, domain: &[Interval]) {
        for (held, range) in self.variables.iter_mut().zip(domain) {
            *held = held.map(|v| range.clamp(v)).or(range.is_point().then_some(range.lo));
        }
    }

    /// The bounds and rows that `x` violates or is within `tolerance` of.
    pub fn at(model: &Model, domain: &[Interval], x: &[f64], tolerance: f64) -> Self {
        let near = |range: Interval, v: f64| {
            (range.excess(v) >= -tolerance).then_some(if v - range.lo < range.hi - v {
                range.lo
            } else {
                range.hi
            })
        };
        Self {
            variables: domain.iter().zip(x).map(|(&range, &v)| near(range, v)).collect(),
            rows: model.rows.iter().map(|row| near(row.side, row.body.value(x))).collect(),
            y: vec![0.0; model.rows.len()],
        }
    }
}

/// What the Newton steps aim at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Aim {
    /// A KKT point.
    Stationary,
    /// The nearest feasible point, this share of each row's size inside its inequalities.
    Feasible(f64),
}

/// Moves `x` onto the active set, adding what it violates and dropping what pulls the wrong way.
/// Returns whether the steps died out at a feasible point.
pub fn refine(
    newton: &mut Newton,
    domain: &[Interval],
    x: &mut [f64],
    set: &mut ActiveSet,
    aim: Aim,
) -> bool {
    let (model, n, m) = (newton.model, x.len(), set.rows.len());
    (0..n).for_each(|j| x[j] = set.variables[j].unwrap_or(domain[j].clamp(x[j])));
    let units = Units::at(newton, domain, x);
    let (objective, inset) = match aim {
        Aim::Stationary => (1.0, 0.0),
        Aim::Feasible(inset) => (0.0, inset),
    };
    let (mut shift, mut least_shift) = (1.0_f64, 1e-7);
    let (mut last_length, mut stalls) = (f64::INFINITY, 0);
    for _ in 0..MOST_STEPS {
        for (k, row) in model.rows.iter().enumerate() {
            let margin =
                (inset * units.row[k].max(row.side.finite_magnitude())).min(0.5 * row.side.width());
            let side = Interval::new(row.side.lo + margin, row.side.hi - margin);
            if set.rows[k].is_none() && (side.is_point() || side.excess(newton.activity[k]) > 0.0) {
                set.rows[k] = Some(side.clamp(newton.activity[k]));
            }
        }
        // The first steps are damped, or they would slide along a set of equally good points.
        shift = if objective > 0.0 { (1e-2 * shift).max(least_shift) } else { shift };
        let weights: Vec<f64> = (0..m)
            .map(|k| set.rows[k].map_or(0.0, |_| WEIGHT * units.objective * units.row_weight(k)))
            .collect();
        (0..m).filter(|&k| weights[k] == 0.0 || objective == 0.0).for_each(|k| set.y[k] = 0.0);
        let residual: Vec<f64> =
            (0..m).map(|k| set.rows[k].map_or(0.0, |side| newton.activity[k] - side)).collect();
        newton.assemble(
            |j| set.variables[j].is_none() && units.variable[j] > 0.0,
            objective,
            &set.y,
            &weights,
        );
        while !newton.factorise(|j| shift * units.objective / units.variable[j].powi(2)) {
            shift *= 30.0;
            least_shift = shift;
            if shift > 1e6 {
                return false;
            }
        }
        let mut step: Vec<f64> = newton.gradient.iter().map(|g| -objective * g).collect();
        (0..m).for_each(|k| newton.add_row(k, -set.y[k] - weights[k] * residual[k], &mut step));
        newton.solve(&mut step);
        (0..m).for_each(|k| set.y[k] += weights[k] * (newton.row_times(k, &step) + residual[k]));

        let length = (0..n)
            .filter(|&j| step[j] != 0.0)
            .map(|j| step[j].abs() / units.variable[j])
            .fold(0.0, f64::max);
        if !step.iter().all(|v| v.is_finite()) {
            return false;
        }
        for j in 0..n {
            let moved = x[j] + step[j] / length.max(1.0);
            x[j] = domain[j].clamp(moved);
            set.variables[j] = set.variables[j].or((x[j] != moved).then_some(x[j]));
        }
        newton.linearise(x);
        let excess = (0..m)
            .map(|k| model.rows[k].side.excess(newton.activity[k]) / units.row[k].max(1e-3))
            .fold(0.0, f64::max);
        stalls +=
            usize::from(length > 0.5 * last_length && (objective == 0.0 || shift == least_shift));
        last_length = length;
        let settled = length < 1e-9 || (stalls >= 2 && excess < 1e-13);
        if settled && (objective == 0.0 || !release_worst(newton, domain, set, &units)) {
            if excess < 1e-13 || stalls >= 2 || length < 1e-15 {
                return excess < 1e-9;
            }
        } else if stalls > 6 {
            break;
        }
    }
    false
}

/// Drops the member whose multiplier has the most wrong sign. False if there is none.
fn release_worst(newton: &Newton, domain: &[Interval], set: &mut ActiveSet, units: &Units) -> bool {
    let mut slope = newton.gradient.clone();
    (0..set.y.len()).for_each(|k| newton.add_row(k, set.y[k], &mut slope));
    let wrong = |held: Option<f64>, range: Interval, multiplier: f64| match held {
        Some(value) if !range.is_point() => {
            if value == range.lo {
                multiplier
            } else {
                -multiplier
            }
        }
        _ => 0.0,
    };
    let variables =
        (0..slope.len()).map(|j| wrong(set.variables[j], domain[j], -slope[j] * units.variable[j]));
    let rows = (0..set.y.len())
        .map(|k| wrong(set.rows[k], newton.model.rows[k].side, set.y[k] * units.row[k]));
    let worst = variables.chain(rows).enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
    let Some((e, _)) = worst.filter(|worst| worst.1 > 1e-6 * units.objective) else { return false };
    match e.checked_sub(slope.len()) {
        Some(k) => set.rows[k] = None,
        None => set.variables[e] = None,
    }
    true
}
