//! Pseudocosts: what each side of a split on each variable has gained, per unit of distance.

/// The gains seen, and their number.
#[derive(Clone, Copy, Debug, Default)]
pub struct Gains {
    pub sum: f64,
    pub count: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Pseudocosts(Vec<[Gains; 2]>);

impl Pseudocosts {
    pub fn new(variables: usize) -> Self {
        Self(vec![Default::default(); variables])
    }

    pub fn record(&mut self, variable: usize, side: usize, gain: f64) {
        if gain.is_finite() {
            self.0[variable][side].sum += gain.max(0.0);
            self.0[variable][side].count += 1.0;
        }
    }

    pub fn of(&self, variable: usize) -> [Gains; 2] {
        self.0[variable]
    }

    /// Takes in what a copy of `before` recorded on its way to `after`.
    pub fn absorb(&mut self, before: &Self, after: &Self) {
        let changes = before.0.as_flattened().iter().zip(after.0.as_flattened());
        for (own, (before, after)) in self.0.as_flattened_mut().iter_mut().zip(changes) {
            own.sum += after.sum - before.sum;
            own.count += after.count - before.count;
        }
    }
}
