//! The user's rows to first order around a point that violates them by a trace, and a step that
//! satisfies them: by elimination, the shortest one, or at a degenerate vertex by an LP magnified to the
//! violation.

use crate::control::Control;
use crate::engine::dense::dot;
use crate::engine::least_norm::least_norm;
use crate::engine::lp::{Ending, Held, Limits, Simplex};
use crate::engine::sparse::SparseRows;
use crate::numeric::{Elimination, Equation, Interval, subtract};
use crate::{Constraint, Problem};

/// An elimination may cost this much, and so much more per term.
const BUDGET: (usize, usize) = (100_000, 100);
/// The LP looks this many times as far as the worst row alone would need: the least that will do,
/// since further out the rows' curvature counts.
const REACHES: [f64; 4] = [2.0, 16.0, 128.0, 1024.0];
/// A step may violate further rows or bounds. It is then taken again, this often.
const MOST_ROUNDS: usize = 5;
/// The share of a step's terms by which it may miss a row.
const MISS: f64 = 1e-9;
/// A move of this share of a variable's size is long.
const LONG: f64 = 1e-5;
/// A smaller violation may be the data's, as a proof of infeasibility allows too.
const TRACE: f64 = 1e-9;
/// The shortest step takes rows that are nearly parallel for one, and so misses what they cost. It
/// is left to problems with more rows than this, where an elimination can run away.
const CHAIN: usize = 100;
/// The shortest step may cost this much.
const MOST_WORK: f64 = 2e7;
/// A step mends the rows if it leaves this share of the worst violation.
const LEFT: f64 = 1e-6;
const MOST_ITERATIONS: usize = 1000;
/// A denominator may move by this share of its value, since next to 0/0 a quotient takes any value.
/// A side may be missed by as much.
const STEADY: f64 = 1e-5;

/// Where an exactly feasible point is, from the one at hand.
pub enum Neighbour {
    At(Vec<f64>),
    /// There is none nearby.
    None,
    Unknown,
}

/// How a step is chosen among those that mend the rows.
#[derive(Clone, Copy, PartialEq)]
enum Solver {
    /// Each row is solved for one variable, by preference one of large size. Along a chain of rows,
    /// such as a discretised differential equation, that can magnify the violation without limit.
    BySize,
    /// The same, but for a variable in a row's product only if no other will do.
    LinearFirst,
    LeastNorm,
}

pub struct Linearised<'a> {
    problem: &'a Problem,
    /// Of the objective, as a minimisation.
    gradient: Vec<f64>,
    rows: Vec<Equation<Interval>>,
    /// How far each row's value may change, and how far each variable.
    rooms: Vec<Interval>,
    ranges: Vec<Interval>,
    /// What a variable's move is measured against.
    sizes: Vec<f64>,
    /// Whether a row of a lifted problem misses a marked share of its own side. However small that
    /// side is, a high power can put every feasible point far away.
    pub is_short: bool,
}

impl<'a> Linearised<'a> {
    /// `None` if `x` satisfies every row exactly.
    pub fn at(problem: &'a Problem, x: &[f64]) -> Option<Self> {
        let rooms: Vec<Interval> = problem.constraints().iter().map(|row| row.room(x)).collect();
        rooms.iter().any(|room| room.excess(0.0) > 0.0).then_some(())?;
        (problem.lifting().is_none() || problem.max_violation(x).ok()? > 0.0).then_some(())?;
        let mut gradient = vec![0.0; x.len()];
        problem.objective().add_gradient(problem.sense().sign(), x, &mut gradient);
        let range = |j: usize| match problem.integer()[j] {
            true => Interval::ZERO,
            false => Interval::new(problem.lower()[j] - x[j], problem.upper()[j] - x[j]),
        };
        let mut ranges: Vec<Interval> = (0..x.len()).map(range).collect();
        for j in problem.denominators() {
            ranges[j] = ranges[j].intersect(Interval::ZERO.widen(STEADY * x[j].abs()));
        }
        let rows =
            problem.constraints().iter().map(|row| row.body.gradient_at(|j| Interval::point(x[j])));
        let is_short = |(row, room): (&Constraint, &Interval)| {
            let side = if room.lo > 0.0 { row.lower } else { row.upper };
            side != 0.0 && room.excess(0.0) > STEADY * side.abs().max(row.body.magnitude(x))
        };
        Some(Self {
            is_short: problem.lifting().is_some()
                && problem.constraints().iter().zip(&rooms).any(is_short),
            problem,
            gradient,
            rows: rows.collect(),
            rooms,
            ranges,
            sizes: problem.sizes_at(x),
        })
    }

