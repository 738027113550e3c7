//! Proving unboundedness: a feasible x and a direction d along which x + t·d stays feasible for
//! all t ≥ 0 while the objective falls without end.
//!
//! On the ray each function is g(x) + t·∇g(x)ᵀd + t²·q(d), so two signs per function decide.

use std::sync::Arc;

use fastrand::Rng;

use super::active::{ActiveSet, Aim, refine};
use super::newton::{Newton, Pattern};
use super::{Finder, Point, barrier, sample};
use crate::Quadratic;
use crate::engine::dense::max_abs;
use crate::numeric::Interval;
use crate::presolve::{Model, Row};

/// A sum this small against its terms is zero but for rounding.
const ROUNDING: f64 = 1e-14;
/// The objective must fall by at least this much against its terms.
const CLEAR: f64 = 1e-7;
const STARTS: usize = 6;

/// The curvature and the slope of `body` along the ray, each with the size of its terms.
fn trend(body: &Quadratic, x: &[f64], d: &[f64]) -> [(f64, f64); 2] {
    let total = |terms: &mut dyn Iterator<Item = f64>| {
        terms.fold((0.0, 0.0), |(sum, size), v| (sum + v, size + v.abs()))
    };
    let crossed = body.products().iter().flat_map(|&(i, j, v)| [v * x[i] * d[j], v * d[i] * x[j]]);
    let slope = total(&mut body.linear().iter().map(|&(j, v)| v * d[j]).chain(crossed));
    [total(&mut body.products().iter().map(|&(i, j, v)| v * d[i] * d[j])), slope]
}

