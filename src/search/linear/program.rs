//! The LP relaxation of one box: rows come in when violated and go when long idle.

use std::sync::Arc;

use super::separate::Separator;
use super::structure::Structure;
use crate::certify::{Bound, Cut, Lagrangian, Limit, Rows, Source, Space};
use crate::control::Control;
use crate::engine::lp::{Ending, Held, Limits, Simplex};
use crate::numeric::Interval;
use crate::presolve::without_far_ends;
use crate::search::node::WarmStart;

/// A derived row goes after this many idle nodes, and a row of the model after so many.
const PATIENCE: u8 = 1;
const MODEL_PATIENCE: u8 = 6;
/// An LP is written anew once this share of its rows are due to go.
const CLUTTER: f64 = 0.25;
/// A large LP with more rounds than this is tidied between them.
const LONG: usize = 10;
/// The simplex itself is not interrupted before this much work, a tenth of a second.
const UNBROKEN: f64 = 1e8;

/// The rows of a solved LP, where each is held, and for how many nodes it has been idle.
#[derive(Clone, Debug, Default)]
pub struct Basis {
    columns: Vec<Held>,
    rows: Vec<(Source, Held, u8)>,
}

impl WarmStart for Basis {
    fn bytes(&self) -> usize {
        let cuts = self
            .rows
            .iter()
            .map(|row| if let (Source::Cut(cut), _, 0) = row { 12 * cut.terms().len() } else { 0 });
        self.columns.len() + size_of_val(&self.rows[..]) + cuts.sum::<usize>()
    }
}

/// What an LP minimises.
#[derive(Clone, Copy)]
enum Cost {
    /// The objective, until it reaches this threshold.
    Objective(f64),
    /// This multiple of a variable.
    Variable(usize, f64),
}

/// How an LP's rounds ended.
enum Rounds {
    /// With a bound on the objective that is enough: it reaches the threshold, or refutes the box.
    Decided(Bound),
    /// With multipliers for its cost.
    Ended,
    /// With nothing.
    Failed,
}

/// How hard to look for cuts.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// Rounds of tangents and strong rows.
    pub rounds: usize,
    /// Another round must be earned by closing this share of the distance to the threshold.
    pub progress: f64,
    pub strong: bool,
    pub iterations: usize,
    /// No further round starts once the simplex has done this much.
    pub work: f64,
}

impl Effort {
    /// For probing and diving.
    pub const LIGHT: Self =
        Self { rounds: 1, progress: 0.1, strong: false, iterations: 100, work: f64::INFINITY };
}

#[derive(Clone, Default)]
pub struct Program {
    pub simplex: Simplex,
    pub rows: Rows,
    pub lagrangian: Lagrangian,
    /// Each column's interval, size and value.
    pub ranges: Vec<Interval>,
    pub sizes: Vec<f64>,
    pub point: Vec<f64>,
    pub sigma: Vec<f64>,
    /// Set when the LP has no bound: the direction in which it falls.
    pub ray: Option<Vec<f64>>,
    /// Whether `point` solves the LP.
    pub solved: bool,
    /// Whether it was left unsolved for want of work.
    pub is_cut_short: bool,
    /// Whether `sigma` proves that its box holds no feasible point.
    pub is_refuted: bool,
    /// Of each row of the model.
    pub in_lp: Vec<bool>,
    /// The box that the rows are written for. The columns' ranges may be narrower.
    frame: Vec<Interval>,
    /// The basis that it is at, if it has handed that down and is worth going on from.
    pub current: Option<Arc<Basis>>,
    idle: Vec<u8>,
    found: Vec<Source>,
}

impl Program {
    /// Makes this the LP of `domain` at `basis`. If it is there already, its rows and factors stay.
    pub fn enter(
        &mut self,
        structure: &Structure,
        domain: &[Interval],
        basis: Option<&Arc<Basis>>,
    ) {
        let is_there =
            self.current.take().zip(basis).is_some_and(|(own, other)| Arc::ptr_eq(&own, other));
        // The McCormick rows stay exact when a factor is fixed at an end.
        let is_alike = |&j: &usize| {
            let (old, new) = (self.frame[j], domain[j]);
            new == old || (new.is_point() && (new.lo == old.lo || new.hi == old.hi))
        };
        if !(is_there
            && structure.nonlinear.iter().all(is_alike)
            && self.restrict(structure, domain))
        {
            self.load(structure, domain, basis.map(Arc::as_ref));
        }
    }

