//! The root of an LP tree: probing, the LP with tightening, and rounds of cuts.

use std::sync::Arc;

use super::cuts::Reach;
use super::program::{Basis, Effort};
use super::{AT_ROOT, LinearEngine, Place, Worker, cuts};
use crate::certify::{Region, Source};
use crate::search::node::Node;
use crate::search::state::State;

/// Probing may cost this many nodes' work apart from their LPs, and at most a fifth of a second.
const PROBING_NODES: f64 = 300.0;
const MOST_PROBING: f64 = 2e8;
/// Implications are kept up to this many per term of the model.
const IMPLICATIONS: usize = 10;
/// Cuts that close less than this share of the gap are not worth their place in every node.
const WORTHWHILE: f64 = 0.02;
/// The gap counts as at most this many times what they have gained.
const GUESSED_GAP: f64 = 5.0;

/// How hard the root looks for cuts.
#[derive(Clone, Copy, PartialEq)]
pub struct Zeal {
    rounds: usize,
    /// Cutting ends after this many rounds in a row that each closed less than this share of the gap.
    stalls: usize,
    progress: f64,
    /// One round's search may cost this many nodes' work, and add up this many rows for a cut.
    nodes: f64,
    rows: usize,
}

impl Zeal {
    /// For a search whose bound is of no interest, for a first tree, and for one after that has failed.
    pub const FOR_POINTS: Self = Self { rounds: 5, ..Self::USUAL };
    pub const USUAL: Self = Self { rounds: 40, stalls: 3, progress: 0.005, nodes: 40.0, rows: 6 };
    pub const GREAT: Self =
        Self { rounds: 150, stalls: 6, progress: 0.0005, nodes: 200.0, rows: 14 };
}

/// What the root does next.
#[derive(Clone, Default)]
pub(super) enum Stage {
    #[default]
    Probing,
    Settling,
    Cutting(Cutting),
    /// The LP and its tightening once more, with the cuts.
    Resettling,
    Done,
}

#[derive(Clone)]
pub(super) struct Cutting {
    rounds: usize,
    stalls: usize,
    /// The root before any cut.
    first_bound: f64,
    first_basis: Option<Arc<Basis>>,
}

