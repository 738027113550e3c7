//! From the solver's multipliers on its own rows to the items of a refutation.

use std::collections::BTreeMap;

use super::numbers::{exact, quotient_above, room, size};
use super::squares::tangent_block;
use super::view::{Axis, View};
use super::writer::{Key, Writer};
use crate::certify::record::{Argument, CutReason, Part, Ranges, Term};
use crate::certify::{Clique, ConvexForm};
use crate::engine::dense::axpy;
use crate::numeric::Interval;
use crate::presolve::{Recipe, Stem};
use crate::proof::check::number::Number;
use crate::proof::check::polynomial::Polynomial;
use crate::proof::check::state::Sign;
use crate::proof::check::step::{Block, Factor, Item};

/// A sum of weighted factors.
type Factors = Vec<(Number, Factor)>;

/// The tangents of one form are together as strong as one at their weighted mean.
struct Tangents<'a> {
    form: &'a ConvexForm,
    weight: f64,
    moment: Vec<f64>,
}

impl Writer<'_> {
    /// Items that add up to about the negated Lagrangian, plus the bound that is to be proven if it
    /// has the objective. A row that the proof lacks is left out.
    pub fn items(&self, argument: &Argument, view: &View) -> Vec<Item> {
        let mut items = Vec::with_capacity(argument.rows.len() + 4);
        argument
            .objective
            .iter()
            .for_each(|objective| _ = self.add_row(objective, 1.0, &mut items));
        let (mut cliques, mut tangents) = (Vec::new(), Vec::<Tangents>::new());
        for (sigma, term) in &argument.rows {
            // All but a model's own rows say that something is nonnegative.
            let weight = -sigma;
            match term {
                Term::Row(recipe) => _ = self.add_row(recipe, *sigma, &mut items),
                Term::Product(parts) => _ = self.add_product(weight, parts, view, &mut items),
                &Term::Square { variable, p, q } if p == q => {
                    items.push(square(weight, view.axes[variable].line(1.0, p)))
                }
                &Term::Square { variable, p, .. } => {
                    items.push(gap(weight, &view.axes[variable], p))
                }
                Term::Perspective { .. } => {
                    _ = self.add_perspective(weight, term, view, &mut items)
                }
                Term::Clique(clique, ranges) => cliques.push((weight, clique, ranges)),
                Term::Cut(cut) => match cut.reason() {
                    CutReason::Cutoff(objective) => _ = self.add_row(objective, weight, &mut items),
                    CutReason::OddCycle(walk) => items.push(self.odd_cycle(weight, walk, view)),
                    CutReason::Tangent(form, point) => {
                        Tangents::add(&mut tangents, form, weight, point)
                    }
                    CutReason::Split(_) | CutReason::Unknown => items
                        .extend(self.recall(Key::of(cut, false)).map(|id| fact(exact(weight), id))),
                },
            }
        }
        items.extend((!cliques.is_empty()).then(|| self.cliques(&cliques, view)));
        for Tangents { form, weight, mut moment } in tangents {
            moment.iter_mut().for_each(|v| *v /= weight);
            items.extend(tangent_block(form, weight, &moment, view).map(Item::Block));
        }
        items
    }

    /// Adds σ·(upper side − function) for a positive σ, and σ·(lower side − function) otherwise.
    pub fn add_row(&self, recipe: &Recipe, sigma: f64, items: &mut Vec<Item>) -> Option<()> {
        let factors = self.row(recipe, sigma)?.into_iter();
        items.extend(factors.map(|(weight, factor)| Item::Product(weight, factor, Factor::One)));
        Some(())
    }

    fn row(&self, recipe: &Recipe, sigma: f64) -> Option<Factors> {
        let (mut factors, mut parts) = (Vec::new(), vec![(exact(sigma), recipe)]);
        while let Some((sigma, recipe)) = parts.pop() {
            let sigma = &sigma * &exact(recipe.factor);
            let is_upper = sigma.sign().is_gt();
            let id = match &recipe.stem {
                Stem::Unknown => None,
                Stem::Objective => is_upper.then(|| self.recall(Key::OBJECTIVE).unwrap_or(0)),
                Stem::Row(k) => Some(2 * k + 1 + usize::from(is_upper)),
                Stem::Restated(restated) => self.recall(Key::of(restated, is_upper)),
                Stem::Name(name) => {
                    factors.push((sigma, Factor::Fact(self.recall(Key::of(name, false))?)));
                    continue;
                }
                &Stem::Variable(j) => {
                    let j = j as u32 + 1;
                    factors.push((
                        size(&sigma),
                        Factor::Written(room(j, self.end(j, is_upper)?, is_upper)),
                    ));
                    continue;
                }
                Stem::Sum(sum) => match self.recall(Key::of(sum, is_upper)) {
                    None => {
                        parts.extend(sum.iter().map(|part| (sigma.clone(), part)));
                        continue;
                    }
                    known => known,
                },
            };
            factors
                .push((size(&sigma), Factor::Fact(id.filter(|&id| self.state.fact(id).is_ok())?)));
        }
        Some(factors)
    }

    pub fn end(&self, j: u32, is_upper: bool) -> Option<&Number> {
        let range = self.state.range(j).ok()?;
        if is_upper { range.upper.as_ref() } else { range.lower.as_ref() }
    }

    pub fn is_equality(&self, factor: &Factor) -> bool {
        matches!(factor, &Factor::Fact(id) if self.state.fact(id).is_ok_and(|fact| fact.sign == Sign::Zero))
    }

    /// An end of a variable's interval gives way to the proof's own, if that is further out.
    fn part(&self, part: &Part, view: &View) -> Option<Factors> {
        let (j, z, is_upper) = match *part {
            Part::One => return Some(vec![(Number::ONE, Factor::One)]),
            Part::RowLower(ref recipe) => return self.row(recipe, -1.0),
            Part::RowUpper(ref recipe) => return self.row(recipe, 1.0),
            Part::Variable(j) => {
                return Some(vec![(
                    Number::ONE,
                    Factor::Written(view.axes[j as usize].line(1.0, 0.0)),
                )]);
            }
            Part::Lower(j, z) => (j, z, false),
            Part::Upper(j, z) => (j, z, true),
        };
        let axis = &view.axes[j as usize];
        let recorded = axis.at(z);
        let further =
            self.end(axis.variable, is_upper).filter(|&own| (*own > recorded) == is_upper);
        let factor = room(axis.variable, further.unwrap_or(&recorded), is_upper);
        Some(vec![(exact(axis.unit.recip()), Factor::Written(factor))])
    }

    fn add_product(
        &self,
        weight: f64,
        parts: &[Part; 2],
        view: &View,
        items: &mut Vec<Item>,
    ) -> Option<()> {
        if let [Part::Lower(j, lowest), Part::Upper(..)] = *parts
            && weight < 0.0
        {
            items.push(gap(-weight, &view.axes[j as usize], lowest));
            return Some(());
        }
        let (first, second) = (self.part(&parts[0], view)?, self.part(&parts[1], view)?);
        for (u, a) in first {
            let weight = &exact(weight) * &u;
            items.extend(
                second.iter().map(|(v, b)| Item::Product(&weight * v, a.clone(), b.clone())),
            );
        }
        Some(())
    }

    /// x² − 2px + p²z is (x − pz)² − 2p·x(1 − z) at both values of z, and x(1 − z) has either sign.
    fn add_perspective(
        &self,
        weight: f64,
        term: &Term,
        view: &View,
        items: &mut Vec<Item>,
    ) -> Option<()> {
        let &Term::Perspective { variable, switch, ref row, slope, p } = term else { return None };
        let [x, z] = [variable, switch].map(|j| &view.axes[j as usize]);
        items.push(square(
            weight,
            Polynomial::new([x.line(1.0, 0.0).terms(), z.line(-p, 0.0).terms()].concat()),
        ));
        let (first, share) = match (p > 0.0, slope > 0.0) {
            (true, true) => (Part::RowUpper(row.clone()), slope.abs()),
            (true, false) => (Part::RowLower(row.clone()), slope.abs()),
            (false, _) => (Part::Lower(variable, 0.0), 1.0),
        };
        self.add_product(
            2.0 * weight * p.abs() / share,
            &[first, Part::Upper(switch, 1.0)],
            view,
            items,
        )
    }

    /// A variable with this `range` of its z brought to within ±1.
    fn member(&self, axis: &Axis, range: Interval) -> Polynomial {
        if range.is_point() {
            return Polynomial::default().plus(exact(if range.lo > 0.0 { 1.0 } else { -1.0 }));
        }
        let middle = axis.at(range.middle());
        let ends =
            [false, true].into_iter().filter_map(|is_upper| self.end(axis.variable, is_upper));
        let reach = ends
            .map(|end| size(&(end - &middle)))
            .fold(&axis.scale * &exact(range.radius()), Ord::max);
        let slope = -&quotient_above(&-&Number::ONE, &reach);
        let constant = -&(&slope * &middle);
        Polynomial::line(axis.variable, slope, constant)
    }

    fn cliques(&self, cliques: &[(f64, &Clique, &Ranges)], view: &View) -> Item {
        let key = |member: usize, range: Interval| (member, [range.lo, range.hi].map(f64::to_bits));
        let keys = |clique: &Clique, ranges: &Ranges| {
            let constants = clique.members().take_while(|member| member.0 == 0).count();
            let of_member = |(place, (member, is_negated)): (usize, (usize, bool))| {
                let range = match ranges {
                    _ if member == 0 => Interval::point(1.0),
                    Ranges::Same(range) => *range,
                    Ranges::Each(ranges) => ranges[place - constants],
                };
                (key(member, range), is_negated)
            };
            clique.members().enumerate().map(of_member).collect::<Vec<_>>()
        };
        let keyed: Vec<_> = cliques
            .iter()
            .map(|&(weight, clique, ranges)| (weight, keys(clique, ranges)))
            .collect();
        let mut places = BTreeMap::new();
        keyed.iter().flat_map(|clique| &clique.1).for_each(|member| _ = places.insert(member.0, 0));
        let mut block = Block::default();
        for (&(member, bits), place) in &mut places {
            let [lo, hi] = bits.map(f64::from_bits);
            block.members.push(match member.checked_sub(1) {
                Some(j) => self.member(&view.axes[j], Interval::new(lo, hi)),
                None => Polynomial::default().plus(Number::ONE),
            });
            *place = block.members.len() as i32;
        }
        for (weight, members) in keyed {
            let signed = members
                .iter()
                .map(|(key, is_negated)| if *is_negated { -places[key] } else { places[key] });
            block.cliques.push((exact(weight), signed.collect()));
        }
        Item::Block(block)
    }

    /// An odd cycle is half the sum of a fan of triangles, whose chords cancel.
    fn odd_cycle(&self, weight: f64, walk: &[(usize, bool)], view: &View) -> Item {
        let members =
            walk.iter().map(|step| self.member(&view.axes[step.0], Interval::new(0.0, 1.0)));
        let mut block = Block { members: members.collect(), ..Block::default() };
        let edge = |place: usize| if walk[place].1 { 1 } else { -1 };
        let mut sign = edge(0);
        for place in 1..walk.len() - 1 {
            let (next, number) = (sign * edge(place), place as i32 + 1);
            block.cliques.push((exact(0.5 * weight), vec![1, sign * number, next * (number + 1)]));
            sign = -next;
        }
        Item::Block(block)
    }
}

impl<'a> Tangents<'a> {
    fn add(all: &mut Vec<Self>, form: &'a ConvexForm, weight: f64, point: &[f64]) {
        let place = all.iter().position(|own| std::ptr::eq(own.form.parts().1, form.parts().1));
        let place = place.unwrap_or_else(|| {
            all.push(Self { form, weight: 0.0, moment: vec![0.0; point.len()] });
            all.len() - 1
        });
        all[place].weight += weight;
        axpy(weight, point, &mut all[place].moment);
    }
}

pub fn fact(weight: Number, id: usize) -> Item {
    Item::Product(weight, Factor::Fact(id), Factor::One)
}

fn square(weight: f64, form: Polynomial) -> Item {
    Item::Product(exact(weight), Factor::Written(form.clone()), Factor::Written(form))
}

/// weight·(z − p)(z − q), for neighbouring values p and q.
fn gap(weight: f64, axis: &Axis, p: f64) -> Item {
    Item::Gap(exact(weight / (axis.unit * axis.unit)), axis.variable, axis.at(p))
}
