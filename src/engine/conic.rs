//! Convex quadratic programs over cones, solved by Clarabel.

use clarabel::algebra::CscMatrix;
use clarabel::solver::SupportedConeT::{self, NonnegativeConeT, ZeroConeT};
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver};

use crate::control::Control;
use crate::numeric::Interval;

/// Affine functions of x that must lie in cones.
pub struct Conic {
    variables: usize,
    entries: (Vec<usize>, Vec<usize>, Vec<f64>),
    constants: Vec<f64>,
    cones: Vec<SupportedConeT<f64>>,
}

/// Where the two sides of a row went.
#[derive(Clone, Copy, Debug, Default)]
pub struct RowHandle {
    lower: Option<usize>,
    upper: Option<usize>,
}

/// Clarabel's last iterate, whatever its status.
pub struct Answer {
    pub x: Vec<f64>,
    /// The dual vector of the cones, in the order of their members.
    pub z: Vec<f64>,
    #[cfg_attr(not(feature = "clarabel-sdp"), expect(dead_code))]
    pub iterations: u64,
}

impl Answer {
    /// Positive on the row's upper side.
    pub fn multiplier(&self, row: RowHandle) -> f64 {
        row.upper.map_or(0.0, |k| self.z[k]) - row.lower.map_or(0.0, |k| self.z[k])
    }
}

impl Conic {
    pub fn new(variables: usize) -> Self {
        Self { variables, entries: Default::default(), constants: Vec::new(), cones: Vec::new() }
    }

    /// Requires the vector of `terms·x + constant` to lie in `cone`. Returns its place in `z`.
    pub fn add_cone(
        &mut self,
        cone: SupportedConeT<f64>,
        members: impl IntoIterator<Item = (Vec<(usize, f64)>, f64)>,
    ) -> usize {
        let first = self.constants.len();
        for (terms, constant) in members {
            for (j, v) in terms {
                self.entries.0.push(self.constants.len());
                self.entries.1.push(j);
                self.entries.2.push(-v);
            }
            self.constants.push(constant);
        }
        self.cones.push(cone);
        first
    }

    pub fn add_row(&mut self, terms: &[(usize, f64)], side: Interval) -> RowHandle {
        let cone = || if side.is_point() { ZeroConeT(1) } else { NonnegativeConeT(1) };
        let negated = || terms.iter().map(|&(j, v)| (j, -v)).collect();
        let upper = side.hi.is_finite().then(|| self.add_cone(cone(), [(negated(), side.hi)]));
        let has_lower = side.lo.is_finite() && !side.is_point();
        RowHandle {
            upper,
            lower: has_lower.then(|| self.add_cone(cone(), [(terms.to_vec(), -side.lo)])),
        }
    }

    /// Minimises the convex Σ v·xᵢxⱼ (i ≤ j) plus `cost`. `None` if Clarabel gives up or panics.
    pub fn solve(
        self,
        products: &[(usize, usize, f64)],
        cost: &[(usize, f64)],
        tolerance: f64,
        control: &Control,
    ) -> Option<Answer> {
        let (m, n) = (self.constants.len(), self.variables);
        let a = CscMatrix::new_from_triplets(m, n, self.entries.0, self.entries.1, self.entries.2);
        let hessian = products.iter().map(|&(i, j, v)| if i == j { 2.0 * v } else { v }).collect();
        let (rows, columns) = products.iter().map(|&(i, j, _)| (i, j)).unzip();
        let p = CscMatrix::new_from_triplets(n, n, rows, columns, hessian);
        let mut q = vec![0.0; n];
        super::sparse::scatter(cost, 1.0, &mut q);
        let settings = DefaultSettings {
            verbose: false,
            tol_gap_abs: tolerance,
            tol_gap_rel: tolerance,
            tol_feas: tolerance,
            #[cfg(feature = "clarabel-sdp")]
            chordal_decomposition_enable: false,
            ..DefaultSettings::default()
        };
        let stop = control.stop_signal();
        let run = || {
            let mut solver =
                DefaultSolver::new(&p, &q, &a, &self.constants, &self.cones, settings).ok()?;
            solver.set_termination_callback(move |_: &_| stop());
            solver.solve();
            let solution = solver.solution;
            Some(Answer { x: solution.x, z: solution.z, iterations: solution.iterations.into() })
        };
        // Clarabel panics when an eigenvalue routine fails. That only costs a proposal.
        control
            .contain(run)
            .flatten()
            .filter(|answer| answer.x.iter().chain(&answer.z).all(|v| v.is_finite()))
    }
}
