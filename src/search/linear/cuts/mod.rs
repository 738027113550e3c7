//! The cuts that integrality gives: Gomory's, rounding and cover cuts at the root, and odd cycles.

mod aggregate;
mod cover;
mod cycles;
mod rounding;
mod tableau;

use fastrand::Rng;

pub use self::cycles::Cycles;
use self::rounding::Sum;
use self::tableau::Tableau;
use super::program::Program;
use super::structure::Structure;
use crate::certify::{Cut, Source, Space};
use crate::numeric::Interval;

/// Of one round.
const MOST_GOMORY: usize = 100;
const MOST_CUTS: usize = 200;
/// Together they have at most this many terms, and so many more per column.
const TERMS: (usize, usize) = (1000, 2);
/// On columns scaled to their sizes, a cut must be this far from the point,
const LEAST_EFFICACY: f64 = 1e-4;
/// and its cosine with each better one at most this.
const PARALLEL: f64 = 0.9;

/// About the work of a search, and the most rows that it adds up for a rounding cut.
#[derive(Clone, Copy)]
pub struct Reach {
    pub work: f64,
    pub rows: usize,
}

/// Cuts that hold on `domain` and that the solved `program` violates.
pub fn separate(
    structure: &Structure,
    program: &mut Program,
    domain: &[Interval],
    reach: Reach,
    rng: &mut Rng,
) -> Vec<Cut> {
    let (model, lift) = (&structure.model, &structure.lift);
    let mut rows = program.rows.clone();
    for k in (0..model.rows.len()).filter(|&k| !program.in_lp[k]) {
        rows.push(Source::Constraint(k), model, lift, domain);
    }
    let tableau = Tableau::new(Space { model, lift, rows: &rows, domain }, &program.point);
    let is_within = |share: f64| (tableau.work.get() as f64) < share * reach.work;

    let violated = structure
        .implications
        .iter()
        .filter(|implication| implication.violation(&program.point) > 1e-2);
    let mut found: Vec<Cut> =
        violated.take(10 * MOST_CUTS).map(|implication| implication.cut()).collect();
    let mut starts: Vec<usize> =
        (0..rows.len()).filter(|&k| !matches!(rows.sources()[k], Source::Cut(_))).collect();
    rng.shuffle(&mut starts);
    starts
        .into_iter()
        .take_while(|_| is_within(0.6))
        .for_each(|k| tableau.round_from(k, reach.rows, &mut found));

    let doubt = |j: usize| (program.point[j] - program.point[j].round()).abs();
    let mut fractional: Vec<usize> =
        (0..domain.len()).filter(|&j| model.is_whole(j) && doubt(j) > 0.02).collect();
    fractional.sort_by(|&a, &b| doubt(b).total_cmp(&doubt(a)));
    for j in fractional.into_iter().take(MOST_GOMORY).take_while(|_| is_within(1.0)) {
        let weights = program.simplex.tableau_row(j);
        let sum = (weights.len() < 2 * tableau.longest_cut())
            .then(|| Sum::new(&tableau, &weights))
            .flatten();
        found.extend(sum.filter(|sum| sum.entries.len() < 4 * tableau.longest_cut()).and_then(
            |sum| {
                tableau.spend(500 * sum.entries.len());
                sum.cut(&tableau, 1.0)
            },
        ));
    }
    found.retain(|cut| cut.terms().len() <= tableau.longest_cut());
    let terms: usize = found.iter().map(|cut| cut.terms().len()).sum();
    program.simplex.work +=
        (tableau.work.get() + 300 * terms + 3 * structure.implications.len()) as u64;
    select(found, &program.point, &program.sizes)
}

/// The deepest cuts that are not nearly parallel. Short ones are preferred.
fn select(cuts: Vec<Cut>, point: &[f64], sizes: &[f64]) -> Vec<Cut> {
    let scaled = |cut: &Cut| cut.terms().map(|(c, v)| (c, v * sizes[c])).collect::<Vec<_>>();
    let rate = |cut: Cut| {
        let mut normal = scaled(&cut);
        let norm = normal.iter().map(|term| term.1 * term.1).sum::<f64>().sqrt().max(1e-300);
        normal.iter_mut().for_each(|term| term.1 /= norm);
        let efficacy = cut.violation(point) / norm;
        (efficacy > LEAST_EFFICACY)
            .then(|| (efficacy / (10.0 + normal.len() as f64).powf(0.25), normal, cut))
    };
    let mut rated: Vec<_> = cuts.into_iter().filter_map(rate).collect();
    rated.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut chosen, mut by_column) = (Vec::new(), vec![Vec::new(); point.len()]);
    let mut terms_left = TERMS.0 + TERMS.1 * point.len();
    for (_, normal, cut) in rated {
        let mut cosines = [0.0; MOST_CUTS];
        normal
            .iter()
            .for_each(|&(c, v)| crate::engine::sparse::scatter(&by_column[c], v, &mut cosines));
        if chosen.len() < MOST_CUTS
            && normal.len() <= terms_left
            && cosines.iter().all(|&cosine| cosine < PARALLEL)
        {
            normal.iter().for_each(|&(c, v)| by_column[c].push((chosen.len(), v)));
            terms_left -= normal.len();
            chosen.push(cut);
        }
    }
    chosen
}
