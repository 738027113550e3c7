//! Checking a proof. The option "proof" has a solve write one.

use std::borrow::Cow;

use libc::c_char;

use super::error::*;
use super::files::file;
use super::guard::guard;
use super::pointer::{create, free, shared, text};
use super::problem::{candual_problem, view};
use super::value::Named;
use crate::{CheckedProof, ExactValue, Sense, Value, check_proof};

/// What a proof that holds has shown. It never changes.
pub struct candual_proof {
    checked: CheckedProof,
    sense: Sense,
}

unsafe fn find<'a>(proof: *const candual_proof, name: *const c_char) -> Outcome<Named<'a>> {
    let (candual_proof { checked, sense }, name) =
        unsafe { (shared("proof", proof)?, text("name", name)?) };
    let rounded = |value: &Option<ExactValue>| value.as_ref().map(|value| value.rounded);
    let decimal =
        |value: &Option<ExactValue>| value.as_ref().map(|value| value.decimal.clone()).into();
    let fields: [(&str, Value); 7] = [
        ("bound", rounded(&checked.bound).unwrap_or(sense.sign() * f64::INFINITY).into()),
        ("objective", rounded(&checked.objective).into()),
        ("max_violation", rounded(&checked.violation).into()),
        ("steps", (checked.steps as i64).into()),
        ("exact_bound", decimal(&checked.bound)),
        ("exact_objective", decimal(&checked.objective)),
        ("exact_max_violation", decimal(&checked.violation)),
    ];
    let names = fields.each_ref().map(|field| field.0).join(", ");
    match fields.into_iter().find(|field| field.0 == name) {
        Some((_, value)) => Ok(Named { name, value: Cow::Owned(value) }),
        None => {
            fail(CANDUAL_ERROR_FIELD, format!("unknown field {name:?}; the fields are {names}"))
        }
    }
}

/// Checks the proof in a file against the problem, in exact arithmetic. It fails with
/// CANDUAL_ERROR_PROOF if a step does not hold, and with CANDUAL_ERROR_PARSE if it is no proof.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_proof_check(
    problem: *const candual_problem,
    path: *const c_char,
    proof: *mut *mut candual_proof,
) -> candual_code {
    guard(|| unsafe {
        create("proof", proof, || {
            let problem = view(problem)?;
            Ok(candual_proof {
                checked: check_proof(problem, file(path)?)?,
                sense: problem.sense(),
            })
        })
    })
}

/// Frees a checked proof.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_proof_free(proof: *mut candual_proof) {
    unsafe { free(proof) }
}

/// Gets "bound", which is infinite if the problem is infeasible, "steps", or "objective" or
/// "max_violation" at the proof's point. It fails with CANDUAL_ERROR_MISSING if there is no point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_proof_get_real(
    proof: *const candual_proof,
    name: *const c_char,
    value: *mut f64,
) -> candual_code {
    guard(|| unsafe { find(proof, name)?.real(value) })
}

/// Gets all the decimal digits of a value: "exact_bound", "exact_objective" or
/// "exact_max_violation". It fails with CANDUAL_ERROR_MISSING if there is no such finite value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn candual_proof_get_text(
    proof: *const candual_proof,
    name: *const c_char,
    buffer: *mut c_char,
    capacity: i64,
    length: *mut i64,
) -> candual_code {
    guard(|| unsafe { find(proof, name)?.text(buffer, capacity, length) })
}
