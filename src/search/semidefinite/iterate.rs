//! What a child inherits from its parent: the factor of Y, the cuts, and their multipliers.
//!
//! Each node has its own variables and scaling, so all of it is kept in the search's.

use faer::Mat;
use rustc_hash::FxHashMap;

use super::rounds::Rounds;
use crate::certify::{Clique, Factor, Relaxation, Source};
use crate::engine::dense::{axpy, dot};
use crate::numeric::Interval;
use crate::presolve::Scaling;
use crate::search::node::WarmStart;

/// The factor is conditioned on at most this many fixed variables, since each costs it a rank.
const MOST_CONDITIONS: usize = 3;
/// And on none whose variance is below this share of its squared width, which would be a long leap.
const LEAST_VARIANCE: f64 = 0.02;

#[derive(Debug)]
pub struct Iterate {
    /// The first row of V, then for each variable of the block its row for x rather than z.
    factor: Mat<f64>,
    variables: Vec<usize>,
    /// Each variable's mean.
    pub mean: Vec<f64>,
    /// The parent's box, which says at which end a newly fixed variable is.
    domain: Vec<Interval>,
    /// Multipliers are per row of unit norm, in the search's objective.
    cliques: Vec<(Clique, f32)>,
    rows: Vec<(Source, f32)>,
    /// ρ in the search's objective.
    pub penalty: f64,
}

fn norm(relaxation: &Relaxation, k: usize) -> f64 {
    relaxation.rows().terms().row(k).iter().map(|term| term.1 * term.1).sum::<f64>().sqrt()
}

/// The row with its variables renumbered, if they all have a new number.
fn renumber(source: &Source, number: impl Fn(usize) -> Option<usize>) -> Option<Source> {
    let factor = |factor: Factor| match factor {
        Factor::Lower(j) => number(j).map(Factor::Lower),
        Factor::Upper(j) => number(j).map(Factor::Upper),
        Factor::Variable(_) => None,
        other => Some(other),
    };
    match *source {
        Source::Constraint(k) => Some(Source::Constraint(k)),
        Source::Product(a, b) => Some(Source::Product(factor(a)?, factor(b)?)),
        _ => None,
    }
}

/// The clique with each variable's member and sign replaced. Two members that become one cancel
/// if their signs differ, which leaves a smaller clique.
fn relabel(clique: &Clique, label: impl Fn(usize) -> (usize, bool)) -> Option<Clique> {
    let (mut signed, mut size) = ([(0, false); Clique::LARGEST], 0);
    for (member, negated) in clique.members() {
        let (member, flipped) = member.checked_sub(1).map_or((0, false), &label);
        if let Some(place) =
            signed[..size].iter().position(|&other| other == (member, negated == flipped))
        {
            size -= 1;
            signed[place] = signed[size];
        } else {
            signed[size] = (member, negated != flipped);
            size += 1;
        }
    }
    Clique::new(&mut signed[..size]).filter(|_| size >= 3)
}

impl WarmStart for Iterate {
    fn bytes(&self) -> usize {
        8 * (self.factor.nrows() + 8) * self.factor.ncols()
            + 32 * self.mean.len()
            + size_of_val(&self.cliques[..])
            + size_of_val(&self.rows[..])
    }
}

impl Iterate {
    pub fn save(rounds: &Rounds, scaling: &Scaling, domain: &[Interval]) -> Self {
        let Rounds { relaxation, engine, sigma, moments, .. } = rounds;
        let variables: Vec<usize> =
            relaxation.lift().blocks.iter().flatten().map(|&z| scaling.kept[z]).collect();
        let v = engine.factor();
        let factor = Mat::from_fn(v.nrows(), v.ncols(), |i, k| {
            match i.checked_sub(1).map(|place| scaling.maps[variables[place]]) {
                Some(map) => map.shift * v[(0, k)] + map.scale * v[(i, k)],
                None => v[(0, k)],
            }
        });
        let (mut cliques, mut rows) = (Vec::new(), Vec::new());
        for (k, source) in
            relaxation.rows().sources().iter().enumerate().filter(|pair| sigma[pair.0] != 0.0)
        {
            let weight = sigma[k] / scaling.objective;
            match source {
                Source::Clique(clique) => cliques.extend(
                    relabel(clique, |z| (scaling.kept[z] + 1, false))
                        .map(|clique| (clique, weight as f32)),
                ),
                Source::Product(_, Factor::One) => {}
                _ => rows.extend(
                    renumber(source, |z| Some(scaling.kept[z]))
                        .map(|source| (source, (weight * norm(relaxation, k)) as f32)),
                ),
            }
        }
        cliques.shrink_to_fit();
        let mean = scaling.restore(&moments[..scaling.kept.len()]);
        Self {
            factor,
            variables,
            mean,
            domain: domain.to_vec(),
            cliques,
            rows,
            penalty: engine.penalty / scaling.objective,
        }
    }

