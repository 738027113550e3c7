//! The rows that multipliers act on: the model's own, and redundant ones derived from them.
//!
//! A row is named by its [`Source`], and written out for a given box when it is needed. So a row
//! made of bounds tightens with the box, and each row records why it holds.

use super::{Clique, Factor, Lift, Source};
use crate::engine::sparse::SparseRows;
use crate::numeric::{Interval, down, up};
use crate::presolve::Model;

/// Σ terms + constant, and how far the exact function can be from it.
#[derive(Clone, Debug, Default)]
struct Linear {
    terms: Vec<(usize, f64)>,
    constant: f64,
    error: f64,
    slack: f64,
}

impl Linear {
    fn set(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, constant: f64) {
        self.terms.clear();
        self.terms.extend(terms);
        (self.constant, self.error, self.slack) = (constant, 0.0, 0.0);
    }

    /// Returns whether the factor is an equality.
    fn set_factor(&mut self, factor: Factor, model: &Model, domain: &[Interval]) -> bool {
        match factor {
            Factor::One => self.set([], 1.0),
            Factor::Lower(j) => self.set([(j, 1.0)], -domain[j].lo),
            Factor::Upper(j) => self.set([(j, -1.0)], domain[j].hi),
            Factor::Variable(j) => self.set([(j, 1.0)], 0.0),
            Factor::RowLower(k) | Factor::RowUpper(k) => {
                let row = &model.rows[k];
                let (sign, side) = if factor == Factor::RowLower(k) {
                    (1.0, row.side.lo)
                } else {
                    (-1.0, row.side.hi)
                };
                self.set(row.body.linear().iter().map(|&(j, v)| (j, sign * v)), -sign * side);
                (self.error, self.slack) = (row.error, row.slack);
                return row.side.is_point();
            }
        }
        false
    }

    /// At least the largest absolute value on the box.
    fn reach(&self, domain: &[Interval]) -> f64 {
        let sum: f64 = self.terms.iter().map(|&(j, v)| v.abs() * domain[j].magnitude()).sum();
        1.001 * (sum + self.constant.abs() + self.error + self.slack)
    }
}

/// Rows written out in the lifted space.
#[derive(Clone, Debug, Default)]
pub struct Rows {
    pub sources: Vec<Source>,
    /// Each row's terms, with no column twice.
    pub terms: SparseRows,
    pub sides: Vec<Interval>,
    /// How far a feasible point can lie outside the side through rounding. Infinite when the
    /// rounding falls on an unbounded variable: the row then holds only to a tolerance.
    pub error: Vec<f64>,
    /// See [`crate::presolve::Row::slack`].
    pub slack: Vec<f64>,
    draft: Vec<(usize, f64)>,
    factors: [Linear; 2],
}

impl Rows {
    pub fn len(&self) -> usize {
        self.sources.len()
    }

    pub fn clear(&mut self) {
        self.sources.clear();
        self.terms.clear();
        self.sides.clear();
        self.error.clear();
        self.slack.clear();
    }

    /// Keeps the rows marked in `keep`.
    pub fn retain(&mut self, keep: &[bool]) {
        fn filter<T>(items: &mut Vec<T>, keep: &[bool]) {
            let mut marks = keep.iter();
            items.retain(|_| marks.next() == Some(&true));
        }
        filter(&mut self.sources, keep);
        filter(&mut self.sides, keep);
        filter(&mut self.error, keep);
        filter(&mut self.slack, keep);
        self.terms.retain(keep);
    }

    /// Appends the row for `domain`. False if it needs an infinite bound or a missing column.
    pub fn push(
        &mut self,
        source: Source,
        model: &Model,
        lift: &Lift,
        domain: &[Interval],
    ) -> bool {
        self.draft.clear();
        let written = match &source {
            Source::Constraint(k) => {
                let row = &model.rows[*k];
                self.draft.extend(lift.terms(&row.body));
                // Only a binary variable's square shares a column, and it is at most 1.
                let merged = if row.body.is_linear() { 0.0 } else { merge(&mut self.draft) };
                Some((row.side, row.error + f64::EPSILON * merged, row.slack))
            }
            Source::Product(first, second) => self.product(*first, *second, model, lift, domain),
            &Source::Square { variable, p, q } => {
                lift.column(variable, variable).and_then(|square| {
                    self.draft.extend([(square, 1.0), (variable, -p - q)]);
                    // p + q is exact, being 2p or a sum of small integers.
                    (square != variable).then_some((Interval::at_least(down(-p * q)), 0.0, 0.0))
                })
            }
            &Source::Perspective { variable, row, p } => {
                lift.column(variable, variable).and_then(|square| {
                    let (row, terms) = (&model.rows[row], model.rows[row].body.linear());
                    let (own, switch) = (
                        terms.iter().find(|term| term.0 == variable)?,
                        terms.iter().find(|term| term.0 != variable)?,
                    );
                    self.draft.extend([(square, 1.0), (variable, -2.0 * p), (switch.0, up(p * p))]);
                    let stray = 2.001 * (p / own.1).abs();
                    Some((Interval::at_least(0.0), stray * row.error, stray * row.slack))
                })
            }
            Source::Clique(clique) => self.clique(clique, lift, domain),
            Source::Cut(cut) => {
                self.draft.extend(&cut.terms);
                Some((Interval::at_least(cut.floor), cut.error, 0.0))
            }
        };
        let Some((side, error, slack)) = written else { return false };
        self.terms.push(self.draft.iter().copied().filter(|term| term.1 != 0.0));
        self.sources.push(source);
        self.sides.push(side);
        self.error.push(error);
        self.slack.push(slack);
        true
    }

