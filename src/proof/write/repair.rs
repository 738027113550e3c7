//! Moving the weights until the terms without a bound cancel exactly. That takes fractions, so all
//! weights are then multiplied by their common denominator.

use std::collections::{BTreeMap, BTreeSet};

use dashu_int::UBig;
use dashu_int::ops::{BitTest, Gcd};

use super::draft::Draft;
use super::numbers::float;
use super::view::View;
use super::writer::Writer;
use crate::numeric::{Elimination, Equation, Exact};
use crate::proof::check::combine::Combination;
use crate::proof::check::number::Number;
use crate::proof::check::polynomial::Polynomial;
use crate::proof::check::step::Item;

/// A repair may turn a weight's sign or loosen other terms. It then starts over, this often.
const MOST_ROUNDS: usize = 8;
/// An elimination may cost this much, about a tenth of a second.
const BUDGET: usize = 10_000_000;
/// In the model's units, a coefficient below this has all but cancelled,
const CANCELLED: f64 = 1e-7;
/// and on a wide but finite interval it is worth a repair if it costs this much.
const NOTICEABLE: f64 = 1e-13;

type Monomial = (u32, u32);

/// The items' weights as the unknowns of one equation for each monomial.
struct System {
    /// Each monomial's coefficient in each item.
    equations: BTreeMap<Monomial, Equation<Exact>>,
    weights: Vec<Exact>,
    /// How far each may move.
    freedom: Vec<f64>,
    is_signed: Vec<bool>,
    /// The moves that are decided, and 1 for the total as it was.
    moves: Vec<Exact>,
}

