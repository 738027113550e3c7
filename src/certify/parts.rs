//! Independent parts of a problem, whose bounds add up.

use super::context::Origin;
use super::{Bound, Context, Region};
use crate::Problem;
use crate::formats::checkpoint::{self, Claim, Fingerprint, Scope};
use crate::numeric::down;
use crate::presolve::{Gap, Model, Part, Tolerances};

/// A part's points are judged on its scaled rows, and once more by the user's when put together.
const FEASIBILITY: f64 = 1e-8;

/// One part, as a problem of its own in the whole model's units.
pub struct Piece {
    part: Part,
    problem: Problem,
    fingerprint: Fingerprint,
}

/// A rigorous bound on one piece.
#[derive(Clone, Copy, Debug)]
pub struct PieceBound(f64);

impl PieceBound {
    pub const NONE: Self = Self(f64::NEG_INFINITY);

    /// From a bound on the model of a context that descends from [`Piece::context`].
    pub fn raise(&mut self, context: &Context, bound: Bound) {
        self.raise_to(context.claim(bound));
    }

    /// From the record of a search in such a context.
    pub fn raise_to(&mut self, claim: Claim) {
        self.0 = self.0.max(claim.rigorous);
    }

    pub fn value(self) -> f64 {
        self.0
    }
}

impl Piece {
    /// Its variables' numbers in the whole model.
    pub fn variables(&self) -> &[usize] {
        &self.part.variables
    }

    /// A context for solving it to within `gap`, or else the bound that it gets without one.
    pub fn context<'a>(&'a self, whole: &Context<'a>, gap: Gap) -> Result<Context<'a>, PieceBound> {
        match self.origin(whole, gap).for_search() {
            Ok(prepared) => prepared.map_err(|refutation| PieceBound(refutation.rigorous())),
            Err(_) => Err(PieceBound::NONE),
        }
    }

    /// A context for going on with a search of it that was saved in `scope`.
    pub fn context_in<'a>(
        &'a self,
        whole: &Context<'a>,
        gap: Gap,
        scope: &Scope,
    ) -> Option<Context<'a>> {
        self.origin(whole, gap).in_scope(scope)
    }

    fn origin<'a>(&'a self, whole: &Context<'a>, gap: Gap) -> Origin<'a> {
        let tolerances = Tolerances { feasibility: FEASIBILITY, gap };
        let mut origin = Origin::new(&self.problem, tolerances, whole.control, None);
        origin.reduced = Model { gap, ..self.part.model.clone() };
        origin
    }

    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    pub fn fingerprint(&self) -> Fingerprint {
        self.fingerprint
    }

    /// The bound that was saved for it, unless that was for another piece.
    pub fn saved_bound(&self, saved: &checkpoint::Piece) -> Option<PieceBound> {
        (saved.problem == self.fingerprint).then_some(PieceBound(saved.bound))
    }
}

impl Context<'_> {
    /// The independent pieces of `whole`, the region of the whole problem, if it has any.
    pub fn pieces(&self, whole: &Region) -> Option<Vec<Piece>> {
        (!self.model.is_recorded()).then_some(())?;
        let piece = |part: Part| {
            let numbers: Vec<usize> =
                part.variables.iter().map(|&z| self.scaling.kept[z]).collect();
            let fingerprint = Fingerprint::of_piece(&numbers, &part.model.objective);
            Some(Piece { problem: part.model.nominal().ok()?, part, fingerprint })
        };
        self.model.parts(whole.domain())?.into_iter().map(piece).collect()
    }

    /// The bound on the box of `whole`, from one on each of its pieces.
    pub fn sum_of_pieces(&self, whole: &Region, bounds: &[PieceBound]) -> Bound {
        let sum = match bounds.iter().any(|bound| bound.0 == f64::INFINITY) {
            true => f64::INFINITY,
            false => {
                bounds.iter().fold(self.model.constant_range().lo, |sum, bound| down(sum + bound.0))
            }
        };
        Bound::everywhere(sum.min(whole.cutoff()))
    }
}