    /// Moves to `domain` without writing the rows anew. False if they do not hold there.
    pub fn restrict(&mut self, structure: &Structure, domain: &[Interval]) -> bool {
        self.current = None;
        if !self.frame.iter().zip(domain).all(|(frame, &range)| frame.contains(range)) {
            return false;
        }
        let is_new: Vec<bool> =
            domain.iter().zip(&self.ranges).map(|(new, old)| new != old).collect();
        (0..domain.len()).filter(|&j| is_new[j]).for_each(|j| self.set_range(j, domain[j]));
        for (column, ..) in structure.lift.products().filter(|&(_, i, j)| is_new[i] || is_new[j]) {
            self.set_range(column, structure.lift.range(column, domain));
        }
        true
    }

    pub fn load(&mut self, structure: &Structure, domain: &[Interval], basis: Option<&Basis>) {
        let (model, lift) = (&structure.model, &structure.lift);
        self.current = None;
        domain.clone_into(&mut self.frame);
        self.ranges.clear();
        self.ranges.extend((0..lift.columns()).map(|column| lift.range(column, domain)));
        self.sizes.clear();
        for (j, &range) in domain.iter().enumerate() {
            let range = if structure.in_product[j] { range } else { without_far_ends(range) };
            let least = model.resolution[j] * if range.is_bounded() { 1e6 } else { 1e9 };
            self.sizes.push(range.finite_magnitude().max(if range.is_bounded() {
                least
            } else {
                least.max(1.0)
            }));
        }
        for (_, i, j) in lift.products() {
            self.sizes.push(self.sizes[i] * self.sizes[j]);
        }
        let held = |column: usize| basis.map_or(Held::Lower, |basis| basis.columns[column]);
        self.simplex.load(
            (0..lift.columns())
                .map(|column| (self.ranges[column], self.sizes[column], held(column))),
        );
        self.rows.clear();
        self.idle.clear();
        self.in_lp.clear();
        self.in_lp.resize(model.rows.len(), false);
        for (source, held, idle) in basis.iter().flat_map(|basis| &basis.rows) {
            self.add(structure, source.clone(), *held, *idle);
        }
    }

    /// Adds a row that is not held.
    pub fn add_loose(&mut self, structure: &Structure, source: Source) {
        self.add(structure, source, Held::No, 0);
    }

    fn add(&mut self, structure: &Structure, source: Source, held: Held, idle: u8) {
        if let Source::Constraint(k) = source {
            self.in_lp[k] = true;
        }
        let k = self.rows.len();
        if self.rows.push(source, &structure.model, &structure.lift, &self.frame) {
            self.simplex.add_row(
                self.rows.terms().row(k),
                self.rows.sides()[k],
                4.0 * (self.rows.error(k) + self.rows.slack(k)),
                held,
            );
            self.idle.push(idle);
        }
    }

    /// Narrows a variable's interval.
    pub fn set_range(&mut self, j: usize, range: Interval) {
        self.ranges[j] = range;
        self.simplex.set_range(j, range);
    }

    /// The basis for the next LP, without the rows that have been idle too long.
    pub fn hand_down(&mut self) -> Arc<Basis> {
        let (columns, held) = self.simplex.held().split_at(self.ranges.len());
        let mut rows = Vec::with_capacity(self.rows.len());
        for ((source, &held), idle) in self.rows.sources().iter().zip(held).zip(&mut self.idle) {
            *idle = if held == Held::No { idle.saturating_add(1) } else { 0 };
            let patience =
                if matches!(source, Source::Constraint(_)) { MODEL_PATIENCE } else { PATIENCE };
            rows.extend((*idle <= patience).then(|| (source.clone(), held, *idle)));
        }
        rows.shrink_to_fit();
        let is_tidy = rows.len() as f64 >= (1.0 - CLUTTER) * self.rows.len() as f64;
        let basis = Arc::new(Basis { columns: columns.to_vec(), rows });
        self.current = is_tidy.then(|| basis.clone());
        basis
    }

