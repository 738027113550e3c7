//! Narrowing the proof's box as the solver narrowed its own. A step that fails is left out, since
//! nothing may depend on it.

use std::sync::Arc;

use super::draft::{Aim, Draft};
use super::items::fact;
use super::numbers::{exact, float, room, size};
use super::view::{Axis, View};
use super::writer::Writer;
use crate::certify::record::{Deduction, Sheet, Support};
use crate::numeric::Interval;
use crate::presolve::Recipe;
use crate::proof::check::number::Number;
use crate::proof::check::polynomial::{Polynomial, Sum};
use crate::proof::check::step::{Factor, Item};

/// An end that a nonlinear row does not quite give is moved out by these shares of its size in turn.
const NUDGES: [f64; 4] = [1e-15, 1e-13, 1e-11, 1e-9];
/// A weight that changes nothing but to make a sum strict.
const TRACE: f64 = 1.0 / (1_u128 << 80) as f64;

/// An end that one of the proof's variables is to have.
struct End<'a> {
    axis: &'a Axis,
    value: Number,
    is_upper: bool,
}

impl Writer<'_> {
    pub fn propagate(&mut self, sheet: &Sheet, deductions: &[Deduction]) -> Option<()> {
        let view = self.enter(&sheet.frame)?;
        for visit in deductions.chunk_by(|a, b| a.row == b.row) {
            let (recipe, owners) = &sheet.rows[visit[0].row as usize];
            let wanted = visit.iter().map(|deduction| (deduction.variable as usize, deduction.to));
            self.narrow(wanted, &view, |writer| writer.sides(recipe, owners, &view));
        }
        Some(())
    }

    /// The upper and the lower side of a row, as far as it has them.
    pub fn sides(&self, recipe: &Recipe, owners: &[usize], view: &View) -> Vec<Draft> {
        let side = |sigma: f64| {
            let owners: Vec<u32> = owners.iter().map(|&j| view.axes[j].variable).collect();
            let mut items = Vec::from_iter((!owners.is_empty()).then_some(Item::Owners(owners)));
            self.add_row(recipe, sigma, &mut items).map(|()| self.draft(items))
        };
        [1.0, -1.0].into_iter().filter_map(side).collect()
    }

    /// Narrows each variable to the interval that is `wanted` for it, by one of the `premises`.
    pub fn narrow(
        &mut self,
        wanted: impl Iterator<Item = (usize, Interval)>,
        view: &View,
        premises: impl Fn(&Self) -> Vec<Draft>,
    ) {
        let mut drafts = None;
        for end in wanted.flat_map(|(j, to)| ends(&view.axes[j], to)) {
            if self.lacks(&end) {
                let drafts = drafts.get_or_insert_with(|| premises(self));
                self.deduce(&end, drafts, view);
            }
        }
    }

    /// Proves the limits that rest on one argument, by way of one lemma on all their variables.
    pub fn limit(&mut self, limits: &[(usize, Interval, &Support)]) -> Option<()> {
        let argument = Arc::clone(&limits[0].2.argument);
        let view = self.enter(&argument.frame)?;
        let is_new = |limit: &&(usize, Interval, &Support)| {
            ends(&view.axes[limit.0], limit.1).any(|end| self.lacks(&end))
        };
        let mut new: Vec<_> = limits.iter().filter(is_new).collect();
        new.sort_by_key(|limit| limit.0);
        new.dedup_by_key(|limit| limit.0);
        let (extra, weight) = match new[..] {
            [] => return Some(()),
            [&(j, _, &Support { slope, square: 0.0, .. })] => {
                let axis = &view.axes[j];
                (
                    Polynomial::line(axis.variable, exact(slope.signum()), Number::ZERO),
                    slope.abs() / axis.unit,
                )
            }
            _ => {
                let mut sum = Sum::default();
                for &&(j, _, &Support { slope, square, centre, .. }) in &new {
                    let distance = view.axes[j].line(1.0, centre);
                    sum.add_multiple(&exact(slope), &distance).ok()?;
                    sum.add_product(&exact(square), &distance, &distance).ok()?;
                }
                (sum.finish(), 1.0)
            }
        };
        let draft = self.draft_for(&extra, exact(weight), self.items(&argument, &view))?;
        let lemma =
            self.bound_above(&extra, self.improved(draft, &view, argument.precision, Aim::Least))?;
        if extra.variables().count() > 1 {
            let wanted = limits.iter().map(|limit| (limit.0, limit.1));
            self.narrow(wanted, &view, |writer| vec![writer.draft(vec![fact(Number::ONE, lemma)])]);
        }
        Some(())
    }

    fn lacks(&self, end: &End) -> bool {
        let is_further =
            |own: &Number| if end.is_upper { *own > end.value } else { *own < end.value };
        !self.state.is_empty() && self.end(end.axis.variable, end.is_upper).is_none_or(is_further)
    }

    fn deduce(&mut self, end: &End, premises: &[Draft], view: &View) -> Option<usize> {
        let j = end.axis.variable;
        let is_in_product = |draft: &Draft| {
            let mut products = draft.total.terms().iter().rev().take_while(|term| term.0 > 0);
            products.any(|term| term.0 == j || term.1 == j)
        };
        if premises.iter().any(is_in_product) {
            return self.deduce_by_box(end, premises).or_else(|| {
                // In a sum of rows, rounding can leave a trace of a free variable that should cancel.
                let repair = |draft| self.repaired(draft, view, f64::INFINITY, false);
                let repaired: Vec<Draft> = premises.iter().filter_map(repair).collect();
                self.deduce_by_box(end, &repaired)
            });
        }
        let slope = |draft: &Draft| draft.total.coefficient(0, j);
        let premise = premises.iter().find(|draft| slope(draft).sign().is_lt() == end.is_upper)?;
        let weight = Some(size(&slope(premise))).filter(|weight| !weight.is_zero())?;
        let cancel = |writer: &mut Self, opposite| {
            writer.conclude(premise.clone(), [fact(weight.clone(), opposite)])
        };
        self.claim(room(j, &end.value, end.is_upper), cancel).or_else(|| {
            let extra = room(j, &Number::ZERO, !end.is_upper);
            let draft = self.draft_for(&extra, weight, premise.items.clone())?;
            self.bound_above(&extra, self.improved(draft, view, None, Aim::Least))
        })
    }

    /// Shows that a premise fails on the part of the box that lies beyond the end.
    fn deduce_by_box(&mut self, end: &End, premises: &[Draft]) -> Option<usize> {
        let j = end.axis.variable;
        let refute = |writer: &mut Self, opposite: usize| {
            premises.iter().find_map(|premise| {
                // Where the premise just holds at the end, it counts that the opposite is strict.
                let beyond = || Factor::Fact(opposite);
                let square = size(&premise.total.coefficient(j, j));
                let strict = [
                    vec![],
                    vec![fact(exact(TRACE), opposite), Item::Owners(vec![j])],
                    vec![Item::Product(square, beyond(), beyond())],
                ];
                strict.into_iter().find_map(|more| writer.conclude(premise.clone(), more))
            })
        };
        let reach =
            float(&end.value).abs().max(end.axis.unit) * if end.is_upper { 1.0 } else { -1.0 };
        std::iter::once(0.0).chain(NUDGES).find_map(|nudge| {
            self.claim(
                room(j, &(&end.value + &exact(f64::from((nudge * reach) as f32))), end.is_upper),
                refute,
            )
        })
    }
}

/// The finite ends of an interval of z.
fn ends(axis: &Axis, to: Interval) -> impl Iterator<Item = End<'_>> {
    let finite = [(to.lo, false), (to.hi, true)].into_iter().filter(|end| end.0.is_finite());
    finite.map(move |(z, is_upper)| End { axis, value: axis.at(z), is_upper })
}
