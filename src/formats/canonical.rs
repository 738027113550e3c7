//! The canonical dual as the data of an SDP, the paper's (26)-(27), for other solvers.
//!
//! With rows gᵢ(x) = ½xᵀBᵢx + aᵢᵀx + dᵢ, let G = Q + ΣyᵢBᵢ and F = −c − Σyᵢaᵢ. The dual is to
//! maximise Σyᵢdᵢ − ½t subject to [G F; Fᵀ t+2r] ⪰ 0. The shift by 2r folds the constant in.

use crate::{Problem, Quadratic};

/// A bound this close to a whole number is that number with a rounding error.
const WHOLE_TOLERANCE: f64 = 1e-9;

/// One entry in the upper triangle of a symmetric matrix. It stands for its mirror image too.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SdpEntry {
    /// Zero-based, and at most `column`.
    pub row: usize,
    /// Zero-based.
    pub column: usize,
    /// Never zero.
    pub value: f64,
}

/// Maximise bᵀy subject to C − Σ yᵢAᵢ ⪰ 0 and yᵢ ≥ 0 for i < `nonnegative`.
///
/// y holds the nonnegative multipliers, then the free ones, then t. The matrix is
/// [G(σ) F(σ); F(σ)ᵀ t+2r], without the rows and columns of fixed variables. The optimal value is
/// Pᵈ(σ̄) for a minimisation, and −Pᵈ(σ̄) for a maximisation, which is treated as min −f.
///
/// This is SeDuMi's dual form, with `K.l = nonnegative`, `K.s = order`,
/// `c = [zeros(K.l,1); vec(C)]` and `At = [-speye(K.l, numel(b)); vec(A₁) vec(A₂) …]`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CanonicalSdp {
    /// The order of the matrices: the number of variables that are not fixed, plus one.
    pub order: usize,
    /// How many leading entries of y are nonnegative.
    pub nonnegative: usize,
    /// The objective, one entry for each of y.
    pub b: Vec<f64>,
    /// The matrix C.
    pub c: Vec<SdpEntry>,
    /// The matrices Aᵢ, one for each entry of y.
    pub a: Vec<Vec<SdpEntry>>,
    /// For each entry of y but t, `(k, sign)`: it adds `sign · yᵢ` to σₖ. A range has two
    /// entries, one for each side. An entry of σ that none adds to is zero.
    pub multipliers: Vec<(usize, f64)>,
    /// The length of σ: the m constraints, then the n boxes.
    pub sigma_length: usize,
    /// For each row of the matrices but the last, the problem's variable.
    pub variables: Vec<usize>,
}

impl CanonicalSdp {
    /// The σ that a solution `y` stands for.
    ///
    /// σₖ is positive on `gₖ − upper` and negative on `gₖ − lower`. A box's entry multiplies
    /// (x−l)(x−u), or l−x or x−u where there is only one bound. It is nonnegative, except for an
    /// integer variable with u = l+1.
    pub fn sigma(&self, y: &[f64]) -> Vec<f64> {
        let mut sigma = vec![0.0; self.sigma_length];
        for (&(k, sign), y) in self.multipliers.iter().zip(y) {
            sigma[k] += sign * y;
        }
        sigma
    }
}

/// The SDP whose solution is the canonical dual's, in the problem's own units.
pub fn canonical_sdp(problem: &Problem) -> CanonicalSdp {
    let space = Space::new(problem);
    let mut rows = space.constraint_rows(problem);
    rows.extend(space.box_rows(problem));
    rows.sort_by_key(|row| row.free);

    let last = space.variables.len();
    let corner = |value| SdpEntry { row: last, column: last, value };
    let sign = problem.sense().sign();
    let (mut c, constant) = space.border(problem.objective(), sign);
    let constant = constant + sign * problem.constant();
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
struct Space {
    /// With integer bounds rounded inward.
    bounds: Vec<(f64, f64)>,
    /// Each variable's row in the matrices, or `None` if it is fixed.
    position: Vec<Option<usize>>,
    variables: Vec<usize>,
}

impl Space {
    fn new(problem: &Problem) -> Self {
        let mut space = Self { bounds: Vec::new(), position: Vec::new(), variables: Vec::new() };
        for j in 0..problem.num_variables() {
            let (mut l, mut u) = (problem.lower()[j], problem.upper()[j]);
            if problem.integer()[j] {
                (l, u) = ((l - WHOLE_TOLERANCE).ceil(), (u + WHOLE_TOLERANCE).floor());
            }
            space.bounds.push((l, u));
            space.position.push((l != u).then_some(space.variables.len()));
            space.variables.extend((l != u).then_some(j));
        }
        space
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
        let fixed = |j: usize| self.position[j].map_or(self.bounds[j].0, |_| 1.0);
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

    fn constraint_rows(&self, problem: &Problem) -> Vec<Row> {
        let mut rows = Vec::new();
        for (k, constraint) in problem.constraints().iter().enumerate() {
            let (body, lower, upper) = (&constraint.body, constraint.lower, constraint.upper);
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

    fn box_rows(&self, problem: &Problem) -> impl Iterator<Item = Row> {
        self.variables.iter().filter_map(|&j| {
            let (l, u) = self.bounds[j];
            let (square, slope, side) = match (l.is_finite(), u.is_finite()) {
                // No integer lies between the bounds: the violated row l − u ≤ 0 says so.
                _ if l > u => (0.0, 0.0, u - l),
                (true, true) => (1.0, -(l + u), -l * u),
                (true, false) => (0.0, -1.0, -l),
                (false, true) => (0.0, 1.0, u),
                (false, false) => return None,
            };
            let body = Quadratic::from_terms([(j, j, square)], [(j, slope)]);
            let free = problem.integer()[j] && u - l == 1.0;
            Some(self.row(problem.num_constraints() + j, &body, side, 1.0, free))
        })
    }
}
