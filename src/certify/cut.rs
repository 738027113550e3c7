//! Rows with fixed coefficients: tangents of convex forms, odd cycles, and the cutoff.

use std::sync::Arc;

use super::Matrix;
use super::record::CutReason;
use crate::dual::Lift;
use crate::numeric::Interval;
use crate::presolve::Model;

/// Σ terms ≥ floor at every feasible point whose objective is at most `cutoff`. One that was
/// made on a box or a region holds only there.
#[derive(Clone, Debug)]
pub struct Cut {
    /// Each column, once, with an interval that holds its exact coefficient.
    pub(super) terms: Vec<(usize, Interval)>,
    pub(super) floor: f64,
    pub(super) cutoff: f64,
    /// What the floor would lose if the rows behind it were loosened by their slack.
    pub(super) slack: f64,
    pub(super) reason: CutReason,
}

impl Cut {
    pub(super) fn new(mut terms: Vec<(usize, Interval)>, floor: f64) -> Self {
        merge(&mut terms);
        Self { terms, floor, cutoff: f64::INFINITY, slack: 0.0, reason: CutReason::Unknown }
    }

    /// The objective is at most `cutoff`.
    pub fn cutoff(model: &Model, lift: &Lift, cutoff: f64) -> Self {
        let terms = lift.objective().iter().map(|&(column, v)| (column, Interval::point(-v)));
        let fuzz = lift.terms(&model.fuzz).map(|(column, e)| (column, Interval::new(-e, e)));
        let floor = (model.constant_range() - Interval::point(cutoff)).lo;
        let objective = model.lineage.as_ref().map(|lineage| lineage.objective.clone());
        let reason = objective.map_or(CutReason::Unknown, CutReason::Cutoff);
        Self { cutoff, reason, ..Self::new(terms.chain(fuzz).collect(), floor) }
    }

    /// For a closed walk on variables within [0, 1], each with a mark for the edge after it: the ends
    /// cannot differ on exactly the marked edges if those are odd in number. The sum that says so is
    /// linear in each variable and holds at the corners.
    pub fn odd_cycle(walk: &[(usize, bool)], lift: &Lift, domain: &[Interval]) -> Option<Self> {
        let marked = walk.iter().filter(|step| step.1).count();
        let mut terms = Vec::with_capacity(3 * walk.len());
        for (&(i, is_marked), &(j, _)) in walk.iter().zip(walk.iter().cycle().skip(1)) {
            (i != j && Interval::new(0.0, 1.0).contains(domain[i])).then_some(())?;
            let sign = if is_marked { -1.0 } else { 1.0 };
            let difference = [(i, sign), (j, sign), (lift.column(i, j)?, -2.0 * sign)];
            terms.extend(difference.map(|(column, v)| (column, Interval::point(v))));
        }
        let mut cut = Self::new(terms, 1.0 - marked as f64);
        cut.terms.retain(|term| term.1 != Interval::ZERO);
        cut.reason = CutReason::OddCycle(walk.into());
        (marked % 2 == 1).then_some(cut)
    }

    pub fn reason(&self) -> &CutReason {
        &self.reason
    }

    /// The rounded coefficient of each column.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (usize, f64)> {
        self.terms.iter().map(|&(column, range)| (column, range.middle()))
    }

    /// How far the columns' `values` fall short of the cut.
    pub fn violation(&self, values: &[f64]) -> f64 {
        self.floor - self.terms().map(|(column, v)| v * values[column]).sum::<f64>()
    }
}

/// Adds up the terms of each column.
pub fn merge<T: Copy + std::ops::Add<Output = T>>(terms: &mut Vec<(usize, T)>) {
    terms.sort_by_key(|term| term.0);
    terms.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        if same {
            kept.1 = kept.1 + next.1;
        }
        same
    });
}

/// A form xᵀPx whose matrix has been verified to be positive semidefinite.
#[derive(Clone, Debug)]
pub struct ConvexForm {
    variables: Arc<[usize]>,
    /// By place in `variables`.
    products: Arc<[(usize, usize, f64)]>,
}

impl ConvexForm {
    /// The form with these products, its diagonal grown by the least share that can be verified,
    /// up to `most_growth`.
    pub fn new(
        variables: Vec<usize>,
        products: &[(usize, usize, f64)],
        most_growth: f64,
    ) -> Option<Self> {
        let p = variables.len();
        let place = |j: usize| variables.partition_point(|&v| v < j);
        let margin = Matrix::margin(p);
        let growths = std::iter::successors(Some(4.0 * margin), |growth| Some(growth * 10.0))
            .take_while(|&growth| growth <= most_growth);
        let products = growths
            .map(|growth| {
                products
                    .iter()
                    .map(|&(i, j, v)| {
                        (place(i), place(j), if i == j { v * (1.0 + growth) } else { v })
                    })
                    .collect::<Vec<_>>()
            })
            .find(|grown| Matrix::is_convex(p, grown, 0.0))?;
        Some(Self { variables: variables.into(), products: products.into() })
    }

    /// Its variables, and its products by their places among those.
    pub fn parts(&self) -> (&[usize], &[(usize, usize, f64)]) {
        (&self.variables, &self.products)
    }

    pub fn products(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.products.iter().map(|&(i, j, v)| (self.variables[i], self.variables[j], v))
    }

    /// The cut (x − x̂)ᵀP(x − x̂) ≥ 0 at `x`. The lift must have the form's products.
    pub fn tangent(&self, x: &[f64], lift: &Lift) -> Option<Cut> {
        let mut terms: Vec<_> = self.variables.iter().map(|&j| (j, Interval::ZERO)).collect();
        let mut value = Interval::ZERO;
        for &(a, b, v) in self.products.iter() {
            let (i, j) = (self.variables[a], self.variables[b]);
            let [by_i, by_j] = [i, j].map(|k| Interval::point(x[k]).scale(v));
            terms[a].1 = terms[a].1 - by_j;
            terms[b].1 = terms[b].1 - by_i;
            terms.push((lift.column(i, j)?, Interval::point(v)));
            value = value + by_i.scale(x[j]);
        }
        let reason =
            CutReason::Tangent(self.clone(), self.variables.iter().map(|&j| x[j]).collect());
        Some(Cut { reason, ..Cut::new(terms, -value.hi) })
    }
}
