//! Dominance: reductions that keep some optimum, though not every feasible point.

use crate::numeric::Interval;
use crate::presolve::Model;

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

    /// The variables in no row along which the objective is concave. One end is always as good as
    /// any point between.
    pub(super) fn concave_and_unconstrained(&self) -> Vec<bool> {
        let mut at_an_end: Vec<bool> = self.domain.iter().map(|range| range.is_bounded()).collect();
        self.held_variables().for_each(|j| at_an_end[j] = false);
        for &(i, j, v) in self.objective.products() {
            at_an_end[j] &= i != j || v < 0.0;
        }
        at_an_end
    }

    /// If mirroring every variable in its interval changes nothing, as in a maximum cut, keeps
    /// the lower half of the interval of the variable with the most weight.
    pub(super) fn break_mirror_symmetry(&mut self) {
        let binary = Interval::new(0.0, 1.0);
        if !self.rows.is_empty()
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
            heaviest.into_iter().for_each(|j| self.domain[j] = Interval::ZERO);
        }
    }
}
