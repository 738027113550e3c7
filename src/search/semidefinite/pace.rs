//! When to give up on a node's bound and branch: as soon as its pace says it will not prune.

/// The root is worth more patience than a node, since its cuts serve the whole tree. Each pair is
/// the rounds over which progress is measured, and how many such windows the rest may still take.
const AT_ROOT: (usize, f64) = (5, 12.0);
const AT_NODE: (usize, f64) = (3, 5.0);
/// Pentagons join at the root once the rest would take more than this many windows.
const PENTAGON_WINDOWS: f64 = 0.5;

pub struct Pace {
    window: usize,
    patience: f64,
    /// New cuts lower the bound before they raise it, for longer on a larger matrix.
    least_rounds: usize,
    /// Each round's own bound.
    bounds: Vec<f64>,
    pub pentagons: bool,
}

impl Pace {
    pub fn new(is_root: bool, order: usize) -> Self {
        let (window, patience) = if is_root { AT_ROOT } else { AT_NODE };
        Self {
            window,
            patience,
            least_rounds: if is_root { order / 50 } else { order / 100 },
            bounds: Vec::new(),
            pentagons: !is_root,
        }
    }

    pub fn last(&self) -> f64 {
        self.bounds.last().copied().unwrap_or(f64::NEG_INFINITY)
    }

    /// Takes in a round's bound, and says whether another round is worthwhile.
    pub fn continues(&mut self, bound: f64, threshold: f64) -> bool {
        self.bounds.push(bound);
        let Some(split) = self.bounds.len().checked_sub(self.window).filter(|&split| split > 0)
        else {
            return true;
        };
        let best = |bounds: &[f64]| bounds.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let (recent, overall) = (best(&self.bounds[split..]), best(&self.bounds));
        let progress = recent - best(&self.bounds[split.saturating_sub(self.window)..split]);
        let left = if threshold.is_finite() { threshold - overall } else { overall.abs().max(1.0) };
        let had_pentagons = self.pentagons;
        self.pentagons |= progress * PENTAGON_WINDOWS < left;
        overall.is_finite()
            && (progress * self.patience >= left || !had_pentagons || split < self.least_rounds)
    }
}
