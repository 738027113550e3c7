//! One semidefinite block of the interior-point method: X, S = C − Aᵀy + ηI, and their steps.
//!
//! The dual starts infeasible only by the multiple ηI, so a step dS = −Aᵀdy − ηI is as sparse as the
//! rows are. The HKM step dX = μS⁻¹ − X − sym(S⁻¹(dS·X + dS′·dX′)), where the primes mark the
//! predictor, then costs a single dense product.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::inverse::{inverse, inverse_scratch};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, Par};

use crate::engine::dense::multiply;
use crate::engine::dense::{
    axpy, cholesky, dot, for_each_column, mirror_lower, parallelism, symmetrise,
};
use crate::engine::lanczos::longest_step;
use crate::engine::sparse::{SparseRows, gather, scatter};

pub struct Block {
    pub order: usize,
    pub par: Par,
    /// The entries (i ≥ j) that some row uses, starting with the diagonal.
    pub pattern: Vec<(usize, usize)>,
    /// The rows that touch this block, longest first, as terms v·Yᵢⱼ by place in `pattern`,
    pub rows: SparseRows,
    /// and their numbers in the program.
    pub row_numbers: Vec<usize>,
    pub cost: Mat<f64>,
    pub x: Mat<f64>,
    pub s_inverse: Mat<f64>,
    pub work: Mat<f64>,
    x_factor: Mat<f64>,
    s_factor: Mat<f64>,
    dx: Mat<f64>,
    /// dS′·dX′ after the predictor.
    product: Mat<f64>,
    /// S − C and dS on the pattern.
    s: Vec<f64>,
    ds: Vec<f64>,
}

impl Block {
    /// Starts from X = `size`·I and S = C + `shift`·I.
    pub fn new(
        cost: Mat<f64>,
        pattern: Vec<(usize, usize)>,
        mut rows: Vec<(usize, Vec<(usize, f64)>)>,
        size: f64,
        shift: f64,
    ) -> Self {
        let order = cost.nrows();
        rows.sort_by_key(|row| std::cmp::Reverse(row.1.len()));
        let square = || Mat::zeros(order, order);
        let mut block = Self {
            order,
            par: parallelism(order),
            rows: SparseRows::default(),
            row_numbers: rows.iter().map(|row| row.0).collect(),
            cost,
            x: square(),
            s_inverse: square(),
            work: square(),
            x_factor: square(),
            s_factor: square(),
            dx: square(),
            product: square(),
            s: vec![0.0; pattern.len()],
            ds: vec![0.0; pattern.len()],
            pattern,
        };
        rows.into_iter().for_each(|row| block.rows.push(row.1));
        for i in 0..order {
            (block.x[(i, i)], block.x_factor[(i, i)], block.s[i]) = (size, size.sqrt(), shift);
        }
        block
    }

    pub fn invert(&mut self) {
        let mut memory = MemBuffer::new(inverse_scratch::<f64>(self.order, self.par));
        inverse(
            self.s_inverse.as_mut(),
            self.s_factor.as_ref(),
            self.par,
            MemStack::new(&mut memory),
        );
        mirror_lower(self.s_inverse.as_mut());
    }

    /// Adds each row's value at the matrix with these entries on the pattern.
    fn add_row_values(&self, entries: &[f64], weight: f64, out: &mut [f64]) {
        for (r, &k) in self.row_numbers.iter().enumerate() {
            out[k] += weight * gather(self.rows.row(r), entries);
        }
    }

    /// residual −= A(X).
    pub fn subtract_activity(&self, residual: &mut [f64]) {
        let entries: Vec<f64> = self.pattern.iter().map(|&entry| self.x[entry]).collect();
        self.add_row_values(&entries, -1.0, residual);
    }

    /// ⟨C, X⟩ and ⟨S, X⟩.
    pub fn objective_and_gap(&self) -> (f64, f64) {
        let objective = self.with_cost(&self.x);
        (objective, objective + self.on_pattern(&self.s, &self.x))
    }

    /// The terms in α, β and αβ of ⟨S + β·dS, X + α·dX⟩.
    pub fn gap_terms(&self) -> [f64; 3] {
        let primal = self.with_cost(&self.dx) + self.on_pattern(&self.s, &self.dx);
        [primal, self.on_pattern(&self.ds, &self.x), self.on_pattern(&self.ds, &self.dx)]
    }

    fn with_cost(&self, m: &Mat<f64>) -> f64 {
        (0..self.order).map(|j| dot(self.cost.col_as_slice(j), m.col_as_slice(j))).sum()
    }

    fn on_pattern(&self, values: &[f64], m: &Mat<f64>) -> f64 {
        self.pattern
            .iter()
            .zip(values)
            .map(|(&(i, j), v)| if i == j { v * m[(i, j)] } else { 2.0 * v * m[(i, j)] })
            .sum()
    }

    /// Whether dense products beat loops over the pattern.
    fn is_crowded(&self) -> bool {
        self.order > 8 && self.pattern.len() > self.order + self.order * self.order / 40
    }

