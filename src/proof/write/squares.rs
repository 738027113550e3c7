//! The squares that show a form to be semidefinite: the columns of a Cholesky factor, rounded. What
//! the rounding leaves over is bounded on the box, or by the diagonal where the box has no end.

use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{ColMut, Mat, Par};

use super::draft::Draft;
use super::numbers::{combined, exact, float, size};
use super::view::View;
use super::writer::Writer;
use crate::certify::{ConvexForm, Form, Matrix};
use crate::engine::dense::{cholesky, max_abs};
use crate::numeric::{Interval, components, power_of_two};
use crate::proof::check::combine::MOST_SQUARES;
use crate::proof::check::number::Number;
use crate::proof::check::polynomial::Polynomial;
use crate::proof::check::step::{Block, Factor, Item};

/// The bits of a factor's entries, as a rule and at most.
const USUAL_BITS: i32 = 30;
const MOST_BITS: i32 = 55;
/// A thorough search for the shift of the diagonal is this much more precise than the solver's.
const THOROUGH: f64 = 1e-3;

#[derive(Clone, Copy, PartialEq)]
pub enum Care {
    Usual,
    Thorough,
}

/// One independent part of the negated total.
struct Part {
    variables: Vec<u32>,
    domain: Vec<Interval>,
    /// By place among the variables.
    products: Vec<(usize, usize, f64)>,
    slopes: Vec<f64>,
    /// Its least value term by term.
    termwise: f64,
}

impl Writer<'_> {
    /// Whether squares can deal with a variable's terms: it is within `widest` of its units, or
    /// the total falls with its square.
    pub fn is_held(&self, total: &Polynomial, view: &View, widest: f64, j: u32) -> bool {
        j == 0
            || self.moved(j).magnitude() < widest * view.unit(j)
            || total.coefficient(j, j).sign().is_lt()
    }

    /// The draft with squares for each part of its total that gains by them. A variable beyond
    /// `widest` of its units is taken as free.
    pub fn with_squares(
        &self,
        draft: &Draft,
        view: &View,
        widest: f64,
        precision: f64,
        care: Care,
    ) -> Option<Draft> {
        let parts = self.parts(&draft.total, view, widest);
        let precision =
            precision / parts.len() as f64 * if care == Care::Usual { 1.0 } else { THOROUGH };
        // The root of the diagonal entry of each free variable that is in a block.
        let (mut items, mut roots) = (Vec::new(), vec![0.0; self.state.next().1 as usize]);
        for mut part in parts {
            let Some(lambda) = part.lambda(precision, care) else { continue };
            let shifts = part.shift(lambda);
            let members = part.variables.iter().map(|&j| self.centred(j)).collect();
            let is_bounded = part.domain.iter().all(|range| range.is_bounded());
            let bits = if is_bounded && care == Care::Usual { USUAL_BITS } else { MOST_BITS };
            let Some((block, own)) = factorised(members, &part.products, shifts, part.slopes, bits)
            else {
                continue;
            };
            items.push(Item::Block(block));
            let free = part
                .variables
                .iter()
                .zip(own)
                .zip(&part.domain)
                .filter(|pair| !pair.1.is_bounded());
            free.for_each(|((&j, root), _)| roots[j as usize] = root);
        }
        (!items.is_empty()).then_some(())?;
        let free: Vec<u32> = (0..roots.len() as u32).filter(|&j| roots[j as usize] > 0.0).collect();
        let draft = self.extended(draft.clone(), items);
        if free.is_empty() {
            return Some(draft);
        }
        let crossed = draft.total.terms().iter().filter(|term| term.0 != term.1);
        let pairs = crossed.filter(|(i, j, _)| roots[*i as usize] * roots[*j as usize] > 0.0);
        let cancelling = pairs.map(|(i, j, c)| {
            let (a, b) = (roots[*i as usize], roots[*j as usize]);
            let (first, second) = (self.centred(*i), self.centred(*j));
            let form = combined([
                (exact(a), &first),
                (exact(if c.sign().is_gt() { -b } else { b }), &second),
            ]);
            Item::Product(
                &size(c) * &exact(0.5 / (a * b)),
                Factor::Written(form.clone()),
                Factor::Written(form),
            )
        });
        let items = cancelling.chain([Item::Owners(free)]).collect();
        Some(self.extended(draft, items))
    }

    /// A variable less its origin.
    fn centred(&self, j: u32) -> Polynomial {
        Polynomial::line(
            j,
            Number::ONE,
            self.state.origin(j).map_or(Number::ZERO, |origin| -origin),
        )
    }

    fn parts(&self, total: &Polynomial, view: &View, widest: f64) -> Vec<Part> {
        let count = self.state.next().1;
        let ranges: Vec<Interval> = (0..count).map(|j| self.moved(j)).collect();
        let is_in = |j: u32| {
            j == 0 || (!ranges[j as usize].is_point() && self.is_held(total, view, widest, j))
        };
        let is_in: Vec<bool> = (0..count).map(is_in).collect();
        let terms = || {
            let all = total.terms().iter().map(|(i, j, c)| (*i as usize, *j as usize, c));
            all.filter(|&(i, j, _)| is_in[i] && is_in[j])
        };
        let edges = terms().filter(|&(i, j, _)| i > 0 && i != j).map(|(i, j, _)| (i, j));
        let (mut parts, mut places) = (Vec::new(), vec![None; ranges.len()]);
        for variables in
            components(ranges.len(), edges).into_iter().filter(|own| own.len() < MOST_SQUARES)
        {
            variables.iter().enumerate().for_each(|(k, &j)| places[j] = Some((parts.len(), k)));
            let is_free = |j: usize| ranges[j].magnitude() >= widest * view.unit(j as u32);
            parts.push(Part {
                domain: variables
                    .iter()
                    .map(|&j| if is_free(j) { Interval::ALL } else { ranges[j] })
                    .collect(),
                products: Vec::new(),
                slopes: vec![0.0; variables.len()],
                termwise: 0.0,
                variables: variables.into_iter().map(|j| j as u32).collect(),
            });
        }
        for (i, j, c) in terms() {
            let Some((number, second)) = places[j] else { continue };
            let (part, value) = (&mut parts[number], -float(c));
            match places[i] {
                Some((_, first)) => part.products.push((first, second, value)),
                None => part.slopes[second] = value,
            }
            part.termwise +=
                if i == j { ranges[j].square() } else { ranges[i] * ranges[j] }.scale(value).lo;
        }
        parts
    }
}

