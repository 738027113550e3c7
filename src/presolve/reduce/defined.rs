//! Variables that an equality defines: objective variables, named products, named sums.

use super::eliminate::Uses;
use super::postsolve::Definition;
use crate::numeric::Interval;
use crate::presolve::Model;

/// A variable whose coefficient is below this share of the row's largest linear one is not solved
/// for, as its value would magnify the others' rounding. The objective's own variable is exempt.
const PIVOT: f64 = 1e-3;

impl Model {
    /// Definitions by quadratic equalities that make the model no larger. Linear equalities stay:
    /// they cost an LP little, and their products with bounds strengthen it.
    pub(super) fn defined_variables(&self, implied: &[Interval]) -> Vec<Definition> {
        let uses = self.uses();
        let (mut definitions, mut is_taken) = (Vec::new(), vec![false; self.variables()]);
        let mut is_used = vec![false; self.variables()];
        for (k, row) in self.rows.iter().enumerate().filter(|(_, row)| row.side.is_point()) {
            if row.body.variables().any(|j| is_taken[j]) {
                continue;
            }
            let largest = row.body.linear().iter().fold(0.0, |max, term| term.1.abs().max(max));
            let is_worthwhile = |&&(j, v): &&(usize, f64)| {
                let Uses { rows, cost, is_entangled, .. } = &uses[j];
                let (terms, places) =
                    (row.body.nonzeros() - 1, rows.len() - 1 + usize::from(*cost != 0.0));
                let is_objective = rows.len() == 1 && *cost != 0.0;
                !is_entangled
                    && !is_used[j]
                    && !self.domain[j].is_point()
                    && (is_objective || (!row.body.is_linear() && v.abs() >= PIVOT * largest))
                    && (terms == 1 || places <= 1)
            };
            let candidates = row.body.linear().iter().filter(is_worthwhile);
            let mut found: Vec<_> = candidates.collect();
            // The fewer bounds a variable has, the less of the row is left.
            let ends = |j: usize| {
                usize::from(self.domain[j].lo.is_finite())
                    + usize::from(self.domain[j].hi.is_finite())
            };
            found.sort_by_key(|term| (ends(term.0), uses[term.0].rows.len()));
            let define = |&&(j, v): &&(usize, f64)| {
                self.definition(j, (k, v), row.side.lo, &uses[j], implied)
            };
            // A row that would stay is only worth rewriting if it is the whole objective.
            let is_gain = |definition: &Definition| {
                definition.remaining_side(implied) == Interval::ALL
                    || (self.objective.nonzeros() == 1 && uses[definition.variable].cost != 0.0)
            };
            if let Some(definition) = found.iter().take(2).filter_map(define).find(is_gain) {
                is_taken[definition.variable] = true;
                definition.rest.variables().for_each(|j| is_used[j] = true);
                definitions.push(definition);
            }
        }
        definitions
    }
}
