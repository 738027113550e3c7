//! Square matrices in flat slices, for blocks so small that a library's call costs more than its work.

use crate::engine::dense::{axpy, dot};

/// Overwrites the lower triangle of `a`, stored by rows, with its Cholesky factor, whose diagonal
/// is inverted. False if it is not positive definite.
pub fn cholesky(n: usize, a: &mut [f64]) -> bool {
    for i in 0..n {
        let (above, row) = a.split_at_mut(i * n);
        for j in 0..i {
            row[j] = (row[j] - dot(&row[..j], &above[j * n..][..j])) * above[j * n + j];
        }
        let pivot = row[i] - dot(&row[..i], &row[..i]);
        if pivot <= 0.0 || !pivot.is_finite() {
            return false;
        }
        row[i] = pivot.sqrt().recip();
    }
    true
}

/// The inverse of the matrix with this `factor`, which is destroyed.
pub fn invert(n: usize, factor: &mut [f64], inverse: &mut [f64]) {
    inverse.fill(0.0);
    for i in 0..n {
        let (above, row) = factor.split_at_mut(i * n);
        for j in 0..i {
            let weight = -row[i] * std::mem::take(&mut row[j]);
            axpy(weight, &above[j * n..][..=j], &mut row[..=j]);
        }
        (0..=i).for_each(|j| axpy(row[j], &row[..=i], &mut inverse[j * n..][..=i]));
    }
}

/// out += a·b.
pub fn add_product(n: usize, a: &[f64], b: &[f64], out: &mut [f64]) {
    for (row, out) in a.chunks_exact(n).zip(out.chunks_exact_mut(n)) {
        row.iter().zip(b.chunks_exact(n)).for_each(|(&v, b)| axpy(v, b, out));
    }
}

/// The longest step up to `most`, to within 2%, with which a + step·d is positive definite.
pub fn longest_step(n: usize, a: &[f64], d: &[f64], most: f64, work: &mut [f64]) -> f64 {
    let mut is_inside = |step: f64| {
        work.iter_mut().zip(a.iter().zip(d)).for_each(|(out, (a, d))| *out = a + step * d);
        cholesky(n, work)
    };
    let (mut low, mut high) = (most, most);
    while !is_inside(low) {
        if low < 1e-9 {
            return 0.0;
        }
        (low, high) = (0.5 * low, low);
    }
    while high - low > 0.02 * (1.0 - low).abs().clamp(0.1, 1.0) * low {
        let middle = 0.5 * (low + high);
        if is_inside(middle) { low = middle } else { high = middle }
    }
    low
}
