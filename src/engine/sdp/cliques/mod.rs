//! The interior-point method for a sparse matrix, of which only the blocks on the cliques of a
//! chordal pattern need be semidefinite.
//!
//! Cliques share the columns that they have in common, so no equation ties them together, and the
//! Newton system is in the columns. The steps are HKM's, with Mehrotra's corrector.

mod cone;
mod range;
mod small;
mod system;

use self::cone::{Cone, Scratch};
use self::range::Range;
use self::system::System;
use super::interior::Iterate;
use super::{Proposal, Settings, Step};
use crate::control::Control;
use crate::engine::dense::{axpy, dot, max_abs};
use crate::engine::sparse::{SparseRows, gather, scatter};
use crate::numeric::Interval;

/// About as many as a solve takes.
pub const ITERATIONS: f64 = 30.0;
/// The first multipliers, against costs near 1.
const FIRST_SIZE: f64 = 10.0;

/// Minimise `cost` with each row in its side, each column in its range, and each clique's matrix
/// semidefinite.
pub struct Cliques<'a> {
    /// The columns of each matrix's lower triangle by rows, without its corner, which is 1.
    pub cliques: Vec<Vec<usize>>,
    pub ranges: Vec<Interval>,
    pub cost: &'a [(usize, f64)],
    pub rows: &'a SparseRows,
    pub sides: &'a [Interval],
}

struct Method<'a> {
    cost: Vec<f64>,
    /// Of unit norm, and what each was multiplied by.
    rows: SparseRows,
    scales: Vec<f64>,
    cones: Vec<Cone<'a>>,
    of_rows: Vec<Range>,
    of_columns: Vec<(usize, Range)>,
    y: Vec<f64>,
    /// The step of the columns, then the negated one of the rows' multipliers.
    step: Vec<f64>,
    system: System,
    scratch: Scratch,
    /// The number of complementary pairs, and the sum of their products.
    pairs: f64,
    gap: f64,
    control: &'a Control,
}

impl Cliques<'_> {
    /// `None` if the Newton system is too large, or after a stop.
    pub fn solve(&self, settings: &Settings) -> Option<Proposal> {
        let mut method = Method::new(self, settings.control)?;
        let expected = ITERATIONS * method.system.work_per_step();
        if expected > settings.most_work {
            return Some(Proposal { work: Some(expected), ..Proposal::default() });
        }
        let mut proposal = super::interior::run(&mut method, settings);
        let of_cones = method.cones.iter().map(|cone| {
            3 * cone.places.len() + 4 * cone.order.pow(3) + 100 * cone.order.pow(2) + 1000
        });
        let per_step = of_cones.sum::<usize>() + 40 * self.rows.nonzeros() + 200 * self.rows.len();
        proposal.work = Some(method.system.work + per_step as f64 * proposal.iterations as f64);
        Some(proposal)
    }
}

impl<'a> Method<'a> {
    fn new(program: &'a Cliques, control: &'a Control) -> Option<Self> {
        let n = program.ranges.len();
        let mut cost = vec![0.0; n];
        scatter(program.cost, 1.0, &mut cost);
        let size = FIRST_SIZE * max_abs(&cost).max(1.0);
        let inside = |range: &Interval| {
            let inset = (0.5 * range.width()).min(1.0);
            Interval::new(range.lo + inset, range.hi - inset).clamp(0.0)
        };
        let mut y: Vec<f64> = program.ranges.iter().map(inside).collect();
        let mut cones: Vec<Cone> =
            program.cliques.iter().map(|columns| Cone::new(columns, size, &mut y)).collect();
        let bounded = (0..n).filter(|&c| program.ranges[c] != Interval::ALL);
        let of_columns: Vec<_> =
            bounded.map(|c| (c, Range::new(program.ranges[c], y[c], size))).collect();

        let (mut rows, mut scales, mut of_rows) = (SparseRows::default(), Vec::new(), Vec::new());
        for (k, &side) in program.sides.iter().enumerate() {
            let terms = program.rows.row(k);
            let norm = terms.iter().map(|term| term.1 * term.1).sum::<f64>().sqrt();
            // An empty row, or one without sides, keeps its number and gets no multiplier.
            let scale = if norm > 1e-12 && side != Interval::ALL { 1.0 / norm } else { 0.0 };
            let side = if scale > 0.0 {
                Interval::new(scale * side.lo, scale * side.hi)
            } else {
                Interval::ZERO
            };
            rows.push(terms.iter().map(|&(c, v)| (c, scale * v)));
            of_rows.push(Range::new(side, gather(rows.row(k), &y), size));
            scales.push(scale);
        }
        let ranges = of_rows.iter().chain(of_columns.iter().map(|pair| &pair.1));
        let pairs =
            ranges.map(Range::pairs).chain(cones.iter().map(|cone| cone.order)).sum::<usize>();
        Some(Self {
            system: System::new(n, &mut cones, &rows, control)?,
            step: vec![0.0; n + rows.len()],
            cost,
            rows,
            scales,
            cones,
            of_rows,
            of_columns,
            y,
            scratch: Scratch::default(),
            pairs: pairs.max(1) as f64,
            gap: 0.0,
            control,
        })
    }

    fn ranges(&self) -> impl Iterator<Item = &Range> {
        self.of_rows.iter().chain(self.of_columns.iter().map(|pair| &pair.1))
    }

