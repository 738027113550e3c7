//! A symmetric eigenproblem in single precision, by Householder reflections and implicit QL steps.
//!
//! The cone step solves one of order 20 to 200 in every iteration. At those orders a blocked
//! routine spends most of its time between its loops, so here columns are padded to whole vectors.

use faer::{ColRef, MatMut, MatRef};
use pulp::bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Simd, WithSimd};

/// QL steps per eigenvalue. Two are usual.
const MOST_STEPS: usize = 40;
/// The square of a shorter length would underflow, so it counts as zero.
const SHORTEST: f32 = 1e-15;

/// Reads the lower triangle of `matrix`, and writes its eigenvalues in descending order. The leading
/// eigenvectors go to the columns of `vectors`. False if the arithmetic broke down.
pub fn decompose(matrix: MatRef<'_, f32>, values: &mut [f64], vectors: MatMut<'_, f32>) -> bool {
    pulp::Arch::new().dispatch(Task { matrix, values, vectors })
}

struct Task<'a, 'b> {
    matrix: MatRef<'a, f32>,
    values: &'a mut [f64],
    vectors: MatMut<'b, f32>,
}

impl WithSimd for Task<'_, '_> {
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) -> bool {
        let (n, mut eigen) = (self.matrix.nrows(), Eigen::new(simd, self.matrix));
        eigen.reduce();
        eigen.accumulate();
        let solved = eigen.diagonalise();
        let mut order: Vec<usize> = (0..n).collect();
        order.sort_unstable_by(|&a, &b| eigen.diagonal[b].total_cmp(&eigen.diagonal[a]));
        for (place, &j) in order.iter().enumerate() {
            self.values[place] = eigen.diagonal[j].into();
            if place < self.vectors.ncols() {
                let column = &flat(&mut eigen.vectors[j * eigen.height..])[..n];
                self.vectors.as_mut().col_mut(place).copy_from(ColRef::from_slice(column));
            }
        }
        solved
    }
}

struct Eigen<S: Simd> {
    simd: S,
    /// The vectors in a column.
    height: usize,
    /// The matrix, and then in each column i the v of the reflection I − vvᵀ that cleared it.
    matrix: Vec<S::f32s>,
    vectors: Vec<S::f32s>,
    diagonal: Vec<f32>,
    /// Entry i joins i and i + 1.
    beside: Vec<f32>,
}

#[inline(always)]
fn flat<V: pulp::bytemuck::Pod>(vectors: &mut [V]) -> &mut [f32] {
    cast_slice_mut(vectors)
}

#[inline(always)]
fn dot<S: Simd>(simd: S, a: &[S::f32s], b: &[S::f32s]) -> f32 {
    let mut sum = simd.splat_f32s(0.0);
    for (&a, &b) in a.iter().zip(b) {
        sum = simd.mul_add_e_f32s(a, b, sum);
    }
    simd.reduce_sum_f32s(sum)
}

/// y += Σ weight·x.
#[inline(always)]
fn add<S: Simd, const N: usize>(simd: S, y: &mut [S::f32s], mut terms: [(f32, &[S::f32s]); N]) {
    for term in &mut terms {
        term.1 = &term.1[..y.len()];
    }
    for i in 0..y.len() {
        let mut sum = y[i];
        for (weight, x) in terms {
            sum = simd.mul_add_e_f32s(simd.splat_f32s(weight), x[i], sum);
        }
        y[i] = sum;
    }
}

impl<S: Simd> Eigen<S> {
    const LANES: usize = size_of::<S::f32s>() / size_of::<f32>();

    #[inline(always)]
    fn new(simd: S, a: MatRef<'_, f32>) -> Self {
        let (n, height) = (a.nrows(), a.nrows().div_ceil(Self::LANES));
        let mut matrix = vec![simd.splat_f32s(0.0); n * height];
        let (mut vectors, stride) = (matrix.clone(), height * Self::LANES);
        let entries = flat(&mut matrix);
        for j in 0..n {
            flat(&mut vectors)[j * stride + j] = 1.0;
            for i in j..n {
                (entries[j * stride + i], entries[i * stride + j]) = (a[(i, j)], a[(i, j)]);
            }
        }
        Self { simd, height, matrix, vectors, diagonal: vec![0.0; n], beside: vec![0.0; n] }
    }

    /// To tridiagonal form, from the last column to the first.
    #[inline(always)]
    fn reduce(&mut self) {
        let (simd, height, zero) = (self.simd, self.height, self.simd.splat_f32s(0.0));
        let mut image = vec![zero; height];
        for i in (0..self.diagonal.len()).rev() {
            let (block, v) = self.matrix.split_at_mut(i * height);
            self.diagonal[i] = flat(v)[i];
            let used = i.div_ceil(Self::LANES);
            let (v, w) = (&mut v[..used], &mut image[..used]);
            flat(v)[i..].fill(0.0);
            let length = dot(simd, v, v).sqrt();
            if length < SHORTEST {
                v.fill(zero);
                continue;
            }
            let last = flat(v)[i - 1];
            self.beside[i - 1] = -length.copysign(last);
            flat(v)[i - 1] -= self.beside[i - 1];
            let scale = 1.0 / (length.sqrt() * (length + last.abs()).sqrt());
            flat(v).iter_mut().for_each(|v| *v *= scale);
            // The block becomes A − vwᵀ − wvᵀ, where w = Av − ½(vᵀAv)v.
            w.fill(zero);
            let weights: &[f32] = &cast_slice(v)[..i];
            let term = |j: usize| (weights[j], &block[j * height..]);
            for j in (0..i - i % 4).step_by(4) {
                add(simd, w, [term(j), term(j + 1), term(j + 2), term(j + 3)]);
            }
            for j in i - i % 4..i {
                add(simd, w, [term(j)]);
            }
            flat(w)[i..].fill(0.0);
            let curvature = dot(simd, v, w);
            add(simd, w, [(-0.5 * curvature, &*v)]);
            let pairs = weights.iter().zip(cast_slice::<_, f32>(w));
            for (column, (own, other)) in block.chunks_exact_mut(height).zip(pairs) {
                add(simd, &mut column[..used], [(-other, &*v), (-own, &*w)]);
            }
        }
    }

