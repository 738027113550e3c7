//! The search for violated clique inequalities in a moment matrix on the unit box.
//!
//! Its entries lie in [−1, 1] and three or four digits are plenty, so they are kept as 16-bit
//! integers, of which a vector holds twice as many as of floats.

use crate::certify::Clique;
use crate::control::Control;
use crate::engine::dense::vectorised;

/// The integer for 1, such that two entries add up without overflow.
const ONE: i16 = 1 << 13;
/// A local search adds up all the members' entries, so it drops this many bits of each.
const COARSER: u32 = 2;
const _: () = assert!(Clique::LARGEST as i32 * (ONE >> COARSER) as i32 <= i16::MAX as i32);
/// Columns are padded with zeros to a multiple of this, which spares the loops a scalar end.
const LANES: usize = 16;
/// A local search tries to replace each member at most this often.
const MOST_PASSES: usize = 3;

/// An index of the matrix, and whether it is negated.
pub type Member = (usize, bool);

pub struct Table {
    order: usize,
    stride: usize,
    entries: Vec<i16>,
}

/// Room for [`Table::descend`].
pub struct Walk {
    pub members: Vec<Member>,
    /// The signed sum of the members' columns.
    pull: Vec<i16>,
    /// All ones, but zero at the members.
    is_free: Vec<i16>,
}

impl Table {
    /// `column` writes the entries of one column.
    pub fn new(order: usize, column: impl Fn(usize, &mut [f32])) -> Self {
        let stride = order.next_multiple_of(LANES);
        let (mut entries, mut values) = (vec![0; order * stride], vec![0.0; order]);
        for (j, entries) in entries.chunks_exact_mut(stride).enumerate() {
            column(j, &mut values);
            for (entry, v) in entries.iter_mut().zip(&values) {
                *entry = (v.clamp(-1.0, 1.0) * f32::from(ONE)) as i16;
            }
            // Then a triangle with one index twice is never violated.
            entries[j] = ONE;
        }
        Self { order, stride, entries }
    }

    #[inline(always)]
    fn column(&self, j: usize) -> &[i16] {
        &self.entries[j * self.stride..][..self.stride]
    }

    /// Each pair of indices above 0 that is in a triangle violated by more than `least`, with the
    /// worst such violation.
    pub fn violated_pairs(&self, least: f64, control: &Control) -> Vec<(f32, [u32; 2])> {
        let mut found = Vec::new();
        vectorised(
            #[inline(always)]
            || {
                for j in 2..self.order {
                    if self.order > 500 && control.stopped() {
                        break;
                    }
                    for i in 1..j {
                        let (a, b) = (self.column(i), self.column(j));
                        let (own, mut worst) = (a[j], 0);
                        for (&a, &b) in a.iter().zip(b) {
                            worst = worst.max(excess(own, a, b));
                        }
                        let violation = f32::from(worst - ONE) / f32::from(ONE);
                        if violation > least as f32 {
                            found.push((violation, [i as u32, j as u32]));
                        }
                    }
                }
            },
        );
        found
    }

    /// The most violated triangle on the indices i and j.
    pub fn worst_triangle(&self, i: usize, j: usize) -> [Member; 3] {
        let (a, b) = (self.column(i), self.column(j));
        let own = a[j];
        let (_, k) = vectorised(
            #[inline(always)]
            || greatest(a, b, |a, b| excess(own, a, b)),
        );
        let (a, b) = (a[k], b[k]);
        let opposed = (a - b).abs() + own > (a + b).abs() - own;
        [(i, false), (j, opposed), (k, if opposed { a > b } else { a + b > 0 })]
    }

    pub fn walk(&self) -> Walk {
        Walk { members: Vec::new(), pull: vec![0; self.stride], is_free: vec![-1; self.stride] }
    }

    /// Fills the members up to `size`, then keeps replacing each in turn by the best one for the
    /// rest. Returns how far they violate their inequality.
    pub fn descend(&self, size: usize, walk: &mut Walk) -> f32 {
        walk.pull.fill(0);
        walk.is_free.fill(-1);
        let is_full = vectorised(
            #[inline(always)]
            || {
                for place in 0..walk.members.len() {
                    self.toggle(walk.members[place], walk);
                }
                let (mut place, mut unchanged) = (walk.members.len(), 0);
                for _ in 0..MOST_PASSES * size {
                    let old = walk.members.get(place).copied();
                    if let Some((i, negated)) = old {
                        self.toggle((i, !negated), walk);
                    }
                    let (strength, best) = greatest(&walk.pull, &walk.is_free, |pull, free| {
                        pull.wrapping_abs() & free
                    });
                    if strength == 0 {
                        return false;
                    }
                    let new = (best, walk.pull[best] > 0);
                    self.toggle(new, walk);
                    match old {
                        Some(_) => walk.members[place] = new,
                        None => walk.members.push(new),
                    }
                    unchanged = if old == Some(new) { unchanged + 1 } else { 0 };
                    if unchanged == size - 1 {
                        break;
                    }
                    place = if place + 1 == size { 0 } else { place + 1 };
                }
                true
            },
        );
        if !is_full {
            return 0.0;
        }
        // With the diagonal at 1, the inequality is bᵀYb ≥ 1 for the vector b of signs.
        let signed = |&(i, negated): &Member| if negated { -walk.pull[i] } else { walk.pull[i] };
        let square: f32 = walk.members.iter().map(signed).map(f32::from).sum();
        0.5 * (1.0 - square / f32::from(ONE >> COARSER))
    }

    /// Takes a member in, or with the opposite sign lets it out again.
    #[inline(always)]
    fn toggle(&self, (i, negated): Member, walk: &mut Walk) {
        walk.is_free[i] = !walk.is_free[i];
        let sign = if negated { -1 } else { 1 };
        for (pull, y) in walk.pull.iter_mut().zip(self.column(i)) {
            *pull = pull.wrapping_add((y >> COARSER).wrapping_mul(sign));
        }
    }
}

/// The negated least of a triangle's four signed sums, from its three entries.
#[inline(always)]
fn excess(own: i16, a: i16, b: i16) -> i16 {
    let (sum, difference) = (a.wrapping_add(b).wrapping_abs(), a.wrapping_sub(b).wrapping_abs());
    sum.wrapping_sub(own).max(difference.wrapping_add(own))
}

/// The greatest `value` of two columns' entries, and its first index. Two passes without a branch
/// are faster than one with.
#[inline(always)]
fn greatest(a: &[i16], b: &[i16], value: impl Fn(i16, i16) -> i16) -> (i16, usize) {
    let (mut best, mut first, mut index) = (0, u16::MAX, 0u16);
    for (&a, &b) in a.iter().zip(b) {
        best = best.max(value(a, b));
    }
    for (&a, &b) in a.iter().zip(b) {
        first = first.min(if value(a, b) == best { index } else { u16::MAX });
        index = index.wrapping_add(1);
    }
    (best, first.into())
}
