//! The C ABI. `include/candual.h` is generated from these files, so their documentation is C's.
//!
//! Every function trusts its caller in one way only: a pointer that is not NULL is a live handle
//! or points to as many items as the call says. Everything else is checked.

#![allow(unsafe_code, non_camel_case_types)]

// The header follows this order, which the blank lines keep rustfmt from sorting.
mod library;

mod error;

mod matrix;

mod problem;

mod query;

mod formula;

mod files;

mod value;

mod options;

mod solve;

mod result;

mod job;

mod proof;

mod duality;

mod sdp;

mod guard;
mod pointer;
