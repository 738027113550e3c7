//! Choosing the part of the box that a neighbourhood search looks at.

use std::collections::VecDeque;

use fastrand::Rng;

use crate::certify::Context;
use crate::engine::sparse::SparseRows;
use crate::numeric::Interval;
use crate::presolve::Model;
use crate::recover::Finder;
use crate::search::state::State;

/// Which variables keep their values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Neighbourhood {
    /// The integers on which the incumbent and the relaxation agree (RINS).
    Agreed,
    /// The integers that are whole in the relaxation (RENS).
    Rounded,
    /// All integers but a connected set.
    Connected,
    /// A factor of every continuous product, which leaves a linear problem, and most integers.
    Linear,
    /// The same at the relaxation's values (Undercover).
    LinearRelaxed,
    /// Such factors, all but a connected set.
    PartlyLinear,
}

impl Neighbourhood {
    pub fn needs_point(self) -> bool {
        !matches!(self, Self::Rounded | Self::LinearRelaxed)
    }
}

/// Which variables share rows and products.
pub struct Graph {
    /// The rows, then the objective's products.
    groups: SparseRows,
    memberships: SparseRows,
    integers: Vec<usize>,
    /// Of two continuous variables.
    products: Vec<(usize, usize)>,
}

impl Graph {
    pub fn new(model: &Model) -> Self {
        let (n, mut groups) = (model.variables(), SparseRows::default());
        model.rows.iter().for_each(|row| groups.push(row.body.variables().map(|j| (j, 0.0))));
        model.objective.products().iter().for_each(|&(i, j, _)| groups.push([(i, 0.0), (j, 0.0)]));
        let mut memberships = SparseRows::default();
        memberships.transpose_of(&groups, n);
        let is_continuous =
            |&(i, j): &(usize, usize)| i != j && !model.is_integer(i) && !model.is_integer(j);
        let mut products: Vec<_> = model.products().filter(is_continuous).collect();
        products.sort_unstable();
        products.dedup();
        Self {
            groups,
            memberships,
            integers: (0..n).filter(|&j| model.is_integer(j)).collect(),
            products,
        }
    }

    /// Those that suit the model.
    pub fn neighbourhoods(&self) -> impl Iterator<Item = Neighbourhood> + use<> {
        use Neighbourhood::*;
        let of_integers = [Agreed, Connected, Rounded].map(|kind| (kind, self.integers.len()));
        let of_products =
            [Linear, PartlyLinear, LinearRelaxed].map(|kind| (kind, self.products.len()));
        of_integers.into_iter().chain(of_products).filter(|pair| pair.1 > 0).map(|pair| pair.0)
    }

    /// Every variable, nearest to a random one first. A long row brings its variables less near.
    fn by_distance(&self, rng: &mut Rng) -> Vec<usize> {
        let n = self.memberships.len();
        let (mut is_seen, mut is_used) = (vec![false; n], vec![false; self.groups.len()]);
        let (mut order, mut seeds) = (Vec::with_capacity(n), (0..n).collect::<Vec<_>>());
        rng.shuffle(&mut seeds);
        // Groups wait in one queue for each power of four of their length.
        let mut queues = vec![VecDeque::new(); 16];
        let is_by_length = rng.bool();
        while order.len() < n {
            let group = queues.iter_mut().find_map(VecDeque::pop_front);
            let mut members: Vec<usize> = match group {
                Some(group) => self.groups.row(group).iter().map(|entry| entry.0).collect(),
                None => seeds.pop().into_iter().collect(),
            };
            rng.shuffle(&mut members);
            for j in members.into_iter().filter(|&j| !std::mem::replace(&mut is_seen[j], true)) {
                order.push(j);
                for &(group, _) in self.memberships.row(j) {
                    if !std::mem::replace(&mut is_used[group], true) {
                        let length = self.groups.row(group).len().ilog(4) as usize;
                        queues[if is_by_length { length.min(15) } else { 0 }].push_back(group);
                    }
                }
            }
        }
        order
    }

    /// A connected set of this share of the variables.
    pub fn around(&self, share: f64, rng: &mut Rng) -> Vec<usize> {
        let mut order = self.by_distance(rng);
        order.truncate(2 + (share * order.len() as f64) as usize);
        order
    }

    /// A factor of each product. It is mostly the one with more products, or mostly the other.
    fn cover(&self, rng: &mut Rng) -> Vec<bool> {
        let mut ranks: Vec<f64> = (0..self.memberships.len()).map(|_| rng.f64()).collect();
        let way = [1.0, 1.0, -1.0, 0.0][rng.usize(..4)];
        self.products.iter().flat_map(|&(i, j)| [i, j]).for_each(|j| ranks[j] += way);
        let mut products = self.products.clone();
        products
            .iter_mut()
            .filter(|pair| ranks[pair.0] < ranks[pair.1])
            .for_each(|pair| *pair = (pair.1, pair.0));
        products.sort_by(|a, b| ranks[b.0].total_cmp(&ranks[a.0]));
        let mut is_held = vec![false; ranks.len()];
        products.into_iter().for_each(|(i, j)| is_held[i] |= !is_held[j]);
        is_held
    }

    /// The part of `domain` in which about the share `freedom` of the candidates may still move.
    pub fn cut_out(
        &self,
        kind: Neighbourhood,
        freedom: f64,
        (context, finder): (&Context, &Finder),
        domain: &[Interval],
        state: &mut State,
    ) -> Vec<Interval> {
        use Neighbourhood::*;
        let (model, rng) = (&context.model, &mut state.rng);
        let random = || crate::recover::sample::in_box(domain, rng);
        let relaxed = state.relaxed.as_deref().map_or_else(random, <[f64]>::to_vec);
        let incumbent = state.best.point.clone().filter(|_| kind.needs_point());
        let values = incumbent.as_ref().map_or(&relaxed[..], |point| point.z());

        // The candidates, those to be left free first.
        let mut order = self.by_distance(rng);
        let is_factor = self.cover(rng);
        let factors: Vec<usize> = order.iter().copied().filter(|&j| is_factor[j]).collect();
        order.retain(|&j| {
            !domain[j].is_point() && (model.is_integer(j) || (kind == PartlyLinear && is_factor[j]))
        });
        if matches!(kind, Agreed | Rounded | LinearRelaxed) {
            order.sort_by_key(|&j| (relaxed[j] - values[j].round()).abs() < 1e-3);
        }
        let free = if kind == LinearRelaxed { 3.0 * freedom } else { freedom } * order.len() as f64;
        let mut held: Vec<usize> = order.iter().skip(free.ceil() as usize).rev().copied().collect();
        held.extend(factors.iter().filter(|_| matches!(kind, Linear | LinearRelaxed)));

        let mut part = domain.to_vec();
        for j in held {
            let value =
                part[j].clamp(if model.is_integer(j) { values[j].round() } else { values[j] });
            if incumbent.is_some() || part[j].is_point() {
                part[j] = Interval::point(value);
            } else if !context.control.stopped() {
                // A relaxation's values may contradict each other. One that does is left free.
                finder.fix(&mut part, j, value, &mut state.best);
            }
        }
        part
    }
}
