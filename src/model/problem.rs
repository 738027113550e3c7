//! Building and validating a problem.

use std::borrow::Cow;
use std::sync::Arc;

use super::Quadratic;
use super::formula::Formulas;
use super::lifting::Lifting;
use super::limits::{self, MAX_CONSTRAINTS, MAX_NONZEROS, MAX_VARIABLES};
use super::names::{Names, printable};
use crate::{Error, Result};

/// The direction of optimisation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sense {
    /// Find the least value.
    #[default]
    Minimize,
    /// Find the greatest value.
    Maximize,
}

impl Sense {
    /// The factor that turns the objective into one to minimise.
    pub(crate) fn sign(self) -> f64 {
        if self == Self::Minimize { 1.0 } else { -1.0 }
    }
}

/// The row `lower ≤ body(x) ≤ upper`. Either side may be infinite.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Constraint {
    /// The function that is limited.
    pub body: Quadratic,
    /// The least value allowed.
    pub lower: f64,
    /// The greatest value allowed.
    pub upper: f64,
}

/// A quadratically constrained quadratic program, perhaps with
/// [formulas](Problem::set_objective_formula) that can be lifted to one. A call that fails leaves it as it was.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub(super) name: String,
    pub(super) sense: Sense,
    pub(super) objective: Quadratic,
    pub(super) constant: f64,
    pub(super) constraints: Vec<Constraint>,
    pub(super) lower: Vec<f64>,
    pub(super) upper: Vec<f64>,
    pub(super) integer: Vec<bool>,
    pub(super) start: Option<Vec<f64>>,
    pub(super) variable_names: Names,
    pub(super) constraint_names: Names,
    pub(super) nonzeros: usize,
    pub(super) warnings: Warnings,
    pub(super) formulas: Formulas,
    /// Set in the form that a solve lifts a problem with formulas to.
    pub(super) lifting: Option<Arc<Lifting>>,
}

/// They describe a file, not the problem in it, so they take no part in a comparison.
#[derive(Clone, Debug, Default)]
pub(super) struct Warnings(Vec<String>);

impl PartialEq for Warnings {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Problem {
    /// Minimise zero over `variables` free, continuous variables.
    pub fn new(variables: usize) -> Result<Self> {
        limits::check("variables", variables, MAX_VARIABLES)?;
        Ok(Self {
            name: String::new(),
            sense: Sense::Minimize,
            objective: Quadratic::default(),
            constant: 0.0,
            constraints: Vec::new(),
            lower: per_variable(f64::NEG_INFINITY, variables)?,
            upper: per_variable(f64::INFINITY, variables)?,
            integer: per_variable(false, variables)?,
            start: None,
            variable_names: Names::default(),
            constraint_names: Names::default(),
            nonzeros: 0,
            warnings: Warnings::default(),
            formulas: Formulas::default(),
            lifting: None,
        })
    }

    /// Chooses between minimising and maximising.
    pub fn set_sense(&mut self, sense: Sense) {
        self.sense = sense;
    }

    /// Replaces the objective by `body(x) + constant`.
    pub fn set_objective(&mut self, body: Quadratic, constant: f64) -> Result<()> {
        self.check_body(&body, || "the objective".into())?;
        if !constant.is_finite() {
            return Err(Error::Value(format!("the objective's constant is {constant}")));
        }
        let nonzeros = self.nonzeros - self.objective.nonzeros() + body.nonzeros();
        limits::check("nonzeros", nonzeros, MAX_NONZEROS)?;
        (self.objective, self.constant, self.nonzeros) = (body, constant, nonzeros);
        self.formulas.roots.remove(&None);
        Ok(())
    }

    /// Adds `lower ≤ body(x) ≤ upper` and returns its index.
    pub fn add_constraint(&mut self, body: Quadratic, lower: f64, upper: f64) -> Result<usize> {
        self.add_named_constraint("", body, lower, upper)
    }

