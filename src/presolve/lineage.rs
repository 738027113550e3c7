//! How a model's variables and rows derive from the user's. It guides the writing of a proof, and
//! nothing trusts it.

use std::sync::Arc;

use super::{Model, Row};
use crate::Quadratic;
use crate::numeric::Interval;

/// A function is about `factor` times its stem, plus a constant.
#[derive(Clone, Debug)]
pub struct Recipe {
    pub factor: f64,
    pub stem: Stem,
    /// Whether the stem is known to have no product. The function may have lost its own.
    pub(super) is_linear: bool,
}

#[derive(Clone, Debug)]
pub enum Stem {
    Unknown,
    /// The user's objective as a minimisation, one of the user's rows, or one of the variables.
    Objective,
    Row(usize),
    Variable(usize),
    Sum(Arc<[Recipe]>),
    /// The row that defines a name: its terms less the name.
    Name(Arc<Name>),
    Restated(Arc<Restated>),
}

/// A variable that equals Σ terms − centre.
#[derive(Debug)]
pub struct Name {
    pub terms: Vec<(usize, f64)>,
    pub centre: f64,
    pub range: Interval,
}

/// A function written with names. The ends of `side` that are finite hold for it.
#[derive(Debug)]
pub struct Restated {
    pub from: Recipe,
    pub body: Quadratic,
    pub side: Interval,
}

/// What a model's variables stand for.
#[derive(Debug)]
pub enum Frame {
    Given,
    /// Each of the parent's variables is shift + scale·z, and has no z if its scale is zero.
    Scaled {
        parent: Arc<Frame>,
        maps: Vec<[f64; 2]>,
    },
    /// The parent's variables, and then the names.
    Named {
        parent: Arc<Frame>,
        names: Vec<Arc<Name>>,
        restated: Vec<Arc<Restated>>,
    },
}

/// A row that has become the interval of a variable.
#[derive(Clone, Debug)]
pub struct Absorbed {
    pub row: Recipe,
    pub variable: usize,
    pub range: Interval,
}

#[derive(Clone, Debug)]
pub struct Lineage {
    pub frame: Arc<Frame>,
    pub objective: Recipe,
    /// Those that the record of the solve has not yet taken over.
    pub absorbed: Vec<Absorbed>,
}

impl Recipe {
    pub fn of(stem: Stem) -> Self {
        let is_linear = match &stem {
            Stem::Unknown | Stem::Objective | Stem::Row(_) => false,
            Stem::Variable(_) | Stem::Name(_) => true,
            Stem::Sum(parts) => parts.iter().all(|part| part.is_linear),
            Stem::Restated(restated) => restated.body.is_linear(),
        };
        Self { factor: 1.0, stem, is_linear }
    }

    pub fn times(&self, factor: f64) -> Self {
        Self { factor: factor * self.factor, ..self.clone() }
    }

    /// This and some more.
    pub(super) fn plus(&self, more: impl IntoIterator<Item = Self>) -> Self {
        let parts: Arc<[Self]> = std::iter::once(self.clone()).chain(more).collect();
        if parts.len() == 1 { self.clone() } else { Self::of(Stem::Sum(parts)) }
    }
}

impl Lineage {
    /// Of the user's own model.
    pub fn given() -> Self {
        Self::new(Frame::Given, Recipe::of(Stem::Objective))
    }

    pub(super) fn new(frame: Frame, objective: Recipe) -> Self {
        Self { frame: frame.into(), objective, absorbed: Vec::new() }
    }
}

impl Model {
    /// Whether a proof is to be written. What its rules cannot express is then left undone.
    pub fn is_recorded(&self) -> bool {
        self.lineage.is_some()
    }

    /// Whether a row may be multiplied by a linear function. A proof cannot do that with a row that
    /// has only become linear, as when a factor of each product is fixed.
    pub fn is_factor(&self, row: &Row) -> bool {
        row.body.is_linear() && (row.recipe.is_linear || !self.is_recorded())
    }
}
