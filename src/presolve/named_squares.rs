//! The model with a variable for each square's linear form.
//!
//! A convex form Σ dₖ(lₖᵀx)² is far easier to bound by tangents once each lₖᵀx is a variable, and a
//! concave form of low rank, such as a squared distance, propagates and branches better that way.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::squares::{Block, LARGEST_ORDER, Square, blocks};
use super::{Frame, Lineage, Model, Name, Recipe, Restated, Row, Spread, Stem, WIDE};
use crate::Quadratic;
use crate::numeric::Interval;

/// What a new variable stands for: Σ terms = name + centre.
#[derive(Clone, Debug)]
pub struct NamedForm {
    pub terms: Vec<(usize, f64)>,
    pub centre: f64,
}

/// Tells linear forms apart.
pub fn form_key(terms: &[(usize, f64)]) -> Vec<(usize, u64)> {
    terms.iter().map(|&(j, v)| (j, v.to_bits())).collect()
}

struct Extension<'a> {
    original: &'a Model,
    model: Model,
    /// The variable of each linear form, by the bits of its terms.
    names: FxHashMap<Vec<(usize, u64)>, usize>,
    /// Spent on eliminations, which cannot be interrupted.
    work: usize,
    /// The row that defines each name.
    definitions: Vec<usize>,
    restated: Vec<Arc<Restated>>,
}

impl Model {
    /// The same problem, or a hair looser, with new variables after the old ones: one for each
    /// square worth a name, and for each `wanted` linear form. Also says what they stand for.
    pub fn with_named_squares(&self, wanted: &[Vec<(usize, f64)>]) -> (Model, Vec<NamedForm>) {
        let mut extension = Extension {
            original: self,
            model: self.clone(),
            names: FxHashMap::default(),
            work: 0,
            definitions: Vec::new(),
            restated: Vec::new(),
        };
        if let Some((body, error)) = extension.rewrite(&self.objective, Interval::at_most(0.0)) {
            (extension.model.objective, extension.model.error) = (body, self.error + error);
            extension.centre_objective();
        }
        for (k, row) in self.rows.iter().enumerate() {
            if let Some((body, error)) = extension.rewrite(&row.body, row.side) {
                let recipe = extension.restate(&row.recipe, &body, row.side);
                let new = Row { body, error: row.error + error, recipe, ..row.clone() };
                extension.model.rows[k] = new;
            } else if row.side.is_bounded()
                && row.body.products().iter().any(|term| term.0 != term.1)
            {
                // An equality keeps its products, and its convex side, if any, is stated again.
                for side in [Interval::at_most(row.side.hi), Interval::at_least(row.side.lo)] {
                    if let Some((body, error)) = extension.rewrite(&row.body, side) {
                        let recipe = extension.restate(&row.recipe, &body, side);
                        let half =
                            Row { body, side, error: row.error + error, recipe, ..row.clone() };
                        extension.model.rows.push(half);
                    }
                }
            }
        }
        // A row whose products are all still there costs no column as it was, and ties them down.
        let left: FxHashSet<(usize, usize)> = extension.model.products().collect();
        let is_tied = |(row, new): &(&Row, &Row)| {
            row.body != new.body
                && row.body.products().iter().all(|&(i, j, _)| left.contains(&(i, j)))
        };
        let tied = self.rows.iter().zip(&extension.model.rows).filter(is_tied);
        let tied: Vec<Row> = tied.map(|(row, _)| row.clone()).collect();
        extension.model.rows.extend(tied);
        let known: FxHashSet<_> = extension.forms().map(|form| form_key(&form.terms)).collect();
        for terms in wanted.iter().filter(|terms| !known.contains(&form_key(terms))) {
            extension.name(&Square { weight: 0.0, pivot: terms[0].0, terms: terms.clone() });
        }
        let forms = extension.forms().collect();
        (extension.finish(), forms)
    }
}