    /// Adds the inherited rows to a child's relaxation, and returns the multipliers of all its rows.
    pub fn restore_rows(&self, relaxation: &mut Relaxation, scaling: &Scaling) -> Vec<f64> {
        let mut number = vec![None; scaling.maps.len()];
        scaling.kept.iter().enumerate().for_each(|(z, &j)| number[j] = Some(z));
        let mut sigma = vec![0.0; relaxation.rows().len()];
        let boxes: FxHashMap<Factor, usize> = (0..sigma.len())
            .filter_map(|k| {
                if let Source::Product(a @ Factor::Lower(_), _) = relaxation.rows().sources()[k] {
                    Some((a, k))
                } else {
                    None
                }
            })
            .collect();
        for (source, weight) in self.rows.iter().filter_map(|(source, weight)| {
            Some((renumber(source, |j| number[j])?, f64::from(*weight)))
        }) {
            let k = match source {
                Source::Constraint(k) => Some(k),
                Source::Product(lower @ Factor::Lower(_), _) => boxes.get(&lower).copied(),
                _ => relaxation.add(source).then_some(sigma.len()),
            };
            sigma.resize(relaxation.rows().len(), 0.0);
            k.into_iter()
                .filter(|&k| norm(relaxation, k) > 1e-6)
                .for_each(|k| sigma[k] = weight * scaling.objective / norm(relaxation, k));
        }
        // A fixed variable is ±1 times member 0. Only cliques with that member can then coincide.
        let label = |j: usize| {
            number[j]
                .map_or((0, scaling.maps[j].shift < self.domain[j].middle()), |z| (z + 1, false))
        };
        let mut places: FxHashMap<Clique, usize> = FxHashMap::default();
        for (clique, weight) in self
            .cliques
            .iter()
            .filter_map(|(clique, weight)| Some((relabel(clique, label)?, f64::from(*weight))))
        {
            let shared = clique.size() == 3 || clique.members().next() == Some((0, false));
            let k = if shared { *places.entry(clique).or_insert(sigma.len()) } else { sigma.len() };
            if k < sigma.len() {
                sigma[k] += weight * scaling.objective;
            } else if relaxation.add(Source::Clique(clique)) {
                sigma.push(weight * scaling.objective);
            } else {
                places.remove(&clique);
            }
        }
        sigma
    }

    /// The factor of the normal distribution with these moments, given the variables that `scaling`
    /// fixes. Unlike the factor with their rows left out, it stays complementary to the multipliers.
    fn conditioned(&self, scaling: &Scaling) -> Mat<f64> {
        let mut v = self.factor.clone();
        let row = |v: &Mat<f64>, i: usize| v.row(i).iter().copied().collect::<Vec<f64>>();
        let (first, mut count) = (row(&v, 0), 0);
        for (i, &j) in (1..).zip(&self.variables).filter(|pair| scaling.maps[*pair.1].scale == 0.0)
        {
            let mut spread = row(&v, i);
            let mean = dot(&spread, &first) / dot(&first, &first);
            axpy(-mean, &first, &mut spread);
            let variance = dot(&spread, &spread);
            if count < MOST_CONDITIONS && variance > LEAST_VARIANCE * self.domain[j].width().powi(2)
            {
                count += 1;
                for other in 1..v.nrows() {
                    let slope = dot(&row(&v, other), &spread) / variance;
                    for k in 0..v.ncols() {
                        v[(other, k)] +=
                            slope * ((scaling.maps[j].shift - mean) * first[k] - spread[k]);
                    }
                }
            }
        }
        v
    }

    /// The factor in a child's variables. Those of its block must be among the parent's.
    pub fn restore_factor(&self, relaxation: &Relaxation, scaling: &Scaling) -> Mat<f64> {
        let v = self.conditioned(scaling);
        let mut factor =
            Mat::zeros(1 + relaxation.lift().blocks.first().map_or(0, Vec::len), v.ncols());
        factor.row_mut(0).copy_from(v.row(0));
        for (place, &z) in relaxation.lift().blocks.iter().flatten().enumerate() {
            let map = scaling.maps[scaling.kept[z]];
            let Ok(old) = self.variables.binary_search(&scaling.kept[z]) else { continue };
            let row: Vec<f64> = (0..v.ncols())
                .map(|k| (v[(old + 1, k)] - map.shift * v[(0, k)]) / map.scale)
                .collect();
            let length = dot(&row, &row).sqrt().max(1.0);
            row.iter().enumerate().for_each(|(k, value)| factor[(place + 1, k)] = value / length);
        }
        factor
    }
}
