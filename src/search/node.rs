//! A node of the tree: a region that is still to be searched, and how to divide it.

use std::sync::Arc;

use crate::certify::Region;
use crate::numeric::Interval;
use crate::presolve::Model;

/// An unbounded interval is not divided beyond this, where doubles no longer resolve the rows.
const HORIZON: f64 = 1e9;
/// Each part gets at least this share of the width, so that every branch ends.
const LEAST_PART: f64 = 0.1;
/// How far a division moves from the relaxation's value towards the middle.
pub const PULL: f64 = 0.25;

/// Where an engine stopped on a node, for its children to start from.
pub trait WarmStart: Send + Sync {
    fn bytes(&self) -> usize;
}

/// A division of one variable's interval into a lower side, 0, and an upper side, 1.
#[derive(Clone, Copy, Debug)]
pub struct Split {
    pub variable: usize,
    pub point: f64,
    /// How far each side moves the relaxation, in the unit that pseudocosts are counted in.
    pub distances: [f64; 2],
    /// The side to search first.
    pub first: usize,
}

/// The split that made a node.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub split: Split,
    pub side: usize,
    pub parent_bound: f64,
}

#[derive(Debug)]
pub struct Node<W> {
    pub region: Region,
    pub depth: u32,
    /// How many splits above it kept the infinite side of an interval.
    pub outward: u32,
    /// Siblings share it.
    pub warm: Option<Arc<W>>,
    pub origin: Option<Origin>,
    /// On how many ancestors in a row the engine has failed.
    pub failures: u8,
}

/// What became of a node.
pub enum Fate<W> {
    /// Its bound is final.
    Closed(Region),
    /// Its children, the one to search first last.
    Branched([Node<W>; 2]),
    /// It is still open: the solve was stopped, or it has taken long and others should have a turn.
    Unfinished(Node<W>),
}

impl Split {
    pub fn at(model: &Model, variable: usize, range: Interval, point: f64) -> Self {
        let [lower, _] = Region::sides(model, variable, range, point);
        Self { variable, point, distances: [1.0; 2], first: usize::from(point - lower.hi > 0.3) }
    }

    pub fn apply(&self, model: &Model, region: Region) -> [Region; 2] {
        region.split(model, self.variable, self.point)
    }
}

impl<W: WarmStart> Node<W> {
    pub fn root(region: Region) -> Self {
        Self { region, depth: 0, outward: 0, warm: None, origin: None, failures: 0 }
    }

    pub fn copy(&self) -> Self {
        Self { region: self.region.clone(), warm: self.warm.clone(), ..*self }
    }

    pub fn bound(&self) -> f64 {
        self.region.bound().value()
    }

    /// The nodes for the two `sides` of this one's split, the one to search first last.
    pub fn children(&self, split: Split, sides: [Region; 2]) -> [Self; 2] {
        let child = |side: usize, region: Region| Self {
            outward: self.outward + u32::from(!region.domain()[split.variable].is_bounded()),
            region,
            depth: self.depth + 1,
            warm: self.warm.clone(),
            origin: Some(Origin { split, side, parent_bound: self.bound() }),
            failures: 0,
        };
        let [lower, upper] = sides;
        let mut children = [child(0, lower), child(1, upper)];
        children.swap(1, split.first);
        children
    }

    /// Counts the whole warm start, since the sibling that shares it may be closed first.
    pub fn bytes(&self) -> usize {
        let warm = self.warm.as_ref().map_or(0, |warm| warm.bytes());
        2 * size_of::<Self>() + size_of_val(self.region.domain()) + warm
    }
}

/// Where to divide `range`, given the relaxation's `value`. The best point's value is
/// preferred, since that makes the relaxation exact there. `None` if it cannot be divided.
pub fn split_point(
    model: &Model,
    j: usize,
    range: Interval,
    value: f64,
    incumbent: Option<f64>,
) -> Option<f64> {
    pulled_split_point(model, j, range, (value, PULL), incumbent)
}

/// The same, for a `value` that moves this share of the way to the middle.
pub fn pulled_split_point(
    model: &Model,
    j: usize,
    range: Interval,
    (value, pull): (f64, f64),
    incumbent: Option<f64>,
) -> Option<f64> {
    let value = range.clamp(if value.is_finite() { value } else { 0.0 });
    if model.is_fixed(j, range) {
        return None;
    }
    if range.is_bounded() {
        let margin = LEAST_PART * range.width();
        let inner = Interval::new(range.lo + margin, range.hi - margin);

        return Some(
            incumbent
                .filter(|&v| inner.excess(v) < 0.0)
                .unwrap_or(inner.clamp(value + pull * (range.middle() - value))),
        );
    }
    // The finite part at least triples each time, so any finite point is reached soon.
    let reach = |end: f64| 2.0 * end.abs().max(1.0);
    let point = match (range.lo.is_finite(), range.hi.is_finite()) {
        (true, _) => value.clamp(range.lo + reach(range.lo), range.lo + 10.0 * reach(range.lo)),
        (_, true) => value.clamp(range.hi - 10.0 * reach(range.hi), range.hi - reach(range.hi)),
        _ => 0.0,
    };
    (point.abs() < HORIZON).then_some(point)
}
