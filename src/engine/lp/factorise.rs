//! Factorising a simplex basis. It is nearly triangular, so singletons are peeled off and used as
//! they stand, and only the nucleus that remains is eliminated.

use super::lu::Lu;
use super::markowitz::{Remainder, SINGULAR};
use super::vector::TINY;
use crate::engine::sparse::SparseRows;

/// An elimination cannot be interrupted, so it gives up after about a quarter of a second.
const MOST_WORK: usize = 250_000_000;
/// The count of a member or variable that has its pivot.
const DONE: usize = usize::MAX;

#[derive(Clone, Copy, Debug)]
struct Pivot {
    member: usize,
    variable: usize,
    value: f64,
}

/// Buffers that serve one basis after another.
#[derive(Debug, Default)]
pub struct Factoriser {
    /// The constraints of the basis, the bounds first. Fill it, then call [`Factoriser::factorise`].
    pub members: SparseRows,
    by_variable: SparseRows,
    pivots: Vec<Pivot>,
    /// The entries that each has left.
    member_counts: Vec<usize>,
    variable_counts: Vec<usize>,
    queue: Vec<usize>,
    remainder: Remainder,
    /// Of the last call.
    pub work: usize,
}

/// A copy of a simplex needs none of this.
impl Clone for Factoriser {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// Takes pivots from the `lines` with one entry left. Serves members and variables alike.
fn peel(
    (lines, counts): (&SparseRows, &mut [usize]),
    (crossing, cross_counts): (&SparseRows, &mut [usize]),
    queue: &mut Vec<usize>,
    mut found: impl FnMut(usize, usize, f64, &[usize]),
) {
    queue.clear();
    queue.extend((0..counts.len()).filter(|&k| counts[k] == 1));
    let mut next = 0;
    while let Some(&k) = queue.get(next) {
        next += 1;
        let entry = lines.row(k).iter().find(|entry| cross_counts[entry.0] != DONE);
        let Some(&(j, v)) = entry.filter(|entry| entry.1.abs() > SINGULAR) else { continue };
        (counts[k], cross_counts[j]) = (DONE, DONE);
        found(k, j, v, counts);
        for &(other, _) in crossing.row(j) {
            if counts[other] != DONE {
                counts[other] -= 1;
                queue.extend((counts[other] == 1).then_some(other));
            }
        }
    }
}

impl Factoriser {
    /// Factorises the members, of which there may be too many or too few for `n` variables. Returns
    /// whether they form a basis. If not, those that have a pivot are a largest part of one.
    pub fn factorise(&mut self, n: usize, lu: &mut Lu) -> bool {
        self.by_variable.transpose_of(&self.members, n);
        for (counts, lines) in [
            (&mut self.member_counts, &self.members),
            (&mut self.variable_counts, &self.by_variable),
        ] {
            counts.clear();
            counts.extend((0..lines.len()).map(|k| lines.row(k).len()));
        }
        self.pivots.clear();
        lu.lower.columns.clear();
        lu.upper.rows.clear();
        self.peel_singletons(lu);
        self.work = self.eliminate(lu) + 12 * self.members.nonzeros() + 30 * n;
        if self.members.len() != n || self.pivots.len() != n {
            return false;
        }
        self.number_by_place(lu);
        self.work += 8 * (lu.lower.columns.nonzeros() + lu.upper.rows.nonzeros());
        lu.renew(self.work);
        true
    }

    /// The member at each place.
    pub fn order(&self) -> impl Iterator<Item = usize> {
        self.pivots.iter().map(|pivot| pivot.member)
    }

    pub fn has_member(&self, member: usize) -> bool {
        self.member_counts[member] == DONE
    }

    pub fn has_variable(&self, variable: usize) -> bool {
        self.variable_counts[variable] == DONE
    }

    fn peel_singletons(&mut self, lu: &mut Lu) {
        let Self { members, by_variable, member_counts, variable_counts, queue, pivots, .. } = self;
        let (lower, upper) = (&mut lu.lower.columns, &mut lu.upper.rows);
        let of_member = |member: usize, variable: usize, value: f64, _: &[usize]| {
            pivots.push(Pivot { member, variable, value });
            lower.push([]);
            upper.push(by_variable.row(variable).iter().copied().filter(|entry| entry.0 != member));
        };
        peel((members, member_counts), (by_variable, variable_counts), queue, of_member);
        lu.lower.first = pivots.len();
        let of_variable = |variable: usize, member: usize, value: f64, counts: &[usize]| {
            pivots.push(Pivot { member, variable, value });
            let open = members.row(member).iter().filter(|entry| counts[entry.0] != DONE);
            lower.push(open.map(|&(j, v)| (j, v / value)));
            upper.push([]);
        };
        peel((by_variable, variable_counts), (members, member_counts), queue, of_variable);
    }

    /// Gaussian elimination on the nucleus. Returns its work.
    fn eliminate(&mut self, lu: &mut Lu) -> usize {
        if self.pivots.len() == self.variable_counts.len() {
            return 0;
        }
        let open =
            |counts: &[usize]| (0..counts.len()).filter(|&k| counts[k] != DONE).collect::<Vec<_>>();
        let (members, variables) = (open(&self.member_counts), open(&self.variable_counts));
        let Self { remainder, queue: rows, variable_counts, .. } = self;
        rows.resize(variable_counts.len(), 0);
        variables.iter().enumerate().for_each(|(r, &j)| rows[j] = r);
        let entries = members.iter().enumerate().flat_map(|(c, &k)| {
            let open = self.members.row(k).iter().filter(|entry| variable_counts[entry.0] != DONE);
            open.map(move |&(j, v)| (j, c, v))
        });
        remainder.reset((variables.len(), members.len()), entries.map(|(j, c, v)| (rows[j], c, v)));
        while remainder.work < MOST_WORK
            && let Some((r, c, value)) = remainder.step()
        {
            (self.member_counts[members[c]], variable_counts[variables[r]]) = (DONE, DONE);
            self.pivots.push(Pivot { member: members[c], variable: variables[r], value });
            let is_real = |entry: &&(usize, f64)| entry.1.abs() > TINY;
            let [below, right] =
                [&remainder.below, &remainder.right].map(|line| line.iter().filter(is_real));
            lu.lower.columns.push(below.map(|&(r, v)| (variables[r], v)));
            lu.upper.rows.push(right.map(|&(c, v)| (members[c], v)));
        }
        remainder.work
    }

    /// Renumbers the factors in the order of the pivots, and gives each its other orientation.
    fn number_by_place(&mut self, lu: &mut Lu) {
        let (n, of_member) = (self.pivots.len(), &mut self.queue);
        of_member.resize(n, 0);
        lu.places.resize(n, 0);
        lu.variables.clear();
        lu.inverses.clear();
        for (place, pivot) in self.pivots.iter().enumerate() {
            (of_member[pivot.member], lu.places[pivot.variable]) = (place, place);
            lu.variables.push(pivot.variable);
            lu.inverses.push(1.0 / pivot.value);
        }
        lu.lower.columns.renumber(&lu.places);
        lu.upper.rows.renumber(of_member);
        lu.lower.rows.transpose_of(&lu.lower.columns, n);
        lu.upper.columns.transpose_of(&lu.upper.rows, n);
        let is_unit =
            |&place: &usize| lu.inverses[place] == 1.0 && lu.upper.columns.row(place).is_empty();
        lu.upper.first = (0..n).take_while(is_unit).count();
    }
}
