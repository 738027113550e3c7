//! How to lay out the canonical dual: as one dense block per component of the products' graph, or as
//! the overlapping cliques of a chordal extension. The two have the same value, and the cheaper wins.

use super::Lift;
use crate::engine::chordal;
use crate::engine::sdp::{CHORDAL_ITERATIONS, Engine};
use crate::numeric::Interval;
use crate::presolve::Model;

/// About the iterations on dense blocks.
const DENSE_ITERATIONS: f64 = 20.0;
/// Dense blocks give more digits, so they are kept up to this much work, some 20 ms,
const ALWAYS_DENSE: f64 = 2e7;
/// and unless cliques cost less than this share.
const WORTH_CLIQUES: f64 = 0.5;
/// The Newton system of a larger clique could not be factorised in a few tenths of a second.
const LARGEST_CLIQUE: usize = 70;

#[derive(Clone, Debug)]
pub struct Plan {
    /// Sorted sets of variables. Linear variables are in none.
    pub blocks: Vec<Vec<usize>>,
    pub is_chordal: bool,
    /// About the work and the memory of the interior-point method.
    pub price: f64,
    pub bytes: f64,
}

impl Plan {
    pub fn new(model: &Model, engine: Engine) -> Self {
        let dense = Self::dense(model, engine);
        let is_wanted = engine == Engine::InteriorPoint && dense.price > ALWAYS_DENSE;
        let chordal = is_wanted.then(|| Self::chordal(model)).flatten();
        chordal.filter(|plan| plan.price < WORTH_CLIQUES * dense.price).unwrap_or(dense)
    }

    /// Each iteration takes products of the blocks, builds the Schur complement of the rows, and
    /// factorises that.
    pub fn dense(model: &Model, engine: Engine) -> Self {
        let blocks = Lift::blocks_of(model);
        let boxes = blocks.iter().flatten().filter(|&&j| model.domain[j] != Interval::ALL).count();
        let rows = (model.rows.len() + boxes + blocks.len()) as f64;
        let orders = blocks.iter().map(|block| block.len() as f64 + 1.0);
        let of_blocks: f64 = orders.clone().map(|n| 0.22 * n.powi(3) + 60.0 * n * n + 3000.0).sum();

        let (order, sum) = (orders.clone().fold(1.0, f64::max), orders.sum::<f64>().max(1.0));
        let lengths = model.rows.iter().map(|row| row.body.nonzeros() as f64);
        // A row meets the others in its own block, entry by entry or through a dense product.
        let others = 0.5 * (lengths.clone().sum::<f64>() + boxes as f64) * order / sum;
        let by_product = |length: f64| {
            order * order * (2.0 * length).min(order) / 25.0 + 2.0 * order * length + 2.0 * others
        };
        let pairing = |length: f64| (2.0 * length * others).min(by_product(length));
        let of_schur = lengths.map(pairing).sum::<f64>() + boxes as f64 * pairing(1.0);
        let per_step = of_blocks + of_schur + rows.powi(3) / 100.0 + 6.0 * rows * rows;

        let members: usize = blocks.iter().map(Vec::len).sum();
        let bytes =
            engine.memory(blocks.iter().map(|block| block.len() + 1), model.rows.len() + members);
        Self { blocks, is_chordal: false, price: DENSE_ITERATIONS * per_step, bytes }
    }

    /// Each iteration builds and factorises a system with a dense block for the entries of each
    /// clique. The fill that the rows add to it is guessed.
    pub fn chordal(model: &Model) -> Option<Self> {
        let edges: Vec<_> = model.products().collect();
        let blocks = chordal::cliques(model.variables(), &edges, LARGEST_CLIQUE)?;
        let entries = |size: usize| ((size + 1) * (size + 2) / 2) as f64;
        let of_rows = (model.nonzeros() + 3 * (model.rows.len() + model.variables())) as f64;
        let (mut per_step, mut bytes) = (150.0 * of_rows, 200.0 * of_rows);
        let mut is_seen = vec![false; model.variables()];
        for block in &blocks {
            let shared =
                block.iter().filter(|&&j| std::mem::replace(&mut is_seen[j], true)).count();
            let (all, old) = (entries(block.len()), entries(shared));
            per_step += (all.powi(3) - old.powi(3)) / 40.0 + 20.0 * (all * all - old * old);
            per_step += 2.0 * all * all + 300.0 * all + 1000.0;
            bytes += 40.0 * (all * all - old * old) + 2.0 * all * all + 100.0 * all;
        }
        Some(Self { blocks, is_chordal: true, price: CHORDAL_ITERATIONS * per_step, bytes })
    }

    pub fn lift(&self, model: &Model) -> Lift {
        match self.is_chordal {
            true => Lift::chordal(model, self.blocks.clone()),
            false => Lift::dense(model, self.blocks.clone()),
        }
    }

    /// The variables of the largest block.
    pub fn order(&self) -> usize {
        self.blocks.iter().map(Vec::len).max().unwrap_or(0)
    }
}
