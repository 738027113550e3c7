//! The C example compiles with the platform's compiler, links to the shared library, and runs.
#![cfg(target_os = "linux")]

use std::path::Path;
use std::process::Command;

#[test]
fn the_c_example_solves_g07() {
    let (root, scratch) = (Path::new(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir().unwrap());
    // Cargo leaves the library beside the test programs, but not under its SONAME.
    let library = scratch.path().join("libcandual.so.0");
    std::os::unix::fs::symlink(
        std::env::current_exe().unwrap().with_file_name("libcandual.so"),
        &library,
    )
    .unwrap();

    let triple = format!("{}-unknown-linux-gnu", std::env::consts::ARCH);
    let mut build = cc::Build::new();
    build.target(&triple).host(&triple).opt_level(0).debug(false).cargo_metadata(false);
    build.std("c99").warnings(true).warnings_into_errors(true).include(root.join("include"));
    let program = scratch.path().join("g07");
    let mut compile = build.get_compiler().to_command();
    assert!(
        compile
            .arg(root.join("examples/c/g07.c"))
            .arg(&library)
            .arg("-o")
            .arg(&program)
            .status()
            .unwrap()
            .success()
    );

    // Another test of this program sets the variable that provokes a panic.
    let output =
        Command::new(program).env_clear().env("LD_LIBRARY_PATH", scratch.path()).output().unwrap();
    let text = String::from_utf8_lossy(&output.stdout);
    assert!(
        output.status.success() && text.contains("optimal") && text.contains("24.3062"),
        "{text}"
    );
}