    /// Writes the objective's LP anew if many of its rows are idle.
    fn tidy(&mut self, structure: &Structure, domain: &[Interval]) {
        let basis = self.hand_down();
        if self.current.take().is_none() {
            self.load(structure, &self.frame.clone(), Some(&basis));
            self.restrict(structure, domain);
            self.simplex.set_cost(structure.lift.objective());
        }
    }

    /// The cuts that have lately been held.
    pub fn binding_cuts(&self) -> Vec<Arc<Cut>> {
        let recent =
            self.rows.sources().iter().zip(&self.idle).filter(|pair| *pair.1 <= MODEL_PATIENCE);
        recent
            .filter_map(|pair| if let Source::Cut(cut) = pair.0 { Some(cut.clone()) } else { None })
            .collect()
    }

    /// Runs `certify` on the simplex's multipliers.
    fn certified<T>(
        &mut self,
        structure: &Structure,
        domain: &[Interval],
        certify: impl FnOnce(&mut Lagrangian, Space, &[f64]) -> T,
    ) -> T {
        self.simplex.multipliers(&mut self.sigma);
        self.simplex.work += (4 * self.rows.terms().nonzeros() + 15 * self.ranges.len()) as u64;
        let space =
            Space { model: &structure.model, lift: &structure.lift, rows: &self.rows, domain };
        let claim = certify(&mut self.lagrangian, space, &self.sigma);
        self.simplex.work += std::mem::take(&mut self.lagrangian.work);
        claim
    }

    /// Bounds the objective on the loaded box, stopping once `threshold` is reached.
    pub fn bound(
        &mut self,
        structure: &Structure,
        domain: &[Interval],
        threshold: f64,
        effort: Effort,
        control: &Control,
    ) -> Bound {
        match self.solve(structure, domain, Cost::Objective(threshold), effort, control) {
            Rounds::Decided(bound) => bound,
            Rounds::Ended => self.certified(structure, domain, Lagrangian::linear_bound),
            Rounds::Failed => {
                // Whatever it holds belongs to another box.
                self.lagrangian = Lagrangian::default();
                Bound::NONE
            }
        }
    }

    /// The lower limit on `sign` times variable `j`, or else a bound on the objective.
    pub fn limit(
        &mut self,
        structure: &Structure,
        domain: &[Interval],
        (j, sign): (usize, f64),
        effort: Effort,
        control: &Control,
    ) -> Result<Limit, Bound> {
        match self.solve(structure, domain, Cost::Variable(j, sign), effort, control) {
            Rounds::Decided(bound) => Err(bound),
            Rounds::Ended => Ok(self.certified(structure, domain, |lagrangian, space, sigma| {
                lagrangian.linear_limit(space, sigma, j, sign)
            })),
            Rounds::Failed => Err(Bound::NONE),
        }
    }

