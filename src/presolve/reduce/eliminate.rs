//! Putting a definition in the place of its variable, with the rounding that this brings.

use super::activity;
use super::postsolve::Definition;
use crate::Quadratic;
use crate::numeric::Interval;
use crate::presolve::{Model, Recipe, Row, Stem, WIDE};

/// A side that the box implies to within this share of the terms is dropped, which only relaxes.
const IMPLIED: f64 = 1e-14;
/// Propagation brings a row's reach at least this near to a side that it has used up.
const TOUCHING: f64 = 1e-6;

/// Where a variable occurs.
#[derive(Clone, Debug, Default)]
pub(super) struct Uses {
    /// The rows that have a linear term in it, and the coefficients.
    pub rows: Vec<(usize, f64)>,
    /// Its coefficient in the objective.
    pub cost: f64,
    /// Whether it is in a product, or has a coefficient that is in doubt.
    pub is_entangled: bool,
    pub is_in_doubt: bool,
}

impl Model {
    pub(super) fn uses(&self) -> Vec<Uses> {
        let mut uses = vec![Uses::default(); self.variables()];
        for (k, row) in self.rows.iter().enumerate() {
            row.body.linear().iter().for_each(|&(j, v)| uses[j].rows.push((k, v)));
        }
        self.objective.linear().iter().for_each(|&(j, v)| uses[j].cost = v);
        let fuzz = self.rows.iter().map(|row| &row.fuzz).chain([&self.fuzz]);
        self.products().flat_map(|(i, j)| [i, j]).for_each(|j| uses[j].is_entangled = true);
        for j in fuzz.flat_map(Quadratic::variables) {
            (uses[j].is_entangled, uses[j].is_in_doubt) = (true, true);
        }
        uses
    }

    /// The definition of `variable` by a row at this `side`, if it can take the variable's place
    /// without costing integrality, and without rounding on a wide term.
    pub(super) fn definition(
        &self,
        variable: usize,
        (row, coefficient): (usize, f64),
        side: f64,
        uses: &Uses,
        implied: &[Interval],
    ) -> Option<Definition> {
        let Row { body, fuzz, error, .. } = &self.rows[row];
        (fuzz.nonzeros() == 0 && *error == 0.0).then_some(())?;
        let others = body.linear().iter().copied().filter(|term| term.0 != variable);
        let rest = Quadratic::from_terms(body.products().iter().copied(), others);
        let scaled = |weight: f64| {
            let factor = Interval::point(weight).over(coefficient);
            rest.coefficients().chain([side]).map(move |v| factor.scale(v))
        };
        let is_whole = |v: Interval| v.is_point() && v.lo == v.lo.round();
        let stays_whole =
            || rest.variables().all(|j| self.is_whole(j)) && scaled(1.0).all(is_whole);
        let is_narrow = || rest.variables().all(|j| implied[j].magnitude() <= WIDE);
        let elsewhere = uses.rows.iter().filter(|term| term.0 != row).map(|term| term.1);
        let is_exact = || elsewhere.chain([uses.cost]).all(|v| scaled(v).all(Interval::is_point));
        ((!self.is_integer(variable) || stays_whole()) && (is_narrow() || is_exact()))
            .then_some(())?;
        let range = self.domain[variable];
        Some(Definition { variable, row, coefficient, rest, side, range, away: 0.0 })
    }

    /// Eliminates variables, none of which is in another's definition. Each defining row is left
    /// to keep its variable within its bounds, unless `implied` does that.
    pub(super) fn eliminate(&mut self, definitions: &[Definition], implied: &[Interval]) {
        self.rewrite_recipes(definitions);
        let mut of_variable = vec![None; self.variables()];
        for definition in definitions {
            of_variable[definition.variable] = Some(definition);
            self.domain[definition.variable] = Interval::ZERO;
            if definition.may_have_shaped(implied) {
                definition.rest.variables().for_each(|j| self.adopt_implied(j, implied[j]));
            }
            let row = &mut self.rows[definition.row];
            (row.body, row.side) = (definition.rest.clone(), definition.remaining_side(implied));
        }
        for row in &mut self.rows {
            if let Some(constant) = replace(&mut row.body, &mut row.fuzz, &of_variable) {
                let moved = row.side - constant;
                if row.side.is_point() {
                    (row.side, row.error) =
                        (Interval::point(moved.middle()), row.error + moved.radius());
                } else {
                    row.side = moved;
                }
            }
        }
        if let Some(constant) = replace(&mut self.objective, &mut self.fuzz, &of_variable) {
            let total = self.constant_range() + constant;
            (self.constant, self.error) = (total.middle(), total.radius());
        }
        self.rows.retain(|row| row.side != Interval::ALL);
    }

