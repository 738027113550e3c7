//! Adding up the items of a refutation, each of which must be nonnegative by its form.

use std::borrow::Cow;

use super::number::Number;
use super::polynomial::{Polynomial, Sum};
use super::state::{Sign, State};
use super::step::{Block, Factor, Item};
use super::{Verified, require, within_memory};

/// The most members of a block with squares, and the most squares.
pub const MOST_SQUARES: usize = 4096;
/// With entries below this, a sum of that many products fits in 128 bits.
pub const LARGEST_ENTRY: u64 = 1 << 56;

/// A sum that is nonnegative at every point that is left, in the variables less their origins.
#[derive(Clone, Default)]
pub struct Combination {
    pub(super) sum: Sum,
    /// Whether it is even positive.
    pub(super) is_strict: bool,
    pub(super) owners: Vec<u32>,
}

impl Combination {
    /// What it adds up to so far.
    pub fn merge(&mut self) -> Polynomial {
        self.sum.merge()
    }

    pub fn owners(&self) -> &[u32] {
        &self.owners
    }
}

impl State {
    pub fn combine(&self, combination: &mut Combination, item: &Item) -> Verified {
        match item {
            Item::Product(weight, a, b) => {
                let [(first, of_first), (second, of_second)] = [self.factor(a)?, self.factor(b)?];
                let signs = [of_first, of_second];
                if !signs.contains(&Sign::Zero) {
                    require(weight.sign().is_ge(), "a weight has the wrong sign")?;
                    require(a == b || !signs.contains(&Sign::Any), "a factor may be negative")?;
                }
                combination.is_strict |= signs == [Sign::Positive; 2] && weight.sign().is_gt();
                combination.sum.add_product(weight, &first, &second)
            }
            Item::Gap(weight, j, p) => {
                require(weight.sign().is_ge(), "a weight has the wrong sign")?;
                let grid = self.range(*j)?.grid.as_ref();
                let step = grid.filter(|[base, step]| (p - base).remainder(step).is_zero());
                let [_, step] = step.ok_or("the variable can take the values in this gap")?;
                let from = |p: &Number| {
                    self.recentred(&Polynomial::line(*j, Number::ONE, -p)).map(Cow::into_owned)
                };
                combination.sum.add_product(weight, &from(p)?, &from(&(p + step))?)
            }
            Item::Block(block) => self.add_block(block, &mut combination.sum),
            Item::Owners(owners) => {
                combination.owners.clone_from(owners);
                Ok(())
            }
        }
    }

    /// In the variables less their origins, and with the sign that is known of it.
    pub fn factor<'a>(&'a self, factor: &'a Factor) -> Verified<(Cow<'a, Polynomial>, Sign)> {
        Ok(match factor {
            Factor::One => (Cow::Borrowed(&self.one), Sign::Positive),
            Factor::Fact(id) => {
                let fact = self.fact(*id)?;
                (self.recentred(&fact.polynomial)?, fact.sign)
            }
            Factor::Written(polynomial) => {
                let moved = self.recentred(polynomial)?;
                let is_signed = self.most(&moved.negated(), &[]).is_some_and(|v| v.sign().is_le());
                (moved, if is_signed { Sign::Nonnegative } else { Sign::Any })
            }
        })
    }

    fn add_block(&self, block: &Block, sum: &mut Sum) -> Verified {
        let mut words = 0;
        let members = block.members.iter().map(|member| {
            let moved = self.recentred(member)?;
            words += moved.words();
            within_memory(words).map(|()| moved)
        });
        let members = members.collect::<Verified<Vec<_>>>()?;
        require(members.iter().all(|member| member.degree() <= 1), "a member is not linear")?;
        // First in the members, counted from 1.
        let mut own = Sum::default();
        add_squares(block, &mut own)?;
        let is_within_one =
            |form: &Polynomial| self.most(form, &[]).is_some_and(|v| v <= Number::ONE);
        let is_unit: Vec<bool> = (members.iter().filter(|_| !block.cliques.is_empty()))
            .map(|member| is_within_one(member) && is_within_one(&member.negated()))
            .collect();
        for (weight, clique) in &block.cliques {
            require(weight.sign().is_ge(), "a weight has the wrong sign")?;
            let is_member =
                |m: &i32| is_unit.get((m.unsigned_abs() as usize).wrapping_sub(1)) == Some(&true);
            require(clique.iter().all(is_member), "a clique's member is not within ±1")?;
            require(
                clique.is_sorted_by(|a, b| a.abs() < b.abs()),
                "a clique's members do not ascend",
            )?;
            // For k numbers ±1, twice the sum of their products is (their sum)² − k, which is at
            // least −k, and 1 more if k is odd. It is linear in each, so that holds between too.
            own.add(0, 0, weight * &Number::new(clique.len() / 2, 0))?;
            for (place, b) in clique.iter().enumerate() {
                for a in &clique[..place] {
                    let signed = if (*a < 0) == (*b < 0) { weight.clone() } else { -weight };
                    own.add(a.unsigned_abs(), b.unsigned_abs(), signed)?;
                }
            }
        }
        let member = |k: u32| k.checked_sub(1).map_or(&self.one, |k| &members[k as usize]);
        own.finish()
            .terms()
            .iter()
            .try_for_each(|(a, b, c)| sum.add_product(c, member(*a), member(*b)))
    }
}

fn add_squares(block: &Block, sum: &mut Sum) -> Verified {
    let order = if block.squares.is_empty() { 0 } else { block.members.len() };
    require(block.weight.sign().is_ge(), "a weight has the wrong sign")?;
    require(order.max(block.squares.len()) <= MOST_SQUARES, "a block has too many squares")?;
    let mut gram: Vec<Vec<i128>> = (1..=order).map(|length| vec![0; length]).collect();
    for square in &block.squares {
        let first = order.checked_sub(square.len()).ok_or("a square has too many entries")?;
        require(square.iter().all(|v| v.unsigned_abs() < LARGEST_ENTRY), "an entry is too large")?;
        for (place, &v) in square.iter().enumerate().filter(|pair| *pair.1 != 0) {
            for (entry, &u) in gram[first + place][first..].iter_mut().zip(square) {
                *entry += i128::from(u) * i128::from(v);
            }
        }
    }
    for (b, row) in (1..).zip(&gram) {
        for (a, &entry) in (1..).zip(row).filter(|pair| *pair.1 != 0) {
            sum.add(a, b, &block.weight * &Number::new(entry, i32::from(a != b)))?;
        }
    }
    Ok(())
}
