//! What is known at one place in a proof, and the steps that change it.
//!
//! A proof of a bound supposes a feasible point with a better value. Each step keeps this true: if
//! there is such a point, then one satisfies the facts and the box, either here or with one of the
//! open claims in place of its assumption. The last refutation shows that there is none.

use std::borrow::Cow;

use super::combine::Combination;
use super::number::Number;
use super::polynomial::Polynomial;
use super::range::{Range, most};
use super::step::Step;
use super::{Fault, Verified, require, within_memory};
use crate::{Problem, Sense};

/// The most claims that may be open at once.
const MOST_DEPTH: usize = 100_000;
/// What a fact counts for beside its polynomial, with the variable or the bounds that come with it.
const FACT_WORDS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sign {
    Zero,
    Positive,
    Nonnegative,
    Any,
}

pub struct Fact {
    pub polynomial: Polynomial,
    pub sign: Sign,
}

#[derive(Default)]
pub(super) struct Variable {
    pub range: Range,
    origin: Number,
    /// The range less the origin.
    moved: Range,
}

/// An open claim, and how much there was before it.
struct Scope {
    claim: Polynomial,
    facts: usize,
    variables: usize,
    changes: usize,
    words: usize,
}

pub struct State {
    pub(super) one: Polynomial,
    /// As a minimisation.
    pub(super) objective: Polynomial,
    /// Entry 0 stands for the constant, and is not used.
    pub(super) variables: Vec<Variable>,
    pub(super) facts: Vec<Option<Fact>>,
    scopes: Vec<Scope>,
    /// The ranges that the open claims have replaced.
    changes: Vec<(u32, Range)>,
    /// The depth from which some range is empty.
    pub(super) empty_from: Option<usize>,
    /// The memory of the facts, and apart from it that of the origins, which outlast a claim.
    words: usize,
    origin_words: usize,
    is_finished: bool,
}

impl State {
    /// Supposes a feasible point, with a value that is better than `bound` if there is one.
    pub fn new(problem: &Problem, bound: Option<&Number>) -> Self {
        let constant = Number::of(problem.constant()).expect("a problem's constant is finite");
        let objective = Polynomial::of(problem.objective()).plus(constant);
        let is_least = problem.sense() == Sense::Minimize;
        let objective = if is_least { objective } else { objective.negated() };
        let better = bound.map(|bound| Fact {
            polynomial: objective.negated().plus(if is_least { bound.clone() } else { -bound }),
            sign: Sign::Positive,
        });
        let mut state = Self {
            one: Polynomial::default().plus(Number::ONE),
            objective,
            variables: (0..=problem.num_variables()).map(|_| Variable::default()).collect(),
            facts: vec![better],
            scopes: Vec::new(),
            changes: Vec::new(),
            empty_from: None,
            words: 0,
            origin_words: 0,
            is_finished: false,
        };
        for row in problem.constraints() {
            let body = Polynomial::of(&row.body);
            let sign = if row.lower == row.upper { Sign::Zero } else { Sign::Nonnegative };
            let below = Number::of(row.upper).map(|side| body.negated().plus(side));
            let above = Number::of(-row.lower).map(|side| body.plus(side));
            state.facts.extend([above, below].map(|side| Some(Fact { polynomial: side?, sign })));
        }
        for j in 0..problem.num_variables() {
            let grid = problem.integer()[j].then_some([Number::ZERO, Number::ONE]);
            let mut range = Range { grid, ..Range::default() };
            Number::of(problem.lower()[j]).into_iter().for_each(|end| range.narrow(end, false));
            Number::of(problem.upper()[j]).into_iter().for_each(|end| range.narrow(end, true));
            state.set_range(j as u32 + 1, range);
        }
        state
    }

    /// Whether the first supposition is refuted.
    pub fn is_finished(&self) -> bool {
        self.is_finished
    }

    /// Whether some variable has no value left.
    pub fn is_empty(&self) -> bool {
        self.empty_from.is_some()
    }

