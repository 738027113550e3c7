//! Telling whether two problems are the same, whatever their names, their starts and their files.

use std::hash::Hasher;

use serde::{Deserialize, Serialize};
use twox_hash::XxHash64;

use crate::{Problem, Quadratic};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fingerprint {
    pub variables: usize,
    pub constraints: usize,
    hash: u64,
}

struct Digest(XxHash64);

impl Digest {
    /// Counts and indices go in as doubles too, and both zeros alike.
    fn add(&mut self, numbers: &[f64]) {
        numbers.iter().for_each(|number| self.0.write(&(number + 0.0).to_le_bytes()));
    }

    fn add_function(&mut self, body: &Quadratic) {
        self.add(&[body.products().len() as f64, body.linear().len() as f64]);
        body.products().iter().for_each(|&(i, j, v)| self.add(&[i as f64, j as f64, v]));
        body.linear().iter().for_each(|&(j, v)| self.add(&[j as f64, v]));
    }
}

impl Fingerprint {
    pub fn of(problem: &Problem) -> Self {
        let (variables, constraints) = (problem.num_variables(), problem.num_constraints());
        let mut digest = Digest(XxHash64::with_seed(0));
        digest.add(&[problem.sense().sign(), problem.constant()]);
        digest.add_function(problem.objective());
        for row in problem.constraints() {
            digest.add(&[row.lower, row.upper]);
            digest.add_function(&row.body);
        }
        for j in 0..variables {
            digest.add(&[problem.lower()[j], problem.upper()[j], problem.integer()[j].into()]);
        }
        Self { variables, constraints, hash: digest.0.finish() }
    }

    /// Of an independent piece with this `objective`, whose variables have these `numbers` in the
    /// whole. Its rows follow from the whole's, but presolve may state them in many ways.
    pub fn of_piece(numbers: &[usize], objective: &Quadratic) -> Self {
        let mut digest = Digest(XxHash64::with_seed(0));
        numbers.iter().for_each(|&number| digest.add(&[number as f64]));
        digest.add_function(objective);
        Self { variables: numbers.len(), constraints: 0, hash: digest.0.finish() }
    }

    /// How that problem differs from `this` one, as the end of a sentence.
    pub fn difference(self, this: Self) -> String {
        let size =
            |of: Self| format!("{} variables and {} constraints", of.variables, of.constraints);
        match size(self) == size(this) {
            true => "another problem, of the same size but with other data".into(),
            false => format!("another problem, with {} where this has {}", size(self), size(this)),
        }
    }
}
