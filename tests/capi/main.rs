//! What `cargo test` alone checks about the C ABI. The full tests in C are in `tests/c`.

mod example;
mod header;
mod panic_hook;
