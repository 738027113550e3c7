//! The rows that multipliers act on: the model's own, and redundant ones derived from them.
//!
//! A row is named by its [`Source`], and written out for a given box when it is needed. So a row
//! made of bounds tightens with the box, and so does the allowance for its rounding.

use super::cut::merge;
use super::record::Term;
use super::{Clique, Factor, Source};
use crate::dual::Lift;
use crate::engine::sparse::SparseRows;
use crate::numeric::Interval;
use crate::presolve::{Model, WIDE};

/// Below this, neighbouring integers and their sum are doubles.
pub(super) const WHOLE: f64 = 1e15;

/// Σ terms + constant, by intervals that hold its exact coefficients.
#[derive(Clone, Debug)]
struct Linear {
    terms: Vec<(usize, Interval)>,
    constant: Interval,
    slack: f64,
}

impl Default for Linear {
    fn default() -> Self {
        Self { terms: Vec::new(), constant: Interval::ZERO, slack: 0.0 }
    }
}

impl Linear {
    fn set(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, constant: f64) {
        self.terms.clear();
        self.terms.extend(terms.into_iter().map(|(j, v)| (j, Interval::point(v))));
        (self.constant, self.slack) = (Interval::point(constant), 0.0);
    }

    /// Returns whether the factor is an equality, or `None` if there is no such factor.
    fn set_factor(&mut self, factor: Factor, model: &Model, domain: &[Interval]) -> Option<bool> {
        let mut is_zero = false;
        match factor {
            Factor::One => self.set([], 1.0),
            Factor::Lower(j) => self.set([(j, 1.0)], -domain[j].lo),
            Factor::Upper(j) => self.set([(j, -1.0)], domain[j].hi),
            Factor::Variable(j) => self.set([(j, 1.0)], 0.0),
            Factor::RowLower(k) | Factor::RowUpper(k) => {
                let row = &model.rows[k];
                let lower = factor == Factor::RowLower(k);
                let (sign, side) = if lower { (1.0, row.side.lo) } else { (-1.0, row.side.hi) };
                (row.body.is_linear() && row.fuzz.is_linear() && side.is_finite()).then_some(())?;
                self.set(row.body.linear().iter().map(|&(j, v)| (j, sign * v)), -sign * side);
                self.terms
                    .extend(row.fuzz.linear().iter().map(|&(j, e)| (j, Interval::new(-e, e))));
                (self.constant, self.slack) = (self.constant.widen(row.error), row.slack);
                is_zero = row.side.is_point();
            }
        }
        self.constant.is_bounded().then_some(is_zero)
    }

    /// About the largest absolute value on the box, counting finite ends only.
    fn reach(&self, domain: &[Interval]) -> f64 {
        let terms = self.terms.iter().map(|&(j, v)| v.magnitude() * domain[j].finite_magnitude());
        terms.sum::<f64>() + self.constant.magnitude()
    }
}

/// A row as it is being written, but for its terms.
struct Head {
    side: Interval,
    error: f64,
    slack: f64,
}

impl Head {
    /// Of Σ terms + `constant` ≥ 0, or = 0.
    fn against_zero(constant: Interval, is_equality: bool) -> Self {
        let (side, error) = match is_equality {
            true => (Interval::point(-constant.middle()), constant.radius()),
            false => (Interval::at_least(-constant.hi), 0.0),
        };
        Self { side, error, slack: 0.0 }
    }
}

/// Valid rows, written out in the lifted space.
#[derive(Clone, Debug, Default)]
pub struct Rows {
    sources: Vec<Source>,
    terms: SparseRows,
    sides: Vec<Interval>,
    errors: Vec<f64>,
    fuzz: SparseRows,
    slacks: Vec<f64>,
    cutoff: Option<f64>,
    /// Empty unless the model is recorded.
    recorded: Vec<Term>,
    /// The row being written: terms whose coefficients are exact and whose columns are distinct,
    /// or else terms that are neither.
    plain: Vec<(usize, f64)>,
    rough: Vec<(usize, Interval)>,
    factors: [Linear; 2],
}

impl Rows {
    pub fn len(&self) -> usize {
        self.sources.len()
    }

    pub fn sources(&self) -> &[Source] {
        &self.sources
    }

    /// Each row's terms, with no column twice.
    pub fn terms(&self) -> &SparseRows {
        &self.terms
    }

    pub fn sides(&self) -> &[Interval] {
        &self.sides
    }

    /// How far a feasible point can lie outside the side through rounding, apart from the fuzz.
    pub fn error(&self, row: usize) -> f64 {
        self.errors[row]
    }

    /// How far the exact coefficient can be from the rounded one, on wide or unbounded columns.
    pub(super) fn fuzz(&self, row: usize) -> &[(usize, f64)] {
        self.fuzz.row(row)
    }

    /// See [`crate::presolve::Row::slack`].
    pub fn slack(&self, row: usize) -> f64 {
        self.slacks[row]
    }

