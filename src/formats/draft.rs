//! A problem while an LP or MPS file is being read: variables go by name, and parts may still change.

use rustc_hash::FxHashMap;

use super::fault::at;
use super::logic::{self, Condition, Set};
use super::number::saturate;
use super::warnings::Warnings;
use crate::limits::{self, MAX_CONSTRAINTS, MAX_VARIABLES};
use crate::{Error, Problem, Quadratic, Result, Sense};

/// CPLEX, SCIP and HiGHS all take a bound or a side of this size as no limit.
const INFINITE_LIMIT: f64 = 1e20;

/// Terms as the file lists them, with repeats.
#[derive(Default)]
pub(super) struct Terms {
    pub linear: Vec<(usize, f64)>,
    pub products: Vec<(usize, usize, f64)>,
    pub constant: f64,
    /// Where a refusal of these terms points.
    pub line: usize,
}

pub(super) struct Variable<'a> {
    pub name: &'a str,
    pub lower: f64,
    pub upper: f64,
    pub integer: bool,
    /// Whether it may be zero as well as within its bounds.
    pub semi: bool,
    /// The last line that changed it.
    pub line: usize,
}

/// `lower ≤ terms ≤ upper`.
pub(super) struct Row<'a> {
    pub name: &'a str,
    pub terms: Terms,
    pub lower: f64,
    pub upper: f64,
}

#[derive(Default)]
pub(super) struct Draft<'a> {
    pub name: &'a str,
    pub sense: Sense,
    pub objective: Terms,
    pub variables: Vec<Variable<'a>>,
    pub rows: Vec<Row<'a>>,
    /// For each indicator row, by its index.
    pub conditions: FxHashMap<usize, Condition>,
    pub sets: Vec<Set<'a>>,
    pub warnings: Warnings,
    by_name: FxHashMap<&'a str, usize>,
}

impl<'a> Draft<'a> {
    pub fn find(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    /// The variable of this name. A new one is continuous and nonnegative.
    pub fn variable(&mut self, name: &'a str, line: usize) -> Result<usize> {
        if let Some(j) = self.find(name) {
            return Ok(j);
        }
        let j = self.variables.len();
        limits::check("variables", j + 1, MAX_VARIABLES).map_err(at(line))?;
        let variable =
            Variable { name, lower: 0.0, upper: f64::INFINITY, integer: false, semi: false, line };
        push(&mut self.variables, variable, "variables", line)?;
        insert(&mut self.by_name, name, j, line)?;
        Ok(j)
    }

    pub fn add_row(&mut self, row: Row<'a>) -> Result<usize> {
        let (k, line) = (self.rows.len(), row.terms.line);
        limits::check("constraints", k + 1, MAX_CONSTRAINTS).map_err(at(line))?;
        push(&mut self.rows, row, "constraints", line)?;
        Ok(k)
    }

    /// The ordinary rows come first, then those of indicators, semi-continuous variables and sets.
    pub fn finish(self) -> Result<Problem> {
        let mut problem = Problem::new(self.variables.len())?;
        problem.set_name(self.name);
        problem.set_sense(self.sense);
        for (j, variable) in self.variables.iter().enumerate() {
            problem.set_variable_name(j, variable.name)?;
            problem.set_integer(j, variable.integer)?;
            let set = problem.set_variable_bounds(j, limit(variable.lower), limit(variable.upper));
            set.map_err(at(variable.line))?;
        }
        let Terms { linear, products, constant, line } = self.objective;
        problem
            .set_objective(Quadratic::from_terms(products, linear), constant)
            .map_err(at(line))?;
        problem.reserve_constraints(self.rows.len())?;
        let mut indicators = Vec::new();
        for (k, row) in self.rows.into_iter().enumerate() {
            if let Some(condition) = self.conditions.get(&k) {
                push(&mut indicators, (row, condition), "constraints", condition.line)?;
                continue;
            }
            let (lower, upper) = row.sides();
            let Terms { linear, products, line, .. } = row.terms;
            let body = Quadratic::from_terms(products, linear);
            problem.add_named_constraint(row.name, body, lower, upper).map_err(at(line))?;
        }
        for ((row, condition), number) in indicators.into_iter().zip(1..) {
            logic::add_indicator(&mut problem, row, condition, number)?;
        }
        for (j, variable) in self.variables.iter().enumerate().filter(|(_, v)| v.semi) {
            logic::allow_zero(&mut problem, j).map_err(at(variable.line))?;
        }
        logic::add_sets(&mut problem, self.sets)?;
        problem.set_warnings(self.warnings.into_messages());
        Ok(problem)
    }
}

impl Row<'_> {
    /// The limits of the terms without their constant.
    pub fn sides(&self) -> (f64, f64) {
        (limit(self.lower) - self.terms.constant, limit(self.upper) - self.terms.constant)
    }
}

fn limit(value: f64) -> f64 {
    saturate(value, INFINITE_LIMIT)
}

impl Terms {
    pub fn at(line: usize) -> Self {
        Self { line, ..Self::default() }
    }

    pub fn add_linear(&mut self, j: usize, value: f64, line: usize) -> Result<()> {
        push(&mut self.linear, (j, value), "terms", line)
    }

    pub fn add_product(&mut self, i: usize, j: usize, value: f64, line: usize) -> Result<()> {
        push(&mut self.products, (i, j, value), "terms", line)
    }
}

/// Appends, with an error rather than an abort when memory runs out.
pub(super) fn push<T>(list: &mut Vec<T>, item: T, items: &str, line: usize) -> Result<()> {
    limits::reserve(list, 1, items).map_err(at(line))?;
    list.push(item);
    Ok(())
}

/// [`push`], for a table of names.
pub(super) fn insert<'a, T>(
    table: &mut FxHashMap<&'a str, T>,
    name: &'a str,
    item: T,
    line: usize,
) -> Result<()> {
    let no_room = |_| Error::Limit(format!("line {line}: not enough memory for the names"));
    table.try_reserve(1).map_err(no_room)?;
    table.insert(name, item);
    Ok(())
}
