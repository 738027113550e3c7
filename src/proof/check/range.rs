//! What is known of one variable, and how large a polynomial can be on a box.

use super::number::Number;
use super::polynomial::Polynomial;

/// A missing end is infinite.
#[derive(Clone, Debug, Default)]
pub struct Range {
    pub lower: Option<Number>,
    pub upper: Option<Number>,
    /// If the variable takes only the values base + k·step: those two. Its ends are then among them.
    pub grid: Option<[Number; 2]>,
}

impl Range {
    pub fn is_empty(&self) -> bool {
        self.ends().is_some_and(|[lower, upper]| lower > upper)
    }

    pub fn ends(&self) -> Option<[&Number; 2]> {
        Some([self.lower.as_ref()?, self.upper.as_ref()?])
    }

    pub fn words(&self) -> usize {
        let numbers = self.lower.iter().chain(&self.upper).chain(self.grid.iter().flatten());
        numbers.map(Number::words).sum()
    }

    /// Its one value, if it has no other.
    pub fn value(&self) -> Option<&Number> {
        self.lower.as_ref().filter(|_| self.lower == self.upper)
    }

    /// Takes in a bound, and rounds it inward to the grid.
    pub fn narrow(&mut self, end: Number, is_upper: bool) {
        let end = match &self.grid {
            Some([base, step]) if is_upper => &end - &(&end - base).remainder(step),
            Some([base, step]) => &end + &(base - &end).remainder(step),
            None => end,
        };
        let own = if is_upper { &mut self.upper } else { &mut self.lower };
        if own.as_ref().is_none_or(|old| (end < *old) == is_upper) {
            *own = Some(end);
        }
    }

    /// The range of the variable less `origin`.
    pub fn less(&self, origin: &Number) -> Self {
        let moved = |end: &Option<Number>| end.as_ref().map(|end| end - origin);
        let grid = self.grid.as_ref().map(|[base, step]| [base - origin, step.clone()]);
        Self { lower: moved(&self.lower), upper: moved(&self.upper), grid }
    }

    /// The greatest slope·x, unless there is none.
    fn most_of_line(&self, slope: &Number) -> Option<Number> {
        let end = if slope.sign().is_gt() { &self.upper } else { &self.lower };
        if slope.is_zero() { Some(Number::ZERO) } else { Some(end.as_ref()? * slope) }
    }

    /// At least the greatest a·x² + slope·x, unless there is none.
    fn most_of_parabola(&self, a: &Number, slope: &Number) -> Option<Number> {
        if a.is_zero() {
            return self.most_of_line(slope);
        }
        let at = |x: &Number| &(&(a * x) + slope) * x;
        let is_two_valued = (self.ends().zip(self.grid.as_ref()))
            .is_some_and(|([lower, upper], [_, step])| &(upper - lower) <= step);
        if a.sign().is_gt() || is_two_valued {
            return self.ends().map(|[lower, upper]| at(lower).max(at(upper)));
        }
        let rise = |x: &Number| (&(a * x) + &slope.half()).sign();
        Some(match (&self.lower, &self.upper) {
            (Some(lower), _) if rise(lower).is_le() => at(lower),
            (_, Some(upper)) if rise(upper).is_ge() => at(upper),
            _ => (slope * slope).half().half().over(&-a),
        })
    }

    /// At least the greatest a·x² + s·x for any s in `slopes`, unless there is none.
    fn most_of_group(&self, a: &Number, slopes: &Self) -> Option<Number> {
        let mut most = None;
        // Where x is positive the greatest slope counts, and where it is negative the least.
        for (slope, far_end, is_upper) in
            [(&slopes.upper, &self.upper, true), (&slopes.lower, &self.lower, false)]
        {
            let is_beyond_zero = |end: &Number| !end.is_zero() && end.sign().is_gt() == is_upper;
            if far_end.as_ref().is_none_or(is_beyond_zero) {
                most = most.max(Some(self.most_of_parabola(a, slope.as_ref()?)?));
            }
        }
        Some(most.unwrap_or(Number::ZERO))
    }
}

/// At least the greatest value of `polynomial` on a box that is not empty, unless none is found.
///
/// Each product belongs to the factor of lesser `rank`. That makes groups a·x² + (b + Σ qₖxₖ)·x,
/// which are bounded one by one.
pub fn most<'a>(
    polynomial: &Polynomial,
    range: impl Fn(u32) -> &'a Range,
    rank: impl Fn(u32) -> u64,
) -> Option<Number> {
    let mut terms: Vec<(u32, u32, &Number)> = Vec::with_capacity(polynomial.terms().len());
    for (i, j, c) in polynomial.terms().iter().filter(|term| term.1 > 0) {
        terms.push(if *i == 0 || rank(*j) < rank(*i) { (*j, *i, c) } else { (*i, *j, c) });
    }
    terms.sort_unstable_by_key(|term| term.0);
    let mut total = polynomial.coefficient(0, 0);
    for group in terms.chunk_by(|a, b| a.0 == b.0) {
        if let [(owner, 0, c)] = group {
            total = &total + &range(*owner).most_of_line(c)?;
            continue;
        }
        let (mut square, zero) = (&Number::ZERO, Some(Number::ZERO));
        let mut slopes = Range { lower: zero.clone(), upper: zero, grid: None };
        for &(owner, partner, c) in group {
            let (least, most) = match partner {
                0 => (Some(c.clone()), Some(c.clone())),
                _ if partner == owner => {
                    square = c;
                    continue;
                }
                _ => {
                    (range(partner).most_of_line(&-c).map(|v| -&v), range(partner).most_of_line(c))
                }
            };
            slopes.lower = slopes.lower.zip(least).map(|(sum, term)| &sum + &term);
            slopes.upper = slopes.upper.zip(most).map(|(sum, term)| &sum + &term);
        }
        total = &total + &range(group[0].0).most_of_group(square, &slopes)?;
    }
    Some(total)
}
