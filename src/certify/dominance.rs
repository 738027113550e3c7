//! Dominance: reductions that keep some optimum, though not every feasible point.

use super::record::{Event, Trail};
use crate::Problem;
use crate::numeric::{Interval, power_of_two};
use crate::presolve::{Model, Row, Scaling, Stem};

impl Model {
    /// The variables, with repeats, that are in a row or whose part in the objective is in doubt.
    fn held_variables(&self) -> impl Iterator<Item = usize> {
        let rows =
            self.rows.iter().flat_map(|row| row.body.variables().chain(row.fuzz.variables()));
        rows.chain(self.fuzz.variables())
    }

    /// Sends each variable that is in no row and no product to its better end, if that is finite.
    pub(super) fn fix_lone_variables(&mut self) {
        let mut slopes = vec![Some(0.0); self.variables()];
        self.objective.linear().iter().for_each(|&(j, v)| slopes[j] = Some(v));
        let factors = self.products().flat_map(|(i, j)| [i, j]);
        self.held_variables().chain(factors).for_each(|j| slopes[j] = None);
        for (range, slope) in self.domain.iter_mut().zip(slopes) {
            let best = slope.map(|v| range.clamp(if v == 0.0 { 0.0 } else { -v * f64::INFINITY }));
            *range = best.filter(|v| v.is_finite()).map_or(*range, Interval::point);
        }
    }

    /// The variables that can be made binary, with their two values at the ends of their intervals.
    /// The rows that only say so are dropped.
    pub(super) fn variables_at_an_end(&mut self, trail: &mut Option<Trail>) -> Vec<bool> {
        let domain = self.domain.clone();
        // A proof needs to divide by the width, and to name the row.
        let is_exact = |j: usize| {
            let width = Interval::point(domain[j].hi) - Interval::point(domain[j].lo);
            width == Interval::point(power_of_two(width.lo))
        };
        let is_provable =
            |j: usize, row: &Row| is_exact(j) && matches!(row.recipe.stem, Stem::Row(_));
        let roots = self.take_two_valued(|j, row| trail.is_none() || is_provable(j, row));
        let mut at_an_end = self.concave_and_unconstrained();
        if let Some(trail) = trail {
            for &(variable, ref row) in &roots {
                let Stem::Row(row) = row.recipe.stem else { continue };
                trail.push(Event::Roots { row, variable, range: domain[variable] });
                at_an_end[variable] = false;
            }
            let is_own = self.has_given_objective();
            (0..domain.len()).for_each(|j| at_an_end[j] &= is_own && is_exact(j));
            let is_new = |&j: &usize| at_an_end[j] && !self.is_two_valued(j, domain[j]);
            let ends: Vec<_> = (0..domain.len()).filter(is_new).map(|j| (j, domain[j])).collect();
            if !ends.is_empty() {
                trail.push(Event::Ends(ends));
            }
        }
        roots.into_iter().for_each(|(j, _)| at_an_end[j] = true);
        at_an_end
    }

    /// A proof's rules of dominance speak of the objective as the user wrote it.
    fn has_given_objective(&self) -> bool {
        self.lineage
            .as_ref()
            .is_some_and(|lineage| matches!(lineage.objective.stem, Stem::Objective))
    }

    /// The variables in no row along which the objective is concave. One end is always as good as
    /// any point between.
    fn concave_and_unconstrained(&self) -> Vec<bool> {
        let mut at_an_end: Vec<bool> = self.domain.iter().map(|range| range.is_bounded()).collect();
        self.held_variables().for_each(|j| at_an_end[j] = false);
        for &(i, j, v) in self.objective.products() {
            at_an_end[j] &= i != j || v < 0.0;
        }
        at_an_end
    }

    /// If mirroring every variable in its interval changes nothing, as in a maximum cut, keeps
    /// the lower half of the interval of the variable with the most weight.
    pub(super) fn break_mirror_symmetry(
        &mut self,
        problem: &Problem,
        scaling: &Scaling,
        trail: &mut Option<Trail>,
    ) {
        let binary = Interval::new(0.0, 1.0);
        let is_provable = || {
            let is_there =
                |j: usize| scaling.maps[j].scale != 0.0 || problem.lower()[j] == problem.upper()[j];
            self.has_given_objective() && problem.objective().variables().all(is_there)
        };
        if !self.rows.is_empty()
            || (trail.is_some() && !is_provable())
            || self.objective.is_linear()
            || (0..self.variables()).any(|j| self.domain[j] != binary || !self.is_integer(j))
        {
            return;
        }
        let (centred, _) = self.on_unit_box(&self.domain);
        if centred.objective.linear().is_empty() && centred.error == 0.0 {
            let mut weights = vec![0.0; self.variables()];
            self.objective
                .products()
                .iter()
                .for_each(|&(i, j, v)| [i, j].into_iter().for_each(|k| weights[k] += v.abs()));
            let heaviest =
                (0..weights.len()).max_by(|&a, &b| f64::total_cmp(&weights[a], &weights[b]));
            let Some(j) = heaviest else { return };
            self.domain[j] = Interval::ZERO;
            trail.iter_mut().for_each(|trail| trail.push(Event::Mirror(scaling.kept[j])));
        }
    }
}
