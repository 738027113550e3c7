//! Numerical solvers that know nothing of QCQPs. They propose multipliers; nothing trusts them.

pub mod dense;
