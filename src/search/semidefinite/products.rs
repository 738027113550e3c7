//! Finding the products of linear rows and bounds that a moment matrix violates (RLT).

use rustc_hash::FxHashSet;

use super::separate::{Separator, keep_best};
use crate::certify::{Factor, Relaxation, Source};
use crate::engine::dense::axpy;
use crate::engine::sdp::Column;
use crate::engine::sparse::gather;
use crate::numeric::Interval;

/// Only the first so many rows' sides are multiplied with other rows.
const MOST_PARTNERS: usize = 200;

/// A linear factor as vᵀ(1, z) ≥ 0, by the places of a block's matrix.
pub struct Side {
    factor: Factor,
    pub terms: Vec<(usize, f64)>,
    /// What it was divided by.
    pub norm: f64,
}

impl Side {
    /// A linear row's side with unit length, if all its variables are in the block.
    pub fn of_row(relaxation: &Relaxation, block: usize, factor: Factor) -> Option<Self> {
        let (Factor::RowLower(k) | Factor::RowUpper(k)) = factor else { return None };
        let row = Some(&relaxation.model().rows[k])
            .filter(|row| relaxation.model().is_factor(row) && row.body.nonzeros() > 0)?;
        let (sign, side) =
            if factor == Factor::RowLower(k) { (1.0, row.side.lo) } else { (-1.0, row.side.hi) };
        side.is_finite().then_some(())?;
        let mut terms = vec![(0, -sign * side)];
        for &(j, v) in row.body.linear() {
            match relaxation.column(j) {
                Column::Entry { block: own, i, .. } if own == block => terms.push((i, sign * v)),
                _ => return None,
            }
        }
        let norm = terms.iter().map(|term| term.1 * term.1).sum::<f64>().sqrt();
        terms.iter_mut().for_each(|term| term.1 /= norm);
        Some(Self { factor, terms, norm })
    }
}

/// A variable's bound as slope·z + offset ≥ 0.
struct End {
    factor: Factor,
    place: usize,
    slope: f64,
    offset: f64,
    is_only_end: bool,
}

/// The most violated new products so far.
struct Shortlist {
    known: FxHashSet<(Factor, Factor)>,
    found: Vec<(f32, (Factor, Factor))>,
    most: usize,
    /// The violation that another one needs.
    least: f64,
}

impl Shortlist {
    #[inline]
    fn offer(&mut self, violation: f64, pair: (Factor, Factor)) {
        if violation > self.least && !self.known.contains(&pair) {
            self.found.push((violation as f32, pair));
            if self.found.len() > 2 * self.most {
                keep_best(&mut self.found, self.most);
                self.least = self.found.iter().fold(f32::INFINITY, |min, e| e.0.min(min)).into();
            }
        }
    }
}

impl Separator<'_> {
    fn ends(&self) -> Vec<End> {
        let mut ends = Vec::new();
        for (place, &j) in (1..).zip(self.variables) {
            let range @ Interval { lo, hi } = self.relaxation.model().domain[j];
            for (factor, slope, offset) in
                [(Factor::Lower(j), 1.0, -lo), (Factor::Upper(j), -1.0, hi)]
            {
                let end = End { factor, place, slope, offset, is_only_end: !range.is_bounded() };
                ends.extend(offset.is_finite().then_some(end));
            }
        }
        ends
    }

    /// Y times a side.
    fn image(&self, terms: &[(usize, f64)], image: &mut Vec<f64>) {
        image.clear();
        image.resize(self.y.nrows(), 0.0);
        terms.iter().for_each(|&(i, v)| axpy(v, self.y.col_as_slice(i), image));
    }

    /// Up to `most` new products of linear rows with bounds and with each other. Equalities are
    /// multiplied by variables if `equalities` is set.
    pub fn products(
        &self,
        block: usize,
        most: usize,
        least: f64,
        equalities: bool,
        out: &mut Vec<Source>,
    ) {
        let known = self.relaxation.rows().sources().iter().filter_map(|source| match *source {
            Source::Product(a, b) => Some((a, b)),
            _ => None,
        });
        let mut list = Shortlist { known: known.collect(), found: Vec::new(), most, least };
        let (ends, mut image) = (self.ends(), Vec::new());
        let shortfall =
            |end: &End, image: &[f64]| -end.slope * image[end.place] - end.offset * image[0];
        // Bounds of half-bounded variables are in no triangle.
        for (first, a) in ends.iter().enumerate().filter(|(_, a)| a.is_only_end) {
            self.image(&[(0, a.offset), (a.place, a.slope)], &mut image);
            for (_, b) in ends.iter().enumerate().filter(|(k, b)| *k < first || !b.is_only_end) {
                list.offer(shortfall(b, &image), (a.factor, b.factor));
            }
        }
        let mut earlier: Vec<Side> = Vec::new();
        for (k, row) in self.relaxation.model().rows.iter().enumerate() {
            let count = if row.side.is_point() { usize::from(equalities) } else { 2 };
            for &factor in &[Factor::RowLower(k), Factor::RowUpper(k)][..count] {
                let Some(side) = Side::of_row(self.relaxation, block, factor) else { continue };
                self.image(&side.terms, &mut image);
                if row.side.is_point() {
                    for (&j, v) in self.variables.iter().zip(&image[1..]) {
                        list.offer(v.abs(), (factor, Factor::Variable(j)));
                    }
                    continue;
                }
                ends.iter()
                    .for_each(|end| list.offer(shortfall(end, &image), (factor, end.factor)));
                for other in &earlier {
                    list.offer(-gather(&other.terms, &image), (factor, other.factor));
                }
                earlier.extend((earlier.len() < MOST_PARTNERS).then_some(side));
            }
        }
        keep_best(&mut list.found, most);
        out.extend(list.found.into_iter().map(|(_, (a, b))| Source::Product(a, b)));
    }
}
