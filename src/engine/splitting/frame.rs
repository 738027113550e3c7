//! The coordinates that the iteration runs in.
//!
//! With Y = VVᵀ, the rows of V are v₀ = d₀u₀ and vᵢ = mᵢv₀ + dᵢuᵢ, and the iteration works on UUᵀ.
//! That maps the cone to itself and leaves the multipliers as they are, but changes the norm.
//! Near a corner of the box, Y has one eigenvalue near its order and the rest near 1 or below, and
//! no one penalty suits both. Taking out the mean m leaves eigenvalues of one size.

use faer::{Mat, MatRef};

use crate::engine::dense::{axpy, dot};

/// dᵢ follows this power of 1 − mᵢ², the variance that the box leaves room for. A full ½ would make
/// all rows of U equally long, but magnifies the error of S where d is small.
const SCALING: f64 = 0.25;
/// Added to that room, so that a variable can still leave the end of its interval.
const LEAST_ROOM: f64 = 0.05;
/// d₀ is this negative power of 1 + ‖m‖². At ½ the corner would be as large as the eigenvalue that
/// was taken out. At 0 the rows would all lean on the first column, which slows Hildreth's method.
const CORNER_SCALING: f64 = 0.35;
/// Y₀₀ tends to 1, and an early iterate below this says little about the mean.
const LEAST_CORNER: f64 = 0.1;

#[derive(Clone, Debug)]
pub struct Frame {
    /// m, with m₀ = 0.
    shifts: Vec<f64>,
    /// d.
    scales: Vec<f64>,
}

impl Frame {
    /// U = V.
    pub fn plain(order: usize) -> Self {
        Self { shifts: vec![0.0; order], scales: vec![1.0; order] }
    }

    /// Centred on the mean of the matrix with this factor.
    pub fn around(v: MatRef<'_, f64>) -> Self {
        let inner = |i: usize| (0..v.ncols()).map(|k| v[(i, k)] * v[(0, k)]).sum::<f64>();
        let corner = inner(0).max(LEAST_CORNER);
        let mut shifts: Vec<f64> =
            (0..v.nrows()).map(|i| (inner(i) / corner).clamp(-1.0, 1.0)).collect();
        shifts[0] = 0.0;
        let mut scales: Vec<f64> =
            shifts.iter().map(|m| (1.0 - m * m + LEAST_ROOM).powf(SCALING)).collect();
        let typical = (dot(&scales, &scales) / scales.len() as f64).sqrt();
        // Rows keep their weights in single precision.
        scales.iter_mut().for_each(|d| *d = f64::from((*d / typical) as f32));
        scales[0] = (1.0 + dot(&shifts, &shifts)).powf(-CORNER_SCALING);
        Self { shifts, scales }
    }

    pub fn shift(&self, i: usize) -> f64 {
        self.shifts[i]
    }

    pub fn scale(&self, i: usize) -> f64 {
        self.scales[i]
    }

    /// An orthonormal basis of the vectors b with bᵀU = 0, given one of those with aᵀV = 0.
    pub fn normals(&self, plain: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let mut normals: Vec<Vec<f64>> = Vec::new();
        for a in plain {
            let mut b: Vec<f64> = a.iter().zip(&self.scales).map(|(a, d)| a * d).collect();
            b[0] += self.scales[0] * dot(a, &self.shifts);
            normals.iter().for_each(|other| axpy(-dot(other, &b), other, &mut b));
            let length = dot(&b, &b).sqrt();
            normals.push(b.iter().map(|v| v / length).collect());
        }
        normals
    }

    /// S·a, where ⟨S, Y⟩ is the function that has the lower triangle `s` in the frame.
    pub fn dual_image(&self, s: &[f64], a: &[f64]) -> Vec<f64> {
        let (m, d, n) = (&self.shifts, &self.scales, a.len());
        let b: Vec<f64> = (0..n).map(|i| (a[i] - m[i] * a[0]) / d[i]).collect();
        let mut image = vec![0.0; n];
        for j in 0..n {
            let column = &s[j * n + j..(j + 1) * n];
            axpy(b[j], &column[1..], &mut image[j + 1..]);
            image[j] = (image[j] + dot(column, &b[j..])) / d[j];
        }
        image[0] -= dot(m, &image);
        image
    }

