//! Interval propagation: each row narrows the intervals of its variables, rounding outward.
//!
//! A row is read as a sum of groups a·x² + (b + Σ qₖxₖ)·x, one per owning variable x. That is
//! tighter than term by term, and it bounds a free variable whose square dominates.
//!
//! Intervals are narrowed by the rows as they are, to their last digit, so that no tolerance gets
//! into a bound. Only a contradiction must exceed the row's slack.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::record::{Deduction, Event, Ground, Sheet, Trail};
use crate::Quadratic;
use crate::numeric::Interval;
use crate::presolve::Model;

/// A change below this share of the width is not worth another visit of the variable's rows.
const PROGRESS: f64 = 0.02;
/// Propagation can converge for ever, so each row gets this many visits on average.
const VISITS_PER_ROW: usize = 12;
/// The share of a variable's resolution within which a derived end counts as zero.
const HAIR: f64 = 0.01;
/// A value this near to an integer is not rounded past it.
pub(super) const INTEGRALITY: f64 = 1e-6;
/// A derived bound beyond this is not kept, since the product of two could overflow once scaled.
pub(super) const LARGEST_END: f64 = 1e70;

#[derive(Debug)]
struct Group {
    owner: usize,
    square: f64,
    slope: Interval,
    partners: Vec<(usize, f64)>,
}

/// The rows of one model in grouped form. The last row is the objective.
#[derive(Debug)]
pub struct Propagator {
    rows: Vec<Vec<Group>>,
    sides: Vec<Interval>,
    slacks: Vec<f64>,
    rows_of: Vec<Vec<usize>>,
    integer: Vec<bool>,
    resolution: Vec<f64>,
    constant: Interval,
    sheet: Option<Arc<Sheet>>,
}

/// What propagation found.
#[derive(Clone, Copy, Debug, Default)]
pub struct Propagated {
    /// No point of the box is feasible and below the cutoff.
    pub empty: bool,
    /// The cutoff took part, so what was removed may hold feasible points.
    pub used_cutoff: bool,
    /// In simple operations.
    pub work: u64,
}

/// A product belongs to its factor of greater weight, or else to the first.
fn weights(body: &Quadratic) -> FxHashMap<usize, usize> {
    let mut weight: FxHashMap<usize, usize> = FxHashMap::default();
    for &(i, j, _) in body.products() {
        // A square outweighs any number of other products.
        *weight.entry(i).or_default() += if i == j { body.products().len() } else { 1 };
        *weight.entry(j).or_default() += 1;
    }
    weight
}

/// The owners of products, the heaviest first, unless each product belongs to its first factor.
fn owners(body: &Quadratic) -> Vec<usize> {
    let weight = weights(body);
    if body.products().iter().all(|(i, j, _)| weight[i] >= weight[j]) {
        return Vec::new();
    }
    let crossed = body.products().iter().filter(|term| term.0 != term.1);
    let mut owners: Vec<usize> =
        crossed.map(|&(i, j, _)| if weight[&i] >= weight[&j] { i } else { j }).collect();
    owners.sort_unstable_by_key(|j| (std::cmp::Reverse(weight[j]), *j));
    owners.dedup();
    owners
}

fn grouped(body: &Quadratic, fuzz: &Quadratic) -> Vec<Group> {
    let (weight, mut groups) = (weights(body), Vec::<Group>::new());
    let mut slot: FxHashMap<usize, usize> = FxHashMap::default();
    let mut group_of = |owner: usize, groups: &mut Vec<Group>| {
        *slot.entry(owner).or_insert_with(|| {
            groups.push(Group { owner, square: 0.0, slope: Interval::ZERO, partners: Vec::new() });
            groups.len() - 1
        })
    };
    for &(i, j, v) in body.products() {
        let (owner, partner) = if weight[&i] >= weight[&j] { (i, j) } else { (j, i) };
        let g = group_of(owner, &mut groups);
        if i == j { groups[g].square = v } else { groups[g].partners.push((partner, v)) }
    }
    for &(j, v) in body.linear() {
        let g = group_of(j, &mut groups);
        groups[g].slope = Interval::point(v);
    }
    for &(j, error) in fuzz.linear() {
        let g = group_of(j, &mut groups);
        groups[g].slope = groups[g].slope.widen(error);
    }
    groups
}

impl Group {
    fn slope(&self, domain: &[Interval]) -> Interval {
        self.partners.iter().fold(self.slope, |sum, &(k, v)| sum + domain[k].scale(v))
    }

    fn is_linear(&self) -> bool {
        self.square == 0.0 && self.partners.is_empty() && self.slope.is_point()
    }

    fn range(&self, domain: &[Interval]) -> Interval {
        let x = domain[self.owner];
        if self.is_linear() {
            x.scale(self.slope.lo)
        } else {
            x.quadratic(self.square, self.slope(domain))
        }
    }
}

