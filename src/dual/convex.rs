//! Convex structure that yields cuts: semidefinite forms and second-order cones.

use super::{Cut, Lift, Matrix, Reason, merge};
use crate::engine::sparse::gather;
use crate::numeric::Interval;
use crate::presolve::{Model, Row};

/// Σ|coefficient|·|column| on the box.
fn reach(terms: &[(usize, f64)], lift: &Lift, domain: &[Interval]) -> f64 {
    terms
        .iter()
        .filter(|term| term.1 != 0.0)
        .map(|&(column, v)| v.abs() * lift.range(column, domain).magnitude())
        .sum()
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
    pub fn tangent(
        &self,
        number: usize,
        x: &[f64],
        lift: &Lift,
        domain: &[Interval],
    ) -> Option<Cut> {
        let mut terms: Vec<(usize, f64)> = self.variables.iter().map(|&j| (j, 0.0)).collect();
        let (mut value, mut size) = (0.0, 0.0);
        for &(a, b, v) in &self.products {
            let (i, j) = (self.variables[a], self.variables[b]);
            terms[a].1 -= v * x[j];
            terms[b].1 -= v * x[i];
            terms.push((lift.column(i, j)?, v));
            value += v * x[i] * x[j];
            size += v.abs() * (x[i].abs() + 1e-300) * (x[j].abs() + domain[j].magnitude())
                + v.abs() * (x[j].abs() + 1e-300) * domain[i].magnitude();
        }
        let merged = merge(&mut terms);
        let error = f64::EPSILON * ((self.products.len() + 4) as f64 * size + merged);
        Some(Cut { terms, floor: -value, error, reason: Reason::Tangent(number) })
    }
}

/// Terms and a constant.
pub type Affine = (Vec<(usize, f64)>, f64);

/// A row that says ‖tail‖ ≤ head, for affine functions of x.
#[derive(Clone, Debug)]
pub struct Cone {
    pub row: usize,
    /// The head, then the tail.
    pub members: Vec<Affine>,
    /// How far rounding lets the norm pass the head.
    error: f64,
}

impl Cone {
    /// Recognises Σ dᵢ(xᵢ + oᵢ)² + k ≤ b·t·u in a side of row `number`, with k ≥ 0 and with t and
    /// u, which may be one variable, each of one sign on `domain`.
    pub fn recognise(model: &Model, number: usize, domain: &[Interval]) -> Option<Self> {
        let row = &model.rows[number];
        [(1.0, row.side.hi), (-1.0, -row.side.lo)]
            .into_iter()
            .filter(|side| side.1.is_finite())
            .find_map(|(sign, limit)| Self::of_side(row, number, sign, limit, domain))
    }

    fn of_side(
        row: &Row,
        number: usize,
        sign: f64,
        limit: f64,
        domain: &[Interval],
    ) -> Option<Self> {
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
        members.iter_mut().for_each(|member| _ = merge(&mut member.0));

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
        (matched == linear.len() && rest.hi >= 0.0).then(|| Self {
            row: number,
            members,
            error: 1.001 * (-rest.lo).max(0.0).sqrt(),
        })
    }

    /// The direction whose cut `x` violates most.
    pub fn direction(&self, x: &[f64]) -> Vec<f64> {
        self.members[1..].iter().map(|(terms, constant)| -gather(terms, x) - constant).collect()
    }

    /// The cut head + vᵀtail ≥ 0, where v is `direction` over `length`, shortened to at most 1.
    pub fn cut(&self, direction: &[f64], length: f64, lift: &Lift, domain: &[Interval]) -> Cut {
        let rounding = (self.members.len() + 8) as f64 * f64::EPSILON;
        let length = (direction.iter().map(|v| v * v).sum::<f64>().sqrt() * (1.0 + rounding))
            .max(length)
            .max(1e-150);
        let weights = std::iter::once(1.0).chain(direction.iter().map(|v| v / length));
        let (mut terms, mut constant, mut size) = (Vec::new(), 0.0, 0.0);
        for ((member, offset), weight) in self.members.iter().zip(weights) {
            terms.extend(member.iter().map(|&(j, v)| (j, weight * v)));
            constant += weight * offset;
            size += offset.abs() + reach(member, lift, domain);
        }
        merge(&mut terms);
        Cut {
            terms,
            floor: -constant - self.error,
            error: rounding * size,
            reason: Reason::Cone(self.row),
        }
    }
}