    pub fn depth(&self) -> usize {
        self.scopes.len()
    }

    /// The numbers that the next fact and the next variable will have.
    pub fn next(&self) -> (usize, u32) {
        (self.facts.len(), self.variables.len() as u32)
    }

    pub fn fact(&self, id: usize) -> Verified<&Fact> {
        let fact = self.facts.get(id).and_then(Option::as_ref);
        fact.ok_or_else(|| Fault::Invalid(format!("there is no fact {id} here")))
    }

    fn variable(&self, j: u32) -> Verified<&Variable> {
        let variable = self.variables.get(j as usize).filter(|_| j > 0);
        variable.ok_or_else(|| Fault::Invalid(format!("there is no variable {j} here")))
    }

    pub fn range(&self, j: u32) -> Verified<&Range> {
        Ok(&self.variable(j)?.range)
    }

    pub fn origin(&self, j: u32) -> Verified<&Number> {
        Ok(&self.variable(j)?.origin)
    }

    pub(super) fn set_range(&mut self, j: u32, range: Range) {
        if range.is_empty() {
            self.empty_from.get_or_insert(self.scopes.len());
        }
        let variable = &mut self.variables[j as usize];
        variable.moved = range.less(&variable.origin);
        let old = std::mem::replace(&mut variable.range, range);
        self.changes.extend((!self.scopes.is_empty()).then_some((j, old)));
    }

