//! A box that is still to be searched.

use std::cmp::Ordering;
use std::sync::Arc;

use super::linear::Basis;
use super::semidefinite::Iterate;
use crate::dual::Bound;
use crate::numeric::Interval;
use crate::presolve::Model;

/// An unbounded interval is not divided beyond this, where doubles no longer resolve the rows.
const HORIZON: f64 = 1e9;
/// Each part gets at least this share of the width, so that every branch ends.
const LEAST_PART: f64 = 0.1;
/// How far a division moves from the relaxation's value towards the middle.
const PULL: f64 = 0.25;

/// Where the parent's engine stopped. Siblings share it.
#[derive(Clone, Debug, Default)]
pub enum Warm {
    #[default]
    Cold,
    Basis(Arc<Basis>),
    Iterate(Arc<Iterate>),
}

/// A division of one variable's interval.
#[derive(Clone, Copy, Debug)]
pub struct Split {
    pub variable: usize,
    /// The lower part, then the upper one.
    pub parts: [Interval; 2],
    /// How far each part moves the relaxation, in the unit that pseudocosts are counted in.
    pub distances: [f64; 2],
    /// The part to search first.
    pub first: usize,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub domain: Vec<Interval>,
    pub bound: Bound,
    pub depth: u32,
    pub warm: Warm,
    /// The split that made this node, the part that it is, and the parent's bound.
    pub origin: Option<(Split, usize, f64)>,
}

/// What became of a node.
pub enum Fate {
    /// Its bound is final and has been entered in the ledger.
    Closed,
    /// Its children, the one to search first last.
    Branched([Node; 2]),
    /// The solve was stopped, and the node is still open.
    Unfinished(Node),
}

impl Split {
    /// At `point`, which belongs to both parts unless the variable is `integer`.
    pub fn at(variable: usize, range: Interval, point: f64, integer: bool) -> Self {
        let below = if integer { point.floor().min(range.hi - 1.0).max(range.lo) } else { point };
        let parts =
            [Interval::new(range.lo, below), Interval::new(below + f64::from(integer), range.hi)];
        Self {
            variable,
            parts,
            distances: [1.0; 2],
            first: usize::from(integer && point - below > 0.3),
        }
    }
}

impl Node {
    pub fn root(domain: Vec<Interval>, bound: Bound) -> Self {
        Self { domain, bound, depth: 0, warm: Warm::Cold, origin: None }
    }

    pub fn children(self, split: Split, warm: Warm) -> [Node; 2] {
        let child = |part: usize, mut domain: Vec<Interval>| {
            domain[split.variable] = split.parts[part];
            Node {
                domain,
                bound: self.bound,
                depth: self.depth + 1,
                warm: warm.clone(),
                origin: Some((split, part, self.bound.value)),
            }
        };
        [child(1 - split.first, self.domain.clone()), child(split.first, self.domain)]
    }

    /// Counts the whole warm start, since the sibling that shares it may be closed first.
    pub fn bytes(&self) -> usize {
        let warm = match &self.warm {
            Warm::Cold => 0,
            Warm::Basis(basis) => basis.bytes(),
            Warm::Iterate(iterate) => iterate.bytes(),
        };
        2 * size_of::<Self>() + size_of_val(&self.domain[..]) + warm
    }
}

/// The greater node is the one to take first: the lower bound, then the deeper. Among nodes without
/// a bound the shallower comes first, so that no endless branch starves the others.
impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_depth = self.depth.cmp(&other.depth);
        other.bound.value.total_cmp(&self.bound.value).then(if self.bound.value.is_finite() {
            by_depth
        } else {
            by_depth.reverse()
        })
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other) == Ordering::Equal
    }
}

impl Eq for Node {}

/// Where to divide `range`, given the relaxation's `value`. The best point's value is
/// preferred, since that makes the relaxation exact there. `None` if it cannot be divided.
pub fn split_point(
    model: &Model,
    j: usize,
    range: Interval,
    value: f64,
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
                .unwrap_or(inner.clamp(value + PULL * (range.middle() - value))),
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
