//! What every LP node shares: the model with its squares named, its lift, and where cuts can come from.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cuts::Cycles;
use crate::certify::{Cone, ConvexForm, Cut, Factor, Implication, Propagator};
use crate::dual::Lift;
use crate::engine::sparse::SparseRows;
use crate::presolve::{Model, NamedForm};

/// The products of rows and bounds may have this many terms in all, per nonzero of the model.
const PRODUCT_TERMS: usize = 40;
/// Beyond this many, looking for violated triangles would cost more than the LP.
const MOST_TRIANGLES: usize = 40_000;

/// A linear row and a variable whose products with all of the row's variables are lifted.
pub struct Multiple {
    pub row: usize,
    pub variable: usize,
}

pub struct Structure {
    pub model: Model,
    pub names: Vec<NamedForm>,
    pub propagator: Propagator,
    pub lift: Lift,
    /// The model's rows by column.
    pub rows: SparseRows,
    pub multiples: Vec<Multiple>,
    /// For each multiple, the row times its variable, by column.
    pub multiple_terms: SparseRows,
    /// Three variables, and the columns of the products opposite each.
    pub triangles: Vec<([usize; 3], [usize; 3])>,
    /// For a variable that is zero unless a 0-1 variable is 1: the row that says so, and that variable.
    pub switches: Vec<Option<(usize, usize)>>,
    pub forms: Vec<ConvexForm>,
    pub cones: Vec<Cone>,
    pub cycles: Cycles,
    /// What probing and cutting have found at the root, which holds on every node below it.
    pub implications: Vec<Implication>,
    pub pool: Vec<Arc<Cut>>,
    /// The variables that are in a product of the model.
    pub nonlinear: Vec<usize>,
    pub in_product: Vec<bool>,
}

impl Structure {
    /// `forms` are convex forms whose tangents are worth adding.
    pub fn new(original: &Model, forms: Vec<ConvexForm>, named: &[Vec<(usize, f64)>]) -> Self {
        let (model, names) = original.with_named_squares(named);
        let mut lift = Lift::sparse(&model);
        let mut in_product = vec![false; model.variables()];
        lift.products().for_each(|(_, i, j)| (in_product[i], in_product[j]) = (true, true));
        forms.iter().flat_map(ConvexForm::products).for_each(|(i, j, _)| lift.insert(i, j));
        let multiples = choose_multiples(&model, original.rows.len(), &mut lift);
        let (mut rows, mut multiple_terms) = (SparseRows::default(), SparseRows::default());
        model.rows.iter().for_each(|row| rows.push(lift.terms(&row.body)));
        for multiple in &multiples {
            let terms = model.rows[multiple.row].body.linear().iter();
            multiple_terms
                .push(terms.filter_map(|&(i, v)| Some((lift.column(i, multiple.variable)?, v))));
        }
        let switches = switches(&model);
        let switch = |j: usize| switches[j].map(|found| found.0);
        let cone = |k: usize| {
            Cone::recognise(&model, k).or_else(|| Cone::recognise_hyperbolic(&model, k, switch))
        };
        let cones = (0..model.rows.len()).filter_map(cone).collect();
        Self {
            propagator: Propagator::new(&model),
            rows,
            multiples,
            multiple_terms,
            triangles: triangles(&lift),
            switches,
            forms,
            cycles: Cycles::new(&model, &lift),
            implications: Vec::new(),
            pool: Vec::new(),
            cones,
            nonlinear: (0..model.variables()).filter(|&j| in_product[j]).collect(),
            in_product,
            lift,
            model,
            names,
        }
    }
}

impl Multiple {
    /// The factors of the row's two sides.
    pub fn sides(&self) -> [Factor; 2] {
        [Factor::RowLower(self.row), Factor::RowUpper(self.row)]
    }
}

fn partners(lift: &Lift) -> Vec<Vec<usize>> {
    let mut partners = vec![Vec::new(); lift.variables()];
    for (_, i, j) in lift.products() {
        partners[i].push(j);
        partners[j].extend((i != j).then_some(i));
    }
    partners
}

/// Pairs each of the first `rows` rows, if linear, with the variables that already multiply most
/// of it, and lifts the products that are missing.
fn choose_multiples(model: &Model, rows: usize, lift: &mut Lift) -> Vec<Multiple> {
    // The new products may double the old ones.
    let (first_new, most_columns) = (lift.columns(), 2 * lift.columns() - lift.variables() + 50);
    let mut multiples = Vec::new();
    for (missing, row, variable) in candidates(model, rows, lift) {
        if missing == 0 || lift.columns() + missing <= most_columns {
            model.rows[row].body.variables().for_each(|i| lift.insert(i, variable));
            multiples.push(Multiple { row, variable });
        }
    }
    if lift.columns() > first_new {
        // A new product is held only by the rows that it now completes.
        let chosen: FxHashSet<_> = multiples.iter().map(|m| (m.row, m.variable)).collect();
        let complete = candidates(model, rows, lift)
            .into_iter()
            .filter(|c| c.0 == 0 && !chosen.contains(&(c.1, c.2)));
        multiples.extend(complete.map(|(_, row, variable)| Multiple { row, variable }));
    }
    multiples
}

/// The pairs worth having, as `(missing products, row, variable)` in ascending order.
fn candidates(model: &Model, rows: usize, lift: &Lift) -> Vec<(usize, usize, usize)> {
    let (partners, mut terms_left) = (partners(lift), 2000 + PRODUCT_TERMS * model.nonzeros());
    let mut candidates = Vec::new();
    for (k, row) in model.rows[..rows]
        .iter()
        .enumerate()
        .filter(|(_, row)| model.is_factor(row) && row.body.nonzeros() > 1)
    {
        let visits: usize = row.body.variables().map(|i| partners[i].len()).sum();
        let Some(left) = terms_left.checked_sub(visits) else { continue };
        terms_left = left;
        let mut present: FxHashMap<usize, usize> = FxHashMap::default();
        row.body
            .variables()
            .flat_map(|i| &partners[i])
            .for_each(|&j| *present.entry(j).or_default() += 1);
        for (j, present) in present {
            let own_square = lift.column(j, j) == Some(j)
                && row.body.linear().binary_search_by_key(&j, |term| term.0).is_ok();
            let missing = row.body.nonzeros() - present - usize::from(own_square);
            let allowed = if row.side.is_point() { present } else { present / 2 };
            candidates.extend((missing <= allowed).then_some((missing, k, j)));
        }
    }
    candidates.sort_unstable();
    candidates
}

fn switches(model: &Model) -> Vec<Option<(usize, usize)>> {
    let mut switches = vec![None; model.variables()];
    for (k, row) in model.rows.iter().enumerate().filter(|(_, row)| row.body.nonzeros() == 2) {
        for x in row.body.variables() {
            switches[x] = model.switch(k, x).map(|(z, _)| (k, z)).or(switches[x]);
        }
    }
    switches
}

fn triangles(lift: &Lift) -> Vec<([usize; 3], [usize; 3])> {
    let (partners, mut found, mut visits) = (partners(lift), Vec::new(), 0);
    for (ij, i, j) in lift.products().filter(|product| product.1 != product.2) {
        let fewer = if partners[i].len() < partners[j].len() { &partners[i] } else { &partners[j] };
        found.extend(
            fewer
                .iter()
                .filter(|&&k| k > j)
                .filter_map(|&k| Some(([i, j, k], [lift.column(j, k)?, lift.column(i, k)?, ij]))),
        );
        visits += fewer.len();
        if found.len() > MOST_TRIANGLES || visits > 100 * MOST_TRIANGLES {
            break;
        }
    }
    found
}
