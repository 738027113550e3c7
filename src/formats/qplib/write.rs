//! Writing QPLIB, so that reading it back gives the same problem to the last bit.

use std::borrow::Cow;
use std::io::{Result, Write};

use crate::formats::number::Exact;
use crate::formats::words::quote;
use crate::{Problem, Quadratic, Sense};

/// As the library's own files spell it. It is above every double, so no finite bound reaches it.
const INFINITY: &str = "1.79769313486232E+308";

pub fn write(problem: &Problem, out: &mut dyn Write) -> Result<()> {
    let (n, rows, objective) =
        (problem.num_variables(), problem.constraints(), problem.objective());
    let [objective_code, variable_code, row_code] = code(problem);
    writeln!(out, "{}", quote(problem.name()))?;
    writeln!(out, "{objective_code}{variable_code}{row_code}")?;
    writeln!(out, "{}", if problem.sense() == Sense::Minimize { "minimize" } else { "maximize" })?;
    writeln!(out, "{n} # number of variables")?;
    if !rows.is_empty() {
        writeln!(out, "{} # number of constraints", rows.len())?;
    }

    if objective_code == 'Q' {
        writeln!(out, "{} # number of quadratic terms in objective", objective.products().len())?;
        products(out, "", objective)?;
    }
    sparse(out, "linear coefficient", 0.0, objective.linear())?;
    writeln!(out, "{} # objective constant", Exact::new(problem.constant())?)?;

    if row_code == 'Q' {
        let count: usize = rows.iter().map(|row| row.body.products().len()).sum();
        writeln!(out, "{count} # number of quadratic terms in all constraints")?;
        for (k, row) in (1..).zip(rows) {
            products(out, &format!("{k} "), &row.body)?;
        }
    }
    if !rows.is_empty() {
        let count: usize = rows.iter().map(|row| row.body.linear().len()).sum();
        writeln!(out, "{count} # number of linear terms in all constraints")?;
        for (k, row) in (1..).zip(rows) {
            for &(j, value) in row.body.linear() {
                writeln!(out, "{k} {} {}", j + 1, Exact::new(value)?)?;
            }
        }
    }

    writeln!(out, "{INFINITY} # value for infinity")?;
    if !rows.is_empty() {
        dense(out, "left-hand side", rows.iter().map(|row| row.lower))?;
        dense(out, "right-hand side", rows.iter().map(|row| row.upper))?;
    }
    if variable_code != 'B' {
        dense(out, "lower bound", problem.lower().iter().copied())?;
        dense(out, "upper bound", problem.upper().iter().copied())?;
    }
    if matches!(variable_code, 'M' | 'G') {
        let integers: Vec<_> = (0..n).filter(|&j| problem.integer()[j]).collect();
        writeln!(out, "0 # default variable type")?;
        writeln!(out, "{} # number of non-default variable types", integers.len())?;
        integers.iter().try_for_each(|j| writeln!(out, "{} 1", j + 1))?;
    }

    // Zeros are listed too, because a start with no entries reads as no start.
    let start: Vec<_> = problem.start().unwrap_or_default().iter().copied().enumerate().collect();
    sparse(out, "starting value", 0.0, &start)?;
    if !rows.is_empty() {
        sparse(out, "constraint multiplier", 0.0, &[])?;
    }
    sparse(out, "bound multiplier", 0.0, &[])?;
    names(out, "variable", problem.variable_names().given())?;
    names(out, "constraint", problem.constraint_names().given())
}

/// `Q` stands for any quadratic: the letters for convex ones would need an eigenvalue.
fn code(problem: &Problem) -> [char; 3] {
    let (n, rows) = (problem.num_variables(), problem.constraints());
    let bounds = || problem.lower().iter().zip(problem.upper());
    let integers = || bounds().zip(problem.integer()).filter(|variable| *variable.1);
    let binary = integers().all(|(bounds, _)| bounds == (&0.0, &1.0));
    let variables = match (integers().count(), binary) {
        (0, _) => 'C',
        (count, true) if count == n => 'B',
        (count, false) if count == n => 'I',
        (_, true) => 'M',
        (_, false) => 'G',
    };
    let constraints = if !rows.is_empty() {
        if rows.iter().all(|row| row.body.is_linear()) { 'L' } else { 'Q' }
    } else if variables == 'B' || bounds().all(|(l, u)| l.is_infinite() && u.is_infinite()) {
        'N'
    } else {
        'B'
    };
    [if problem.objective().is_linear() { 'L' } else { 'Q' }, variables, constraints]
}

fn products(out: &mut dyn Write, row: &str, body: &Quadratic) -> Result<()> {
    for &(i, j, value) in body.products() {
        writeln!(out, "{row}{} {} {}", j + 1, i + 1, Exact::new(2.0 * value)?)?;
    }
    Ok(())
}

fn dense(out: &mut dyn Write, item: &str, values: impl Iterator<Item = f64>) -> Result<()> {
    let mut values = values.peekable();
    let default = values.peek().copied().unwrap_or(0.0);
    let exceptions: Vec<_> = values.enumerate().filter(|entry| entry.1 != default).collect();
    sparse(out, item, default, &exceptions)
}

fn sparse(out: &mut dyn Write, item: &str, default: f64, entries: &[(usize, f64)]) -> Result<()> {
    let spell = |value: f64| match Exact::new(value) {
        Ok(number) => number.to_string(),
        Err(_) => format!("{}{INFINITY}", if value < 0.0 { "-" } else { "" }),
    };
    writeln!(out, "{} # default {item}", spell(default))?;
    writeln!(out, "{} # number of non-default {item}s", entries.len())?;
    entries.iter().try_for_each(|&(i, value)| writeln!(out, "{} {}", i + 1, spell(value)))
}

fn names<'a>(
    out: &mut dyn Write,
    kind: &str,
    given: impl Iterator<Item = (usize, &'a str)>,
) -> Result<()> {
    let words: Vec<(usize, Cow<str>)> = given.map(|(i, name)| (i + 1, quote(name))).collect();
    writeln!(out, "{} # number of non-default {kind} names", words.len())?;
    words.iter().try_for_each(|(i, word)| writeln!(out, "{i} {word}"))
}
