//! The canonical dual as plain data, for other solvers.

/// One entry in the upper triangle of a symmetric matrix. It stands for its mirror image too.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SdpEntry {
    /// Zero-based, and at most `column`.
    pub row: usize,
    /// Zero-based.
    pub column: usize,
    /// Never zero.
    pub value: f64,
}

/// Maximise bᵀy subject to C − Σ yᵢAᵢ ⪰ 0 and yᵢ ≥ 0 for i < `nonnegative`.
///
/// y holds the nonnegative multipliers, then the free ones, then t. The matrix is
/// [G(σ) F(σ); F(σ)ᵀ t+2r], without the rows and columns of fixed variables. The optimal value is
/// Pᵈ(σ̄) for a minimisation, and −Pᵈ(σ̄) for a maximisation, which is treated as min −f.
///
/// This is SeDuMi's dual form, with `K.l = nonnegative`, `K.s = order`,
/// `c = [zeros(K.l,1); vec(C)]` and `At = [-speye(K.l, numel(b)); vec(A₁) vec(A₂) …]`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CanonicalSdp {
    /// The order of the matrices: the number of variables that are not fixed, plus one.
    pub order: usize,
    /// How many leading entries of y are nonnegative.
    pub nonnegative: usize,
    /// The objective, one entry for each of y.
    pub b: Vec<f64>,
    /// The matrix C.
    pub c: Vec<SdpEntry>,
    /// The matrices Aᵢ, one for each entry of y.
    pub a: Vec<Vec<SdpEntry>>,
    /// For each entry of y but t, `(k, sign)`: it adds `sign · yᵢ` to σₖ. A range has two
    /// entries, one for each side. An entry of σ that none adds to is zero.
    pub multipliers: Vec<(usize, f64)>,
    /// The length of σ: the m constraints, then the n boxes.
    pub sigma_length: usize,
    /// For each row of the matrices but the last, the problem's variable.
    pub variables: Vec<usize>,
}

impl CanonicalSdp {
    /// The σ that a solution `y` stands for.
    ///
    /// σₖ is positive on `gₖ − upper` and negative on `gₖ − lower`. A box's entry multiplies
    /// (x−l)(x−u), or l−x or x−u where there is only one bound. It is nonnegative, except for an
    /// integer variable with u = l+1.
    pub fn sigma(&self, y: &[f64]) -> Vec<f64> {
        let mut sigma = vec![0.0; self.sigma_length];
        for (&(k, sign), y) in self.multipliers.iter().zip(y) {
            sigma[k] += sign * y;
        }
        sigma
    }
}
