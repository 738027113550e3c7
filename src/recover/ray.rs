//! Looking for a ray: a direction that stays feasible while the objective falls without end.

use std::sync::Arc;

use fastrand::Rng;

use super::active::{ActiveSet, Aim, refine};
use super::finder::DEAR;
use super::newton::{Newton, Pattern};
use super::{Best, Finder, barrier, sample};
use crate::Quadratic;
use crate::certify::{Point, Ray};
use crate::engine::dense::max_abs;
use crate::numeric::Interval;
use crate::presolve::{Model, Row};

/// A sum this small against its terms may be zero for a direction nearby.
const ROUNDING: f64 = 1e-9;
/// The objective must fall by at least this much against its terms.
const CLEAR: f64 = 1e-13;
/// A proof takes exact arithmetic, so only this many roundings of one direction are put to it.
const MOST_PROOFS: usize = 6;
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
    /// Tries to prove unboundedness from the points found so far. `hint` is a direction of the
    /// model to try first.
    pub fn seek_ray(&self, hint: Option<&[f64]>, rng: &mut Rng, best: &mut Best) {
        let is_bounded = self.model.domain.iter().all(|range| range.is_bounded());
        if is_bounded || best.ray.is_some() || self.control.stopped() {
            return;
        }
        if best.point.is_none() {
            self.find_any_point(best);
        }
        // The best point runs off with the objective, so the first one is tried first.
        let mut starts = best.first.iter().chain(&best.point);
        let ray = self.control.contain(|| starts.find_map(|start| self.ray(start, hint, rng)));
        (best.ray, best.ray_tries) = (ray.flatten().map(Arc::new), best.ray_tries + 1);
    }

    /// Looks for a point near the origin, as a local solve that follows the objective may run off.
    fn find_any_point(&self, best: &mut Best) {
        let squares = Quadratic::from_terms((0..self.model.variables()).map(|j| (j, j, 1.0)), []);
        let nearest = Model { objective: squares, ..self.model.clone() };
        let Some(pattern) = Pattern::new(&nearest).filter(|pattern| pattern.work <= DEAR) else {
            return;
        };
        let mut newton = Newton::new(&nearest, &pattern, self.control);
        let mut solve = |domain: &[Interval]| {
            let origin: Vec<f64> = domain.iter().map(|range| range.clamp(0.0)).collect();
            self.control
                .contain(|| barrier::minimise(&mut newton, domain, &origin, barrier::WIDE))?
        };
        let Some((relaxed, _)) = solve(&nearest.domain) else { return };
        let Some(domain) = self.round(&nearest.domain, &relaxed, best) else { return };
        let rounded = (domain != nearest.domain).then(|| solve(&domain)).flatten();
        self.accept(&rounded.map_or(relaxed, |found| found.0), None, "local_solve", best);
    }

    fn ray(&self, point: &Point, hint: Option<&[f64]>, rng: &mut Rng) -> Option<Ray> {
        if let Some(found) = hint.and_then(|d| self.try_direction(point, d)) {
            return Some(found);
        }
        // First by curvature alone, since a far start can mend the slopes; then by both.
        [false, true].into_iter().find_map(|with_slopes| {
            let cone = self.recession_model(point.z(), with_slopes);
            let pattern = Pattern::new(&cone)?;
            let mut newton = Newton::new(&cone, &pattern, self.control);
            (0..STARTS).find_map(|_| {
                let (mut d, _) = barrier::minimise(
                    &mut newton,
                    &cone.domain,
                    &sample::in_box(&cone.domain, rng),
                    barrier::WIDE,
                )?;
                let plain = self.try_direction(point, &d);
                let mut set = ActiveSet::at(&cone, &cone.domain, &d, 1e-6);
                (0..d.len())
                    .filter(|&j| d[j].abs() < 1e-3)
                    .for_each(|j| set.variables[j] = Some(0.0));
                refine(&mut newton, &cone.domain, &mut d, &mut set, Aim::Feasible(0.0));
                plain.or_else(|| self.try_direction(point, &d))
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
            let side = cone(side, f64::INFINITY);
            rows.extend((body.nonzeros() > 0).then(|| Row::exact(body, side)));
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
            lineage: None,
            objective,
            constant: 0.0,
            error: 0.0,
            fuzz: Quadratic::default(),
            gap: self.model.gap,
            rows,
            step: vec![0.0; z.len()],
            resolution: vec![1e-9; z.len()],
            domain,
            spread: self.model.spread.clone(),
        }
    }

    /// Tries `direction`, in the model's variables, as it is and rounded to simple ratios.
    fn try_direction(&self, point: &Point, direction: &[f64]) -> Option<Ray> {
        let (problem, scaling) = (self.context.problem, &self.context.scaling);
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
        let finite = candidates.filter(|d| d.iter().all(|v| v.is_finite()));
        let promising = finite.filter_map(|d| {
            [0.0, 1.0, 32.0, 1024.0, 32768.0].into_iter().find_map(|distance| {
                let x: Vec<f64> = point.x().iter().zip(&d).map(|(x, d)| x + distance * d).collect();
                let (z, mut d) = (scaling.reduce(&x), d.clone());
                let x = self.context.restore(&z);
                self.context.postsolve().complete_direction(&x, &mut d);
                self.looks_like_ray(&x, &d).then_some(())?;
                Some((self.check(&z, point.route())?, d))
            })
        });
        promising.take(MOST_PROOFS).find_map(|(start, d)| self.context.check_ray(start, &d))
    }

    /// In plain doubles, on the user's own data.
    fn looks_like_ray(&self, x: &[f64], d: &[f64]) -> bool {
        let problem = self.context.problem;
        let allowed = |lower: f64, upper: f64, (v, size): (f64, f64)| {
            (lower.is_infinite() || v >= -ROUNDING * size)
                && (upper.is_infinite() || v <= ROUNDING * size)
        };
        let [curvature, slope] =
            trend(problem.objective(), x, d).map(|(v, size)| (problem.sense().sign() * v, size));
        let falls = |(v, size): (f64, f64)| v < -CLEAR * size;
        (falls(curvature) || (falls(slope) && curvature.0 <= ROUNDING * curvature.1))
            && (0..d.len()).all(|j| allowed(problem.lower()[j], problem.upper()[j], (d[j], 0.0)))
            && problem.constraints().iter().all(|row| {
                trend(&row.body, x, d).into_iter().all(|term| allowed(row.lower, row.upper, term))
            })
    }
}
