//! What both methods do with the basis: factorise it, solve with it, and exchange a member.

use super::lu::Purpose;
use super::{Held, Simplex, nearest_side};
use crate::control::Control;
use crate::engine::dense::dot;
use crate::engine::sparse::{gather, scatter};

const MOST_UPDATES: usize = 120;
/// After a smaller pivot the factors are made anew.
const SOUND_PIVOT: f64 = 1e-6;
/// The clock is read after this much work, about a millisecond.
const BETWEEN_LOOKS: u64 = 1_000_000;

impl Simplex {
    /// Factorises the held constraints, exchanging them for bounds where they do not form a basis.
    pub(super) fn factorise(&mut self) -> bool {
        // The multipliers carry the dual method's cost shifts, so they are kept if they can be.
        self.edge.clear();
        if self.factorised {
            self.basis.iter().zip(&self.y).for_each(|(&k, &y)| self.edge.set(k, y));
        }
        for _ in 0..4 {
            let members: Vec<usize> =
                (0..self.held.len()).filter(|&k| self.held[k] != Held::No).collect();
            let factoriser = &mut self.factoriser;
            factoriser.members.clear();
            for &k in &members {
                match k.checked_sub(self.n) {
                    None => factoriser.members.push([(k, 1.0)]),
                    Some(row) => factoriser.members.push(self.matrix.rows.row(row).iter().copied()),
                }
            }
            self.factorised = factoriser.factorise(self.n, &mut self.lu);
            self.work += factoriser.work as u64;
            self.basis.clear();
            if self.factorised {
                self.basis.extend(factoriser.order().map(|member| members[member]));
                self.basis.iter().zip(&mut self.y).for_each(|(&k, y)| *y = self.edge.values()[k]);
                break;
            }
            self.edge.clear();
            for (_, &k) in members.iter().enumerate().filter(|pair| !factoriser.has_member(pair.0))
            {
                self.held[k] = Held::No;
            }
            for j in (0..self.n).filter(|&j| !factoriser.has_variable(j)) {
                self.held[j] = nearest_side(self.ranges[j], Held::Lower);
            }
        }
        self.factorised
    }

    pub(super) fn refresh(&mut self) -> bool {
        self.factorise() && {
            self.compute_values();
            true
        }
    }

    /// The value of a constraint that is held.
    pub(super) fn side(&self, k: usize) -> f64 {
        match self.held[k] {
            Held::Lower => self.ranges[k].lo,
            Held::Upper => self.ranges[k].hi,
            _ => 0.0,
        }
    }

    pub(super) fn compute_values(&mut self) {
        for place in 0..self.n {
            self.scratch.put(place, self.side(self.basis[place]));
        }
        self.work += self.lu.solve_transposed(&mut self.scratch, Purpose::Other) as u64;
        let (x, activities) = self.values.split_at_mut(self.n);
        x.fill(0.0);
        self.scratch.drain(|place, v| x[self.lu.variables[place]] = v);
        for (row, value) in activities.iter_mut().enumerate() {
            *value = gather(self.matrix.rows.row(row), x);
        }
        self.value = dot(&self.cost, x);
        (0..self.values.len()).for_each(|k| self.judge(k));
        self.work += (self.matrix.rows.nonzeros() + 8 * self.values.len()) as u64;
    }

    pub(super) fn compute_multipliers(&mut self) {
        self.cost.iter().zip(&self.lu.places).for_each(|(&v, &place)| self.scratch.put(place, v));
        self.work += (self.lu.solve(&mut self.scratch, Purpose::Other) + 3 * self.n) as u64;
        self.y.fill(0.0);
        self.scratch.drain(|place, v| self.y[place] = v);
    }

    /// Takes note of whether a constraint is violated.
    #[inline(always)]
    fn judge(&mut self, k: usize) {
        let (below, above) =
            (self.ranges[k].lo - self.values[k], self.values[k] - self.ranges[k].hi);
        let excess = if below > above { below } else { above };
        let is_violated = excess > self.tolerances[k] && self.held[k] == Held::No;
        self.violations.set_if(is_violated, k, excess * excess);
    }

