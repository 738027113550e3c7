//! Solving a program in rounds that add violated rows, and certifying what it ends with.

use super::Program;
use crate::certify::{Bound, Lagrangian, Limit, Space};
use crate::control::Control;
use crate::engine::lp::{Ending, Limits};
use crate::numeric::Interval;
use crate::search::linear::separate::Separator;
use crate::search::linear::structure::Structure;

/// An LP with more rounds and columns than these is tidied between its rounds. Doing so
/// more often than this would drop tangents that the next round needs again.
const LONG: usize = 10;
const LARGE: usize = 500;
const TIDY_EVERY: usize = 4;
/// The simplex itself is not interrupted before this much work, a tenth of a second.
const UNBROKEN: f64 = 1e8;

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

impl Program {
    /// Writes the objective's LP anew if many of its rows are idle.
    fn tidy(&mut self, structure: &Structure, domain: &[Interval]) {
        let basis = self.hand_down();
        if self.current.take().is_none() {
            self.load(structure, &self.frame.clone(), Some(&basis));
            self.restrict(structure, domain);
            self.simplex.set_cost(structure.lift.objective());
        }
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
            let is_long = effort.rounds > LONG && self.ranges.len() > LARGE;
            if ending == Ending::Optimal && is_long && rounds.is_multiple_of(TIDY_EVERY) {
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
