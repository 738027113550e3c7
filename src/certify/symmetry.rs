//! Symmetries of sign and of phase. Some optimum lies in any one sector of such a symmetry, and a
//! relaxation that averages over the whole of it has its mean at zero, where branching is blind.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Matrix;
use crate::Quadratic;
use crate::numeric::{Interval, components};
use crate::presolve::Model;

/// A row by the bits of its terms and sides, with a positive first coefficient.
type Key = (Vec<usize>, Vec<u64>);

/// A variable's partner in a plane of rotation, and the rate at which it moves per unit of that.
type Turn = (usize, f64);

fn key(body: &Quadratic, side: Interval) -> Key {
    let sign = body.coefficients().next().map_or(1.0, f64::signum);
    let side = side.scale(sign);
    let numbers = body.coefficients().map(|v| sign * v).chain([side.lo + 0.0, side.hi + 0.0]);
    (body.variables().chain([body.linear().len()]).collect(), numbers.map(f64::to_bits).collect())
}

/// `body` with the variables of `set` negated.
fn mirrored(body: &Quadratic, set: &[bool]) -> Quadratic {
    let sign = |j: usize| if set[j] { -1.0 } else { 1.0 };
    Quadratic::from_terms(
        body.products().iter().map(|&(i, j, v)| (i, j, sign(i) * sign(j) * v)),
        body.linear().iter().map(|&(j, v)| (j, sign(j) * v)),
    )
}

impl Model {
    /// Keeps one sector of each symmetry that it finds. The model must be free of rounding.
    pub(super) fn break_symmetries(&mut self) {
        let (n, products) = (self.variables(), self.objective.products());
        let sets = self.coupled_sets();
        let is_plain = self.rows.iter().all(|row| row.body.is_linear())
            && self.step.iter().all(|&step| step == 0.0);
        // A convex problem needs no branching, and a bound would only get in its way.
        if sets.is_empty() || (is_plain && Matrix::is_convex(n, products, 1e-9)) {
            return;
        }
        // Each test passes over the model.
        let most_sets = (2_000_000 / self.nonzeros().max(1)).max(2);
        for set in sets.iter().take(most_sets) {
            let heaviest = self.heaviest(set);
            if let Some(partner) = self.phase_partner(set, heaviest) {
                (self.domain[heaviest].lo, self.domain[partner]) = (0.0, Interval::ZERO);
            } else if self.is_even_in(set) {
                self.domain[heaviest].lo = 0.0;
            }
        }
    }

    /// The sets of variables with intervals centred on zero that products tie together.
    fn coupled_sets(&self) -> Vec<Vec<usize>> {
        let is_centred =
            |j: usize| self.domain[j].lo == -self.domain[j].hi && self.domain[j].hi > 0.0;
        let products = self.products().filter(|&(i, j)| is_centred(i) && is_centred(j));
        // Squares in one row turn together under a rotation, and terms of one sum under a mirror.
        let in_rows = self.rows.iter().flat_map(|row| {
            let squares =
                row.body.products().iter().filter(|term| term.0 == term.1).map(|term| term.0);
            let mut members: Vec<usize> = squares.filter(|&j| is_centred(j)).collect();
            if row.body.is_linear() {
                members.extend(row.body.variables().filter(|&j| is_centred(j)));
            }
            (1..members.len()).map(move |k| (members[k - 1], members[k]))
        });
        let mut sets = components(self.variables(), products.chain(in_rows));
        sets.sort_by_key(|set| std::cmp::Reverse(set.len()));
        sets
    }

    /// The member of `set` whose sign the model depends on most.
    fn heaviest(&self, set: &[usize]) -> usize {
        let mut weights = vec![0.0; self.variables()];
        for body in self.bodies() {
            let largest = body.coefficients().fold(0.0, |max, v| v.abs().max(max));
            for &(i, j, v) in body.products() {
                weights[i] += v.abs() / largest;
                weights[j] += v.abs() / largest;
            }
        }
        set.iter().copied().max_by(|&a, &b| f64::total_cmp(&weights[a], &weights[b])).unwrap_or(0)
    }

