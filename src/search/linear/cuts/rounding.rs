//! Mixed-integer rounding of a weighted sum of rows.
//!
//! Columns and rows' activities are alike *entries*, each measured from one of its ends as t ≥ 0.
//! The sum is then Σ aₑtₑ = b. Divide by δ, let f = b − ⌊b⌋, and give each whole entry the integer πₑ
//! next to aₑ. On either side of the split πᵀt ≤ ⌊b⌋, the cut Σ γₑtₑ ≥ 1 follows, where
//! γₑ = max((aₑ − πₑ)/f, (πₑ − aₑ)/(1 − f)).

use rustc_hash::FxHashMap;

use super::Tableau;
use crate::certify::{Cut, Disjunction, Multipliers};
use crate::numeric::Interval;

/// A fraction nearer to 0 or 1 would magnify the rows' errors.
const LEAST_FRACTION: f64 = 0.02;
/// A larger right side leaves its fraction too few digits.
const LARGEST_SIDE: f64 = 1e7;
/// A term that can change a cut by less than this share of its largest coefficient is left out.
const NEGLIGIBLE: f64 = 1e-7;
/// Where a column is unbounded, its coefficient gets this share of its terms against rounding.
const PADDING: f64 = 1e-13;
/// An entry this near to an end is at it.
pub const AT_END: f64 = 1e-6;
const MOST_DIVISORS: usize = 6;

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    /// A column, or the number of columns plus a row.
    pub index: usize,
    pub weight: f64,
    pub range: Interval,
    pub value: f64,
    pub is_whole: bool,
    /// 1 if it is measured from its lower end, and −1 if from its upper one.
    pub sign: f64,
}

impl Entry {
    fn end(&self) -> f64 {
        if self.sign > 0.0 { self.range.lo } else { self.range.hi }
    }

    pub fn distance(&self) -> f64 {
        self.sign * (self.value - self.end())
    }

    /// Its a, π and γ.
    #[inline]
    fn rounded(&self, divisor: f64, fraction: f64) -> [f64; 3] {
        let a = self.sign * self.weight / divisor;
        let pi = if self.is_whole { (a - fraction).ceil() } else { 0.0 };
        let gamma = ((a - pi) / fraction).max((pi - a) / (1.0 - fraction));
        [a, pi, if self.range.is_point() { 0.0 } else { gamma }]
    }
}

/// Σ weight·entry = 0.
#[derive(Clone)]
pub struct Sum {
    pub entries: Vec<Entry>,
}

impl Sum {
    /// Each entry starts from its nearer end. `None` if one has no end.
    pub fn new(tableau: &Tableau, weights: &[(usize, f64)]) -> Option<Self> {
        let columns = tableau.columns_of(weights);
        let largest = columns.iter().fold(0.0, |max, term| term.1.abs().max(max));
        let columns = columns.into_iter().filter(|term| term.1.abs() > 1e-12 * largest);
        let rows = weights.iter().map(|&(k, weight)| (tableau.columns() + k, -weight));
        let entries: Vec<Entry> =
            columns.chain(rows).map(|(index, weight)| tableau.entry(index, weight)).collect();
        entries.iter().all(|entry| entry.end().is_finite()).then_some(Self { entries })
    }

    /// The whole part and the fraction of b.
    fn side(&self, divisor: f64) -> Option<(f64, f64)> {
        let b = -self.entries.iter().map(|entry| entry.weight * entry.end()).sum::<f64>() / divisor;
        let fraction = b - b.floor();
        (fraction.min(1.0 - fraction) > LEAST_FRACTION && b.abs() < LARGEST_SIDE)
            .then_some((b.floor(), fraction))
    }

    /// About the distance of the LP's point from the cut.
    pub fn efficacy(&self, divisor: f64) -> f64 {
        let Some((_, f)) = self.side(divisor) else { return 0.0 };
        // The cut is the same with any multiple of the sum added. Two of those forms are short.
        let (mut violation, mut squares) = (1.0, [1e-12; 2]);
        for entry in self.entries.iter().filter(|entry| !entry.range.is_point()) {
            let [a, _, gamma] = entry.rounded(divisor, f);
            violation -= gamma * entry.distance();
            squares[0] += (gamma - a / f).powi(2);
            squares[1] += (gamma + a / (1.0 - f)).powi(2);
        }
        violation / squares[0].min(squares[1]).max(1e-2).sqrt()
    }

