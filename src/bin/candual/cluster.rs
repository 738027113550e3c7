//! `--mpi`: the ranks that `mpirun` has started, as a [`Network`].
//!
//! MPI's own waits spin. So nothing here blocks in MPI, except to fetch a message that has come.

use std::collections::VecDeque;
use std::thread::sleep;
use std::time::Duration;

use candual::Network;
use mpi::Threading;
use mpi::collective::SystemOperation;
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;

use crate::failure::{BAD_INPUT, Failure};

/// Between two looks at a transfer under way, and at ranks that are still reading their problem.
const SHORT_NAP: Duration = Duration::from_micros(200);
const LONG_NAP: Duration = Duration::from_millis(2);
/// Rust's own exit code for a panic.
const PANICKED: i32 = 101;

pub struct Cluster {
    world: SimpleCommunicator,
    /// What came in while this rank was sending.
    arrived: VecDeque<(usize, Vec<u8>)>,
    /// Dropping it ends MPI, so it comes last.
    _universe: Universe,
}

impl Cluster {
    pub fn join() -> Result<Self, Failure> {
        let (universe, _) = mpi::initialize_with_threading(Threading::Funneled)
            .filter(|granted| granted.1 >= Threading::Funneled)
            .ok_or_else(|| {
                Failure::Input("this MPI does not allow a rank to have threads".into())
            })?;
        Ok(Self { world: universe.world(), arrived: VecDeque::new(), _universe: universe })
    }

    /// Every rank fails if one has, and only the first of those says why.
    pub fn agree<T>(&self, own: Result<T, Failure>) -> Result<T, Failure> {
        let (rank, mut first) = (self.world.rank(), 0);
        let vote = if own.is_ok() { i32::MAX } else { rank };
        mpi::request::scope(|scope| {
            let least = SystemOperation::min();
            let mut request = self.world.immediate_all_reduce_into(scope, &vote, &mut first, least);
            while let Err(pending) = request.test() {
                request = pending;
                sleep(LONG_NAP);
            }
        });
        match own {
            Err(Failure::Input(cause)) if first == rank && rank > 0 => {
                Err(Failure::Input(format!("rank {rank}: {cause}")))
            }
            _ if first == i32::MAX || first == rank => own,
            _ => Err(Failure::Told(BAD_INPUT)),
        }
    }

    fn fetch(&self) -> Option<(usize, Vec<u8>)> {
        // A look that finds nothing is what moves MPI on, so the next may find something.
        let look = || self.world.any_process().immediate_matched_probe();
        let (message, status) = look().or_else(look)?.matched_receive_vec();
        Some((status.source_rank() as usize, message))
    }
}

/// Ending MPI waits for the other ranks, which would wait for this one for ever.
impl Drop for Cluster {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.world.abort(PANICKED);
        }
    }
}

impl Network for Cluster {
    fn rank(&self) -> usize {
        self.world.rank() as usize
    }

    fn ranks(&self) -> usize {
        self.world.size() as usize
    }

    fn send(&mut self, messages: &[(usize, &[u8])]) {
        mpi::request::scope(|scope| {
            let start = |&(rank, bytes): &(usize, _)| {
                self.world.process_at_rank(rank as i32).immediate_send::<_, [u8]>(scope, bytes)
            };
            let mut pending: Vec<_> = messages.iter().map(start).collect();
            loop {
                pending = pending.into_iter().filter_map(|request| request.test().err()).collect();
                if pending.is_empty() {
                    break;
                }
                // The other rank may be waiting to send, too.
                match self.fetch() {
                    Some(message) => self.arrived.push_back(message),
                    None => sleep(SHORT_NAP),
                }
            }
        });
    }

    fn receive(&mut self) -> Option<(usize, Vec<u8>)> {
        self.arrived.pop_front().or_else(|| self.fetch())
    }
}
