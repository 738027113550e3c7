//! A refutation in the making: its items, their exact sum, and the ways to make that smaller.

use super::items::fact;
use super::numbers::{combined, float, quotient_above};
use super::squares::Care;
use super::view::View;
use super::writer::Writer;
use crate::numeric::Interval;
use crate::presolve::WIDE;
use crate::proof::check::combine::Combination;
use crate::proof::check::number::Number;
use crate::proof::check::polynomial::Polynomial;
use crate::proof::check::step::Item;

#[derive(Clone)]
pub struct Draft {
    pub items: Vec<Item>,
    sum: Combination,
    /// A function that assumptions will add later, in the variables less their origins, and its weight.
    pub extra: Polynomial,
    pub weight: Number,
    /// The items and the weighted extra, and at least the greatest value of that on the box.
    pub total: Polynomial,
    pub most: Option<Number>,
}

/// What a draft is improved for.
#[derive(Clone, Copy, PartialEq)]
pub enum Aim {
    /// Any total below zero will do.
    Refutation,
    Least,
}

impl Draft {
    pub fn new(extra: Polynomial, weight: Number) -> Self {
        let (items, sum, total) = Default::default();
        Self { items, sum, extra, weight, total, most: None }
    }

    /// What the extra can be at most, if the items hold.
    pub fn ceiling(&self) -> Option<Number> {
        Some(quotient_above(self.most.as_ref()?, &self.weight))
    }

    fn is_enough(&self, aim: Aim) -> bool {
        aim == Aim::Refutation && self.most.as_ref().is_some_and(|most| most.sign().is_lt())
    }

    fn or_better(self, other: Self) -> Self {
        let [own, others] = [&self, &other].map(Self::ceiling);
        if others.is_some() && (own.is_none() || others < own) { other } else { self }
    }
}

impl Writer<'_> {
    pub fn draft(&self, items: Vec<Item>) -> Draft {
        self.extended(Draft::new(Polynomial::default(), Number::ONE), items)
    }

    /// For bounding `extra` by items that add up to about −`weight` times it.
    pub fn draft_for(&self, extra: &Polynomial, weight: Number, items: Vec<Item>) -> Option<Draft> {
        let extra = self.state.recentred(extra).ok()?.into_owned();
        Some(self.extended(Draft::new(extra, weight), items))
    }

    /// The draft with those of the `items` that the checker accepts.
    pub fn extended(&self, mut draft: Draft, items: Vec<Item>) -> Draft {
        draft.items.extend(
            items.into_iter().filter(|item| self.state.combine(&mut draft.sum, item).is_ok()),
        );
        draft.total = draft.sum.merge();
        if !draft.extra.terms().is_empty() {
            draft.total =
                combined([(Number::ONE, &draft.total), (draft.weight.clone(), &draft.extra)]);
        }
        draft.most = self.state.most(&draft.total, draft.sum.owners());
        draft
    }

    /// Repairs the weights where a variable is unbounded or nearly so. With a `precision`, also adds
    /// the squares that bound the total by its curvature.
    pub fn improved(&self, first: Draft, view: &View, precision: Option<f64>, aim: Aim) -> Draft {
        if first.is_enough(aim) {
            return first;
        }
        let mut best = None::<Draft>;
        let mut offer = |draft: Draft| {
            let is_enough = draft.is_enough(aim);
            best = Some(match best.take() {
                Some(old) => old.or_better(draft),
                None => draft,
            });
            is_enough
        };
        'search: for widest in [f64::INFINITY, WIDE] {
            let is_wide = |j: u32| {
                (WIDE..f64::INFINITY).contains(&(self.moved(j).magnitude() / view.unit(j)))
            };
            if widest.is_finite() && !first.total.variables().any(is_wide) {
                break;
            }
            let repaired = self.repaired(&first, view, widest, precision.is_some());
            let cares = if aim == Aim::Least {
                &[Care::Thorough][..]
            } else {
                &[Care::Usual, Care::Thorough]
            };
            for (precision, &care) in precision.into_iter().cycle().zip(cares) {
                let base = repaired.as_ref().unwrap_or(&first);
                if self.with_squares(base, view, widest, precision, care).is_some_and(&mut offer) {
                    break 'search;
                }
            }
            if repaired.is_some_and(&mut offer) {
                break;
            }
        }
        best.into_iter().fold(first, Draft::or_better)
    }

    /// Closes the innermost claim by the draft and some `more` items.
    pub fn conclude(
        &mut self,
        mut draft: Draft,
        more: impl IntoIterator<Item = Item>,
    ) -> Option<()> {
        for item in more {
            self.state.combine(&mut draft.sum, &item).ok()?;
            draft.items.push(item);
        }
        self.refute(draft.items, draft.sum)
    }

    /// Proves the least bound on `extra` that its draft gives, and returns the fact: bound − extra ≥ 0.
    pub fn bound_above(&mut self, extra: &Polynomial, draft: Draft) -> Option<usize> {
        let (claim, weight) = (extra.negated().plus(draft.ceiling()?), draft.weight.clone());
        self.claim(claim, |writer, opposite| writer.conclude(draft, [fact(weight, opposite)]))
    }

    /// About the interval of a variable less its origin. The constant counts as one too.
    pub fn moved(&self, j: u32) -> Interval {
        let Ok(origin) = self.state.origin(j) else { return Interval::point(1.0) };
        let end = |is_upper: bool| self.end(j, is_upper).map(|end| float(&(end - origin)));
        Interval::new(end(false).unwrap_or(f64::NEG_INFINITY), end(true).unwrap_or(f64::INFINITY))
    }

    /// About the values of xᵢxⱼ.
    pub fn moved_product(&self, i: u32, j: u32) -> Interval {
        if i == j { self.moved(j).square() } else { self.moved(i) * self.moved(j) }
    }
}
