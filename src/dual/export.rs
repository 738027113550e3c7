//! The canonical dual as the data of an SDP, the paper's (26)-(27), for other solvers.
//!
//! With rows gᵢ(x) = ½xᵀBᵢx + aᵢᵀx + dᵢ, let G = Q + ΣyᵢBᵢ and F = −c − Σyᵢaᵢ. The dual is to
//! maximise Σyᵢdᵢ − ½t subject to [G F; Fᵀ t+2r] ⪰ 0. The shift by 2r folds the constant in.

use std::path::Path;

use super::equilibrium::box_row;
use crate::numeric::Interval;
use crate::presolve::{Model, Tolerances};
use crate::{CanonicalSdp, Problem, Quadratic, Result, SdpEntry, formats};

/// An integer's bounds are rounded as a solve with the default tolerance rounds them.
const TOLERANCES: Tolerances = Tolerances { feasibility: 1e-6, ..Tolerances::NONE };

/// Writes the problem as `.qplib`, or its [`canonical_sdp`] in SDPA's sparse format as `.dat-s`.
/// A further `.gz` compresses it. If the write fails, an existing file is left as it was.
/// A problem with formulas is written [lifted](Problem::lifted).
pub fn write_problem(problem: &Problem, path: impl AsRef<Path>) -> Result<()> {
    formats::write(&*problem.for_solving()?, path.as_ref(), canonical_sdp)
}

/// The SDP whose solution is the canonical dual's, in the problem's own units. For a problem
/// with formulas it is that of the [lifted](Problem::lifted) one.
///
/// # Panics
/// If the problem has formulas that cannot be lifted.
pub fn canonical_sdp(problem: &Problem) -> CanonicalSdp {
    let problem = &*problem.for_solving().expect("the formulas can be lifted");
    let model = Model::new(problem, TOLERANCES);
    let space = Space::new(&model);
    let mut rows = space.constraint_rows();
    rows.extend(space.box_rows());
    rows.sort_by_key(|row| row.free);

    let last = space.variables.len();
    let corner = |value| SdpEntry { row: last, column: last, value };
    let (mut c, constant) = space.border(&model.objective, 1.0);
    let constant = constant + model.constant;
    c.extend((constant != 0.0).then(|| corner(2.0 * constant)));

    CanonicalSdp {
        order: last + 1,
        nonnegative: rows.iter().filter(|row| !row.free).count(),
        b: rows.iter().map(|row| row.b).chain([-0.5]).collect(),
        c,
        multipliers: rows.iter().map(|row| row.multiplier).collect(),
        a: rows.into_iter().map(|row| row.a).chain([vec![corner(-1.0)]]).collect(),
        sigma_length: problem.num_constraints() + problem.num_variables(),
        variables: space.variables,
    }
}

/// One multiplier of the SDP.
struct Row {
    a: Vec<SdpEntry>,
    b: f64,
    free: bool,
    multiplier: (usize, f64),
}

/// The variables that remain once the fixed ones are constants.
struct Space<'a> {
    model: &'a Model,
    /// Each variable's row in the matrices, or `None` if it is fixed.
    position: Vec<Option<usize>>,
    variables: Vec<usize>,
}

impl<'a> Space<'a> {
    fn new(model: &'a Model) -> Self {
        let variables: Vec<usize> =
            (0..model.variables()).filter(|&j| !model.domain[j].is_point()).collect();
        let position = (0..model.variables()).map(|j| variables.binary_search(&j).ok()).collect();
        Self { model, position, variables }
    }

    /// [B −a; −aᵀ 0] and d, where `factor`·`body` is ½xᵀBx + aᵀx + d in the remaining variables.
    fn border(&self, body: &Quadratic, factor: f64) -> (Vec<SdpEntry>, f64) {
        let (last, mut constant) = (self.variables.len(), 0.0);
        let mut terms = Vec::with_capacity(body.nonzeros());
        let mut add = |i: Option<usize>, j: Option<usize>, v: f64| match (i, j) {
            (Some(i), Some(j)) => terms.push((i, j, if i == j { 2.0 * v } else { v })),
            (Some(i), None) | (None, Some(i)) => terms.push((i, last, -v)),
            (None, None) => constant += v,
        };
        let fixed = |j: usize| self.position[j].map_or(self.model.domain[j].lo, |_| 1.0);
        for &(i, j, v) in body.products() {
            add(self.position[i], self.position[j], factor * v * fixed(i) * fixed(j));
        }
        for &(j, v) in body.linear() {
            add(self.position[j], None, factor * v * fixed(j));
        }
        let merged = Quadratic::from_terms(terms, []);
        let entries = merged.products().iter();
        (entries.map(|&(row, column, value)| SdpEntry { row, column, value }).collect(), constant)
    }

    /// The row `sign`·(`body` − `side`), which is at most zero, or zero if `free`.
    fn row(&self, k: usize, body: &Quadratic, side: f64, sign: f64, free: bool) -> Row {
        let (a, negated) = self.border(body, -sign);
        Row { a, b: -negated - sign * side, free, multiplier: (k, sign) }
    }

    fn constraint_rows(&self) -> Vec<Row> {
        let mut rows = Vec::new();
        for (k, constraint) in self.model.rows.iter().enumerate() {
            let (body, Interval { lo: lower, hi: upper }) = (&constraint.body, constraint.side);
            let equality = (lower == upper).then(|| self.row(k, body, upper, 1.0, true));
            if let Some(row) = equality.filter(|row| !row.a.is_empty()) {
                rows.push(row);
                continue;
            }
            let sides = [(upper, 1.0), (lower, -1.0)].into_iter().filter(|side| side.0.is_finite());
            // Solvers refuse a variable with no entries, so a constant row stays only if violated.
            let sides = sides.map(|(side, sign)| self.row(k, body, side, sign, false));
            rows.extend(sides.filter(|row| !row.a.is_empty() || row.b > 0.0));
        }
        rows
    }

    fn box_rows(&self) -> impl Iterator<Item = Row> {
        self.variables.iter().filter_map(|&j| {
            let (model, range) = (self.model, self.model.domain[j]);
            let (body, side) = box_row(j, range)?;
            let free = model.is_integer(j) && range.width() == 1.0;
            Some(self.row(model.rows.len() + j, &body, side, 1.0, free))
        })
    }
}
