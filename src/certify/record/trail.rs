//! The way to each region, as a chain of events that regions share, and the journal of the regions
//! that are done with.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::{Argument, Support};
use crate::certify::Cut;
use crate::certify::ledger::Lattice;
use crate::numeric::Interval;
use crate::presolve::{Frame, Lineage, Recipe};

/// The rows that propagation works with.
#[derive(Debug)]
pub struct Sheet {
    pub frame: Arc<Frame>,
    /// Each with the variables that come first as owners of its products.
    pub rows: Vec<(Recipe, Vec<usize>)>,
}

/// A row of a sheet leaves a variable only the interval `to`.
#[derive(Clone, Copy, Debug)]
pub struct Deduction {
    pub row: u32,
    pub variable: u32,
    pub to: Interval,
}

/// A variable is at most the first of two ends, or else at least the second.
#[derive(Debug)]
pub struct Fork {
    pub frame: Arc<Frame>,
    pub variable: usize,
    pub ends: [f64; 2],
}

#[derive(Debug)]
pub enum Event {
    Start,
    Deduced(Arc<Sheet>, Box<[Deduction]>),
    Limited {
        variable: usize,
        to: Interval,
        support: Support,
    },
    Side(Arc<Fork>, usize),
    Cut(Arc<Cut>),
    /// The box gains the names of this frame, if it has any.
    Named(Arc<Frame>),
    /// In this frame the objective moves in steps.
    Lattice {
        frame: Arc<Frame>,
        objective: Recipe,
        step: f64,
    },
    /// One of the user's rows leaves one of the user's variables only the ends of this interval.
    Roots {
        row: usize,
        variable: usize,
        range: Interval,
    },
    /// Some optimum has these of the user's variables at an end,
    Ends(Vec<(usize, Interval)>),
    /// or this one in the lower half of its interval.
    Mirror(usize),
}

#[derive(Debug)]
pub struct Link {
    pub event: Event,
    pub parent: Option<Arc<Link>>,
    /// The number of links before it.
    pub depth: u32,
}

/// Why a box holds no point below some value.
#[derive(Clone, Debug)]
pub enum Ground {
    /// It is empty.
    Box,
    Row(Arc<Sheet>, usize),
    Multipliers(Arc<Argument>),
}

#[derive(Clone, Debug)]
pub struct Leaf {
    pub link: Arc<Link>,
    pub ground: Ground,
    pub value: f64,
}

/// All the leaves of one solve, with values in the user's units but of a minimisation. They may
/// belong to several trees, of which any one that is complete will do.
#[derive(Debug)]
pub struct Journal {
    start: Arc<Link>,
    leaves: Mutex<Vec<Leaf>>,
    bytes: AtomicUsize,
}

/// From a bound on a model to one on the user's problem.
#[derive(Clone, Copy, Debug)]
pub struct Units {
    pub lattice: Lattice,
    /// What the objective was multiplied by.
    pub factor: f64,
    /// The bound on the points that the model leaves out.
    pub outside: f64,
}

/// The way to one region, and the best bound on it so far.
#[derive(Clone, Debug)]
pub struct Trail {
    pub journal: Arc<Journal>,
    pub units: Units,
    link: Arc<Link>,
    best: Option<Leaf>,
    /// Of the links that no other trail will count.
    bytes: usize,
}

/// A long chain must not be freed by recursion.
impl Drop for Link {
    fn drop(&mut self) {
        let mut next = self.parent.take();
        while let Some(mut link) = next.and_then(Arc::into_inner) {
            next = link.parent.take();
        }
    }
}

impl Default for Journal {
    fn default() -> Self {
        let start = Arc::new(Link { event: Event::Start, parent: None, depth: 0 });
        Self { start, leaves: Mutex::default(), bytes: AtomicUsize::default() }
    }
}

impl Journal {
    /// About the memory that it holds on to.
    pub fn bytes(&self) -> usize {
        self.bytes.load(Ordering::Relaxed)
    }

    pub fn take_leaves(&self) -> Vec<Leaf> {
        std::mem::take(&mut self.leaves.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Units {
    pub fn user(outside: f64) -> Self {
        Self { lattice: Lattice::NONE, factor: 1.0, outside }
    }
}

impl Trail {
    pub fn start(journal: Arc<Journal>) -> Self {
        let units = Units::user(f64::INFINITY);
        Self { link: journal.start.clone(), journal, units, best: None, bytes: 0 }
    }

    /// The same way, for bounds in other units.
    pub fn in_units(&self, units: Units) -> Self {
        Self { units, best: None, ..self.clone() }
    }

    pub fn push(&mut self, event: Event) {
        self.bytes += size_of::<Link>()
            + match &event {
                Event::Deduced(_, deductions) => size_of_val(&deductions[..]),
                Event::Limited { support, .. } if !self.rests_on(support) => {
                    support.argument.bytes()
                }
                _ => 0,
            };
        let (parent, depth) = (Some(self.link.clone()), self.link.depth + 1);
        self.link = Arc::new(Link { event, parent, depth });
    }

    fn rests_on(&self, support: &Support) -> bool {
        matches!(&self.link.event, Event::Limited { support: last, .. } if Arc::ptr_eq(&last.argument, &support.argument))
    }

    /// Takes over the rows that have become bounds.
    pub fn take_absorbed(&mut self, lineage: &mut Lineage) {
        let (mut rows, mut deductions) = (Vec::new(), Vec::new());
        for (k, absorbed) in (0..).zip(lineage.absorbed.drain(..)) {
            deductions.push(Deduction {
                row: k,
                variable: absorbed.variable as u32,
                to: absorbed.range,
            });
            rows.push((absorbed.row, Vec::new()));
        }
        self.push(Event::Deduced(
            Sheet { frame: lineage.frame.clone(), rows }.into(),
            deductions.into(),
        ));
    }

    /// Goes to one side of a fork.
    pub fn turn(&mut self, fork: &Arc<Fork>, side: usize) {
        self.bytes /= 2;
        self.push(Event::Side(fork.clone(), side));
    }

    /// Takes in a bound on the box as it is now.
    pub fn offer(&mut self, value: f64, ground: Ground) {
        if value > self.value() {
            self.best = Some(Leaf { link: self.link.clone(), ground, value });
        }
    }

    /// Takes in the bound of a trail that has gone on from this one without a fork, and whose
    /// objective is `factor` times this one's.
    pub fn adopt(&mut self, onward: &Self, factor: f64) {
        let value = onward.value() / factor;
        if value > self.value() {
            self.best = onward.best.clone().map(|best| Leaf { value, ..best });
        }
    }

    fn value(&self) -> f64 {
        self.best.as_ref().map_or(f64::NEG_INFINITY, |best| best.value)
    }

    /// Enters the best bound in the journal. The events have used no cutoff below this one.
    pub fn file(&self, cutoff: f64) {
        let Some(best) = &self.best else { return };
        let Units { lattice, factor, outside } = self.units;
        let value = (lattice.round_up(best.value.min(cutoff)) / factor).min(outside);
        let own = match &best.ground {
            Ground::Multipliers(argument) if best.link.depth + 1 >= self.link.depth => {
                argument.bytes()
            }
            _ => 0,
        };
        self.journal.bytes.fetch_add(size_of::<Leaf>() + own + self.bytes, Ordering::Relaxed);
        let mut leaves = self.journal.leaves.lock().unwrap_or_else(PoisonError::into_inner);
        leaves.push(Leaf { value, ..best.clone() });
    }
}
