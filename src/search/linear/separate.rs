//! Finding the rows that an LP's point violates.

use std::sync::Arc;

use super::structure::Structure;
use crate::certify::{Clique, Cut, Factor, Source};
use crate::engine::sparse::gather;
use crate::numeric::Interval;

/// Against a row's terms: ten times what the LP itself tolerates, so no row is found twice.
const VISIBLE: f64 = 2e-8;

/// Against the box's widths: a smaller violation of a row's multiple, or of a triangle, would
/// slow the LP more than it raises the bound.
const LEAST_MULTIPLE: f64 = 1e-3;
const LEAST_TRIANGLE: f64 = 0.05;

/// An LP's point on a box.
pub struct Separator<'a> {
    pub structure: &'a Structure,
    pub domain: &'a [Interval],
    /// Each column's value and size.
    pub point: &'a [f64],
    pub sizes: &'a [f64],
}

impl Separator<'_> {
    /// The model's rows and the McCormick rows. There are finitely many, and the LP needs them all.
    pub fn basic(&self, in_lp: &[bool], out: &mut Vec<Source>) {
        let (x, structure) = (self.point, self.structure);
        for (k, row) in structure.model.rows.iter().enumerate() {
            if !in_lp[k] && row.side.excess(gather(structure.rows.row(k), x)) > 0.0 {
                out.push(Source::Constraint(k));
            }
        }
        for (column, i, j) in structure.lift.products() {
            // The lifted product of two factors is their product at x, plus or minus this error.
            let error = x[column] - x[i] * x[j];
            let tolerance = VISIBLE * self.sizes[column];
            if error.abs() <= tolerance || (i == j && error < 0.0) {
                continue;
            }
            let [(a, b), (c, d)] = [i, j].map(|k| {
                (
                    (Factor::Lower(k), x[k] - self.domain[k].lo),
                    (Factor::Upper(k), self.domain[k].hi - x[k]),
                )
            });
            let pairs = if error < 0.0 { [(a, c), (b, d)] } else { [(a, d), (b, c)] };
            let violations = pairs.map(|(first, second)| error.abs() - first.1 * second.1);
            let worst =
                usize::from(i != j && (violations[1] > violations[0] || violations[0].is_nan()));
            if violations[worst] > tolerance {
                out.push(Source::Product(pairs[worst].0.0, pairs[worst].1.0));
            }
        }
    }

    /// The root's cuts, but for those that are in the LP and may be violated by their slack.
    pub fn pool(&self, known: &[Source], out: &mut Vec<Source>) {
        let violated = self.structure.pool.iter().filter(|cut| self.violates(cut));
        let is_known = |cut: &Arc<Cut>| {
            known
                .iter()
                .any(|source| matches!(source, Source::Cut(other) if Arc::ptr_eq(cut, other)))
        };
        out.extend(violated.filter(|cut| !is_known(cut)).cloned().map(Source::Cut));
    }

    /// Odd cycles. Returns the work.
    pub fn cycles(&self, out: &mut Vec<Source>) -> usize {
        let (Structure { cycles, lift, model, .. }, mut cuts) = (self.structure, Vec::new());
        let work = cycles.separate(self.point, lift, &model.domain, &mut cuts);
        out.extend(
            cuts.into_iter().filter(|cut| self.violates(cut)).map(|cut| Source::Cut(cut.into())),
        );
        work
    }

    /// Tangents of squares, convex forms and cones. These never run out, so the caller stops.
    pub fn tangents(&self, out: &mut Vec<Source>) {
        let (x, structure) = (self.point, self.structure);
        for (column, j, _) in structure.lift.products().filter(|product| product.1 == product.2) {
            if let Some((row, z)) =
                structure.switches[j].filter(|&(_, z)| x[z] > 1e-9 && x[z] < 1.0 - 1e-6)
            {
                let p = self.domain[j].clamp(x[j] / x[z]);
                if p * (2.0 * x[j] - p * x[z]) - x[column] > VISIBLE * self.sizes[column] {
                    out.push(Source::Perspective { variable: j, row, p });
                    continue;
                }
            }
            let (p, q) = if structure.model.is_integer(j) {
                (x[j].floor(), x[j].floor() + 1.0)
            } else {
                (x[j], x[j])
            };
            if (p + q) * x[j] - p * q - x[column] > VISIBLE * self.sizes[column] && p.abs() < 1e15 {
                out.push(Source::Square { variable: j, p, q });
            }
        }
        let forms = structure.forms.iter().filter_map(|form| form.tangent(x, &structure.lift));
        let cones = structure.cones.iter().map(|cone| cone.cut(&cone.direction(x), 0.0));
        out.extend(
            forms
                .chain(cones)
                .filter(|cut| self.violates(cut))
                .map(|cut| Source::Cut(Arc::new(cut))),
        );
    }

    fn violates(&self, cut: &Cut) -> bool {
        let size =
            || cut.terms().fold(0.0, |max, (column, v)| (v * self.sizes[column]).abs().max(max));
        let violation = cut.violation(self.point);
        violation > 0.0 && violation > VISIBLE * size()
    }

    /// Up to `most` of the products of linear rows with bounds or variables, and of the triangles.
    pub fn strong(&self, most: usize, out: &mut Vec<Source>) {
        let mut found = Vec::new();
        self.multiples(&mut found);
        self.triangles(&mut found);
        if found.len() > most {
            found.select_nth_unstable_by(most, |a, b| b.0.total_cmp(&a.0));
            found.truncate(most);
        }
        out.extend(found.into_iter().map(|(_, source)| source));
    }

    fn multiples(&self, found: &mut Vec<(f64, Source)>) {
        let (x, structure) = (self.point, self.structure);

        let width = |j: usize| self.domain[j].width().min(self.sizes[j].max(x[j].abs()) * 2.0);
        let mut row = (usize::MAX, 0.0, 0.0, 0.0);
        for (number, multiple) in structure.multiples.iter().enumerate() {
            let (j, side) = (multiple.variable, structure.model.rows[multiple.row].side);
            if row.0 != multiple.row {
                let terms = structure.rows.row(multiple.row);
                let largest = |size: &dyn Fn(usize) -> f64| {
                    terms.iter().fold(0.0, |max, &(i, v)| (v * size(i)).abs().max(max))
                };
                row =
                    (multiple.row, gather(terms, x), largest(&width), largest(&|i| self.sizes[i]));
            }
            let (_, activity, spread, size) = row;
            let error = gather(structure.multiple_terms.row(number), x) - activity * x[j];
            let unit = spread * width(j);
            let tolerance = (LEAST_MULTIPLE * unit).max(10.0 * VISIBLE * size * self.sizes[j]);
            if error.abs() <= tolerance || unit == 0.0 {
                continue;
            }
            if side.is_point() {
                found.push((
                    error.abs() / unit,
                    Source::Product(Factor::RowLower(multiple.row), Factor::Variable(j)),
                ));
                continue;
            }
            let bounds = [
                (Factor::Lower(j), x[j] - self.domain[j].lo),
                (Factor::Upper(j), self.domain[j].hi - x[j]),
            ];
            for (which, room) in [activity - side.lo, side.hi - activity].into_iter().enumerate() {
                let bound = bounds[which ^ usize::from(error > 0.0)];
                let violation = error.abs() - room * bound.1;
                if violation > tolerance {
                    found.push((
                        violation / unit,
                        Source::Product(multiple.sides()[which], bound.0),
                    ));
                }
            }
        }
    }

    fn triangles(&self, found: &mut Vec<(f64, Source)>) {
        let (x, structure) = (self.point, self.structure);
        if structure.triangles.is_empty() {
            return;
        }
        // Each product on the unit box; NaN where that is not defined or is lost in rounding.
        let slope = |j: usize| {
            if self.domain[j].width() > 1e-3 * self.sizes[j] && self.domain[j].is_bounded() {
                2.0 / self.domain[j].width()
            } else {
                f64::NAN
            }
        };
        let mut unit = vec![0.0; x.len()];
        for (column, i, j) in structure.lift.products() {
            let (a, b) = (self.domain[i].middle(), self.domain[j].middle());
            unit[column] = slope(i) * slope(j) * (x[column] - a * x[j] - b * x[i] + a * b);
        }

        for &(variables, columns) in &structure.triangles {
            let [a, b, c] = columns.map(|column| unit[column]);
            // Negating one member keeps the sign of the product opposite it.
            for (negated, sum) in
                [a - b - c, b - a - c, c - a - b, a + b + c].into_iter().enumerate()
            {
                if -1.0 - sum > LEAST_TRIANGLE {
                    let clique =
                        Clique::new(&mut [0, 1, 2].map(|k| (variables[k] + 1, k == negated)));
                    found
                        .extend(clique.map(|clique| (0.25 * (-1.0 - sum), Source::Clique(clique))));
                }
            }
        }
    }
}
