//! The linear system that every local method solves: (H + D + JᵀWJ)·dx = rhs, where H is the
//! Hessian of the Lagrangian, J the Jacobian, and D and W are diagonal.
//!
//! A Cholesky factorisation both solves it and shows whether the step leads downhill.

use faer::{Mat, Par};

use crate::control::Control;
use crate::engine::dense::{can_allocate, cholesky, cholesky_solve};
use crate::engine::sparse_cholesky::{LARGEST_FACTOR, SparseCholesky};
use crate::presolve::Model;

/// Up to this order a dense factorisation is faster whatever the pattern.
const ALWAYS_DENSE: usize = 120;
/// A dense factorisation of this order takes about a quarter of a second.
const LARGEST_DENSE: usize = 3000;
/// About a millisecond of work.
const NOTICEABLE: u64 = 1_000_000;

/// The pattern of a model's Jacobian, and of its matrix if that is sparse. Made once.
pub struct Pattern {
    /// Row k's variables are `variables[starts[k]..starts[k + 1]]`, ascending.
    starts: Vec<usize>,
    variables: Vec<usize>,
    sparse: Option<SparseCholesky>,
    /// A measure of one factorisation's cost, in simple operations.
    pub work: u64,
}

impl Pattern {
    /// `None` if a factorisation would take too long to be interrupted.
    pub fn new(model: &Model) -> Option<Self> {
        let n = model.variables();
        let (mut starts, mut variables) = (vec![0], Vec::new());
        for row in &model.rows {
            let mut own: Vec<usize> = row.body.variables().collect();
            own.sort_unstable();
            own.dedup();
            variables.extend(own);
            starts.push(variables.len());
        }
        let pairs: usize = starts.windows(2).map(|w| (w[1] - w[0]).pow(2) / 2).sum();
        let entries = pairs + model.nonzeros();
        let mut pattern = Self {
            starts,
            variables,
            sparse: None,
            work: (3 * entries + n.saturating_pow(3) / 60 + n * n) as u64,
        };
        if n > ALWAYS_DENSE && entries < (n * n / 10).min(LARGEST_FACTOR) {
            let rows = (0..model.rows.len()).map(|k| &pattern.variables[pattern.row(k)]);
            let pairs = rows.flat_map(|own| {
                own.iter()
                    .enumerate()
                    .flat_map(move |(place, &i)| own[place + 1..].iter().map(move |&j| (i, j)))
            });
            pattern.sparse = SparseCholesky::new(n, model.products().chain(pairs))
                .filter(|sparse| sparse.factor_entries() < (n * n / 5).min(LARGEST_FACTOR));
        }
        if let Some(sparse) = &pattern.sparse {
            pattern.work = 10 * (entries + sparse.factor_entries()) as u64;
        }
        let dense_fits = || {
            n <= LARGEST_DENSE
                && pairs < 100 * LARGEST_FACTOR
                && can_allocate(32.0 * (n * n) as f64)
        };
        (pattern.sparse.is_some() || dense_fits()).then_some(pattern)
    }

    fn row(&self, k: usize) -> std::ops::Range<usize> {
        self.starts[k]..self.starts[k + 1]
    }
}

/// The system at one point.
pub struct Newton<'a> {
    pub model: &'a Model,
    pattern: &'a Pattern,
    pub control: &'a Control,
    jacobian: Vec<f64>,
    /// Each row's value.
    pub activity: Vec<f64>,
    /// The objective's gradient.
    pub gradient: Vec<f64>,
    /// The variables that may move, and each variable's place among them.
    free: Vec<usize>,
    place: Vec<Option<usize>>,
    /// The lower triangle: dense on the free variables, or in the sparse pattern.
    matrix: Mat<f64>,
    factor: Mat<f64>,
    values: Vec<f64>,
    sparse_factor: Vec<f64>,
    scratch: Vec<f64>,
    pub factorisations: u64,
}

impl<'a> Newton<'a> {
    pub fn new(model: &'a Model, pattern: &'a Pattern, control: &'a Control) -> Self {
        let n = model.variables();
        Self {
            model,
            pattern,
            control,
            jacobian: vec![0.0; pattern.variables.len()],
            activity: vec![0.0; model.rows.len()],
            gradient: vec![0.0; n],
            free: Vec::new(),
            place: vec![None; n],
            matrix: Mat::new(),
            factor: Mat::new(),
            values: Vec::new(),
            sparse_factor: Vec::new(),
            scratch: vec![0.0; n],
            factorisations: 0,
        }
    }

    /// Evaluates the rows and all first derivatives at `x`.
    pub fn linearise(&mut self, x: &[f64]) {
        self.scratch.fill(0.0);
        for (k, row) in self.model.rows.iter().enumerate() {
            self.activity[k] = row.body.value(x);
            row.body.add_gradient(1.0, x, &mut self.scratch);
            for place in self.pattern.row(k) {
                self.jacobian[place] =
                    std::mem::take(&mut self.scratch[self.pattern.variables[place]]);
            }
        }
        self.gradient.fill(0.0);
        self.model.objective.add_gradient(1.0, x, &mut self.gradient);
    }