impl Extension<'_> {
    fn restate(&mut self, from: &Recipe, body: &Quadratic, side: Interval) -> Recipe {
        if !self.original.is_recorded() {
            return from.clone();
        }
        let restated = Arc::new(Restated { from: from.clone(), body: body.clone(), side });
        self.restated.push(restated.clone());
        Recipe::of(Stem::Restated(restated))
    }

    fn forms(&self) -> impl Iterator<Item = NamedForm> {
        self.definitions.iter().map(|&k| {
            let (row, first) = (&self.model.rows[k], self.original.variables());
            let terms = row.body.linear().iter().copied().filter(|term| term.0 < first).collect();
            NamedForm { terms, centre: row.side.lo }
        })
    }

    /// The model, with its lineage if it has one.
    fn finish(mut self) -> Model {
        let Some(old) = &self.original.lineage else { return self.model };
        let mut objective = old.objective.clone();
        if self.model.objective != self.original.objective {
            objective =
                self.restate(&objective, &self.model.objective.clone(), Interval::at_most(0.0));
        }
        let ranges = &self.model.domain[self.original.variables()..];
        let names: Vec<_> = (self.forms().zip(ranges))
            .map(|(NamedForm { terms, centre }, &range)| Arc::new(Name { terms, centre, range }))
            .collect();
        for (&k, name) in self.definitions.iter().zip(&names) {
            self.model.rows[k].recipe = Recipe::of(Stem::Name(name.clone()));
        }
        let frame = Frame::Named { parent: old.frame.clone(), names, restated: self.restated };
        Model { lineage: Some(Lineage::new(frame, objective)), ..self.model }
    }

    /// The new body and its distance from the old one, if any block gains from names.
    fn rewrite(&mut self, body: &Quadratic, side: Interval) -> Option<(Quadratic, f64)> {
        let (mut products, mut error, mut changed) = (Vec::new(), 0.0, false);
        let mut linear: FxHashMap<usize, f64> = body.linear().iter().copied().collect();
        for block in blocks(body) {
            let p = block.variables.len();
            let binary = block
                .variables
                .iter()
                .all(|&j| self.original.is_two_valued(j, self.original.domain[j]));
            self.work += p.min(LARGEST_ORDER).pow(3) * usize::from(block.has_one_sign());
            let is_wanted = p > 1 && !binary && self.work <= 2 * LARGEST_ORDER.pow(3);
            match is_wanted.then(|| self.squares_of(&block, side)).flatten() {
                Some((squares, distance)) => {
                    (error, changed) = (error + distance, true);
                    let names: Vec<usize> =
                        squares.iter().map(|square| self.name(square)).collect();
                    products.extend(
                        names.iter().zip(&squares).map(|(&j, square)| (j, j, square.weight)),
                    );
                    if let Some(slopes) = block.slopes(&squares, &linear, &self.original.domain) {
                        block.variables.iter().for_each(|j| _ = linear.remove(j));
                        linear.extend(names.into_iter().zip(slopes.of_squares));
                        error += slopes.error;
                    }
                }
                None => products.extend(block.products),
            }
        }
        changed.then(|| (Quadratic::from_terms(products, linear), error))
    }

    /// Shifts each bounded name so far to where its terms in the objective are least. Tangents are
    /// accurate against the square's size, so a square far from its centre would drown the gap.
    fn centre_objective(&mut self) {
        let (first_name, first_row) = (self.original.variables(), self.original.rows.len());
        let model = &mut self.model;
        let (mut linear, mut constant) =
            (model.objective.linear().to_vec(), model.constant_range());
        let products = model.objective.products();
        for (name, slope) in linear.iter_mut().filter(|term| term.0 >= first_name) {
            let range = model.domain[*name];
            let place = products.binary_search_by_key(&(*name, *name), |term| (term.0, term.1));
            let Some(weight) =
                place.ok().map(|k| products[k].2).filter(|_| range.magnitude() <= WIDE)
            else {
                continue;
            };
            let centre = Interval::point(range.clamp(-0.5 * *slope / weight));
            let (range, moved) =
                (range - centre, Interval::point(*slope) + centre.scale(2.0 * weight));
            constant = constant + centre.square().scale(weight) + centre.scale(*slope);
            constant = constant + (moved - Interval::point(moved.middle())) * range;
            (model.domain[*name], *slope) = (range, moved.middle());
            model.rows[first_row + *name - first_name].side = centre;
            self.names.retain(|_, other| other != name);
        }
        model.objective = Quadratic::from_terms(products.iter().copied(), linear);
        (model.constant, model.error) = (constant.middle(), constant.radius());
    }

    /// The squares that stand for a block in a function with this `side`, and their error, if
    /// they are worth names.
    fn squares_of(&self, block: &Block, side: Interval) -> Option<(Vec<Square>, f64)> {
        let (squares, domain) = (block.squares()?, &self.original.domain);
        let is_convex = if squares[0].weight > 0.0 { side.lo } else { side.hi }.is_infinite();
        (is_convex || 2 * squares.len() <= block.variables.len()).then_some(())?;
        if block.is_exactly(&squares) {
            return Some((squares, 0.0));
        }
        let is_wide = block.variables.iter().any(|&j| domain[j].magnitude() > WIDE);
        let lesser = (is_convex && is_wide).then(|| block.lesser_squares()).flatten();
        lesser.map(|squares| (squares, 0.0)).or_else(|| {
            Some((squares, 1.001 * block.error(domain))).filter(|pair| pair.1.is_finite())
        })
    }

    /// The variable that stands for the square's linear form.
    fn name(&mut self, square: &Square) -> usize {
        if square.terms.len() == 1 {
            return square.pivot;
        }
        let model = &mut self.model;
        *self.names.entry(form_key(&square.terms)).or_insert_with(|| {
            let name = model.variables();
            let range = square
                .terms
                .iter()
                .fold(Interval::ZERO, |sum, &(j, v)| sum + model.domain[j].scale(v));
            model
                .resolution
                .push(square.terms.iter().map(|term| model.resolution[term.0]).fold(1.0, f64::min));
            model.domain.push(range);
            model.step.push(0.0);
            let mut spread = Spread { factor: 0.0, sources: 0 };
            for &(j, v) in &square.terms {
                let bounded = Spread { factor: model.domain[j].magnitude(), sources: 0 };
                let part = if bounded.factor.is_finite() { bounded } else { model.spread[j] };
                spread.factor += 1.001 * v.abs() * part.factor;
                spread.sources |= part.sources;
            }
            model.spread.push(spread);
            let body =
                Quadratic::from_terms([], square.terms.iter().copied().chain([(name, -1.0)]));
            self.definitions.push(model.rows.len());
            model.rows.push(Row::exact(body, Interval::ZERO));
            name
        })
    }
}
