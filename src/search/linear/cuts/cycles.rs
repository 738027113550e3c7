//! Odd-cycle cuts for sparse products of 0-1 variables, by Barahona and Mahjoub's shortest paths.
//!
//! The ends of an edge differ by d = x + y − 2xy. Each variable gets two copies. An edge costs d
//! within a copy and 1 − d between the two, and a path of less than 1 between a variable's copies is
//! a violated cut.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::certify::Cut;
use crate::dual::Lift;
use crate::numeric::Interval;
use crate::presolve::Model;

/// With more neighbours than this on average, triangles do nearly as much.
const MOST_NEIGHBOURS: usize = 12;
/// Lengths are counted in this many parts of 1. Each edge costs a few more, which keeps cuts short.
const PARTS: f64 = 1e6;
const PER_EDGE: u32 = 3000;
/// Of one search for cuts, some 50 ms.
const MOST_WORK: usize = 50_000_000;
/// A path must be shorter than this.
const VIOLATED: u32 = 970_000;

/// For each variable, its neighbours and the columns of their products.
#[derive(Default)]
pub struct Cycles(Vec<Vec<(usize, usize)>>);

/// Dijkstra's search on the copies 2j and 2j + 1.
struct Paths {
    distances: Vec<u32>,
    previous: Vec<usize>,
    reached: Vec<usize>,
    work: usize,
}

impl Cycles {
    pub fn new(model: &Model, lift: &Lift) -> Self {
        let is_binary = |j: usize| model.is_binary(j);
        let mut neighbours = vec![Vec::new(); model.variables()];
        for (column, i, j) in lift.products().filter(|&(_, i, j)| is_binary(i) && is_binary(j)) {
            neighbours[i].push((j, column));
            neighbours[j].push((i, column));
        }
        let (ends, used) = (
            neighbours.iter().map(Vec::len).sum::<usize>(),
            neighbours.iter().filter(|own| own.len() > 1).count(),
        );
        if used > 3 && ends <= MOST_NEIGHBOURS * used { Self(neighbours) } else { Self::default() }
    }

    /// Appends cuts that `x` violates, at most one through each variable, and returns the work.
    pub fn separate(
        &self,
        x: &[f64],
        lift: &Lift,
        domain: &[Interval],
        out: &mut Vec<Cut>,
    ) -> usize {
        let n = self.0.len();
        let mut paths = Paths {
            distances: vec![u32::MAX; 2 * n],
            previous: vec![0; 2 * n],
            reached: Vec::new(),
            work: 0,
        };
        // A variable in no violated cycle need not be passed through again.
        let (mut is_clear, mut is_covered) = (vec![false; n], vec![false; n]);
        // A search that is cut short starts elsewhere for another point.
        let first = (x.iter().sum::<f64>().to_bits() >> 16) as usize % n.max(1);
        for source in (first..n).chain(0..first).filter(|&j| self.0[j].len() > 1) {
            if paths.work > MOST_WORK {
                break;
            }
            if is_covered[source] || x[source].min(1.0 - x[source]) < 1e-6 {
                continue;
            }
            match paths.odd_cycle(self, source, x, &is_clear) {
                Some(walk) => {
                    walk.iter().step_by(2).for_each(|step| is_covered[step.0] = true);
                    out.extend(Cut::odd_cycle(&walk, lift, domain));
                }
                None => is_clear[source] = true,
            }
        }
        paths.work
    }
}

impl Paths {
    /// The shortest odd closed walk through `source`, if it is violated: each variable, and whether
    /// the edge after it changes copies. By symmetry the search need only go half way.
    fn odd_cycle(
        &mut self,
        graph: &Cycles,
        source: usize,
        x: &[f64],
        is_clear: &[bool],
    ) -> Option<Vec<(usize, bool)>> {
        self.reached.drain(..).for_each(|copy| self.distances[copy] = u32::MAX);
        self.distances[2 * source] = 0;
        self.reached.push(2 * source);
        let mut heap = BinaryHeap::from([Reverse((0, 2 * source))]);
        let (mut shortest, mut meeting) = (VIOLATED, None);
        while let Some(Reverse((distance, copy))) = heap.pop().filter(|top| 2 * top.0.0 < shortest)
        {
            if distance > self.distances[copy] {
                continue;
            }
            self.work += 40 + 20 * graph.0[copy / 2].len();
            for &(other, column) in graph.0[copy / 2].iter().filter(|edge| !is_clear[edge.0]) {
                let difference = (x[copy / 2] + x[other] - 2.0 * x[column]).clamp(0.0, 1.0);
                for (flip, length) in [(0, difference), (1, 1.0 - difference)] {
                    let (next, total) = (
                        2 * other + ((copy % 2) ^ flip),
                        distance + (PARTS * length) as u32 + PER_EDGE,
                    );
                    if total < self.distances[next].min(shortest) {
                        (self.distances[next], self.previous[next]) = (total, copy);
                        self.reached.push(next);
                        heap.push(Reverse((total, next)));
                        if total.saturating_add(self.distances[next ^ 1]) < shortest {
                            (shortest, meeting) = (total + self.distances[next ^ 1], Some(next));
                        }
                    }
                }
            }
        }
        let back = |end: usize| {
            std::iter::successors(Some(end), |&copy| {
                (copy != 2 * source).then(|| self.previous[copy])
            })
        };
        let mut copies: Vec<usize> = back(meeting?).collect();
        copies.reverse();
        copies.extend(back(meeting? ^ 1).skip(1).map(|copy| copy ^ 1));
        // The two halves may start along the same edges, which add nothing.
        let mut cycle = &copies[..];
        while cycle.len() > 4 && cycle[1] == cycle[cycle.len() - 2] ^ 1 {
            cycle = &cycle[1..cycle.len() - 1];
        }
        Some(cycle.windows(2).map(|pair| (pair[0] / 2, (pair[0] ^ pair[1]) % 2 == 1)).collect())
    }
}
