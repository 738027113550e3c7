//! One solve on several processes. The calling thread does all the talking, and sleeps in between.

mod leader;
mod worker;

use std::sync::mpsc::Receiver;
use std::time::Duration;

use super::{Monitor, Options, Solution};
use crate::formats::checkpoint::Fingerprint;
use crate::search::Letter;
use crate::{Problem, Result};

/// Between two looks at the network. A cell passes through three such waits on its way.
const POLL_INTERVAL: Duration = Duration::from_millis(1);
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Carries the messages of [`solve_on_ranks`]. The command `candual` has one on MPI.
///
/// Every message must arrive whole, and those from one rank to another in the order they were sent.
/// If that fails, or a rank dies or panics, the network must end all ranks.
pub trait Network {
    /// This process's number, from 0.
    fn rank(&self) -> usize;

    /// The number of processes.
    fn ranks(&self) -> usize;

    /// Sends each message to the rank beside it. Two ranks may send to each other at once, so
    /// a send that waits must take in messages meanwhile.
    fn send(&mut self, messages: &[(usize, &[u8])]);

    /// A message and its sender, if one has come. It must not wait.
    fn receive(&mut self) -> Option<(usize, Vec<u8>)>;
}

/// [`solve_with`](crate::solve_with), with one tree for all ranks of `network`.
///
/// Every rank calls it with the same problem. Rank 0 gets the log and the solution or the error, and
/// the others `None`. Those use only `threads`, `memory_limit` and `seed` of their own options. An
/// interruption on any rank stops all.
pub fn solve_on_ranks(
    problem: &Problem,
    options: &Options,
    monitor: &mut dyn Monitor,
    network: &mut dyn Network,
) -> Result<Option<Solution>> {
    if network.rank() == 0 {
        return leader::lead(problem, options, monitor, network).map(Some);
    }
    worker::work(problem, options, monitor, network).map(|()| None)
}

/// Sends the `letters` that have been posted, and returns their sizes.
fn dispatch(letters: &Receiver<Letter>, network: &mut dyn Network) -> Vec<usize> {
    let letters: Vec<Letter> = letters.try_iter().collect();
    if !letters.is_empty() {
        network.send(&letters.iter().map(|(rank, bytes)| (*rank, &bytes[..])).collect::<Vec<_>>());
    }
    letters.iter().map(|letter| letter.1.len()).collect()
}

/// What ranks compare before they start.
fn identity(problem: &Problem) -> Fingerprint {
    Fingerprint::of(problem.for_solving().as_deref().unwrap_or(problem))
}
