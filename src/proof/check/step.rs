//! The steps of a proof. `docs/proof-format.md` says what each one means.

use super::number::Number;
use super::polynomial::Polynomial;

#[derive(Clone, Debug)]
pub enum Step {
    /// The polynomial is nonnegative. The opposite is assumed until it is refuted.
    Claim(Polynomial),
    /// The items add up to something that is never negative, and yet below zero on the box.
    Refute(Vec<Item>),
    /// A new variable equals this linear form.
    Define(Polynomial),
    /// The values from which these variables are counted when a sum is bounded.
    Origin(Vec<(u32, Number)>),
    /// Each variable is at one of two ends: by this fact, or else because some optimum is.
    Ends(Option<usize>, Vec<(u32, [Number; 2])>),
    /// Some optimum has this variable in the lower half of its interval.
    Mirror(u32),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Factor {
    One,
    Fact(usize),
    Written(Polynomial),
}

#[derive(Clone, Debug)]
pub enum Item {
    /// A weight times two factors.
    Product(Number, Factor, Factor),
    /// A weight times (xⱼ − p)(xⱼ − q), for this p on the variable's grid and the next q.
    Gap(Number, u32, Number),
    Block(Block),
    /// These variables, in this order, come first as owners of products.
    Owners(Vec<u32>),
}

/// Squares and clique inequalities in a list of linear forms.
#[derive(Clone, Debug, Default)]
pub struct Block {
    pub members: Vec<Polynomial>,
    /// The weight of every square.
    pub weight: Number,
    /// The coefficients of the last members, as many as there are, in one form to be squared.
    pub squares: Vec<Vec<i64>>,
    /// A weight and some members, counted from 1, ascending, and negative if negated.
    pub cliques: Vec<(Number, Vec<i32>)>,
}
