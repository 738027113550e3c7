//! One node's strengthened dual: rounds of first-order steps, each ending in a safe bound and new cuts.

use faer::Mat;
use fastrand::Rng;

use super::face::Face;
use super::iterate::Iterate;
use super::separate::{Separator, known_cliques};
use crate::certify::{Bound, Clique, Relaxation, Source};
use crate::control::Control;
use crate::dual::Lift;
use crate::engine::splitting::{Affine, MOST_FACTORS, Splitting};
use crate::numeric::Interval;
use crate::presolve::{Model, Scaling};

/// The first ρ, against ‖C‖ over the order.
const PENALTY: f64 = 0.8;
/// New rows of each kind per round and index of the matrix, and the violation they must have.
const TRIANGLES: (usize, f64) = (15, 1e-3);
const PRODUCTS: (usize, f64) = (2, 1e-4);
/// The same for the larger cliques, by their size.
const LARGER: [(usize, (usize, f64)); 3] = [(5, (3, 0.02)), (7, (2, 0.05)), (9, (2, 0.05))];
/// The engine's frame follows the mean after this many exchanges of cuts, and at each doubling.
const FIRST_CENTRING: usize = 4;

const _: () = assert!(Clique::LARGEST <= MOST_FACTORS);

pub struct Rounds<'a> {
    pub relaxation: Relaxation<'a>,
    pub engine: Splitting,
    pub sigma: Vec<f64>,
    pub moments: Vec<f64>,
    face: Face,
    pub order: usize,
    pub steps: usize,
    exchanges: usize,
}

impl<'a> Rounds<'a> {
    /// For a model on the unit box. The variables of `in_block` form the one semidefinite block.
    pub fn new(
        model: &'a Model,
        scaling: &Scaling,
        in_block: &[bool],
        parent: Option<&Iterate>,
        control: &Control,
    ) -> Self {
        let block: Vec<usize> =
            (0..model.variables()).filter(|&z| in_block[scaling.kept[z]]).collect();
        let order = block.len() + 1;
        let blocks = if block.is_empty() { Vec::new() } else { vec![block] };
        let mut relaxation = Relaxation::new(model, Lift::dense(model, blocks));
        let face = Face::new(&mut relaxation, control);
        let columns = (0..relaxation.lift().columns()).map(|c| relaxation.column(c));
        let mut engine =
            Splitting::new(order, columns, relaxation.lift().objective(), &face.normals);
        let scalars = (0..model.variables()).filter(|&z| !in_block[scaling.kept[z]]);
        let (sigma, factor, mean) = match parent {
            Some(parent) => {
                engine.penalty = parent.penalty * scaling.objective;
                (
                    parent.restore_rows(&mut relaxation, scaling),
                    parent.restore_factor(&relaxation, scaling),
                    scaling.reduce(&parent.mean),
                )
            }
            None => {
                engine.penalty = PENALTY * engine.cost_norm().max(1e-3) / order as f64;
                let (mut sigma, mut factor) =
                    (vec![0.0; relaxation.rows().len()], Mat::identity(order, 1));
                if model.rows.is_empty() {
                    // The only rows are the boxes, 1 − Yᵢᵢ ≥ 0, in order.
                    let diagonal;
                    (factor, diagonal) = engine.unit_diagonal_start(control);
                    sigma = diagonal[1..].iter().map(|v| -v.max(0.0)).collect();
                }
                (sigma, factor, vec![0.0; model.variables()])
            }
        };
        let scalars: Vec<f64> = scalars.map(|z| model.domain[z].clamp(mean[z])).collect();
        let mut rounds = Self {
            relaxation,
            engine,
            sigma,
            moments: Vec::new(),
            face,
            order,
            steps: 0,
            exchanges: 0,
        };
        rounds.start(&factor, &scalars, parent.is_some() || model.rows.is_empty());
        rounds.moments = rounds.engine.values();
        rounds
    }

