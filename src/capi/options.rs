//! Options by name, and their listing.

use std::borrow::Cow;
use std::sync::LazyLock;

use libc::c_char;

use super::error::*;
use super::guard::guard;
use super::pointer::{array, count, create, exclusive, free, shared, text};
use super::solve::Callbacks;
use super::value::{Listed, Named, candual_kind};
use crate::limits::MAX_VARIABLES;
use crate::{Options, Value};

/// The settings and callbacks of a solve.
#[derive(Clone, Default)]
pub struct candual_options {
    pub(super) settings: Options,
    pub(super) callbacks: Callbacks,
}

static LISTING: LazyLock<Vec<Listed>> = LazyLock::new(|| {
    Options::list().iter().map(|info| Listed::new(info.name, info.kind(), info.help)).collect()
});

unsafe fn set(
    options: *mut candual_options,
    name: *const c_char,
    value: impl FnOnce() -> Outcome<Value>,
) -> candual_code {
    guard(|| unsafe {
        exclusive("options", options)?.settings.set(text("name", name)?, value()?)?;
        Ok(())
    })
}

unsafe fn find<'a>(options: *const candual_options, name: *const c_char) -> Outcome<Named<'a>> {
    let (options, name) = unsafe { (shared("options", options)?, text("name", name)?) };
    Ok(Named { name, value: Cow::Borrowed(options.settings.get(name)?) })
}

/// The number of options.
#[unsafe(no_mangle)]
pub extern "C" fn candual_option_count() -> i64 {
    Options::list().len() as i64
}

/// Gets the name, kind and one-line help of the option at `index`. Any output may be NULL, and the
/// texts are static. A new candual_options holds the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_option_info(
    index: i64,
    name: *mut *const c_char,
    kind: *mut candual_kind,
    help: *mut *const c_char,
) -> candual_code {
    guard(|| unsafe { Listed::report(("option", &LISTING), index, name, kind, help).map(drop) })
}

/// Makes a set of options, each at its default, with no callbacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_options_new(options: *mut *mut candual_options) -> candual_code {
    guard(|| unsafe { create("options", options, || Ok(candual_options::default())) })
}

/// Makes an independent copy of a set of options, with the same callbacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_options_copy(
    options: *const candual_options,
    copy: *mut *mut candual_options,
) -> candual_code {
    guard(|| unsafe { create("copy", copy, || shared("options", options).cloned()) })
}

/// Frees a set of options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_options_free(options: *mut candual_options) {
    unsafe { free(options) }
}

/// Sets an integer or real option, such as "threads".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_options_set_integer(
    options: *mut candual_options,
    name: *const c_char,
    value: i64,
) -> candual_code {
    unsafe { set(options, name, || Ok(value.into())) }
}

/// Sets a real option, such as "time_limit", or an integer one to a whole value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_options_set_real(
    options: *mut candual_options,
    name: *const c_char,
    value: f64,
) -> candual_code {
    unsafe { set(options, name, || Ok(value.into())) }
}

/// Sets a text option, such as "node_engine".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_options_set_text(
    options: *mut candual_options,
    name: *const c_char,
    value: *const c_char,
) -> candual_code {
    unsafe { set(options, name, || Ok(text("value", value)?.into())) }
}

/// Sets a vector option, such as "perturbation".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_options_set_vector(
    options: *mut candual_options,
    name: *const c_char,
    values: *const f64,
    length: i64,
) -> candual_code {
    unsafe {
        set(options, name, || {
            Ok(array("values", values, count("length", length, MAX_VARIABLES)?)?.into())
        })
    }
}

/// Restores an option's default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_options_reset(
    options: *mut candual_options,
    name: *const c_char,
) -> candual_code {
    unsafe { set(options, name, || Ok(Value::Missing)) }
}

/// Gets the kind of an option's present value, which may be CANDUAL_KIND_MISSING, and its length:
/// a vector's entries or a text's bytes. Either output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_options_describe(
    options: *const candual_options,
    name: *const c_char,
    kind: *mut candual_kind,
    length: *mut i64,
) -> candual_code {
    guard(|| unsafe { find(options, name)?.describe(kind, length) })
}

/// Gets an option that is an integer or a flag.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_options_get_integer(
    options: *const candual_options,
    name: *const c_char,
    value: *mut i64,
) -> candual_code {
    guard(|| unsafe { find(options, name)?.integer(value) })
}

/// Gets an option that is a real, an integer or a flag.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_options_get_real(
    options: *const candual_options,
    name: *const c_char,
    value: *mut f64,
) -> candual_code {
    guard(|| unsafe { find(options, name)?.real(value) })
}

/// Gets an option that is text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_options_get_text(
    options: *const candual_options,
    name: *const c_char,
    buffer: *mut c_char,
    capacity: i64,
    length: *mut i64,
) -> candual_code {
    guard(|| unsafe { find(options, name)?.text(buffer, capacity, length) })
}

/// Gets an option that is a vector.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_options_get_vector(
    options: *const candual_options,
    name: *const c_char,
    values: *mut f64,
    length: i64,
) -> candual_code {
    guard(|| unsafe { find(options, name)?.vector(values, length) })
}