    /// rhs −= A(μS⁻¹ + sym(S⁻¹(ηX − dS′·dX′))), the last term only for the `corrector`.
    pub fn subtract_rhs(&mut self, mu: f64, shift: f64, corrector: bool, rhs: &mut [f64]) {
        let mut entries: Vec<f64> =
            self.pattern.iter().map(|&entry| mu * self.s_inverse[entry]).collect();
        for (source, weight) in [(&self.x, shift), (&self.product, -f64::from(corrector))] {
            if weight == 0.0 {
                continue;
            }
            let crowded = self.is_crowded();
            if crowded {
                matmul(self.work.as_mut(), Accum::Replace, &self.s_inverse, source, 1.0, self.par);
            }
            let at = |i, j| {
                if crowded {
                    self.work[(i, j)]
                } else {
                    dot(self.s_inverse.col_as_slice(i), source.col_as_slice(j))
                }
            };
            for (entry, &(i, j)) in entries.iter_mut().zip(&self.pattern) {
                *entry += weight * if i == j { at(i, i) } else { 0.5 * (at(i, j) + at(j, i)) };
            }
        }
        self.add_row_values(&entries, -1.0, rhs);
    }

    /// Sets dS and dX from dy.
    pub fn set_direction(&mut self, dy: &[f64], mu: f64, shift: f64, corrector: bool) {
        self.ds.fill(0.0);
        for (r, &k) in self.row_numbers.iter().enumerate() {
            scatter(self.rows.row(r), -dy[k], &mut self.ds);
        }
        let (diagonal, rest) = self.ds.split_at_mut(self.order);
        diagonal.iter_mut().for_each(|v| *v -= shift);
        rest.iter_mut().for_each(|v| *v *= 0.5);

        self.multiply_ds(false, corrector);
        matmul(self.dx.as_mut(), Accum::Replace, &self.s_inverse, &self.product, -1.0, self.par);
        symmetrise(self.dx.as_mut());
        let (x, s_inverse) = (&self.x, &self.s_inverse);
        for_each_column(&mut self.dx, self.par, |j, column| {
            for ((d, x), s) in
                column.iter_mut().zip(x.col_as_slice(j)).zip(s_inverse.col_as_slice(j))
            {
                *d += mu * s - x;
            }
        });
        if !corrector {
            self.multiply_ds(true, false);
        }
    }

    /// product = dS·X or dS·dX, added to what is there if `keep`.
    fn multiply_ds(&mut self, by_step: bool, keep: bool) {
        let source = if by_step { &self.dx } else { &self.x };
        if self.is_crowded() {
            self.work.fill(0.0);
            for (&(i, j), &v) in self.pattern.iter().zip(&self.ds) {
                (self.work[(i, j)], self.work[(j, i)]) = (v, v);
            }
            matmul(
                self.product.as_mut(),
                if keep { Accum::Add } else { Accum::Replace },
                &self.work,
                source,
                1.0,
                self.par,
            );
            return;
        }
        let (pattern, ds) = (&self.pattern, &self.ds);
        for_each_column(&mut self.product, self.par, |j, column| {
            if !keep {
                column.fill(0.0);
            }
            add_product(pattern, ds, source.col_as_slice(j), column);
        });
    }

    /// The longest primal and dual steps.
    pub fn longest_steps(&self) -> (f64, f64) {
        let primal =
            || longest_step(self.x_factor.as_ref(), |v, out| multiply(self.dx.as_ref(), v, out));
        let dual = || {
            longest_step(self.s_factor.as_ref(), |v, out| {
                out.fill(0.0);
                add_product(&self.pattern, &self.ds, v, out);
            })
        };
        if self.par == Par::Seq { (primal(), dual()) } else { rayon::join(primal, dual) }
    }

    /// Factors X + α·dX and S + β·dS, and says which are positive definite.
    pub fn try_steps(&mut self, alpha: f64, beta: f64) -> (bool, bool) {
        let mut primal = || {
            for j in 0..self.order {
                let column = &mut self.x_factor.col_as_slice_mut(j)[j..];
                column.copy_from_slice(&self.x.col_as_slice(j)[j..]);
                axpy(alpha, &self.dx.col_as_slice(j)[j..], column);
            }
            cholesky(self.x_factor.as_mut(), Par::Seq)
        };
        let mut dual = || {
            self.s_factor.copy_from_triangular_lower(&self.cost);
            for (p, &entry) in self.pattern.iter().enumerate() {
                self.s_factor[entry] += self.s[p] + beta * self.ds[p];
            }
            cholesky(self.s_factor.as_mut(), Par::Seq)
        };
        if self.par == Par::Seq { (primal(), dual()) } else { rayon::join(primal, dual) }
    }

    /// Moves to the point of the last [`Block::try_steps`].
    pub fn take_steps(&mut self, alpha: f64, beta: f64) {
        let dx = &self.dx;
        for_each_column(&mut self.x, self.par, |j, column| axpy(alpha, dx.col_as_slice(j), column));
        axpy(beta, &self.ds, &mut self.s);
    }
}

/// out += M·v for the symmetric matrix with these values on the pattern.
fn add_product(pattern: &[(usize, usize)], values: &[f64], v: &[f64], out: &mut [f64]) {
    let n = v.len();
    for ((out, v), d) in out.iter_mut().zip(v).zip(values) {
        *out += d * v;
    }
    for (&(i, j), d) in pattern[n..].iter().zip(&values[n..]) {
        out[i] += d * v[j];
        out[j] += d * v[i];
    }
}
