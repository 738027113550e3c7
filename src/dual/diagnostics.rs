//! The paper's diagnostics of G(σ̄), and x̄ = G†F. Fixed variables are constants and take no part.

use faer::{Mat, Par};

use super::equilibrium::visit_equilibrium;
use super::sparse_block::SparseBlock;
use crate::engine::dense::{
    axpy, can_allocate, cholesky, dot, eigen, eigenvalues, max_abs, mirror_lower, parallelism,
};
use crate::engine::sparse_cholesky::SparseCholesky;
use crate::numeric::components;
use crate::presolve::{Model, Scaling};

/// An interior-point iterate is always definite; what is zero in the limit is far below this on
/// the unit box, where the objective's coefficients are near 1.
const RANK_TOLERANCE: f64 = 1e-6;
/// Up to this order an eigendecomposition takes a tenth of a second.
const ALWAYS_DENSE: usize = 600;
/// About the factorisations that stand in for one.
const SHIFTS: f64 = 150.0;

#[derive(Clone, Debug)]
pub struct Diagnostics {
    pub x_bar: Vec<f64>,
    pub cholesky: bool,
    pub min_eigenvalue: f64,
    pub max_eigenvalue: f64,
    pub rank: usize,
    pub residual: f64,
}

/// For σ in the units of `user`. `None` if an eigendecomposition fails.
pub fn diagnose(user: &Model, scaling: &Scaling, sigma: &[f64]) -> Option<Diagnostics> {
    let n = user.variables();
    let free = |j: usize| scaling.maps[j].scale != 0.0;
    let edges = user.products().filter(|&(i, j)| free(i) && free(j));
    let blocks = components(n, edges.chain(scaling.kept.iter().map(|&j| (j, j))));
    let mut place = vec![(0, 0); n];
    for (b, block) in blocks.iter().enumerate() {
        block.iter().enumerate().for_each(|(k, &j)| place[j] = (b, k));
    }
    let mut entries = vec![Vec::new(); blocks.len()];
    let mut from_fixed = vec![0.0; n];
    let mut f = visit_equilibrium(user, sigma, |i, j, v| match (free(i), free(j)) {
        (true, true) if i <= j => entries[place[i].0].push((place[i].1, place[j].1, v)),
        (true, false) => from_fixed[i] += v * user.domain[j].lo,
        _ => {}
    });
    axpy(-1.0, &from_fixed, &mut f);

    let mut report = Diagnostics {
        x_bar: scaling.restore(&[]),
        cholesky: true,
        min_eigenvalue: if blocks.is_empty() { 0.0 } else { f64::INFINITY },
        max_eigenvalue: if blocks.is_empty() { 0.0 } else { f64::NEG_INFINITY },
        rank: 0,
        residual: 0.0,
    };
    for (block, entries) in blocks.iter().zip(entries) {
        let p = block.len();
        let is_sparse = p > ALWAYS_DENSE && 20 * entries.len() < p * p;
        let pattern = is_sparse.then(|| SparseCholesky::new(p, entries.iter().map(|e| (e.0, e.1))));
        match pattern.flatten().filter(|pattern| SHIFTS * pattern.work() < (p as f64).powi(3)) {
            Some(pattern) => report.add_sparse_block(block, &pattern, &entries, &f, scaling)?,
            None => {
                can_allocate(40.0 * (p as f64).powi(2)).then_some(())?;
                let mut g = Mat::zeros(p, p);
                entries.iter().for_each(|&(i, j, v)| g[(j, i)] += v);
                mirror_lower(g.as_mut());
                report.add_block(block, g, &f, scaling)?;
            }
        }
    }
    Some(report)
}

