//! Hildreth steps for rows Σ fᵢfⱼ ≥ floor over the pairs of a few linear factors: nearly all cuts.
//!
//! Such a row is kept by its factors, so its size grows with their number and not with its entries'.

use super::frame::Frame;
use crate::engine::dense::vectorised;

/// The most factors of a row that are not constant.
pub const MOST_FACTORS: usize = 9;

/// slope·xᵢ + offset for the matrix's index i. At index 0 it is the offset alone.
#[derive(Clone, Copy, Debug)]
pub struct Affine {
    pub index: usize,
    pub slope: f64,
    pub offset: f64,
}

/// In the frame, the entry (i, j) has the product of two weights, and the entry (i, 0) `border`.
#[derive(Clone, Copy, Debug)]
struct Member {
    index: u32,
    weight: f32,
    border: f32,
}

#[derive(Clone, Copy, Debug)]
struct Head {
    floor: f64,
    force: f64,
    inverse_norm: f32,
    number: u32,
}

/// The rows with one number of members.
#[derive(Clone, Debug, Default)]
struct Group {
    heads: Vec<Head>,
    members: Vec<Member>,
}

#[derive(Clone, Debug, Default)]
pub struct PairSums {
    order: usize,
    /// By the number of members.
    groups: [Group; MOST_FACTORS + 1],
}

/// x += step·row.
#[inline(always)]
fn shift(members: &[Member], step: f64, order: usize, x: &mut [f64]) {
    for (k, first) in members.iter().enumerate() {
        x[..order][first.index as usize] += step * f64::from(first.border);
        let column = &mut x[first.index as usize * order..][..order];
        let step = step * f64::from(first.weight);
        for second in &members[k + 1..] {
            column[second.index as usize] += step * f64::from(second.weight);
        }
    }
}

impl Group {
    #[inline(always)]
    fn sweep<const N: usize>(&mut self, order: usize, x: &mut [f64]) {
        for (head, &members) in self.heads.iter_mut().zip(self.members.as_chunks::<N>().0) {
            let index = members.map(|member| member.index as usize);
            let weight = members.map(|member| f64::from(member.weight));
            let border = members.map(|member| f64::from(member.border));
            // The loops have fixed lengths, so that they are unrolled.
            let mut value = -head.floor;
            for j in 0..N {
                let (column, mut sum) = (&x[index[j] * order..][..order], -0.0);
                for i in 0..N {
                    if i > j {
                        sum += weight[i] * column[index[i]];
                    }
                }
                value += weight[j] * sum + border[j] * x[..order][index[j]];
            }
            let wanted = head.force + value * f64::from(head.inverse_norm);
            let force = if wanted < 0.0 { wanted } else { 0.0 };
            let step = 0.5 * (std::mem::replace(&mut head.force, force) - force);
            // On a triangle the test would cost more than it saves.
            if N > 3 && step == 0.0 {
                continue;
            }
            for j in 0..N {
                x[..order][index[j]] += step * border[j];
                let (column, step) = (&mut x[index[j] * order..][..order], step * weight[j]);
                for i in 0..N {
                    if i > j {
                        column[index[i]] += step * weight[i];
                    }
                }
            }
        }
    }
}

impl PairSums {
    pub fn clear(&mut self, order: usize) {
        self.order = order;
        for group in &mut self.groups {
            group.heads.clear();
            group.members.clear();
        }
    }

    /// The indices of the `factors` must ascend, and two or more must be above 0.
    pub fn push(
        &mut self,
        number: usize,
        factors: &[Affine],
        floor: f64,
        force: f64,
        frame: &Frame,
    ) {
        let mean = |factor: &Affine| factor.slope * frame.shift(factor.index) + factor.offset;
        let total: f64 = factors.iter().map(mean).sum();
        let constant = 0.5 * factors.iter().map(|f| mean(f) * (total - mean(f))).sum::<f64>();
        let varying = &factors[usize::from(factors[0].index == 0)..];
        let group = &mut self.groups[varying.len()];
        let (mut squares, mut norm) = (0.0, 0.0);
        for factor in varying {
            let weight = factor.slope * frame.scale(factor.index);
            let border = weight * frame.scale(0) * (total - mean(factor));
            norm += 0.5 * (border * border + weight * weight * squares);
            squares += weight * weight;
            let (index, weight, border) = (factor.index as u32, weight as f32, border as f32);
            group.members.push(Member { index, weight, border });
        }
        let (inverse_norm, number) = ((1.0 / norm) as f32, number as u32);
        group.heads.push(Head { floor: floor - constant, force, inverse_norm, number });
    }

    pub fn nonzeros(&self) -> usize {
        self.groups.iter().enumerate().map(|(n, group)| group.members.len() * (n + 1) / 2).sum()
    }

    /// Each row's number and force.
    pub fn forces(&self) -> impl Iterator<Item = (usize, f64)> {
        let heads = self.groups.iter().flat_map(|group| &group.heads);
        heads.map(|head| (head.number as usize, head.force))
    }

    pub fn scale_forces(&mut self, ratio: f64) {
        let heads = self.groups.iter_mut().flat_map(|group| &mut group.heads);
        heads.for_each(|head| head.force *= ratio);
    }

    /// out += Σ force·row.
    pub fn add_forces(&self, out: &mut [f64]) {
        for (n, group) in self.groups.iter().enumerate().skip(2) {
            let rows = group.heads.iter().zip(group.members.chunks_exact(n));
            for (head, members) in rows.filter(|row| row.0.force != 0.0) {
                shift(members, 0.5 * head.force, self.order, out);
            }
        }
    }

    /// Visits each row once, the smallest last.
    pub fn sweep(&mut self, x: &mut [f64]) {
        macro_rules! sweep {
            ($($n:literal)*) => {$(
                if !self.groups[$n].heads.is_empty() {
                    vectorised(#[inline(always)] || self.groups[$n].sweep::<$n>(self.order, x));
                }
            )*};
        }
        sweep!(9 8 7 6 5 4 3 2);
    }
}
