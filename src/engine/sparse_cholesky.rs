//! Cholesky factorisation of many sparse symmetric matrices with one pattern, on faer.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::{LltRef, SymbolicCholesky, factorize_symbolic_cholesky};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{ColMut, Conj, Par, Side};

/// The most entries of a factor: one factorisation then takes a few tenths of a second at worst.
pub const LARGEST_FACTOR: usize = 3_000_000;

/// Ordering a scattered pattern of this order takes about as long.
const LARGEST_ORDERING: usize = 30_000;

/// The pattern of a lower triangle with a full diagonal, ordered and analysed.
pub struct SparseCholesky {
    starts: Vec<usize>,
    rows: Vec<usize>,
    symbolic: SymbolicCholesky<usize>,
}

impl SparseCholesky {
    /// For the entries `(i, j)` with i ≤ j, which may repeat. `None` if the factor is too large.
    pub fn new(n: usize, entries: impl Iterator<Item = (usize, usize)>) -> Option<Self> {
        let mut entries: Vec<(usize, usize)> = entries.chain((0..n).map(|j| (j, j))).collect();
        entries.sort_unstable();
        entries.dedup();
        let starts: Vec<usize> =
            (0..=n).map(|j| entries.partition_point(|entry| entry.0 < j)).collect();
        let rows: Vec<usize> = entries.iter().map(|entry| entry.1).collect();
        let shape = SymbolicSparseColMatRef::new_checked(n, n, &starts, None, &rows);
        // The analysis takes time in proportion to the factor, so its size is bounded first: by
        // the envelope, or by the ordering's own count.
        let mut first: Vec<usize> = (0..n).collect();
        entries.iter().for_each(|&(i, j)| first[j] = first[j].min(i));
        if (0..n).map(|j| j - first[j]).sum::<usize>() > LARGEST_FACTOR {
            (n <= LARGEST_ORDERING).then_some(())?;
            let mut memory =
                MemBuffer::new(amd::order_maybe_unsorted_scratch::<usize>(n, rows.len()));
            let count = amd::order_maybe_unsorted(
                &mut first,
                &mut vec![0; n],
                shape,
                Default::default(),
                MemStack::new(&mut memory),
            )
            .ok()?;
            (count.n_div < LARGEST_FACTOR as f64).then_some(())?;
        }
        let symbolic =
            factorize_symbolic_cholesky(shape, Side::Lower, Default::default(), Default::default())
                .ok()?;
        (symbolic.len_val() < LARGEST_FACTOR).then_some(Self { starts, rows, symbolic })
    }

    /// The length of a vector of values.
    pub fn entries(&self) -> usize {
        self.rows.len()
    }

    pub fn factor_entries(&self) -> usize {
        self.symbolic.len_val()
    }

    /// Where the entry (i, j), with i ≤ j, is in a vector of values.
    #[inline]
    pub fn place(&self, i: usize, j: usize) -> usize {
        self.starts[i]
            + self.rows[self.starts[i]..self.starts[i + 1]].partition_point(|&row| row < j)
    }

    /// False if the matrix is not positive definite.
    pub fn factorise(&self, values: &[f64], factor: &mut Vec<f64>) -> bool {
        let n = self.starts.len() - 1;
        let matrix = SparseColMatRef::new(
            SymbolicSparseColMatRef::new_checked(n, n, &self.starts, None, &self.rows),
            values,
        );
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
}
