//! Numerical solvers that know nothing of QCQPs. They propose multipliers; nothing trusts them.

pub mod box_qp;
pub mod chordal;
pub mod conic;
pub mod dense;
mod lanczos;
pub mod least_norm;
pub mod lp;
pub mod sdp;
pub mod sparse;
pub mod sparse_cholesky;
pub mod splitting;