    /// The rows hold only at points whose objective is at most this.
    pub(super) fn cutoff(&self) -> f64 {
        self.cutoff.unwrap_or(f64::INFINITY)
    }

    pub(super) fn term(&self, row: usize) -> &Term {
        &self.recorded[row]
    }

    pub fn clear(&mut self) {
        self.recorded.clear();
        self.sources.clear();
        self.terms.clear();
        self.sides.clear();
        self.errors.clear();
        self.fuzz.clear();
        self.slacks.clear();
        self.cutoff = None;
    }

    /// Keeps the rows marked in `keep`.
    pub fn retain(&mut self, keep: &[bool]) {
        fn filter<T>(items: &mut Vec<T>, keep: &[bool]) {
            let mut marks = keep.iter();
            items.retain(|_| marks.next() == Some(&true));
        }
        filter(&mut self.sources, keep);
        filter(&mut self.recorded, keep);
        filter(&mut self.sides, keep);
        filter(&mut self.errors, keep);
        filter(&mut self.slacks, keep);
        self.terms.retain(keep);
        self.fuzz.retain(keep);
    }

    /// Appends the row for `domain`. False if it is not valid there, or needs a missing column.
    pub fn push(
        &mut self,
        source: Source,
        model: &Model,
        lift: &Lift,
        domain: &[Interval],
    ) -> bool {
        self.plain.clear();
        self.rough.clear();
        let Some(mut head) = self.write(&source, model, lift, domain) else { return false };
        merge(&mut self.rough);
        let mut fuzz = Vec::new();
        for &(column, range) in &self.rough {
            self.plain.push((column, range.middle()));
            if !range.is_point() {
                match lift.range(column, domain).magnitude() {
                    reach if reach <= WIDE => head.error += 1.001 * range.radius() * reach,
                    _ => fuzz.push((column, range.radius())),
                }
            }
        }
        let is_finite = self.rough.iter().all(|term| term.1.is_bounded()) && head.error.is_finite();
        if !is_finite || head.side.lo.is_nan() || head.side.lo == f64::INFINITY {
            return false;
        }
        self.terms.push(self.plain.iter().copied().filter(|term| term.1 != 0.0));
        self.fuzz.push(fuzz);
        if model.is_recorded() {
            self.recorded.push(Term::new(&source, model, domain));
        }
        self.sources.push(source);
        self.sides.push(head.side);
        self.errors.push(head.error);
        self.slacks.push(head.slack);
        true
    }

    fn write(
        &mut self,
        source: &Source,
        model: &Model,
        lift: &Lift,
        domain: &[Interval],
    ) -> Option<Head> {
        match *source {
            Source::Constraint(k) => Some(self.constraint(k, model, lift)),
            Source::Product(first, second) => self.product([first, second], model, lift, domain),
            Source::Square { variable, p, q } => {
                let neighbours = model.is_whole(variable) && p == p.floor() && q == p + 1.0;
                let square = lift.column(variable, variable).filter(|&c| c != variable)?;
                ((p == q || neighbours) && p.abs() < WHOLE).then_some(())?;
                self.plain.extend([(square, 1.0), (variable, -p - q)]);
                Some(Head::against_zero(Interval::point(p).scale(q), false))
            }
            Source::Perspective { variable, row, p } => {
                let (switch, own) = model.switch(row, variable)?;
                let square = lift.column(variable, variable).filter(|&c| c != variable)?;
                let (row, top) = (&model.rows[row], Interval::point(p).square().hi);
                top.is_finite().then_some(())?;
                self.plain.extend([(square, 1.0), (variable, -2.0 * p), (switch, top)]);
                let stray = 2.001 * (p / own).abs();
                let (error, slack) = (stray * row.error, stray * row.slack);
                Some(Head { side: Interval::at_least(0.0), error, slack })
            }
            Source::Clique(ref clique) => self.clique(clique, lift, domain),
            Source::Cut(ref cut) => {
                self.rough.extend(&cut.terms);
                self.cutoff = Some(self.cutoff().min(cut.cutoff));
                Some(Head { side: Interval::at_least(cut.floor), error: 0.0, slack: cut.slack })
            }
        }
    }

    fn constraint(&mut self, k: usize, model: &Model, lift: &Lift) -> Head {
        let row = &model.rows[k];
        self.plain.extend(lift.terms(&row.body));
        // A binary variable's square shares that variable's column.
        let squares = &self.plain[row.body.linear().len()..];
        if row.fuzz.nonzeros() > 0 || squares.iter().any(|term| term.0 < lift.variables()) {
            self.rough.extend(self.plain.drain(..).map(|(c, v)| (c, Interval::point(v))));
            self.rough.extend(lift.terms(&row.fuzz).map(|(c, e)| (c, Interval::new(-e, e))));
        }
        Head { side: row.side, error: row.error, slack: row.slack }
    }

