//! The library's version.

use libc::c_char;

/// The version of this header. A program keeps working with later releases of the same SONAME.
pub const CANDUAL_VERSION_MAJOR: i32 = 0;
pub const CANDUAL_VERSION_MINOR: i32 = 1;
pub const CANDUAL_VERSION_PATCH: i32 = 0;

/// The version of the library that is loaded, such as "0.1.0". The text is static.
#[unsafe(no_mangle)]
pub extern "C" fn candual_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

const _: () = {
    const fn is(text: &str, number: i32) -> bool {
        matches!(i32::from_str_radix(text, 10), Ok(parsed) if parsed == number)
    }
    assert!(
        is(env!("CARGO_PKG_VERSION_MAJOR"), CANDUAL_VERSION_MAJOR)
            && is(env!("CARGO_PKG_VERSION_MINOR"), CANDUAL_VERSION_MINOR)
            && is(env!("CARGO_PKG_VERSION_PATCH"), CANDUAL_VERSION_PATCH),
        "the header's version differs from Cargo.toml's"
    );
};
