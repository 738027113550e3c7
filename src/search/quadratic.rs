//! Nodes bounded by their own continuous minimum: for a strictly convex objective over integers and
//! a box, as in integer least squares. Tangents would take many rounds to say what one Cholesky
//! factorisation does.

use faer::Mat;

use super::node::{Fate, Node, Split, WarmStart};
use super::state::State;
use super::task::{Engine, Pulse};
use crate::certify::{Bound, Context, Factor, Lagrangian, Matrix, Rows, Source, Space};
use crate::dual::Lift;
use crate::engine::box_qp::{BoxQp, Minimum};
use crate::formats::checkpoint;
use crate::numeric::Interval;
use crate::recover::Finder;

/// Beyond this order a dense factorisation at each node costs more than a sparse LP.
const LARGEST_ORDER: usize = 200;
/// The form must stay convex with this share taken off its diagonal.
const STRICT: f64 = 1e-9;
/// A variable this near to an integer is not fractional.
const FRACTIONAL: f64 = 1e-7;

pub struct QuadraticEngine<'a> {
    context: &'a Context<'a>,
    finder: &'a Finder<'a>,
    lift: Lift,
    program: BoxQp,
}

/// The parent's minimiser.
pub struct Start(Vec<f64>);

impl WarmStart for Start {
    fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }
}

#[derive(Default)]
pub struct Worker {
    rows: Rows,
    lagrangian: Lagrangian,
}

impl<'a> QuadraticEngine<'a> {
    /// `None` unless the model is of this kind. One with only two-valued integers is not: the
    /// freedom to shift their squares makes the SDP much stronger.
    pub fn new(context: &'a Context<'a>, finder: &'a Finder<'a>) -> Option<Self> {
        let (model, n) = (&context.model, context.model.variables());
        let products = model.objective.products();
        let is_general = |j: usize| model.is_whole(j) && !model.is_two_valued(j, model.domain[j]);
        let is_suited = model.rows.is_empty()
            && n <= LARGEST_ORDER
            && 2 * (0..n).filter(|&j| is_general(j)).count()
                > (0..n).filter(|&j| model.is_whole(j)).count()
            && products.iter().filter(|term| term.0 == term.1).count() == n
            && Matrix::is_convex(n, products, -STRICT);
        is_suited.then_some(())?;
        let mut program = BoxQp { g: Mat::zeros(n, n), c: vec![0.0; n] };
        model.objective.linear().iter().for_each(|&(j, v)| program.c[j] = v);
        for &(i, j, v) in products {
            program.g[(i, j)] += v;
            program.g[(j, i)] += v;
        }
        let squares = (0..n).map(|j| (j, j));
        let lift =
            Lift::dense(model, crate::numeric::components(n, model.products().chain(squares)));
        Some(Self { context, finder, lift, program })
    }

    /// The safe bound, with the forces on the ends of the box as multipliers.
    fn bound(&self, worker: &mut Worker, domain: &[Interval], minimum: &Minimum) -> Bound {
        let (model, mut sigma) = (self.model(), Vec::new());
        worker.rows.clear();
        for (j, &force) in minimum.forces.iter().enumerate() {
            let end = if force > 0.0 { Factor::Lower(j) } else { Factor::Upper(j) };
            let is_needed = force != 0.0 && !domain[j].is_point();
            if is_needed
                && worker.rows.push(Source::Product(end, Factor::One), model, &self.lift, domain)
            {
                sigma.push(-force.abs());
            }
        }
        let space = Space { model, lift: &self.lift, rows: &worker.rows, domain };
        let precision = 0.1 * model.gap.allowed(model.value(&minimum.x));
        worker.lagrangian.curved_bound(space, &sigma, precision, self.control())
    }

    /// The split whose two sides are expected to gain the most, by the product of their gains.
    fn choose(&self, domain: &[Interval], minimum: &Minimum) -> Option<Split> {
        let (model, x) = (self.model(), &minimum.x);
        let fraction = |j: usize| (x[j] - x[j].round()).abs();
        let score = |&j: &usize| minimum.stiffness[j] * fraction(j) * (1.0 - fraction(j));
        let is_fractional = |&j: &usize| {
            model.is_whole(j) && fraction(j) > FRACTIONAL && domain[j].excess(x[j]) < 0.0
        };
        let j = (0..x.len()).filter(is_fractional).max_by(|a, b| score(a).total_cmp(&score(b)))?;
        Some(Split {
            first: usize::from(x[j].round() > x[j]),
            ..Split::at(model, j, domain[j], x[j])
        })
    }

    /// A split next to a whole minimiser that rounding has left open, of the widest integer variable.
    fn narrow_down(&self, domain: &[Interval], x: &[f64]) -> Option<Split> {
        let open = (0..x.len()).filter(|&j| self.model().is_whole(j) && !domain[j].is_point());
        let j = open.max_by(|&a, &b| domain[a].width().total_cmp(&domain[b].width()))?;
        let at = domain[j].clamp(x[j].round());
        let point = if at - domain[j].lo > domain[j].hi - at { at - 0.5 } else { at + 0.5 };
        (at.abs() < 1e15).then(|| Split::at(self.model(), j, domain[j], point))
    }
}

impl Engine for QuadraticEngine<'_> {
    type Worker = Worker;
    type Warm = Start;

    fn context(&self) -> &Context<'_> {
        self.context
    }

    fn description(&self) -> checkpoint::Engine {
        checkpoint::Engine::Quadratic
    }

    fn process(
        &self,
        worker: &mut Worker,
        mut node: Node<Start>,
        state: &mut State,
        _: Pulse,
    ) -> Fate<Start> {
        let (model, domain) = (self.model(), node.region.domain().to_vec());
        let origin = vec![0.0; domain.len()];
        let Some(minimum) =
            self.program.minimise(&domain, node.warm.as_ref().map_or(&origin, |start| &start.0))
        else {
            return Fate::Closed(node.region);
        };
        state.budget.bounding += 2.0 * minimum.work as f64;
        node.region.raise(self.bound(worker, &domain, &minimum));
        let split = self.choose(&domain, &minimum);
        if !state.prunes(&node.region) && (split.is_none() || node.depth == 0) {
            self.finder.descend(&model.domain, &minimum.x, None, "rounding", &mut state.best);
        }
        if !state.prunes(&node.region) && split.is_none() {
            node.region.recentre(model);
        }
        match split.or_else(|| self.narrow_down(&domain, &minimum.x)) {
            Some(split) if !state.prunes(&node.region) => {
                node.warm = Some(Start(minimum.x).into());
                Fate::Branched(node.children(split, split.apply(model, node.region.clone())))
            }
            _ => Fate::Closed(node.region),
        }
    }
}