/// `new` with the ends that are no further in than those of `old` left open.
pub(super) fn moved_ends(old: Interval, new: Interval) -> Interval {
    Interval {
        lo: if new.lo > old.lo { new.lo } else { f64::NEG_INFINITY },
        hi: if new.hi < old.hi { new.hi } else { f64::INFINITY },
    }
}

/// One run of propagation on one box.
struct Run<'a> {
    propagator: &'a Propagator,
    domain: &'a mut [Interval],
    queue: VecDeque<usize>,
    queued: Vec<bool>,
    changes: usize,
    /// Each group's range, and the sum of the ranges after it.
    ranges: Vec<(Interval, Interval)>,
    tails: Vec<Interval>,
    /// The row being visited, and what has been deduced if that is recorded.
    row: usize,
    deductions: Option<Vec<Deduction>>,
}

impl Propagator {
    pub fn new(model: &Model) -> Self {
        let bodies = model.rows.iter().map(|row| (&row.body, &row.fuzz));
        // The fuzz of a linear term widens its slope, and that of a product the row's side.
        let stray = |fuzz: &Quadratic| {
            let products = fuzz.products().iter();
            let terms =
                products.map(|&(i, j, e)| (model.domain[i] * model.domain[j]).magnitude() * e);
            1.001 * terms.sum::<f64>()
        };
        let mut rows_of = vec![Vec::new(); model.variables()];
        let mut rows = Vec::with_capacity(model.rows.len() + 1);
        for (k, (body, fuzz)) in bodies.chain([(&model.objective, &model.fuzz)]).enumerate() {
            for j in body.variables() {
                if rows_of[j].last() != Some(&k) {
                    rows_of[j].push(k);
                }
            }
            rows.push(grouped(body, fuzz));
        }
        let sheet = model.lineage.as_ref().map(|lineage| {
            let rows = model.rows.iter().map(|row| (row.recipe.clone(), owners(&row.body)));
            let rows =
                rows.chain([(lineage.objective.clone(), owners(&model.objective))]).collect();
            Arc::new(Sheet { frame: lineage.frame.clone(), rows })
        });
        Self {
            sheet,
            rows,
            sides: model
                .rows
                .iter()
                .map(|row| row.side.widen(row.error).widen(row.noise).widen(stray(&row.fuzz)))
                .collect(),
            slacks: model.rows.iter().map(|row| row.slack).collect(),
            rows_of,
            integer: (0..model.variables()).map(|j| model.is_integer(j)).collect(),
            resolution: model.resolution.clone(),
            constant: model.constant_range().widen(stray(&model.fuzz)),
        }
    }

    /// Narrows `domain`, keeping every feasible point whose objective is at most `cutoff`.
    /// Starts from the rows of the `changed` variables, or from all rows.
    pub fn run(
        &self,
        domain: &mut [Interval],
        cutoff: f64,
        changed: Option<&[usize]>,
    ) -> Propagated {
        self.run_on(None, domain, cutoff, changed)
    }

    /// The same, and tells the `trail` of the box.
    pub(super) fn run_on(
        &self,
        trail: Option<&mut Trail>,
        domain: &mut [Interval],
        cutoff: f64,
        changed: Option<&[usize]>,
    ) -> Propagated {
        let objective = self.sides.len();
        let (queue, queued) = (VecDeque::new(), vec![false; objective + 1]);
        let mut run = Run {
            propagator: self,
            domain,
            queue,
            queued,
            changes: 0,
            ranges: Vec::new(),
            tails: Vec::new(),
            row: 0,
            deductions: trail.is_some().then(Vec::new),
        };
        match changed {
            Some(variables) => variables.iter().for_each(|&j| run.wake(j)),
            None => (0..objective).for_each(|k| run.enqueue(k)),
        }
        run.enqueue(objective);
        let mut outcome = Propagated { work: 100 + objective as u64 / 16, ..Propagated::default() };
        for _ in 0..VISITS_PER_ROW * (objective + 1) {
            let Some(k) = run.queue.pop_front() else { break };
            (run.queued[k], run.row) = (false, k);
            let side =
                self.sides.get(k).copied().unwrap_or(Interval::at_most(cutoff) - self.constant);
            let before = run.changes;
            outcome.work +=
                if side == Interval::ALL { 0 } else { 30 + 30 * self.rows[k].len() as u64 };
            let mut fails = |side: Interval| run.visit(&self.rows[k], side).is_none();
            outcome.empty = side != Interval::ALL
                && fails(side)
                && self.slacks.get(k).is_none_or(|&slack| fails(side.widen(slack)));
            outcome.used_cutoff |= k == objective && (outcome.empty || run.changes > before);
            if outcome.empty {
                break;
            }
        }
        if let (Some(trail), Some(sheet), Some(deductions)) = (trail, &self.sheet, run.deductions) {
            if !deductions.is_empty() {
                trail.push(Event::Deduced(sheet.clone(), deductions.into()));
            }
            if outcome.empty {
                trail.offer(f64::INFINITY, Ground::Row(sheet.clone(), run.row));
            }
        }
        outcome
    }

