//! Points from a node's matrix: its mean and random projections of its factor, improved locally.

use super::SemidefiniteEngine;
use super::rounds::Rounds;
use crate::numeric::Interval;
use crate::presolve::Scaling;
use crate::recover::NEAR;
use crate::recover::sample::gaussian;
use crate::search::state::State;

/// Tabu moves per variable, for the first two draws.
const TABU_MOVES: usize = 3;

impl SemidefiniteEngine<'_> {
    pub(super) fn round(
        &self,
        rounds: &Rounds,
        scaling: &Scaling,
        domain: &[Interval],
        state: &mut State,
    ) {
        let (finder, model, v) = (self.finder, &self.context.model, rounds.engine.factor());
        let (before, mut z) = (state.best.value(), rounds.moments[..scaling.kept.len()].to_vec());
        let (whole, unconstrained) = (&model.domain[..], model.rows.is_empty());
        // A draw that needs a barrier solve costs many times more than the others.
        for draw in 0..if model.step.contains(&0.0) && !unconstrained { 2 } else { 4 } {
            if draw > 0 {
                let direction: Vec<f64> =
                    (0..v.ncols()).map(|_| gaussian(&mut state.rng)).collect();
                let along = |i: usize| {
                    direction.iter().enumerate().map(|(k, g)| g * v[(i, k)]).sum::<f64>()
                };
                let first = along(0);
                for (place, &j) in rounds.relaxation.lift().blocks.iter().flatten().enumerate() {
                    let mean = rounds.moments[j];
                    z[j] = if unconstrained {
                        (along(place + 1) * first).signum()
                    } else {
                        mean + along(place + 1) - mean * first
                    };
                }
            }
            let x = scaling.restore(&z);
            if unconstrained {
                finder.descend(
                    whole,
                    &x,
                    (draw < 2).then_some((TABU_MOVES * x.len(), &mut state.rng)),
                    "rounding",
                    &mut state.best,
                );
            } else {
                finder.local(
                    if draw == 0 { domain } else { whole },
                    &x,
                    NEAR,
                    "rounding",
                    &mut state.best,
                );
            }
        }
        state.budget.finds += f64::from(state.best.value() < before);
    }
}
