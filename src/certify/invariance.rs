//! Lagrangians that are exactly flat along a direction of free variables, as (x − y)² is.
//!
//! No factorisation in doubles can prove such a form semidefinite. But if Gd = 0 and Fᵀd = 0 hold
//! in rationals, L is the same all along d, and one variable of d can be set to zero.

use super::Lagrangian;
use super::repair::{Direction, Repair};
use crate::numeric::{Elimination, Equation, Exact, Interval, Scalar, residual};

/// Finding the directions may cost this much, about a tenth of a second, and so much more per term.
const BUDGET: (usize, usize) = (2_000_000, 200);
/// An engine's multipliers on quadratic rows make the numbers long and G singular only by luck,
/// or in a small model. They get this share of the budget.
const WITH_ROWS: usize = 20;

impl Repair<'_> {
    /// Rebuilds `lagrangian` for multipliers that make it flat wherever its curvature in the
    /// `free` variables is zero. Returns a box on which it has the same least value as when those
    /// variables take any values at all.
    pub fn flatten(
        &mut self,
        lagrangian: &mut Lagrangian,
        sigma: &[f64],
        free: &[bool],
    ) -> Option<Vec<Interval>> {
        let multipliers = self.mend::<Exact>(lagrangian, self.multipliers(sigma), &[])?;
        let (directions, leaders) = self.null_directions(lagrangian, &multipliers, free)?;
        self.mend(lagrangian, multipliers, &directions)?;
        let mut domain = self.space.domain.to_vec();
        (0..domain.len()).filter(|&j| free[j]).for_each(|j| domain[j] = Interval::ALL);
        leaders.into_iter().for_each(|j| domain[j] = Interval::ZERO);
        Some(domain)
    }

    /// A basis of the directions of `free` variables with Gd = 0, and for each the variable that
    /// moves in no other. `None` if there is none.
    fn null_directions(
        &self,
        lagrangian: &Lagrangian,
        multipliers: &[Exact],
        free: &[bool],
    ) -> Option<(Vec<Direction<Exact>>, Vec<usize>)> {
        let (lift, n) = (self.space.lift, free.len());
        let moves = |&c: &usize| lift.factors(c).is_some_and(|(i, j)| free[i] || free[j]);
        let columns: Vec<usize> = lagrangian.columns().filter(moves).collect();
        let coefficients = self.equations::<Exact>(&columns, |k| !multipliers[k].is_zero())?;
        let mut g = vec![Equation::new(); n];
        for (&column, equation) in columns.iter().zip(&coefficients) {
            let ((i, j), entry) = (lift.factors(column)?, residual(equation, multipliers));
            if i == j {
                g[i].push((j, &entry + &entry));
            } else {
                g[i].push((j, entry.clone()));
                g[j].push((i, entry));
            }
        }
        for row in &mut g {
            row.retain(|term| free[term.0] && !term.1.is_zero());
            row.sort_by_key(|term| term.0);
        }

        let mut budget = BUDGET.0 + BUDGET.1 * columns.len();
        if coefficients.iter().flatten().any(|term| term.0 < self.space.rows.len()) {
            budget /= WITH_ROWS;
        }
        let elimination = Elimination::new(g, |_| 1.0, budget)?;
        let mut leads = free.to_vec();
        elimination.pivots().for_each(|j| leads[j] = false);
        let leaders: Vec<usize> = (0..n).filter(|&j| leads[j]).collect();
        let mut directions = Vec::new();
        for &leader in &leaders {
            let mut d = vec![Exact::ZERO; n];
            d[leader] = Exact::exactly(1.0);
            budget = budget.checked_sub(n)?;
            elimination.substitute(&mut d, &mut budget)?.iter().all(Exact::is_zero).then_some(())?;
            directions.push(d.into_iter().enumerate().filter(|term| !term.1.is_zero()).collect());
        }
        (!leaders.is_empty()).then_some((directions, leaders))
    }
}