    /// The bound that the objective's range on `domain` gives, which the `trail` of that box is told.
    pub(super) fn least(&self, domain: &[Interval], trail: Option<&mut Trail>) -> f64 {
        let objective = self.sides.len();
        let groups = self.rows[objective].iter();
        let least = groups.fold(self.constant, |sum, group| sum + group.range(domain)).lo;
        self.blame(objective, least, trail);
        least
    }

    /// Tells a `trail` that this row leaves no point of its box below `value`.
    pub(super) fn blame(&self, row: usize, value: f64, trail: Option<&mut Trail>) {
        if let (Some(trail), Some(sheet)) = (trail, &self.sheet) {
            trail.offer(value, Ground::Row(sheet.clone(), row));
        }
    }
}

impl Run<'_> {
    fn enqueue(&mut self, row: usize) {
        if !std::mem::replace(&mut self.queued[row], true) {
            self.queue.push_back(row);
        }
    }

    fn wake(&mut self, variable: usize) {
        for &row in &self.propagator.rows_of[variable] {
            self.enqueue(row);
        }
    }

    /// `None` if the row cannot hold.
    fn visit(&mut self, groups: &[Group], side: Interval) -> Option<()> {
        self.ranges.clear();
        let mut total = Interval::ZERO;
        for group in groups.iter().rev() {
            let range = group.range(self.domain);
            self.ranges.push((range, total));
            total = total + range;
        }
        if total.intersect(side).is_empty() {
            return None;
        }
        if total.lo >= side.lo && total.hi <= side.hi {
            return Some(());
        }
        let mut before = Interval::ZERO;
        for group in groups {
            let (range, after) = self.ranges.pop()?;
            let target = side - before - after;
            before = before + range;
            if target.lo > range.lo || target.hi < range.hi {
                self.narrow_group(group, target)?;
            }
        }
        Some(())
    }

    fn narrow_group(&mut self, group: &Group, target: Interval) -> Option<()> {
        if group.is_linear() {
            return self.narrow(group.owner, target.over(group.slope.lo));
        }
        let slope = group.slope(self.domain);
        self.narrow(
            group.owner,
            self.domain[group.owner].solve_quadratic(group.square, slope, target),
        )?;
        if group.partners.is_empty() {
            return Some(());
        }
        let x = self.domain[group.owner];
        let needed = slope.solve_product(x, target - x.square().scale(group.square));
        if needed == slope {
            return Some(());
        }
        if needed.is_empty() {
            return None;
        }
        self.tails.clear();
        let mut tail = Interval::ZERO;
        for &(k, v) in group.partners.iter().rev() {
            self.tails.push(tail);
            tail = tail + self.domain[k].scale(v);
        }
        let mut before = group.slope;
        for &(k, v) in &group.partners {
            let after = self.tails.pop()?;
            self.narrow(k, (needed - before - after).over(v))?;
            before = before + self.domain[k].scale(v);
        }
        Some(())
    }

    fn note(&mut self, j: usize, old: Interval, new: Interval) {
        if let Some(deductions) = &mut self.deductions {
            deductions.push(Deduction {
                row: self.row as u32,
                variable: j as u32,
                to: moved_ends(old, new),
            });
        }
    }

    fn narrow(&mut self, j: usize, allowed: Interval) -> Option<()> {
        let old = self.domain[j];
        let mut new = old.intersect(allowed);
        if self.propagator.integer[j] {
            let whole = new.integers(INTEGRALITY);
            if whole.is_empty() && !new.is_empty() {
                self.note(j, old, whole);
            }
            new = whole;
        }
        if new.is_empty() {
            return None;
        }
        // An end a hair off zero is the data's last digit, and must not be what excludes zero.
        if new.clamp(0.0).abs() < HAIR * self.propagator.resolution[j] {
            new = Interval::new(new.lo.min(0.0), new.hi.max(0.0)).intersect(old);
        }
        let width = if old.is_bounded() { old.width() } else { old.finite_magnitude().max(1.0) };
        let least = (PROGRESS * width).max(self.propagator.resolution[j]);
        let least = if self.propagator.integer[j] { least.min(0.5) } else { least };
        // Tiny moves are dropped too, as they would put bounds a hair away from round numbers. But
        // one that settles a sign or fixes the variable can be worth any amount.
        let moved = |gain: f64, end: f64| {
            (gain > 0.05 * least || (gain > 0.0 && (end == 0.0 || new.is_point())))
                && end.abs() < LARGEST_END
        };
        let lo = if moved(new.lo - old.lo, new.lo) { new.lo } else { old.lo };
        let hi = if moved(old.hi - new.hi, new.hi) { new.hi } else { old.hi };
        if (lo, hi) != (old.lo, old.hi) {
            self.domain[j] = Interval::new(lo, hi);
            self.changes += 1;
            self.note(j, old, self.domain[j]);
            if lo - old.lo > least || old.hi - hi > least {
                self.wake(j);
            }
        }
        Some(())
    }
}