impl Finder<'_> {
    /// A point and a ray from it, in the user's variables. `hint` is a direction to try first.
    pub fn ray(
        &self,
        point: &Arc<Point>,
        hint: Option<&[f64]>,
        rng: &mut Rng,
    ) -> Option<(Arc<Point>, Vec<f64>)> {
        if self.model.domain.iter().all(|range| range.is_bounded()) {
            return None;
        }
        if let Some(found) = hint.and_then(|d| self.certify(point, d)) {
            return Some(found);
        }
        // First by curvature alone, since a far start can mend the slopes; then by both.
        [false, true].into_iter().find_map(|with_slopes| {
            let cone = self.recession_model(&point.z, with_slopes);
            let pattern = Pattern::new(&cone)?;
            let mut newton = Newton::new(&cone, &pattern, self.control);
            (0..STARTS).find_map(|_| {
                let (mut d, _) = barrier::minimise(
                    &mut newton,
                    &cone.domain,
                    &sample::in_box(&cone.domain, rng),
                    barrier::WIDE,
                )?;
                let plain = self.certify(point, &d);
                let mut set = ActiveSet::at(&cone, &cone.domain, &d, 1e-6);
                (0..d.len())
                    .filter(|&j| d[j].abs() < 1e-3)
                    .for_each(|j| set.variables[j] = Some(0.0));
                refine(&mut newton, &cone.domain, &mut d, &mut set, Aim::Feasible(0.0));
                plain.or_else(|| self.certify(point, &d))
            })
        })
    }

    /// The directions from `z` in the unit box that no row forbids, by how fast the objective falls.
    fn recession_model(&self, z: &[f64], with_slopes: bool) -> Model {
        let cone = |range: Interval, reach: f64| {
            Interval::new(
                if range.lo.is_finite() { 0.0 } else { -reach },
                if range.hi.is_finite() { 0.0 } else { reach },
            )
        };
        let domain: Vec<Interval> =
            self.model.domain.iter().map(|&range| cone(range, 1.0)).collect();
        let moves = |j: usize| !domain[j].is_point();
        let parts = |body: &Quadratic| {
            let crossed =
                body.products().iter().flat_map(|&(i, j, v)| [(i, v * z[j]), (j, v * z[i])]);
            let slope = Quadratic::from_terms(
                [],
                body.linear().iter().copied().chain(crossed).filter(|term| moves(term.0)),
            );
            (
                Quadratic::from_terms(
                    body.products().iter().copied().filter(|term| moves(term.0) && moves(term.1)),
                    [],
                ),
                slope,
            )
        };
        let mut rows = Vec::new();
        let mut require = |body: Quadratic, side: Interval| {
            rows.extend((body.nonzeros() > 0).then_some(Row {
                body,
                side: cone(side, f64::INFINITY),
                error: 0.0,
                slack: 0.0,
            }));
        };
        for row in &self.model.rows {
            let (curvature, slope) = parts(&row.body);
            if with_slopes || curvature.is_linear() || row.side.is_bounded() {
                require(slope, row.side);
            }
            require(curvature, row.side);
        }
        let (curvature, slope) = parts(&self.model.objective);
        let falling = if with_slopes || curvature.is_linear() { slope.linear() } else { &[] };
        let objective =
            Quadratic::from_terms(curvature.products().iter().copied(), falling.iter().copied());
        require(curvature, Interval::at_most(0.0));
        Model {
            objective,
            constant: 0.0,
            error: 0.0,
            rows,
            step: vec![0.0; z.len()],
            resolution: vec![1e-9; z.len()],
            domain,
            rigorous: false,
        }
    }

    /// Tries `direction`, in the model's variables, as it is and rounded to simple ratios.
    fn certify(&self, point: &Arc<Point>, direction: &[f64]) -> Option<(Arc<Point>, Vec<f64>)> {
        let (problem, scaling) = (self.problem, self.scaling);
        let noise = 1e-9 * max_abs(direction);
        let mut d = vec![0.0; problem.num_variables()];
        for (&j, &v) in scaling.kept.iter().zip(direction).filter(|pair| pair.1.abs() > noise) {
            d[j] = v * scaling.maps[j].scale;
        }
        let largest = |integer: bool| {
            (0..d.len())
                .filter(|&j| !integer || problem.integer()[j])
                .map(|j| d[j].abs())
                .fold(0.0, f64::max)
        };
        let unit = if largest(true) > 0.0 { largest(true) } else { largest(false) };
        let multiples = [1.0, 2.0, 3.0, 12.0, 60.0, 2520.0, 720720.0];
        let candidates = multiples
            .into_iter()
            .flat_map(|multiple| [(multiple, true), (multiple, false)])
            .map(|(multiple, all)| {
                let scaled = d.iter().map(|v| v / unit * multiple).zip(problem.integer());
                scaled
                    .map(|(v, &integer)| if all || integer { v.round() + 0.0 } else { v })
                    .collect::<Vec<f64>>()
            });
        candidates.filter(|d| d.iter().all(|v| v.is_finite())).find_map(|d| {
            [0.0, 1.0, 32.0, 1024.0, 32768.0].into_iter().find_map(|distance| {
                let x: Vec<f64> = point.x.iter().zip(&d).map(|(x, d)| x + distance * d).collect();
                let start =
                    self.is_ray(&x, &d).then(|| self.check(&scaling.reduce(&x), point.route))??;
                self.is_ray(&start.x, &d).then(|| (start, d.clone()))
            })
        })
    }

    /// Checked on the user's own data.
    fn is_ray(&self, x: &[f64], d: &[f64]) -> bool {
        let problem = self.problem;
        let allowed = |lower: f64, upper: f64, (v, size): (f64, f64)| {
            (lower.is_infinite() || v >= -ROUNDING * size)
                && (upper.is_infinite() || v <= ROUNDING * size)
        };
        let [curvature, slope] =
            trend(problem.objective(), x, d).map(|(v, size)| (problem.sense().sign() * v, size));
        // Any positive curvature wins in the end, so rounding must not hide one.
        let is_flat = || {
            let products =
                Quadratic::from_terms(problem.objective().products().iter().copied(), []);
            problem.sense().sign() * products.precise_value(d, 0.0) <= 0.0
        };
        let falls = |(v, size): (f64, f64)| v < -CLEAR * size;
        (falls(curvature) || (falls(slope) && is_flat()))
            && (0..d.len()).all(|j| allowed(problem.lower()[j], problem.upper()[j], (d[j], 0.0)))
            && problem.constraints().iter().all(|row| {
                trend(&row.body, x, d).into_iter().all(|term| allowed(row.lower, row.upper, term))
            })
    }
}