impl Writer<'_> {
    /// `None` if no term is loose, or none can be mended. A variable counts as unbounded from
    /// `widest` of its units on, unless the total `is_curved` in it.
    pub fn repaired(
        &self,
        draft: &Draft,
        view: &View,
        widest: f64,
        is_curved: bool,
    ) -> Option<Draft> {
        let is_exposed = |total: &Polynomial, (i, j): Monomial| {
            let is_wide =
                self.moved_product(i, j).magnitude() >= widest * view.unit(i) * view.unit(j);
            is_wide && !(is_curved && [i, j].iter().all(|&k| self.is_held(total, view, widest, k)))
        };
        let has_cancelled =
            |(i, j): Monomial, c: &Number| float(c).abs() * view.unit(i) * view.unit(j) < CANCELLED;
        let loose_in = |total: &Polynomial| -> Vec<Monomial> {
            let is_loose = |(i, j, c): &&(u32, u32, Number)| {
                let cost = self.moved_product(*i, *j).scale(float(c)).hi;
                let is_costly =
                    cost == f64::INFINITY || (cost > NOTICEABLE && has_cancelled((*i, *j), c));
                is_costly && is_exposed(total, (*i, *j))
            };
            total.terms().iter().filter(is_loose).map(|term| (term.0, term.1)).collect()
        };
        let mut loose: BTreeSet<Monomial> = loose_in(&draft.total).into_iter().collect();
        (!loose.is_empty()).then_some(())?;
        let (mut system, mut mended) = (self.system(&draft.items), None);
        for round in 0..MOST_ROUNDS {
            let Some(weights) = system.solve(&loose, &draft.total) else { break };
            if system.drop_turned(&weights) {
                continue;
            }
            let more = loose_in(&mended.insert(self.reweighted(draft, &weights)).total);
            let (before, is_mended) = (loose.len(), more.is_empty());
            loose.extend(more);
            if round > 0 {
                // Otherwise each round might only reach the next neighbours.
                let is_near = |&(i, j): &Monomial| {
                    is_exposed(&draft.total, (i, j))
                        && has_cancelled((i, j), &draft.total.coefficient(i, j))
                };
                loose.extend(system.equations.keys().copied().filter(is_near));
            }
            if is_mended || loose.len() == before {
                break;
            }
        }
        mended
    }

    fn system(&self, items: &[Item]) -> System {
        let count = items.len();
        let mut system = System {
            equations: BTreeMap::new(),
            weights: vec![Exact::ZERO; count],
            freedom: vec![0.0; count + 1],
            is_signed: vec![true; count],
            moves: std::iter::repeat_n(Exact::ZERO, count).chain([Exact::from(1.0)]).collect(),
        };
        for (k, item) in items.iter().enumerate() {
            let Item::Product(weight, first, second) = item else { continue };
            let mut alone = Combination::default();
            let unit = self
                .state
                .combine(&mut alone, &Item::Product(Number::ONE, first.clone(), second.clone()));
            for (i, j, c) in unit.map(|()| alone.merge()).unwrap_or_default().terms() {
                system.equations.entry((*i, *j)).or_default().push((k, Exact(c.fraction())));
            }
            (system.weights[k], system.freedom[k]) =
                (Exact(weight.fraction()), float(weight).abs());
            system.is_signed[k] = !self.is_equality(first) && !self.is_equality(second);
        }
        let largest = system.freedom.iter().copied().fold(0.0, f64::max);
        (0..count).filter(|&k| !system.is_signed[k]).for_each(|k| system.freedom[k] = largest);
        system
    }

    /// The draft with these weights for its products, all times a number near 1 that makes them dyadic.
    fn reweighted(&self, draft: &Draft, weights: &[Exact]) -> Draft {
        let common = weights
            .iter()
            .map(|weight| weight.0.denominator())
            .fold(UBig::ONE, |common, own| own / (&common).gcd(own) * common);
        let exponent = 1 - common.bit_len() as i32;
        let factor = Number::new(common.clone(), exponent);
        let mut items = draft.items.clone();
        for (item, Exact(new)) in items.iter_mut().zip(weights) {
            match item {
                Item::Product(weight, ..) => {
                    *weight = Number::new(new.numerator() * (&common / new.denominator()), exponent)
                }
                Item::Gap(weight, ..) => *weight = &*weight * &factor,
                Item::Block(block) => {
                    let weights = block
                        .cliques
                        .iter_mut()
                        .map(|clique| &mut clique.0)
                        .chain([&mut block.weight]);
                    weights.for_each(|weight| *weight = &*weight * &factor);
                }
                Item::Owners(_) => {}
            }
        }
        items.retain(|item| !matches!(item, Item::Product(weight, ..) if weight.is_zero()));
        self.extended(Draft::new(draft.extra.clone(), &draft.weight * &factor), items)
    }
}

impl System {
    /// The weights for which as many of the `loose` terms of `total` vanish as can.
    fn solve(&self, loose: &BTreeSet<Monomial>, total: &Polynomial) -> Option<Vec<Exact>> {
        let equation = |&(i, j): &Monomial| {
            let own = (self.weights.len(), Exact(total.coefficient(i, j).fraction()));
            let moving = self.equations.get(&(i, j)).into_iter().flatten().cloned();
            moving.chain([own]).filter(|term| !term.1.is_zero()).collect()
        };
        let elimination =
            Elimination::new(loose.iter().map(equation).collect(), |k| self.freedom[k], BUDGET)?;
        let mut moves = self.moves.clone();
        elimination.substitute(&mut moves, &mut { BUDGET })?;
        Some(self.weights.iter().zip(&moves).map(|(weight, by)| weight + by).collect())
    }

    /// Holds each weight that has turned negative at zero from now on. False if there is none.
    fn drop_turned(&mut self, weights: &[Exact]) -> bool {
        let turned: Vec<usize> =
            (0..weights.len()).filter(|&k| self.is_signed[k] && weights[k] < Exact::ZERO).collect();
        for &k in &turned {
            (self.moves[k], self.freedom[k]) = (-self.weights[k].clone(), 0.0);
        }
        !turned.is_empty()
    }
}