    /// Whether negating `set` leaves the objective as it is, and turns each row into a row.
    fn is_even_in(&self, set: &[usize]) -> bool {
        let mut is_member = vec![false; self.variables()];
        set.iter().for_each(|&j| is_member[j] = true);
        let rows = || self.rows.iter().filter(|row| row.body.variables().any(|j| is_member[j]));
        mirrored(&self.objective, &is_member) == self.objective && {
            let keys: FxHashSet<Key> = rows().map(|row| key(&row.body, row.side)).collect();
            rows().all(|row| keys.contains(&key(&mirrored(&row.body, &is_member), row.side)))
        }
    }

    /// If `set` falls into planes that can all turn by one angle, as the real and imaginary parts
    /// of complex variables do: the other variable in the plane of `member`.
    fn phase_partner(&self, set: &[usize], member: usize) -> Option<usize> {
        set.iter().all(|&j| self.domain[j] == Interval::ALL && !self.is_integer(j)).then_some(())?;
        let turns = self.turns(set)?;
        self.bodies().all(|body| is_unmoved(body, &turns)).then_some(())?;
        turns[member].map(|turn| turn.0)
    }

    /// A guess at the rotation. Partners have the same squares everywhere, and a product of two
    /// planes shows whether they turn the same way.
    fn turns(&self, set: &[usize]) -> Option<Vec<Option<Turn>>> {
        let mut squares = vec![Vec::new(); self.variables()];
        for (k, body) in self.bodies().enumerate() {
            let own = body.products().iter().filter(|term| term.0 == term.1);
            own.for_each(|&(j, _, v)| squares[j].push((k, v.to_bits())));
        }
        let mut alike: BTreeMap<&[(usize, u64)], Vec<usize>> = BTreeMap::new();
        set.iter().for_each(|&j| alike.entry(&squares[j]).or_default().push(j));
        let mut partner = vec![None; self.variables()];
        for members in alike.values() {
            let &[a, b] = &members[..] else { return None };
            (partner[a], partner[b]) = (Some(b), Some(a));
        }
        // The term v·xᵢxⱼ needs the term rateᵢ·rateⱼ·v on the two partners.
        let mut links = vec![Vec::new(); self.variables()];
        for body in self.bodies() {
            for &(i, j, v) in body.products().iter().filter(|term| term.0 != term.1) {
                let (Some(a), Some(b)) = (partner[i], partner[j]) else { continue };
                let place =
                    body.products().binary_search_by_key(&(a.min(b), a.max(b)), |t| (t.0, t.1));
                let sign = (body.products()[place.ok()?].2 * v).signum();
                links[i].push((j, sign));
                links[j].push((i, sign));
            }
        }
        let mut turns: Vec<Option<Turn>> = vec![None; self.variables()];
        for &first in set {
            let mut stack = vec![(first, 1.0)];
            while let Some((j, rate)) = stack.pop() {
                if turns[j].is_none() {
                    let other = partner[j]?;
                    (turns[j], turns[other]) = (Some((other, rate)), Some((j, -rate)));
                    stack.extend(links[j].iter().map(|&(k, sign)| (k, sign * rate)));
                    stack.extend(links[other].iter().map(|&(k, sign)| (k, -sign * rate)));
                }
            }
        }
        Some(turns)
    }
}

/// Whether the derivative of `body` along the rotation is zero, term by term.
fn is_unmoved(body: &Quadratic, turns: &[Option<Turn>]) -> bool {
    let mut derivative: FxHashMap<(usize, usize), Interval> = FxHashMap::default();
    for &(i, j, v) in body.products() {
        for (moved, other) in [(i, j), (j, i)] {
            if let Some((partner, rate)) = turns[moved] {
                let term = derivative
                    .entry((partner.min(other), partner.max(other)))
                    .or_insert(Interval::ZERO);
                *term = *term + Interval::point(rate * v);
            }
        }
    }
    body.linear().iter().all(|term| turns[term.0].is_none())
        && derivative.values().all(|&term| term == Interval::ZERO)
}
