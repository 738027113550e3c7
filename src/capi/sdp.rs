//! The canonical dual as the data of an SDP, for other solvers.

use super::error::*;
use super::guard::guard;
use super::pointer::{Buffer, copy_out, create, free, offer, shared};
use super::problem::{candual_problem, view};
use super::query::copy_triplets;
use crate::{CanonicalSdp, SdpEntry, canonical_sdp};

/// A problem's canonical dual in SeDuMi's dual form: maximise b'y subject to C - sum y_i A_i being
/// positive semidefinite, with the leading entries of y nonnegative. That matrix is
/// [G F; F' t+2r] without the fixed variables, and t is the last entry of y. The optimal value is
/// the dual's, negated for a maximisation.
pub struct candual_sdp(CanonicalSdp);

/// Each entry with its matrix: −1 for C, and i for Aᵢ.
fn entries(sdp: &CanonicalSdp) -> impl Iterator<Item = (i64, &SdpEntry)> + Clone {
    let matrices = (-1..).zip([&sdp.c].into_iter().chain(&sdp.a));
    matrices.flat_map(|(i, matrix)| matrix.iter().map(move |entry| (i, entry)))
}

/// Makes the SDP of a problem, in the problem's own units.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_sdp_new(
    problem: *const candual_problem,
    sdp: *mut *mut candual_sdp,
) -> candual_code {
    guard(|| unsafe {
        create("sdp", sdp, || Ok(candual_sdp(canonical_sdp(view(problem)?.check_quadratic()?))))
    })
}

/// Frees an SDP.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_sdp_free(sdp: *mut candual_sdp) {
    unsafe { free(sdp) }
}

/// Gets the order of the matrices, the length of y, how many leading entries of y are nonnegative,
/// and the count that candual_sdp_get_entries takes. Any output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_sdp_get_size(
    sdp: *const candual_sdp,
    order: *mut i64,
    y_length: *mut i64,
    nonnegative: *mut i64,
    count: *mut i64,
) -> candual_code {
    guard(|| unsafe {
        let sdp = &shared("sdp", sdp)?.0;
        offer("order", order, sdp.order as i64)?;
        offer("y_length", y_length, sdp.b.len() as i64)?;
        offer("nonnegative", nonnegative, sdp.nonnegative as i64)?;
        offer("count", count, entries(sdp).count() as i64)
    })
}

/// Gets b.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_sdp_get_objective(
    sdp: *const candual_sdp,
    b: *mut f64,
    y_length: i64,
) -> candual_code {
    guard(|| unsafe { copy_out("b", &shared("sdp", sdp)?.0.b, b, y_length) })
}

/// Gets the upper triangles of all the symmetric matrices. `matrix` is -1 for an entry of C, and i
/// for one of A_i.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_sdp_get_entries(
    sdp: *const candual_sdp,
    matrix: *mut i64,
    row_index: *mut i64,
    column_index: *mut i64,
    values: *mut f64,
    count: i64,
) -> candual_code {
    guard(|| unsafe {
        let entries = entries(&shared("sdp", sdp)?.0);
        let matrix = Buffer::new("matrix", matrix, count, entries.clone().count())?;
        let triplets = entries.clone().map(|(_, entry)| (entry.row, entry.column, entry.value));
        copy_triplets(triplets, row_index, column_index, values, count)?;
        matrix.fill(entries.map(|(i, _)| i));
        Ok(())
    })
}

/// Gets the way from y to sigma: starting from zero, each y_i but the last adds sign[i] * y_i to
/// sigma[sigma_index[i]]. `length` is the length of y minus one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_sdp_get_multipliers(
    sdp: *const candual_sdp,
    sigma_index: *mut i64,
    sign: *mut f64,
    length: i64,
) -> candual_code {
    guard(|| unsafe {
        let pairs = &shared("sdp", sdp)?.0.multipliers;
        let sigma_index = Buffer::new("sigma_index", sigma_index, length, pairs.len())?;
        Buffer::new("sign", sign, length, pairs.len())?.fill(pairs.iter().map(|pair| pair.1));
        sigma_index.fill(pairs.iter().map(|pair| pair.0 as i64));
        Ok(())
    })
}

/// Gets the problem's variable for each row of the matrices but the last. `length` is their order
/// minus one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_sdp_get_variables(
    sdp: *const candual_sdp,
    variables: *mut i64,
    length: i64,
) -> candual_code {
    guard(|| unsafe {
        let kept = &shared("sdp", sdp)?.0.variables;
        Buffer::new("variables", variables, length, kept.len())?
            .fill(kept.iter().map(|&j| j as i64));
        Ok(())
    })
}
