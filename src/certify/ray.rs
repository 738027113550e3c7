//! Proving unboundedness: an exactly feasible x, and a direction d along which x + t·d stays
//! feasible for all t ≥ 0 while the objective falls without end.
//!
//! On the ray each function is g(x) + t·∇g(x)ᵀd + t²·q(d), so two signs per function decide. They
//! are taken in rationals, on the user's own data.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::anchor::{Anchor, BUDGET, freedom};
use super::{Context, Point};
use crate::numeric::{Elimination, Equation, Exact, Interval, residual};
use crate::{Problem, Quadratic};

/// Mending a direction may turn it against further rows. It is then mended again, this often.
const MOST_ROUNDS: usize = 6;

/// The roundings of an exactly feasible point and of a ray from it.
#[derive(Clone, Debug)]
pub struct Ray {
    start: Arc<Point>,
    direction: Vec<f64>,
}

impl Ray {
    pub fn start(&self) -> &Arc<Point> {
        &self.start
    }

    /// In the user's variables.
    pub fn direction(&self) -> &[f64] {
        &self.direction
    }
}

/// Something that a direction d must leave at zero.
#[derive(Clone, Copy, PartialEq)]
enum Level {
    /// ∇g(x)ᵀd of a row.
    Slope(usize),
    /// Qd of a row, or of the objective. For a semidefinite Q, nothing less makes q(d) zero.
    Curvature(Option<usize>),
}

/// The rates at which something between `lower` and `upper` may change for ever.
fn recession(lower: f64, upper: f64) -> Interval {
    let rate = |side: f64| if side.is_finite() { 0.0 } else { side };
    Interval::new(rate(lower), rate(upper))
}

impl Anchor {
    /// Intervals that hold q(d) and ∇g(x)ᵀd.
    fn trend(&self, body: &Quadratic, d: &[Exact]) -> [Interval; 2] {
        let products = Quadratic::from_terms(body.products().iter().copied(), []);
        let curvature = products.exact_value(|j| d[j].clone());
        let slope = residual(&body.gradient_at(|j| self.centre[j].clone()), d);
        let turning = products.gradient_at(|j| d[j].clone());
        let drift = turning.iter().map(|(j, rate)| rate.enclosure() * self.offsets[*j]);
        [curvature.enclosure(), drift.fold(slope.enclosure(), |sum, term| sum + term)]
    }

    /// The conditions that `d` breaks: a row's curvature or slope, or the objective's curvature.
    fn broken(&self, problem: &Problem, d: &[Exact]) -> Vec<Level> {
        let mut broken = Vec::new();
        for (k, row) in problem.constraints().iter().enumerate() {
            let (allowed, [curvature, slope]) =
                (recession(row.lower, row.upper), self.trend(&row.body, d));
            if !allowed.contains(curvature) {
                broken.push(Level::Curvature(Some(k)));
            } else if !allowed.contains(slope) {
                broken.push(Level::Slope(k));
            }
        }
        let [curvature, _] = self.trend(problem.objective(), d);
        broken.extend(
            (curvature.scale(problem.sense().sign()).hi > 0.0).then_some(Level::Curvature(None)),
        );
        broken
    }

    /// The linear equations in d that make something level. `moves` says which entries are not zero.
    fn equations(
        &self,
        problem: &Problem,
        level: Level,
        moves: impl Fn(usize) -> bool,
    ) -> Vec<Equation<Exact>> {
        let body =
            |k: Option<usize>| k.map_or(problem.objective(), |k| &problem.constraints()[k].body);
        match level {
            Level::Slope(k) => vec![body(Some(k)).gradient_at(|j| self.centre[j].clone())],
            Level::Curvature(k) => {
                let mut q: BTreeMap<usize, BTreeMap<usize, Exact>> = BTreeMap::new();
                for &(i, j, v) in
                    body(k).products().iter().filter(|term| moves(term.0) && moves(term.1))
                {
                    let entry = &Exact::from(v) * &Exact::from(if i == j { 2.0 } else { 1.0 });
                    q.entry(i).or_default().insert(j, entry.clone());
                    q.entry(j).or_default().insert(i, entry);
                }
                q.into_values().map(|row| row.into_iter().collect()).collect()
            }
        }
    }

    /// A direction near `guess` that no row and no bound forbids. What `guess` breaks is made level
    /// by moving its continuous entries.
    fn mend(&self, problem: &Problem, guess: &[f64]) -> Option<Vec<Exact>> {
        let (rows, n) = (problem.constraints(), guess.len());
        let allowed = |j: usize| recession(problem.lower()[j], problem.upper()[j]);
        let mut freedom = freedom(problem);
        for j in (0..n).filter(|&j| guess[j] == 0.0) {
            freedom[j] *= if allowed(j).is_point() { 0.0 } else { 1e-9 };
        }
        let is_range = |&k: &usize| recession(rows[k].lower, rows[k].upper).is_point();
        let mut level: Vec<Level> = (0..rows.len()).filter(is_range).map(Level::Slope).collect();
        for _ in 0..MOST_ROUNDS {
            let moves = |j: usize| guess[j] != 0.0 || freedom[j] > 0.0;
            let equations = level.iter().flat_map(|&level| self.equations(problem, level, moves));
            let mut d: Vec<Exact> = guess.iter().map(|&v| v.into()).collect();
            Elimination::new(equations.collect(), |j| freedom[j], BUDGET)?
                .substitute(&mut d, &mut { BUDGET })?;
            let broken = self.broken(problem, &d);
            let barred: Vec<usize> = (0..n).filter(|&j| !d[j].is_in(allowed(j))).collect();
            if broken.is_empty() && barred.is_empty() {
                return Some(d);
            }
            broken.iter().all(|broken| !level.contains(broken)).then_some(())?;
            level.extend(broken);
            barred.into_iter().for_each(|j| freedom[j] = 0.0);
        }
        None
    }
}

impl Context<'_> {
    /// The ray from `start` along `guess`, in the user's variables, if one next to it is proven.
    pub fn check_ray(&self, start: Arc<Point>, guess: &[f64]) -> Option<Ray> {
        let problem = self.problem;
        let is_step = |(v, &integer): (&f64, &bool)| v.is_finite() && (!integer || *v == v.round());
        guess.iter().zip(problem.integer()).all(is_step).then_some(())?;
        let anchor = Anchor::near(problem, start.x())?;
        let d = anchor.mend(problem, guess)?;
        let [curvature, slope] =
            anchor.trend(problem.objective(), &d).map(|rate| rate.scale(problem.sense().sign()));
        let falls = curvature.hi < 0.0 || (curvature.hi == 0.0 && slope.hi < 0.0);
        let stays_off_zero = |j: usize| {
            let (value, rate) =
                (anchor.centre[j].enclosure() + anchor.offsets[j], d[j].enclosure());
            (value.lo > 0.0 && rate.lo >= 0.0) || (value.hi < 0.0 && rate.hi <= 0.0)
        };
        (falls && problem.denominators().all(stays_off_zero))
            .then(|| Ray { start, direction: d.iter().map(Exact::rounded).collect() })
    }
}
