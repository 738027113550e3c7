//! Finding the clique inequalities that a moment matrix Y = [1 zᵀ; z Z] violates.

use faer::Mat;
use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::cliques::{Member, Table};
use crate::certify::{Clique, Relaxation, Source};
use crate::control::Control;
use crate::numeric::Interval;

/// Local searches for each clique that is wanted. They end early where finds take more than the second.
const TRIES_PER_CUT: usize = 4;
const TRIES_PER_FIND: usize = 10;
/// A search starts from a clique among the rows, with this many members still to be chosen.
const NEW_MEMBERS: usize = 2;

/// One block's matrix, and the variable behind each index after the first.
pub struct Separator<'a> {
    pub(super) relaxation: &'a Relaxation<'a>,
    pub(super) variables: &'a [usize],
    pub(super) y: Mat<f64>,
    /// The same on the unit box.
    table: Table,
}

/// The cliques among the rows, so that none is added twice.
pub fn known_cliques(relaxation: &Relaxation) -> FxHashSet<Clique> {
    let mut known =
        FxHashSet::with_capacity_and_hasher(relaxation.rows().len(), Default::default());
    known.extend(cliques(relaxation));
    known
}

fn cliques<'a>(relaxation: &'a Relaxation) -> impl Iterator<Item = &'a Clique> {
    let sources = relaxation.rows().sources().iter();
    sources
        .filter_map(|source| if let Source::Clique(clique) = source { Some(clique) } else { None })
}

/// Sorts the `most` entries of greatest violation to the front, and drops the rest.
pub(super) fn keep_best<T>(found: &mut Vec<(f32, T)>, most: usize) {
    if found.len() > most {
        found.select_nth_unstable_by(most, |a, b| b.0.total_cmp(&a.0));
        found.truncate(most);
    }
}

impl<'a> Separator<'a> {
    pub fn new(relaxation: &'a Relaxation, block: usize, moments: &[f64]) -> Self {
        let variables = &relaxation.lift().blocks[block][..];
        let mut y = Mat::identity(variables.len() + 1, variables.len() + 1);
        for (b, &j) in variables.iter().enumerate() {
            let first =
                relaxation.lift().column(variables[0], j).expect("a block has all its products");
            (y[(b + 1, 0)], y[(0, b + 1)]) = (moments[j], moments[j]);
            for (a, &value) in moments[first..=first + b].iter().enumerate() {
                (y[(a + 1, b + 1)], y[(b + 1, a + 1)]) = (value, value);
            }
        }
        // z = slope·x + offset on the unit box, and 0 for a variable that has no box.
        let to_unit = |range: Interval| {
            if range.is_bounded() {
                (2.0 / range.width(), -2.0 * range.middle() / range.width())
            } else {
                (0.0, 0.0)
            }
        };
        let maps: Vec<_> = std::iter::once((0.0, 1.0))
            .chain(variables.iter().map(|&j| to_unit(relaxation.model().domain[j])))
            .collect();
        let mean = y.col_as_slice(0);
        let table = Table::new(maps.len(), |j, column| {
            let (slope, offset) = maps[j];
            let entries = y.col_as_slice(j).iter().zip(mean).zip(&maps);
            for (out, ((v, m), map)) in column.iter_mut().zip(entries) {
                *out =
                    (map.0 * (slope * v + offset * m) + map.1 * (slope * mean[j] + offset)) as f32;
            }
        });
        Self { relaxation, variables, y, table }
    }

    fn clique(&self, signed: &mut [Member]) -> Option<Clique> {
        for member in signed.iter_mut().filter(|member| member.0 > 0) {
            let j = self.variables[member.0 - 1];
            member.0 = self.relaxation.model().domain[j].is_bounded().then_some(j + 1)?;
        }
        Clique::new(signed)
    }

    /// Up to `most` new triangles, McCormick rows among them, violated by more than `least`.
    /// Each pair of indices proposes only its worst, which spreads the cuts over the matrix.
    pub fn triangles(
        &self,
        most: usize,
        least: f64,
        control: &Control,
        known: &FxHashSet<Clique>,
        out: &mut Vec<Source>,
    ) {
        let mut found = self.table.violated_pairs(least, control);
        keep_best(&mut found, 3 * most);
        found.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let mut seen = FxHashSet::default();
        let cliques = found.into_iter().filter_map(|(_, [i, j])| {
            self.clique(&mut self.table.worst_triangle(i as usize, j as usize))
        });
        out.extend(
            cliques
                .filter(|clique| !known.contains(clique) && seen.insert(*clique))
                .take(most)
                .map(Source::Clique),
        );
    }

    /// Up to `most` new cliques of this `size`, by local search from those among the rows.
    pub fn larger_cliques(
        &self,
        size: usize,
        most: usize,
        least: f64,
        known: &FxHashSet<Clique>,
        rng: &mut Rng,
        out: &mut Vec<Source>,
    ) {
        let seeds: Vec<&Clique> =
            cliques(self.relaxation).filter(|seed| seed.size() + NEW_MEMBERS >= size).collect();
        if self.y.nrows() <= size || seeds.is_empty() {
            return;
        }
        let place = |j: usize| self.relaxation.lift().place(j);
        let index = |member: usize| member.checked_sub(1).and_then(place).map_or(0, |at| at.1 + 1);
        let (mut found, mut seen, mut walk) = (Vec::new(), FxHashSet::default(), self.table.walk());
        for tries in 0..TRIES_PER_CUT * most {
            if tries > most / 2 + TRIES_PER_FIND * found.len() {
                break;
            }
            let seed = seeds[rng.usize(..seeds.len())].members();
            walk.members.clear();
            walk.members.extend(seed.map(|(member, negated)| (index(member), negated)));
            rng.shuffle(&mut walk.members);
            walk.members.truncate(size - NEW_MEMBERS);
            let violation = self.table.descend(size, &mut walk);
            if f64::from(violation) > least
                && let Some(clique) = self.clique(&mut walk.members)
                && !known.contains(&clique)
                && seen.insert(clique)
            {
                found.push((violation, clique));
            }
        }
        keep_best(&mut found, most);
        out.extend(found.into_iter().map(|(_, clique)| Source::Clique(clique)));
    }
}