    /// Each function loses the multiple of a defining row that cancels its variable.
    fn rewrite_recipes(&mut self, definitions: &[Definition]) {
        let Some(lineage) = &mut self.lineage else { return };
        let mut cancelling = vec![None; self.domain.len()];
        for &Definition { variable, row, coefficient, .. } in definitions {
            cancelling[variable] = Some((self.rows[row].recipe.clone(), coefficient));
        }
        let rewritten = |recipe: &Recipe, body: &Quadratic| {
            let cancel = |&(j, v): &(usize, f64)| {
                cancelling[j].as_ref().map(|(row, coefficient)| row.times(-v / coefficient))
            };
            recipe.plus(body.linear().iter().filter_map(cancel))
        };
        lineage.objective = rewritten(&lineage.objective, &self.objective);
        self.rows.iter_mut().for_each(|row| row.recipe = rewritten(&row.recipe, &row.body));
        for &Definition { variable, row, coefficient, .. } in definitions {
            let own = Recipe::of(Stem::Variable(variable)).times(-coefficient);
            if let Some((whole, _)) = &cancelling[variable] {
                self.rows[row].recipe = whole.plus([own]);
            }
        }
    }

    /// Narrows a variable to its implied interval. They can only miss each other by the rows' slack.
    pub fn adopt_implied(&mut self, j: usize, implied: Interval) {
        let both = self.domain[j].intersect(implied);
        self.domain[j] = if both.is_empty() { self.domain[j] } else { both };
    }
}

impl Definition {
    /// Whether `implied` may keep the variable within a bound only because it was derived from that
    /// bound. Its intervals must then stand in for the bound, also if their own variables go next.
    fn may_have_shaped(&self, implied: &[Interval]) -> bool {
        let allowed = Interval::point(self.side) - self.range.scale(self.coefficient);
        let reach = activity(&self.rest, implied);
        let touches = |end: f64, reached: f64| (end - reached).abs() < TOUCHING * (1.0 + end.abs());
        touches(allowed.lo, reach.lo) || touches(allowed.hi, reach.hi)
    }

    /// The values of `rest` that its variable's bounds allow, without the ends that `implied` keeps.
    pub(super) fn remaining_side(&self, implied: &[Interval]) -> Interval {
        // At the bound that it is pushed towards, an epigraph variable leaves its row slack.
        let range = Interval::new(
            if self.away > 0.0 { f64::NEG_INFINITY } else { self.range.lo },
            if self.away < 0.0 { f64::INFINITY } else { self.range.hi },
        );
        needed(Interval::point(self.side) - range.scale(self.coefficient), &self.rest, implied)
    }
}

/// `side` without the ends that `body` cannot pass on `domain`.
pub(super) fn needed(side: Interval, body: &Quadratic, domain: &[Interval]) -> Interval {
    let reach = activity(body, domain);
    let holds = |end: f64, beyond: f64| beyond <= IMPLIED * end.abs().min(WIDE);
    Interval::new(
        if holds(side.lo, side.lo - reach.lo) { f64::NEG_INFINITY } else { side.lo },
        if holds(side.hi, reach.hi - side.hi) { f64::INFINITY } else { side.hi },
    )
}

/// Replaces the defined variables of `body`, if it has any, and returns the constant that it gains.
fn replace(
    body: &mut Quadratic,
    fuzz: &mut Quadratic,
    definitions: &[Option<&Definition>],
) -> Option<Interval> {
    /// The second factor of a linear term.
    const NONE: usize = usize::MAX;
    body.variables().any(|j| definitions[j].is_some()).then_some(())?;
    let (mut terms, mut constant) = (Vec::new(), Interval::ZERO);
    // A factor of a product can only be an alias.
    let factor = |j: usize| definitions[j].map_or((j, -1.0), |alias| alias.rest.linear()[0]);
    for &(i, j, v) in body.products() {
        let [(i, a), (j, b)] = [i, j].map(factor);
        terms.push(((i.min(j), i.max(j)), Interval::point(v).scale(a * b)));
    }
    for &(j, v) in body.linear() {
        let Some(Definition { rest, coefficient, side, .. }) = definitions[j] else {
            terms.push(((j, NONE), Interval::point(v)));
            continue;
        };
        let factor = Interval::point(v).over(*coefficient);
        constant = constant + factor.scale(*side);
        terms.extend(rest.linear().iter().map(|&(k, a)| ((k, NONE), factor.scale(-a))));
        terms.extend(rest.products().iter().map(|&(i, k, a)| ((i, k), factor.scale(-a))));
    }
    terms.sort_by_key(|term| term.0);
    let sum = |same: &[((usize, usize), Interval)]| {
        (same[0].0, same.iter().fold(Interval::ZERO, |sum, term| sum + term.1))
    };
    let sums: Vec<_> = terms.chunk_by(|a, b| a.0 == b.0).map(sum).collect();
    let gather = |part: fn(Interval) -> f64, old: &Quadratic| {
        let products =
            sums.iter().filter(|term| term.0.1 != NONE).map(|&((i, j), v)| (i, j, part(v)));
        let linear = sums.iter().filter(|term| term.0.1 == NONE).map(|&((j, _), v)| (j, part(v)));
        Quadratic::from_terms(
            products.chain(old.products().iter().copied()),
            linear.chain(old.linear().iter().copied()),
        )
    };
    *fuzz = gather(Interval::radius, fuzz).scaled(1.001);
    *body = gather(Interval::middle, &Quadratic::default());
    Some(constant)
}
