//! The lifted space, in which a quadratic function is linear: one column per variable, then one
//! per product xᵢxⱼ.

use rustc_hash::FxHashMap;

use crate::Quadratic;
use crate::numeric::{Interval, components};
use crate::presolve::Model;

#[derive(Clone, Debug)]
enum Lookup {
    Sparse(FxHashMap<(u32, u32), u32>),
    /// For each variable: its block, its place there, and the column of its product with the
    /// block's first variable.
    Blocks(Vec<Option<(usize, usize, usize)>>),
}

#[derive(Clone, Debug)]
pub struct Lift {
    variables: usize,
    products: Vec<(u32, u32)>,
    lookup: Lookup,
    objective: Vec<(usize, f64)>,
    /// Sets of variables whose products all have columns. They are disjoint in a dense lift, overlap
    /// in a chordal one, and a sparse one has none.
    pub blocks: Vec<Vec<usize>>,
}

impl Lift {
    /// The model's own products. The square of a 0-1 variable shares that variable's column.
    pub fn sparse(model: &Model) -> Self {
        let binary = (0..model.variables())
            .filter(|&j| model.is_integer(j) && model.domain[j] == Interval::new(0.0, 1.0));
        let squares = binary.map(|j| ((j as u32, j as u32), j as u32)).collect();
        let mut lift = Self::empty(model, squares);
        model.products().for_each(|(i, j)| lift.insert(i, j));
        lift.with_objective(model)
    }

    fn empty(model: &Model, shared: FxHashMap<(u32, u32), u32>) -> Self {
        Self {
            variables: model.variables(),
            products: Vec::new(),
            lookup: Lookup::Sparse(shared),
            objective: Vec::new(),
            blocks: Vec::new(),
        }
    }

    fn with_objective(self, model: &Model) -> Self {
        Self { objective: self.terms(&model.objective).collect(), ..self }
    }

    /// The terms of the model's objective, by column.
    pub fn objective(&self) -> &[(usize, f64)] {
        &self.objective
    }

    /// Gives xᵢxⱼ a column in a sparse lift.
    pub fn insert(&mut self, i: usize, j: usize) {
        let (key, next) = ((i.min(j) as u32, i.max(j) as u32), self.columns() as u32);
        if let Lookup::Sparse(map) = &mut self.lookup
            && *map.entry(key).or_insert(next) == next
        {
            self.products.push(key);
        }
    }

    /// Every product within each of these sorted, disjoint blocks, which must hold the model's.
    pub fn dense(model: &Model, blocks: Vec<Vec<usize>>) -> Self {
        let variables = model.variables();
        let (mut products, mut places) = (Vec::new(), vec![None; variables]);
        for (b, block) in blocks.iter().enumerate() {
            for (place, &j) in block.iter().enumerate() {
                places[j] = Some((b, place, variables + products.len()));
                products.extend(block[..=place].iter().map(|&i| (i as u32, j as u32)));
            }
        }
        let lookup = Lookup::Blocks(places);
        Self { variables, products, lookup, objective: Vec::new(), blocks }.with_objective(model)
    }

    /// Every product within each of these cliques, which must hold the model's.
    pub fn chordal(model: &Model, cliques: Vec<Vec<usize>>) -> Self {
        let mut lift = Self::empty(model, FxHashMap::default());
        for clique in &cliques {
            for (place, &j) in clique.iter().enumerate() {
                clique[..=place].iter().for_each(|&i| lift.insert(i, j));
            }
        }
        Self { blocks: cliques, ..lift }.with_objective(model)
    }

    /// These products, which must hold the model's, each in a column of its own.
    pub fn of_products(model: &Model, products: Vec<(usize, usize)>) -> Self {
        let mut lift = Self::empty(model, FxHashMap::default());
        products.into_iter().for_each(|(i, j)| lift.insert(i, j));
        lift.with_objective(model)
    }

    pub fn is_dense(&self) -> bool {
        matches!(self.lookup, Lookup::Blocks(_))
    }

    /// In a dense or chordal lift, whether variable `j` is in a block.
    pub fn is_in_block(&self, j: usize) -> bool {
        self.column(j, j).is_some()
    }

    /// The columns of the lower triangle of a block's matrix [1 xᵀ; x X], by rows.
    pub fn triangle(&self, block: &[usize]) -> Vec<usize> {
        let row = |(place, &j): (usize, &usize)| {
            std::iter::once(j).chain(block[..=place].iter().filter_map(move |&i| self.column(i, j)))
        };
        block.iter().enumerate().flat_map(row).collect()
    }

    /// The same columns for another objective on the same products.
    pub fn for_model(&self, model: &Model) -> Self {
        self.clone().with_objective(model)
    }

    /// The independent blocks of the model's products. Linear variables are in none.
    pub fn blocks_of(model: &Model) -> Vec<Vec<usize>> {
        components(model.variables(), model.products())
    }

    pub fn variables(&self) -> usize {
        self.variables
    }

    pub fn columns(&self) -> usize {
        self.variables + self.products.len()
    }

    /// The column of xᵢxⱼ.
    #[inline]
    pub fn column(&self, i: usize, j: usize) -> Option<usize> {
        let (i, j) = (i.min(j), i.max(j));
        match &self.lookup {
            Lookup::Sparse(map) => map.get(&(i as u32, j as u32)).map(|&c| c as usize),
            Lookup::Blocks(places) => {
                let (first, second) = (places[i]?, places[j]?);
                (first.0 == second.0).then_some(second.2 + first.1)
            }
        }
    }

    /// In a dense lift, the block of variable `j` and its place there.
    pub fn place(&self, j: usize) -> Option<(usize, usize)> {
        match &self.lookup {
            Lookup::Sparse(_) => None,
            Lookup::Blocks(places) => places[j].map(|(block, place, _)| (block, place)),
        }
    }

    /// The factors of a product's column; `None` for a variable's.
    #[inline]
    pub fn factors(&self, column: usize) -> Option<(usize, usize)> {
        let (i, j) = self.products[column.checked_sub(self.variables)?];
        Some((i as usize, j as usize))
    }

    /// Each product's column and factors.
    pub fn products(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        self.products
            .iter()
            .enumerate()
            .map(|(t, &(i, j))| (self.variables + t, i as usize, j as usize))
    }

    /// The values that a column takes on `domain`.
    #[inline]
    pub fn range(&self, column: usize, domain: &[Interval]) -> Interval {
        match self.factors(column) {
            None => domain[column],
            Some((i, j)) if i == j => domain[i].square(),
            Some((i, j)) => domain[i] * domain[j],
        }
    }

    /// The terms of one of the model's functions, by column. A column may occur twice.
    pub fn terms(&self, body: &Quadratic) -> impl Iterator<Item = (usize, f64)> {
        let products = body.products().iter().map(|&(i, j, v)| {
            (self.column(i, j).expect("every product of the model is lifted"), v)
        });
        body.linear().iter().copied().chain(products)
    }
}