impl LinearEngine<'_> {
    /// Bounds and narrows the whole problem. False if the work reached `until` first, in which
    /// case another call goes on from there.
    pub fn root(&mut self, node: &mut Node<Basis>, until: f64, state: &mut State) -> bool {
        let (control, mut worker) = (self.context.control, Worker::default());
        loop {
            let next = control.contain(|| self.next_stage(&mut worker, node, until, state));
            self.stage = next.filter(|_| !state.prunes(&node.region)).unwrap_or(Stage::Done);
            let has_begun = node.warm.is_some();
            if matches!(self.stage, Stage::Done)
                || (has_begun && state.work() >= until)
                || control.stopped()
            {
                break;
            }
        }
        self.root_lagrangian = worker.main.lagrangian;
        self.root_copy = Some((node.region.clone(), node.warm.clone()));
        for (width, range) in self.widths.iter_mut().zip(node.region.domain()) {
            *width = if range.is_bounded() { range.width().max(1e-9) } else { *width };
        }
        matches!(self.stage, Stage::Done)
    }

    /// The root as it was left, for a new tree that first tries much harder for cuts. `None` if cuts
    /// have done no good so far.
    pub fn root_for_more_cuts(&mut self) -> Option<Node<Basis>> {
        let (region, warm) = self.root_copy.clone().filter(|_| !self.structure.pool.is_empty())?;
        (self.stage, self.zeal) = (Stage::Settling, Zeal::GREAT);
        Some(Node { warm, ..Node::root(region) })
    }

    fn next_stage(
        &mut self,
        worker: &mut Worker,
        node: &mut Node<Basis>,
        until: f64,
        state: &mut State,
    ) -> Stage {
        match self.stage.clone() {
            Stage::Probing => {
                self.probe_binaries(&mut node.region, state);
                Stage::Settling
            }
            stage @ (Stage::Settling | Stage::Resettling) => {
                let is_open = self.settle(worker, node, Place::Root { until }, state).is_some();
                let (point, n) = (&worker.main.point, self.structure.model.variables());
                if is_open && state.work() >= until {
                    stage
                } else if is_open
                    && matches!(stage, Stage::Settling)
                    && (0..n).any(|j| self.is_fractional(point, j))
                {
                    Stage::Cutting(Cutting {
                        rounds: 0,
                        stalls: 0,
                        first_bound: node.bound(),
                        first_basis: node.warm.clone(),
                    })
                } else {
                    Stage::Done
                }
            }
            Stage::Cutting(cutting) => self.cut(worker, node, cutting, state),
            Stage::Done => Stage::Done,
        }
    }

    /// Tries both values of each 0-1 variable.
    fn probe_binaries(&mut self, region: &mut Region, state: &mut State) {
        let structure = &mut self.structure;
        let (model, most) =
            (&structure.model, (PROBING_NODES * self.node_work as f64).min(MOST_PROBING));
        let (mut work, room) = (0, IMPLICATIONS * model.nonzeros());
        if !state.propagate(&structure.propagator, region, None) || self.zeal == Zeal::FOR_POINTS {
            return;
        }
        for j in (0..model.variables()).filter(|&j| model.is_whole(j)) {
            if work as f64 >= most || state.prunes(region) || self.context.control.stopped() {
                break;
            }
            work += region.probe(
                (model, &structure.propagator),
                j,
                state.threshold(),
                &mut structure.implications,
            );
            structure.implications.truncate(room);
        }
        state.budget.bounding += work as f64;
    }

    /// One round of cuts.
    fn cut(
        &mut self,
        worker: &mut Worker,
        node: &mut Node<Basis>,
        mut cutting: Cutting,
        state: &mut State,
    ) -> Stage {
        let (program, before) = (&mut worker.main, node.bound());
        let effort = Effort { rounds: 2, ..AT_ROOT };
        let domain = node.region.domain();
        let mut bound = self.bound(program, domain, node.warm.as_ref(), effort, state);
        let reach = Reach { work: self.zeal.nodes * self.node_work as f64, rows: self.zeal.rows };
        let found = match program.solved {
            true => cuts::separate(&self.structure, program, domain, reach, &mut state.rng),
            false => Vec::new(),
        };
        let (count, found): (_, Vec<_>) = (found.len(), found.into_iter().map(Arc::new).collect());
        if count > 0 {
            found
                .iter()
                .for_each(|cut| program.add_loose(&self.structure, Source::Cut(cut.clone())));
            bound = bound.max(self.solve(program, domain, effort, state));
        }
        node.region.note_cuts(&found);
        node.region.raise(bound);
        node.warm = Some(program.hand_down());
        state.budget.bounding +=
            (std::mem::take(&mut program.simplex.work) + self.node_work) as f64;
        self.try_point(&program.point, state);

        // Without a good incumbent, what the cuts have gained stands in for the gap.
        let gained = node.bound() - cutting.first_bound;
        let gap = (state.threshold() - cutting.first_bound)
            .min(GUESSED_GAP * gained.max(0.01 * cutting.first_bound.abs()));
        cutting.stalls =
            if node.bound() - before > self.zeal.progress * gap { 0 } else { cutting.stalls + 1 };
        cutting.rounds += 1;
        if count > 0 && cutting.stalls < self.zeal.stalls && cutting.rounds < self.zeal.rounds {
            Stage::Cutting(cutting)
        } else if gained > WORTHWHILE * gap {
            self.structure.pool = program.binding_cuts();
            Stage::Resettling
        } else {
            node.warm = cutting.first_basis;
            Stage::Done
        }
    }
}
