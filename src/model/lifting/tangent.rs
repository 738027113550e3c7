//! A problem with formulas to first order at a point, in its own variables. Multipliers are fitted
//! on that, since the added variables may differ in size by any factor.

use faer::fx128;

use super::definition::Definition;
use super::polynomial::Polynomial;
use crate::numeric::Interval;
use crate::{Problem, Quadratic};

/// The arguments of a maximum are level if they differ by this share of what can move them.
const LEVEL: f64 = 1e-7;
/// All gradients together have at most this many terms.
const MOST_TERMS: usize = 5_000_000;

/// The gradient of each variable so far.
struct Chain<'a> {
    x: &'a [f64],
    gradients: Vec<Quadratic>,
    terms: usize,
}

impl Chain<'_> {
    /// The gradient of Σ weight·variable.
    fn of_sum(&mut self, weights: impl IntoIterator<Item = (usize, f64)>) -> Option<Quadratic> {
        let mut terms = Vec::new();
        for (j, weight) in weights {
            self.terms += self.gradients[j].nonzeros();
            (self.terms <= MOST_TERMS).then_some(())?;
            terms.extend(self.gradients[j].linear().iter().map(|&(k, v)| (k, weight * v)));
        }
        Some(Quadratic::from_terms([], terms))
    }

    /// The gradient of factor·`p`, plus that of the `other` variable with its weight.
    fn of(
        &mut self,
        p: &Polynomial,
        factor: f64,
        other: Option<(usize, f64)>,
    ) -> Option<Quadratic> {
        let x = self.x;
        let crossed = p.products.iter().flat_map(|&(i, j, v)| [(i, v * x[j]), (j, v * x[i])]);
        let own = Quadratic::from_terms([], p.linear.iter().copied().chain(crossed));
        self.of_sum(own.linear().iter().map(|&(j, v)| (j, factor * v)).chain(other))
    }
}

impl Problem {
    /// For a lifted problem and its point `x`: a linear problem with the source's slopes, and the
    /// point in that. The source's variables and constraints come first. Each maximum whose
    /// arguments are level adds a variable that is above both.
    pub(crate) fn tangent_at(&self, x: &[f64]) -> Option<(Self, Vec<f64>)> {
        let (lifting, sizes) = (self.lifting()?, self.sizes_at(x));
        let (source, mut point) = (&lifting.source, lifting.own(x).to_vec());
        let unit = |j: usize| Quadratic::from_terms([], [(j, 1.0)]);
        let mut chain = Chain { x, gradients: (0..point.len()).map(unit).collect(), terms: 0 };
        let precise: Vec<fx128> = x.iter().map(|&v| v.into()).collect();
        let mut kinks = Vec::new();
        for (w, definition) in (point.len()..).zip(&lifting.definitions) {
            let gradient = match definition {
                Definition::Equal(p) => chain.of(p, 1.0, None)?,
                Definition::Share(p, divisor) => chain.of(p, 1.0 / divisor, None)?,
                Definition::Quotient(p, j) => {
                    chain.of(p, 1.0 / x[*j], Some((*j, -x[w] / x[*j])))?
                }
                Definition::Root(p) => {
                    chain.of(p, if x[w] > 0.0 { 0.5 / x[w] } else { 0.0 }, None)?
                }
                Definition::Max(a, b) => match (a.value(&precise) - b.value(&precise)).0 {
                    lead if lead.abs() > LEVEL * sizes[w] => {
                        chain.of(if lead > 0.0 { a } else { b }, 1.0, None)?
                    }
                    _ => {
                        kinks.extend([(w, a), (w, b)]);
                        point.push(0.0);
                        unit(point.len() - 1)
                    }
                },
            };
            chain.gradients.push(gradient);
        }

        let mut tangent = Self::new(point.len()).ok()?;
        tangent.set_sense(self.sense());
        for j in 0..source.num_variables() {
            tangent.set_variable_bounds(j, source.lower()[j], source.upper()[j]).ok()?;
            tangent.set_integer(j, source.integer()[j]).ok()?;
        }
        let slopes = chain.of(&Polynomial::of(self.objective(), 0.0), 1.0, None)?;
        tangent.set_objective(slopes, 0.0).ok()?;
        let mut add = |slopes: Quadratic, room: Interval| {
            let value = slopes.value(&point);
            tangent.add_constraint(slopes, value + room.lo, value + room.hi).ok()
        };
        for row in &self.constraints()[..source.num_constraints()] {
            add(chain.of(&Polynomial::of(&row.body, 0.0), 1.0, None)?, row.room(x))?;
        }
        for (w, argument) in kinks {
            add(chain.of(argument, -1.0, Some((w, 1.0)))?, Interval::at_least(0.0))?;
        }
        Some((tangent, point))
    }
}
