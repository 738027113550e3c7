//! Probing: what propagation finds for each value of a 0-1 variable.

use super::{Cut, Propagator, Region};
use crate::numeric::Interval;
use crate::presolve::Model;

/// Two ends must differ by this share of the variable's width to be worth an implication.
const MARKED: f64 = 0.05;

/// On a region, sign·`variable` is at least `floors[v]` where the 0-1 variable `switch` is v.
#[derive(Clone, Copy, Debug)]
pub struct Implication {
    switch: usize,
    variable: usize,
    sign: f64,
    floors: [f64; 2],
}

impl Implication {
    /// By how much the point falls short, against the difference that the switch makes.
    pub fn violation(&self, x: &[f64]) -> f64 {
        let rise = self.floors[1] - self.floors[0];
        (self.floors[0] + rise * x[self.switch] - self.sign * x[self.variable]) / rise.abs()
    }

    pub fn cut(&self) -> Cut {
        let fall = Interval::point(self.floors[0]) - Interval::point(self.floors[1]);
        Cut::new(
            vec![(self.variable, Interval::point(self.sign)), (self.switch, fall)],
            self.floors[0],
        )
    }
}

impl Region {
    /// Narrows the box to what either value of variable `j` leaves below `cutoff`, if it is a 0-1
    /// variable. Appends what holds on the new box to `implications`, and returns the work.
    pub fn probe(
        &mut self,
        (model, propagator): (&Model, &Propagator),
        j: usize,
        cutoff: f64,
        implications: &mut Vec<Implication>,
    ) -> u64 {
        if !model.is_whole(j) || self.domain()[j] != Interval::new(0.0, 1.0) {
            return 0;
        }
        let mut sides = self.clone().split(model, j, 0.5);
        let outcomes = sides.each_mut().map(|side| side.propagated(propagator, cutoff, Some(&[j])));
        let is_open = outcomes.map(|outcome| !outcome.empty);
        let work = outcomes[0].work + outcomes[1].work + 4 * model.variables() as u64;
        if model.is_recorded() && is_open == [true; 2] {
            return work;
        }
        let pairs = sides[0].domain().iter().zip(sides[1].domain()).enumerate();
        for (variable, (a, b)) in
            pairs.filter(|&(k, (a, b))| a != b && k != j && is_open == [true; 2])
        {
            let least = MARKED * a.hull(*b).width();
            for (sign, floors) in [(1.0, [a.lo, b.lo]), (-1.0, [-a.hi, -b.hi])] {
                let rise = (floors[1] - floors[0]).abs();
                if rise.is_finite()
                    && rise > model.resolution[variable]
                    && (rise > least || least.is_infinite())
                {
                    implications.push(Implication { switch: j, variable, sign, floors });
                }
            }
        }
        *self = Self::joined(sides, is_open);
        work
    }
}