    /// Row k of the Jacobian.
    pub fn row(&self, k: usize) -> impl Iterator<Item = (usize, f64)> {
        let range = self.pattern.row(k);
        self.pattern.variables[range.clone()]
            .iter()
            .copied()
            .zip(self.jacobian[range].iter().copied())
    }

    pub fn row_times(&self, k: usize, dx: &[f64]) -> f64 {
        self.row(k).map(|(j, v)| v * dx[j]).sum()
    }

    /// out += weight·(row k).
    pub fn add_row(&self, k: usize, weight: f64, out: &mut [f64]) {
        if weight != 0.0 {
            self.row(k).for_each(|(j, v)| out[j] += weight * v);
        }
    }

    /// Forms H + JᵀWJ on the variables that are `free`. H is that of `objective`·f + Σ yₖgₖ.
    pub fn assemble(
        &mut self,
        free: impl Fn(usize) -> bool,
        objective: f64,
        y: &[f64],
        weights: &[f64],
    ) {
        self.free.clear();
        for j in 0..self.place.len() {
            self.place[j] = free(j).then_some(self.free.len());
            self.free.extend(self.place[j].map(|_| j));
        }
        let (pattern, place) = (self.pattern, &self.place);
        let order = if pattern.sparse.is_some() { 0 } else { self.free.len() };
        if self.matrix.nrows() != order {
            (self.matrix, self.factor) = (Mat::zeros(order, order), Mat::zeros(order, order));
        }
        self.matrix.fill(0.0);
        self.values.clear();
        self.values.resize(pattern.sparse.as_ref().map_or(0, SparseCholesky::entries), 0.0);
        // Adds factor·v at (i, j) for each (i, v) of `terms`, all of which have i ≥ j.
        let mut add = |j: usize, factor: f64, variables: &[usize], values: &[f64]| {
            let Some(column) = place[j] else { return };
            let terms =
                variables.iter().zip(values).filter_map(|(&i, v)| Some((i, place[i]?, factor * v)));
            if let Some(sparse) = &pattern.sparse {
                terms.for_each(|(i, _, v)| self.values[sparse.place(j, i)] += v);
            } else {
                let column = self.matrix.col_as_slice_mut(column);
                terms.for_each(|(_, i, v)| column[i] += v);
            }
        };
        for (body, &weight) in self
            .model
            .bodies()
            .zip(std::iter::once(&objective).chain(y))
            .filter(|pair| *pair.1 != 0.0)
        {
            for &(j, i, v) in body.products() {
                add(j, if i == j { 2.0 * weight } else { weight }, &[i], &[v]);
            }
        }
        for (k, &weight) in weights.iter().enumerate().filter(|pair| *pair.1 != 0.0) {
            let (variables, values) =
                (&pattern.variables[pattern.row(k)], &self.jacobian[pattern.row(k)]);
            for (first, &j) in variables.iter().enumerate() {
                add(j, weight * values[first], &variables[first..], &values[first..]);
            }
        }
    }

    /// Factorises the assembled matrix plus this diagonal. False if that is not positive definite,
    /// or if the solve has been stopped and this would take a noticeable time.
    pub fn factorise(&mut self, diagonal: impl Fn(usize) -> f64) -> bool {
        self.factorisations += 1;
        if self.pattern.work > NOTICEABLE && self.control.stopped() {
            return false;
        }
        let Some(sparse) = &self.pattern.sparse else {
            self.factor.copy_from_triangular_lower(&self.matrix);
            for (k, &j) in self.free.iter().enumerate() {
                self.factor[(k, k)] += diagonal(j);
            }
            return cholesky(self.factor.as_mut(), Par::Seq);
        };
        let (n, mut values) = (self.place.len(), self.values.clone());
        for j in 0..n {
            values[sparse.place(j, j)] += if self.place[j].is_some() { diagonal(j) } else { 1.0 };
        }
        sparse.factorise(&values, &mut self.sparse_factor)
    }

    /// Overwrites `rhs` with the step, which is zero on the variables that are not free.
    pub fn solve(&mut self, rhs: &mut [f64]) {
        if let Some(sparse) = &self.pattern.sparse {
            sparse.solve(&self.sparse_factor, rhs);
            (0..rhs.len()).filter(|&j| self.place[j].is_none()).for_each(|j| rhs[j] = 0.0);
            return;
        }
        let packed = &mut self.scratch[..self.free.len()];
        packed.iter_mut().zip(&self.free).for_each(|(v, &j)| *v = rhs[j]);
        cholesky_solve(self.factor.as_ref(), packed);
        rhs.iter_mut()
            .zip(&self.place)
            .for_each(|(v, place)| *v = place.map_or(0.0, |k| packed[k]));
    }
}
