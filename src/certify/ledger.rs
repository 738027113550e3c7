//! What the search has proven about the regions that it has left behind.

use super::{Bound, Region};
use crate::numeric::{Interval, up};
use crate::presolve::Model;

/// A finer spacing of the scaled objective is lost in the rounding of any bound.
const FINEST_STEP: f64 = 1e-15;

/// The least bound of all closed regions. A region may be closed for any reason, or for none:
/// its bound stays here, so closing it too early can only leave the gap open.
#[derive(Clone, Debug)]
pub struct Ledger {
    floor: Bound,
    lattice: Lattice,
}

/// The objective takes only the values `offset` + k·`step`, unless `step` is 0.
#[derive(Clone, Copy, Debug)]
pub struct Lattice {
    pub(super) step: f64,
    offset: Interval,
}

impl Lattice {
    pub(super) const NONE: Self = Self { step: 0.0, offset: Interval::ZERO };

    pub(super) fn of(model: &Model) -> Self {
        Self { step: objective_step(model), offset: model.constant_range() }
    }

    pub(super) fn round_up(self, bound: f64) -> f64 {
        if self.step == 0.0 || !bound.is_finite() {
            return bound;
        }
        let steps = (Interval::point(bound) - self.offset).over(self.step).lo.ceil();
        (self.offset + Interval::point(steps).scale(self.step)).lo.max(bound)
    }
}

impl Ledger {
    pub fn new(model: &Model) -> Self {
        Self { floor: Bound::EMPTY, lattice: Lattice::of(model) }
    }

    /// Enters a region that will not be looked at again.
    pub fn close(&mut self, region: Region) {
        region.file();
        self.floor = self.bound([&region]);
    }

    /// Takes in what a copy of this ledger has closed.
    pub fn absorb(&mut self, copy: Self) {
        self.floor = self.floor.min(copy.floor);
    }

    /// The bound on the closed regions and these open ones.
    pub fn bound<'a>(&self, open: impl IntoIterator<Item = &'a Region>) -> Bound {
        open.into_iter().fold(self.floor.bare(), |bound, region| bound.min(self.of(region)))
    }

    /// The bound on one region, rounded up to a value that the objective can take.
    pub fn of(&self, region: &Region) -> Bound {
        region.bound().map(|bound| self.round_up(bound))
    }

    /// The least value that the objective can take from `bound` on.
    pub fn round_up(&self, bound: f64) -> f64 {
        self.lattice.round_up(bound)
    }

    /// A low bound that still rounds up to `wanted` or more.
    pub fn enough_for(&self, wanted: f64) -> f64 {
        let Lattice { step, offset } = self.lattice;
        let steps = ((wanted - offset.lo) / step).ceil() - 1.0;
        let below = up(up(offset.hi + steps * step) + 1e-6 * step);
        if step > 0.0 && below < wanted && self.round_up(below) >= wanted { below } else { wanted }
    }
}

/// The spacing of the objective's values around its constant, or 0 if they have none.
fn objective_step(model: &Model) -> f64 {
    if model.objective.variables().any(|j| !model.is_whole(j)) || model.fuzz.nonzeros() > 0 {
        return 0.0;
    }
    // The remainder of two doubles is exact, so this is their true greatest common divisor.
    let divisor = model.objective.coefficients().fold(0.0, |mut a: f64, b| {
        let mut b = b.abs();
        while b > 0.0 && a != b {
            (a, b) = (b, a % b);
        }
        a
    });
    if divisor > FINEST_STEP { divisor } else { 0.0 }
}
