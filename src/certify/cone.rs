//! Rows that are second-order cones, and their tangents.

use super::cut::{Cut, merge};
use crate::engine::sparse::gather;
use crate::numeric::Interval;
use crate::presolve::{Model, Row};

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
        (!model.is_recorded()).then_some(())?;
        let row = Some(&model.rows[number]).filter(|row| row.fuzz.nonzeros() == 0)?;
        [(1.0, row.side.hi), (-1.0, -row.side.lo)]
            .into_iter()
            .filter(|side| side.1.is_finite())
            .find_map(|(sign, limit)| Self::of_side(row, sign, limit, &model.domain))
    }

    /// Recognises u·(b·y + c·z) ≤ k·y·z on nonnegative variables, the perspective of a hyperbola,
    /// which is (k·z − b·u)(k·y − c·u) ≥ b·c·u². The two factors can be negative only where
    /// y = z = 0 < u, and the row `switch(u)` must rule that out.
    pub fn recognise_hyperbolic(
        model: &Model,
        number: usize,
        switch: impl Fn(usize) -> Option<usize>,
    ) -> Option<Self> {
        (!model.is_recorded()).then_some(())?;
        let is_exact = |row: &&Row| row.error == 0.0 && row.fuzz.nonzeros() == 0;
        let row = Some(&model.rows[number]).filter(is_exact)?;
        let (&[first, second, third], []) = (row.body.products(), row.body.linear()) else {
            return None;
        };
        let mut terms = [first, second, third];
        let sign = terms.iter().map(|term| term.2.signum()).sum::<f64>();
        (sign.abs() == 1.0 && row.side.scale(sign).hi == 0.0).then_some(())?;
        terms.sort_by(|a, b| (sign * a.2).total_cmp(&(sign * b.2)));
        let ((y, z, k), rest) = (terms[0], &terms[1..]);
        let beside = |j: usize| {
            let term = rest.iter().find(|term| term.0 == j || term.1 == j)?;
            Some((term.0 + term.1 - j, term.2.abs()))
        };
        let ((u, b), (same, c), k) = (beside(y)?, beside(z)?, k.abs());
        (u == same
            && u != y
            && u != z
            && y != z
            && [u, y, z].iter().all(|&j| model.domain[j].lo >= 0.0))
        .then_some(())?;
        let link = switch(u).filter(|&link| is_exact(&&model.rows[link]))?;
        model.switch(link, u).filter(|found| found.0 == y || found.0 == z)?;
        let members = [
            vec![(z, k), (y, k), (u, -(b + c))],
            vec![(z, k), (y, -k), (u, c - b)],
            vec![(u, 2.0 * b.sqrt() * c.sqrt())],
        ];
        Some(Self { members: members.map(|terms| (terms, 0.0)).into(), error: 0.0 })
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
