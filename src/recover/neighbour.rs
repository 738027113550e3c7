//! Making sure that a point does not owe its value to the tolerance.
//!
//! Even a violation of one unit in the last place is worth a great deal to a large multiplier, and
//! the local methods cannot see one. A Newton step on the user's own rows, with their residuals in
//! twice the precision, leads to the exactly feasible neighbour. If that is markedly worse, the
//! point moves there, or as little past it as doubles allow.

use std::sync::Arc;

use super::Finder;
use crate::Problem;
use crate::certify::Point;
use crate::numeric::{Elimination, Interval, subtract};

/// A neighbour is markedly worse if it costs this share of the tolerated gap.
const MARKED: f64 = 0.1;
/// The multiples of the step that are tried in turn. A double root needs twice the step.
const STRIDES: [f64; 8] = [1.0, 1.0, 2.0, 2.0, 4.0, 4.0, 16.0, 256.0];
/// A step may violate further rows or bounds. It is then taken again, this often.
const MOST_ROUNDS: usize = 5;
/// An elimination may cost this much, and so much more per term.
const BUDGET: (usize, usize) = (100_000, 100);

impl Finder<'_> {
    /// The point if its value is its own, or else one next to it whose value is.
    pub(super) fn honest(&self, mut point: Arc<Point>) -> Option<Arc<Point>> {
        let (context, problem) = (self.context, self.context.problem);
        let (route, mut x) = (point.route(), point.x().to_vec());
        let allowed = MARKED * self.model.gap.allowed(point.value()) / context.scaling.objective;
        let mut is_feasible = true;
        for stride in STRIDES {
            let Some(step) = step_to_neighbour(problem, &x) else {
                return is_feasible.then_some(point);
            };
            let mut gradient = vec![0.0; x.len()];
            problem.objective().add_gradient(problem.sense().sign(), &x, &mut gradient);
            let cost: f64 = gradient.iter().zip(&step).map(|(g, d)| g * d).sum();
            if is_feasible && cost <= allowed {
                return Some(point);
            }
            for (j, d) in step.into_iter().enumerate().filter(|pair| pair.1 != 0.0) {
                let moved = Interval::point(x[j]) + Interval::point(stride * d);
                x[j] = if d > 0.0 { moved.hi } else { moved.lo };
            }
            x = context.completed(x);
            let next = context.check_user(x.clone(), context.scaling.reduce(&x), route);
            is_feasible = next.is_some();
            point = next.unwrap_or(point);
        }
        None
    }
}

/// The Newton step from `x` that satisfies every row, if one is needed and found.
fn step_to_neighbour(problem: &Problem, x: &[f64]) -> Option<Vec<f64>> {
    let (rows, n) = (problem.constraints(), x.len());
    let range = |j: usize| Interval::new(problem.lower()[j], problem.upper()[j]);
    // How far each row's value may change.
    let rooms: Vec<Interval> = rows.iter().map(|row| row.room(x)).collect();
    rooms.iter().any(|room| room.excess(0.0) > 0.0).then_some(())?;
    let gradients: Vec<_> =
        rows.iter().map(|row| row.body.gradient_at(|j| Interval::point(x[j]))).collect();
    let budget = BUDGET.0 + BUDGET.1 * gradients.iter().map(Vec::len).sum::<usize>();
    let freedom = |j: usize| match (
        problem.integer()[j] || range(j).is_point(),
        range(j).excess(x[j]) == 0.0,
    ) {
        (true, _) => 0.0,
        (false, is_at_a_bound) => (x[j].abs() + 1.0) * if is_at_a_bound { 1e-9 } else { 1.0 },
    };
    let mut freedom: Vec<f64> = (0..n).map(freedom).chain([0.0]).collect();
    let is_held = |room: &Interval| room.is_point() || room.excess(0.0) > 0.0;
    let mut changes: Vec<Option<f64>> =
        rooms.iter().map(|room| is_held(room).then(|| room.clamp(0.0))).collect();
    let mut last = None;
    for _ in 0..MOST_ROUNDS {
        let equations = gradients.iter().zip(&changes).filter_map(|(gradient, &change)| {
            Some(subtract(gradient, &Interval::point(change?), &[(n, Interval::point(1.0))]))
        });
        let mut step = vec![Interval::ZERO; n];
        step.push(Interval::point(1.0));
        Elimination::new(equations.collect(), |j| freedom[j], budget)?
            .substitute(&mut step, &mut { budget })?;
        let step: Vec<f64> = step[..n].iter().map(|d| d.middle()).collect();
        step.iter().all(|d| d.is_finite()).then_some(())?;
        let mut is_settled = true;
        for j in (0..n).filter(|&j| (range(j) - Interval::point(x[j])).excess(step[j]) > 0.0) {
            (freedom[j], is_settled) = (0.0, false);
        }
        for (k, held) in changes.iter_mut().enumerate().filter(|pair| pair.1.is_none()) {
            let change: f64 = gradients[k].iter().map(|&(j, a)| a.middle() * step[j]).sum();
            if rooms[k].excess(change) > 0.0 {
                (*held, is_settled) = (Some(rooms[k].clamp(change)), false);
            }
        }
        last = Some(step);
        if is_settled {
            break;
        }
    }
    last
}
