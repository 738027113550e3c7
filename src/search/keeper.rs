//! Those outside the process who hear of a search: the checkpoint file, and the other ranks.

use std::cell::Cell;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use super::ranks::{Crew, Link};
use super::state::State;
use crate::Result;
use crate::certify::{Bound, Context};
use crate::control::Control;
use crate::formats::checkpoint::{Checkpoint, Claim, Fingerprint, Frontier, Search};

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
    due: Cell<f64>,
    /// The highest rigorous bound that was saved in this run.
    bound: Cell<f64>,
}

impl File {
    /// A search's own bound can fall within the gap, when a new point lowers its cutoff.
    fn keep_highest(&self, claim: &mut Claim) {
        claim.rigorous = claim.rigorous.max(self.bound.get());
        claim.value = claim.value.max(claim.rigorous);
        self.bound.set(claim.rigorous);
    }
}

/// Gives the record of a search from that of its piece under way.
pub type Enclose<'a> = &'a dyn Fn(&Search) -> Option<Search>;

/// The default keeps nothing.
#[derive(Default)]
pub struct Keeper<'a> {
    file: Option<Rc<File>>,
    crew: Option<Arc<Crew>>,
    /// What came before the search at hand: in earlier runs, and in the searches that it is a piece of.
    nodes: u64,
    seconds: f64,
    outer: Option<(&'a Keeper<'a>, Enclose<'a>)>,
}

impl Keeper<'_> {
    /// Writes to a `file` at this interval, and goes on counting from the checkpoint of a `past` run.
    pub fn new(file: Option<(PathBuf, f64)>, crew: Option<Arc<Crew>>, past: &Checkpoint) -> Self {
        // With no older file to lose, the first comes at once. A job that is killed can then be resumed.
        let file = file.map(|(path, interval)| {
            let due = Cell::new(if path.exists() { interval } else { 0.0 });
            Rc::new(File { path, interval, due, bound: Cell::new(f64::NEG_INFINITY) })
        });
        Self { file, crew, nodes: past.nodes, seconds: past.seconds, outer: None }
    }

    /// The keeper for a piece of this one's search, which has taken so many `nodes`.
    pub fn for_piece<'b>(&'b self, enclose: Enclose<'b>, nodes: f64) -> Keeper<'b> {
        Keeper {
            file: self.file.clone(),
            crew: self.crew.clone(),
            nodes: self.nodes.saturating_add(nodes as u64),
            seconds: self.seconds,
            outer: Some((self, enclose)),
        }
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
        self.outer.is_some()
    }

    /// When the next checkpoint is due.
    pub fn due(&self) -> f64 {
        self.file.as_ref().map_or(f64::INFINITY, |file| file.due.get())
    }

    /// A stopped solve is about to write its last one anyway.
    pub fn is_due(&self, control: &Control) -> bool {
        self.is_saving() && control.seconds() >= self.due() && !control.stopped()
    }

    /// Writes the `searches`, the outermost first, of which this run has taken so many `nodes`.
    /// Returns the file's size.
    pub fn write(&self, searches: Vec<Search>, nodes: f64, control: &Control) -> Result<usize> {
        let mut checkpoint = Checkpoint {
            nodes: self.nodes.saturating_add(nodes as u64),
            seconds: self.seconds + control.seconds(),
            searches: self.enclosed(searches),
        };
        let Some(file) = &self.file else { return Ok(0) };
        checkpoint
            .searches
            .iter_mut()
            .take(1)
            .for_each(|whole| file.keep_highest(&mut whole.bound));
        let written = checkpoint.write(&file.path);
        file.due.set(control.seconds() + file.interval);
        written
    }

    /// The same in the course of a search, which a failure does not end.
    pub fn save(&self, searches: Vec<Search>, nodes: f64, control: &Control) {
        if let Err(error) = self.write(searches, nodes, control) {
            control.log(|| format!("The checkpoint could not be written: {error}."));
        }
    }

    /// Has the other ranks build the tree that `search` outlines.
    pub fn plant(&self, search: Search) -> Option<Link> {
        Some(self.crew.as_ref()?.plant(self.enclosed(vec![search])))
    }

    fn enclosed(&self, searches: Vec<Search>) -> Vec<Search> {
        let Some((outer, enclose)) = self.outer else { return searches };
        outer.enclosed(searches.first().and_then(enclose).into_iter().chain(searches).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Problem;
    use crate::formats::checkpoint::{Aim, Finds};

    #[test]
    fn a_saved_bound_never_falls() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("search");
        let keeper = Keeper::new(Some((path.clone(), 0.0)), None, &Checkpoint::default());
        let saved = [1.0, 3.0, 2.0, 4.0].map(|bound| {
            let search = Search {
                problem: Fingerprint::of(&Problem::new(1).unwrap()),
                aim: Aim { feasibility: 1e-6, relative_gap: 0.5, absolute_gap: 0.5, cutoff: 9.0 },
                finds: Finds::default(),
                bound: Claim::everywhere(bound),
                work: 0.0,
                frontier: None,
            };
            keeper.write(vec![search], 0.0, &Control::unlimited()).unwrap();
            Checkpoint::read(&path).unwrap().searches[0].bound
        });
        assert_eq!(saved, [1.0, 3.0, 3.0, 4.0].map(Claim::everywhere));
    }
}
