//! The paper's method: solve the canonical dual, diagnose G(σ̄), recover a point.

use fastrand::Rng;

use super::conclude::{conclude, refuted};
use super::proving::Request;
use super::{Driver, DualReport, Options, Solution, Status, Value};
use crate::certify::{Context, Findings, Relaxation, Verdict};
use crate::control::{Control, plain};
use crate::dual::{Lift, Plan, diagnose, paper_sigma, restore_sigma};
use crate::engine::sdp::{Engine, Settings, Step};
use crate::presolve::Model;
use crate::recover::{Best, Evidence, Finder};
use crate::{Error, Problem, Result};

/// The diagnostics take an eigendecomposition, which cannot be interrupted. After a stop they are
/// left out above this order.
const QUICK_DIAGNOSIS: usize = 500;
/// Dense blocks are tried after cliques that did not converge, up to this work of a few seconds.
const SECOND_TRY: f64 = 4e9;
/// For the recovery's random starts: about a tenth of a second.
const RECOVERY_WORK: u64 = 100_000_000;

pub(super) struct Paper;

impl Driver for Paper {
    fn run(&mut self, problem: &Problem, options: &Options, control: &Control) -> Result<Solution> {
        if options.path("checkpoint").or(options.path("resume")).is_some() {
            control.log(|| {
                "The dual has no search to save or resume, so no checkpoint is used.".into()
            });
        }
        let request = Request::of(options)?;
        let journal = request.as_ref().map(|request| &request.journal);
        let mut solution = match Context::for_dual(problem, options.tolerances(), control, journal)?
        {
            Ok(context) => solved(context, options)?,
            Err(refutation) => refuted(problem, refutation, control),
        };
        request.inspect(|request| request.fulfil(problem, &mut solution, false, control));
        Ok(solution)
    }
}

fn solved(context: Context, options: &Options) -> Result<Solution> {
    let (problem, control) = (context.problem, context.control);
    let (model, scaling, finder) = (&context.model, &context.scaling, Finder::new(&context));
    let perturbation = perturbation(&context, options)?;
    let plan = Plan::new(model, engine(options));
    check_memory(&plan, options)?;
    let order = Lift::blocks_of(model).iter().map(Vec::len).max().unwrap_or(0);

    let unit = context.user_unit();
    let settings = Settings {
        engine: engine(options),
        // The last digits cost two more iterations, which only a large problem notices.
        tolerance: if order < 100 { 1e-10 } else { 1e-8 },
        target: f64::INFINITY,
        most_work: f64::INFINITY,
        control,
        observe: &|_| {},
    };
    let log_step =
        |step: &Step| control.log(|| iteration_line(step, unit, model.constant, control.seconds()));
    control.log(|| {
        format!(
            "{:>5} {:>16} {:>16} {:>10} {:>10} {:>9}",
            "iter", "relaxation", "dual", "p.infeas", "d.infeas", "seconds"
        )
    });
    let solve = |plan: &Plan| {
        let mut relaxation = Relaxation::new(model, plan.lift(model));
        (relaxation.solve(&Settings { observe: &log_step, ..settings }), relaxation)
    };
    let (mut relaxed, mut relaxation) = solve(&plan);
    if plan.is_chordal
        && !relaxed.is_converged
        && relaxed.bound.value() < f64::INFINITY
        && !control.stopped()
    {
        // The rows have filled in the cliques' Newton system, or left it too few digits.
        let dense = Plan::dense(model, settings.engine);
        let fits = check_memory(&dense, options);
        if relaxed.work.is_none() || (dense.price < SECOND_TRY && fits.is_ok()) {
            fits?;
            control.log(|| "The dual is solved again on dense blocks.".into());
            let again = solve(&dense);
            if again.0.bound.value() >= relaxed.bound.value() {
                (relaxed, relaxation) = again;
            }
        }
    }
    let bounded_at = control.seconds();

    let slopes = relaxation.reduced_costs(&relaxed.sigma);
    let scaled_sigma = paper_sigma(model, relaxation.lift(), &relaxed.sigma, &slopes);
    let sigma = restore_sigma(model, scaling, &scaled_sigma);
    let diagnosable =
        relaxed.bound.value().is_finite() && (order <= QUICK_DIAGNOSIS || !control.stopped());
    let user = Model::new(problem, options.tolerances());
    let diagnostics = diagnosable.then(|| diagnose(&user, scaling, &sigma)).flatten();

    let (mut best, mut rng) = (Best::default(), Rng::with_seed(options.seed()));
    if relaxed.bound.value() < f64::INFINITY {
        let equilibrium = diagnostics
            .as_ref()
            .filter(|d| d.rank == model.variables())
            .map(|d| scaling.reduce(&d.x_bar));
        let evidence = Evidence {
            lift: relaxation.lift(),
            relaxed: &relaxed,
            sigma: &scaled_sigma,
            equilibrium,
            perturbation,
        };
        finder.recover(&evidence, &settings, RECOVERY_WORK, &mut rng, &mut best);
    }
    finder.try_start(&mut best);
    if relaxed.bound.rigorous() == f64::NEG_INFINITY {
        finder.seek_ray(None, &mut rng, &mut best);
    }

    // A variable that the rows confine does not need bounds.
    let mut whole = context.whole();
    let is_left = whole.propagate(&context.propagator, f64::INFINITY, None);
    whole.file_with(relaxed.bound.clone());
    let domain = if is_left { whole.domain() } else { &model.domain };
    let point = best.reported(relaxed.bound.rigorous());
    let findings = Findings { point, ray: best.ray, bound: relaxed.bound.bare(), domain };
    let mut solution =
        conclude(problem, &Verdict::new(&context, findings), Status::GapOpen, 1, control);
    let bounded = super::Progress {
        seconds: bounded_at,
        nodes: 1,
        objective: unit * f64::INFINITY,
        bound: solution.bound,
    };
    solution.history.insert(0, bounded);
    solution.dual = diagnostics.map(|d| {
        let set = finder.active_set(relaxation.lift(), &relaxed.moments, &scaled_sigma);
        let mut active: Vec<bool> =
            set.rows.iter().map(Option::is_some).chain(scaling.maps.iter().map(|_| true)).collect();
        scaling
            .kept
            .iter()
            .zip(&set.variables)
            .for_each(|(&j, held)| active[set.rows.len() + j] = held.is_some());
        DualReport {
            value: unit * relaxed.bound.value(),
            sigma,
            x_bar: d.x_bar,
            cholesky: d.cholesky,
            condition: if d.min_eigenvalue > 0.0 {
                d.max_eigenvalue / d.min_eigenvalue
            } else {
                f64::INFINITY
            },
            min_eigenvalue: d.min_eigenvalue,
            max_eigenvalue: d.max_eigenvalue,
            rank: d.rank,
            active,
            residual: d.residual,
            iterations: relaxed.iterations,
        }
    });
    Ok(solution)
}