    /// Multiplies the reflections together.
    #[inline(always)]
    fn accumulate(&mut self) {
        let mut shares = vec![0.0; self.diagonal.len()];
        for i in 1..shares.len() {
            let v = &self.matrix[i * self.height..][..i.div_ceil(Self::LANES)];
            let columns = &mut self.vectors[..i * self.height];
            for (column, share) in columns.chunks_exact(self.height).zip(&mut shares) {
                *share = dot(self.simd, column, v);
            }
            for (column, share) in columns.chunks_exact_mut(self.height).zip(&shares) {
                add(self.simd, &mut column[..v.len()], [(-share, v)]);
            }
        }
    }

    #[inline(always)]
    fn diagonalise(&mut self) -> bool {
        let entries = self.diagonal.iter().chain(&self.beside);
        if !entries.clone().all(|v| (v * v).is_finite()) {
            return false;
        }
        let negligible = entries.fold(SHORTEST, |max, v| max.max(0.25 * f32::EPSILON * v.abs()));
        let n = self.diagonal.len();
        for first in 0..n {
            for step in 0.. {
                match (first..n).find(|&i| self.beside[i].abs() <= negligible) {
                    Some(last) if last == first => break,
                    Some(last) if step < MOST_STEPS => self.step(first, last),
                    _ => return false,
                }
            }
        }
        self.diagonal.iter().all(|v| v.is_finite())
    }

    /// One QL step with Wilkinson's shift, which chases a bulge from `last` up to `first`.
    #[inline(always)]
    fn step(&mut self, first: usize, last: usize) {
        let (simd, height) = (self.simd, self.height);
        let (d, e, vectors) = (&mut self.diagonal[..], &mut self.beside[..], &mut self.vectors[..]);
        let ratio = (d[first + 1] - d[first]) / (2.0 * e[first]);
        let root = (ratio * ratio + 1.0).sqrt().copysign(ratio);
        let mut g = d[last] - d[first] + e[first] / (ratio + root);
        let (mut sine, mut cosine, mut moved) = (1.0, 1.0, 0.0);
        for i in (first..last).rev() {
            let (f, b) = (sine * e[i], cosine * e[i]);
            let length = (f * f + g * g).sqrt();
            e[i + 1] = length;
            if length < SHORTEST {
                // The matrix has come apart here.
                d[i + 1] -= moved;
                e[last] = 0.0;
                return;
            }
            (sine, cosine) = (f / length, g / length);
            g = d[i + 1] - moved;
            let r = (d[i] - g) * sine + 2.0 * b * cosine;
            moved = sine * r;
            d[i + 1] = g + moved;
            g = cosine * r - b;
            let (left, right) = vectors[i * height..][..2 * height].split_at_mut(height);
            let (c, s, minus) =
                (simd.splat_f32s(cosine), simd.splat_f32s(sine), simd.splat_f32s(-sine));
            for (left, right) in left.iter_mut().zip(right) {
                (*left, *right) = (
                    simd.mul_add_e_f32s(c, *left, simd.mul_f32s(minus, *right)),
                    simd.mul_add_e_f32s(c, *right, simd.mul_f32s(s, *left)),
                );
            }
        }
        d[first] -= moved;
        (e[first], e[last]) = (g, 0.0);
    }
}

#[cfg(test)]
mod tests {
    use faer::Mat;

    use super::decompose;

    /// Dense, diagonal, and with only two distinct eigenvalues.
    #[test]
    fn the_eigenpairs_give_back_the_matrix() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (n, kind) in [70, 1, 2, 3, 8, 9, 33].into_iter().flat_map(|n| [(n, 0), (n, 1), (n, 2)])
        {
            let a = Mat::from_fn(n, n, |i, j| match kind {
                0 => rng.f32() - 0.5,
                1 => f32::from(i == j) * (i % 3) as f32,
                _ => 1.0 - f32::from(i == j),
            });
            let (mut values, mut q) = (vec![0.0; n], Mat::zeros(n, n));
            assert!(decompose(a.as_ref(), &mut values, q.as_mut()));
            assert!(values.is_sorted_by(|a, b| a >= b));
            for (i, j) in (0..n).flat_map(|i| (0..=i).map(move |j| (i, j))) {
                let term = |k: usize| f64::from(q[(i, k)] * q[(j, k)]);
                let entry: f64 = (0..n).map(|k| values[k] * term(k)).sum();
                assert!((entry - f64::from(a[(i, j)])).abs() < 1e-4);
                assert!(((0..n).map(term).sum::<f64>() - f64::from(i == j)).abs() < 1e-5);
            }
        }
    }

    #[test]
    fn a_matrix_that_is_not_finite_is_refused() {
        for bad in [f32::NAN, f32::INFINITY, 1e30] {
            let a = Mat::from_fn(5, 5, |i, j| if (i, j) == (3, 1) { bad } else { 1.0 });
            assert!(!decompose(a.as_ref(), &mut [0.0; 5], Mat::zeros(5, 5).as_mut()));
        }
    }
}
