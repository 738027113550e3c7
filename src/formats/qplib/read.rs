//! Reading QPLIB. The whole file is checked before anything of the claimed size is built.

use std::borrow::Cow;

use super::sections::{Defaulted, Sections, index};
use crate::formats::fault::{at, expected, malformed};
use crate::formats::number::{self, finite, real};
use crate::formats::words::{self, Words};
use crate::limits::{self, MAX_CONSTRAINTS, MAX_VARIABLES};
use crate::{Problem, Quadratic, Result, Sense};

const CONTINUOUS: f64 = 0.0;
const INTEGER: f64 = 1.0;
const BINARY: f64 = 2.0;

type Product = (usize, usize, f64);

/// The three letters that decide which sections exist.
struct Code {
    quadratic_objective: bool,
    variables: u8,
    rows: bool,
    quadratic_rows: bool,
}

struct Variables<'a> {
    lower: Defaulted,
    upper: Defaulted,
    types: Defaulted,
    start: Defaulted,
    names: Vec<(usize, Cow<'a, str>)>,
}

/// Terms and names carry their row's index first.
struct Rows<'a> {
    products: Vec<(usize, Product)>,
    linear: Vec<(usize, (usize, f64))>,
    lower: Defaulted,
    upper: Defaulted,
    names: Vec<(usize, Cow<'a, str>)>,
}

pub fn read(text: &str) -> Result<Problem> {
    let mut file = Sections::new(words::lines(text));
    let name = file.record("the problem's name", Words::name)?;
    let code = file.record("the problem's type", code)?;
    let sense = file.record("the objective's sense", sense)?;
    let n = file.count("variables", MAX_VARIABLES)?;
    let m = if code.rows { file.count("constraints", MAX_CONSTRAINTS)? } else { 0 };
    let size_line = file.line;

    let term = |words: &mut Words| Ok((index(words, n)?, words.finite("a coefficient")?));
    let product = |words: &mut Words| {
        let (i, (j, value)) = (index(words, n)?, term(words)?);
        Ok((i, j, value))
    };
    let mut q = Vec::new();
    if code.quadratic_objective {
        q = file.list("quadratic terms in the objective", product)?;
    }
    let c = file.vector("linear coefficient", n, finite)?;
    let what = "the objective's constant";
    let constant = file.record(what, |words| words.finite(what))?;
    let objective_line = file.line;

    let (mut products, mut linear) = (Vec::new(), Vec::new());
    if code.quadratic_rows {
        let entry = |words: &mut Words| Ok((index(words, m)?, product(words)?));
        products = file.list("quadratic terms in the constraints", entry)?;
    }
    if code.rows {
        let entry = |words: &mut Words| Ok((index(words, m)?, term(words)?));
        linear = file.list("linear terms in the constraints", entry)?;
    }

    let infinity = file.record("the value for infinity", infinity)?;
    let limit =
        |word: &str, line, what: &str| Ok(number::saturate(real(word, line, what)?, infinity));
    let mut limits = |present: bool, item, length, absent| {
        if present { file.vector(item, length, limit) } else { Ok(Defaulted::all(absent)) }
    };
    let left = limits(code.rows, "left-hand side", m, 0.0)?;
    let right = limits(code.rows, "right-hand side", m, 0.0)?;
    let lower = limits(code.variables != b'B', "lower bound", n, 0.0)?;
    let upper = limits(code.variables != b'B', "upper bound", n, 1.0)?;
    let types = match code.variables {
        b'C' => Defaulted::all(CONTINUOUS),
        b'B' | b'I' => Defaulted::all(INTEGER),
        _ => file.vector("variable type", n, variable_type)?,
    };

    let start = file.vector("starting value", n, finite)?;
    // Starting multipliers are checked, but they are no part of the problem.
    if code.rows {
        file.vector("constraint multiplier", m, real)?;
    }
    file.vector("bound multiplier", n, real)?;
    let names = file.list("variable names", |words| Ok((index(words, n)?, words.name()?)))?;
    let variables = Variables { lower, upper, types, start, names };
    let names = file.list("constraint names", |words| Ok((index(words, m)?, words.name()?)))?;
    let rows = Rows { products, linear, lower: left, upper: right, names };
    file.finish()?;

    let mut problem = Problem::new(n).map_err(at(size_line))?;
    problem.set_name(&name);
    problem.set_sense(sense);
    variables.add_to(&mut problem)?;
    let c = c.entries().take(n).map(|entry| entry.0).enumerate().filter(|term| term.1 != 0.0);
    problem.set_objective(Quadratic::from_matrix(q, c), constant).map_err(at(objective_line))?;
    problem.reserve_constraints(m).map_err(at(size_line))?;
    rows.add_to(&mut problem, m)?;
    Ok(problem)
}

