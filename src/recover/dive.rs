//! Moving integers with local solves, for large models whose LP says little about their rows.

use fastrand::Rng;

use super::interior::Start;
use super::{Best, Finder, NEAR, WIDE};
use crate::numeric::Interval;

/// Each round of a dive fixes this share of the integers that are still fractional.
const FIXED_SHARE: f64 = 0.3;
const FRACTIONAL: f64 = 0.02;

impl Finder<'_> {
    /// Whether [`Finder::dive`] applies.
    pub fn can_dive(&self) -> bool {
        self.layout().is_some()
    }

    /// Solves locally without integrality, fixes the integers that are nearest to rising, and so on.
    pub fn dive(
        &self,
        domain: &[Interval],
        start: &[f64],
        most_work: f64,
        best: &mut Best,
    ) -> Option<()> {
        let model = self.model;
        let (mut domain, mut z, mut mu) = (domain.to_vec(), start.to_vec(), WIDE);
        let until = best.work + most_work as u64;
        while best.work < until {
            let start =
                Start { domain: &domain, point: &z, mu, most_work: (until - best.work) as f64 };
            let Some(found) = self.interior_point(start, best) else { break };
            (z, mu) = (found.0, NEAR);
            (model.value(&z) < best.value()).then_some(())?;
            let is_fractional =
                |&j: &usize| model.is_whole(j) && (z[j] - z[j].round()).abs() > FRACTIONAL;
            let mut fractional: Vec<usize> = (0..z.len()).filter(is_fractional).collect();
            if fractional.is_empty() {
                break;
            }
            fractional.sort_by(|&a, &b| (z[a].ceil() - z[a]).total_cmp(&(z[b].ceil() - z[b])));
            let near = fractional.iter().filter(|&&j| z[j].ceil() - z[j] < 0.5).count();
            for &j in &fractional[..(FIXED_SHARE * near as f64) as usize + 1] {
                let values = [z[j].ceil(), z[j].floor()].map(|value| domain[j].clamp(value));
                values.into_iter().find(|&value| self.fix(&mut domain, j, value, best))?;
            }
        }
        self.local_within(&domain, &z, NEAR, most_work, "dive", best);
        Some(())
    }

    /// Moves one integer of `z` by a step, or two opposite ways, lets the others follow as far as they
    /// must, and solves locally for the rest.
    pub fn shift(
        &self,
        domain: &[Interval],
        z: &[f64],
        most_work: f64,
        rng: &mut Rng,
        best: &mut Best,
    ) {
        let mut part = domain.to_vec();
        for &way in [&[1.0][..], &[-1.0], &[1.0, -1.0]][rng.usize(..3)] {
            let can_move = |&j: &usize| self.model.is_whole(j) && part[j].excess(z[j] + way) <= 0.0;
            let movable: Vec<usize> = (0..z.len()).filter(can_move).collect();
            rng.choice(movable).inspect(|&j| _ = self.fix(&mut part, j, z[j] + way, best));
        }
        self.local_within(&part, z, NEAR, most_work, "local_search", best);
    }

    /// Fixes a variable and propagates. False, with `domain` as it was, on a contradiction.
    pub fn fix(&self, domain: &mut Vec<Interval>, j: usize, value: f64, best: &mut Best) -> bool {
        let mut trial = domain.clone();
        trial[j] = Interval::point(value);
        let outcome = self.context.propagator.run(&mut trial, f64::INFINITY, Some(&[j]));
        best.work += 300 + outcome.work + trial.len() as u64 / 2;
        let is_fixed = !outcome.empty && !self.control.stopped();
        if is_fixed {
            *domain = trial;
        }
        is_fixed
    }
}
