//! When to give up on a node's bound and branch: as soon as its pace says it will not prune.

/// The root is worth more patience than a node, since its cuts serve the whole tree. Each pair is
/// the rounds over which progress is measured, and how many such windows the rest may still take.
const AT_ROOT: (usize, f64) = (5, 12.0);
const AT_NODE: (usize, f64) = (3, 4.0);
/// Cliques above three members join at the root once the rest would take more than this many windows.
const TRIANGLE_WINDOWS: f64 = 0.2;
/// The engine's estimate settles well before the bound does. So a node is also given up once that
/// falls short of the threshold by this many times its move in two rounds,
const SETTLED: f64 = 2.0;
/// unless the bound is still more than this many such shortfalls away from it.
const AGREEMENT: f64 = 2.0;
/// A bound that is further from the estimate than this share of its way to the threshold says that the
/// engine is slow, not that the relaxation is weak. Branching does not help, so it gets this many rounds.
const UNCONVERGED: f64 = 0.5;
const SLOW_ROUNDS: usize = 60;

pub struct Pace {
    window: usize,
    patience: f64,
    /// New cuts lower the bound before they raise it, for longer on a larger matrix.
    least_rounds: usize,
    is_root: bool,
    /// Each round's own bound and estimate.
    bounds: Vec<f64>,
    estimates: Vec<f64>,
    pub larger_cliques: bool,
}

impl Pace {
    pub fn new(is_root: bool, order: usize) -> Self {
        let (window, patience) = if is_root { AT_ROOT } else { AT_NODE };
        Self {
            window,
            patience,
            least_rounds: if is_root { order / 50 } else { order / 100 },
            is_root,
            bounds: Vec::new(),
            estimates: Vec::new(),
            larger_cliques: !is_root,
        }
    }

    pub fn last(&self) -> f64 {
        self.bounds.last().copied().unwrap_or(f64::NEG_INFINITY)
    }

    fn is_settled_short(&self, threshold: f64) -> bool {
        let [.., earlier, _, estimate] = self.estimates[..] else { return false };
        let shortfall = threshold - estimate;
        shortfall.is_finite()
            && SETTLED * (estimate - earlier).abs() < shortfall
            && (estimate - self.last()).abs() < AGREEMENT * shortfall
    }

    /// Takes in a round's bound and estimate, and says whether another round is worthwhile.
    pub fn continues(&mut self, bound: f64, estimate: f64, threshold: f64) -> bool {
        self.bounds.push(bound);
        self.estimates.push(estimate);
        if !self.is_root && self.is_settled_short(threshold) {
            return false;
        }
        let Some(split) = self.bounds.len().checked_sub(self.window).filter(|&split| split > 0)
        else {
            return true;
        };
        let best = |bounds: &[f64]| bounds.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let (recent, overall) = (best(&self.bounds[split..]), best(&self.bounds));
        let progress = recent - best(&self.bounds[split.saturating_sub(self.window)..split]);
        let left = if threshold.is_finite() { threshold - overall } else { overall.abs().max(1.0) };
        let had_larger = self.larger_cliques;
        self.larger_cliques |= progress * TRIANGLE_WINDOWS < left;
        let is_slow =
            (estimate - overall).abs() > UNCONVERGED * left && self.bounds.len() < SLOW_ROUNDS;
        let is_young = !had_larger || split < self.least_rounds;
        overall.is_finite() && (progress * self.patience >= left || is_young || is_slow)
    }
}
