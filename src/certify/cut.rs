//! Rows with fixed coefficients: tangents of convex forms and of cones, and the cutoff.

use super::Matrix;
use crate::dual::Lift;
use crate::engine::sparse::gather;
use crate::numeric::Interval;
use crate::presolve::{Model, Row};

/// Σ terms ≥ floor at every feasible point whose objective is at most `cutoff`.
#[derive(Clone, Debug, PartialEq)]
pub struct Cut {
    /// Each column, once, with an interval that holds its exact coefficient.
    pub(super) terms: Vec<(usize, Interval)>,
    pub(super) floor: f64,
    pub(super) cutoff: f64,
}

impl Cut {
    fn new(mut terms: Vec<(usize, Interval)>, floor: f64) -> Self {
        merge(&mut terms);
        Self { terms, floor, cutoff: f64::INFINITY }
    }

    /// The objective is at most `cutoff`.
    pub fn cutoff(model: &Model, lift: &Lift, cutoff: f64) -> Self {
        let terms = lift.objective().iter().map(|&(column, v)| (column, Interval::point(-v)));
        let fuzz = lift.terms(&model.fuzz).map(|(column, e)| (column, Interval::new(-e, e)));
        let floor = (model.constant_range() - Interval::point(cutoff)).lo;
        Self { cutoff, ..Self::new(terms.chain(fuzz).collect(), floor) }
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
pub(super) fn merge<T: Copy + std::ops::Add<Output = T>>(terms: &mut Vec<(usize, T)>) {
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
    variables: Vec<usize>,
    /// By place in `variables`.
    products: Vec<(usize, usize, f64)>,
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
        Some(Self { variables, products })
    }

    pub fn products(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.products.iter().map(|&(i, j, v)| (self.variables[i], self.variables[j], v))
    }

    /// The cut (x − x̂)ᵀP(x − x̂) ≥ 0 at `x`. The lift must have the form's products.
    pub fn tangent(&self, x: &[f64], lift: &Lift) -> Option<Cut> {
        let mut terms: Vec<_> = self.variables.iter().map(|&j| (j, Interval::ZERO)).collect();
        let mut value = Interval::ZERO;
        for &(a, b, v) in &self.products {
            let (i, j) = (self.variables[a], self.variables[b]);
            let [by_i, by_j] = [i, j].map(|k| Interval::point(x[k]).scale(v));
            terms[a].1 = terms[a].1 - by_j;
            terms[b].1 = terms[b].1 - by_i;
            terms.push((lift.column(i, j)?, Interval::point(v)));
            value = value + by_i.scale(x[j]);
        }
        Some(Cut::new(terms, -value.hi))
    }
}

/// Terms and a constant.
pub type Affine = (Vec<(usize, f64)>, f64);

/// A row that says ‖tail‖ ≤ head, for affine functions of x.
#[derive(Clone, Debug)]
pub struct Cone {
    /// The head, then the tail.
    members: Vec<Affine>,
    /// How far rounding lets the norm pass the head.
    error: f64,
}

impl Cone {
    /// Recognises Σ dᵢ(xᵢ + oᵢ)² + k ≤ b·t·u in a side of a row, with k ≥ 0 and with t and u,
    /// which may be one variable, each of one sign on the model's box.
    pub fn recognise(model: &Model, number: usize) -> Option<Self> {
        let row = Some(&model.rows[number]).filter(|row| row.fuzz.nonzeros() == 0)?;
        [(1.0, row.side.hi), (-1.0, -row.side.lo)]
            .into_iter()
            .filter(|side| side.1.is_finite())
            .find_map(|(sign, limit)| Self::of_side(row, sign, limit, &model.domain))
    }

    fn of_side(row: &Row, sign: f64, limit: f64, domain: &[Interval]) -> Option<Self> {
        let signed = || row.body.products().iter().map(|&(i, j, v)| (i, j, sign * v));
        let is_square = |product: &(usize, usize, f64)| product.0 == product.1 && product.2 > 0.0;
        let mut others = signed().filter(|product| !is_square(product));
        let (t, u, v) = others.next().filter(|_| others.next().is_none())?;
        let orientation = |j: usize| {
            if domain[j].lo >= 0.0 { Some(1.0) } else { (domain[j].hi <= 0.0).then_some(-1.0) }
        };
        let (along_t, along_u) = (orientation(t)?, orientation(u)?);
        let half = 0.5 * Some(-v * along_t * along_u).filter(|&b| b > 0.0)?.sqrt();
        let head = |side: f64| (vec![(t, half * along_t), (u, side * half * along_u)], 0.0);
        let mut members = vec![head(1.0), head(-1.0)];
        members.iter_mut().for_each(|member| merge(&mut member.0));

        let (linear, mut matched) = (row.body.linear(), 0);
        let mut rest = Interval::point(-limit).widen(row.error);
        for (j, _, d) in signed().filter(is_square) {
            let slope = linear
                .binary_search_by_key(&j, |term| term.0)
                .map_or(0.0, |place| sign * linear[place].1);
            matched += usize::from(slope != 0.0);
            rest = rest - Interval::point(slope).square().over(4.0 * d);
            members.push((vec![(j, d.sqrt())], 0.5 * slope / d.sqrt()));
        }
        members.push((Vec::new(), rest.lo.max(0.0).sqrt()));
        (matched == linear.len() && rest.hi >= 0.0)
            .then(|| Self { members, error: 1.001 * (-rest.lo).max(0.0).sqrt() })
    }

    /// The head, then the tail.
    pub fn members(&self) -> &[Affine] {
        &self.members
    }

    /// The direction whose cut `x` violates most.
    pub fn direction(&self, x: &[f64]) -> Vec<f64> {
        self.members[1..].iter().map(|(terms, constant)| -gather(terms, x) - constant).collect()
    }

    /// The cut head + vᵀtail ≥ 0, where v is `direction` over `length`, shortened to at most 1.
    pub fn cut(&self, direction: &[f64], length: f64) -> Cut {
        let rounding = (self.members.len() + 8) as f64 * f64::EPSILON;
        let length = (direction.iter().map(|v| v * v).sum::<f64>().sqrt() * (1.0 + rounding))
            .max(length)
            .max(1e-150);
        let tail = direction.iter().map(|v| v / length).chain(std::iter::repeat(0.0));
        let weights = std::iter::once(1.0).chain(tail);
        let (mut terms, mut constant) = (Vec::new(), Interval::point(self.error));
        // The members themselves are rounded, having come through square roots.
        let weighted = |weight: f64, v: f64| Interval::point(weight * v).widen(rounding * v.abs());
        for ((member, offset), weight) in self.members.iter().zip(weights) {
            terms.extend(member.iter().map(|&(j, v)| (j, weighted(weight, v))));
            constant = constant + weighted(weight, *offset);
        }
        Cut::new(terms, -constant.hi)
    }
}
