//! Linear equalities, kept by the engine as a face of the cone: aᵀ(1, z) = 0 means Ya = 0.
//!
//! The safe bound knows only rows, so the engine's answer is turned into multipliers for the
//! products of each equality with each variable.

use super::products::Side;
use crate::certify::{Factor, Relaxation, Source};
use crate::control::Control;
use crate::engine::dense::{axpy, dot};
use crate::engine::sparse::scatter;
use crate::engine::splitting::Splitting;

/// An equality with less than this left after the earlier ones is taken as dependent on them.
const INDEPENDENT: f64 = 1e-6;

#[derive(Default)]
pub struct Face {
    /// An orthonormal basis of the equalities,
    pub normals: Vec<Vec<f64>>,
    /// each as a combination of the independent ones.
    recipes: Vec<Vec<f64>>,
    /// The relaxation's rows for them: each times 1, then times each variable.
    pub rows: std::ops::Range<usize>,
}

impl Face {
    /// Adds its rows to the relaxation.
    pub fn new(relaxation: &mut Relaxation, control: &Control) -> Self {
        let (mut face, first) = (Self::default(), relaxation.rows().len());
        let (rows, has_block) = (&relaxation.model().rows, !relaxation.lift().blocks.is_empty());
        for k in (0..rows.len())
            .filter(|&k| has_block && rows[k].side.is_point())
            .take_while(|_| !control.stopped())
        {
            let Some(side) = Side::of_row(relaxation, 0, Factor::RowLower(k)) else { continue };
            let mut vector = vec![0.0; relaxation.lift().blocks[0].len() + 1];
            scatter(&side.terms, 1.0, &mut vector);
            let mut recipe = vec![0.0; face.normals.len()];
            recipe.push(1.0 / side.norm);
            for (normal, other) in
                face.normals.iter().zip(&face.recipes).cycle().take(2 * face.normals.len())
            {
                let share = dot(normal, &vector);
                axpy(-share, normal, &mut vector);
                axpy(-share, other, &mut recipe);
            }
            let left = dot(&vector, &vector).sqrt();
            if left > INDEPENDENT {
                face.normals.push(vector.iter().map(|v| v / left).collect());
                face.recipes.push(recipe.iter().map(|v| v / left).collect());
                for factor in std::iter::once(Factor::One)
                    .chain(relaxation.lift().blocks[0].clone().into_iter().map(Factor::Variable))
                {
                    relaxation.add(Source::Product(Factor::RowLower(k), factor));
                }
            }
        }
        face.rows = first..relaxation.rows().len();
        face
    }

    /// Sets the multipliers that turn the engine's S into PSP + κNNᵀ, where P projects away the
    /// normals N. That is S − NMᵀ − MNᵀ with M = SN − ½N(NᵀSN + κI).
    pub fn multipliers(&self, engine: &Splitting, sigma: &mut [f64], control: &Control) {
        let sigma = &mut sigma[self.rows.clone()];
        sigma.fill(0.0);
        let weight = engine.cost_norm();
        for (normal, recipe) in self
            .normals
            .iter()
            .zip(&self.recipes)
            .take_while(|(normal, _)| normal.len() < 200 || !control.stopped())
        {
            let n = normal.len();
            let image = engine.slack_times(normal);
            let mut m = image.clone();
            self.normals.iter().for_each(|other| axpy(-0.5 * dot(other, &image), other, &mut m));
            axpy(-0.5 * (weight + engine.penalty * n as f64), normal, &mut m);
            sigma.chunks_mut(n).zip(recipe).for_each(|(row, weight)| axpy(-2.0 * weight, &m, row));
        }
    }
}
