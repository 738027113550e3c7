//! A model has the same optimum however it is written down.

use candual::{Problem, Quadratic, Status, solve};
use fastrand::Rng;

use crate::generate::planted;
use crate::support::*;

/// A problem that can be edited.
struct Draft {
    objective: Quadratic,
    rows: Vec<(Quadratic, f64, f64)>,
    /// Lower and upper bound, and whether it is an integer.
    variables: Vec<(f64, f64, bool)>,
}

fn plus(body: &Quadratic, linear: impl IntoIterator<Item = (usize, f64)>) -> Quadratic {
    Quadratic::from_terms(
        body.products().iter().copied(),
        body.linear().iter().copied().chain(linear),
    )
}

fn times(body: &Quadratic, factor: f64) -> Quadratic {
    let products = body.products().iter().map(|&(i, j, v)| (i, j, factor * v));
    Quadratic::from_terms(products, body.linear().iter().map(|&(j, v)| (j, factor * v)))
}

impl Draft {
    fn of(problem: &Problem) -> Self {
        let variable = |j: usize| (problem.lower()[j], problem.upper()[j], problem.integer()[j]);
        Self {
            objective: problem.objective().clone(),
            rows: problem
                .constraints()
                .iter()
                .map(|row| (row.body.clone(), row.lower, row.upper))
                .collect(),
            variables: (0..problem.num_variables()).map(variable).collect(),
        }
    }

    fn problem(&self) -> Problem {
        let mut problem = Problem::new(self.variables.len()).unwrap();
        for (j, &(lower, upper, integer)) in self.variables.iter().enumerate() {
            problem.set_variable_bounds(j, lower, upper).unwrap();
            problem.set_integer(j, integer).unwrap();
        }
        problem.set_objective(self.objective.clone(), 0.0).unwrap();
        for (body, lower, upper) in &self.rows {
            problem.add_constraint(body.clone(), *lower, *upper).unwrap();
        }
        problem
    }

    /// A new variable, free or with bounds that are never reached.
    fn add_variable(&mut self, rng: &mut Rng) -> usize {
        let reach = [INF, INF, 1e6, 1e9][rng.usize(..4)];
        self.variables.push((-reach, reach, false));
        self.variables.len() - 1
    }

    fn objective_as_a_row(&mut self, rng: &mut Rng) {
        let (t, weight) = (self.add_variable(rng), [1.0, 3.0, -0.1][rng.usize(..3)]);
        self.rows.push((
            plus(&self.objective, [(t, -weight)]),
            if rng.bool() { 0.0 } else { -INF },
            0.0,
        ));
        self.objective = Quadratic::from_terms([], [(t, weight)]);
    }

    fn named_products(&mut self, rng: &mut Rng) {
        let named = |body: Quadratic, draft: &mut Self, rng: &mut Rng| {
            let mut linear = body.linear().to_vec();
            for &(i, j, v) in body.products() {
                let name = draft.add_variable(rng);
                linear.push((name, v));
                draft.rows.push((Quadratic::from_terms([(i, j, 1.0)], [(name, -1.0)]), 0.0, 0.0));
            }
            Quadratic::from_terms([], linear)
        };
        for k in 0..self.rows.len() {
            self.rows[k].0 = named(self.rows[k].0.clone(), self, rng);
        }
        self.objective = named(self.objective.clone(), self, rng);
    }

    fn bounds_as_rows(&mut self, rng: &mut Rng) {
        for j in 0..self.variables.len() {
            let ((lower, upper, _), weight) = (self.variables[j], [1.0, 7.0, 0.3][rng.usize(..3)]);
            self.rows.push((Quadratic::from_terms([], [(j, weight)]), weight * lower, INF));
            self.rows.push((Quadratic::from_terms([], [(j, -weight)]), -weight * upper, INF));
            let reach = [INF, 1e9][rng.usize(..2)];
            (self.variables[j].0, self.variables[j].1) = (-reach, reach);
        }
    }

