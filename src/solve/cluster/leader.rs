//! Rank 0: the solve itself, with the workers' messages passed in and out beside it.

use std::sync::Arc;
use std::thread::sleep;

use super::{Network, POLL_INTERVAL, VERSION, dispatch, identity};
use crate::control::Control;
use crate::formats::checkpoint::{pack, unpack};
use crate::search::{Crew, Message, Outbox};
use crate::solve::global::Global;
use crate::solve::session::{self, Chore};
use crate::solve::{Monitor, Options, Solution, logged};
use crate::{Error, Problem, Result};

pub fn lead(
    problem: &Problem,
    options: &Options,
    monitor: &mut dyn Monitor,
    network: &mut dyn Network,
) -> Result<Solution> {
    let result = greet(problem, network)
        .and_then(|is_interrupted| solve(problem, options, monitor, network, is_interrupted));
    // Each worker's last word comes after all its others, so nothing is left in the network.
    let end = pack(&Message::End);
    network.send(&(1..network.ranks()).map(|rank| (rank, &end[..])).collect::<Vec<_>>());
    let mut left = network.ranks() - 1;
    while left > 0 {
        left -= usize::from(matches!(await_message(network).1, Some(Message::End)));
    }
    result
}

fn await_message(network: &mut dyn Network) -> (usize, Option<Message>) {
    loop {
        match network.receive() {
            Some((rank, bytes)) => return (rank, unpack(&bytes)),
            None => sleep(POLL_INTERVAL),
        }
    }
}

/// Checks that all ranks are about to do the same. Says whether one has been interrupted meanwhile.
fn greet(problem: &Problem, network: &mut dyn Network) -> Result<bool> {
    let (own, mut left, mut is_interrupted) = (identity(problem), network.ranks() - 1, false);
    while left > 0 {
        match await_message(network) {
            (_, Some(Message::Interrupt)) => is_interrupted = true,
            (rank, Some(Message::Hello(version, read))) if version == VERSION => {
                if read != own {
                    return Err(Error::Value(format!("rank {rank} has {}", read.difference(own))));
                }
                left -= 1;
            }
            (rank, _) => {
                let cause = format!("rank {rank} runs another version of candual than {VERSION}");
                return Err(Error::Unsupported(cause));
            }
        }
    }
    Ok(is_interrupted)
}

fn solve(
    problem: &Problem,
    options: &Options,
    monitor: &mut dyn Monitor,
    network: &mut dyn Network,
    mut is_interrupted: bool,
) -> Result<Solution> {
    let (ranks, (outbox, letters)) = (network.ranks(), Outbox::new());
    let crew = Arc::new(Crew::new(ranks, outbox));
    let (mut messages, mut bytes) = (0, 0);
    let mut work = |control: &Control| {
        let mut accounts = Vec::new();
        // However much comes in, the answers go out after one message per rank.
        for (rank, packed) in std::iter::from_fn(|| network.receive()).take(ranks) {
            (messages, bytes) = (messages + 1, bytes + packed.len());
            match unpack(&packed) {
                Some(Message::Account(tree, account)) => accounts.push((rank, tree, account)),
                Some(Message::Interrupt) => is_interrupted = true,
                _ => panic!("rank {rank} has sent what no worker sends"),
            }
        }
        crew.hear(accounts);
        if control.stopped() {
            crew.stop();
        }
        for size in dispatch(&letters, network) {
            (messages, bytes) = (messages + 1, bytes + size);
        }
        if is_interrupted {
            control.interrupt();
        }
    };
    let chore = Chore { interval: POLL_INTERVAL, work: &mut work };
    let solution = session::run_beside(options, monitor, chore, |control| {
        logged(&mut Global::new(options, Some(crew.clone()))?, problem, options, control)
    })?;
    monitor.log(&format!("The {ranks} ranks exchanged {messages} messages, {bytes} bytes in all."));
    Ok(solution)
}
