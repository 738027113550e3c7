//! Convex problems, solved in one go by Clarabel. Its multipliers still go through the safe bound.

use clarabel::solver::SupportedConeT::SecondOrderConeT;

use super::state::State;
use crate::Quadratic;
use crate::certify::{
    Bound, Cone, Context, Factor, Lagrangian, Matrix, Region, Rows, Source, Space,
};
use crate::control::Control;
use crate::dual::Lift;
use crate::engine::conic::{Answer, Conic, RowHandle};
use crate::presolve::{Model, Square, blocks};
use crate::recover::Finder;

/// Tighter than any gap worth asking for; Clarabel stops by itself where rounding does not allow it.
const TOLERANCE: f64 = 1e-11;
/// At that tolerance, an inactive row's multiplier is below this.
const INACTIVE: f64 = 1e-8;

/// Where a row's multiplier is to be found in Clarabel's answer.
enum Place {
    Linear(RowHandle),
    /// The first and last member of the cone that stands for sign·row ≤ limit.
    Convex {
        first: usize,
        last: usize,
        sign: f64,
    },
    Cone {
        first: usize,
        cone: Cone,
    },
}

/// The squares of sign·body, if that is convex.
fn convex_squares(body: &Quadratic, sign: f64) -> Option<Vec<Square>> {
    let squares = blocks(body)
        .iter()
        .map(|block| block.squares().filter(|squares| sign * squares[0].weight > 0.0))
        .collect::<Option<Vec<_>>>()?;
    Some(squares.into_iter().flatten().collect())
}

/// Up to rounding. Nothing is proven by this: it only says that Clarabel is worth asking.
pub fn has_convex_objective(model: &Model) -> bool {
    let n = model.variables();
    model.objective.is_linear()
        || Matrix::is_convex(n, model.objective.products(), 4.0 * Matrix::margin(n) + 1e-12)
}

/// Whether [`solve`] would take the model.
pub fn is_convex(model: &Model, control: &Control) -> bool {
    as_conic(model, control).is_some()
}

/// The rows as cones, if the problem is continuous and convex.
fn as_conic(model: &Model, control: &Control) -> Option<(Conic, Vec<Place>)> {
    (!model.has_integers() && has_convex_objective(model)).then_some(())?;
    let mut conic = Conic::new(model.variables());
    let places = (0..model.rows.len())
        .map(|k| add_row(&mut conic, model, k).filter(|_| !control.stopped()))
        .collect::<Option<_>>()?;
    Some((conic, places))
}

fn add_row(conic: &mut Conic, model: &Model, k: usize) -> Option<Place> {
    let row = &model.rows[k];
    if row.body.is_linear() {
        return Some(Place::Linear(conic.add_row(row.body.linear(), row.side)));
    }
    let (sign, limit) = if row.side.lo.is_infinite() {
        (1.0, row.side.hi)
    } else {
        (-1.0, row.side.hi.is_infinite().then_some(-row.side.lo)?)
    };
    if limit.is_infinite() {
        return Some(Place::Linear(RowHandle::default()));
    }
    let Some(squares) = convex_squares(&row.body, sign) else {
        let cone = Cone::recognise(model, k)?;
        return Some(Place::Cone {
            first: conic.add_cone(SecondOrderConeT(cone.members().len()), cone.members().to_vec()),
            cone,
        });
    };
    // With s = limit − aᵀx, Σ squares ≤ s is ‖(2·roots, 1 − s)‖ ≤ 1 + s.
    let with_room = |way: f64| {
        (row.body.linear().iter().map(|&(j, v)| (j, -way * sign * v)).collect(), 1.0 + way * limit)
    };
    let roots = squares.iter().map(|square| {
        (
            square.terms.iter().map(|&(j, v)| (j, 2.0 * square.weight.abs().sqrt() * v)).collect(),
            0.0,
        )
    });
    let first = conic.add_cone(
        SecondOrderConeT(squares.len() + 2),
        std::iter::once(with_room(1.0)).chain(roots).chain([with_room(-1.0)]),
    );
    Some(Place::Convex { first, last: first + squares.len() + 1, sign })
}

/// Solves the problem if it is continuous and convex. Returns a bound on `region`,
/// the whole problem, which the point found may narrow.
pub fn solve(
    context: &Context,
    finder: &Finder,
    region: &mut Region,
    state: &mut State,
) -> Option<Bound> {
    let (model, control) = (&context.model, context.control);
    let (mut conic, places) = as_conic(model, control).filter(|_| model.variables() > 0)?;
    let bounds: Vec<RowHandle> = model
        .domain
        .iter()
        .enumerate()
        .map(|(j, &range)| conic.add_row(&[(j, 1.0)], range))
        .collect();
    let answer =
        conic.solve(model.objective.products(), model.objective.linear(), TOLERANCE, control)?;

    if model.violation(&answer.x) < 1e-4 {
        finder.accept(&answer.x, None, "convex_solve", &mut state.best);
    }
    let lift = Lift::sparse(model);
    let (rows, sigma) = multipliers(model, &lift, &answer, &places, &bounds);
    let mut lagrangian = Lagrangian::default();
    let space = Space { model, lift: &lift, rows: &rows, domain: &model.domain };
    let mut bound = lagrangian.curved_bound(space, &sigma, TOLERANCE, control);
    if state.best.point.is_none() {
        bound = lagrangian.curved_refutation(space, &sigma, control).unwrap_or(bound);
    } else if bound.rigorous() < state.threshold()
        && state.propagate(&context.propagator, region, None)
    {
        // The cutoff may have bounded the variables that the multipliers could not cancel, and
        // those of inactive rows may be all that tilts a flat direction.
        let narrowed = Space { domain: region.domain(), ..space };
        let cleaned: Vec<f64> =
            sigma.iter().map(|&v| if v.abs() < INACTIVE { 0.0 } else { v }).collect();
        for sigma in [sigma, cleaned] {
            bound = bound.max(lagrangian.curved_bound(narrowed, &sigma, TOLERANCE, control));
        }
    }
    Some(bound)
}

/// The rows and multipliers that Clarabel's dual vector stands for.
fn multipliers(
    model: &Model,
    lift: &Lift,
    answer: &Answer,
    places: &[Place],
    bounds: &[RowHandle],
) -> (Rows, Vec<f64>) {
    let of_rows = places.iter().enumerate().map(|(k, place)| match place {
        Place::Linear(handle) => (Source::Constraint(k), answer.multiplier(*handle)),
        Place::Convex { first, last, sign } => {
            (Source::Constraint(k), sign * (answer.z[*first] - answer.z[*last]))
        }
        Place::Cone { first, cone } => {
            let z = &answer.z[*first..][..cone.members().len()];
            (Source::Cut(cone.cut(&z[1..], z[0]).into()), -z[0])
        }
    });
    let of_bounds = bounds.iter().enumerate().map(|(j, &handle)| {
        let weight = answer.multiplier(handle);
        (
            Source::Product(
                if weight > 0.0 { Factor::Upper(j) } else { Factor::Lower(j) },
                Factor::One,
            ),
            -weight.abs(),
        )
    });
    let (mut rows, mut sigma) = (Rows::default(), Vec::new());
    for (source, weight) in of_rows.chain(of_bounds) {
        sigma.extend(rows.push(source, model, lift, &model.domain).then_some(weight));
    }
    (rows, sigma)
}
