//! Factorising many sparse symmetric matrices with one pattern, on faer: as LLᵀ, or as LDLᵀ
//! without pivoting.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::ldlt::factor::LdltRegularization;
use faer::perm::PermRef;
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::supernodal::SupernodalLdltRef;
use faer::sparse::linalg::cholesky::{
    LdltRef, LltRef, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering,
    factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{ColMut, Conj, Par, Side};

use super::dense::{axpy, can_allocate, dot};

/// The most entries of a factor: one factorisation then takes a few tenths of a second at worst.
pub const LARGEST_FACTOR: usize = 3_000_000;
/// A larger factor is allowed if it takes no more multiplications than this, which is as long.
const MOST_MULTIPLICATIONS: f64 = 3e9;

/// Each step of a refinement must leave less than this share of the residual, or it is the last.
const GAIN: f64 = 0.7;
const MOST_SOLVES: usize = 10;

/// Ordering a scattered pattern of this order takes about as long.
const LARGEST_ORDERING: usize = 30_000;

/// The pattern of a lower triangle with a full diagonal, by sorted columns.
#[derive(Clone, Debug)]
pub struct Triangle {
    pub starts: Vec<usize>,
    pub rows: Vec<usize>,
}

/// A fill-reducing order of elimination.
pub struct Ordering {
    /// The index at each step, and the step of each index.
    pub indices: Vec<usize>,
    pub steps: Vec<usize>,
    count: amd::FlopCount,
}

impl Triangle {
    /// For the entries `(i, j)` with i ≤ j, which may repeat.
    pub fn new(n: usize, entries: impl Iterator<Item = (usize, usize)>) -> Self {
        let mut entries: Vec<(usize, usize)> = entries.chain((0..n).map(|j| (j, j))).collect();
        entries.sort_unstable();
        entries.dedup();
        let starts = (0..=n).map(|j| entries.partition_point(|entry| entry.0 < j)).collect();
        Self { starts, rows: entries.iter().map(|entry| entry.1).collect() }
    }

    pub fn order(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn column(&self, j: usize) -> &[usize] {
        &self.rows[self.starts[j]..self.starts[j + 1]]
    }

    fn shape(&self) -> SymbolicSparseColMatRef<'_, usize> {
        let n = self.order();
        SymbolicSparseColMatRef::new_checked(n, n, &self.starts, None, &self.rows)
    }

    /// By approximate minimum degree.
    pub fn ordering(&self) -> Option<Ordering> {
        let n = self.order();
        let (mut indices, mut steps) = (vec![0; n], vec![0; n]);
        let scratch = amd::order_maybe_unsorted_scratch::<usize>(n, self.rows.len());
        let mut memory = MemBuffer::try_new(scratch).ok()?;
        let stack = MemStack::new(&mut memory);
        let count = amd::order_maybe_unsorted(
            &mut indices,
            &mut steps,
            self.shape(),
            Default::default(),
            stack,
        );
        Some(Ordering { count: count.ok()?, indices, steps })
    }

    /// The entries of a factor without reordering, at most.
    fn envelope(&self) -> usize {
        let mut first: Vec<usize> = (0..self.order()).collect();
        for j in (0..self.order()).rev() {
            self.column(j).iter().for_each(|&i| first[i] = j);
        }
        first.iter().enumerate().map(|(i, j)| i - j).sum()
    }
}

/// An LDLᵀ factor, with the work space that it was made in. Fresh pages cost as much as the arithmetic.
#[derive(Default)]
pub struct Indefinite {
    values: Vec<f64>,
    memory: Option<MemBuffer>,
}

/// A pattern, ordered and analysed.
pub struct SparseCholesky {
    pattern: Triangle,
    symbolic: SymbolicCholesky<usize>,
    multiplications: f64,
}

impl SparseCholesky {
    /// For the entries `(i, j)` with i ≤ j, which may repeat. `None` if the factor is too large.
    pub fn new(n: usize, entries: impl Iterator<Item = (usize, usize)>) -> Option<Self> {
        let pattern = Triangle::new(n, entries);
        (n <= LARGEST_ORDERING || pattern.envelope() <= LARGEST_FACTOR).then_some(())?;
        Self::of(pattern, || false)
    }

    /// The same for a pattern that is worth ordering whatever its size. It may be stopped half way.
    pub fn of(pattern: Triangle, is_stopped: impl Fn() -> bool) -> Option<Self> {
        // The analysis takes time in proportion to the factor, so its size is bounded first.
        let Ordering { indices, steps, count } = pattern.ordering()?;
        let multiplications = count.n_mult_subs_ldl;
        (multiplications < MOST_MULTIPLICATIONS
            && can_allocate(24.0 * count.n_div)
            && !is_stopped())
        .then_some(())?;
        let order = SymmetricOrdering::Custom(PermRef::new_checked(&indices, &steps, steps.len()));
        let symbolic =
            factorize_symbolic_cholesky(pattern.shape(), Side::Lower, order, Default::default())
                .ok()?;
        Some(Self { pattern, symbolic, multiplications })
    }

    /// The length of a vector of values.
    pub fn entries(&self) -> usize {
        self.pattern.rows.len()
    }

    pub fn factor_entries(&self) -> usize {
        self.symbolic.len_val()
    }

    /// About the work of a factorisation, in simple operations.
    pub fn work(&self) -> f64 {
        let passes = 8 * self.factor_entries() + 4 * self.entries() + 30 * self.pattern.order();
        passes as f64 + self.multiplications / 8.0
    }

    /// Where the entry (i, j), with i ≤ j, is in a vector of values.
    #[inline]
    pub fn place(&self, i: usize, j: usize) -> usize {
        self.pattern.starts[i] + self.pattern.column(i).partition_point(|&row| row < j)
    }

    #[inline]
    pub fn diagonal(&self, i: usize) -> usize {
        self.pattern.starts[i]
    }

    /// False if the matrix is not positive definite.
    pub fn factorise(&self, values: &[f64], factor: &mut Vec<f64>) -> bool {
        let matrix = SparseColMatRef::new(self.pattern.shape(), values);
        let mut memory = MemBuffer::new(
            self.symbolic.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default()),
        );
        factor.resize(self.symbolic.len_val(), 0.0);
        let stack = MemStack::new(&mut memory);
        self.symbolic
            .factorize_numeric_llt(
                factor,
                matrix,
                Side::Lower,
                Default::default(),
                Par::Seq,
                stack,
                Default::default(),
            )
            .is_ok()
    }

    /// Overwrites `rhs` with the solution.
    pub fn solve(&self, factor: &[f64], rhs: &mut [f64]) {
        let mut memory = MemBuffer::new(self.symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        let column = ColMut::from_slice_mut(rhs).as_mat_mut();
        LltRef::new(&self.symbolic, factor).solve_in_place_with_conj(
            Conj::No,
            column,
            Par::Seq,
            MemStack::new(&mut memory),
        );
    }

    /// Factorises as LDLᵀ, and returns the number of negative pivots, which is that of the negative
    /// eigenvalues. `None` if a pivot is zero.
    pub fn factorise_indefinite(&self, values: &[f64], factor: &mut Indefinite) -> Option<usize> {
        let (matrix, Indefinite { values: factor, memory }) =
            (SparseColMatRef::new(self.pattern.shape(), values), factor);
        let scratch =
            self.symbolic.factorize_numeric_ldlt_scratch::<f64>(Par::Seq, Default::default());
        let memory = memory.get_or_insert_with(|| MemBuffer::new(scratch));
        factor.resize(self.symbolic.len_val(), 0.0);
        let (stack, plain) = (MemStack::new(memory), LdltRegularization::default());
        self.symbolic
            .factorize_numeric_ldlt(
                factor,
                matrix,
                Side::Lower,
                plain,
                Par::Seq,
                stack,
                Default::default(),
            )
            .ok()?;
        let pivots: Vec<f64> = match self.symbolic.raw() {
            SymbolicCholeskyRaw::Simplicial(shape) => {
                shape.col_ptr()[..shape.ncols()].iter().map(|&start| factor[start]).collect()
            }
            SymbolicCholeskyRaw::Supernodal(shape) => {
                let nodes = SupernodalLdltRef::new(shape, factor);
                let blocks = (0..shape.n_supernodes()).map(|s| nodes.supernode(s).val());
                blocks.flat_map(|block| (0..block.ncols()).map(move |k| block[(k, k)])).collect()
            }
        };
        pivots.iter().all(|v| v.is_normal()).then(|| pivots.iter().filter(|&&v| v < 0.0).count())
    }

    /// Overwrites `rhs` with the solution by an LDLᵀ factor.
    pub fn solve_indefinite(&self, factor: &Indefinite, rhs: &mut [f64]) {
        let mut memory = MemBuffer::new(self.symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        let column = ColMut::from_slice_mut(rhs).as_mat_mut();
        LdltRef::new(&self.symbolic, &factor.values).solve_in_place_with_conj(
            Conj::No,
            column,
            Par::Seq,
            MemStack::new(&mut memory),
        );
    }

    /// out −= A·x.
    pub fn subtract_product(&self, values: &[f64], x: &[f64], out: &mut [f64]) {
        for j in 0..x.len() {
            let (rows, values) = (self.pattern.column(j), &values[self.diagonal(j)..]);
            let mut sum = values[0] * x[j];
            for (&i, v) in rows.iter().zip(values).skip(1) {
                sum += v * x[i];
                out[i] -= v * x[j];
            }
            out[j] -= sum;
        }
    }

    /// Solves with the matrix of `values`, from the LDLᵀ factor of one near it, until the residual is
    /// below `accuracy` times the right side. Returns the solves made.
    ///
    /// Each correction is made orthogonal to the earlier ones in its image (conjugate residuals), so a
    /// few directions in which the two matrices differ much cost a step each.
    pub fn solve_refined(
        &self,
        values: &[f64],
        factor: &Indefinite,
        rhs: &mut [f64],
        accuracy: f64,
    ) -> usize {
        let (mut residual, mut solves) = (rhs.to_vec(), 0);
        let mut earlier: Vec<(Vec<f64>, Vec<f64>)> = Vec::new();
        let (enough, mut last) = (accuracy * dot(rhs, rhs).sqrt(), f64::INFINITY);
        rhs.fill(0.0);
        while solves < MOST_SOLVES {
            let (mut step, mut change) = (residual.clone(), vec![0.0; rhs.len()]);
            self.solve_indefinite(factor, &mut step);
            self.subtract_product(values, &step, &mut change);
            for (other, its_change) in &earlier {
                let weight = -dot(&change, its_change) / dot(its_change, its_change);
                axpy(weight, other, &mut step);
                axpy(weight, its_change, &mut change);
            }
            // The first solve is taken whole, as the rest only corrects it.
            let length =
                if solves == 0 { 1.0 } else { -dot(&residual, &change) / dot(&change, &change) };
            solves += 1;
            if !length.is_finite() {
                break;
            }
            axpy(length, &step, rhs);
            axpy(length, &change, &mut residual);
            earlier.extend((solves > 1).then_some((step, change)));
            let error = dot(&residual, &residual).sqrt();
            if error <= enough || error > GAIN * last || error.is_nan() {
                break;
            }
            last = error;
        }
        solves
    }
}
