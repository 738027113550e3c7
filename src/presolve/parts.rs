//! Independent components: sets of variables that share no row and no product.

use super::{Model, Row};
use crate::numeric::{Interval, components};
use crate::{Problem, Quadratic};

/// More components than this are lumped together, and may be split again later.
const MOST_PARTS: usize = 16;

/// One part of a model. The parts' objectives and the model's constant add up to its objective.
pub struct Part {
    /// Its variables' numbers in the whole, ascending. A fixed one may be in several parts.
    pub variables: Vec<usize>,
    pub model: Model,
}

impl Model {
    /// The parts of the model on `domain`, smallest first, if at least two of them are not LPs.
    pub fn parts(&self, domain: &[Interval]) -> Option<Vec<Part>> {
        let is_free = |j: &usize| !domain[*j].is_point();
        let members = |row: &Row| -> Vec<usize> {
            row.body.variables().chain(row.fuzz.variables()).filter(is_free).collect()
        };
        let in_rows = self.rows.iter().flat_map(|row| {
            let members = members(row);
            (1..members.len()).map(move |k| (members[0], members[k]))
        });
        let products = self.products().filter(|(i, j)| is_free(i) && is_free(j));
        let alone = (0..domain.len()).filter(is_free).map(|j| (j, j));
        let mut sets = components(domain.len(), in_rows.chain(products).chain(alone));
        let in_product = self.in_product();
        let is_hard = |set: &&Vec<usize>| {
            set.len() > 1 && set.iter().any(|&j| in_product[j] || self.is_integer(j))
        };
        (sets.iter().filter(is_hard).count() > 1).then_some(())?;

        sets.sort_by_key(Vec::len);
        let (count, mut part_of) = (sets.len().min(MOST_PARTS), vec![None; domain.len()]);
        for (k, set) in sets.iter().rev().enumerate() {
            set.iter().for_each(|&j| part_of[j] = Some(count - 1 - k % count));
        }
        Some((0..count).map(|part| self.part(part, &part_of, domain)).collect())
    }

    /// What has no free variable goes to part 0.
    fn part(&self, part: usize, part_of: &[Option<usize>], domain: &[Interval]) -> Part {
        let is_own = |variables: &mut dyn Iterator<Item = usize>| {
            variables.filter_map(|j| part_of[j]).next().unwrap_or(0) == part
        };
        let share = |body: &Quadratic| {
            Quadratic::from_terms(
                body.products()
                    .iter()
                    .copied()
                    .filter(|term| is_own(&mut [term.0, term.1].into_iter())),
                body.linear().iter().copied().filter(|term| is_own(&mut [term.0].into_iter())),
            )
        };
        let (objective, fuzz) = (share(&self.objective), share(&self.fuzz));
        let rows: Vec<&Row> = self
            .rows
            .iter()
            .filter(|row| is_own(&mut row.body.variables().chain(row.fuzz.variables())))
            .collect();
        let bodies = rows.iter().flat_map(|row| [&row.body, &row.fuzz]).chain([&objective, &fuzz]);
        let free = (0..domain.len()).filter(|&j| part_of[j] == Some(part));
        let mut variables: Vec<usize> = bodies.flat_map(Quadratic::variables).chain(free).collect();
        variables.sort_unstable();
        variables.dedup();

        let place = |j: usize| variables.partition_point(|&v| v < j);
        let renumber = |body: &Quadratic| {
            Quadratic::from_terms(
                body.products().iter().map(|&(i, j, v)| (place(i), place(j), v)),
                body.linear().iter().map(|&(j, v)| (place(j), v)),
            )
        };
        let renumber_row = |row: &&Row| Row {
            body: renumber(&row.body),
            fuzz: renumber(&row.fuzz),
            recipe: row.recipe.clone(),
            ..**row
        };
        let model = Model {
            lineage: None,
            objective: renumber(&objective),
            constant: 0.0,
            error: 0.0,
            fuzz: renumber(&fuzz),
            gap: self.gap,
            rows: rows.iter().map(renumber_row).collect(),
            domain: variables.iter().map(|&j| domain[j]).collect(),
            step: variables.iter().map(|&j| self.step[j]).collect(),
            resolution: variables.iter().map(|&j| self.resolution[j]).collect(),
            spread: variables.iter().map(|&j| self.spread[j]).collect(),
        };
        Part { variables, model }
    }

    /// The model as a problem, without its rounding errors: good for judging points, not for bounds.
    pub fn nominal(&self) -> crate::Result<Problem> {
        let mut problem = Problem::new(self.variables())?;
        problem.set_objective(self.objective.clone(), self.constant)?;
        for row in &self.rows {
            problem.add_constraint(row.body.clone(), row.side.lo, row.side.hi)?;
        }
        for (j, range) in self.domain.iter().enumerate() {
            problem.set_variable_bounds(j, range.lo, range.hi)?;
            problem.set_integer(j, self.is_integer(j))?;
        }
        Ok(problem)
    }
}
