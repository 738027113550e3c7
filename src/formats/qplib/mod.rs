//! The QPLIB format. Every listed entry `i j v` is the term (v/2)·xᵢ·xⱼ, and is not mirrored.

mod read;
mod sections;
mod write;

pub(super) use read::read;
pub(super) use write::write;
