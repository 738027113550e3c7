//! Making and changing a problem.

use std::sync::Arc;

use libc::c_char;

use super::error::*;
use super::guard::guard;
use super::matrix::{candual_matrix, quadratic};
use super::pointer::{array, count, create, exclusive, free, index, shared, sized, text};
use crate::limits::{MAX_CONSTRAINTS, MAX_NONZEROS, MAX_VARIABLES};
use crate::{Problem, Quadratic, Sense};

/// CANDUAL_MINIMIZE or CANDUAL_MAXIMIZE.
pub type candual_sense = i32;

/// Find the least value of the objective.
pub const CANDUAL_MINIMIZE: candual_sense = 1;
/// Find the greatest value of the objective.
pub const CANDUAL_MAXIMIZE: candual_sense = -1;

/// A problem.
#[derive(Clone)]
pub struct candual_problem {
    /// Shared with each running solve, so that a callback may change or free the handle.
    pub(super) model: Arc<Problem>,
    counted_rows: usize,
    counted_terms: usize,
}

impl candual_problem {
    pub(super) fn new(model: Problem) -> Self {
        Self { model: model.into(), counted_rows: 0, counted_terms: 0 }
    }

    /// Rows are only ever appended, so each is counted once.
    fn nonzeros(&mut self) -> usize {
        for row in &self.model.constraints()[self.counted_rows..] {
            self.counted_terms += row.body.nonzeros();
        }
        self.counted_rows = self.model.num_constraints();
        self.counted_terms + self.model.objective().nonzeros()
    }

    /// Adds all of the rows or none. The model takes one at a time and cannot give any back, so
    /// rows that it may refuse go to a copy, which also gets the model's own message.
    fn add_rows(&mut self, rows: Vec<Quadratic>, lower: &[f64], upper: &[f64]) -> Outcome {
        let terms: usize = rows.iter().map(Quadratic::nonzeros).sum();
        let plainly_valid = self.nonzeros() + terms <= MAX_NONZEROS
            && self.model.num_constraints() + rows.len() <= MAX_CONSTRAINTS
            && rows.iter().flat_map(Quadratic::coefficients).all(f64::is_finite)
            && lower.iter().zip(upper).all(|(l, u)| u - l >= 0.0);
        let append = |model: &mut Problem| {
            model.reserve_constraints(rows.len())?;
            let mut rows = rows.into_iter().enumerate();
            rows.try_for_each(|(i, row)| model.add_constraint(row, lower[i], upper[i]).map(drop))
        };
        if plainly_valid {
            return Ok(append(Arc::make_mut(&mut self.model))?);
        }
        let mut copy = Problem::clone(&self.model);
        append(&mut copy)?;
        self.model = copy.into();
        Ok(())
    }
}

pub(super) unsafe fn view<'a>(problem: *const candual_problem) -> Outcome<&'a Problem> {
    Ok(&unsafe { shared("problem", problem) }?.model)
}

pub(super) unsafe fn edit(
    problem: *mut candual_problem,
    change: impl FnOnce(&mut Problem) -> Outcome,
) -> candual_code {
    guard(|| change(Arc::make_mut(&mut unsafe { exclusive("problem", problem) }?.model)))
}

/// Makes the problem of minimising zero over n free, continuous variables.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_new(
    n: i64,
    problem: *mut *mut candual_problem,
) -> candual_code {
    guard(|| unsafe {
        create("problem", problem, || {
            let n = count("the number of variables", n, MAX_VARIABLES)?;
            Ok(candual_problem::new(Problem::new(n)?))
        })
    })
}

/// Makes an independent copy of a problem.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_copy(
    problem: *const candual_problem,
    copy: *mut *mut candual_problem,
) -> candual_code {
    guard(|| unsafe { create("copy", copy, || shared("problem", problem).cloned()) })
}

/// Frees a problem. Its results stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_free(problem: *mut candual_problem) {
    unsafe { free(problem) }
}

/// Chooses between minimising and maximising.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_set_sense(
    problem: *mut candual_problem,
    sense: candual_sense,
) -> candual_code {
    unsafe {
        edit(problem, |problem| {
            problem.set_sense(match sense {
                CANDUAL_MINIMIZE => Sense::Minimize,
                CANDUAL_MAXIMIZE => Sense::Maximize,
                _ => return fail(CANDUAL_ERROR_VALUE, format!("the sense {sense} is unknown")),
            });
            Ok(())
        })
    }
}

