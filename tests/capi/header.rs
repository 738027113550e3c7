//! The committed header is what cbindgen makes of `src/capi`.

use std::path::Path;
use std::{env, fs};

#[test]
fn has_not_drifted() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("src/capi/cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config);
    let mut generated = Vec::new();
    builder.with_src(root.join("src/capi/mod.rs")).generate().unwrap().write(&mut generated);

    let header = root.join("include/candual.h");
    if env::var_os("CANDUAL_UPDATE_HEADER").is_some() {
        fs::write(&header, &generated).unwrap();
    }
    assert!(
        fs::read(header).unwrap() == generated,
        "include/candual.h is out of date: run CANDUAL_UPDATE_HEADER=1 cargo test --test capi header"
    );
}
