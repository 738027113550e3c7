//! Going down the plan: each event becomes steps, each fork a claim, and each leaf a refutation.

use std::sync::Arc;

use super::Failure;
use super::draft::Aim;
use super::numbers::{exact, room};
use super::plan::{Plan, Way};
use super::writer::Writer;
use crate::certify::record::{Event, Fork, Ground, Link};
use crate::numeric::Interval;
use crate::proof::check::combine::Combination;
use crate::proof::check::step::Step;

fn unproven(cause: &str) -> Failure {
    Failure::Unproven(cause.into())
}

impl Writer<'_> {
    pub fn prove(mut self, plan: &Plan) -> Result<(), Failure> {
        self.refute_after(plan.start, plan)?;
        self.pause()
    }

    /// Closes the innermost claim, whose box is that after `link`.
    fn refute_after<'a>(&mut self, mut link: &'a Link, plan: &Plan<'a>) -> Result<(), Failure> {
        while !self.state.is_empty() {
            self.pause()?;
            link = match plan.way(link) {
                Way::Leaf(ground) => return self.close(ground),
                Way::Next(next) => self.follow(next, plan),
                Way::Fork(fork, sides) => self.branch(fork, sides, plan)?,
            };
        }
        self.close(&Ground::Box)
    }

    /// Writes the event of `link` and any that go with it, and returns the last.
    fn follow<'a>(&mut self, mut link: &'a Link, plan: &Plan<'a>) -> &'a Link {
        let ends =
            |&(j, range): &(usize, Interval)| (j as u32 + 1, [range.lo, range.hi].map(exact));
        // An event that fails is left out. If a leaf needed it, that leaf fails.
        match &link.event {
            Event::Start | Event::Side(..) => Some(()),
            Event::Deduced(sheet, deductions) => self.propagate(sheet, deductions),
            Event::Limited { variable, to, support } => {
                let mut limits = vec![(*variable, *to, support)];
                while let Way::Next(next) = plan.way(link)
                    && let Event::Limited { variable, to, support: own } = &next.event
                    && Arc::ptr_eq(&own.argument, &support.argument)
                {
                    limits.push((*variable, *to, own));
                    link = next;
                }
                self.limit(&limits)
            }
            Event::Cut(cut) if plan.uses(cut) => self.cut(cut),
            Event::Cut(_) => Some(()),
            Event::Named(frame) => self.name(frame),
            Event::Lattice { frame, objective, step } => {
                self.round_objective(frame, objective, *step)
            }
            &Event::Roots { row, variable, range } => {
                [2 * row + 1, 2 * row + 2].into_iter().find_map(|fact| {
                    self.apply(&Step::Ends(Some(fact), vec![ends(&(variable, range))]))
                })
            }
            Event::Ends(variables) => {
                self.apply(&Step::Ends(None, variables.iter().map(ends).collect()))
            }
            Event::Mirror(j) => self.apply(&Step::Mirror(*j as u32 + 1)),
        };
        link
    }

    /// Refutes the smaller side within a claim, which keeps the nesting shallow, and returns the other.
    fn branch<'a>(
        &mut self,
        fork: &Fork,
        sides: [&'a Link; 2],
        plan: &Plan<'a>,
    ) -> Result<&'a Link, Failure> {
        let view = self
            .view(&fork.frame)
            .ok_or_else(|| unproven("a branch is on a name that has no definition"))?;
        let axis = &view.axes[fork.variable];
        let (j, ends) = (axis.variable, fork.ends.map(|end| axis.at(end)));
        if self.end(j, true).is_some_and(|upper| *upper <= ends[0]) {
            return Ok(sides[0]);
        } else if self.end(j, false).is_some_and(|lower| *lower >= ends[1]) {
            return Ok(sides[1]);
        }
        let larger = usize::from(plan.size(sides[1]) > plan.size(sides[0]));
        let claim = Step::Claim(room(j, &ends[larger], larger == 0));
        self.apply(&claim).ok_or_else(|| unproven("a branch is beyond the format's limits"))?;
        self.refute_after(sides[1 - larger], plan)?;
        Ok(sides[larger])
    }

    fn close(&mut self, ground: &Ground) -> Result<(), Failure> {
        let closed = match ground {
            Ground::Box => self.refute(Vec::new(), Combination::default()),
            Ground::Row(sheet, k) => self.enter(&sheet.frame).and_then(|view| {
                let (recipe, owners) = &sheet.rows[*k];
                let sides = self.sides(recipe, owners, &view);
                sides.iter().find_map(|side| self.conclude(side.clone(), [])).or_else(|| {
                    sides.into_iter().find_map(|side| {
                        self.conclude(self.improved(side, &view, None, Aim::Refutation), [])
                    })
                })
            }),
            Ground::Multipliers(argument) => {
                let is_curved = argument.precision.is_some();
                let view = if is_curved {
                    self.enter_pinned(&argument.frame)
                } else {
                    self.enter(&argument.frame)
                };
                view.and_then(|view| {
                    let draft = self.draft(self.items(argument, &view));
                    let draft = self.improved(draft, &view, argument.precision, Aim::Refutation);
                    self.conclude(draft, [])
                })
            }
        };
        closed.ok_or_else(|| unproven("the bound of a node could not be made exact"))
    }
}