/// Replaces the objective by 1/2 x'Qx + c'x + r. Q is n by n and c is a vector of n entries.
/// NULL stands for zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_set_objective(
    problem: *mut candual_problem,
    q: *const candual_matrix,
    c: *const candual_matrix,
    r: f64,
) -> candual_code {
    unsafe {
        edit(problem, |problem| {
            let body = quadratic(q, ("c", c), problem.num_variables())?;
            Ok(problem.set_objective(body, r)?)
        })
    }
}

/// Appends the constraint lower <= 1/2 x'Qx + a'x <= upper. Q is n by n and a is a vector of n
/// entries. NULL stands for zero. With triplets, the cost does not depend on the problem's size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_add_constraint(
    problem: *mut candual_problem,
    q: *const candual_matrix,
    a: *const candual_matrix,
    lower: f64,
    upper: f64,
) -> candual_code {
    unsafe {
        edit(problem, |problem| {
            let body = quadratic(q, ("a", a), problem.num_variables())?;
            problem.add_constraint(body, lower, upper)?;
            Ok(())
        })
    }
}

/// Appends the constraints lower <= Ax <= upper: all of them, or none. A is `rows` by n, and
/// `lower` and `upper` have `rows` entries each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_add_linear_constraints(
    problem: *mut candual_problem,
    a: *const candual_matrix,
    lower: *const f64,
    upper: *const f64,
    rows: i64,
) -> candual_code {
    guard(|| unsafe {
        let problem = exclusive("problem", problem)?;
        let added = count("the number of rows", rows, MAX_CONSTRAINTS)?;
        let entries = shared("A", a)?.entries("A", added, problem.model.num_variables())?;
        let (lower, upper) = (array("lower", lower, added)?, array("upper", upper, added)?);
        let mut terms = vec![Vec::new(); added];
        for (i, j, v) in entries {
            terms[i].push((j, v));
        }
        let bodies = terms.into_iter().map(|row| Quadratic::from_terms([], row));
        problem.add_rows(bodies.collect(), lower, upper)
    })
}

/// Sets the bounds of all n variables.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_set_bounds(
    problem: *mut candual_problem,
    lower: *const f64,
    upper: *const f64,
    n: i64,
) -> candual_code {
    unsafe {
        edit(problem, |problem| {
            let lower = sized("lower", lower, n, problem.num_variables())?;
            let upper = sized("upper", upper, n, problem.num_variables())?;
            Ok(problem.set_bounds(lower, upper)?)
        })
    }
}

/// Sets the bounds of one variable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_set_variable_bounds(
    problem: *mut candual_problem,
    variable: i64,
    lower: f64,
    upper: f64,
) -> candual_code {
    unsafe {
        edit(problem, |problem| {
            let j = index("variable", variable, problem.num_variables())?;
            Ok(problem.set_variable_bounds(j, lower, upper)?)
        })
    }
}

/// Makes a variable integer (nonzero) or continuous (0). A binary one is an integer in [0, 1].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_set_integer(
    problem: *mut candual_problem,
    variable: i64,
    integer: i32,
) -> candual_code {
    unsafe {
        edit(problem, |problem| {
            let j = index("variable", variable, problem.num_variables())?;
            Ok(problem.set_integer(j, integer != 0)?)
        })
    }
}

/// Gives a point to start from, which need not be feasible. NULL with n = 0 removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_set_start(
    problem: *mut candual_problem,
    x: *const f64,
    n: i64,
) -> candual_code {
    unsafe {
        edit(problem, |problem| {
            let given = !x.is_null() || n != 0;
            let start = given.then(|| sized("the start", x, n, problem.num_variables()));
            Ok(problem.set_start(start.transpose()?)?)
        })
    }
}

/// Names the problem.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_set_name(
    problem: *mut candual_problem,
    name: *const c_char,
) -> candual_code {
    unsafe { edit(problem, |problem| text("name", name).map(|name| problem.set_name(name))) }
}

/// Names a variable, for messages and files. "" restores the default: x1, x2 and so on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_set_variable_name(
    problem: *mut candual_problem,
    variable: i64,
    name: *const c_char,
) -> candual_code {
    unsafe {
        edit(problem, |problem| {
            let j = index("variable", variable, problem.num_variables())?;
            Ok(problem.set_variable_name(j, text("name", name)?)?)
        })
    }
}

/// Names a constraint, for messages and files. "" restores the default: c1, c2 and so on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_problem_set_constraint_name(
    problem: *mut candual_problem,
    constraint: i64,
    name: *const c_char,
) -> candual_code {
    unsafe {
        edit(problem, |problem| {
            let k = index("constraint", constraint, problem.num_constraints())?;
            Ok(problem.set_constraint_name(k, text("name", name)?)?)
        })
    }
}
