//! The progress table of the log, and the same history as data.

use super::Progress;
use super::solution::relative_gap;
use crate::control::Control;
use crate::search::Snapshot;

/// A line is due after this share of the time so far, within these limits in seconds. So a solve
/// of any length has a short table.
const SPACING: f64 = 0.25;
const LEAST_INTERVAL: f64 = 0.1;
const GREATEST_INTERVAL: f64 = 30.0;

pub struct Table<'a> {
    control: &'a Control,
    /// The factor from the model's objective to the user's.
    unit: f64,
    /// In the model's sense, so that it only rises.
    bound: f64,
    pub history: Vec<Progress>,
}

impl<'a> Table<'a> {
    pub fn new(control: &'a Control, unit: f64) -> Self {
        control.log(|| {
            format!(
                "{:>9} {:>10} {:>9} {:>16} {:>16} {:>9}",
                "seconds", "nodes", "open", "best", "bound", "gap"
            )
        });
        Self { control, unit, bound: f64::NEG_INFINITY, history: Vec::new() }
    }

    /// Records a better point at once, and anything else when a line is due.
    pub fn observe(&mut self, snapshot: Snapshot) {
        self.bound = self.bound.max(snapshot.bound).min(snapshot.value);
        let now = Progress {
            seconds: self.control.seconds(),
            nodes: snapshot.nodes,
            objective: self.unit * snapshot.value,
            bound: self.unit * self.bound,
        };
        let due = self.history.last().is_none_or(|last| {
            let improved = relative_gap(now.objective, last.objective) > 1e-7;
            let first_bound = now.bound.is_finite() && last.bound.is_infinite();
            improved
                || first_bound
                || now.seconds - last.seconds
                    >= (SPACING * last.seconds).clamp(LEAST_INTERVAL, GREATEST_INTERVAL)
        });
        if due {
            self.print(&now, Some(snapshot.open));
            self.history.push(now);
        }
    }

    pub fn print(&self, progress: &Progress, open: Option<usize>) {
        self.control.log(|| {
            let number = |v: f64| if v.is_finite() { format!("{v:.8e}") } else { "-".into() };
            let gap = relative_gap(progress.objective, progress.bound);
            let gap = if gap.is_finite() { format!("{gap:.2e}") } else { "-".into() };
            let open = open.map_or("-".into(), |open| open.to_string());
            format!(
                "{:>9.3} {:>10} {open:>9} {:>16} {:>16} {gap:>9}",
                progress.seconds,
                progress.nodes,
                number(progress.objective),
                number(progress.bound)
            )
        });
    }
}
