//! Between regions and cells, which are regions in terms that any search of the problem can read.
//!
//! A cell may grow on the way, when a limit is on something that the other side does not have. That
//! is safe: each optimum that the search has kept still lies in a cell whose bound holds for it.

use rustc_hash::FxHashMap;

use super::bound::Radius;
use super::scope::interval;
use super::{Bound, Context, Region};
use crate::formats::checkpoint::{Cell, Claim, Limit};
use crate::numeric::Interval;
use crate::presolve::{Model, NamedForm, form_key};

/// Two scaled intervals this near each other may have been parted by the slack of the rows alone.
const NEAR_MISS: f64 = 1e-6;

/// A variable's counterpart, and what to add to the variable to get that.
type Counterpart = Option<(usize, f64)>;

pub struct Legend {
    /// For each variable of the model, and for each number that a limit can have.
    numbers: Vec<Counterpart>,
    variables: Vec<Counterpart>,
    /// The model's objective over the user's, a power of two.
    unit: f64,
    shares_radius: bool,
}

impl Bound {
    pub(super) fn claim(&self) -> Claim {
        let Radius { size: radius, sources } = self.radius();
        Claim { rigorous: self.rigorous(), value: self.value(), radius, sources }
    }
}

impl Context<'_> {
    /// The model's variable for the user's `j`, if it has one.
    pub fn own_variable(&self, j: usize) -> Option<usize> {
        self.scaling.kept.binary_search(&j).ok()
    }

    /// A tree's linear form in the model's variables, if it has them all.
    pub fn own_form(&self, form: &[(usize, f64)]) -> Option<Vec<(usize, f64)>> {
        form.iter().map(|&(j, v)| Some((self.own_variable(j)?, v))).collect()
    }

    /// The linear forms of a tree whose model has these `names`.
    pub fn forms(&self, names: &[NamedForm]) -> Vec<Vec<(usize, f64)>> {
        let term = |&(z, v): &(usize, f64)| (self.scaling.kept[z], v);
        names.iter().map(|name| name.terms.iter().map(term).collect()).collect()
    }

    /// For a model with these `names` after the context's variables, and a tree with these `forms`.
    /// The tree's scope must be this context's, or the one that it was made from.
    pub fn legend(&self, names: &[NamedForm], forms: &[Vec<(usize, f64)>]) -> Legend {
        let (kept, n) = (&self.scaling.kept, self.scaling.maps.len());
        let mut unmatched: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (k, form) in forms.iter().enumerate().rev() {
            unmatched.entry(form_key(form)).or_default().push(n + k);
        }
        let of_names =
            self.forms(names).into_iter().zip(names).map(|(form, name)| {
                Some((unmatched.get_mut(&form_key(&form))?.pop()?, name.centre))
            });
        let numbers: Vec<Counterpart> =
            kept.iter().map(|&j| Some((j, 0.0))).chain(of_names).collect();
        let mut variables = vec![None; n + forms.len()];
        for (z, &counterpart) in numbers.iter().enumerate() {
            counterpart.inspect(|&(number, centre)| variables[number] = Some((z, -centre)));
        }
        let (unit, shares_radius) = (self.scaling.objective, self.origin.shares_radius);
        Legend { numbers, variables, unit, shares_radius }
    }
}

impl Legend {
    /// A value of the model's objective in the user's units.
    pub fn in_user_units(&self, value: f64) -> f64 {
        value / self.unit
    }

    pub fn claim(&self, bound: &Bound) -> Claim {
        bound.map(|value| value / self.unit).claim()
    }

    pub fn bound(&self, claim: Claim) -> Bound {
        let radius = Radius { size: claim.radius, sources: claim.sources };
        let value = if self.shares_radius { claim.value } else { claim.rigorous };
        Bound::everywhere(claim.rigorous).and_within(radius, value).map(|value| value * self.unit)
    }

    /// The cell for a `region` of a tree whose root has the box `root`, at depth zero.
    pub fn cell(&self, region: &Region, root: &[Interval]) -> Cell {
        let ranges = region.domain().iter().zip(root).zip(&self.numbers);
        let limits = ranges.filter(|((own, root), _)| own != root).filter_map(|((&own, _), to)| {
            let (number, centre) = (*to)?;
            let Interval { lo, hi } = own + Interval::point(centre);
            // Propagation leaves the box of a refuted region in any state.
            (lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY)
                .then_some(Limit { number, range: [lo, hi] })
        });
        let (bound, cutoff) = (self.claim(region.own_bound()), region.cutoff() / self.unit);
        Cell { limits: limits.collect(), bound, cutoff, depth: 0, outward: 0 }
    }

    /// What `cell` holds of `root`, a region of `model` that stands for the whole problem.
    pub fn region(&self, cell: &Cell, root: &Region, model: &Model) -> Region {
        let (mut domain, mut bound) = (root.domain().to_vec(), self.bound(cell.bound));
        for limit in &cell.limits {
            let Some((z, offset)) = self.variables[limit.number] else { continue };
            let (own, range) = (domain[z], interval(limit.range) + Interval::point(offset));
            let left = own.intersect(if model.is_whole(z) { range.integers(0.0) } else { range });
            if !left.is_empty() {
                domain[z] = left;
            } else if !model.is_whole(z) && !own.is_empty() && left.lo - left.hi < NEAR_MISS {
                domain[z] = Interval::point(own.clamp(left.lo));
            } else {
                bound = Bound::EMPTY;
            }
        }
        root.part(domain, bound, cell.cutoff * self.unit)
    }

    /// Stands for the cells of `root` that were closed with this bound.
    pub fn closed(&self, claim: Claim, root: &Region) -> Region {
        root.part(root.domain().to_vec(), self.bound(claim), f64::INFINITY)
    }
}