    /// [`Problem::add_constraint`], with a name that a refusal already uses.
    pub(crate) fn add_named_constraint(
        &mut self,
        name: &str,
        body: Quadratic,
        lower: f64,
        upper: f64,
    ) -> Result<usize> {
        let index = self.constraints.len();
        let what = || match name {
            "" => format!("constraint {}", self.constraint_name(index)),
            _ => format!("constraint {}", printable(name)),
        };
        self.check_body(&body, what)?;
        check_interval(lower, upper, what)?;
        limits::check("constraints", index + 1, MAX_CONSTRAINTS)?;
        limits::check("nonzeros", self.nonzeros + body.nonzeros(), MAX_NONZEROS)?;
        self.reserve_constraints(1)?;
        self.constraint_names.set(index, name)?;
        self.nonzeros += body.nonzeros();
        self.constraints.push(Constraint { body, lower, upper });
        Ok(index)
    }

    pub(super) fn replace_constraint(
        &mut self,
        k: usize,
        body: Quadratic,
        lower: f64,
        upper: f64,
    ) -> Result<()> {
        self.check_body(&body, || self.describe(Some(k)))?;
        check_interval(lower, upper, || self.describe(Some(k)))?;
        let nonzeros = self.nonzeros - self.constraints[k].body.nonzeros() + body.nonzeros();
        limits::check("nonzeros", nonzeros, MAX_NONZEROS)?;
        (self.constraints[k], self.nonzeros) = (Constraint { body, lower, upper }, nonzeros);
        Ok(())
    }

    /// Appends a continuous variable, and drops the start.
    pub(super) fn add_variable(&mut self, name: &str, lower: f64, upper: f64) -> Result<()> {
        let j = self.num_variables();
        limits::check("variables", j + 1, MAX_VARIABLES)?;
        self.variable_names.set(j, name)?;
        self.lower.push(lower);
        self.upper.push(upper);
        self.integer.push(false);
        self.start = None;
        Ok(())
    }

    /// Makes room for `count` more constraints.
    pub(crate) fn reserve_constraints(&mut self, count: usize) -> Result<()> {
        limits::reserve(&mut self.constraints, count, "constraints")
    }

    /// Sets the bounds of one variable. Either may be infinite.
    pub fn set_variable_bounds(&mut self, variable: usize, lower: f64, upper: f64) -> Result<()> {
        check_index("variable", variable, self.num_variables())?;
        check_interval(lower, upper, || format!("variable {}", self.shown_name(variable)))?;
        (self.lower[variable], self.upper[variable]) = (lower, upper);
        Ok(())
    }

    /// Sets the bounds of all variables.
    pub fn set_bounds(&mut self, lower: &[f64], upper: &[f64]) -> Result<()> {
        self.check_length("the lower bound", lower)?;
        self.check_length("the upper bound", upper)?;
        for (j, (&l, &u)) in lower.iter().zip(upper).enumerate() {
            check_interval(l, u, || format!("variable {}", self.shown_name(j)))?;
        }
        self.lower.copy_from_slice(lower);
        self.upper.copy_from_slice(upper);
        Ok(())
    }

    /// Makes a variable integer or continuous. A binary variable is an integer one in [0, 1].
    pub fn set_integer(&mut self, variable: usize, integer: bool) -> Result<()> {
        check_index("variable", variable, self.num_variables())?;
        self.integer[variable] = integer;
        Ok(())
    }

    /// Gives or removes a point to start from. It need not be feasible.
    pub fn set_start(&mut self, start: Option<&[f64]>) -> Result<()> {
        if let Some(x) = start {
            self.check_point("the start", x)?;
        }
        // With no variables, a start and no start are the same, also in a file.
        self.start = start.filter(|x| !x.is_empty()).map(<[f64]>::to_vec);
        Ok(())
    }

    /// Names the problem.
    pub fn set_name(&mut self, name: &str) {
        self.name = name.into();
    }

    /// Names a variable. The empty name restores the default.
    pub fn set_variable_name(&mut self, variable: usize, name: &str) -> Result<()> {
        check_index("variable", variable, self.num_variables())?;
        self.variable_names.set(variable, name)
    }

    /// Names a constraint. The empty name restores the default.
    pub fn set_constraint_name(&mut self, constraint: usize, name: &str) -> Result<()> {
        check_index("constraint", constraint, self.num_constraints())?;
        self.constraint_names.set(constraint, name)
    }

    /// The problem's name, which may be empty.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A variable's name. The defaults are `x1`, `x2` and so on.
    pub fn variable_name(&self, variable: usize) -> Cow<'_, str> {
        self.variable_names.get(variable, 'x')
    }

