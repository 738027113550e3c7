//! The largest problem that candual accepts. Each limit is far above what it can solve.

/// Variables in one problem.
pub const MAX_VARIABLES: usize = 10_000_000;
/// Constraints in one problem.
pub const MAX_CONSTRAINTS: usize = 10_000_000;
/// Linear and quadratic terms in one problem.
pub const MAX_NONZEROS: usize = 200_000_000;
