//! `candual check`: read a problem and a proof, and report what the proof shows.

use candual::{CheckedProof, Error, ExactValue, Sense};
use clap::ArgMatches;
use serde_json::{Value as Json, json};

use crate::failure::Failure;
use crate::{arguments, console, input};

/// A longer decimal is left to `--json`.
const SHOWN_DIGITS: usize = 200;

pub fn run(matches: &ArgMatches) -> Result<(), Failure> {
    let problem = input::problem(arguments::required(matches, "FILE"))?;
    let (path, as_json) = (arguments::required(matches, "PROOF"), matches.get_flag("json"));
    match candual::check_proof(&problem, path) {
        Ok(checked) if as_json => console::print(&object(Ok(&checked))),
        Ok(checked) => console::print(&summary(&checked, problem.sense())),
        Err(Error::Proof { line, message }) => {
            if as_json {
                console::print(&object(Err((line, &message))))?;
            }
            Err(Failure::Refuted(format!(
                "{}: the step on line {line} does not hold: {message}",
                path.display()
            )))
        }
        Err(error @ Error::Unsupported(_)) => Err(error.into()),
        Err(error) => Err(Failure::reading(path)(error)),
    }
}

fn summary(checked: &CheckedProof, sense: Sense) -> String {
    let beyond = if sense == Sense::Minimize { "below" } else { "above" };
    let mut text = match checked.bound {
        Some(_) => {
            format!("The proof holds: no feasible point has an objective {beyond} the bound.\n")
        }
        None => "The proof holds: the problem is infeasible.\n".into(),
    };
    let values = [
        ("bound", &checked.bound),
        ("objective", &checked.objective),
        ("max violation", &checked.violation),
    ];
    for (label, value) in values {
        let Some(ExactValue { rounded, decimal, .. }) = value else { continue };
        let is_longer = *decimal != rounded.to_string() && decimal.len() <= SHOWN_DIGITS;
        let digits = if is_longer { format!(", exactly {decimal}") } else { String::new() };
        text += &format!("{label:<16}{rounded:?}{digits}\n");
    }
    text + &format!("{:<16}{}\n", "steps", checked.steps)
}

/// The same keys whether it holds or fails on some line.
fn object(outcome: Result<&CheckedProof, (usize, &str)>) -> String {
    let (checked, fault) = (outcome.ok(), outcome.err());
    let mut object = json!({
        "valid": checked.is_some(),
        "infeasible": checked.map(|checked| checked.bound.is_none()),
        "steps": checked.map(|checked| checked.steps),
        "line": fault.map(|fault| fault.0),
        "message": fault.map(|fault| fault.1),
    });
    let values = checked
        .map_or([&None; 3], |checked| [&checked.bound, &checked.objective, &checked.violation]);
    for (key, value) in ["bound", "objective", "max_violation"].into_iter().zip(values) {
        object[key] = value.as_ref().map_or(Json::Null, |value| value.rounded.into());
        object[format!("exact_{key}")] =
            value.as_ref().map_or(Json::Null, |value| value.decimal.as_str().into());
    }
    format!("{object}\n")
}
