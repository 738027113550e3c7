//! Those outside the process who hear of a search: the checkpoint file, and the other ranks.

use std::path::PathBuf;
use std::sync::Arc;

use super::ranks::{Crew, Link};
use super::state::State;
use crate::Result;
use crate::certify::{Bound, Context};
use crate::control::Control;
use crate::formats::checkpoint::{Checkpoint, Fingerprint, Frontier, Search};

/// The record of a search whose `bound` holds on its whole model, after this much `past_work` in
/// earlier runs.
pub fn describe(
    (context, state): (&Context, &State),
    bound: Bound,
    past_work: f64,
    frontier: Option<Frontier>,
) -> Search {
    Search {
        problem: Fingerprint::of(context.problem),
        aim: state.aim(context),
        finds: state.best.finds(),
        bound: context.claim(bound),
        work: past_work + state.work(),
        frontier,
    }
}

struct File {
    path: PathBuf,
    interval: f64,
    /// On the solve's clock.
    due: f64,
}

/// The default keeps nothing.
#[derive(Default)]
pub struct Keeper {
    file: Option<File>,
    crew: Option<Arc<Crew>>,
    /// What comes before the search at hand: earlier runs, and the searches that it is a piece of.
    before: Checkpoint,
}

impl Keeper {
    /// Writes to a `file` at this interval, and goes on counting from the checkpoint of a `past` run.
    pub fn new(file: Option<(PathBuf, f64)>, crew: Option<Arc<Crew>>, past: &Checkpoint) -> Self {
        // With no older file to lose, the first comes at once. A job that is killed can then be resumed.
        let file = file.map(|(path, interval)| File {
            due: if path.exists() { interval } else { 0.0 },
            path,
            interval,
        });
        Self { file, crew, before: Checkpoint { searches: Vec::new(), ..*past } }
    }

    pub fn is_saving(&self) -> bool {
        self.file.is_some()
    }

    pub fn is_sharing(&self) -> bool {
        self.crew.is_some()
    }

    pub fn ranks(&self) -> usize {
        self.crew.as_ref().map_or(1, |crew| crew.ranks())
    }

    pub fn is_in_piece(&self) -> bool {
        !self.before.searches.is_empty()
    }

    /// When the next checkpoint is due.
    pub fn due(&self) -> f64 {
        self.file.as_ref().map_or(f64::INFINITY, |file| file.due)
    }

    /// A stopped solve is about to write its last one anyway.
    pub fn is_due(&self, control: &Control) -> bool {
        self.is_saving() && control.seconds() >= self.due() && !control.stopped()
    }

    /// Writes the `searches`, the outermost first, of which this run has taken so many `nodes`.
    /// Returns the file's size.
    pub fn write(&mut self, searches: Vec<Search>, nodes: f64, control: &Control) -> Result<usize> {
        let checkpoint = Checkpoint {
            nodes: self.before.nodes.saturating_add(nodes as u64),
            seconds: self.before.seconds + control.seconds(),
            searches: self.enclosed(searches),
        };
        let Some(file) = &mut self.file else { return Ok(0) };
        let written = checkpoint.write(&file.path);
        file.due = control.seconds() + file.interval;
        written
    }

    /// The same in the course of a search, which a failure does not end.
    pub fn save(&mut self, searches: Vec<Search>, nodes: f64, control: &Control) {
        if let Err(error) = self.write(searches, nodes, control) {
            control.log(|| format!("The checkpoint could not be written: {error}."));
        }
    }

    /// Has the other ranks build the tree that `search` outlines.
    pub fn plant(&self, search: Search) -> Option<Link> {
        Some(self.crew.as_ref()?.plant(self.enclosed(vec![search])))
    }

    /// Runs the search of a piece, for the `outer` search that has taken so many `nodes`.
    pub fn within<T>(&mut self, outer: Search, nodes: f64, run: impl FnOnce(&mut Self) -> T) -> T {
        let earlier = self.before.nodes;
        self.before.nodes = earlier.saturating_add(nodes as u64);
        self.before.searches.push(outer);
        let result = run(self);
        self.before.searches.pop();
        self.before.nodes = earlier;
        result
    }

    fn enclosed(&self, searches: Vec<Search>) -> Vec<Search> {
        self.before.searches.iter().cloned().chain(searches).collect()
    }
}
