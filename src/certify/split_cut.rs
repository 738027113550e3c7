//! Cuts that hold on both sides of a split of an integer-valued expression. Gomory, rounding and
//! cover cuts are all of this kind.
//!
//! The terms of the cut may be anything. Its floor is the lesser of the two Lagrangian bounds on them.

use super::cut::merge;
use super::record::{Argument, CutReason, Split};
use super::rows::WHOLE;
use super::{Cut, Space};
use crate::Quadratic;
use crate::numeric::Interval;

const CANCELLED: f64 = 1e-9;

/// Σ terms ≤ below, or Σ terms ≥ below + 1.
pub struct Disjunction {
    pub terms: Vec<(usize, f64)>,
    pub below: f64,
}

/// The multipliers for one side: of its own inequality, and of some rows, positive on an upper side.
pub struct Multipliers {
    pub own: f64,
    pub rows: Vec<(usize, f64)>,
}

impl Space<'_> {
    /// Whether a column takes only whole values.
    pub fn is_whole(&self, column: usize) -> bool {
        let (i, j) = self.lift.factors(column).unwrap_or((column, column));
        self.model.is_whole(i) && self.model.is_whole(j)
    }

    /// The cut Σ terms ≥ floor, which holds on this box. `None` if nothing follows.
    pub fn split_cut(
        &self,
        terms: &[(usize, f64)],
        split: &Disjunction,
        sides: &[Multipliers; 2],
    ) -> Option<Cut> {
        let is_whole = |v: f64| v == v.round() && v.abs() < WHOLE;
        let is_integer =
            split.terms.iter().all(|&(column, v)| is_whole(v) && self.is_whole(column));
        (is_integer && is_whole(split.below) && sides.iter().all(|side| side.own >= 0.0))
            .then_some(())?;
        let exact: Vec<_> = terms.iter().map(|&(column, v)| (column, Interval::point(v))).collect();
        let (mut floor, mut slack) = (f64::INFINITY, 0.0_f64);
        for (side, (way, limit)) in
            sides.iter().zip([(1.0, split.below), (-1.0, split.below + 1.0)])
        {
            let weight = Interval::point(way * side.own);
            let mut sum = Sum { terms: exact.clone(), constant: weight.scale(-limit), slack: 0.0 };
            sum.terms.extend(split.terms.iter().map(|&(column, v)| (column, weight.scale(v))));
            sum.add_rows(self, &side.rows);
            let least = sum.least(self);
            least.is_finite().then_some(())?;
            (floor, slack) = (floor.min(least), slack.max(sum.slack));
        }
        let recorded = self.recorded_split(terms, split, sides);
        let reason = recorded.map_or(CutReason::Unknown, |split| CutReason::Split(split.into()));
        Some(Cut { cutoff: self.rows.cutoff(), slack, reason, ..Cut::new(exact, floor) })
    }

    fn recorded_split(
        &self,
        terms: &[(usize, f64)],
        split: &Disjunction,
        [first, second]: &[Multipliers; 2],
    ) -> Option<Split> {
        let side = |side: &Multipliers| {
            Some((side.own, Argument::new(*self, false, side.rows.iter().copied())?))
        };
        let function = |terms: &[(usize, f64)]| {
            let products =
                terms.iter().filter_map(|&(c, v)| self.lift.factors(c).map(|(i, j)| (i, j, v)));
            Quadratic::from_terms(
                products,
                terms.iter().copied().filter(|term| term.0 < self.lift.variables()),
            )
        };
        let sides = [side(first)?, side(second)?];
        Some(Split {
            cut: function(terms),
            whole: function(&split.terms),
            below: split.below,
            sides,
        })
    }

    /// The sum of the rows with these multipliers, as a cut that holds on this box.
    pub fn combined_cut(&self, sigma: &[(usize, f64)]) -> Option<Cut> {
        let mut sum = Sum { terms: Vec::new(), constant: Interval::ZERO, slack: 0.0 };
        sum.add_rows(self, sigma);
        merge(&mut sum.terms);
        // What has all but cancelled goes into the floor.
        let largest = sum.terms.iter().fold(0.0, |max, term| term.1.magnitude().max(max));
        let mut terms = Vec::new();
        for &(column, v) in &sum.terms {
            let reach = v * self.lift.range(column, self.domain);
            match reach.magnitude() < CANCELLED * largest {
                true => sum.constant = sum.constant + reach,
                false => terms.push((column, -v)),
            }
        }
        let cut = Cut {
            cutoff: self.rows.cutoff(),
            slack: sum.slack,
            ..Cut::new(terms, sum.constant.lo)
        };
        (cut.floor.is_finite() && cut.terms.iter().all(|term| term.1.is_bounded())).then_some(cut)
    }
}

