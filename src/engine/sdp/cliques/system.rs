//! The Newton system [H Aᵀ; A −D⁻¹] in the columns and the rows' multipliers. H is a sum of one
//! dense block per clique, so the system is as sparse as the cliques and the rows are.

use super::cone::Cone;
use crate::control::Control;
use crate::engine::sparse::SparseRows;
use crate::engine::sparse_cholesky::{Indefinite, SparseCholesky, Triangle};

/// The factor is of a matrix whose diagonal is this much further from zero, which lets any order of
/// pivots work. Refinement takes it out again.
const REGULARISATION: f64 = 1e-8;
/// And this share of itself, which grows a hundredfold whenever a pivot has the wrong sign.
const FIRST_SHARE: f64 = 1e-15;
const LAST_SHARE: f64 = 1e-6;
/// The clock is read after so many columns.
const BETWEEN_LOOKS: usize = 256;
const ACCURACY: f64 = 1e-13;

pub struct System {
    columns: usize,
    order: usize,
    pattern: SparseCholesky,
    pub values: Vec<f64>,
    factor: Indefinite,
    share: f64,
    pub work: f64,
}

impl System {
    /// Tells the cones their places. `None` if the factor is too large, or after a stop.
    pub fn new(
        columns: usize,
        cones: &mut [Cone],
        rows: &SparseRows,
        control: &Control,
    ) -> Option<Self> {
        let (mut members, mut holders) = (SparseRows::default(), SparseRows::default());
        cones.iter().for_each(|cone| members.push(cone.columns.iter().map(|&c| (c, 0.0))));
        holders.transpose_of(&members, columns);
        members.transpose_of(rows, columns);

        let order = columns + rows.len();
        let (mut triangle, mut seen) =
            (Triangle { starts: vec![0], rows: Vec::new() }, vec![0; columns]);
        for c in 0..order {
            (c % BETWEEN_LOOKS > 0 || !control.stopped()).then_some(())?;
            triangle.rows.push(c);
            if c < columns {
                let others = holders.row(c).iter().flat_map(|holder| cones[holder.0].columns);
                let is_new = |&&other: &&usize| {
                    other > c && std::mem::replace(&mut seen[other], c + 1) != c + 1
                };
                triangle.rows.extend(others.filter(is_new));
                triangle.rows[triangle.starts[c]..].sort_unstable();
                triangle.rows.extend(members.row(c).iter().map(|entry| columns + entry.0));
            }
            triangle.starts.push(triangle.rows.len());
        }
        u32::try_from(triangle.rows.len()).ok()?;
        let pattern = SparseCholesky::of(triangle, || control.stopped())?;
        for cone in cones {
            (cone.order < 5 || !control.stopped()).then_some(())?;
            let pairs = (cone.columns.iter().enumerate())
                .flat_map(|(k, &a)| cone.columns[..=k].iter().map(move |&b| (a.min(b), a.max(b))));
            cone.places = pairs.map(|(a, b)| pattern.place(a, b) as u32).collect();
        }
        let (values, work) = (vec![0.0; pattern.entries()], 3.0 * pattern.work());
        Some(Self {
            columns,
            order,
            pattern,
            values,
            factor: Indefinite::default(),
            share: FIRST_SHARE,
            work,
        })
    }

    /// Of a factorisation and its solves.
    pub fn work_per_step(&self) -> f64 {
        1.5 * self.pattern.work()
    }

    /// Leaves only A.
    pub fn reset(&mut self, rows: &SparseRows) {
        self.values.fill(0.0);
        for k in 0..rows.len() {
            for &(c, v) in rows.row(k) {
                self.values[self.pattern.place(c, self.columns + k)] = v;
            }
        }
    }

    pub fn add_to_diagonal(&mut self, index: usize, value: f64) {
        self.values[self.pattern.diagonal(index)] += value;
    }

    /// False if no regularisation gives the pivots their signs.
    pub fn factorise(&mut self) -> bool {
        let places: Vec<usize> = (0..self.order).map(|i| self.pattern.diagonal(i)).collect();
        let diagonal: Vec<f64> = places.iter().map(|&place| self.values[place]).collect();
        while self.share < LAST_SHARE {
            let floor = REGULARISATION.max(self.share);
            for (i, (&place, v)) in places.iter().zip(&diagonal).enumerate() {
                self.values[place] =
                    v * (1.0 + self.share) + if i < self.columns { floor } else { -floor };
            }
            let negative = self.pattern.factorise_indefinite(&self.values, &mut self.factor);
            self.work += self.pattern.work();
            places.iter().zip(&diagonal).for_each(|(&place, &v)| self.values[place] = v);
            if negative == Some(self.order - self.columns) {
                return true;
            }
            self.share *= 100.0;
        }
        false
    }

    pub fn solve(&mut self, rhs: &mut [f64]) {
        let solves = self.pattern.solve_refined(&self.values, &self.factor, rhs, ACCURACY);
        self.work += (2 * solves * (self.pattern.factor_entries() + self.pattern.entries())) as f64;
    }
}
