//! Finding the triangles and pentagons that a moment matrix Y = [1 zᵀ; z Z] on the unit box violates.

use faer::Mat;
use fastrand::Rng;
use rustc_hash::FxHashSet;

use crate::certify::{Clique, Relaxation, Source};
use crate::control::Control;
use crate::engine::dense::vectorised;
use crate::numeric::Interval;

/// One block's matrix, and the variable behind each index after the first.
pub struct Separator<'a> {
    pub(super) relaxation: &'a Relaxation<'a>,
    pub(super) variables: &'a [usize],
    pub(super) y: Mat<f64>,
    /// The same on the unit box and in single precision, which is plenty for finding cuts.
    single: Vec<f32>,
}

const INDEX_BITS: u32 = 0xfff;

/// Nonnegative floats order as their bits do. With an index in the low bits, one vector maximum
/// finds both the greatest value and its place.
#[inline(always)]
fn keyed(value: f32, index: u32) -> u32 {
    value.to_bits() & !INDEX_BITS | index & INDEX_BITS
}

/// The cliques among the rows, so that none is added twice.
pub fn known_cliques(relaxation: &Relaxation) -> FxHashSet<Clique> {
    relaxation
        .rows()
        .sources()
        .iter()
        .filter_map(|source| if let Source::Clique(clique) = source { Some(*clique) } else { None })
        .collect()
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
        let (mut single, mean) = (Vec::with_capacity(maps.len().pow(2)), y.col_as_slice(0));
        for (j, &(slope, offset)) in maps.iter().enumerate() {
            let entries = y.col_as_slice(j).iter().zip(mean).zip(&maps);
            single.extend(entries.map(|((v, m), map)| {
                (map.0 * (slope * v + offset * m) + map.1 * (slope * mean[j] + offset)) as f32
            }));
        }
        Self { relaxation, variables, y, single }
    }

    fn clique(&self, signed: &mut [(usize, bool)]) -> Option<Clique> {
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
        let n = self.y.nrows();
        let y = &self.single;
        let mut found: Vec<(f32, [u32; 3])> = Vec::new();
        // With the third index k, the least of the four signed sums is min(yᵢⱼ − |yᵢₖ + yⱼₖ|, −yᵢⱼ − |yᵢₖ − yⱼₖ|).
        vectorised(
            #[inline(always)]
            || {
                for j in 2..n {
                    if n > 500 && control.stopped() {
                        break;
                    }
                    for i in 1..j {
                        let (a, b, own) = (&y[i * n..][..n], &y[j * n..][..n], y[j * n + i]);
                        let mut key = 0;
                        for (k, (a, b)) in a.iter().zip(b).enumerate() {
                            let k = k as u32;
                            let (first, second) = ((a + b).abs() - own, (a - b).abs() + own);
                            let excess = if first > second { first } else { second };
                            key = key.max(
                                keyed(excess, k) * u32::from((k != i as u32) & (k != j as u32)),
                            );
                        }
                        let violation = f32::from_bits(key & !INDEX_BITS) - 1.0;
                        if violation > least as f32 {
                            found.push((violation, [i as u32, j as u32, key & INDEX_BITS]));
                        }
                    }
                }
            },
        );
        keep_best(&mut found, 3 * most);
        found.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let mut seen = FxHashSet::default();
        let cliques = found.into_iter().filter_map(|(_, indices)| {
            let [i, j, k] = indices.map(|index| index as usize);
            let (own, a, b) = (y[i * n + j], y[i * n + k], y[j * n + k]);
            let opposed = (a - b).abs() + own > (a + b).abs() - own;
            self.clique(&mut [
                (i, false),
                (j, opposed),
                (k, if opposed { a > b } else { a + b > 0.0 }),
            ])
        });
        out.extend(
            cliques
                .filter(|clique| !known.contains(clique) && seen.insert(*clique))
                .take(most)
                .map(Source::Clique),
        );
    }

    /// Up to `most` new pentagons, by local search from triangles that are already `known`.
    pub fn pentagons(
        &self,
        most: usize,
        least: f64,
        known: &FxHashSet<Clique>,
        rng: &mut Rng,
        out: &mut Vec<Source>,
    ) {
        let (n, lift) = (self.y.nrows(), self.relaxation.lift());
        let seeds: Vec<&Clique> = self
            .relaxation
            .rows()
            .sources()
            .iter()
            .filter_map(
                |source| if let Source::Clique(clique) = source { Some(clique) } else { None },
            )
            .collect();
        if n < 6 || seeds.is_empty() {
            return;
        }
        let (mut found, mut seen, mut pull) = (Vec::new(), FxHashSet::default(), vec![0.0; n]);
        let mut members = Vec::with_capacity(5);
        for _ in 0..3 * most {
            members.clear();
            members.extend(seeds[rng.usize(..seeds.len())].members().map(|(member, negated)| {
                (
                    member
                        .checked_sub(1)
                        .and_then(|j| lift.place(j))
                        .map_or(0, |place| place.1 + 1),
                    negated,
                )
            }));
            rng.shuffle(&mut members);
            members.truncate(3);
            let violation = -2.0
                - vectorised(
                    #[inline(always)]
                    || self.descend(&mut members, &mut pull),
                );
            let clique =
                (f64::from(violation) > least).then(|| self.clique(&mut members)).flatten();
            found.extend(
                clique
                    .filter(|clique| !known.contains(clique) && seen.insert(*clique))
                    .map(|clique| (violation, clique)),
            );
        }
        keep_best(&mut found, most);
        out.extend(found.into_iter().map(|(_, clique)| Source::Clique(clique)));
    }

    /// Fills `members` up to five, then keeps replacing the oldest by the best one for the rest.
    /// Returns their signed sum. `pull` is scratch for the signed sum of their columns.
    #[inline(always)]
    fn descend(&self, members: &mut Vec<(usize, bool)>, pull: &mut [f32]) -> f32 {
        let n = pull.len();
        let sign = |negated: bool| if negated { -1.0 } else { 1.0 };
        let add = |(i, negated): (usize, bool), weight: f32, pull: &mut [f32]| {
            let weight = weight * sign(negated);
            for (pull, y) in pull.iter_mut().zip(&self.single[i * n..][..n]) {
                *pull += weight * y;
            }
        };
        pull.fill(0.0);
        members.iter().for_each(|&member| add(member, 1.0, pull));
        let mut unchanged = 0;
        for _ in 0..16 {
            let old = (members.len() == 5).then(|| members.remove(0));
            old.inspect(|&member| add(member, -1.0, pull));
            // The members are hidden for a moment, so that the search needs no test.
            let mut hidden = [0.0; 4];
            members
                .iter()
                .zip(&mut hidden)
                .for_each(|(member, saved)| *saved = std::mem::take(&mut pull[member.0]));
            let mut key = 0;
            for (i, v) in pull.iter().enumerate() {
                key = key.max(keyed(v.abs(), i as u32));
            }
            members.iter().zip(hidden).for_each(|(member, saved)| pull[member.0] = saved);
            if key <= INDEX_BITS {
                return 0.0;
            }
            let best = (key & INDEX_BITS) as usize;
            let new = (best, pull[best] > 0.0);
            add(new, 1.0, pull);
            members.push(new);
            unchanged = if old == Some(new) { unchanged + 1 } else { 0 };
            if unchanged == 4 {
                break;
            }
        }
        members
            .iter()
            .map(|&(i, negated)| 0.5 * (sign(negated) * pull[i] - self.single[i * n + i]))
            .sum()
    }
}