    fn product(
        &mut self,
        factors: [Factor; 2],
        model: &Model,
        lift: &Lift,
        domain: &[Interval],
    ) -> Option<Head> {
        let [a, b] = &mut self.factors;
        let mut is_zero = a.set_factor(factors[0], model, domain)?;
        is_zero |= b.set_factor(factors[1], model, domain)?;
        if let [Factor::Lower(i), Factor::Upper(j)] = factors {
            is_zero |= i == j && model.is_two_valued(j, domain[j]);
        }
        let have_signs = !factors.iter().any(|factor| matches!(factor, Factor::Variable(_)));
        (is_zero || have_signs).then_some(())?;
        let head = Head::against_zero(a.constant * b.constant, is_zero);

        let bound = |factor: Factor| match factor {
            Factor::Lower(j) => Some((j, 1.0)),
            Factor::Upper(j) => Some((j, -1.0)),
            _ => None,
        };
        if let (Some((i, u)), Some((j, v))) = (bound(factors[0]), bound(factors[1]))
            && i != j
        {
            // A McCormick row, the commonest by far, has exact coefficients.
            let product = (lift.column(i, j)?, u * v);
            self.plain.extend([product, (i, u * b.constant.lo), (j, v * a.constant.lo)]);
            return Some(head);
        }
        multiply(a, b, 1.0, lift, &mut self.rough)?;
        Some(Head { slack: a.slack * b.reach(domain) + b.slack * a.reach(domain), ..head })
    }

    fn clique(&mut self, clique: &Clique, lift: &Lift, domain: &[Interval]) -> Option<Head> {
        let mut constant = Interval::point(-clique.floor());
        let unit = Interval::new(-1.0, 1.0);
        if clique.members().all(|(member, _)| member == 0 || domain[member - 1] == unit) {
            for (a, b, sign) in clique.pairs() {
                self.plain.push((if a == 0 { b - 1 } else { lift.column(a - 1, b - 1)? }, sign));
            }
            return Some(Head::against_zero(constant, false));
        }
        for (a, b, sign) in clique.pairs() {
            for (factor, member) in self.factors.iter_mut().zip([a, b]) {
                factor.set([], 1.0);
                let Some(j) = member.checked_sub(1) else { continue };
                let range = Some(domain[j]).filter(|range| range.is_bounded())?;
                if range.is_point() {
                    // A fixed variable may take any z in [−1, 1]; its value keeps a binary's sign.
                    factor.set([], if range.lo > 0.0 { 1.0 } else { -1.0 });
                } else {
                    let slope = Interval::point(1.0).over(range.radius());
                    factor.terms.push((j, slope));
                    factor.constant = slope.scale(-range.middle());
                }
            }
            let [first, second] = &self.factors;
            multiply(first, second, sign, lift, &mut self.rough)?;
            constant = constant + (first.constant * second.constant).scale(sign);
        }
        Some(Head::against_zero(constant, false))
    }
}

/// Appends the nonconstant terms of sign·a·b.
fn multiply(
    a: &Linear,
    b: &Linear,
    sign: f64,
    lift: &Lift,
    out: &mut Vec<(usize, Interval)>,
) -> Option<()> {
    let signed = |term: Interval| if sign > 0.0 { term } else { -term };
    for &(i, u) in &a.terms {
        for &(j, v) in &b.terms {
            out.push((lift.column(i, j)?, signed(u * v)));
        }
        out.push((i, signed(u * b.constant)));
    }
    out.extend(b.terms.iter().map(|&(j, v)| (j, signed(v * a.constant))));
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Problem;
    use crate::engine::sparse::gather;
    use crate::presolve::Tolerances;

    /// The row is linear in each variable, so its least value on the box is at a corner.
    #[test]
    fn a_clique_of_any_size_holds_on_its_box_and_touches_it() {
        const N: usize = Clique::LARGEST;
        let mut rng = fastrand::Rng::with_seed(1);
        let model = Model::new(&Problem::new(N).unwrap(), Tolerances::NONE);
        let lift = Lift::dense(&model, vec![(0..N).collect()]);
        for size in (3..=N).step_by(2) {
            for (lo, hi) in [(-1.0, 1.0), (0.0, 1.0), (0.1, 0.7)].repeat(5) {
                let mut members: Vec<_> = (0..=N).map(|member| (member, rng.bool())).collect();
                rng.shuffle(&mut members);
                let clique = Source::Clique(Clique::new(&mut members[..size]).unwrap());
                let mut rows = Rows::default();
                assert!(rows.push(clique, &model, &lift, &[Interval::new(lo, hi); N]));
                let slack = |corner: usize| {
                    let x = |j: usize| if corner >> j & 1 == 1 { hi } else { lo };
                    let products = lift.products().map(|(_, i, j)| x(i) * x(j));
                    let z: Vec<f64> = (0..N).map(x).chain(products).collect();
                    gather(rows.terms().row(0), &z) - rows.sides()[0].lo
                };
                assert!((0..1 << N).map(slack).fold(f64::INFINITY, f64::min).abs() < 1e-9);
            }
        }
    }
}
