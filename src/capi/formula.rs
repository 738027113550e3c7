//! Formulas: what a row has beyond its quadratic part.

use libc::c_char;

use super::error::*;
use super::guard::guard;
use super::pointer::{copy_text, create, index, text};
use super::problem::{candual_problem, edit, view};
use super::query::CANDUAL_OBJECTIVE;
use crate::Problem;

fn owner(problem: &Problem, row: i64) -> Outcome<Option<usize>> {
    (row != CANDUAL_OBJECTIVE)
        .then(|| index("constraint", row, problem.num_constraints()))
        .transpose()
}

/// Adds a formula such as "x1^2 * x2 / x3" to a row's function, in place of any earlier one. ""
/// removes it, as candual_problem_set_objective does for the objective. A formula has numbers, the
/// variables x1 to xn (counted from one, whatever their names), the operators +, -, *, / and ^, and
/// sqrt, abs, min and max. An exponent is a whole number or a half of one. Anything else fails with
/// CANDUAL_ERROR_UNSUPPORTED. A solve lifts the formulas by itself, and checks its point on them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_set_formula(
    problem: *mut candual_problem,
    row: i64,
    formula: *const c_char,
) -> candual_code {
    unsafe {
        edit(problem, |problem| {
            let owner = owner(problem, row)?;
            Ok(problem.set_formula(owner, text("formula", formula)?)?)
        })
    }
}

/// Gets a row's formula, which is empty if it has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_get_formula(
    problem: *const candual_problem,
    row: i64,
    buffer: *mut c_char,
    capacity: i64,
    length: *mut i64,
) -> candual_code {
    guard(|| unsafe {
        let problem = view(problem)?;
        copy_text(&problem.formula(owner(problem, row)?)?, buffer, capacity, length)
    })
}

/// Makes a problem without formulas that has the same optimum. Its first variables and constraints
/// are those of `problem`. candual_sdp_new and the functions that take a sigma need such a problem.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_lift(
    problem: *const candual_problem,
    lifted: *mut *mut candual_problem,
) -> candual_code {
    guard(|| unsafe {
        create("lifted", lifted, || Ok(candual_problem::new(view(problem)?.lifted()?)))
    })
}
