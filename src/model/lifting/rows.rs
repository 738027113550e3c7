//! The rows that tie each added variable w to its definition f.
//!
//! If every row and the objective would rather have w smaller, w ≥ f is enough: lowering w to f
//! then harms nothing. So a model that is convex as written gets only convex rows.

use super::added::Added;
use super::definition::Definition;
use super::polynomial::Polynomial;
use crate::Result;
use crate::numeric::Interval;

const INF: f64 = f64::INFINITY;

/// `polynomial` lies in `side`.
pub struct Row {
    pub polynomial: Polynomial,
    pub side: Interval,
    /// The added variable that it belongs to.
    pub variable: usize,
}

/// The ways in which something would gain from moving a variable.
#[derive(Clone, Copy, Default)]
struct Pressure {
    down: bool,
    up: bool,
}

impl Pressure {
    const BOTH: Self = Self { down: true, up: true };

    /// The side of a function that rises with w and is zero at f.
    fn side(self) -> Interval {
        Interval::new(if self.down { 0.0 } else { -INF }, if self.up { 0.0 } else { INF })
    }
}

pub struct Ties<'a, 'b> {
    added: &'a mut Added<'b>,
    pressures: Vec<Pressure>,
    rows: Vec<Row>,
}

impl<'a, 'b> Ties<'a, 'b> {
    pub fn new(added: &'a mut Added<'b>) -> Self {
        Self { pressures: vec![Pressure::default(); added.ranges.len()], added, rows: Vec::new() }
    }

    /// Takes note of a row of the problem. A minimised objective counts as one with an upper side.
    pub fn press(&mut self, p: &Polynomial, side: Interval) {
        let ranges = &self.added.ranges;
        let factors = p
            .products
            .iter()
            .flat_map(|&(i, j, v)| [(i, ranges[j].scale(v)), (j, ranges[i].scale(v))]);
        let (has_floor, has_ceiling) = (side.lo > -INF, side.hi < INF);
        for (j, slope) in p.linear.iter().map(|&(j, v)| (j, Interval::point(v))).chain(factors) {
            let (rises, falls) = (slope.hi > 0.0, slope.lo < 0.0);
            if let Some(pressure) = self.pressures.get_mut(j) {
                pressure.down |= (rises && has_ceiling) || (falls && has_floor);
                pressure.up |= (rises && has_floor) || (falls && has_ceiling);
            }
        }
    }

    /// The rows of all added variables, once those of the problem are noted.
    pub fn finish(mut self) -> Result<Vec<Row>> {
        let first = self.pressures.len() - self.added.definitions.len();
        for w in (first..self.pressures.len()).rev() {
            let (own, pressure) = (Polynomial::variable(w), self.pressures[w]);
            match self.added.definitions[w - first].clone() {
                Definition::Equal(p) => self.add(w, own.minus(p), pressure.side()),
                Definition::Share(p, by) => {
                    self.add(w, own.map(|v| by * v).minus(p), pressure.side())
                }
                Definition::Quotient(p, z) => self.tie_quotient(w, p, z),
                Definition::Root(p) => self.tie_root(w, p),
                Definition::Max(a, b) => self.tie_max(w, [own.clone().minus(a), own.minus(b)])?,
            }
        }
        self.rows.sort_by_key(|row| row.variable);
        Ok(self.rows)
    }

    fn add(&mut self, variable: usize, polynomial: Polynomial, side: Interval) {
        if side != Interval::ALL {
            let polynomial = polynomial.merged();
            self.press(&polynomial, side);
            self.rows.push(Row { polynomial, side, variable });
        }
    }

    fn tie_quotient(&mut self, w: usize, above: Polynomial, z: usize) {
        let (range, pressure) = (self.added.ranges[z], self.pressures[w]);
        let side = match range {
            _ if range.lo >= 0.0 => pressure.side(),
            _ if range.hi <= 0.0 => -pressure.side(),
            _ => Pressure::BOTH.side(),
        };
        self.add(w, Polynomial::product(w, z).minus(above), side);
        // Whether the denominator is zero must show in its variable.
        self.pressures[z] = Pressure::BOTH;
    }

    fn tie_root(&mut self, w: usize, square: Polynomial) {
        let pressure = self.pressures[w];
        if !pressure.up && square.range(&self.added.ranges).lo < 0.0 {
            self.add(w, square.clone(), Interval::at_least(0.0));
        }
        self.add(w, Polynomial::product(w, w).minus(square), pressure.side());
    }

    /// Both `excesses` of w over an argument are nonnegative. If w must not be too large, one is zero.
    fn tie_max(&mut self, w: usize, excesses: [Polynomial; 2]) -> Result<()> {
        if !self.pressures[w].up {
            let side = self.pressures[w].side();
            excesses.into_iter().for_each(|excess| self.add(w, excess, side));
            return Ok(());
        }
        let mut slacks = [0; 2];
        for (slack, excess) in slacks.iter_mut().zip(excesses) {
            *slack = self.added.define(Definition::Equal(excess.clone().merged()))?;
            self.added.make_nonnegative(*slack);
            self.add(*slack, Polynomial::variable(*slack).minus(excess), Interval::ZERO);
        }
        self.add(w, Polynomial::product(slacks[0], slacks[1]), Interval::at_most(0.0));
        Ok(())
    }
}