    /// The way to a point that satisfies every row. A hard search is left out if no step could
    /// cost as much as `allowed`.
    pub fn neighbour(&self, allowed: f64, control: &Control) -> Neighbour {
        let is_stuck = |k: usize| self.rows[k].iter().all(|term| self.ranges[term.0].is_point());
        if (0..self.rows.len()).any(|k| self.is_violated(k) && is_stuck(k)) {
            return Neighbour::None;
        }
        let distance = self.distance();
        let nearest = match self.by_equations(distance) {
            Ok(step) => return Neighbour::At(step),
            Err(nearest) => nearest,
        };
        let reach = REACHES[3] * distance;
        let needs_step = self.is_short
            || self
                .problem
                .denominators()
                .any(|j| reach * self.sizes[j] > self.ranges[j].magnitude());
        let slope: f64 =
            self.gradient.iter().zip(&self.sizes).map(|(g, size)| g.abs() * size).sum();
        let is_dear = |step: &Vec<f64>| self.cost(step) > allowed;
        if reach * slope <= allowed && !needs_step && !nearest.as_ref().is_some_and(is_dear) {
            return Neighbour::Unknown;
        }
        let by_lp = || {
            let mut found = REACHES.into_iter().map(|reach| self.by_lp(distance, reach, control));
            found.find(|found| !matches!(found, Neighbour::None)).unwrap_or(Neighbour::None)
        };
        match control.contain(by_lp) {
            Some(found @ Neighbour::At(_)) => found,
            _ if needs_step => Neighbour::None,
            Some(Neighbour::None) if (0..self.rows.len()).any(|k| self.is_violated(k)) => {
                Neighbour::None
            }
            _ => nearest.map_or(Neighbour::Unknown, Neighbour::At),
        }
    }

    /// The dearest step that mends the rows as equations, or else the one that comes nearest.
    fn by_equations(&self, distance: f64) -> Result<Vec<f64>, Option<Vec<f64>>> {
        let mut tried = Vec::<Vec<f64>>::new();
        let left = |step: &Vec<f64>| self.distance_after(step);
        let is_exact = |step: &Vec<f64>| self.is_allowed(step) && !self.bends(step);
        let dearer = |a: Vec<f64>, b: Vec<f64>| if self.cost(&b) > self.cost(&a) { b } else { a };
        let may_be_chain = self.rows.len() > CHAIN;
        let solvers = [Solver::BySize, Solver::LinearFirst];
        for solver in solvers.into_iter().chain(may_be_chain.then_some(Solver::LeastNorm)) {
            let Some(step) = self.step(solver) else { continue };
            let mends = left(&step) <= LEFT * distance && self.is_in_box(&step);
            if mends && (is_exact(&step) || (solver == Solver::LeastNorm && !self.is_long(&step))) {
                tried.retain(is_exact);
                return Ok(tried.into_iter().fold(step, dearer));
            }
            tried.push(step);
        }
        if let Some(first) = tried.first().filter(|step| self.is_allowed(step)) {
            let others =
                tried.iter().filter(|step| self.is_allowed(step) && left(step) <= LEFT * distance);
            return Ok(others.cloned().fold(first.clone(), dearer));
        }
        if may_be_chain {
            tried.sort_by(|a, b| left(a).total_cmp(&left(b)));
        }
        Err(tried.into_iter().next())
    }

    /// What `step` adds to the objective, as a minimisation.
    pub fn cost(&self, step: &[f64]) -> f64 {
        let products =
            self.problem.objective().products().iter().map(|&(i, j, v)| v * step[i] * step[j]);
        dot(&self.gradient, step) + self.problem.sense().sign() * products.sum::<f64>()
    }

    /// Whether a row is violated by more than its data's last digits could explain.
    fn is_violated(&self, row: usize) -> bool {
        let body = &self.problem.constraints()[row].body;
        let unit = |j: usize| self.sizes[j].min(1.0);
        let linear = body.linear().iter().map(|&(j, v)| v * unit(j));
        let terms = linear.chain(body.products().iter().map(|&(i, j, v)| v * unit(i) * unit(j)));
        let largest = terms.fold(0.0, |max, v| v.abs().max(max));
        let least = (TRACE * largest.min(1.0)).max(1e-3 * TRACE * body.magnitude(&self.sizes));
        largest > 0.0 && self.rooms[row].excess(0.0) > least
    }

