//! The largest problem that candual accepts. Each limit is far above what it can solve.

use crate::{Error, Result};

/// Variables in one problem.
pub const MAX_VARIABLES: usize = 10_000_000;
/// Constraints in one problem.
pub const MAX_CONSTRAINTS: usize = 10_000_000;
/// Linear and quadratic terms in one problem.
pub const MAX_NONZEROS: usize = 200_000_000;
/// An exponent in a formula, and the factors of one product.
pub const MAX_EXPONENT: usize = 4096;
/// Bytes in one file, before and after it is unpacked.
pub const MAX_FILE_BYTES: u64 = 1 << 30;

pub(crate) fn check(items: &str, count: usize, limit: usize) -> Result<()> {
    if count <= limit {
        return Ok(());
    }
    Err(Error::Limit(format!("{count} {items} are more than the limit of {limit}")))
}

/// Makes room for `count` more items, where running out of memory would otherwise abort the host.
pub(crate) fn reserve<T>(list: &mut Vec<T>, count: usize, items: &str) -> Result<()> {
    list.try_reserve(count).map_err(|_| {
        Error::Limit(format!("not enough memory for {} {items}", list.len().saturating_add(count)))
    })
}
