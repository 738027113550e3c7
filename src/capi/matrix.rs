//! Matrices as C describes them, and their checked entries.

use std::ptr;

use super::error::*;
use super::pointer::{array, count, index, optional};
use crate::Quadratic;
use crate::limits::MAX_NONZEROS;

/// The layout of a candual_matrix: one of CANDUAL_LAYOUT_*.
pub type candual_layout = i32;

/// Dense, one row after another, as in C.
pub const CANDUAL_LAYOUT_ROW_MAJOR: candual_layout = 1;
/// Dense, one column after another, as in MATLAB, Julia, Fortran and Eigen.
pub const CANDUAL_LAYOUT_COLUMN_MAJOR: candual_layout = 2;
/// Entry k is values[k], at (row_index[k], column_index[k]).
pub const CANDUAL_LAYOUT_TRIPLETS: candual_layout = 3;
/// Compressed sparse columns: column j holds the entries column_index[j] <= k < column_index[j+1].
pub const CANDUAL_LAYOUT_CSC: candual_layout = 4;

/// A view of the caller's arrays. It owns nothing, and a call that takes one copies what it needs.
/// Fill it in yourself, or with candual_dense, candual_triplets or candual_csc.
///
/// Every entry counts as written: duplicates add up, in any order, and a square Q stands for
/// (Q+Q')/2. So give both triangles, or one with its off-diagonal entries doubled.
/// A vector is a matrix with one row or one column.
#[repr(C)]
pub struct candual_matrix {
    pub layout: candual_layout,
    pub rows: i64,
    pub columns: i64,
    /// The length of `values`: rows * columns if dense.
    pub count: i64,
    pub values: *const f64,
    /// The row of each entry. Unused if dense.
    pub row_index: *const i64,
    /// Triplets: the column of each entry. CSC: columns + 1 offsets, from 0 to count.
    /// Unused if dense.
    pub column_index: *const i64,
}

/// A view of rows * columns values, one row after another.
#[unsafe(no_mangle)]
pub extern "C" fn candual_dense(rows: i64, columns: i64, values: *const f64) -> candual_matrix {
    let count = rows.saturating_mul(columns);
    let entries = candual_triplets(rows, columns, count, ptr::null(), ptr::null(), values);
    candual_matrix { layout: CANDUAL_LAYOUT_ROW_MAJOR, ..entries }
}

/// A view of `count` entries, each with its row and column.
#[unsafe(no_mangle)]
pub extern "C" fn candual_triplets(
    rows: i64,
    columns: i64,
    count: i64,
    row_index: *const i64,
    column_index: *const i64,
    values: *const f64,
) -> candual_matrix {
    let layout = CANDUAL_LAYOUT_TRIPLETS;
    candual_matrix { layout, rows, columns, count, values, row_index, column_index }
}

/// A view of `count` entries in compressed sparse columns.
#[unsafe(no_mangle)]
pub extern "C" fn candual_csc(
    rows: i64,
    columns: i64,
    count: i64,
    column_start: *const i64,
    row_index: *const i64,
    values: *const f64,
) -> candual_matrix {
    let entries = candual_triplets(rows, columns, count, row_index, column_start, values);
    candual_matrix { layout: CANDUAL_LAYOUT_CSC, ..entries }
}

type Entries = Vec<(usize, usize, f64)>;

impl candual_matrix {
    /// The nonzero entries of a matrix that must have this shape.
    pub(super) unsafe fn entries(
        &self,
        what: &str,
        rows: usize,
        columns: usize,
    ) -> Outcome<Entries> {
        if (self.rows, self.columns) != (rows as i64, columns as i64) {
            let given = format!("{} by {}", self.rows, self.columns);
            let message = format!("{what} is {given}, but must be {rows} by {columns}");
            return fail(CANDUAL_ERROR_LENGTH, message);
        }
        let length = count(&format!("the count of {what}"), self.count, MAX_NONZEROS)?;
        let values = unsafe { array(&format!("{what}.values"), self.values, length) }?;
        match self.layout {
            CANDUAL_LAYOUT_ROW_MAJOR | CANDUAL_LAYOUT_COLUMN_MAJOR => {
                if rows.checked_mul(columns) != Some(length) {
                    let message = format!("{what} is {rows} by {columns} but has {length} values");
                    return fail(CANDUAL_ERROR_LENGTH, message);
                }
                let by_rows = self.layout == CANDUAL_LAYOUT_ROW_MAJOR;
                let nonzero = values.iter().enumerate().filter(|entry| *entry.1 != 0.0);
                let place = |(k, &v)| match by_rows {
                    true => (k / columns, k % columns, v),
                    false => (k % rows, k / rows, v),
                };
                Ok(nonzero.map(place).collect())
            }
            CANDUAL_LAYOUT_TRIPLETS | CANDUAL_LAYOUT_CSC => unsafe { self.sparse(what, values) },
            other => fail(CANDUAL_ERROR_VALUE, format!("{what} has the unknown layout {other}")),
        }
    }

    unsafe fn sparse(&self, what: &str, values: &[f64]) -> Outcome<Entries> {
        let (rows, columns) = (self.rows as usize, self.columns as usize);
        let compressed = self.layout == CANDUAL_LAYOUT_CSC;
        let length = if compressed { columns + 1 } else { values.len() };
        let is = unsafe { array(&format!("{what}.row_index"), self.row_index, values.len()) }?;
        let js = unsafe { array(&format!("{what}.column_index"), self.column_index, length) }?;
        if compressed && (js[0] != 0 || js[columns] != self.count || !js.is_sorted()) {
            let message = format!("the column offsets of {what} must rise from 0 to {}", is.len());
            return fail(CANDUAL_ERROR_INDEX, message);
        }
        let (row, column) = (format!("{what}: row"), format!("{what}: column"));
        let mut entries = Vec::new();
        let mut j = 0;
        for (k, &v) in values.iter().enumerate() {
            if compressed {
                while js[j + 1] <= k as i64 {
                    j += 1;
                }
            } else {
                j = index(&column, js[k], columns)?;
            }
            entries.push((index(&row, is[k], rows)?, j, v));
        }
        Ok(entries)
    }
}

/// ½xᵀQx + aᵀx in `n` variables, where either part may be NULL.
pub(super) unsafe fn quadratic(
    q: *const candual_matrix,
    (a_name, a): (&str, *const candual_matrix),
    n: usize,
) -> Outcome<Quadratic> {
    let q = match unsafe { optional("Q", q) }? {
        Some(q) => unsafe { q.entries("Q", n, n) }?,
        None => Vec::new(),
    };
    let a = match unsafe { optional(a_name, a) }? {
        Some(a) if a.rows == 1 => unsafe { a.entries(a_name, 1, n) }?,
        Some(a) => unsafe { a.entries(a_name, n, 1) }?,
        None => Vec::new(),
    };
    // One of a vector's two indices is zero.
    Ok(Quadratic::from_matrix(q, a.into_iter().map(|(i, j, v)| (i + j, v))))
}