/// A Lagrangian of a few rows, which costs what they hold. Only its constant's lower end counts.
struct Sum {
    terms: Vec<(usize, Interval)>,
    constant: Interval,
    slack: f64,
}

impl Sum {
    fn add_rows(&mut self, space: &Space, sigma: &[(usize, f64)]) {
        let rows = space.rows;
        for (k, weight) in sigma.iter().map(|&(k, weight)| (k, space.usable(k, weight))) {
            if weight == 0.0 {
                continue;
            }
            let scaled = |range: Interval| range.scale(weight);
            self.terms
                .extend(rows.terms().row(k).iter().map(|&(c, v)| (c, scaled(Interval::point(v)))));
            self.terms.extend(rows.fuzz(k).iter().map(|&(c, e)| (c, scaled(Interval::new(-e, e)))));
            self.constant = self.constant - scaled(rows.sides()[k].widen(rows.error(k)));
            self.slack += weight.abs() * rows.slack(k);
        }
    }

    /// At most its least value on the box.
    fn least(&mut self, space: &Space) -> f64 {
        merge(&mut self.terms);
        let term = |&(column, v): &(usize, Interval)| v * space.lift.range(column, space.domain);
        let is_sound = self.terms.iter().all(|term| term.1.is_bounded());
        if is_sound {
            self.terms.iter().map(term).fold(self.constant, |sum, term| sum + term).lo
        } else {
            f64::NAN
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Problem;
    use crate::certify::{Propagator, Region, Rows, Source};
    use crate::dual::Lift;
    use crate::presolve::{Model, Tolerances};

    /// Two integers and a continuous variable in [0, 2], under two rows.
    fn model(rng: &mut fastrand::Rng) -> Model {
        let mut problem = Problem::new(3).unwrap();
        for j in 0..3 {
            problem.set_variable_bounds(j, 0.0, 2.0).unwrap();
            problem.set_integer(j, j < 2).unwrap();
        }
        for _ in 0..2 {
            let body = Quadratic::from_terms([], (0..3).map(|j| (j, f64::from(rng.i32(-4..=4)))));
            problem.add_constraint(body, f64::NEG_INFINITY, f64::from(rng.i32(0..6))).unwrap();
        }
        Model::new(&problem, Tolerances::NONE)
    }

    #[test]
    fn no_proposal_cuts_off_a_feasible_point() {
        let (mut rng, mut made) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..3000 {
            let model = model(&mut rng);
            let (lift, mut rows) = (Lift::sparse(&model), Rows::default());
            (0..2).for_each(|k| _ = rows.push(Source::Constraint(k), &model, &lift, &model.domain));
            let space = Space { model: &model, lift: &lift, rows: &rows, domain: &model.domain };
            // Some of these splits are not of an integer, and some multipliers have the wrong sign.
            let mut draw = |n: usize| -> Vec<(usize, f64)> {
                (0..n).map(|j| (j, [-1.0, 0.0, 0.5, 1.0, 1.0, 2.0][rng.usize(..6)])).collect()
            };
            let (terms, mut of_split) = (draw(3), draw(3));
            of_split.truncate(2 + usize::from(terms[0].1 > 1.0));
            let split = Disjunction { terms: of_split, below: draw(1)[0].1 };
            let sides = [(); 2].map(|()| Multipliers { own: draw(1)[0].1, rows: draw(2) });
            let cuts = [space.split_cut(&terms, &split, &sides), space.combined_cut(&draw(2))];
            made += usize::from(cuts[0].is_some());
            let points = (0..81).map(|k| [k % 3, k / 3 % 3, k / 9].map(f64::from));
            let points =
                points.map(|[a, b, c]| [a, b, c / 4.0]).filter(|x| model.violation(x) <= 0.0);
            let mut region = Region::whole(&model, &Propagator::new(&model), None);
            let is_left =
                cuts.iter().flatten().all(|cut| region.obey(cut, &model, &lift, &mut Vec::new()));
            for x in points {
                assert!(cuts.iter().flatten().all(|cut| cut.violation(&x) <= 0.0));
                assert!(
                    is_left
                        && region.domain().iter().zip(x).all(|(range, v)| range.excess(v) <= 0.0)
                );
            }
        }
        assert!(made > 500);
    }
}
