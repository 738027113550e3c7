//! A working model, tied to the user's problem that it stands for.

use super::{Bound, Propagator};
use crate::control::Control;
use crate::presolve::{Model, Scaling, Tolerances};
use crate::{Problem, Result};

/// What every part of a solve works on. Only this module makes one, so a bound on `model` is a
/// bound on `problem`.
pub struct Context<'a> {
    pub problem: &'a Problem,
    pub model: Model,
    pub scaling: Scaling,
    pub propagator: Propagator,
    pub control: &'a Control,
    pub(super) tolerances: Tolerances,
}

/// A context, or the infinite bound of a problem that was refuted on the way to it.
pub type Prepared<'a> = std::result::Result<Context<'a>, Bound>;

impl<'a> Context<'a> {
    /// The problem as it is, on the unit box.
    pub fn for_dual(
        problem: &'a Problem,
        tolerances: Tolerances,
        control: &'a Control,
    ) -> Result<Prepared<'a>> {
        let user = Model::new(problem, tolerances);
        if is_plainly_infeasible(&user) {
            return Ok(Err(Bound::EMPTY));
        }
        Self::new(problem, user.on_unit_box(&user.domain), tolerances, control)
    }

    /// The problem tightened, reduced and scaled.
    pub fn for_search(
        problem: &'a Problem,
        tolerances: Tolerances,
        control: &'a Control,
    ) -> Result<Prepared<'a>> {
        let Some(mut user) = tightened(Model::new(problem, tolerances)) else {
            return Ok(Err(Bound::EMPTY));
        };
        user.fix_lone_variables();
        let (mut model, scaling) = user.for_search(&user.concave_and_unconstrained());
        model.break_mirror_symmetry();
        Self::new(problem, (model, scaling), tolerances, control)
    }

    fn new(
        problem: &'a Problem,
        (model, scaling): (Model, Scaling),
        tolerances: Tolerances,
        control: &'a Control,
    ) -> Result<Prepared<'a>> {
        model.check_finite()?;
        if is_plainly_infeasible(&model) {
            return Ok(Err(Bound::EMPTY));
        }
        let propagator = Propagator::new(&model);
        Ok(Ok(Self { problem, model, scaling, propagator, control, tolerances }))
    }

    /// The factor from the model's objective to the user's.
    pub fn user_unit(&self) -> f64 {
        self.problem.sense().sign() / self.scaling.objective
    }

    /// The largest violation of a feasible point.
    pub fn tolerance(&self) -> f64 {
        self.tolerances.feasibility
    }
}

/// Whether a row without variables, or an integer variable without a value, settles the matter.
fn is_plainly_infeasible(model: &Model) -> bool {
    let mut constant_rows =
        model.rows.iter().filter(|row| row.body.nonzeros() + row.fuzz.nonzeros() == 0);
    model.domain.iter().any(|range| range.is_empty())
        || constant_rows.any(|row| row.side.widen(row.error).widen(row.slack).excess(0.0) > 0.0)
}

/// The model on the box that propagation leaves, or `None` if that is nothing.
fn tightened(mut model: Model) -> Option<Model> {
    let propagated = |model: &Model| {
        let mut domain = model.domain.clone();
        (!Propagator::new(model).run(&mut domain, f64::INFINITY, None).empty).then_some(domain)
    };
    (!is_plainly_infeasible(&model)).then_some(())?;
    model.domain = match propagated(&model) {
        Some(domain) => domain,
        None => {
            // No point is exactly feasible. If the rows' slack mends that, it becomes part of them.
            model.rows.iter_mut().for_each(|row| row.error += std::mem::take(&mut row.slack));
            propagated(&model)?
        }
    };
    Some(model)
}
