//! A point of an integer model, with what each step of one would do to the objective and to the
//! weighted violation of the rows. Both are kept up to date, so that judging a step costs nothing.

use crate::engine::sparse::SparseRows;
use crate::numeric::Interval;
use crate::presolve::Model;

/// A row may be violated by this much, which is rounding, before the point is checked properly.
const TOLERANCE: f64 = 1e-9;

/// A variable in the objective or in a row.
#[derive(Clone, Copy, Debug, Default)]
struct Occurrence {
    variable: usize,
    body: usize,
    slope: f64,
    square: f64,
    /// What a step down and a step up add to the row's weighted violation.
    penalties: [f64; 2],
}

pub struct Ground<'a> {
    model: &'a Model,
    pub x: Vec<f64>,
    /// Those of row k start at `starts[k]`, and the objective's come last, one for each variable.
    occurrences: Vec<Occurrence>,
    starts: Vec<usize>,
    /// By variable: its occurrences in rows, and those whose slopes it changes.
    columns: SparseRows,
    partners: SparseRows,
    activities: Vec<f64>,
    /// No step changes a row by more.
    reaches: Vec<f64>,
    pub weights: Vec<f64>,
    pub violated: Vec<usize>,
    pub value: f64,
    /// By step, where 2j goes down and 2j + 1 up: the change of the objective, which is infinite for
    /// a step out of the box, and of the weighted violation.
    pub costs: Vec<f64>,
    pub penalties: Vec<f64>,
    pub work: u64,
}

#[inline]
fn violation(side: Interval, activity: f64) -> f64 {
    let (below, above) = (side.lo - activity, activity - side.hi);
    let excess = if below > above { below } else { above };
    if excess > TOLERANCE { excess } else { 0.0 }
}

impl<'a> Ground<'a> {
    /// Each row starts with a weight that makes its largest coefficient count 1.
    pub fn new(model: &'a Model, x: Vec<f64>) -> Self {
        let (n, m) = (x.len(), model.rows.len());
        let (mut occurrences, mut starts) = (Vec::<Occurrence>::new(), Vec::new());
        let (mut place, mut partners) = (vec![usize::MAX; n], vec![Vec::new(); n]);
        let bodies = model.rows.iter().map(|row| &row.body).chain([&model.objective]);
        for (k, body) in bodies.enumerate() {
            starts.push(occurrences.len());
            for j in (0..if k == m { n } else { 0 }).chain(body.variables()) {
                if !(starts[k]..occurrences.len()).contains(&place[j]) {
                    place[j] = occurrences.len();
                    occurrences.push(Occurrence { variable: j, body: k, ..Occurrence::default() });
                }
            }
            body.linear().iter().for_each(|&(j, v)| occurrences[place[j]].slope += v);
            for &(i, j, v) in body.products() {
                occurrences[place[i]].square += if i == j { v } else { 0.0 };
                for (own, other) in [(i, j), (j, i)] {
                    occurrences[place[other]].slope += v * x[own];
                    partners[own].push((place[other], v));
                }
            }
        }
        let (mut variables, mut columns) = (SparseRows::default(), SparseRows::default());
        occurrences[..starts[m]].iter().for_each(|o| variables.push([(o.variable, 0.0)]));
        columns.transpose_of(&variables, n);
        let largest =
            |k: usize| model.rows[k].body.coefficients().fold(1e-9, |max, v| v.abs().max(max));
        let reach =
            |k: usize| if model.rows[k].body.is_linear() { largest(k) } else { f64::INFINITY };
        let mut ground = Self {
            model,
            occurrences,
            starts,
            columns,
            partners: SparseRows::default(),
            activities: model.rows.iter().map(|row| row.body.value(&x)).collect(),
            reaches: (0..m).map(reach).collect(),
            weights: (0..m).map(|k| largest(k).recip()).collect(),
            violated: Vec::new(),
            value: model.value(&x),
            costs: vec![0.0; 2 * n],
            penalties: vec![0.0; 2 * n],
            work: 100 * model.nonzeros() as u64,
            x,
        };
        partners.into_iter().for_each(|list| ground.partners.push(list));
        (0..n).for_each(|j| ground.price(j));
        (0..m).for_each(|k| ground.judge(k));
        ground
            .violated
            .extend((0..m).filter(|&k| violation(model.rows[k].side, ground.activities[k]) > 0.0));
        ground
    }

    #[inline]
    fn price(&mut self, j: usize) {
        let Occurrence { slope, square, .. } =
            self.occurrences[self.starts[self.weights.len()] + j];
        let range = self.model.domain[j];
        self.costs[2 * j] = if self.x[j] > range.lo { square - slope } else { f64::INFINITY };
        self.costs[2 * j + 1] = if self.x[j] < range.hi { square + slope } else { f64::INFINITY };
    }

    /// Brings the penalties of a row's variables up to date.
    pub fn judge(&mut self, k: usize) {
        let (side, activity, weight) =
            (self.model.rows[k].side, self.activities[k], self.weights[k]);
        let now = violation(side, activity);
        let own = &mut self.occurrences[self.starts[k]..self.starts[k + 1]];
        self.work += 10 + 5 * own.len() as u64;
        for occurrence in own {
            let changes =
                [occurrence.square - occurrence.slope, occurrence.square + occurrence.slope];
            let new = changes.map(|change| weight * (violation(side, activity + change) - now));
            let old = std::mem::replace(&mut occurrence.penalties, new);
            let totals = &mut self.penalties[2 * occurrence.variable..][..2];
            (totals[0], totals[1]) = (totals[0] + (new[0] - old[0]), totals[1] + (new[1] - old[1]));
        }
    }

    /// Multiplies every weight by `factor`, and lifts it to at least `least` of its first value.
    pub fn rescale(&mut self, factor: f64, least: f64) {
        self.penalties.fill(0.0);
        self.occurrences.iter_mut().for_each(|occurrence| occurrence.penalties = [0.0; 2]);
        for k in 0..self.weights.len() {
            self.weights[k] = (factor * self.weights[k]).max(least / self.reaches[k].min(1e3));
            self.judge(k);
        }
    }

    pub fn take(&mut self, step: usize) {
        let (j, size) = (step / 2, if step.is_multiple_of(2) { -1.0 } else { 1.0 });
        let first_of_objective = self.starts[self.weights.len()];
        self.value += self.costs[step];
        self.x[j] += size;
        for &(o, _) in self.columns.row(j) {
            let Occurrence { body: k, slope, square, .. } = self.occurrences[o];
            let (side, old) = (self.model.rows[k].side, self.activities[k]);
            self.activities[k] += size * slope + square;
            match [old, self.activities[k]].map(|activity| violation(side, activity) > 0.0) {
                [false, true] => self.violated.push(k),
                [true, false] => self.violated.retain(|&other| other != k),
                _ => {}
            }
        }
        for index in 0..self.partners.row(j).len() {
            let (o, v) = self.partners.row(j)[index];
            self.occurrences[o].slope += size * v;
            o.checked_sub(first_of_objective).inspect(|&other| self.price(other));
        }
        self.price(j);
        for index in 0..self.columns.row(j).len() {
            let k = self.occurrences[self.columns.row(j)[index].0].body;
            // A row that is more than two steps inside its side had no penalties, and has none.
            if self.model.rows[k].side.excess(self.activities[k]) > -2.0 * self.reaches[k] {
                self.judge(k);
            }
        }
        self.work += 20 + (10 * self.columns.row(j).len() + 4 * self.partners.row(j).len()) as u64;
    }
}
