//! Local search on integer variables under linear rows: steps of one, alone or in pairs.

use crate::engine::sparse::{SparseRows, scatter};
use crate::numeric::Interval;
use crate::presolve::Model;

/// A row may be violated by this much, which is rounding, before the point is checked properly.
const TOLERANCE: f64 = 1e-9;
/// The pairs are tried in full, so only this many of the best single steps take part.
const MOST_STEPS: usize = 150;

pub struct Exchange {
    /// The integer variables that are in no quadratic row.
    movable: Vec<usize>,
    columns: SparseRows,
    /// The objective's Hessian.
    hessian: SparseRows,
}

/// One variable's move, and what it alone does to the objective.
#[derive(Clone, Copy)]
struct Step {
    variable: usize,
    size: f64,
    change: f64,
}

impl Exchange {
    pub fn new(model: &Model) -> Self {
        let n = model.variables();
        let mut movable: Vec<bool> = (0..n).map(|j| model.is_integer(j)).collect();
        let mut rows = SparseRows::default();
        for row in &model.rows {
            rows.push(row.body.linear().iter().copied());
            row.body
                .products()
                .iter()
                .for_each(|&(i, j, _)| (movable[i], movable[j]) = (false, false));
        }
        let mut columns = SparseRows::default();
        columns.transpose_of(&rows, n);
        Self {
            movable: (0..n).filter(|&j| movable[j]).collect(),
            columns,
            hessian: super::descent::hessian(model),
        }
    }

    /// Improves the feasible point `x` until no step or pair does. Returns the work done.
    pub fn improve(&self, model: &Model, x: &mut [f64]) -> u64 {
        let mut activity: Vec<f64> = model.rows.iter().map(|row| row.body.value(x)).collect();
        let (mut gradient, mut coupling) = (vec![0.0; x.len()], vec![0.0; x.len()]);
        model.objective.add_gradient(1.0, x, &mut gradient);
        let curvature = |j: usize| {
            self.hessian.row(j).iter().find(|entry| entry.0 == j).map_or(0.0, |entry| entry.1)
        };
        let curvatures: Vec<f64> = self.movable.iter().map(|&j| curvature(j)).collect();
        let mut work = model.nonzeros();
        // A variable that is linear in the objective goes as far as its rows allow in one move.
        for &j in
            self.movable.iter().filter(|&&j| self.hessian.row(j).is_empty() && gradient[j] != 0.0)
        {
            let rooms = self.columns.row(j).iter().map(|&(k, a)| {
                (model.rows[k].side.widen(TOLERANCE * a.abs()) - Interval::point(activity[k]))
                    .over(a)
            });
            let room = rooms.fold(model.domain[j] - Interval::point(x[j]), Interval::intersect);
            let far = if gradient[j] > 0.0 { room.lo.min(0.0) } else { room.hi.max(0.0) };
            let size = model.step[j] * (far / model.step[j]).trunc();
            if size.is_finite() && !room.is_empty() {
                x[j] += size;
                scatter(self.columns.row(j), size, &mut activity);
            }
        }
        for _ in 0..self.movable.len().min(200) {
            let all = self
                .movable
                .iter()
                .zip(&curvatures)
                .flat_map(|(&j, h)| [1.0, -1.0].map(|way| (j, h, way * model.step[j])));
            let allowed = all.filter(|&(j, _, size)| model.domain[j].excess(x[j] + size) <= 0.0);
            let mut steps: Vec<Step> = allowed
                .map(|(variable, h, size)| Step {
                    variable,
                    size,
                    change: size * (gradient[variable] + 0.5 * h * size),
                })
                .collect();
            steps.sort_by(|a, b| a.change.total_cmp(&b.change));
            let holds = |j: usize, activity: &[f64]| {
                self.columns
                    .row(j)
                    .iter()
                    .all(|&(k, _)| model.rows[k].side.excess(activity[k]) <= TOLERANCE)
            };
            let apply = |step: &Step, way: f64, activity: &mut [f64]| {
                scatter(self.columns.row(step.variable), way * step.size, activity)
            };
            let (mut chosen, mut least) = (Vec::new(), -TOLERANCE);
            for (place, first) in steps.iter().enumerate().take(MOST_STEPS) {
                apply(first, 1.0, &mut activity);
                scatter(self.hessian.row(first.variable), first.size, &mut coupling);
                if first.change < least && holds(first.variable, &activity) {
                    (chosen, least) = (vec![*first], first.change);
                }
                for second in
                    steps[place + 1..].iter().filter(|second| second.variable != first.variable)
                {
                    let change =
                        first.change + second.change + second.size * coupling[second.variable];
                    if change < least {
                        apply(second, 1.0, &mut activity);
                        if holds(first.variable, &activity) && holds(second.variable, &activity) {
                            (chosen, least) = (vec![*first, *second], change);
                        }
                        apply(second, -1.0, &mut activity);
                        work += 3 * self.columns.row(second.variable).len();
                    }
                }
                self.hessian.row(first.variable).iter().for_each(|entry| coupling[entry.0] = 0.0);
                apply(first, -1.0, &mut activity);
                work += 2 * steps.len();
            }
            for step in &chosen {
                x[step.variable] += step.size;
                apply(step, 1.0, &mut activity);
                scatter(self.hessian.row(step.variable), step.size, &mut gradient);
            }
            if chosen.is_empty() || work > 50_000_000 {
                break;
            }
        }
        work as u64
    }
}
