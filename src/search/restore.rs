//! Making a search and its trees again from their records, after a checkpoint or on another rank.
//!
//! Cuts and warm starts are not recorded. The root is bounded once more for them, and then makes
//! way for the cells.

use super::cliques::CliqueEngine;
use super::linear::{LinearEngine, Zeal};
use super::node::Node;
use super::prices;
use super::quadratic::QuadraticEngine;
use super::semidefinite::SemidefiniteEngine;
use super::settings::Settings;
use super::state::State;
use super::task;
use super::tree::{AnyTree, Tree};
use crate::certify::{Context, ConvexForm, Region};
use crate::formats::checkpoint::{self, Aim, Engine, Frontier, Scope, Search};
use crate::presolve::{Gap, Tolerances};
use crate::recover::Finder;

/// A saved form was convex, and may need this share more on its diagonal to be verified again.
const MOST_GROWTH: f64 = 1e-2;

pub fn tolerances(aim: Aim) -> Tolerances {
    let gap = Gap { relative: aim.relative_gap, absolute: aim.absolute_gap };
    Tolerances { feasibility: aim.feasibility, gap }
}

/// The context that `make` gives for the scope of the first `saved` search. Without one, that
/// search loses its frontier, which is in the scope's units.
pub fn restore_context<'c>(
    saved: &mut [Search],
    make: impl FnOnce(&Scope) -> Option<Context<'c>>,
) -> Option<Context<'c>> {
    let search = saved.first_mut()?;
    let context = make(&search.frontier.as_ref()?.scope);
    search.frontier.take_if(|_| context.is_none());
    context
}

/// The whole problem as the `frontier` has it, in a context that was made from its scope.
pub fn root_of(context: &Context, frontier: &Frontier) -> Region {
    context.legend(&[], &[]).region(&frontier.root, &context.whole(), &context.model)
}

/// What a tree is built on.
pub struct Site<'a, 'b> {
    pub context: &'a Context<'a>,
    pub finder: &'a Finder<'a>,
    pub root: &'b Region,
    pub settings: &'b Settings,
    /// Among which saved cells are divided.
    pub ranks: usize,
}

impl<'a> Site<'a, '_> {
    /// A new tree on the first-order engine, if the variables of products are bounded and it fits.
    pub fn semidefinite_tree(&self, state: &State) -> Option<Tree<SemidefiniteEngine<'a>>> {
        let (model, domain) = (&self.context.model, self.root.domain());
        let bounded =
            model.products().all(|(i, j)| domain[i].is_bounded() && domain[j].is_bounded());
        (bounded && prices::first_order_fits(model, self.settings)).then_some(())?;
        let engine = SemidefiniteEngine::new(self.context, self.finder, domain, state);
        Some(Tree::new(engine, Node::root(self.root.clone())))
    }

    /// The `saved` cells on this `engine`, or on the LP if that is not to be had. Its root may take
    /// about this much `work`.
    pub fn any_tree(
        &self,
        saved: &checkpoint::Tree,
        engine: &Engine,
        work: f64,
        state: &mut State,
    ) -> Box<dyn AnyTree + 'a> {
        let root = || self.root.clone();
        let tree = match engine {
            Engine::Linear { .. } => None,
            Engine::Semidefinite => {
                self.semidefinite_tree(state).map(|tree| self.grafted(tree, true, saved, state))
            }
            Engine::Cliques => {
                let tree =
                    Tree::new(CliqueEngine::new(self.context, self.finder), Node::root(root()));
                Some(self.grafted(tree, false, saved, state))
            }
            Engine::Quadratic => QuadraticEngine::new(self.context, self.finder).map(|engine| {
                self.grafted(Tree::new(engine, Node::root(root())), false, saved, state)
            }),
        };
        tree.unwrap_or_else(|| Box::new(self.linear_tree(saved, work, state)))
    }

    /// The `saved` cells on the LP, whose root may take about this much `work`.
    pub fn linear_tree(
        &self,
        saved: &checkpoint::Tree,
        work: f64,
        state: &mut State,
    ) -> Tree<LinearEngine<'a>> {
        let (curvature, zeal) = match &saved.engine {
            Engine::Linear { curvature, is_zealous: true } => (&curvature[..], Zeal::GREAT),
            Engine::Linear { curvature, .. } => (&curvature[..], Zeal::USUAL),
            _ => (&[][..], Zeal::USUAL),
        };
        let forms = curvature.iter().filter_map(|products| self.convex_form(products)).collect();
        let named: Vec<_> =
            saved.forms.iter().filter_map(|form| self.context.own_form(form)).collect();
        let engine =
            LinearEngine::new(self.context, self.finder, self.root.domain(), forms, &named, zeal);
        state.start_tree(engine.variables());
        let root = Node::root(engine.extended(self.root.clone()));
        let mut tree = Tree::new(engine, root);
        tree.with_root(|engine, root| _ = engine.root(root, state.work() + work, state));
        tree.graft(saved, self.ranks, state);
        tree
    }

    fn convex_form(&self, saved: &[(usize, usize, f64)]) -> Option<ConvexForm> {
        let own = |j: usize| self.context.own_variable(j);
        let products: Vec<_> =
            saved.iter().map(|&(i, j, v)| Some((own(i)?, own(j)?, v))).collect::<Option<_>>()?;
        let mut variables: Vec<usize> = products.iter().flat_map(|&(i, j, _)| [i, j]).collect();
        variables.sort_unstable();
        variables.dedup();
        (variables.len() > 1).then(|| ConvexForm::new(variables, &products, MOST_GROWTH))?
    }

    /// Cells from the root need no warm start, being roots themselves.
    fn grafted<E: task::Engine + 'a>(
        &self,
        mut tree: Tree<E>,
        needs_warm_start: bool,
        saved: &checkpoint::Tree,
        state: &mut State,
    ) -> Box<dyn AnyTree + 'a> {
        if needs_warm_start && saved.cells.first().is_none_or(|cell| cell.depth > 0) {
            tree.warm_up(state);
        }
        tree.graft(saved, self.ranks, state);
        Box::new(tree)
    }
}