impl Diagnostics {
    /// Where G is singular, x̄ has the least norm in units of the variables' widths.
    fn add_sparse_block(
        &mut self,
        block: &[usize],
        pattern: &SparseCholesky,
        entries: &[(usize, usize, f64)],
        f: &[f64],
        scaling: &Scaling,
    ) -> Option<()> {
        let (p, unit) = (block.len(), scaling.objective);
        let scales: Vec<f64> = block.iter().map(|&j| scaling.maps[j].scale).collect();
        let f: Vec<f64> = block.iter().map(|&j| f[j]).collect();
        let scaled = entries.iter().map(|&(i, j, v)| (i, j, unit * scales[i] * v * scales[j]));
        let mut scaled = SparseBlock::new(pattern, p, scaled);
        let zero = RANK_TOLERANCE * scaled.extreme(-1.0).clamp(1.0, 1e3);
        let pull: Vec<f64> = f.iter().zip(&scales).map(|(f, s)| unit * f * s).collect();
        let (rank, mut x) = scaled.pseudoinverse(zero, &pull)?;
        x.iter_mut().zip(&scales).for_each(|(v, s)| *v *= s);
        block.iter().zip(&x).for_each(|(&j, &v)| self.x_bar[j] = v);

        let mut g = SparseBlock::new(pattern, p, entries.iter().copied());
        self.rank += rank;
        self.residual = self.residual.max(max_abs(&g.residual(&f, &x)));
        self.min_eigenvalue = self.min_eigenvalue.min(g.extreme(1.0));
        self.max_eigenvalue = self.max_eigenvalue.max(g.extreme(-1.0));
        self.cholesky &= g.is_definite(1.0, 0.0);
        Some(())
    }

    fn add_block(
        &mut self,
        block: &[usize],
        mut g: Mat<f64>,
        f: &[f64],
        scaling: &Scaling,
    ) -> Option<()> {
        let (p, par) = (block.len(), parallelism(block.len()));
        let scales: Vec<f64> = block.iter().map(|&j| scaling.maps[j].scale).collect();
        let mut x: Vec<f64> = block.iter().map(|&j| scaling.maps[j].shift).collect();
        let residual = |g: &Mat<f64>, x: &[f64]| -> Vec<f64> {
            (0..p).map(|k| f[block[k]] - dot(g.col_as_slice(k), x)).collect()
        };

        // The rank is judged on the unit box, where the user's choice of units cannot sway it.
        let scaled =
            Mat::from_fn(p, p, |i, j| scaling.objective * scales[i] * g[(i, j)] * scales[j]);
        let (values, vectors) = eigen(scaled.as_ref(), par)?;
        let zero = RANK_TOLERANCE * values[p - 1].clamp(1.0, 1e3);
        let pull: Vec<f64> =
            residual(&g, &x).iter().zip(&scales).map(|(r, s)| scaling.objective * r * s).collect();
        let mut kernel: Vec<Vec<f64>> = Vec::new();
        for (k, &value) in values.iter().enumerate() {
            let vector = vectors.col_as_slice(k);
            let mut direction: Vec<f64> = vector.iter().zip(&scales).map(|(v, s)| v * s).collect();
            if value.abs() > zero {
                axpy(dot(vector, &pull) / value, &direction, &mut x);
                self.rank += 1;
                continue;
            }
            for other in kernel.iter().chain(&kernel) {
                axpy(-dot(other, &direction), other, &mut direction);
            }
            let norm = dot(&direction, &direction).sqrt();
            kernel.push(direction.iter().map(|v| v / norm).collect());
        }
        for direction in &kernel {
            axpy(-dot(direction, &x), direction, &mut x);
        }
        self.residual = self.residual.max(max_abs(&residual(&g, &x)));
        block.iter().zip(&x).for_each(|(&j, &v)| self.x_bar[j] = v);

        let (least, greatest) = if scales.iter().all(|&s| s == scales[0]) {
            let unit = scaling.objective * scales[0] * scales[0];
            (values[0] / unit, values[p - 1] / unit)
        } else {
            eigenvalues(g.as_ref(), par).map(|values| (values[0], values[p - 1]))?
        };
        self.min_eigenvalue = self.min_eigenvalue.min(least);
        self.max_eigenvalue = self.max_eigenvalue.max(greatest);
        self.cholesky &= cholesky(g.as_mut(), Par::Seq);
        Some(())
    }
}
