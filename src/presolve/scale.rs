//! The two choices of units: the exact box [−1, 1]ⁿ for an SDP, and a sparse one for the search.

use super::{Affine, Model, Scaling};
use crate::numeric::{Interval, power_of_two};
use crate::{Error, Result};

/// Shifting adds linear terms to every product, so it waits until the box lies this many widths
/// from the origin, where products would start to lose digits.
const SHIFT_DISTANCE: f64 = 8.0;

impl Affine {
    pub fn fixed(value: f64) -> Self {
        Self { shift: value, scale: 0.0, range: Interval::ZERO, step: 0.0 }
    }

    pub fn moved(range: Interval, shift: f64, scale: f64, step: f64) -> Self {
        Self { shift, scale, range: (range - Interval::point(shift)).over(scale), step }
    }
}

pub fn is_worth_shifting(range: Interval) -> bool {
    range.clamp(0.0).abs() > SHIFT_DISTANCE * range.width()
}

/// An interval that holds the exact width.
fn exact_width(range: Interval) -> Interval {
    Interval::point(range.hi) - Interval::point(range.lo)
}

impl Model {
    /// The model on `domain`, with every bounded variable in [−1, 1] and the fixed ones removed.
    /// Only the two-valued variables stay discrete.
    pub fn on_unit_box(&self, domain: &[Interval]) -> (Model, Scaling) {
        self.substitute(self.unit_maps(domain))
    }

    fn unit_maps(&self, domain: &[Interval]) -> Vec<Affine> {
        let sizes = self.sizes(domain);
        let maps = domain.iter().enumerate().map(|(j, &range)| {
            if range.is_point() {
                return Affine::fixed(range.lo);
            }
            if !range.is_bounded() {
                return Affine::moved(range, 0.0, power_of_two(sizes[j]), 0.0);
            }
            let is_exact = range.magnitude() < 1e15;
            let step = if self.is_two_valued(j, range) && is_exact { 2.0 } else { 0.0 };
            Affine {
                shift: range.middle(),
                scale: range.radius(),
                range: Interval::new(-1.0, 1.0),
                step,
            }
        });
        maps.collect()
    }

    /// Like [`Model::on_unit_box`], but on [0, 1]: the better units where most variables are zero.
    pub fn on_corner_box(&self, domain: &[Interval]) -> (Model, Scaling) {
        let mut maps = self.unit_maps(domain);
        for (map, range) in
            maps.iter_mut().zip(domain).filter(|pair| pair.0.scale != 0.0 && pair.1.is_bounded())
        {
            *map = Affine {
                shift: range.lo,
                scale: exact_width(*range).hi,
                range: Interval::new(0.0, 1.0),
                step: 0.5 * map.step,
            };
        }
        self.substitute(maps)
    }

    /// The model for the search: intervals about one wide, integers still integers, and each
    /// variable of `at_an_end` turned into a binary one that chooses the end.
    pub fn for_search(&self, at_an_end: &[bool]) -> (Model, Scaling) {
        let sizes = self.sizes(&self.box_for_units());
        let mut shiftable = vec![true; self.variables()];
        for (i, j) in self.products() {
            shiftable[i] &= self.domain[j].is_bounded();
            shiftable[j] &= self.domain[i].is_bounded();
        }
        let maps = self.domain.iter().enumerate().map(|(j, &range)| {
            let far = shiftable[j] && is_worth_shifting(range);
            let shift = if far { range.lo } else { 0.0 };
            if range.is_point() {
                Affine::fixed(range.lo)
            } else if (at_an_end[j] || self.is_two_valued(j, range))
                && exact_width(range).is_point()
            {
                Affine {
                    shift: range.lo,
                    scale: range.width(),
                    range: Interval::new(0.0, 1.0),
                    step: 1.0,
                }
            } else if self.is_integer(j) {
                Affine::moved(range, shift, 1.0, 1.0)
            } else if range.width() < 1e3 * self.resolution[j] * range.magnitude().max(1.0) {
                // Pinned by its rows. Stretching what is left would only magnify their slack.
                Affine::moved(range, shift, power_of_two(range.magnitude().max(1.0)), 0.0)
            } else {
                Affine::moved(range, shift, power_of_two(sizes[j]), 0.0)
            }
        });
        self.substitute(maps.collect())
    }

    /// Each variable's width or, if it has none, the size at which it would balance its rows.
    fn sizes(&self, domain: &[Interval]) -> Vec<f64> {
        let mut sizes: Vec<f64> = domain.iter().map(|range| range.width()).collect();
        if sizes.iter().all(|size| size.is_finite()) {
            return sizes;
        }
        let mut known: Vec<f64> = domain.iter().map(|range| range.magnitude()).collect();
        // A size travels one row per pass.
        for _ in 0..3 {
            let mut votes = vec![(0.0, 0.0); sizes.len()];
            for row in &self.rows {
                let linear = row.body.linear().iter().map(|&(j, v)| v * known[j]);
                let products = row.body.products().iter().map(|&(i, j, v)| v * known[i] * known[j]);
                let terms = linear.chain(products).map(f64::abs).filter(|v| v.is_finite());
                let size = terms.fold(row.side.finite_magnitude(), f64::max);
                let mut vote = |j: usize, guess: f64| {
                    if guess.is_normal() {
                        votes[j] = (votes[j].0 + guess.ln(), votes[j].1 + 1.0);
                    }
                };
                let largest = row.body.coefficients().fold(0.0, |max, v| v.abs().max(max));
                for &(j, v) in row.body.linear().iter().filter(|term| term.1.abs() > 1e-9 * largest)
                {
                    vote(j, size / v.abs());
                }
                for &(_, j, v) in row.body.products().iter().filter(|term| term.0 == term.1) {
                    vote(j, (size / v.abs()).sqrt());
                }
            }
            for (j, &(sum, count)) in votes.iter().enumerate() {
                if known[j].is_infinite() && count > 0.0 {
                    known[j] =
                        f64::exp(sum / count).clamp(1e-6, 1e6).max(domain[j].clamp(0.0).abs());
                }
            }
        }
        for j in 0..sizes.len() {
            if sizes[j].is_infinite() {
                sizes[j] = if known[j].is_finite() {
                    known[j]
                } else {
                    domain[j].clamp(0.0).abs().max(1.0)
                };
            }
        }
        sizes
    }

    /// Refuses a scaled model in which a term overflowed.
    pub fn check_finite(&self) -> Result<()> {
        let errors = self.rows.iter().map(|row| row.error).chain([self.error, self.constant]);
        let bodies = self.bodies().chain(self.rows.iter().map(|row| &row.fuzz)).chain([&self.fuzz]);
        if bodies.flat_map(|body| body.coefficients()).chain(errors).all(|v| v.abs() < 1e290) {
            return Ok(());
        }
        Err(Error::Value(
            "a term overflows double precision on the variables' bounds; rescale the problem"
                .into(),
        ))
    }
}