pub(super) fn engine(options: &Options) -> Engine {
    match options.is("sdp_engine", "clarabel") {
        #[cfg(feature = "clarabel-sdp")]
        true => Engine::Clarabel,
        _ => Engine::InteriorPoint,
    }
}

/// The user's perturbation as terms of the scaled objective.
fn perturbation(context: &Context, options: &Options) -> Result<Option<Vec<(usize, f64)>>> {
    let Value::Vector(p) = options.known("perturbation") else { return Ok(None) };
    context.problem.check_point("the option perturbation", p)?;
    let (scaling, unit) = (&context.scaling, context.user_unit());
    Ok(Some(
        scaling
            .kept
            .iter()
            .enumerate()
            .map(|(z, &j)| (z, p[j] * scaling.maps[j].scale / unit))
            .collect(),
    ))
}

fn check_memory(plan: &Plan, options: &Options) -> Result<()> {
    let (bytes, order) = (plan.bytes, plan.order());
    let (needed, limit) = (bytes / 1e6, options.real("memory_limit"));
    let obstacle = if needed > limit {
        format!("memory_limit is {limit} MB")
    } else if !crate::engine::dense::can_allocate(bytes) {
        "the system refuses that much".into()
    } else {
        return Ok(());
    };
    Err(Error::Limit(format!(
        "the canonical dual, whose largest dense block has order {order}, needs about {needed:.0} MB, but {obstacle}; the global solve can work without it"
    )))
}

fn iteration_line(step: &Step, unit: f64, constant: f64, seconds: f64) -> String {
    let [primal, dual] = [step.primal, step.dual].map(|value| plain(unit * (value + constant)));
    let Step { iteration, primal_infeasibility, dual_infeasibility, .. } = step;
    format!(
        "{iteration:>5} {primal:>16} {dual:>16} {primal_infeasibility:>10.1e} {dual_infeasibility:>10.1e} {seconds:>9.3}"
    )
}
