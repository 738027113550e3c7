//! Link lines: the shared library's name, and OpenBLAS for the feature `clarabel-sdp`.

use std::env;

/// Rises only when a program linked against an earlier release would stop working.
const ABI_VERSION: u32 = 0;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_CLARABEL_SDP").is_some() {
        println!("cargo::rustc-link-lib=dylib=openblas");
    }
    // Cargo would pass the name on to the shared library of any crate that depends on this one.
    if option_env!("CARGO_PRIMARY_PACKAGE").is_none() {
        return;
    }
    let name = match env::var("CARGO_CFG_TARGET_OS").unwrap_or_default().as_str() {
        "linux" | "freebsd" => format!("-soname,libcandual.so.{ABI_VERSION}"),
        "macos" => format!("-install_name,@rpath/libcandual.{ABI_VERSION}.dylib"),
        _ => return,
    };
    println!("cargo::rustc-link-arg-cdylib=-Wl,{name}");
}
