//! Solving a problem with formulas: lift it, run a driver, and keep what concerns the user's own
//! variables and constraints.

use super::{Driver, Options, ProofOutcome, Solution, Status, Value};
use crate::control::Control;
use crate::{Problem, Result};

pub(super) fn run(
    driver: &mut dyn Driver,
    problem: &Problem,
    options: &Options,
    control: &Control,
) -> Result<Solution> {
    if options.path("proof").is_some() {
        const CAUSE: &str = "a proof needs a QCQP, and this problem has formulas; lift it first";
        control.log(|| format!("No proof will be written: {CAUSE}."));
        let solution =
            run(driver, problem, options.clone().set("proof", Value::Missing)?, control)?;
        return Ok(Solution { proof: Some(ProofOutcome::Unproven(CAUSE.into())), ..solution });
    }
    let lifted = problem.for_solving()?;
    if driver.resumes(&lifted) == Some(false)
        && let Ok(exact) = problem.lifted_exactly()
        && driver.resumes(&exact) == Some(true)
    {
        return run_on(driver, problem, &exact, options, control);
    }
    let first = run_on(driver, problem, &lifted, options, control)?;
    // Either claim can hang on the last digit of a coefficient.
    if !matches!(first.status, Status::Infeasible | Status::Unbounded) {
        return Ok(first);
    }
    let exact = problem.lifted_exactly()?;
    if exact == *lifted {
        return Ok(first);
    }
    control.log(|| {
        format!(
            "With rounded coefficients it is {}, so it is solved with exact ones.",
            first.status.name()
        )
    });
    let mut options = options.clone();
    if let &Value::Integer(limit) = options.known("node_limit") {
        options.set("node_limit", (limit - first.nodes as i64).max(1))?;
    }
    let second = run_on(driver, problem, &exact, &options, control)?;
    Ok(Solution { nodes: first.nodes + second.nodes, ..second })
}

fn run_on(
    driver: &mut dyn Driver,
    problem: &Problem,
    lifted: &Problem,
    options: &Options,
    control: &Control,
) -> Result<Solution> {
    let mut options = options.clone();
    let (n, m) = (problem.num_variables(), problem.num_constraints());
    let (all_variables, all_rows) = (lifted.num_variables(), lifted.num_constraints());
    control.log(|| {
        format!("Lifting the formulas gives {all_variables} variables and {all_rows} constraints.")
    });
    let can_vanish = |&j: &usize| lifted.lower()[j] <= 0.0 && 0.0 <= lifted.upper()[j];
    if let Some(name) = lifted.denominators().find(can_vanish).map(|j| lifted.variable_name(j)) {
        control.log(|| {
            format!("The bounds let the denominator {name} be zero, which can keep the gap open.")
        });
    }
    if let Value::Vector(mut perturbation) = options.known("perturbation").clone() {
        problem.check_point("the option perturbation", &perturbation)?;
        perturbation.resize(all_variables, 0.0);
        options.set("perturbation", perturbation)?;
    }
    let mut solution = driver.run(lifted, &options, control)?;

    fn keep_own<T>(entries: &mut Vec<T>, (m, all_rows): (usize, usize), n: usize) {
        entries.drain(m..all_rows);
        entries.truncate(m + n);
    }
    [&mut solution.x, &mut solution.ray].into_iter().flatten().for_each(|x| x.truncate(n));
    if let Some(dual) = &mut solution.dual {
        keep_own(&mut dual.sigma, (m, all_rows), n);
        keep_own(&mut dual.active, (m, all_rows), n);
        dual.x_bar.truncate(n);
    }
    Ok(solution)
}
