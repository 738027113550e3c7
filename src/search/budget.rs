//! The sums that share out the search's effort. Work is counted in simple operations, about a
//! nanosecond each, which unlike time is the same in every run.

#[derive(Clone, Copy, Debug, Default)]
pub struct Budget {
    pub nodes: f64,
    /// Of the deepest of them.
    pub depth: u32,
    pub bounding: f64,
    /// The work of strong branching.
    pub probing: f64,
    /// The work of optimisation-based bound tightening (OBBT),
    pub tightening: f64,
    /// the bounds that it tried to move, and the shares of their widths that it removed.
    pub tightening_tries: f64,
    pub tightening_gain: f64,
    /// Better points found.
    pub finds: f64,
}

impl Budget {
    /// All work but that of the heuristics.
    pub fn proving(&self) -> f64 {
        self.bounding + self.probing + self.tightening
    }

    /// Takes in what a copy of `before` spent on its way to `after`.
    pub fn absorb(&mut self, before: &Self, after: &Self) {
        self.nodes += after.nodes - before.nodes;
        self.depth = self.depth.max(after.depth);
        self.bounding += after.bounding - before.bounding;
        self.probing += after.probing - before.probing;
        self.tightening += after.tightening - before.tightening;
        self.tightening_tries += after.tightening_tries - before.tightening_tries;
        self.tightening_gain += after.tightening_gain - before.tightening_gain;
        self.finds += after.finds - before.finds;
    }
}