impl Variables<'_> {
    fn add_to(self, problem: &mut Problem) -> Result<()> {
        let n = problem.num_variables();
        for (j, name) in self.names {
            problem.set_variable_name(j, &name)?;
        }
        let bounds = self.lower.entries().zip(self.upper.entries());
        for (j, ((lower, upper), (kind, _))) in (0..n).zip(bounds.zip(self.types.entries())) {
            let (floor, ceiling) =
                if kind == BINARY { (0.0, 1.0) } else { (f64::NEG_INFINITY, f64::INFINITY) };
            let set = problem.set_variable_bounds(j, lower.0.max(floor), upper.0.min(ceiling));
            set.map_err(at(lower.1.max(upper.1)))?;
            problem.set_integer(j, kind != CONTINUOUS)?;
        }
        if !self.start.is_blank() {
            let mut start = Vec::new();
            limits::reserve(&mut start, n, "starting values")?;
            start.extend(self.start.entries().take(n).map(|entry| entry.0));
            problem.set_start(Some(&start))?;
        }
        Ok(())
    }
}

impl Rows<'_> {
    fn add_to(self, problem: &mut Problem, m: usize) -> Result<()> {
        let (mut products, mut linear) = (by_row(self.products), by_row(self.linear));
        let mut names = by_row(self.names);
        let sides = self.lower.entries().zip(self.upper.entries());
        for (k, (lower, upper)) in (0..m).zip(sides) {
            let body = Quadratic::from_matrix(products(k), linear(k));
            let name = names(k).pop().unwrap_or_default();
            let added = problem.add_named_constraint(&name, body, lower.0, upper.0);
            added.map_err(at(lower.1.max(upper.1)))?;
        }
        Ok(())
    }
}

/// Hands out each row's entries, when asked for the rows in order.
fn by_row<T>(mut entries: Vec<(usize, T)>) -> impl FnMut(usize) -> Vec<T> {
    entries.sort_by_key(|entry| entry.0);
    let mut entries = entries.into_iter().peekable();
    move |k| std::iter::from_fn(|| Some(entries.next_if(|entry| entry.0 == k)?.1)).collect()
}

fn code(words: &mut Words) -> Result<Code> {
    let word = words.word();
    match *word.to_ascii_uppercase().as_bytes() {
        [objective, variables, rows]
            if b"LDCQ".contains(&objective)
                && b"CBMIG".contains(&variables)
                && b"NBLDCQ".contains(&rows) =>
        {
            Ok(Code {
                quadratic_objective: objective != b'L',
                variables,
                rows: !b"NB".contains(&rows),
                quadratic_rows: b"DCQ".contains(&rows),
            })
        }
        _ => Err(expected(words.line, "a three-letter problem type such as QCL", word)),
    }
}

fn sense(words: &mut Words) -> Result<Sense> {
    let word = words.word();
    words::sense(word).ok_or_else(|| expected(words.line, "minimize or maximize", word))
}

fn infinity(words: &mut Words) -> Result<f64> {
    let value = real(words.word(), words.line, "the value for infinity")?;
    if value > 0.0 {
        return Ok(value);
    }
    Err(malformed(words.line, format!("the value for infinity must be positive, but is {value}")))
}

fn variable_type(word: &str, line: usize, _what: &str) -> Result<f64> {
    let known = number::parse(word).filter(|kind| [CONTINUOUS, INTEGER, BINARY].contains(kind));
    known.ok_or_else(|| expected(line, "the type 0 (continuous), 1 (integer) or 2 (binary)", word))
}
