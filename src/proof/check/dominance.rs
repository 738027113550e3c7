//! The steps that keep some optimum, though not every point. Each first forgets the facts that
//! moving a point could break, which only lets more points in.

use std::collections::BTreeSet;

use super::number::Number;
use super::polynomial::Polynomial;
use super::range::Range;
use super::state::State;
use super::{Verified, require};

impl State {
    /// The fact about the objective always stays, as no move makes that worse.
    fn forget(&mut self, may_break: impl Fn(&Polynomial) -> bool) {
        for fact in &mut self.facts[1..] {
            fact.take_if(|fact| may_break(&fact.polynomial));
        }
    }

    pub(super) fn keep_ends(
        &mut self,
        fact: Option<usize>,
        all: &[(u32, [Number; 2])],
    ) -> Verified {
        require(self.depth() == 0, "this step is allowed only outside every claim")?;
        for (j, [first, last]) in all {
            let [lower, upper] = self.range(*j)?.ends().ok_or("the variable is not bounded")?;
            require(
                first < last && first <= lower && upper <= last,
                "the variable can lie beyond these ends",
            )?;
            let mut range = Range { grid: Some([first.clone(), last - first]), ..Range::default() };
            let (lower, upper) = match fact {
                Some(id) => {
                    let parabola = &self.fact(id)?.polynomial;
                    let [a, b, c] =
                        [(*j, *j), (0, *j), (0, 0)].map(|(i, j)| parabola.coefficient(i, j));
                    let is_low = |x: &Number| (&(&(&(&a * x) + &b) * x) + &c).sign().is_le();
                    let is_own = parabola.variables().all(|k| k == *j) && a.sign().is_gt();
                    require(
                        is_own && is_low(first) && is_low(last),
                        "the fact allows values between the ends",
                    )?;
                    (lower, upper)
                }
                None => {
                    let is_concave = self.objective.coefficient(*j, *j).sign().is_le();
                    require(is_concave, "the objective is not concave in the variable")?;
                    (first, last)
                }
            };
            range.narrow(lower.clone(), false);
            range.narrow(upper.clone(), true);
            self.set_range(*j, range);
        }
        if fact.is_none() {
            let moved: BTreeSet<u32> = all.iter().map(|variable| variable.0).collect();
            self.forget(|fact| fact.variables().any(|j| moved.contains(&j)));
        }
        Ok(())
    }

    pub(super) fn keep_lower_half(&mut self, j: u32) -> Verified {
        require(self.depth() == 0, "this step is allowed only outside every claim")?;
        let middle = |range: &Range| range.ends().map(|[lower, upper]| (lower + upper).half());
        let middles: Vec<_> = self.variables.iter().map(|own| middle(&own.range)).collect();
        let mut range = self.range(j)?.clone();
        let is_bounded = |k: u32| middles[k as usize].is_some();
        require(
            self.objective.variables().chain([j]).all(is_bounded),
            "a variable is not bounded",
        )?;
        let (zero, one) = (Number::ZERO, Number::ONE);
        let is_fixed: Vec<bool> =
            self.variables.iter().map(|own| own.range.value().is_some()).collect();
        let is_even = |polynomial: &Polynomial| {
            let centred = polynomial.moved(|k| {
                let slope = if is_fixed[k as usize] { &zero } else { &one };
                [slope, middles[k as usize].as_ref().unwrap_or(&zero)]
            });
            polynomial.variables().all(is_bounded)
                && centred.is_ok_and(|own| own.terms().iter().all(|t| (t.0 == 0) == (t.1 == 0)))
        };
        require(is_even(&self.objective), "mirroring the box changes the objective")?;
        self.forget(|fact| !is_even(fact));
        middles[j as usize].clone().into_iter().for_each(|middle| range.narrow(middle, true));
        // Each halving makes an end longer.
        self.hold(range.words())?;
        self.set_range(j, range);
        Ok(())
    }
}
