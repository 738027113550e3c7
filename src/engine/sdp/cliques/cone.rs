//! One clique's matrix Y, which is a function of the columns, and its multiplier Z.
//!
//! The HKM step is dZ = μY⁻¹ − Z − sym(Y⁻¹(dY·Z + dY′·dZ′)), where the primes mark the predictor.

use super::small::{add_product, cholesky, invert, longest_step};
use crate::engine::dense::{axpy, dot};

pub struct Cone<'a> {
    pub order: usize,
    /// Of the lower triangle by rows, without the corner Y₀₀ = 1.
    pub columns: &'a [usize],
    /// Where each pair of them is in the values of the Newton system.
    pub places: Vec<u32>,
    inverse: Vec<f64>,
    z: Vec<f64>,
    dz: Vec<f64>,
    /// Z + dZ, but for the part that dY adds.
    aim: Vec<f64>,
}

/// Room for the matrices of one cone at a time.
#[derive(Default)]
pub struct Scratch([Vec<f64>; 3]);

impl Scratch {
    fn of(&mut self, order: usize) -> [&mut [f64]; 3] {
        self.0.each_mut().map(|matrix| {
            matrix.clear();
            matrix.resize(order * order, 0.0);
            &mut matrix[..]
        })
    }
}

fn entries(order: usize) -> impl Iterator<Item = (usize, usize)> {
    (1..order).flat_map(|i| (0..=i).map(move |j| (i, j)))
}

impl<'a> Cone<'a> {
    /// Starts from Z = `size`·I, and sets `y` so that Y = I.
    pub fn new(columns: &'a [usize], size: f64, y: &mut [f64]) -> Self {
        let order = (2 * (columns.len() + 1)).isqrt();
        entries(order).zip(columns).for_each(|((i, j), &c)| y[c] = f64::from(i == j));
        let zero = vec![0.0; order * order];
        let mut z = zero.clone();
        z.iter_mut().step_by(order + 1).for_each(|v| *v = size);
        Self {
            order,
            columns,
            places: Vec::new(),
            inverse: zero.clone(),
            z,
            dz: zero.clone(),
            aim: zero,
        }
    }

    /// Y for `corner` 1, or dY for 0.
    fn unpack(&self, corner: f64, values: &[f64], out: &mut [f64]) {
        out[0] = corner;
        for ((i, j), &c) in entries(self.order).zip(self.columns) {
            (out[i * self.order + j], out[j * self.order + i]) = (values[c], values[c]);
        }
    }

    /// Adds weight·⟨M, ∂Y/∂column⟩ for each column.
    fn add_adjoint(&self, matrix: &[f64], weight: f64, out: &mut [f64]) {
        for ((i, j), &c) in entries(self.order).zip(self.columns) {
            let mirrored = if i == j { 0.0 } else { matrix[j * self.order + i] };
            out[c] += weight * (matrix[i * self.order + j] + mirrored);
        }
    }

    /// Takes Z's part off the reduced costs, and returns Z₀₀.
    pub fn price(&self, reduced: &mut [f64]) -> f64 {
        self.add_adjoint(&self.z, -1.0, reduced);
        self.z[0]
    }

    /// ⟨Y, Z + β·dZ⟩.
    pub fn gap(&self, y: &[f64], beta: f64, scratch: &mut Scratch) -> f64 {
        let [matrix, ..] = scratch.of(self.order);
        self.unpack(1.0, y, matrix);
        dot(matrix, &self.z) + beta * dot(matrix, &self.dz)
    }

    /// Adds its part of the Newton system. False if Y is not positive definite.
    pub fn assemble(&mut self, y: &[f64], values: &mut [f64], scratch: &mut Scratch) -> bool {
        let (n, [factor, ..]) = (self.order, scratch.of(self.order));
        self.unpack(1.0, y, factor);
        if !cholesky(n, factor) {
            return false;
        }
        invert(n, factor, &mut self.inverse);
        let mut places = &self.places[..];
        for (i, j) in entries(n) {
            let [si, sj] = [i, j].map(|k| &self.inverse[k * n..][..n]);
            let [zi, zj] = [i, j].map(|k| &self.z[k * n..][..n]);
            let weight = if i == j { 0.5 } else { 1.0 };
            for p in 1..=i {
                let own;
                (own, places) = places.split_at(1 + if p == i { j } else { p });
                let [a, b, c, d] = [si[p], zj[p], sj[p], zi[p]].map(|v| weight * v);
                for (q, &place) in own.iter().enumerate() {
                    let sum = a * zj[q] + b * si[q] + c * zi[q] + d * sj[q];
                    values[place as usize] += if p == q { 0.5 * sum } else { sum };
                }
            }
        }
        true
    }

    /// Adds its part of the right side for complementarity `target`, given the predictor's step.
    pub fn add_rhs(
        &mut self,
        target: f64,
        predicted: Option<&[f64]>,
        rhs: &mut [f64],
        scratch: &mut Scratch,
    ) {
        self.aim.iter_mut().zip(&self.inverse).for_each(|(aim, v)| *aim = target * v);
        if let Some(dy) = predicted {
            let (n, [step, product, _]) = (self.order, scratch.of(self.order));
            self.unpack(0.0, dy, step);
            add_product(n, step, &self.dz, product);
            product.iter_mut().for_each(|v| *v = -*v);
            add_product(n, &self.inverse, product, &mut self.aim);
        }
        self.add_adjoint(&self.aim, 1.0, rhs);
    }

    /// Sets dZ, and shortens the primal and the dual step to what the cone allows.
    pub fn follow(&mut self, y: &[f64], dy: &[f64], steps: &mut [f64; 2], scratch: &mut Scratch) {
        let (n, [step, product, work]) = (self.order, scratch.of(self.order));
        self.unpack(0.0, dy, step);
        add_product(n, step, &self.z, product);
        add_product(n, &self.inverse, product, work);
        for i in 0..n {
            for j in 0..n {
                let (a, b) = (i * n + j, j * n + i);
                self.dz[a] = 0.5 * ((self.aim[a] - work[a]) + (self.aim[b] - work[b])) - self.z[a];
            }
        }
        self.unpack(1.0, y, product);
        steps[0] = longest_step(n, product, step, steps[0], work);
        steps[1] = longest_step(n, &self.z, &self.dz, steps[1], work);
    }

    pub fn advance(&mut self, beta: f64) {
        axpy(beta, &self.dz, &mut self.z);
    }
}
