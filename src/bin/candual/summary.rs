//! Results and options as text for a person.

use candual::{DualReport, OptionInfo, Options, Problem, ProofOutcome, Solution};

use crate::arguments;

/// A longer vector belongs in `--json` or `--solution`, not on a screen.
const LISTED_ENTRIES: usize = 30;
const LISTED_NAMES: usize = 8;
/// More than the tolerances make meaningful, and too few to show rounding noise.
const SIGNIFICANT_DIGITS: usize = 10;

pub fn solution(problem: &Problem, solution: &Solution) -> String {
    let mut status = solution.status.name().to_owned();
    if solution.stop_reason != status {
        status += &format!(" ({})", solution.stop_reason);
    }
    let rough = |value: f64| format!("{value:.1e}");
    let mut facts = vec![
        ("status", Some(status)),
        ("objective", solution.objective.map(number)),
        ("bound", Some(number(solution.bound) + &caveat(solution))),
        ("needs bounds", names(&solution.needs_bounds)),
        ("gap", solution.gap().map(|gap| format!("{:.4}%", 100.0 * gap))),
        ("max violation", solution.max_violation.map(rough)),
        ("point from", solution.recovery.map(String::from)),
        ("nodes", Some(solution.nodes.to_string())),
        ("seconds", Some(format!("{:.3}", solution.seconds))),
        ("proof", solution.proof.as_ref().map(proof)),
    ];
    facts.extend(solution.dual.iter().flat_map(diagnostics).map(|(label, v)| (label, Some(v))));
    let lines = facts.into_iter().filter_map(|(label, v)| Some(format!("{label:<16}{}\n", v?)));
    let mut text = String::from("\n") + &lines.collect::<String>();

    let (m, dual) = (problem.num_constraints(), solution.dual.as_ref());
    let variables = [
        ("x", solution.x.as_deref()),
        ("ray", solution.ray.as_deref()),
        ("x_bar", dual.map(|dual| &dual.x_bar[..])),
        ("sigma", dual.and_then(|dual| dual.sigma.get(m..))),
    ];
    text += &table("variable", |j| problem.variable_name(j).into(), &variables);
    let constraints = [("sigma", dual.and_then(|dual| dual.sigma.get(..m)))];
    text + &table("constraint", |k| problem.constraint_name(k).into(), &constraints)
}

fn proof(outcome: &ProofOutcome) -> String {
    outcome.bytes().map_or_else(|| outcome.name().into(), |bytes| format!("written, {bytes} bytes"))
}

/// What follows a bound that is not rigorous.
pub fn caveat(solution: &Solution) -> String {
    solution.radius.map_or(String::new(), |radius| {
        format!(" (proven where the variables that need bounds are within {radius:.1e} of zero)")
    })
}

fn diagnostics(dual: &DualReport) -> [(&'static str, String); 5] {
    let (least, greatest) = (dual.min_eigenvalue, dual.max_eigenvalue);
    [
        ("dual value", number(dual.value)),
        ("G Cholesky", if dual.cholesky { "succeeds" } else { "fails" }.into()),
        ("G eigenvalues", format!("{least:.4e} to {greatest:.4e}")),
        ("G condition", format!("{:.4e}", dual.condition)),
        ("G rank", format!("{} of {}", dual.rank, dual.x_bar.len())),
    ]
}

/// One row per item and one column per vector that exists.
fn table(item: &str, name: impl Fn(usize) -> String, columns: &[(&str, Option<&[f64]>)]) -> String {
    let columns: Vec<_> = columns.iter().filter_map(|&(title, v)| Some((title, v?))).collect();
    let length = columns.iter().map(|column| column.1.len()).min().unwrap_or(0);
    if length == 0 {
        return String::new();
    }
    let names: Vec<_> = (0..length.min(LISTED_ENTRIES)).map(|i| harmless(&name(i))).collect();
    let width = names.iter().map(|name| name.chars().count()).fold(item.len(), usize::max);
    let line = |label: &str, cells: Vec<String>| {
        let padding = " ".repeat(width - label.chars().count());
        let cells: String = cells.iter().map(|cell| format!("  {cell:>17}")).collect();
        format!("{label}{padding}{cells}\n")
    };
    let mut text = String::from("\n") + &line(item, columns.iter().map(|c| c.0.into()).collect());
    for (i, name) in names.iter().enumerate() {
        text += &line(name, columns.iter().map(|column| number(column.1[i])).collect());
    }
    if length > names.len() {
        text += &format!("and {} more; --json lists them all\n", length - names.len());
    }
    text
}

/// The first few names on one line, if there are any.
pub fn names(names: &[String]) -> Option<String> {
    let shown: Vec<_> = names.iter().take(LISTED_NAMES).map(|name| harmless(name)).collect();
    let more = match names.len() - shown.len() {
        0 => String::new(),
        left => format!(" and {left} more; --json lists them all"),
    };
    (!names.is_empty()).then(|| shown.join(", ") + &more)
}

/// A name from a file must not steer the terminal.
fn harmless(name: &str) -> String {
    let shown = |c: char| if c.is_control() { c.escape_debug().to_string() } else { c.into() };
    name.chars().map(shown).collect()
}

pub fn number(value: f64) -> String {
    let rounded = format!("{value:.*e}", SIGNIFICANT_DIGITS - 1).parse().unwrap_or(value);
    // Adding zero turns -0 into 0.
    format!("{:?}", rounded + 0.0).trim_end_matches(".0").into()
}

/// Each option, with its name as `spell` writes it.
pub fn options(spell: fn(&str) -> String) -> String {
    let describe = |info: &OptionInfo| {
        let (name, default) = (spell(info.name), arguments::default(info));
        format!("{name}\n    {}.\n    Takes {}. Default: {default}.\n", info.help, info.range())
    };
    Options::list().iter().map(describe).collect()
}
