//! Formulas: what the objective or a row has beyond its quadratic body, such as x²·y/z.

mod evaluate;
mod graph;
mod parse;
mod print;

use std::collections::BTreeMap;

pub(crate) use self::graph::{Binary, Graph, Node, Unary};
use super::Problem;
use super::problem::check_index;
use crate::{Error, Result};

/// The objective as `None`, or a constraint.
pub(crate) type Owner = Option<usize>;

/// A problem's formulas, which may share nodes.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Formulas {
    pub graph: Graph,
    pub roots: BTreeMap<Owner, usize>,
}

impl Formulas {
    /// For each node, how many roots and nodes below the roots refer to it.
    pub fn uses(&self) -> Vec<usize> {
        let mut uses = vec![0; self.graph.nodes().len()];
        self.roots.values().for_each(|&root| uses[root] += 1);
        for (k, node) in self.graph.nodes().iter().enumerate().rev() {
            if uses[k] > 0 {
                node.arguments().for_each(|argument| uses[argument] += 1);
            }
        }
        uses
    }

    /// The same formulas without the nodes that none of them uses.
    pub fn compacted(&self) -> Self {
        let (graph, numbers) = self.graph.retained(&self.uses());
        Self { graph, roots: self.roots.iter().map(|(&owner, &k)| (owner, numbers[k])).collect() }
    }
}

impl Problem {
    /// Adds a formula to the objective, in place of any earlier one. The empty text removes it, and
    /// so does [`Problem::set_objective`].
    ///
    /// A formula has numbers, the variables `x1`, `x2` and so on whatever their names, `+ - * / ^`,
    /// `sqrt`, `abs`, `min` and `max`. An exponent is a whole number or a half of one.
    ///
    /// ```
    /// let mut problem = candual::Problem::new(3)?;
    /// problem.set_objective_formula("x1^2 * x2 / x3")?;
    /// assert_eq!(problem.objective_value(&[3.0, 2.0, 6.0])?, 3.0);
    /// # Ok::<(), candual::Error>(())
    /// ```
    pub fn set_objective_formula(&mut self, formula: &str) -> Result<()> {
        self.set_formula(None, formula)
    }

    /// Adds a formula to a constraint's body, as [`Problem::set_objective_formula`] does to the objective.
    pub fn set_constraint_formula(&mut self, constraint: usize, formula: &str) -> Result<()> {
        check_index("constraint", constraint, self.num_constraints())?;
        self.set_formula(Some(constraint), formula)
    }

    /// The objective's formula, which is empty if it has none. Fails if the text would be too long.
    pub fn objective_formula(&self) -> Result<String> {
        self.formula(None)
    }

    /// The same for a constraint.
    pub fn constraint_formula(&self, constraint: usize) -> Result<String> {
        check_index("constraint", constraint, self.num_constraints())?;
        self.formula(Some(constraint))
    }

    /// Whether the objective or any constraint has a formula.
    pub fn has_formulas(&self) -> bool {
        !self.formulas.roots.is_empty()
    }

    /// Refuses a problem with formulas, for what is defined on a QCQP alone.
    pub(crate) fn check_quadratic(&self) -> Result<&Self> {
        let Some(&owner) = self.formulas.roots.keys().next() else { return Ok(self) };
        let place = self.describe(owner);
        Err(Error::Unsupported(format!(
            "{place} has a formula, but this needs a QCQP: lift the problem first"
        )))
    }

    pub(crate) fn set_formula(&mut self, owner: Owner, text: &str) -> Result<()> {
        if text.trim().is_empty() {
            self.formulas.roots.remove(&owner);
            return Ok(());
        }
        let (n, graph) = (self.num_variables(), &mut self.formulas.graph);
        let before = graph.nodes().len();
        match parse::parse(text, n, graph) {
            Ok(root) => {
                self.formulas.roots.insert(owner, root);
                Ok(())
            }
            Err(error) => {
                graph.truncate(before);
                Err(error.within(&self.describe(owner)))
            }
        }
    }

    pub(crate) fn formula(&self, owner: Owner) -> Result<String> {
        let Some(&root) = self.formulas.roots.get(&owner) else { return Ok(String::new()) };
        print::print(&self.formulas.graph, root).ok_or_else(|| {
            Error::Limit(format!("the formula of {} is too long as text", self.describe(owner)))
        })
    }

    /// The objective or a constraint, for a message.
    pub(crate) fn describe(&self, owner: Owner) -> String {
        let named = |k: usize| format!("constraint {}", super::printable(&self.constraint_name(k)));
        owner.map_or("the objective".into(), named)
    }
}
