//! Dividing a node that its SDP could not close, and fixing what its multipliers decide.

use super::SemidefiniteEngine;
use super::rounds::Rounds;
use crate::certify::Region;
use crate::numeric::Interval;
use crate::presolve::Scaling;
use crate::search::node::{Split, split_point};
use crate::search::state::State;

/// Dividing a two-valued variable removes it from the matrix, which is worth this much more.
const BINARY_BONUS: f64 = 1.3;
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

    /// The variable whose products are furthest from those of the mean, weighted by what they cost.
    pub(super) fn choose(
        &self,
        rounds: &Rounds,
        scaling: &Scaling,
        domain: &[Interval],
    ) -> Option<Split> {
        let (model, lift, z) =
            (rounds.relaxation.model(), rounds.relaxation.lift(), &rounds.moments);
        let mut scores = vec![0.0; model.variables()];
        // A violated row counts a little even without a multiplier.
        let rows =
            model.rows.iter().zip(&rounds.sigma).map(|(row, sigma)| {
                sigma.abs() + 1e-3 * row.side.excess(row.body.value(z)).max(0.0)
            });
        for (body, weight) in
            model.bodies().zip(std::iter::once(1.0).chain(rows)).filter(|pair| pair.1 > 0.0)
        {
            for &(i, j, v) in body.products() {
                let error = lift
                    .column(i, j)
                    .map_or(0.0, |column| (weight * v * (z[column] - z[i] * z[j])).abs());
                scores[i] += error;
                scores[j] += error;
            }
        }
        let (search, x) = (&self.context.model, scaling.restore(&z[..model.variables()]));
        let candidates = scaling.kept.iter().enumerate().filter_map(|(k, &j)| {
            let (range, integer) = (domain[j], search.is_integer(j));
            (integer || self.in_block[j]).then_some(())?;
            let fraction = if integer { (x[j] - x[j].round()).abs() } else { 0.0 };
            let point = if fraction > 1e-3 {
                range.clamp(x[j])
            } else {
                split_point(search, j, range, x[j], None)?
            };
            let score = if self.in_block[j] { scores[k] } else { fraction };
            // Where nothing shows an error, the widest interval goes first.
            let score = score * if model.is_integer(k) { BINARY_BONUS } else { 1.0 }
                + 1e-12 * range.width().min(1.0);
            Some((score, Split::at(search, j, range, point)))
        });
        candidates.max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }
}
