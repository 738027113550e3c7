//! Fixing the two-valued variables that a node's multipliers decide.

use super::SemidefiniteEngine;
use super::rounds::Rounds;
use crate::certify::Region;
use crate::numeric::Interval;
use crate::presolve::Scaling;
use crate::search::state::State;

/// On the unit box, the multipliers can only rule out the far end of a variable this near the other.
const SURE: f64 = 0.9;
/// Each try costs a few factorisations, and the surest variables come first.
const MOST_FAILURES: usize = 2;

impl SemidefiniteEngine<'_> {
    /// Fixes the two-valued variables, other than `spared`, whose unlikely value the node's
    /// Lagrangian alone rules out.
    pub(super) fn fix_by_multipliers(
        &self,
        rounds: &mut Rounds,
        scaling: &Scaling,
        region: &mut Region,
        spared: usize,
        state: &mut State,
    ) {
        let model = rounds.relaxation.model();
        let mut domain = model.domain.clone();
        let z: Vec<f64> = domain
            .iter()
            .zip(&rounds.moments)
            .map(|(range, x)| 2.0 * (x - range.middle()) / range.width())
            .collect();
        let mut sure: Vec<usize> = (0..domain.len())
            .filter(|&j| model.is_integer(j) && z[j].abs() > SURE && scaling.kept[j] != spared)
            .collect();
        sure.sort_by(|&a, &b| z[b].abs().total_cmp(&z[a].abs()));
        let precision = 0.2 * (state.threshold() - region.bound().value()) * scaling.objective;
        let mut failures = 0;
        for j in sure {
            if failures == MOST_FAILURES || !precision.is_finite() || self.context.control.stopped()
            {
                break;
            }
            let unlikely = usize::from(z[j] < 0.0);
            domain[j] = Interval::point([model.domain[j].lo, model.domain[j].hi][unlikely]);
            let bound =
                rounds.relaxation.bound_on(&domain, &rounds.sigma, precision, self.context.control);
            domain[j] = model.domain[j];
            let (variable, whole) = (scaling.kept[j], &self.context.model);
            let mut sides =
                region.clone().split(whole, variable, region.domain()[variable].middle());
            sides.swap(0, unlikely);
            let [mut far, near] = sides;
            far.raise(bound.restore(scaling));
            if state.prunes(&far) {
                state.ledger.close(far);
                *region = near;
            } else {
                failures += 1;
            }
        }
    }
}
