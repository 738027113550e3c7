//! Multipliers, with all that it takes to write their rows out again.

use std::sync::Arc;

use crate::Quadratic;
use crate::certify::{Clique, ConvexForm, Cut, Factor, Source, Space};
use crate::numeric::Interval;
use crate::presolve::{Frame, Model, Recipe};

/// A [`Factor`] as it was on its box.
#[derive(Clone, Debug)]
pub enum Part {
    One,
    Lower(u32, f64),
    Upper(u32, f64),
    RowLower(Arc<Recipe>),
    RowUpper(Arc<Recipe>),
    Variable(u32),
}

/// The intervals of a clique's members.
#[derive(Clone, Debug)]
pub enum Ranges {
    Same(Interval),
    Each(Arc<[Interval]>),
}

/// A [`Source`] as it was on its box.
#[derive(Clone, Debug)]
pub enum Term {
    Row(Recipe),
    Product([Part; 2]),
    Square {
        variable: usize,
        p: f64,
        q: f64,
    },
    /// The row is a·variable ≤ b·switch, or its negative if `slope` is −a.
    Perspective {
        variable: u32,
        switch: u32,
        row: Arc<Recipe>,
        slope: f64,
        p: f64,
    },
    Clique(Clique, Ranges),
    Cut(Arc<Cut>),
}

/// The Lagrangian of some rows, with or without the objective.
#[derive(Debug)]
pub struct Argument {
    pub frame: Arc<Frame>,
    pub objective: Option<Recipe>,
    /// Each multiplier is positive on an upper side.
    pub rows: Vec<(f64, Term)>,
    /// If it was bounded by its curvature: to what precision.
    pub precision: Option<f64>,
}

/// A limit on z holds because the argument leaves only so much room for slope·z + square·(z − centre)².
#[derive(Clone, Debug)]
pub struct Support {
    pub argument: Arc<Argument>,
    pub slope: f64,
    pub square: f64,
    pub centre: f64,
}

/// Why a cut holds.
#[derive(Clone, Debug, Default)]
pub enum CutReason {
    #[default]
    Unknown,
    Cutoff(Recipe),
    OddCycle(Box<[(usize, bool)]>),
    /// At these values of the form's variables.
    Tangent(ConvexForm, Box<[f64]>),
    Split(Arc<Split>),
}

/// The function `cut` has a floor where `whole` is at most `below`, and where it is 1 more or above.
#[derive(Debug)]
pub struct Split {
    pub cut: Quadratic,
    pub whole: Quadratic,
    pub below: f64,
    /// For each side, the multiplier of its own inequality, and the rest.
    pub sides: [(f64, Argument); 2],
}

impl Support {
    pub(in crate::certify) fn linear(argument: &Arc<Argument>, slope: f64) -> Self {
        Self { argument: argument.clone(), slope, square: 0.0, centre: 0.0 }
    }
}

impl Term {
    /// Of a source that is valid on `domain`.
    pub(in crate::certify) fn new(source: &Source, model: &Model, domain: &[Interval]) -> Self {
        let recipe = |k: usize| Arc::new(model.rows[k].recipe.clone());
        let part = |factor: Factor| match factor {
            Factor::One => Part::One,
            Factor::Lower(j) => Part::Lower(j as u32, domain[j].lo),
            Factor::Upper(j) => Part::Upper(j as u32, domain[j].hi),
            Factor::RowLower(k) => Part::RowLower(recipe(k)),
            Factor::RowUpper(k) => Part::RowUpper(recipe(k)),
            Factor::Variable(j) => Part::Variable(j as u32),
        };
        match *source {
            Source::Constraint(k) => Self::Row(model.rows[k].recipe.clone()),
            Source::Product(first, second) => Self::Product([first, second].map(part)),
            Source::Square { variable, p, q } => Self::Square { variable, p, q },
            Source::Perspective { variable, row, p } => {
                let (switch, slope) = model.switch(row, variable).unwrap_or_default();
                let (variable, switch) = (variable as u32, switch as u32);
                Self::Perspective { variable, switch, row: recipe(row), slope, p }
            }
            Source::Clique(clique) => {
                let ranges = || clique.members().filter(|m| m.0 > 0).map(|m| domain[m.0 - 1]);
                let same = ranges().next().filter(|&first| ranges().all(|range| range == first));
                Self::Clique(
                    clique,
                    same.map_or_else(|| Ranges::Each(ranges().collect()), Ranges::Same),
                )
            }
            Source::Cut(ref cut) => Self::Cut(cut.clone()),
        }
    }
}

impl Argument {
    /// `None` unless the model is recorded.
    pub(in crate::certify) fn new(
        space: Space,
        has_objective: bool,
        sigma: impl Iterator<Item = (usize, f64)>,
    ) -> Option<Self> {
        let lineage = space.model.lineage.as_ref()?;
        let used = sigma.filter(|&(k, weight)| space.usable(k, weight) != 0.0);
        let mut rows: Vec<_> =
            used.map(|(k, weight)| (weight, space.rows.term(k).clone())).collect();
        rows.shrink_to_fit();
        let objective = has_objective.then(|| lineage.objective.clone());
        Some(Self { frame: lineage.frame.clone(), objective, rows, precision: None })
    }

    pub(super) fn bytes(&self) -> usize {
        let frame =
            if let Frame::Scaled { maps, .. } = &*self.frame { size_of_val(&maps[..]) } else { 0 };
        size_of::<Self>() + size_of_val(&self.rows[..]) + self.precision.map_or(0, |_| frame)
    }
}