    #[inline(always)]
    pub(super) fn move_to(&mut self, k: usize, value: f64) {
        if let Some(cost) = self.cost.get(k) {
            self.value += cost * (value - self.values[k]);
        }
        self.values[k] = value;
        self.judge(k);
    }

    /// Moves the constraints that are not held along the edge.
    pub(super) fn advance(&mut self, step: f64) {
        for &(k, change) in &self.changes {
            let (range, value) = (self.ranges[k], self.values[k] + step * change);
            self.value += self.cost.get(k).map_or(0.0, |cost| cost * step * change);
            self.values[k] = value;
            let (below, above) = (range.lo - value, value - range.hi);
            let excess = if below > above { below } else { above };
            self.violations.set_if(excess > self.tolerances[k], k, excess * excess);
        }
        self.work += 8 * self.changes.len() as u64;
    }

    /// Holds a member at its other side.
    pub(super) fn flip(&mut self, k: usize) {
        self.held[k] = if self.held[k] == Held::Lower { Held::Upper } else { Held::Lower };
        self.move_to(k, self.side(k));
    }

    /// Sets `alpha`: constraint `k` in terms of the basis.
    pub(super) fn express(&mut self, k: usize) {
        let (places, bound) = (&self.lu.places, [(k, 1.0)]);
        let terms = k.checked_sub(self.n).map_or(&bound[..], |row| self.matrix.rows.row(row));
        terms.iter().for_each(|&(j, v)| self.scratch.scatter(&[(places[j], v)], 1.0));
        let work = self.lu.solve(&mut self.scratch, Purpose::Update);
        self.scratch.list(&mut self.alpha);
        self.scratch.clear();
        self.work += (work + 12 * self.alpha.len()) as u64;
    }

    /// Sets `edge` and `changes` for the moves of the members that are in `scratch`.
    pub(super) fn follow(&mut self, purpose: Purpose) {
        let mut work = self.lu.solve_transposed(&mut self.scratch, purpose);
        let Self { edge, changes, held, .. } = self;
        edge.clear();
        changes.clear();
        self.scratch.drain(|place, v| changes.push((self.lu.variables[place], v)));
        changes.iter().for_each(|&(j, v)| edge.set(j, v));
        work += self.matrix.multiply(changes, held, edge);
        edge.list_where(changes, |k| held[k] == Held::No);
        self.work += (work + 12 * changes.len() + held.len() / 16) as u64;
    }

    /// The same for moving the member at `place` by `step`.
    pub(super) fn follow_one(&mut self, place: usize, step: f64) {
        self.scratch.set(place, step);
        self.follow(Purpose::Update);
    }

    /// Puts the expressed constraint `k` at `place`, whose member has moved by `step`. `pivot` is
    /// its `alpha` there. False if the basis is lost.
    pub(super) fn exchange(
        &mut self,
        (place, pivot): (usize, f64),
        step: f64,
        k: usize,
        side: Held,
    ) -> bool {
        let multiplier = self.y[place] / pivot;
        scatter(&self.alpha, -multiplier, &mut self.y);
        self.y[place] = multiplier;
        let old = std::mem::replace(&mut self.basis[place], k);
        let left_at = self.side(old) + step;
        (self.held[old], self.held[k]) = (Held::No, side);
        self.move_to(old, left_at);
        self.move_to(k, self.side(k));
        self.steps += 1;
        let is_sound = pivot.abs() > SOUND_PIVOT && self.lu.replace(place, pivot);
        (is_sound && self.lu.updates() < MOST_UPDATES && !self.lu.is_due()) || self.refresh()
    }

    /// Counts one iteration. False if there is none left.
    pub(super) fn tick(&mut self, control: &Control) -> bool {
        self.work += 100;
        self.iterations_left = self.iterations_left.saturating_sub(1);
        if self.work.abs_diff(self.last_look) > BETWEEN_LOOKS {
            self.last_look = self.work;
            self.iterations_left *= usize::from(!control.stopped());
        }
        self.iterations_left > 0 && self.work < self.most_work
    }
}