    /// Starts the engine from this point, in a frame around it if it `is_telling`.
    fn start(&mut self, factor: &Mat<f64>, scalars: &[f64], is_telling: bool) {
        if is_telling {
            self.engine.centre(factor.as_ref());
        }
        self.hand_over_rows();
        self.engine.start(factor.as_ref(), scalars);
    }

    fn hand_over_rows(&mut self) {
        let rows = self.relaxation.rows();
        let (lift, domain) = (self.relaxation.lift(), &self.relaxation.model().domain);
        // Each member of a clique as a function of its variable, which maps that to [−1, 1].
        let member = |(j, range): (usize, &Interval)| Affine {
            index: lift.place(j).map_or(0, |place| place.1 + 1),
            slope: 2.0 / range.width(),
            offset: -2.0 * range.middle() / range.width(),
        };
        let one = Affine { index: 0, slope: 0.0, offset: 1.0 };
        let members: Vec<Affine> =
            std::iter::once(one).chain(domain.iter().enumerate().map(member)).collect();
        let mut factors = Vec::with_capacity(Clique::LARGEST);
        self.engine.clear_rows();
        for k in (0..rows.len()).filter(|k| !self.face.rows.contains(k)) {
            let Source::Clique(clique) = &rows.sources()[k] else {
                self.engine.add_row(k, rows.terms().row(k), rows.sides()[k], self.sigma[k]);
                continue;
            };
            factors.clear();
            factors.extend(clique.members().map(|(member, negated)| {
                let (Affine { index, slope, offset }, sign) =
                    (members[member], if negated { -1.0 } else { 1.0 });
                Affine { index, slope: sign * slope, offset: sign * offset }
            }));
            self.engine.add_pair_sum(k, &factors, clique.floor(), self.sigma[k]);
        }
        self.engine.finish_rows();
    }

    /// Takes some steps. False if the engine broke down or was stopped.
    pub fn advance(&mut self, steps: usize, control: &Control) -> bool {
        let healthy = self.engine.iterate(steps, control);
        self.steps += steps;
        self.engine.multipliers(&mut self.sigma);
        self.moments = self.engine.values();
        healthy && self.moments.iter().all(|v| v.is_finite())
    }

    /// The objective at the engine's Y, which is neither feasible nor a bound.
    pub fn estimate(&self) -> f64 {
        self.engine.value() + self.relaxation.model().constant
    }

    pub fn bound(&mut self, precision: f64, control: &Control) -> Bound {
        self.face.multipliers(&self.engine, &mut self.sigma, control);
        self.relaxation.bound(&self.sigma, precision, control)
    }

    /// Drops the cuts without a multiplier, and adds violated ones: cliques above three members
    /// only if `larger` is set.
    pub fn exchange_cuts(&mut self, larger: bool, rng: &mut Rng, control: &Control) {
        if self.relaxation.lift().blocks.is_empty() {
            return;
        }
        let keep: Vec<bool> =
            (0..self.sigma.len()).map(|k| k < self.face.rows.end || self.sigma[k] != 0.0).collect();
        self.relaxation.retain(&keep);
        let mut kept = keep.iter();
        self.sigma.retain(|_| kept.next() == Some(&true));

        let (separator, known) =
            (Separator::new(&self.relaxation, 0, &self.moments), known_cliques(&self.relaxation));
        let mut found = Vec::new();
        separator.triangles(TRIANGLES.0 * self.order, TRIANGLES.1, control, &known, &mut found);
        for (size, (count, least)) in LARGER.into_iter().filter(|_| larger && !control.stopped()) {
            separator.larger_cliques(size, count * self.order, least, &known, rng, &mut found);
        }
        separator.products(0, PRODUCTS.0 * self.order, PRODUCTS.1, false, &mut found);
        found.into_iter().for_each(|source| _ = self.relaxation.add(source));
        self.sigma.resize(self.relaxation.rows().len(), 0.0);
        self.exchanges += 1;
        if self.exchanges >= FIRST_CENTRING && self.exchanges.is_power_of_two() {
            let (factor, scalars) = (self.engine.factor(), self.engine.scalars().to_vec());
            self.start(&factor, &scalars, true);
        } else {
            self.hand_over_rows();
        }
    }
}