    /// Marchand and Wolsey's search for δ and for the ends. Returns δ, if any cut is violated.
    pub fn tune(&mut self) -> Option<f64> {
        let is_inside = |entry: &Entry| entry.is_whole && entry.distance() > AT_END;
        let mut divisors: Vec<f64> = Vec::new();
        for size in
            self.entries.iter().filter(|entry| is_inside(entry)).map(|entry| entry.weight.abs())
        {
            if divisors.len() < MOST_DIVISORS
                && divisors.iter().all(|d| (d - size).abs() > 1e-6 * size)
            {
                divisors.push(size);
            }
        }
        let best = |divisors: &[f64]| {
            divisors.iter().map(|&d| (self.efficacy(d), d)).max_by(|a, b| a.0.total_cmp(&b.0))
        };
        let (_, first) = best(&divisors).filter(|best| best.0 > 1e-4)?;
        let (mut efficacy, divisor) = best(&[first / 8.0, first / 4.0, first / 2.0, first])?;
        let inside = (0..self.entries.len())
            .filter(|&e| is_inside(&self.entries[e]) && self.entries[e].range.is_bounded());
        for e in inside.take(20).collect::<Vec<_>>() {
            self.entries[e].sign *= -1.0;
            let new = self.efficacy(divisor);
            if new > efficacy { efficacy = new } else { self.entries[e].sign *= -1.0 }
        }
        Some(divisor)
    }

    /// Proposes the cut, its split and its multipliers.
    pub fn cut(&self, tableau: &Tableau, divisor: f64) -> Option<Cut> {
        let (mut below, f) = self.side(divisor)?;
        let mut sides = [1.0 / f, 1.0 / (1.0 - f)].map(|own| Multipliers { own, rows: Vec::new() });
        // By column: the cut's coefficient, the size of its terms, and the split's coefficient.
        let mut columns: FxHashMap<usize, [f64; 3]> = FxHashMap::default();
        for entry in &self.entries {
            let ([a, pi, gamma], sign) = (entry.rounded(divisor, f), entry.sign);
            below += pi * sign * entry.end();
            let size = gamma + (a.abs() + pi.abs()) * (sides[0].own + sides[1].own);
            let (row, own) = (entry.index.checked_sub(tableau.columns()), [(entry.index, 1.0)]);
            for &(column, v) in row.map_or(&own[..], |k| tableau.space.rows.terms().row(k)) {
                let parts = [gamma * sign * v, size * v.abs(), pi * sign * v];
                columns
                    .entry(column)
                    .or_default()
                    .iter_mut()
                    .zip(parts)
                    .for_each(|(sum, part)| *sum += part);
            }
            for (side, way) in sides.iter_mut().zip([-1.0, 1.0]) {
                side.rows.extend(row.map(|k| (k, -sign * (gamma + way * (a - pi) * side.own))));
            }
        }
        let largest = columns.values().fold(0.0, |max, parts| parts[0].abs().max(max));
        let coefficient = |(&column, &[v, size, _]): (&usize, &[f64; 3])| {
            let range = tableau.ranges[column];
            let unbounded = f64::from(range.hi.is_infinite()) - f64::from(range.lo.is_infinite());
            let is_negligible = v.abs() * range.width().max(1.0) < NEGLIGIBLE * largest;
            (!is_negligible && !range.is_point())
                .then_some((column, v + unbounded * PADDING * size))
        };
        let terms: Vec<_> = columns.iter().filter_map(coefficient).collect();
        let of_split =
            columns.iter().map(|(&column, parts)| (column, parts[2])).filter(|term| term.1 != 0.0);
        tableau.space.split_cut(&terms, &Disjunction { terms: of_split.collect(), below }, &sides)
    }
}
