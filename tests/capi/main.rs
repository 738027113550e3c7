//! What only Rust can check about the C ABI. The tests in C are in `tests/c`.

mod header;
mod panic_hook;
