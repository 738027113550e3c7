//! Special ordered sets: at most one member is nonzero (SOS1), or two neighbours are (SOS2).
//!
//! Both say that xᵢxⱼ = 0 for each pair in conflict. Where the bounds give xⱼ a sign sⱼ, terms cannot
//! cancel, so pairs share a row:
//!
//! - all pairs with two signs: Σ sᵢsⱼxᵢxⱼ ≤ 0;
//! - a member with no sign, against those with one: xᵢ·Σ sⱼxⱼ = 0;
//! - each pair with no sign: xᵢxⱼ = 0.
//!
//! An SOS1 of binaries is just Σ xⱼ ≤ 1.

use super::{INF, is_binary};
use crate::formats::draft::push;
use crate::formats::fault::{at, malformed};
use crate::model::printable;
use crate::{Constraint, Error, Problem, Quadratic, Result, limits};

/// A set of n members makes about n²/2 products, so a small file could otherwise fill the memory.
const MAX_PAIRS: usize = 5_000_000;

#[derive(Clone, Copy, PartialEq)]
pub enum SetKind {
    One,
    Two,
}

impl SetKind {
    /// From `S1` or `S2`.
    pub fn parse(word: &str) -> Option<Self> {
        match word {
            "S1" | "s1" => Some(Self::One),
            "S2" | "s2" => Some(Self::Two),
            _ => None,
        }
    }

    /// Members conflict when they stand at least this many places apart.
    fn distance(self) -> usize {
        if self == Self::One { 1 } else { 2 }
    }
}

struct Member {
    variable: usize,
    weight: Option<f64>,
    line: usize,
}

pub struct Set<'a> {
    /// May be empty.
    pub name: &'a str,
    pub line: usize,
    kind: SetKind,
    members: Vec<Member>,
}

impl<'a> Set<'a> {
    pub fn new(name: &'a str, kind: SetKind, line: usize) -> Self {
        Self { name, line, kind, members: Vec::new() }
    }

    pub fn add(&mut self, variable: usize, weight: Option<f64>, line: usize) -> Result<()> {
        push(&mut self.members, Member { variable, weight, line }, "members", line)
    }

    pub fn ends_with(&self, variable: usize) -> bool {
        self.members.last().is_some_and(|member| member.variable == variable)
    }

    /// The variables in the order of their weights, or as listed if there are none.
    fn ordered(mut self, problem: &Problem, name: &str) -> Result<Vec<usize>> {
        let fault = |member: &Member, cause: &str| -> Error {
            let (variable, set) = (problem.shown_name(member.variable), printable(name));
            malformed(member.line, format!("{variable} in the set {set} {cause}"))
        };
        let mut by_variable: Vec<_> = self.members.iter().collect();
        by_variable.sort_by_key(|member| member.variable);
        if let Some(pair) = by_variable.windows(2).find(|p| p[0].variable == p[1].variable) {
            return Err(fault(pair[1], "is listed twice"));
        }
        if self.kind == SetKind::Two && self.members.iter().any(|member| member.weight.is_some()) {
            if let Some(member) = self.members.iter().find(|member| member.weight.is_none()) {
                return Err(fault(member, "has no weight, but others have one"));
            }
            self.members.sort_by(|a, b| a.weight.partial_cmp(&b.weight).expect("none is NaN"));
            if let Some(pair) = self.members.windows(2).find(|p| p[0].weight == p[1].weight) {
                return Err(fault(&pair[1], "has the weight of another, so the order is unclear"));
            }
        }
        Ok(self.members.iter().map(|member| member.variable).collect())
    }
}

/// Appends the rows of each set. The variables' bounds must be final.
pub fn add_sets(problem: &mut Problem, sets: Vec<Set>) -> Result<()> {
    let mut pairs = 0;
    for (set, number) in sets.into_iter().zip(1..) {
        let name = if set.name.is_empty() { format!("sos{number}") } else { set.name.into() };
        let (kind, line) = (set.kind, set.line);
        let members = set.ordered(problem, &name)?;
        let rows = if kind == SetKind::One && members.iter().all(|&j| is_binary(problem, j)) {
            let body = Quadratic::from_terms([], members.iter().map(|&j| (j, 1.0)));
            vec![Constraint { body, lower: -INF, upper: 1.0 }]
        } else {
            let partners = members.len().saturating_sub(kind.distance());
            pairs += partners.saturating_mul(partners + 1) / 2;
            limits::check("pairs of members in SOS sets", pairs, MAX_PAIRS).map_err(at(line))?;
            products(problem, &members, kind.distance())
        };
        let several = rows.len() > 1;
        for (Constraint { body, lower, upper }, part) in rows.into_iter().zip(1..) {
            let name = if several { format!("{name}_{part}") } else { name.clone() };
            problem.add_named_constraint(&name, body, lower, upper).map_err(at(line))?;
        }
    }
    Ok(())
}

/// The three kinds of row in the module's header.
fn products(problem: &Problem, x: &[usize], distance: usize) -> Vec<Constraint> {
    let signs: Vec<_> = x.iter().map(|&j| sign(problem, j)).collect();
    let (mut rows, mut signed) = (Vec::new(), Vec::new());
    let mut add = |terms: Vec<(usize, usize, f64)>, lower: f64| {
        if !terms.is_empty() {
            rows.push(Constraint { body: Quadratic::from_terms(terms, []), lower, upper: 0.0 });
        }
    };
    for i in 0..x.len() {
        let earlier = 0..(i + 1).saturating_sub(distance);
        let later = i + distance..x.len();
        if let Some(own) = signs[i] {
            signed.extend(later.filter_map(|j| Some((x[i], x[j], own * signs[j]?))));
            continue;
        }
        let partners = earlier.chain(later.clone());
        add(partners.filter_map(|j| Some((x[i], x[j], signs[j]?))).collect(), 0.0);
        for j in later.filter(|&j| signs[j].is_none()) {
            add(vec![(x[i], x[j], 1.0)], 0.0);
        }
    }
    add(signed, -INF);
    rows
}

fn sign(problem: &Problem, j: usize) -> Option<f64> {
    if problem.lower()[j] >= 0.0 { Some(1.0) } else { (problem.upper()[j] <= 0.0).then_some(-1.0) }
}
