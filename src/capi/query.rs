//! Reading a problem back, and evaluating it at a point.

use libc::c_char;

use super::error::*;
use super::guard::guard;
use super::pointer::{Buffer, copy_out, copy_text, index, offer, sized, store};
use super::problem::{CANDUAL_MAXIMIZE, CANDUAL_MINIMIZE, candual_problem, candual_sense, view};
use crate::{Problem, Quadratic, Sense};

/// Stands for the objective where a function takes a `row`, which is otherwise a constraint's index.
pub const CANDUAL_OBJECTIVE: i64 = -1;

fn body(problem: &Problem, row: i64) -> Outcome<&Quadratic> {
    if row == CANDUAL_OBJECTIVE {
        return Ok(problem.objective());
    }
    Ok(&problem.constraints()[index("constraint", row, problem.num_constraints())?].body)
}

/// The entries of the symmetric Q in ½xᵀQx.
fn hessian(body: &Quadratic) -> impl Iterator<Item = (usize, usize, f64)> + Clone {
    body.products().iter().flat_map(|&(i, j, v)| match i == j {
        true => [(i, i, 2.0 * v); 2].into_iter().take(1),
        false => [(i, j, v), (j, i, v)].into_iter().take(2),
    })
}

/// Gets the numbers of variables and of constraints. Either output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_get_size(
    problem: *const candual_problem,
    n: *mut i64,
    m: *mut i64,
) -> candual_code {
    guard(|| unsafe {
        let problem = view(problem)?;
        offer("n", n, problem.num_variables() as i64)?;
        offer("m", m, problem.num_constraints() as i64)
    })
}

/// Gets the direction of optimisation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_get_sense(
    problem: *const candual_problem,
    sense: *mut candual_sense,
) -> candual_code {
    guard(|| unsafe {
        let minimize = view(problem)?.sense() == Sense::Minimize;
        store("sense", sense, if minimize { CANDUAL_MINIMIZE } else { CANDUAL_MAXIMIZE })
    })
}

/// Gets the objective's constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_get_constant(
    problem: *const candual_problem,
    r: *mut f64,
) -> candual_code {
    guard(|| unsafe { store("r", r, view(problem)?.constant()) })
}

/// Gets the counts that candual_problem_get_quadratic and candual_problem_get_linear take for a
/// row. Either output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_get_nonzeros(
    problem: *const candual_problem,
    row: i64,
    quadratic_count: *mut i64,
    linear_count: *mut i64,
) -> candual_code {
    guard(|| unsafe {
        let body = body(view(problem)?, row)?;
        offer("quadratic_count", quadratic_count, hessian(body).count() as i64)?;
        offer("linear_count", linear_count, body.linear().len() as i64)
    })
}

/// Gets a row's symmetric Q as triplets, with both triangles and no duplicates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_get_quadratic(
    problem: *const candual_problem,
    row: i64,
    row_index: *mut i64,
    column_index: *mut i64,
    values: *mut f64,
    count: i64,
) -> candual_code {
    guard(|| unsafe {
        let entries = hessian(body(view(problem)?, row)?);
        copy_triplets(entries, row_index, column_index, values, count)
    })
}

pub(super) unsafe fn copy_triplets(
    entries: impl Iterator<Item = (usize, usize, f64)> + Clone,
    row_index: *mut i64,
    column_index: *mut i64,
    values: *mut f64,
    count: i64,
) -> Outcome {
    let length = entries.clone().count();
    let rows = unsafe { Buffer::new("row_index", row_index, count, length) }?;
    let columns = unsafe { Buffer::new("column_index", column_index, count, length) }?;
    let values = unsafe { Buffer::new("values", values, count, length) }?;
    rows.fill(entries.clone().map(|entry| entry.0 as i64));
    columns.fill(entries.clone().map(|entry| entry.1 as i64));
    values.fill(entries.map(|entry| entry.2));
    Ok(())
}

