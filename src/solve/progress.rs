//! The progress table of the log, and the same history as data.

use super::Progress;
use super::solution::relative_gap;
use crate::control::{Control, plain};
use crate::search::Snapshot;

/// A line is due after this share of the time so far, within these limits in seconds. So a solve
/// of any length has a short table.
const SPACING: f64 = 0.25;
const LEAST_INTERVAL: f64 = 0.1;
const GREATEST_INTERVAL: f64 = 30.0;

/// A bound that closes this share of the gap gets its own record in the history.
const MARKED: f64 = 0.1;

pub struct Table<'a> {
    control: &'a Control,
    /// The factor from a minimisation to the user's objective.
    unit: f64,
    /// In the model's sense, so that it only rises.
    bound: f64,
    /// When the last line was logged.
    printed: f64,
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
        Self { control, unit, bound: f64::NEG_INFINITY, printed: 0.0, history: Vec::new() }
    }

    /// Records any marked progress, and logs a better point at once and the rest when a line is due.
    pub fn observe(&mut self, snapshot: Snapshot) {
        self.bound = self.bound.max(snapshot.bound).min(snapshot.value);
        let now = Progress {
            seconds: self.control.seconds(),
            nodes: snapshot.nodes,
            objective: self.unit * snapshot.value,
            bound: self.unit * self.bound,
        };
        let last = self.history.last();
        let improved = last.is_none_or(|last| {
            relative_gap(now.objective, last.objective) > 1e-7
                || (now.bound.is_finite() && last.bound.is_infinite())
        });
        let due = improved
            || now.seconds - self.printed
                >= (SPACING * self.printed).clamp(LEAST_INTERVAL, GREATEST_INTERVAL);
        if due
            || last.is_some_and(|last| {
                (now.bound - last.bound).abs() > MARKED * (last.objective - last.bound).abs()
            })
        {
            self.history.push(now);
        }
        if due {
            self.print(&now, Some(snapshot.open));
            self.printed = now.seconds;
        }
    }

    pub fn print(&self, progress: &Progress, open: Option<usize>) {
        self.control.log(|| {
            let gap = relative_gap(progress.objective, progress.bound);
            let gap = match 100.0 * gap {
                percent @ ..100.0 => format!("{percent:.4}%"),
                percent @ ..1e6 => format!("{percent:.0}%"),
                _ => "-".into(),
            };
            let open = open.map_or("-".into(), |open| open.to_string());
            format!(
                "{:>9.3} {:>10} {open:>9} {:>16} {:>16} {gap:>9}",
                progress.seconds,
                progress.nodes,
                plain(progress.objective),
                plain(progress.bound)
            )
        });
    }
}
