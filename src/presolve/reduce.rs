//! Presolve for the search. Unlike scaling, it keeps only some optimum, not every feasible point.

use super::{Model, Propagator, Scaling};
use crate::numeric::Interval;

impl Model {
    /// Tightens and scales the user's model. `None` if propagation proves it infeasible.
    pub fn presolve(mut self) -> Option<(Model, Scaling)> {
        let mut domain = self.domain.clone();
        if Propagator::new(&self).run(&mut domain, f64::INFINITY, None).empty {
            return None;
        }
        self.domain = domain;
        self.fix_lone_variables();
        let (mut model, scaling) = self.for_search(&self.concave_and_unconstrained());
        model.break_mirror_symmetry();
        Some((model, scaling))
    }

    /// Sends each variable that is in no row and no product to its better end, if that is finite.
    fn fix_lone_variables(&mut self) {
        let mut slopes = vec![Some(0.0); self.variables()];
        self.objective.linear().iter().for_each(|&(j, v)| slopes[j] = Some(v));
        let factors = self.products().flat_map(|(i, j)| [i, j]);
        self.rows
            .iter()
            .flat_map(|row| row.body.variables())
            .chain(factors)
            .for_each(|j| slopes[j] = None);
        for (range, slope) in self.domain.iter_mut().zip(slopes) {
            let best = slope.map(|v| range.clamp(if v == 0.0 { 0.0 } else { -v * f64::INFINITY }));
            *range = best.filter(|v| v.is_finite()).map_or(*range, Interval::point);
        }
    }

    /// The variables in no row along which the objective is concave. One end is always as good as
    /// any point between.
    fn concave_and_unconstrained(&self) -> Vec<bool> {
        let mut at_an_end: Vec<bool> = self.domain.iter().map(|range| range.is_bounded()).collect();
        self.rows.iter().flat_map(|row| row.body.variables()).for_each(|j| at_an_end[j] = false);
        for &(i, j, v) in self.objective.products() {
            at_an_end[j] &= i != j || v < 0.0;
        }
        at_an_end
    }

    /// If mirroring every variable in its interval changes nothing, as in a maximum cut, keeps
    /// the lower half of the interval of the variable with the most weight.
    fn break_mirror_symmetry(&mut self) {
        let binary = Interval::new(0.0, 1.0);
        if !self.rows.is_empty()
            || self.objective.is_linear()
            || (0..self.variables()).any(|j| self.domain[j] != binary || !self.is_integer(j))
        {
            return;
        }
        let (centred, _) = self.on_unit_box(&self.domain);
        if centred.objective.linear().is_empty() && centred.error < 1e-300 {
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

    /// The spacing of the objective's values around its constant, or 0 if they have none.
    pub fn objective_step(&self) -> f64 {
        if self.objective.variables().any(|j| !self.is_integer(j)) {
            return 0.0;
        }
        // The remainder of two doubles is exact, so this is their true greatest common divisor.
        let divisor = self.objective.coefficients().fold(0.0, |mut a: f64, b| {
            let mut b = b.abs();
            while b > 0.0 && a != b {
                (a, b) = (b, a % b);
            }
            a
        });
        if divisor > 1e-7 { divisor } else { 0.0 }
    }
}
