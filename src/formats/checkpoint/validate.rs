//! What the solver takes for granted in a checkpoint: indices in range, and numbers that make sense.

use super::{Cell, Checkpoint, Claim, Engine, Frontier, Limit, Search, Tree, Unit};

/// The name of the part that is at fault.
type Verdict = Result<(), &'static str>;

fn require(holds: bool, part: &'static str) -> Verdict {
    holds.then_some(()).ok_or(part)
}

pub fn validate(checkpoint: &Checkpoint) -> Verdict {
    require(!checkpoint.searches.is_empty() && checkpoint.seconds >= 0.0, "header")?;
    checkpoint.searches.iter().try_for_each(search)
}

fn search(search: &Search) -> Verdict {
    let (n, finds) = (search.problem.variables, &search.finds);
    let mut vectors = finds.point.iter().chain(&finds.spare).chain(finds.ray.iter().flatten());
    require(vectors.all(|x| is_point(x, n)), "point")?;
    require(is_claim(search.bound) && search.work >= 0.0, "bound")?;
    search.frontier.iter().try_for_each(|left| frontier(left, n))
}

fn frontier(frontier: &Frontier, n: usize) -> Verdict {
    let Frontier { scope, root, trees, pieces, .. } = frontier;
    let has_units = scope.units.len() == n && scope.units.iter().flatten().all(is_unit);
    require(has_units && are_limits(&scope.sector, n) && !scope.outside.is_nan(), "scope")?;
    require(is_cell(root, n), "root")?;
    for piece in pieces {
        let has_point = piece.point.iter().all(|x| is_point(x, piece.problem.variables));
        require(has_point && !piece.bound.is_nan(), "list of pieces")?;
    }
    trees.iter().try_for_each(|own| tree(own, n))
}

fn tree(tree: &Tree, n: usize) -> Verdict {
    let is_form = |terms: &Vec<(usize, f64)>| {
        let is_term = |&(j, v): &(usize, f64)| j < n && v.is_finite() && v != 0.0;
        terms.len() > 1 && terms.iter().all(is_term)
    };
    require(tree.forms.iter().all(is_form), "list of forms")?;
    if let Engine::Linear { curvature, .. } = &tree.engine {
        let is_term = |&(i, j, v): &(usize, usize, f64)| i <= j && j < n && v.is_finite();
        require(curvature.iter().flatten().all(is_term), "curvature")?;
    }
    let numbers = n + tree.forms.len();
    require(is_claim(tree.closed) && tree.cells.iter().all(|cell| is_cell(cell, numbers)), "tree")
}

fn is_point(x: &[f64], n: usize) -> bool {
    x.len() == n && x.iter().all(|v| v.is_finite())
}

fn is_claim(claim: Claim) -> bool {
    claim.rigorous <= claim.value && claim.radius > 0.0
}

fn is_range([lo, hi]: [f64; 2]) -> bool {
    lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY
}

fn is_unit(unit: &Unit) -> bool {
    let has_scale = unit.scale >= 0.0 && unit.scale.is_finite();
    has_scale && unit.shift.is_finite() && is_range(unit.range)
}

fn are_limits(limits: &[Limit], numbers: usize) -> bool {
    limits.iter().all(|limit| limit.number < numbers && is_range(limit.range))
}

fn is_cell(cell: &Cell, numbers: usize) -> bool {
    let has_room = cell.depth.max(cell.outward) < u32::MAX / 2;
    are_limits(&cell.limits, numbers) && is_claim(cell.bound) && !cell.cutoff.is_nan() && has_room
}