impl Part {
    /// The best weight for the products of the box's ends, unless no weight beats the terms alone.
    fn lambda(&self, precision: f64, care: Care) -> Option<f64> {
        let mut form = Form::new(self.domain.clone());
        self.products.iter().for_each(|&(i, j, v)| form.add(i, Some(j), v, 0.0, v.abs()));
        self.slopes.iter().enumerate().for_each(|(i, &v)| form.add(i, None, v, 0.0, v.abs()));
        let (value, lambda) = form.best_lambda(precision, care == Care::Thorough)?;
        (value > self.termwise).then_some(lambda)
    }

    /// Adds those products to the slopes, and returns what they add to the diagonal. They need no
    /// items, since the checker finds by itself that their sum is greatest at the ends.
    fn shift(&mut self, lambda: f64) -> Vec<f64> {
        let shift = |(slope, range): (&mut f64, &Interval)| {
            if !range.is_bounded() {
                return 0.0;
            }
            let weight = 4.0 * lambda / range.width().powi(2);
            *slope -= 2.0 * weight * range.middle();
            weight
        };
        self.slopes.iter_mut().zip(&self.domain).map(shift).collect()
    }
}

/// About weight·(z − point)ᵀP(z − point).
pub fn tangent_block(form: &ConvexForm, weight: f64, point: &[f64], view: &View) -> Option<Block> {
    let (variables, products) = form.parts();
    let members = variables.iter().zip(point).map(|(&j, &at)| view.axes[j].line(1.0, at)).collect();
    let zeros = vec![0.0; variables.len()];
    let (block, _) = factorised(members, products, zeros.clone(), zeros, MOST_BITS)?;
    Some(Block { weight: &block.weight * &exact(weight), ..block })
}

/// Squares that add up to about Σ products + Σ diagonal·m² + Σ slope·m and a constant, in the
/// `members` m. Also returns the power of two that each member was multiplied by.
fn factorised(
    members: Vec<Polynomial>,
    products: &[(usize, usize, f64)],
    mut diagonal: Vec<f64>,
    mut slopes: Vec<f64>,
    bits: i32,
) -> Option<(Block, Vec<f64>)> {
    let order = members.len();
    products.iter().filter(|term| term.0 == term.1).for_each(|term| diagonal[term.0] += term.2);
    let roots: Vec<f64> = diagonal.iter().map(|entry| power_of_two(entry.sqrt())).collect();
    let mut factor = Mat::zeros(order, order);
    products.iter().for_each(|&(i, j, v)| factor[(j, i)] = 0.5 * v / (roots[i] * roots[j]));
    for i in 0..order {
        // What is kept back here outweighs the rounding.
        factor[(i, i)] = diagonal[i] * (1.0 - 0.5 * Matrix::margin(order)) / (roots[i] * roots[i]);
        slopes[i] *= 0.5 / roots[i];
    }
    cholesky(factor.as_mut(), Par::Seq).then_some(())?;
    solve_lower_triangular_in_place(
        factor.as_ref(),
        ColMut::from_slice_mut(&mut slopes).as_mat_mut(),
        Par::Seq,
    );

    let (constant, grid) = (power_of_two(max_abs(&slopes)), 2.0_f64.powi(bits));
    let square = |k: usize| {
        let entries = (k..order).map(|i| factor[(i, k)]).chain([slopes[k] / constant]);
        entries.map(|entry| (entry * grid).round() as i64).collect()
    };
    let scaled =
        members.iter().zip(&roots).map(|(member, &root)| combined([(exact(root), member)]));
    let block = Block {
        members: scaled.chain([Polynomial::default().plus(exact(constant))]).collect(),
        weight: Number::new(1, -2 * bits),
        squares: (0..order).map(square).collect(),
        cliques: Vec::new(),
    };
    Some((block, roots))
}