    fn product(
        &mut self,
        first: Factor,
        second: Factor,
        model: &Model,
        lift: &Lift,
        domain: &[Interval],
    ) -> Option<(Interval, f64, f64)> {
        let [a, b] = &mut self.factors;
        let mut zero = a.set_factor(first, model, domain) | b.set_factor(second, model, domain);
        if let (Factor::Lower(i), Factor::Upper(j)) = (first, second) {
            zero |= i == j && model.is_two_valued(j, domain[j]);
        }
        let has_sign = |factor| !matches!(factor, Factor::Variable(_));
        let floor = -a.constant * b.constant;
        if !floor.is_finite() || !(zero || (has_sign(first) && has_sign(second))) {
            return None;
        }
        multiply(a, b, 1.0, lift, &mut self.draft)?;
        let simple = |f: &Linear| {
            f.terms.len() <= 1
                && f.error + f.slack == 0.0
                && f.terms.iter().all(|t| t.1.abs() == 1.0)
        };
        let side = if zero { Interval::point(floor) } else { Interval::at_least(floor) };
        let shared = a.terms.first().map(|t| t.0) == b.terms.first().map(|t| t.0);
        if simple(a) && simple(b) && !shared {
            // Two bounds of different variables: only the constant is rounded.
            return Some((side, f64::EPSILON * floor.abs(), 0.0));
        }
        merge(&mut self.draft);
        let (reach_a, reach_b) = (a.reach(domain), b.reach(domain));
        let spread = |for_a: f64, for_b: f64| {
            Interval::point(for_a).scale(reach_b).hi + Interval::point(for_b).scale(reach_a).hi
        };
        let slack = spread(a.slack, b.slack);
        Some((
            side,
            4.0 * f64::EPSILON * reach_a * reach_b + spread(a.error, b.error),
            if slack.is_finite() { slack } else { 0.0 },
        ))
    }

    fn clique(
        &mut self,
        clique: &Clique,
        lift: &Lift,
        domain: &[Interval],
    ) -> Option<(Interval, f64, f64)> {
        let unit = Interval::new(-1.0, 1.0);
        if clique.members().all(|(member, _)| member == 0 || domain[member - 1] == unit) {
            for (a, b, sign) in clique.pairs() {
                self.draft.push((if a == 0 { b - 1 } else { lift.column(a - 1, b - 1)? }, sign));
            }
            return Some((Interval::at_least(clique.floor()), 0.0, 0.0));
        }
        let (mut floor, mut error) = (clique.floor(), 0.0);
        for (a, b, sign) in clique.pairs() {
            for (factor, member) in self.factors.iter_mut().zip([a, b]) {
                let Some(j) = member.checked_sub(1) else {
                    factor.set([], 1.0);
                    continue;
                };
                // A fixed variable may take any z in [−1, 1]; its value keeps a binary's sign.
                let slope = 2.0 / domain[j].width();
                match slope {
                    0.0 => return None,
                    f64::INFINITY => factor.set([], if domain[j].lo > 0.0 { 1.0 } else { -1.0 }),
                    _ => factor.set([(j, slope)], -slope * domain[j].middle()),
                }
            }
            let [first, second] = &self.factors;
            multiply(first, second, sign, lift, &mut self.draft)?;
            floor -= sign * first.constant * second.constant;
            error += 32.0 * f64::EPSILON * first.reach(domain) * second.reach(domain);
        }
        merge(&mut self.draft);
        Some((Interval::at_least(floor), error, 0.0))
    }
}

/// Appends the nonconstant terms of sign·a·b.
fn multiply(
    a: &Linear,
    b: &Linear,
    sign: f64,
    lift: &Lift,
    out: &mut Vec<(usize, f64)>,
) -> Option<()> {
    for &(i, u) in &a.terms {
        for &(j, v) in &b.terms {
            out.push((lift.column(i, j)?, sign * u * v));
        }
        out.push((i, sign * u * b.constant));
    }
    out.extend(b.terms.iter().map(|&(j, v)| (j, sign * v * a.constant)));
    Some(())
}

/// Adds up terms of the same column, and returns the total size of the sums it formed.
pub fn merge(terms: &mut Vec<(usize, f64)>) -> f64 {
    let mut merged = 0.0;
    terms.sort_by_key(|term| term.0);
    terms.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        if same {
            kept.1 += next.1;
            merged += kept.1.abs();
        }
        same
    });
    merged
}