    /// An integer variable becomes its lower bound plus binaries, each written as z² = z.
    fn integers_as_squares(&mut self, _: &mut Rng) {
        for j in 0..self.variables.len() {
            let (lower, upper, integer) = self.variables[j];
            if integer && upper - lower < 10.0 {
                let mut sum = vec![(j, 1.0)];
                for _ in 0..(upper.floor() - lower.ceil()) as usize {
                    let z = self.variables.len();
                    self.variables.push((-INF, INF, false));
                    self.rows.push((Quadratic::from_terms([(z, z, 1.0)], [(z, -1.0)]), 0.0, 0.0));
                    sum.push((z, -1.0));
                }
                self.rows.push((Quadratic::from_terms([], sum), lower.ceil(), lower.ceil()));
                self.variables[j].2 = false;
            }
        }
    }

    fn repeated_rows(&mut self, rng: &mut Rng) {
        for (body, lower, upper) in self.rows.clone() {
            let (factor, looser) = ([2.0, -4.0, 3.0][rng.usize(..3)], f64::from(rng.u8(..2)));
            let (a, b) = (factor * (lower - looser), factor * (upper + looser));
            self.rows.push((times(&body, factor), a.min(b), a.max(b)));
        }
    }

    /// A binary switch that costs nothing, and must be on for a variable to leave its lower bound.
    fn big_m(&mut self, rng: &mut Rng) {
        let (j, z) = (rng.usize(..self.variables.len()), self.variables.len());
        if self.variables[j].0.abs() < 100.0 && self.variables[j].1 < 100.0 {
            self.variables.push((0.0, 1.0, true));
            self.rows.push((
                Quadratic::from_terms([], [(j, 1.0), (z, -1e6)]),
                -INF,
                self.variables[j].0,
            ));
        }
    }

    /// Two independent copies, each at half the weight.
    fn doubled(&mut self, _: &mut Rng) {
        let n = self.variables.len();
        let moved = |body: &Quadratic| {
            let products = body.products().iter().map(|&(i, j, v)| (i + n, j + n, v));
            Quadratic::from_terms(products, body.linear().iter().map(|&(j, v)| (j + n, v)))
        };
        let (own, copy) = (self.objective.clone(), moved(&self.objective));
        let both = Quadratic::from_terms(
            [own.products(), copy.products()].concat(),
            [own.linear(), copy.linear()].concat(),
        );
        self.objective = times(&both, 0.5);
        self.rows.extend(self.rows.clone().iter().map(|row| (moved(&row.0), row.1, row.2)));
        self.variables.extend_from_within(..);
    }
}

#[test]
fn rewritten_problems_have_the_same_optimum() {
    let rewrites = [
        Draft::integers_as_squares,
        Draft::big_m,
        Draft::doubled,
        Draft::named_products,
        Draft::repeated_rows,
        Draft::objective_as_a_row,
        Draft::bounds_as_rows,
    ];
    for (_, mut rng) in seeds(150) {
        let n = rng.usize(2..=5);
        let (m, integers) = (rng.usize(..n), rng.usize(..3));
        let mut draft = Draft::of(&planted(&mut rng, n, m, integers, true).0);
        let limited = options([("node_limit", 20_000.into())]);
        let plain = solve(&draft.problem(), &limited).unwrap();
        assert_eq!(plain.status, Status::Optimal);
        for rewrite in rewrites {
            if rng.u8(..3) == 0 {
                rewrite(&mut draft, &mut rng);
            }
        }
        let problem = draft.problem();
        let solution = solve(&problem, &limited).unwrap();
        assert_eq!((solution.status, solution.rigorous), (Status::Optimal, true));
        assert_honest(&problem, &solution, plain.objective.unwrap());
        assert_close(solution.objective.unwrap(), plain.objective.unwrap(), 2e-4);
    }
}
