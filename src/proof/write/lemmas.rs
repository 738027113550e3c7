//! The facts that many later steps use: names, rows in terms of names, cuts, and the objective's step.

use std::sync::Arc;

use super::draft::{Aim, Draft};
use super::items::fact;
use super::numbers::{combined, exact};
use super::view::View;
use super::writer::{Key, Writer};
use crate::Quadratic;
use crate::certify::Cut;
use crate::certify::record::{CutReason, Split};
use crate::presolve::{Frame, Name, Recipe, Restated, Stem};
use crate::proof::check::number::Number;
use crate::proof::check::polynomial::Polynomial;
use crate::proof::check::state::Sign;
use crate::proof::check::step::{Factor, Item, Step};

/// For what a form has left over its named squares, if that needs squares of its own.
const REMAINDER_PRECISION: f64 = 1e-12;

impl Writer<'_> {
    /// Defines the names of a frame, bounds them, and proves the rows that are written with them.
    pub fn name(&mut self, frame: &Arc<Frame>) -> Option<()> {
        let Frame::Named { parent, names, restated } = &**frame else { return Some(()) };
        if self.recall(Key::of(names.first()?, false)).is_some() {
            return Some(());
        }
        let outer = self.view(parent)?;
        for name in names {
            let form = outer.polynomial(&Quadratic::from_terms([], name.terms.iter().copied()))?;
            self.apply(&Step::Define(form.plus(exact(-name.centre))))?;
            self.remember(Key::of(name, false), self.state.next().0 - 1);
        }
        self.views.clear();
        let view = self.enter(frame)?;
        for (j, name) in (outer.axes.len()..).zip(names) {
            let definition = Recipe::of(Stem::Name(name.clone()));
            self.narrow([(j, name.range)].into_iter(), &view, |writer| {
                writer.sides(&definition, &[], &view)
            });
        }
        for row in restated {
            for (_, sign) in [(row.side.hi, 1.0), (row.side.lo, -1.0)]
                .into_iter()
                .filter(|end| end.0.is_finite())
            {
                if let Some(lemma) = self.restate(row, sign, names, &view) {
                    self.remember(Key::of(row, sign > 0.0), lemma);
                }
            }
        }
        Some(())
    }

    /// For a name y of the form ℓ, w·y² + s·y differs from w·ℓ² + s·ℓ by (y − ℓ)(w·(y + ℓ) + s).
    fn restate(
        &mut self,
        row: &Restated,
        sign: f64,
        names: &[Arc<Name>],
        view: &View,
    ) -> Option<usize> {
        let (mut items, first) = (Vec::new(), view.axes.len() - names.len());
        self.add_row(&row.from, sign, &mut items)?;
        let extra = view.polynomial(&row.body.scaled(sign))?;
        for &(j, ..) in row.body.products().iter().filter(|term| term.0 >= first) {
            let (id, y) = (self.recall(Key::of(&names[j - first], false))?, view.axes[j].variable);
            let (square, definition) =
                (extra.coefficient(y, y), &self.state.fact(id).ok()?.polynomial);
            let own = Polynomial::line(y, &square + &square, extra.coefficient(0, y));
            let partner = combined([(-&Number::ONE, &own), (square, definition)]);
            items.push(Item::Product(Number::ONE, Factor::Fact(id), Factor::Written(partner)));
        }
        let draft = self.draft_for(&extra, Number::ONE, items)?;
        let precision = draft.most.is_none().then_some(REMAINDER_PRECISION);
        self.bound_above(&extra, self.improved(draft, view, precision, Aim::Least))
    }

    /// Proves a cut on both sides of its split.
    pub fn cut(&mut self, cut: &Arc<Cut>) -> Option<()> {
        let CutReason::Split(split) = cut.reason() else { return None };
        let Split { cut: terms, whole, below, sides } = &**split;
        let view = self.enter(&sides[0].1.frame)?;
        let terms = view.polynomial(terms)?;
        let lower = view.polynomial(whole)?.negated().plus(exact(*below));
        let upper = lower.negated().plus(-&Number::ONE);
        let draft = |side: usize, inequality: &Polynomial| {
            let (own, argument) = &sides[side];
            let extra = combined([(-&Number::ONE, &terms), (exact(*own), inequality)]);
            let draft = self.draft_for(&extra, Number::ONE, self.items(argument, &view))?;
            Some((self.improved(draft, &view, None, Aim::Least), exact(*own)))
        };
        let (first, second) = (draft(0, &lower)?, draft(1, &upper)?);
        let claim = terms.plus(first.0.ceiling()?.max(second.0.ceiling()?));
        let lemma = self.claim(claim, |writer, violated| {
            let conclude = |writer: &mut Self, (draft, own): (Draft, Number), side: Factor| {
                let side = Item::Product(&own * &draft.weight, side, Factor::One);
                let more = [side, fact(draft.weight.clone(), violated)];
                writer.conclude(draft, more)
            };
            // What the box has made constant has no steps, but then one side holds as it is.
            let holds = |side: &Factor| {
                writer.state.factor(side).is_ok_and(|(_, sign)| sign == Sign::Nonnegative)
            };
            match [lower.clone(), upper].map(Factor::Written) {
                [side, _] if holds(&side) => return conclude(writer, first, side),
                [_, side] if holds(&side) => return conclude(writer, second, side),
                _ => {}
            }
            let below = writer
                .claim(lower, |writer, above| conclude(writer, second, Factor::Fact(above)))?;
            conclude(writer, first, Factor::Fact(below))
        })?;
        self.remember(Key::of(cut, false), lemma);
        Some(())
    }

    /// An objective that moves in steps and is below the bound is a whole step below it.
    pub fn round_objective(
        &mut self,
        frame: &Arc<Frame>,
        objective: &Recipe,
        step: f64,
    ) -> Option<()> {
        let key =
            if let Stem::Sum(sum) = &objective.stem { Key::of(sum, true) } else { Key::OBJECTIVE };
        let (view, mut items) = (self.enter(frame)?, Vec::new());
        self.add_row(&Recipe::of(objective.stem.clone()), 1.0, &mut items)?;
        let draft = self.draft(items);
        let mut is_removed = vec![false; self.state.next().1 as usize];
        view.removed.iter().for_each(|(j, _)| is_removed[*j as usize] = true);
        let kept = draft
            .total
            .terms()
            .iter()
            .filter(|(i, j, _)| !is_removed[*i as usize] && !is_removed[*j as usize]);
        let shifts: Vec<Number> = (0..is_removed.len() as u32)
            .map(|j| self.state.origin(j).map_or(Number::ZERO, |v| -v))
            .collect();
        let one = Number::ONE;
        let room =
            Polynomial::new(kept.cloned().collect()).moved(|j| [&one, &shifts[j as usize]]).ok()?;
        let claim = room.plus(exact(-0.5 * step / objective.factor));
        let lemma = self.claim(claim, |writer, opposite| {
            writer.conclude(draft, [fact(Number::ONE, opposite)])
        })?;
        self.remember(key, lemma);
        Some(())
    }
}