    /// Solves the LP, and adds violated rows in rounds.
    fn solve(
        &mut self,
        structure: &Structure,
        domain: &[Interval],
        cost: Cost,
        effort: Effort,
        control: &Control,
    ) -> Rounds {
        let (offset, threshold) = match cost {
            Cost::Variable(j, sign) => {
                self.simplex.set_cost(&[(j, sign)]);
                (0.0, f64::INFINITY)
            }
            Cost::Objective(threshold) => {
                self.simplex.set_cost(structure.lift.objective());
                (structure.model.constant, threshold)
            }
        };
        let mut cutoff = threshold - offset + 1e-9 * threshold.abs();
        let (mut rounds, mut last, mut loosened, mut strikes) = (0, f64::NEG_INFINITY, 0, 0);
        (self.ray, self.current) = (None, None);
        (self.solved, self.is_cut_short, self.is_refuted) = (false, false, false);
        let work = effort.work.max(UNBROKEN) as u64;
        for _ in 0..100 + 4 * effort.rounds {
            let ending =
                self.simplex.solve(Limits { cutoff, iterations: effort.iterations, work }, control);
            self.simplex.point(&mut self.point);
            match ending {
                Ending::Infeasible => {
                    if let Some(proof) =
                        self.certified(structure, domain, Lagrangian::linear_refutation)
                    {
                        self.is_refuted = true;
                        return Rounds::Decided(proof);
                    }
                    // Too close to call, so the box counts as feasible.
                    loosened += 1;
                    if loosened > 3 {
                        return Rounds::Failed;
                    }
                    self.simplex.loosen(30.0);
                    continue;
                }
                Ending::Cutoff => {
                    let bound = self.certified(structure, domain, Lagrangian::linear_bound);
                    if bound.value() >= threshold {
                        return Rounds::Decided(bound);
                    }
                    cutoff = f64::INFINITY;
                    continue;
                }
                Ending::GaveUp => break,
                Ending::Unbounded => {
                    if !self.cut_off_ray(structure, rounds) || rounds > 20 + effort.rounds {
                        self.ray = Some(self.simplex.ray());
                        self.simplex.point(&mut self.point);
                        return Rounds::Failed;
                    }
                    rounds += 1;
                }
                Ending::Optimal => {
                    let separator = Separator {
                        structure,
                        domain: &self.frame,
                        point: &self.point,
                        sizes: &self.sizes,
                    };
                    self.simplex.work += (structure.rows.nonzeros() + 6 * self.point.len()) as u64;
                    separator.basic(&self.in_lp, &mut self.found);
                    let value = self.simplex.objective() + offset;
                    if self.found.is_empty() {
                        let distance = if threshold.is_finite() {
                            threshold - value
                        } else {
                            0.1 * value.abs().max(1e-3)
                        };
                        strikes += usize::from(value - last < effort.progress * distance);
                        (last, rounds) = (value, rounds + 1);
                    }
                    if rounds <= effort.rounds && strikes <= effort.rounds / 12 {
                        if self.found.is_empty() && effort.strong {
                            separator.pool(self.rows.sources(), &mut self.found);
                            self.simplex.work += (separator.cycles(&mut self.found)
                                + 50 * structure.pool.len())
                                as u64;
                            separator.strong(20 + self.point.len() / 2, &mut self.found);
                            self.simplex.work += (3 * structure.multiple_terms.nonzeros()
                                + 10 * structure.triangles.len())
                                as u64;
                        }
                        separator.tangents(&mut self.found);
                    }
                    self.solved = self.found.is_empty();
                    if self.solved || self.simplex.work as f64 > effort.work || control.stopped() {
                        break;
                    }
                }
            }
            if ending == Ending::Optimal && effort.rounds > LONG && self.ranges.len() > 500 {
                self.tidy(structure, domain);
            }
            while let Some(source) = self.found.pop() {
                self.add_loose(structure, source);
            }
        }
        self.found.clear();
        self.is_cut_short = !self.solved && self.simplex.work as f64 > effort.work;
        Rounds::Ended
    }

    /// Looks for rows that are violated along the ray, further out in later rounds.
    fn cut_off_ray(&mut self, structure: &Structure, round: usize) -> bool {
        let (ray, start) = (self.simplex.ray(), self.point.clone());
        let length =
            ray.iter().zip(&self.sizes).fold(1e-300, |max, (v, size)| (v / size).abs().max(max));
        [4.0_f64.powi(round.min(8) as i32), 1e6].into_iter().any(|distance| {
            self.point
                .iter_mut()
                .zip(start.iter().zip(&ray))
                .for_each(|(v, (x, d))| *v = x + distance / length * d);
            let separator = Separator {
                structure,
                domain: &self.frame,
                point: &self.point,
                sizes: &self.sizes,
            };
            separator.basic(&self.in_lp, &mut self.found);
            if self.found.is_empty() {
                separator.tangents(&mut self.found);
                separator.strong(self.point.len(), &mut self.found);
            }
            !self.found.is_empty()
        })
    }
}
