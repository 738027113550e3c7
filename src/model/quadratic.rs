//! A sparse quadratic function without a constant.

/// Σ aⱼxⱼ + Σ qᵢⱼxᵢxⱼ with i ≤ j. Terms are sorted, distinct and nonzero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Quadratic {
    linear: Vec<(usize, f64)>,
    products: Vec<(usize, usize, f64)>,
}

impl Quadratic {
    /// ½xᵀQx + aᵀx from the entries `(i, j, Qᵢⱼ)` and `(j, aⱼ)`.
    ///
    /// Every entry counts as written, so Q stands for (Q+Qᵀ)/2 and duplicates add up.
    pub fn from_matrix(
        q: impl IntoIterator<Item = (usize, usize, f64)>,
        a: impl IntoIterator<Item = (usize, f64)>,
    ) -> Self {
        Self::from_terms(q.into_iter().map(|(i, j, v)| (i, j, 0.5 * v)), a)
    }

    /// The sum of the terms v·xᵢxⱼ, given as `(i, j, v)`, and v·xⱼ, given as `(j, v)`.
    pub fn from_terms(
        products: impl IntoIterator<Item = (usize, usize, f64)>,
        linear: impl IntoIterator<Item = (usize, f64)>,
    ) -> Self {
        let mut linear: Vec<_> = linear.into_iter().collect();
        linear.sort_by_key(|term| term.0);
        linear.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 += next.1;
            }
            same
        });
        linear.retain(|term| term.1 != 0.0);

        let ordered = products.into_iter().map(|(i, j, v)| (i.min(j), i.max(j), v));
        let mut products: Vec<_> = ordered.collect();
        products.sort_by_key(|term| (term.0, term.1));
        products.dedup_by(|next, kept| {
            let same = (next.0, next.1) == (kept.0, kept.1);
            if same {
                kept.2 += next.2;
            }
            same
        });
        products.retain(|term| term.2 != 0.0);
        Self { linear, products }
    }

    /// The terms `(j, v)`, each meaning v·xⱼ.
    pub fn linear(&self) -> &[(usize, f64)] {
        &self.linear
    }

    /// The terms `(i, j, v)` with i ≤ j, each meaning v·xᵢxⱼ.
    pub fn products(&self) -> &[(usize, usize, f64)] {
        &self.products
    }

    /// Whether there is no product term.
    pub fn is_linear(&self) -> bool {
        self.products.is_empty()
    }

    /// The number of terms.
    pub fn nonzeros(&self) -> usize {
        self.linear.len() + self.products.len()
    }

    /// The value at `x`.
    ///
    /// # Panics
    /// If `x` is too short for a term.
    pub fn value(&self, x: &[f64]) -> f64 {
        let linear: f64 = self.linear.iter().map(|&(j, v)| v * x[j]).sum();
        let products: f64 = self.products.iter().map(|&(i, j, v)| v * x[i] * x[j]).sum();
        linear + products
    }

    /// The sum of the terms' absolute values at `x`.
    pub(crate) fn magnitude(&self, x: &[f64]) -> f64 {
        let products = self.products.iter().map(|&(i, j, v)| v * x[i] * x[j]);
        self.linear.iter().map(|&(j, v)| v * x[j]).chain(products).map(f64::abs).sum()
    }

    /// Adds `weight` times the gradient at `x` to `gradient`.
    pub(crate) fn add_gradient(&self, weight: f64, x: &[f64], gradient: &mut [f64]) {
        for &(j, v) in &self.linear {
            gradient[j] += weight * v;
        }
        for &(i, j, v) in &self.products {
            gradient[i] += weight * v * x[j];
            gradient[j] += weight * v * x[i];
        }
    }

    /// The variable of each factor of each term, with repeats.
    pub(crate) fn variables(&self) -> impl Iterator<Item = usize> + '_ {
        let factors = self.products.iter().flat_map(|&(i, j, _)| [i, j]);
        self.linear.iter().map(|term| term.0).chain(factors)
    }

    /// Every coefficient.
    pub(crate) fn coefficients(&self) -> impl Iterator<Item = f64> + '_ {
        self.linear.iter().map(|term| term.1).chain(self.products.iter().map(|term| term.2))
    }

    /// This function times a nonzero `factor`.
    pub(crate) fn scaled(&self, factor: f64) -> Self {
        Self {
            linear: self.linear.iter().map(|&(j, v)| (j, factor * v)).collect(),
            products: self.products.iter().map(|&(i, j, v)| (i, j, factor * v)).collect(),
        }
    }
}