    /// A constraint's name. The defaults are `c1`, `c2` and so on.
    pub fn constraint_name(&self, constraint: usize) -> Cow<'_, str> {
        self.constraint_names.get(constraint, 'c')
    }

    pub(crate) fn variable_names(&self) -> &Names {
        &self.variable_names
    }

    pub(crate) fn constraint_names(&self) -> &Names {
        &self.constraint_names
    }

    /// A variable's name, fit for a message or the log.
    pub(crate) fn shown_name(&self, variable: usize) -> String {
        printable(&self.variable_name(variable))
    }

    /// The number of variables, n.
    pub fn num_variables(&self) -> usize {
        self.lower.len()
    }

    /// The number of constraints, m. Bounds do not count.
    pub fn num_constraints(&self) -> usize {
        self.constraints.len()
    }

    /// The direction of optimisation.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// The objective without its constant and its formula.
    pub fn objective(&self) -> &Quadratic {
        &self.objective
    }

    /// The objective's constant, r.
    pub fn constant(&self) -> f64 {
        self.constant
    }

    /// The constraints, in the order they were added.
    pub fn constraints(&self) -> &[Constraint] {
        &self.constraints
    }

    /// The variables' lower bounds.
    pub fn lower(&self) -> &[f64] {
        &self.lower
    }

    /// The variables' upper bounds.
    pub fn upper(&self) -> &[f64] {
        &self.upper
    }

    /// Which variables are integer.
    pub fn integer(&self) -> &[bool] {
        &self.integer
    }

    /// The point to start from, if one was given.
    pub fn start(&self) -> Option<&[f64]> {
        self.start.as_deref()
    }

    /// Where the file that this problem was read from may mean something else, as to another
    /// solver. Each is one line of text for a person. A problem that was built has none.
    pub fn warnings(&self) -> &[String] {
        &self.warnings.0
    }

    pub(crate) fn set_warnings(&mut self, warnings: Vec<String>) {
        self.warnings = Warnings(warnings);
    }

    /// Refuses a vector that is not one finite number per variable.
    pub(crate) fn check_point(&self, what: &str, x: &[f64]) -> Result<()> {
        self.check_length(what, x)?;
        match x.iter().position(|v| !v.is_finite()) {
            Some(j) => {
                let name = self.shown_name(j);
                Err(Error::Value(format!("{what} is {} for variable {name}", x[j])))
            }
            None => Ok(()),
        }
    }

    fn check_length(&self, what: &str, x: &[f64]) -> Result<()> {
        let (given, n) = (x.len(), self.num_variables());
        if given == n {
            return Ok(());
        }
        Err(Error::Length(format!("{what} has {given} entries, but there are {n} variables")))
    }

    fn check_body(&self, body: &Quadratic, what: impl Fn() -> String) -> Result<()> {
        let n = self.num_variables();
        if let Some(j) = body.variables().find(|&j| j >= n) {
            let what = what();
            return Err(Error::Index(format!(
                "{what} uses index {j}, but there are {n} variables"
            )));
        }
        let name = |j| self.shown_name(j);
        let (v, term) = if let Some(&(j, v)) = body.linear().iter().find(|t| !t.1.is_finite()) {
            (v, name(j))
        } else if let Some(&(i, j, v)) = body.products().iter().find(|t| !t.2.is_finite()) {
            (v, format!("{}*{}", name(i), name(j)))
        } else {
            return Ok(());
        };
        Err(Error::Value(format!("the coefficient of {term} in {} is {v}", what())))
    }
}

fn per_variable<T: Clone>(value: T, variables: usize) -> Result<Vec<T>> {
    let mut values = Vec::new();
    limits::reserve(&mut values, variables, "variables")?;
    values.resize(variables, value);
    Ok(values)
}

pub(super) fn check_index(kind: &str, index: usize, count: usize) -> Result<()> {
    if index < count {
        return Ok(());
    }
    Err(Error::Index(format!("{kind} index {index} is out of range: there are {count}")))
}

fn check_interval(lower: f64, upper: f64, what: impl Fn() -> String) -> Result<()> {
    let fault = if lower.is_nan() || upper.is_nan() {
        "a bound is NaN".into()
    } else if lower > upper {
        format!("the lower bound {lower} is above the upper bound {upper}")
    } else if lower == f64::INFINITY || upper == f64::NEG_INFINITY {
        format!("both bounds are {lower}")
    } else {
        return Ok(());
    };
    Err(Error::Value(format!("{}: {fault}", what())))
}