    /// The cost less the multipliers' part, without the cones'.
    fn reduced_costs(&self) -> Vec<f64> {
        let mut reduced = self.cost.clone();
        for (k, range) in self.of_rows.iter().enumerate() {
            scatter(self.rows.row(k), -range.multiplier, &mut reduced);
        }
        self.of_columns.iter().for_each(|(c, range)| reduced[*c] -= range.multiplier);
        reduced
    }

    fn gap_after(&mut self, [alpha, beta]: [f64; 2]) -> f64 {
        let y: Vec<f64> = self.y.iter().zip(&self.step).map(|(y, d)| y + alpha * d).collect();
        let of_cones: f64 =
            self.cones.iter().map(|cone| cone.gap(&y, beta, &mut self.scratch)).sum();
        of_cones + self.ranges().map(|range| range.gap([alpha, beta])).sum::<f64>()
    }

    fn factorise(&mut self) -> Option<()> {
        let Self { system, y, scratch, .. } = self;
        system.reset(&self.rows);
        self.cones
            .iter_mut()
            .all(|cone| {
                cone.assemble(y, &mut system.values, scratch)
                    && (cone.order < 10 || !self.control.stopped())
            })
            .then_some(())?;
        self.of_columns.iter().for_each(|(c, range)| system.add_to_diagonal(*c, range.stiffness()));
        for (k, range) in self.of_rows.iter().enumerate().filter(|pair| !pair.1.is_equality()) {
            system.add_to_diagonal(y.len() + k, -range.stiffness().recip());
        }
        (!self.control.stopped() && system.factorise()).then_some(())
    }

    /// Sets the Newton direction towards complementarity `target`, and returns its longest steps.
    fn direction(&mut self, target: f64, is_corrector: bool) -> Option<[f64; 2]> {
        let n = self.y.len();
        let mut rhs: Vec<f64> = self.reduced_costs().iter().map(|v| -v).collect();
        for cone in &mut self.cones {
            cone.add_rhs(target, is_corrector.then_some(&self.step), &mut rhs, &mut self.scratch);
        }
        self.of_columns
            .iter_mut()
            .for_each(|(c, range)| rhs[*c] += range.aim(target, is_corrector));
        rhs.extend(self.of_rows.iter_mut().map(|range| {
            range.aim(target, is_corrector)
                / if range.is_equality() { 1.0 } else { range.stiffness() }
        }));
        self.system.solve(&mut rhs);
        (rhs.iter().all(|v| v.is_finite()) && !self.control.stopped()).then_some(())?;
        self.step = rhs;

        let (step, mut steps) = (&self.step, [if is_corrector { 1.25 } else { 1.0 }; 2]);
        for (k, range) in self.of_rows.iter_mut().enumerate() {
            range.follow(gather(self.rows.row(k), step), Some(-step[n + k]), &mut steps);
        }
        self.of_columns.iter_mut().for_each(|(c, range)| range.follow(step[*c], None, &mut steps));
        self.cones
            .iter_mut()
            .for_each(|cone| cone.follow(&self.y, step, &mut steps, &mut self.scratch));
        Some(steps)
    }
}

impl Iterate for Method<'_> {
    fn measure(&mut self, iteration: u64) -> Step {
        for (k, range) in self.of_rows.iter_mut().enumerate() {
            range.value = gather(self.rows.row(k), &self.y);
        }
        self.of_columns.iter_mut().for_each(|(c, range)| range.value = self.y[*c]);
        self.gap = self.gap_after([0.0; 2]);
        let mut reduced = self.reduced_costs();
        let corners: f64 = self.cones.iter().map(|cone| cone.price(&mut reduced)).sum();
        Step {
            iteration,
            primal: dot(&self.cost, &self.y),
            dual: self.ranges().map(Range::dual_value).sum::<f64>() - corners,
            primal_infeasibility: self.ranges().map(Range::residual).fold(0.0, f64::max),
            dual_infeasibility: max_abs(&reduced),
        }
    }

    /// The rows of a large model often keep its objective far below the size of its coefficients.
    fn least_size(&self) -> f64 {
        1e-4
    }

    fn gap(&self) -> f64 {
        self.gap
    }

    fn advance(&mut self) -> Option<()> {
        self.factorise()?;
        let steps = self.direction(0.0, false)?;
        let shorter = steps[0].min(steps[1]);
        let left = (self.gap_after(steps) / self.gap).clamp(0.0, 1.0);
        let centring = left.powf((3.0 * shorter * shorter).max(2.0));
        let steps = self.direction(centring * self.gap / self.pairs, true)?;
        let fraction = 0.8 + 0.18 * steps[0].min(steps[1]).min(1.0);
        let steps = steps.map(|step| (fraction * step).min(1.0));
        (steps[0].max(steps[1]) > 1e-6).then_some(())?;

        axpy(steps[0], &self.step, &mut self.y);
        self.cones.iter_mut().for_each(|cone| cone.advance(steps[1]));
        let of_columns = self.of_columns.iter_mut().map(|pair| &mut pair.1);
        self.of_rows.iter_mut().chain(of_columns).for_each(|range| range.advance(steps));
        Some(())
    }

    fn values(&self, out: &mut Vec<f64>) {
        out.clone_from(&self.y);
    }

    fn multipliers(&self) -> Vec<f64> {
        self.of_rows
            .iter()
            .zip(&self.scales)
            .map(|(range, scale)| -scale * range.multiplier)
            .collect()
    }
}