    /// The corner of UUᵀ at which Y₀₀ = 1.
    pub fn corner(&self) -> f64 {
        self.scales[0].powi(-2)
    }

    /// U from V.
    pub fn enter(&self, v: MatRef<'_, f64>) -> Mat<f64> {
        Mat::from_fn(v.nrows(), v.ncols(), |i, k| {
            (v[(i, k)] - self.shifts[i] * v[(0, k)]) / self.scales[i]
        })
    }

    /// V from U.
    pub fn leave(&self, u: MatRef<'_, f64>) -> Mat<f64> {
        Mat::from_fn(u.nrows(), u.ncols(), |i, k| {
            self.scales[i] * u[(i, k)] + self.shifts[i] * self.scales[0] * u[(0, k)]
        })
    }

    /// Yᵢⱼ for i ≥ j, from the lower triangle `x` of UUᵀ.
    #[inline]
    pub fn entry(&self, x: &[f64], i: usize, j: usize) -> f64 {
        let (m, d) = (&self.shifts, &self.scales);
        d[i] * d[j] * x[i + m.len() * j]
            + d[0] * (m[j] * d[i] * x[i] + m[i] * d[j] * x[j] + m[i] * m[j] * d[0] * x[0])
    }

    /// Calls `add` with the place and coefficient of each term of weight·Yᵢⱼ, for i ≥ j and i > 0.
    /// Returns the constant that remains at Y₀₀ = 1.
    #[inline]
    pub fn expand(&self, i: usize, j: usize, weight: f64, mut add: impl FnMut(usize, f64)) -> f64 {
        let (m, d) = (&self.shifts, &self.scales);
        add(i + m.len() * j, weight * d[i] * d[j]);
        if j == 0 {
            return weight * m[i];
        }
        add(i, weight * m[j] * d[i] * d[0]);
        add(j, weight * m[i] * d[j] * d[0]);
        weight * m[i] * m[j]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_rows_normals_and_multipliers_mean_the_same_in_the_frame() {
        let (n, mut rng) = (6, fastrand::Rng::with_seed(1));
        let v = Mat::from_fn(n, 3, |i, k| if i == 0 { f64::from(k == 0) } else { rng.f64() - 0.5 });
        let frame = Frame::around(v.as_ref());
        let u = frame.enter(v.as_ref());
        let inner = |a: &Mat<f64>, i, j| (0..3).map(|k| a[(i, k)] * a[(j, k)]).sum::<f64>();
        let x: Vec<f64> = (0..n * n).map(|place| inner(&u, place % n, place / n)).collect();
        let assert_same = |a: f64, b: f64| assert!((a - b).abs() < 1e-12, "{a} is not {b}");
        assert_same(x[0], frame.corner());
        assert_same(frame.leave(u.as_ref())[(4, 2)], v[(4, 2)]);
        for (i, j) in (1..n).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let (mut value, mut s) = (0.0, vec![0.0; n * n]);
            let constant = frame.expand(i, j, 2.0, |place, weight| {
                value += weight * x[place];
                s[place] += weight * super::super::share(n, place);
            });
            assert_same(value + constant, 2.0 * inner(&v, i, j));
            assert_same(frame.entry(&x, i, j), inner(&v, i, j));
            // The function 2Yᵢⱼ has S = eᵢeⱼᵀ + eⱼeᵢᵀ.
            s[0] = constant / frame.corner();
            let a: Vec<f64> = (0..n).map(|_| rng.f64()).collect();
            for (k, image) in frame.dual_image(&s, &a).into_iter().enumerate() {
                assert_same(image, f64::from(k == i) * a[j] + f64::from(k == j) * a[i]);
            }
            let b = &frame.normals(std::slice::from_ref(&a))[0];
            let ratio = |k| dot(b, u.col_as_slice(k)) / dot(&a, v.col_as_slice(k));
            assert!((ratio(0) / ratio(2) - 1.0).abs() < 1e-9);
        }
    }
}
