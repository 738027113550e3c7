//! The local methods' sense of size at one point, so that their tolerances suit any scaling.

use super::newton::Newton;
use crate::numeric::Interval;

pub struct Units {
    /// A long step in each variable; 0 if it is fixed.
    pub variable: Vec<f64>,
    /// The change in each row over such a step; 0 if no free variable is in it.
    pub row: Vec<f64>,
    pub objective: f64,
}

impl Units {
    /// Linearises `newton` at `x`.
    pub fn at(newton: &mut Newton, domain: &[Interval], x: &[f64]) -> Self {
        newton.linearise(x);
        let model = newton.model;
        let size = |j: usize| {
            let (range, user_unit) = (domain[j], 1e9 * model.resolution[j]);
            let natural = (30.0 * x[j].abs().max(user_unit)).min(x[j].abs().max(1.0));
            if model.is_fixed(j, range) { 0.0 } else { natural.min(model.domain[j].width()) }
        };
        let variable: Vec<f64> = (0..x.len()).map(size).collect();
        // The products count too, or a row would vanish where its gradient does.
        let change = |body: &crate::Quadratic, gradient: &mut dyn Iterator<Item = (usize, f64)>| {
            let curved =
                body.products().iter().map(|&(i, j, v)| 0.1 * v * variable[i] * variable[j]);
            gradient
                .map(|(j, v)| v * variable[j])
                .chain(curved)
                .fold(0.0, |max, v| v.abs().max(max))
        };
        let row =
            model.rows.iter().enumerate().map(|(k, row)| change(&row.body, &mut newton.row(k)));
        let row = row.map(|size| if size > 1e-14 { size } else { 0.0 }).collect();
        let objective = change(&model.objective, &mut newton.gradient.iter().copied().enumerate());
        Self { variable, row, objective: if objective > 1e-100 { objective } else { 1.0 } }
    }

    /// 1/size², or 0 for a row without a free variable.
    pub fn row_weight(&self, k: usize) -> f64 {
        if self.row[k] > 0.0 { self.row[k].powi(-2) } else { 0.0 }
    }
}
