//! The steps that keep some optimum, though not every point. Each first forgets the facts that
//! moving a point could break, which only lets more points in.

use std::collections::BTreeSet;

use super::number::Number;
use super::range::Range;
use super::state::State;
use super::{Verified, require};

impl State {
    /// Forgets the facts that have one of these variables. The one about the objective stays, as
    /// no move makes that worse.
    fn forget(&mut self, is_moved: impl Fn(u32) -> bool) {
        for fact in &mut self.facts[1..] {
            fact.take_if(|fact| fact.polynomial.variables().any(&is_moved));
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
            self.forget(|j| moved.contains(&j));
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
        let centred = self.objective.moved(|k| {
            let is_fixed = self.variables[k as usize].range.value().is_some();
            [if is_fixed { &zero } else { &one }, middles[k as usize].as_ref().unwrap_or(&zero)]
        })?;
        let is_even = centred.terms().iter().all(|term| (term.0 == 0) == (term.1 == 0));
        require(is_even, "mirroring the box changes the objective")?;
        self.forget(|_| true);
        middles[j as usize].clone().into_iter().for_each(|middle| range.narrow(middle, true));
        self.set_range(j, range);
        Ok(())
    }
}
