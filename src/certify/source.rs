//! What a row was derived from, which is also why it holds.
//!
//! Anyone may name a row. [`Rows::push`](super::Rows::push) writes it out only if it is valid.

use std::sync::Arc;

use super::Cut;

/// A linear function whose sign is known on the feasible set, or a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Factor {
    /// 1.
    One,
    /// xⱼ − lⱼ ≥ 0.
    Lower(usize),
    /// uⱼ − xⱼ ≥ 0.
    Upper(usize),
    /// aₖᵀx − lo ≥ 0 for a linear row; zero if it is an equality.
    RowLower(usize),
    /// hi − aₖᵀx ≥ 0 for a linear row.
    RowUpper(usize),
    /// xⱼ, of any sign: only for multiplying an equality.
    Variable(usize),
}

/// Σ ±zᵢzⱼ ≥ −(size − 1)/2 over the pairs of an odd number of members, where z is x scaled to
/// [−1, 1]. Member 0 is the constant 1 and member j + 1 is variable j. A triangle with member 0 is
/// a McCormick row. The sum is linear in each zᵢ and holds at the corners, so it holds on the box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Clique {
    members: [u32; Self::LARGEST],
    size: u8,
    /// Bit k is set if member k is negated. A pair's sign is the product of its members' signs.
    negated: u16,
}

impl Clique {
    /// The most members. Larger cliques cost the engine as much as they gain.
    pub const LARGEST: usize = 9;

    /// From `(member, negated)` pairs. `None` unless the members are distinct.
    pub fn new(signed: &mut [(usize, bool)]) -> Option<Self> {
        signed.sort_unstable();
        let mut clique = Self { members: [0; Self::LARGEST], size: signed.len() as u8, negated: 0 };
        for (k, &(member, negated)) in signed.iter().enumerate() {
            clique.members[k] = member as u32;
            clique.negated |= u16::from(negated != signed[0].1) << k;
        }
        signed.windows(2).all(|pair| pair[0].0 < pair[1].0).then_some(clique)
    }

    pub fn size(&self) -> usize {
        self.size.into()
    }

    /// Each member, ascending, and whether it is negated.
    pub fn members(&self) -> impl Iterator<Item = (usize, bool)> {
        (0..self.size()).map(|k| (self.members[k] as usize, self.negated >> k & 1 == 1))
    }

    /// Each pair `(a, b, sign)` with a < b.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.members().enumerate().flat_map(move |(k, (b, flip_b))| {
            self.members()
                .take(k)
                .map(move |(a, flip_a)| (a, b, if flip_a == flip_b { 1.0 } else { -1.0 }))
        })
    }

    /// The least value of the sum.
    pub fn floor(&self) -> f64 {
        -f64::from(self.size / 2)
    }
}

/// What a row was derived from.
#[derive(Clone, Debug)]
pub enum Source {
    /// This row of the model.
    Constraint(usize),
    /// The product of two factors is nonnegative, or zero if one is an equality or if they are
    /// the two bounds of a two-valued variable.
    Product(Factor, Factor),
    /// (xⱼ − p)(xⱼ − q) ≥ 0, where q = p, or p and q are neighbouring integers.
    Square {
        variable: usize,
        p: f64,
        q: f64,
    },
    /// (x − p·z)² ≥ 0 for a 0-1 variable z, where this row, a·x ≤ b·z with x ≥ 0, makes x·z = x.
    Perspective {
        variable: usize,
        row: usize,
        p: f64,
    },
    Clique(Clique),
    Cut(Arc<Cut>),
}
