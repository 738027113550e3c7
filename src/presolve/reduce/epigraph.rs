//! Epigraph variables: one that the objective pushes against its only row is at that row.

use super::eliminate::needed;
use super::postsolve::{Definition, Postsolve};
use crate::numeric::Interval;
use crate::presolve::Model;

impl Model {
    /// If the objective is one variable whose own bound may be reached first, that bound becomes
    /// the floor of `postsolve`.
    pub(super) fn epigraphs(
        &self,
        implied: &[Interval],
        postsolve: &mut Postsolve,
    ) -> Vec<Definition> {
        let (mut definitions, mut is_taken) = (Vec::new(), vec![false; self.rows.len()]);
        for (j, uses) in self.uses().iter().enumerate() {
            let [(k, coefficient)] = uses.rows[..] else { continue };
            let (row, range) = (&self.rows[k], self.domain[j]);
            // The objective gains as the row's value moves this way.
            let falls = uses.cost * coefficient > 0.0;
            let (side, other) =
                if falls { (row.side.lo, row.side.hi) } else { (row.side.hi, row.side.lo) };
            let is_pushed = uses.cost != 0.0 && side.is_finite() && other.is_infinite();
            if !is_pushed || uses.is_entangled || range.is_point() || is_taken[k] {
                continue;
            }
            let Some(definition) = self.definition(j, (k, coefficient), side, uses, implied) else {
                continue;
            };
            let before_bound = if uses.cost > 0.0 {
                Interval::at_least(range.lo)
            } else {
                Interval::at_most(range.hi)
            };
            let allowed = Interval::point(side) - before_bound.scale(coefficient);
            if needed(allowed, &definition.rest, implied) != Interval::ALL {
                if self.objective.nonzeros() + self.fuzz.nonzeros() > 1 {
                    continue;
                }
                postsolve.floor =
                    postsolve.floor.max((range.scale(uses.cost) + self.constant_range()).lo);
            }
            is_taken[k] = true;
            definitions.push(Definition { away: uses.cost.signum(), ..definition });
        }
        definitions
    }
}
