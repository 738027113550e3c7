//! The proof so far: the checker's state after it, its text, and which fact says what.

use std::io::Write;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::view::View;
use super::{Failure, print};
use crate::presolve::Frame;
use crate::proof::check::Verified;
use crate::proof::check::combine::Combination;
use crate::proof::check::polynomial::Polynomial;
use crate::proof::check::state::State;
use crate::proof::check::step::{Item, Step};

const BUFFER_BYTES: usize = 1 << 16;

/// Something in the record that a fact stands for, by its address, and whether for its upper side.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key(usize, bool);

impl Key {
    pub const OBJECTIVE: Self = Self(0, true);

    pub fn of<T: ?Sized>(thing: &Arc<T>, is_upper: bool) -> Self {
        Self(Arc::as_ptr(thing).cast::<u8>().addr(), is_upper)
    }
}

pub struct Writer<'a> {
    pub state: State,
    pub given_variables: u32,
    /// The most recently used first.
    pub views: Vec<(Arc<Frame>, Rc<View>)>,
    /// The frame that the origins are those of.
    pub entered: Option<Arc<Frame>>,
    /// What has not gone out yet, and can still be taken back.
    text: String,
    out: &'a mut dyn Write,
    is_interrupted: &'a dyn Fn() -> bool,
    facts: FxHashMap<Key, usize>,
    /// Each fact's number and key, with the fact that the key had before.
    history: Vec<(usize, Key, Option<usize>)>,
}

impl<'a> Writer<'a> {
    pub fn new(
        state: State,
        head: String,
        out: &'a mut dyn Write,
        is_interrupted: &'a dyn Fn() -> bool,
    ) -> Self {
        Self {
            given_variables: state.next().1 - 1,
            state,
            views: Vec::new(),
            entered: None,
            text: head,
            out,
            is_interrupted,
            facts: FxHashMap::default(),
            history: Vec::new(),
        }
    }

    /// Sends the text on, if it has grown long or the proof is finished.
    pub fn pause(&mut self) -> Result<(), Failure> {
        if self.text.len() >= BUFFER_BYTES || self.state.is_finished() {
            self.out.write_all(self.text.as_bytes())?;
            self.text.clear();
        }
        if (self.is_interrupted)() { Err(Failure::Interrupted) } else { Ok(()) }
    }

    /// Writes a step if it holds.
    pub fn apply(&mut self, step: &Step) -> Option<()> {
        self.write(step, |state| state.apply(step))
    }

    /// Writes a refutation whose items have already been added up, if it holds.
    pub fn refute(&mut self, items: Vec<Item>, sum: Combination) -> Option<()> {
        self.write(&Step::Refute(items), |state| state.refute(sum))?;
        // The last fact is the claim that has just been proven.
        let closed = self.state.next().0 - 1;
        while let Some((_, key, old)) = self.history.pop_if(|entry| entry.0 >= closed) {
            match old {
                Some(old) => self.facts.insert(key, old),
                None => self.facts.remove(&key),
            };
        }
        Some(())
    }

    fn write(&mut self, step: &Step, check: impl FnOnce(&mut State) -> Verified) -> Option<()> {
        let length = self.text.len();
        let holds = print::step(&mut self.text, step) && check(&mut self.state).is_ok();
        if !holds {
            self.text.truncate(length);
        }
        holds.then_some(())
    }

    /// Makes a claim, and lets `refute` close it, given the number of the opposite assumption. The
    /// claim then has that number. If that fails, nothing is left of the attempt.
    pub fn claim(
        &mut self,
        claim: Polynomial,
        refute: impl FnOnce(&mut Self, usize) -> Option<()>,
    ) -> Option<usize> {
        let (length, depth, id) = (self.text.len(), self.state.depth(), self.state.next().0);
        let proven = self.apply(&Step::Claim(claim)).and_then(|()| refute(self, id));
        if proven.is_none() {
            self.text.truncate(length);
            while self.state.depth() > depth {
                self.state.withdraw();
            }
        }
        proven.map(|()| id)
    }

    pub fn remember(&mut self, key: Key, fact: usize) {
        self.history.push((fact, key, self.facts.insert(key, fact)));
    }

    pub fn recall(&self, key: Key) -> Option<usize> {
        self.facts.get(&key).copied().filter(|&id| self.state.fact(id).is_ok())
    }
}
