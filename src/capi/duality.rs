//! The canonical dual at a σ that the caller gives.

use super::error::*;
use super::guard::guard;
use super::pointer::{Buffer, sized, store};
use super::problem::{candual_problem, view};
use crate::{Problem, dual_value, equilibrium};

unsafe fn multipliers<'a>(problem: &Problem, sigma: *const f64, length: i64) -> Outcome<&'a [f64]> {
    unsafe { sized("sigma", sigma, length, problem.num_constraints() + problem.num_variables()) }
}

/// Computes the symmetric G(sigma), dense with n * n entries, and F(sigma), with n entries.
/// sigma has m + n entries: the constraints, then the boxes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_equilibrium(
    problem: *const candual_problem,
    sigma: *const f64,
    sigma_length: i64,
    g: *mut f64,
    g_length: i64,
    f: *mut f64,
    f_length: i64,
) -> candual_code {
    guard(|| unsafe {
        let problem = view(problem)?;
        let (sigma, n) = (multipliers(problem, sigma, sigma_length)?, problem.num_variables());
        let g = Buffer::new("G", g, g_length, n.saturating_mul(n))?;
        let f = Buffer::new("F", f, f_length, n)?;
        let computed = equilibrium(problem, sigma)?;
        g.fill(computed.g);
        f.fill(computed.f);
        Ok(())
    })
}

/// Computes the canonical dual function at sigma, which is infinite where G(sigma) is not positive
/// semidefinite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_dual_value(
    problem: *const candual_problem,
    sigma: *const f64,
    sigma_length: i64,
    value: *mut f64,
) -> candual_code {
    guard(|| unsafe {
        let problem = view(problem)?;
        store("value", value, dual_value(problem, multipliers(problem, sigma, sigma_length)?)?)
    })
}