    /// The same function of the variables less their origins.
    pub fn recentred<'a>(&self, polynomial: &'a Polynomial) -> Verified<Cow<'a, Polynomial>> {
        let mut is_moved = false;
        for j in polynomial.variables() {
            is_moved |= !self.origin(j)?.is_zero();
        }
        if !is_moved {
            return Ok(Cow::Borrowed(polynomial));
        }
        let one = Number::ONE;
        polynomial.moved(|j| [&one, &self.variables[j as usize].origin]).map(Cow::Owned)
    }

    /// At least the greatest value of a recentred polynomial, unless none is found.
    pub fn most(&self, polynomial: &Polynomial, owners: &[u32]) -> Option<Number> {
        let mut places: Vec<(u32, u64)> = owners.iter().copied().zip(0..).collect();
        places.sort_unstable();
        let rank = |j: u32| match places.get(places.partition_point(|place| place.0 < j)) {
            Some(&(owner, place)) if owner == j => place,
            _ => u64::MAX,
        };
        most(polynomial, |j| &self.variables[j as usize].moved, rank)
    }

    pub fn apply(&mut self, step: &Step) -> Verified {
        require(!self.is_finished, "the proof has ended before this step")?;
        match step {
            Step::Claim(claim) => self.assume(claim),
            Step::Refute(items) => {
                let mut combination = Combination::default();
                if !self.is_empty() {
                    items.iter().try_for_each(|item| self.combine(&mut combination, item))?;
                }
                self.refute(combination)
            }
            Step::Define(form) => {
                self.recentred(form)?;
                require(form.degree() <= 1, "a definition is not linear")?;
                let mut terms = form.negated().terms().to_vec();
                terms.push((0, self.next().1, Number::ONE));
                self.variables.push(Variable::default());
                self.learn(Polynomial::new(terms), Sign::Zero)
            }
            Step::Origin(origins) => origins.iter().try_for_each(|(j, origin)| {
                self.origin_words -= self.origin(*j)?.words();
                self.origin_words += origin.words();
                self.hold(0)?;
                let variable = &mut self.variables[*j as usize];
                (variable.moved, variable.origin) = (variable.range.less(origin), origin.clone());
                Ok(())
            }),
            Step::Ends(fact, variables) => self.keep_ends(*fact, variables),
            Step::Mirror(j) => self.keep_lower_half(*j),
        }
    }

    fn assume(&mut self, claim: &Polynomial) -> Verified {
        if self.scopes.len() >= MOST_DEPTH {
            return Err(Fault::Unreadable(format!("more than {MOST_DEPTH} claims are open")));
        }
        self.recentred(claim)?;
        let (kept, opposite, sign) = match self.grid_of(claim)? {
            // Its least value from zero on, and its greatest below zero.
            Some([base, step]) => {
                let kept = claim.clone().plus(-&base.remainder(&step));
                let opposite = kept.negated().plus(-&step);
                (kept, opposite, Sign::Nonnegative)
            }
            None => (claim.clone(), claim.negated(), Sign::Positive),
        };
        let (facts, variables) = (self.facts.len(), self.variables.len());
        let (changes, words) = (self.changes.len(), self.words);
        self.scopes.push(Scope { claim: kept, facts, variables, changes, words });
        self.learn(opposite, sign)
    }

    /// If a polynomial takes only the values base + k·step, and more than one: those two.
    fn grid_of(&self, polynomial: &Polynomial) -> Verified<Option<[Number; 2]>> {
        let zero = Number::ZERO;
        let map = |j: u32| {
            let range = &self.variables[j as usize].range;
            let on_grid = range.grid.as_ref().map(|[base, step]| [step, base]);
            range.value().map(|value| [&zero, value]).or(on_grid)
        };
        if !polynomial.variables().all(|j| map(j).is_some()) {
            return Ok(None);
        }
        let whole = polynomial.moved(|j| map(j).unwrap_or([&zero; 2]))?;
        let terms = whole.terms().iter().filter(|term| term.1 > 0);
        let step = terms.fold(Number::ZERO, |step, term| step.common_step(&term.2));
        Ok((!step.is_zero()).then(|| [whole.coefficient(0, 0), step]))
    }

    pub(super) fn hold(&mut self, words: usize) -> Verified {
        self.words += words;
        // An origin is also in both ends and the grid of its moved range.
        within_memory(self.words + 4 * self.origin_words)
    }

    /// Adds a fact. One of the form ±xⱼ + c also narrows the box.
    fn learn(&mut self, polynomial: Polynomial, sign: Sign) -> Verified {
        if let [(0, j @ 1.., slope)] | [(0, 0, _), (0, j, slope)] = polynomial.terms()
            && (*slope == Number::ONE || -slope == Number::ONE)
        {
            let mut range = self.range(*j)?.clone();
            self.hold(range.words())?;
            range.narrow(-&(slope * &polynomial.coefficient(0, 0)), slope.sign().is_lt());
            self.set_range(*j, range);
        }
        self.hold(FACT_WORDS + polynomial.words())?;
        self.facts.push(Some(Fact { polynomial, sign }));
        Ok(())
    }

    /// Closes the innermost claim, or the whole proof. Nothing changes if that does not follow.
    pub fn refute(&mut self, combination: Combination) -> Verified {
        if self.empty_from.is_none() {
            let most = self.most(&combination.sum.finish(), &combination.owners);
            let sign = most.ok_or("the sum has no upper bound on the box")?.sign();
            require(
                sign.is_lt() || (sign.is_eq() && combination.is_strict),
                "the sum is not below zero on the box",
            )?;
        }
        match self.withdraw() {
            Some(claim) => self.learn(claim, Sign::Nonnegative),
            None => {
                self.is_finished = true;
                Ok(())
            }
        }
    }

    /// Forgets the innermost claim and all that came after it, and returns it.
    pub fn withdraw(&mut self) -> Option<Polynomial> {
        let scope = self.scopes.pop()?;
        for (j, range) in self.changes.drain(scope.changes..).rev() {
            let variable = &mut self.variables[j as usize];
            (variable.moved, variable.range) = (range.less(&variable.origin), range);
        }
        for variable in self.variables.drain(scope.variables..) {
            self.origin_words -= variable.origin.words();
        }
        self.facts.truncate(scope.facts);
        self.words = scope.words;
        self.empty_from = self.empty_from.filter(|&depth| depth <= self.scopes.len());
        Some(scope.claim)
    }
}
