//! The KKT multipliers of a point: the least-squares fit of ∇f + Jᵀλ + μ = 0 with the right signs.

use super::newton::{Newton, Pattern};
use super::units::Units;
use crate::Problem;
use crate::control::Control;
use crate::numeric::Interval;
use crate::presolve::{Model, Tolerances};

/// A row or bound this close, against its size, may carry a multiplier.
const NEAR: f64 = 1e-7;
/// The weight of the penalty that stands for a hard constraint in the fit.
const WEIGHT: f64 = 1e9;
/// With formulas, the fit may leave this share of the objective's terms.
const STATIONARY: f64 = 1e-4;

/// λ, then μ, in the user's units. Integer variables count as fixed. `None` if the fit is too large,
/// or if the problem is lifted and its formulas leave the point far from stationary.
pub fn kkt_multipliers(problem: &Problem, x: &[f64], control: &Control) -> Option<Vec<f64>> {
    let Some(lifting) = problem.lifting() else { return of_quadratic(problem, x, control) };
    let (tangent, point) = problem.tangent_at(x)?;
    let mut lambda = of_quadratic(&tangent, &point, control)?;
    let mu = lambda.split_off(tangent.num_constraints());

    let mut residual = mu.clone();
    tangent.objective().add_gradient(problem.sense().sign(), &point, &mut residual);
    for (row, &weight) in tangent.constraints().iter().zip(&lambda) {
        row.body.add_gradient(weight, &point, &mut residual);
    }
    let (sizes, n) = (problem.sizes_at(x), lifting.source.num_variables());
    let left: f64 = residual[..n].iter().zip(&sizes).map(|(r, size)| r.abs() * size).sum();
    lambda.truncate(lifting.source.num_constraints());
    lambda.extend(&mu[..n]);
    (left <= STATIONARY * problem.objective().magnitude(&sizes)).then_some(lambda)
}

fn of_quadratic(problem: &Problem, x: &[f64], control: &Control) -> Option<Vec<f64>> {
    let model = Model::new(problem, Tolerances::NONE);
    let (n, m) = (x.len(), model.rows.len());
    let domain: Vec<Interval> = (0..n)
        .map(|j| if model.is_integer(j) { Interval::point(x[j]) } else { model.domain[j] })
        .collect();
    let signs = |range: Interval, v: f64, size: f64| {
        let reach = |distance: f64| if distance <= NEAR * size { f64::INFINITY } else { 0.0 };
        Interval::new(-reach(v - range.lo), reach(range.hi - v))
    };
    let bounds: Vec<Interval> = (0..n)
        .map(|j| signs(domain[j], x[j], x[j].abs().max(domain[j].width().min(1.0))))
        .collect();
    let (mut lambda, mut slope) = (vec![0.0; m], vec![0.0; n]);
    if m > 0 {
        let pattern = Pattern::new(&model)?;
        let mut newton = Newton::new(&model, &pattern, control);
        let units = Units::at(&mut newton, &domain, x);
        let rows = (0..m).map(|k| {
            signs(
                model.rows[k].side,
                newton.activity[k],
                units.row[k].max(newton.activity[k].abs()),
            )
        });
        let allowed: Vec<Interval> = bounds.iter().copied().chain(rows).collect();
        lambda =
            fit(&mut newton, &units, &allowed, (2_000_000_000 / pattern.work.max(1)).clamp(1, 40))?;
    }
    model
        .bodies()
        .zip(std::iter::once(&1.0).chain(&lambda))
        .for_each(|(body, &weight)| body.add_gradient(weight, x, &mut slope));
    lambda.extend((0..n).map(|j| bounds[j].clamp(-slope[j]) + 0.0));
    Some(lambda)
}

/// Projects −∇f on the tangent cone by Newton steps on a penalty, whose forces are the multipliers.
fn fit(
    newton: &mut Newton,
    units: &Units,
    allowed: &[Interval],
    most_steps: u64,
) -> Option<Vec<f64>> {
    let (n, m) = (units.variable.len(), units.row.len());
    let mut held: Vec<bool> = allowed.iter().map(|signs| !signs.is_point()).collect();
    let mut lambda = vec![0.0; m];
    for round in 0..most_steps {
        let weights: Vec<f64> =
            (0..m).map(|k| f64::from(held[n + k]) * WEIGHT * units.row_weight(k)).collect();
        newton.assemble(|j| units.variable[j] > 0.0, 0.0, &[], &weights);
        newton
            .factorise(|j| (1.0 + f64::from(held[j]) * WEIGHT) / units.variable[j].powi(2))
            .then_some(())?;
        // The second pass removes the penalty's bias and the first one's rounding.
        let (mut mu, mut total) = (vec![0.0; n], vec![0.0; n]);
        lambda.fill(0.0);
        for _ in 0..2 {
            total = newton.gradient.iter().zip(&mu).map(|(g, mu)| -g - mu).collect();
            (0..m).for_each(|k| newton.add_row(k, -lambda[k], &mut total));
            newton.solve(&mut total);
            (0..m).for_each(|k| lambda[k] += weights[k] * newton.row_times(k, &total));
            (0..n)
                .filter(|&j| held[j] && total[j] != 0.0)
                .for_each(|j| mu[j] += WEIGHT * total[j] / units.variable[j].powi(2));
        }
        // A held member is wrong by its force, and a released one by how far the step crosses it.
        let wrongness = |e: usize| {
            let (force, step, size) = match e.checked_sub(n) {
                None => (mu[e], total[e], units.variable[e]),
                Some(k) => (lambda[k], newton.row_times(k, &total), units.row[k]),
            };
            if size == 0.0 {
                0.0
            } else if held[e] {
                allowed[e].excess(force) * size
            } else {
                allowed[e].clamp(step).abs() / size
            }
        };
        let wrong: Vec<f64> = (0..n + m).map(wrongness).collect();
        let worst = wrong.iter().copied().fold(0.0, f64::max);
        if worst <= 1e-9 * units.objective {
            break;
        }
        // Changing many at once is fast but can cycle, so later rounds change only the worst.
        let threshold = if round < 8 { 0.01 * worst } else { worst };
        (0..n + m).filter(|&e| wrong[e] >= threshold).for_each(|e| held[e] = !held[e]);
    }
    Some((0..m).map(|k| allowed[n + k].clamp(lambda[k]) + 0.0).collect())
}
