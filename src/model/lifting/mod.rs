//! Lifting: a problem with formulas becomes a QCQP with more variables and rows, after its own.
//!
//! Each feasible point of the problem extends to one of the QCQP with the same value, so a bound on
//! the QCQP is one on the problem. The converse fails only where a denominator is zero. A point is
//! therefore always judged on the formulas themselves.

mod added;
mod definition;
mod expand;
mod polynomial;
mod roles;
mod rows;
mod tangent;

use std::borrow::Cow;
use std::sync::Arc;

use faer::fx128;

use self::added::Added;
use self::definition::Definition;
use self::expand::expand;
use self::polynomial::Polynomial;
use self::roles::Role;
use self::rows::Ties;
use super::formula::{Formulas, Owner};
use super::{Problem, Sense};
use crate::Result;
use crate::numeric::Interval;

/// What a lifted problem knows of the one that it stands for.
#[derive(Debug, PartialEq)]
pub(crate) struct Lifting {
    pub source: Problem,
    definitions: Vec<Definition>,
}

impl Lifting {
    /// The source's part of a point.
    pub fn own<'x>(&self, x: &'x [f64]) -> &'x [f64] {
        &x[..self.source.num_variables()]
    }
}

impl Problem {
    /// A problem without formulas that has the same optimum. Its first variables and constraints
    /// are those of this one. It allows any value for 0/0, where this one is undefined.
    ///
    /// A solve lifts by itself. This is for what needs a QCQP, such as [`dual_value`](crate::dual_value).
    pub fn lifted(&self) -> Result<Self> {
        Ok(Self { lifting: None, ..self.for_solving()?.into_owned() })
    }

    /// The problem itself, or its lifted form that still judges points by the formulas.
    pub(crate) fn for_solving(&self) -> Result<Cow<'_, Self>> {
        Ok(if self.has_formulas() {
            Cow::Owned(self.lift(Role::Summand)?)
        } else {
            Cow::Borrowed(self)
        })
    }

    /// A lifted form in which no coefficient is rounded, at the price of more variables.
    pub(crate) fn lifted_exactly(&self) -> Result<Self> {
        self.lift(Role::Inner)
    }

    fn lift(&self, top: Role) -> Result<Self> {
        let mut added = Added::new(self, &self.formulas);
        let expanded = expand(&self.formulas, &mut added, top)?;
        let mut ties = Ties::new(&mut added);
        expanded.iter().for_each(|(&owner, own)| ties.press(&own.polynomial, self.side_of(owner)));
        let rows = ties.finish()?;

        let (n, mut lifted) =
            (self.num_variables(), Self { formulas: Formulas::default(), ..self.clone() });
        for (name, range) in added.names.iter().zip(&added.ranges[n..]) {
            lifted.add_variable(name, range.lo, range.hi)?;
        }
        expanded.into_iter().try_for_each(|(owner, own)| lifted.replace(owner, own.polynomial))?;
        for row in rows {
            let (name, shift) = (format!("lift{}", row.variable + 1 - n), row.polynomial.constant);
            lifted.add_named_constraint(
                &name,
                row.polynomial.body(),
                row.side.lo - shift,
                row.side.hi - shift,
            )?;
        }
        let definitions = added.definitions;
        lifted.lifting = Some(Arc::new(Lifting { source: self.clone(), definitions }));
        let start = self.start().map(|x| lifted.with_added_variables(x.to_vec()));
        lifted.set_start(start.as_deref())?;
        Ok(lifted)
    }

    /// Gives the problem these formulas. Those that are quadratic join the bodies instead.
    pub(crate) fn adopt_formulas(&mut self, mut formulas: Formulas) -> Result<()> {
        for (owner, own) in expand(&formulas, &mut Added::new(self, &formulas), Role::Summand)? {
            if own.is_quadratic {
                self.replace(owner, own.polynomial)?;
                formulas.roots.remove(&owner);
            }
        }
        self.formulas = formulas.compacted();
        Ok(())
    }

    fn side_of(&self, owner: Owner) -> Interval {
        match owner.map(|k| &self.constraints()[k]) {
            Some(row) => Interval::new(row.lower, row.upper),
            None if self.sense() == Sense::Minimize => Interval::at_most(0.0),
            None => Interval::at_least(0.0),
        }
    }

    fn replace(&mut self, owner: Owner, whole: Polynomial) -> Result<()> {
        let Some(k) = owner else { return self.set_objective(whole.body(), whole.constant) };
        let (row, shift) = (&self.constraints()[k], whole.constant);
        self.replace_constraint(k, whole.body(), row.lower - shift, row.upper - shift)
    }

    /// The problem that this one stands for, if it is lifted.
    pub(crate) fn lifting(&self) -> Option<&Lifting> {
        self.lifting.as_deref()
    }

    /// The point with each added variable set from its definition, or to zero where it has no value.
    pub(crate) fn with_added_variables(&self, mut x: Vec<f64>) -> Vec<f64> {
        let Some(lifting) = self.lifting() else { return x };
        x.truncate(lifting.source.num_variables());
        let mut precise: Vec<fx128> = x.iter().map(|&v| v.into()).collect();
        for definition in &lifting.definitions {
            let value = Some(definition.value(&precise)).filter(|value| value.0.is_finite());
            let (value, j) = (value.unwrap_or(fx128::ZERO), x.len());
            precise.push(value);
            x.push(value.0.clamp(self.lower()[j], self.upper()[j]));
        }
        x
    }

    /// What each variable's move from `x` is measured against. An added variable's size is how far
    /// the source's variables can move it.
    pub(crate) fn sizes_at(&self, x: &[f64]) -> Vec<f64> {
        let plain = |v: &f64| v.abs() + 1.0;
        let Some(lifting) = self.lifting() else { return x.iter().map(plain).collect() };
        let mut sizes: Vec<f64> = lifting.own(x).iter().map(plain).collect();
        for definition in &lifting.definitions {
            let size = definition.sensitivity(x, &sizes);
            sizes.push(if size.is_normal() { size } else { plain(&x[sizes.len()]) });
        }
        sizes
    }

    /// The variables that something is divided by.
    pub(crate) fn denominators(&self) -> impl Iterator<Item = usize> {
        let definitions = self.lifting().into_iter().flat_map(|lifting| &lifting.definitions);
        definitions
            .filter_map(|own| if let Definition::Quotient(_, j) = own { Some(*j) } else { None })
    }
}