    fn change(&self, row: usize, step: &[f64]) -> f64 {
        self.rows[row].iter().map(|&(j, a)| a.middle() * step[j]).sum()
    }

    /// The same with the row's curvature.
    fn true_change(&self, row: usize, step: &[f64]) -> f64 {
        let products = self.problem.constraints()[row].body.products().iter();
        self.change(row, step) + products.map(|&(i, j, v)| v * step[i] * step[j]).sum::<f64>()
    }

    /// The size of the terms of [`Linearised::change`].
    fn effort(&self, row: usize, step: &[f64]) -> f64 {
        self.rows[row].iter().map(|&(j, a)| (a.middle() * step[j]).abs()).sum()
    }

    /// Whether `step` stays in the box, and leaves next to nothing of any violation.
    fn is_allowed(&self, step: &[f64]) -> bool {
        let holds =
            |k: usize| self.rooms[k].excess(self.change(k, step)) <= MISS * self.effort(k, step);
        self.is_in_box(step) && (0..self.rows.len()).all(holds)
    }

    fn is_in_box(&self, step: &[f64]) -> bool {
        step.iter().zip(&self.ranges).all(|(&d, range)| range.excess(d) <= 0.0)
    }

    /// Whether `step` moves a factor of some row so far that first order says little.
    pub fn is_long(&self, step: &[f64]) -> bool {
        let is_long = |j: usize| step[j].abs() > LONG * self.sizes[j];
        let mut products = self.problem.constraints().iter().flat_map(|row| row.body.products());
        products.any(|&(i, j, _)| is_long(i) || is_long(j))
    }

    /// Whether some row's curvature may undo a part of `step`, as it does near a stationary point.
    fn bends(&self, step: &[f64]) -> bool {
        let misses = |k: usize| {
            self.rooms[k].excess(self.true_change(k, step)) > MISS * self.effort(k, step)
        };
        self.is_long(step) || (0..self.rows.len()).any(misses)
    }

    fn linear_first(&self) -> Vec<f64> {
        let mut sizes = self.sizes.clone();
        for &(i, j, _) in self.problem.constraints().iter().flat_map(|row| row.body.products()) {
            (sizes[i], sizes[j]) = (1e-40 * self.sizes[i], 1e-40 * self.sizes[j]);
        }
        sizes
    }

    /// The step that puts the equalities and the violated rows on their sides, and then also the
    /// rows and variables that this pushes over theirs.
    fn step(&self, solver: Solver) -> Option<Vec<f64>> {
        let is_held = |room: &Interval| room.is_point() || room.excess(0.0) > 0.0;
        let mut changes: Vec<_> =
            self.rooms.iter().map(|room| is_held(room).then(|| room.clamp(0.0))).collect();
        let mut moves: Vec<_> =
            self.ranges.iter().map(|range| range.is_point().then_some(0.0)).collect();
        let solve = |changes: &[Option<f64>], moves: &[Option<f64>]| match solver {
            Solver::BySize => self.by_elimination(changes, moves, &self.sizes),
            Solver::LinearFirst => self.by_elimination(changes, moves, &self.linear_first()),
            Solver::LeastNorm => self.by_least_norm(changes, moves),
        };
        let mut step = solve(&changes, &moves)?;
        for _ in 1..MOST_ROUNDS {
            let reached: Vec<f64> = (0..self.rows.len()).map(|k| self.change(k, &step)).collect();
            if hold(&mut changes, &self.rooms, &reached) + hold(&mut moves, &self.ranges, &step)
                == 0
            {
                break;
            }
            step = solve(&changes, &moves)?;
        }
        Some(step)
    }

