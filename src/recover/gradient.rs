//! The local solve for problems too large to factorise: an augmented Lagrangian, minimised by
//! projected gradient steps of Barzilai and Borwein's length.

use crate::control::Control;
use crate::engine::dense::max_abs;
use crate::numeric::Interval;
use crate::presolve::Model;

const STAGES: usize = 30;
const STEPS_PER_STAGE: usize = 150;
/// Inequalities are aimed at this far inside, on the scaled rows, so that a slow finish still
/// ends on the feasible side.
const INSET: f64 = 1e-7;
/// A step may raise the merit as long as it stays below the worst of this many before it.
const MEMORY: usize = 8;

struct Augmented<'a> {
    model: &'a Model,
    anchor: Vec<f64>,
    /// The multipliers at the point last evaluated.
    y: Vec<f64>,
    penalty: f64,
    evaluations: u64,
}

impl Augmented<'_> {
    fn merit(&mut self, x: &[f64], gradient: &mut [f64]) -> f64 {
        self.evaluations += 1;
        gradient.fill(0.0);
        let mut merit = self.model.objective.value(x);
        self.model.objective.add_gradient(1.0, x, gradient);
        for (k, row) in self.model.rows.iter().enumerate() {
            // A long row has a long gradient, which the same penalty would make too stiff.
            let penalty = self.penalty / (0.25 * row.body.nonzeros() as f64).max(1.0);
            let inset = INSET.min(0.5 * row.side.width());
            let shifted = row.body.value(x) + self.anchor[k] / penalty;
            self.y[k] = penalty
                * (shifted
                    - Interval::new(row.side.lo + inset, row.side.hi - inset).clamp(shifted));
            if self.y[k] != 0.0 {
                merit += 0.5 * self.y[k] * self.y[k] / penalty;
                row.body.add_gradient(self.y[k], x, gradient);
            }
        }
        merit
    }

    fn descend(&mut self, domain: &[Interval], x: &mut Vec<f64>, control: &Control) {
        let (mut gradient, mut next_gradient, mut next) = (x.clone(), x.clone(), x.clone());
        let mut recent = [self.merit(x, &mut gradient); MEMORY];
        let mut length = 1.0 / (self.penalty + max_abs(&gradient));
        for step in (0..STEPS_PER_STAGE).take_while(|_| !control.stopped()) {
            (0..x.len()).for_each(|j| next[j] = domain[j].clamp(x[j] - length * gradient[j]));
            let merit = self.merit(&next, &mut next_gradient);
            if !recent.iter().any(|&old| merit < old) {
                length *= 0.25;
                continue;
            }
            let change = |j: usize| (next[j] - x[j], next_gradient[j] - gradient[j]);
            let (moved, curved) = (0..x.len())
                .map(change)
                .fold((0.0, 0.0), |sums, (s, y)| (sums.0 + s * s, sums.1 + s * y));
            std::mem::swap(x, &mut next);
            std::mem::swap(&mut gradient, &mut next_gradient);
            (recent[step % MEMORY], length) =
                (merit, if curved > 0.0 { moved / curved } else { 4.0 * length }.min(1e3));
            if moved < 1e-24 {
                break;
            }
        }
        self.merit(x, &mut gradient);
    }
}

/// A point near a local minimiser, which may still violate the rows, and the work it took.
pub fn minimise(
    model: &Model,
    domain: &[Interval],
    start: &[f64],
    control: &Control,
) -> (Vec<f64>, u64) {
    let zeros = vec![0.0; model.rows.len()];
    let mut method =
        Augmented { model, anchor: zeros.clone(), y: zeros, penalty: 10.0, evaluations: 0 };
    let mut x: Vec<f64> = start.iter().zip(domain).map(|(&v, range)| range.clamp(v)).collect();
    let mut last = f64::INFINITY;
    for _ in 0..STAGES {
        let before = model.objective.value(&x);
        method.descend(domain, &mut x, control);
        let settled = (model.objective.value(&x) - before).abs() <= 1e-6 * before.abs();
        let violation = model.violation(&x);
        if (settled && violation < 1e-10) || control.stopped() {
            break;
        }
        method.anchor.clone_from(&method.y);
        method.penalty *= if violation > (0.25 * last).max(1e-10) { 3.0 } else { 1.0 };
        last = violation;
    }
    (x, 4 * method.evaluations * (model.nonzeros() + domain.len()) as u64)
}