/// Gets a row's nonzero linear coefficients and their variables, in rising order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_get_linear(
    problem: *const candual_problem,
    row: i64,
    variables: *mut i64,
    values: *mut f64,
    count: i64,
) -> candual_code {
    guard(|| unsafe {
        let terms = body(view(problem)?, row)?.linear();
        let variables = Buffer::new("variables", variables, count, terms.len())?;
        Buffer::new("values", values, count, terms.len())?.fill(terms.iter().map(|term| term.1));
        variables.fill(terms.iter().map(|term| term.0 as i64));
        Ok(())
    })
}

/// Gets the limits of all m constraints.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_get_constraint_bounds(
    problem: *const candual_problem,
    lower: *mut f64,
    upper: *mut f64,
    m: i64,
) -> candual_code {
    guard(|| unsafe {
        let rows = view(problem)?.constraints();
        let lower = Buffer::new("lower", lower, m, rows.len())?;
        Buffer::new("upper", upper, m, rows.len())?.fill(rows.iter().map(|row| row.upper));
        lower.fill(rows.iter().map(|row| row.lower));
        Ok(())
    })
}

/// Gets the bounds of all n variables.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_get_bounds(
    problem: *const candual_problem,
    lower: *mut f64,
    upper: *mut f64,
    n: i64,
) -> candual_code {
    guard(|| unsafe {
        let problem = view(problem)?;
        let lower = Buffer::new("lower", lower, n, problem.num_variables())?;
        copy_out("upper", problem.upper(), upper, n)?;
        lower.fill(problem.lower().iter().copied());
        Ok(())
    })
}

/// Gets 1 for each integer variable and 0 for each continuous one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_get_integers(
    problem: *const candual_problem,
    integer: *mut i32,
    n: i64,
) -> candual_code {
    guard(|| unsafe {
        let flags = view(problem)?.integer();
        Buffer::new("integer", integer, n, flags.len())?.fill(flags.iter().map(|&f| f.into()));
        Ok(())
    })
}

/// Gets the point to start from, or fails with CANDUAL_ERROR_MISSING.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_get_start(
    problem: *const candual_problem,
    x: *mut f64,
    n: i64,
) -> candual_code {
    guard(|| unsafe {
        match view(problem)?.start() {
            Some(start) => copy_out("x", start, x, n),
            None => fail(CANDUAL_ERROR_MISSING, "the problem has no start".into()),
        }
    })
}

/// Gets the problem's name, which may be empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_get_name(
    problem: *const candual_problem,
    buffer: *mut c_char,
    capacity: i64,
    length: *mut i64,
) -> candual_code {
    guard(|| unsafe { copy_text(view(problem)?.name(), buffer, capacity, length) })
}

/// Gets a variable's name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_get_variable_name(
    problem: *const candual_problem,
    variable: i64,
    buffer: *mut c_char,
    capacity: i64,
    length: *mut i64,
) -> candual_code {
    guard(|| unsafe {
        let problem = view(problem)?;
        let j = index("variable", variable, problem.num_variables())?;
        copy_text(&problem.variable_name(j), buffer, capacity, length)
    })
}

/// Gets a constraint's name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_get_constraint_name(
    problem: *const candual_problem,
    constraint: i64,
    buffer: *mut c_char,
    capacity: i64,
    length: *mut i64,
) -> candual_code {
    guard(|| unsafe {
        let problem = view(problem)?;
        let k = index("constraint", constraint, problem.num_constraints())?;
        copy_text(&problem.constraint_name(k), buffer, capacity, length)
    })
}

/// Computes, at x, the objective and the largest absolute violation of a constraint, a bound or
/// integrality. Either output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_evaluate(
    problem: *const candual_problem,
    x: *const f64,
    n: i64,
    objective: *mut f64,
    max_violation: *mut f64,
) -> candual_code {
    guard(|| unsafe {
        let problem = view(problem)?;
        let x = sized("x", x, n, problem.num_variables())?;
        let (value, violation) = (problem.objective_value(x)?, problem.max_violation(x)?);
        offer("objective", objective, value)?;
        offer("max_violation", max_violation, violation)
    })
}