    /// A step with these changes of rows and moves of variables, as far as they agree.
    fn by_elimination(
        &self,
        changes: &[Option<f64>],
        moves: &[Option<f64>],
        sizes: &[f64],
    ) -> Option<Vec<f64>> {
        let (n, one) = (self.ranges.len(), Interval::point(1.0));
        let budget = BUDGET.0 + BUDGET.1 * self.rows.iter().map(Vec::len).sum::<usize>();
        let freedom = |j: usize| match moves.get(j) {
            Some(None) if self.ranges[j].excess(0.0) == 0.0 => 1e-9 * sizes[j],
            Some(None) => sizes[j],
            _ => 0.0,
        };
        let equations = (self.rows.iter().zip(changes)).filter_map(|(row, &change)| {
            Some(subtract(row, &Interval::point(change?), &[(n, one)]))
        });
        let mut step: Vec<_> =
            moves.iter().map(|d| Interval::point(d.unwrap_or(0.0))).chain([one]).collect();
        Elimination::new(equations.collect(), freedom, budget)?
            .substitute(&mut step, &mut { budget })?;
        let step: Vec<f64> = step[..n].iter().map(|d| d.middle()).collect();
        step.iter().all(|d| d.is_finite()).then_some(step)
    }

    /// The same for the shortest step, against the variables' sizes.
    fn by_least_norm(&self, changes: &[Option<f64>], moves: &[Option<f64>]) -> Option<Vec<f64>> {
        let given: Vec<f64> = moves.iter().map(|d| d.unwrap_or(0.0)).collect();
        let (mut matrix, mut sides) = (SparseRows::default(), Vec::new());
        for (k, change) in changes.iter().enumerate().filter_map(|(k, &change)| Some((k, change?)))
        {
            let free = self.rows[k].iter().filter(|term| moves[term.0].is_none());
            let terms = free.map(|&(j, a)| (j, a.middle() * self.sizes[j]));
            let largest = terms.clone().fold(0.0, |max, term| term.1.abs().max(max));
            if largest > 0.0 {
                matrix.push(terms.map(|(j, v)| (j, v / largest)));
                sides.push((change - self.change(k, &given)) / largest);
            }
        }
        let shortest = least_norm(&matrix, given.len(), &sides, MOST_WORK)?;
        Some((0..given.len()).map(|j| given[j] + shortest[j] * self.sizes[j]).collect())
    }

    /// The share of its size that some variable must move to mend the worst row.
    fn distance(&self) -> f64 {
        self.distance_after(&vec![0.0; self.sizes.len()])
    }

    /// The same after `step`.
    fn distance_after(&self, step: &[f64]) -> f64 {
        let of_row = |k: usize| {
            let movable = self.rows[k].iter().filter(|term| !self.ranges[term.0].is_point());
            let rate = movable.fold(0.0, |max, &(j, a)| (a.magnitude() * self.sizes[j]).max(max));
            if rate > 0.0 { self.rooms[k].excess(self.true_change(k, step)) / rate } else { 0.0 }
        };
        (0..self.rows.len()).map(of_row).fold(0.0, f64::max)
    }

    /// The cheapest step of up to `reach` times `distance`.
    fn by_lp(&self, distance: f64, reach: f64, control: &Control) -> Neighbour {
        if !distance.is_normal() {
            return Neighbour::Unknown;
        }
        let mut simplex = Simplex::default();
        simplex.load(self.ranges.iter().zip(&self.sizes).map(|(range, size)| {
            let near = Interval::ZERO.widen(reach * distance * size);
            (range.intersect(near), distance * size, Held::Lower)
        }));
        for (row, &room) in self.rows.iter().zip(&self.rooms) {
            let movable = row.iter().filter(|term| !self.ranges[term.0].is_point());
            let terms: Vec<_> = movable.map(|&(j, a)| (j, a.middle())).collect();
            if !terms.is_empty() {
                simplex.add_row(&terms, room, 0.0, Held::No);
            }
        }
        simplex.set_cost(&self.gradient.iter().copied().enumerate().collect::<Vec<_>>());
        let limits = Limits { iterations: MOST_ITERATIONS, ..Limits::NONE };
        let (ending, mut step) = (simplex.solve(limits, control), Vec::new());
        simplex.point(&mut step);
        match ending {
            Ending::Optimal => Neighbour::At(step),
            Ending::Infeasible => Neighbour::None,
            _ => Neighbour::Unknown,
        }
    }
}

/// Holds each value that is outside its interval at the nearer end, and returns how many are new.
fn hold(held: &mut [Option<f64>], allowed: &[Interval], values: &[f64]) -> usize {
    let is_new = |&k: &usize| held[k].is_none() && allowed[k].excess(values[k]) > 0.0;
    let new: Vec<usize> = (0..held.len()).filter(is_new).collect();
    new.iter().for_each(|&k| held[k] = Some(allowed[k].clamp(values[k])));
    new.len()
}
