//! Dividing a node that its SDP could not close.

use crate::certify::Relaxation;
use crate::numeric::Interval;
use crate::presolve::{Model, Scaling};
use crate::search::node::{Split, split_point};

/// Dividing a two-valued variable removes it from the matrix, which is worth this much more.
const BINARY_BONUS: f64 = 1.3;
/// The first-order engine's values are no more accurate than this.
const FRACTIONAL: f64 = 1e-3;

struct Candidate {
    /// Whether it comes before all that are not.
    is_urgent: bool,
    score: f64,
    split: Split,
}

pub struct Chooser {
    pub in_product: Vec<bool>,
    /// For each variable, a 0-1 variable that shares a row with it alone.
    switches: Vec<Option<usize>>,
}

impl Chooser {
    pub fn new(model: &Model) -> Self {
        Self { in_product: model.in_product(), switches: switches(model) }
    }

    /// The variable whose products are furthest from those of the mean, weighted by what they cost.
    /// `z` holds the moments and `sigma` the multipliers of `relaxation`, which is of `search` on `domain`.
    pub fn choose(
        &self,
        search: &Model,
        relaxation: &Relaxation,
        z: &[f64],
        sigma: &[f64],
        scaling: &Scaling,
        domain: &[Interval],
    ) -> Option<Split> {
        let (model, lift) = (relaxation.model(), relaxation.lift());
        let mut scores = vec![0.0; model.variables()];
        // A violated row counts a little even without a multiplier.
        let rows =
            model.rows.iter().zip(sigma).map(|(row, sigma)| {
                sigma.abs() + 1e-3 * row.side.excess(row.body.value(z)).max(0.0)
            });
        // On two-valued variables without rows, signed errors add up to what a variable's products
        // gain over the mean's.
        let is_cut = model.rows.is_empty() && (0..model.variables()).all(|j| model.is_integer(j));
        let size = |error: f64| if is_cut { -error } else { error.abs() };
        for (body, weight) in
            model.bodies().zip(std::iter::once(1.0).chain(rows)).filter(|pair| pair.1 > 0.0)
        {
            for &(i, j, v) in body.products() {
                if i == j && is_cut {
                    continue;
                }
                let error = lift
                    .column(i, j)
                    .map_or(0.0, |column| size(weight * v * (z[column] - z[i] * z[j])));
                scores[i] += error;
                scores[j] += error;
            }
        }
        let x = scaling.restore(&z[..model.variables()]);
        let candidates = scaling.kept.iter().enumerate().filter_map(|(k, &j)| {
            let (range, integer) = (domain[j], search.is_integer(j));
            (integer || self.in_product[j]).then_some(())?;
            let fraction = if integer { (x[j] - x[j].round()).abs() } else { 0.0 };
            let point = if fraction > FRACTIONAL {
                range.clamp(x[j])
            } else {
                split_point(search, j, range, x[j], None)?
            };
            let score = if self.in_product[j] { f64::max(scores[k], 0.0) } else { fraction };
            // Where nothing shows an error, the widest interval goes first.
            let score = score * if model.is_integer(k) { BINARY_BONUS } else { 1.0 }
                + 1e-12 * range.width().min(1.0);
            // A variable's switch divides it more sharply than any point could.
            let switch = self.switches[j].filter(|&z| !domain[z].is_point());
            let split = switch.map(|z| Split::at(search, z, domain[z], domain[z].clamp(x[z])));
            // A fraction costs the bound something even where the products are exact.
            let is_general = fraction > FRACTIONAL && !search.is_two_valued(j, range);
            let is_urgent = switch.is_some() || is_general;
            Some(Candidate {
                is_urgent,
                score,
                split: split.unwrap_or(Split::at(search, j, range, point)),
            })
        });
        let order = |a: &Candidate, b: &Candidate| {
            a.is_urgent.cmp(&b.is_urgent).then(a.score.total_cmp(&b.score))
        };
        candidates.max_by(order).map(|best| best.split)
    }
}

/// For each continuous variable, a 0-1 variable that shares a linear row with it alone.
fn switches(model: &Model) -> Vec<Option<usize>> {
    let mut switches = vec![None; model.variables()];
    for row in model.rows.iter().filter(|row| row.body.is_linear()) {
        let &[(a, _), (b, _)] = row.body.linear() else { continue };
        for (x, z) in [(a, b), (b, a)] {
            if !model.is_integer(x) && model.is_two_valued(z, model.domain[z]) {
                switches[x] = Some(z);
            }
        }
    }
    switches
}
