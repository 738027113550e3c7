//! Expressions in prefix order, read with a stack so that any depth is safe.

use rustc_hash::FxHashMap;

use super::source::Source;
use crate::model::formula::{Binary, Graph, Unary};
use crate::{Error, Result};

#[derive(Clone, Copy)]
enum Operator {
    Unary(Unary),
    /// Of two arguments, or of a list from left to right.
    Binary(Binary),
    Power,
    Sqrt,
    /// max(a − b, 0).
    Less,
}

/// The operators that have no quadratic form, by their codes.
const REFUSED: &[(&[usize], &str)] = &[
    (&[4], "mod"),
    (&[13], "floor"),
    (&[14], "ceil"),
    (&[20, 21, 34, 70, 71, 72, 73], "logical operators"),
    (&[22, 23, 24, 28, 29, 30], "comparisons inside expressions"),
    (&[35, 65], "if-then-else"),
    (&[37], "tanh"),
    (&[38], "tan"),
    (&[40], "sinh"),
    (&[41], "sin"),
    (&[42], "log10"),
    (&[43], "log"),
    (&[44], "exp"),
    (&[45], "cosh"),
    (&[46], "cos"),
    (&[47], "atanh"),
    (&[48], "atan2"),
    (&[49], "atan"),
    (&[50], "asinh"),
    (&[51], "asin"),
    (&[52], "acosh"),
    (&[53], "acos"),
    (&[55], "div"),
    (&[56], "precision"),
    (&[57], "round"),
    (&[58], "trunc"),
    (&[59, 60, 61, 62, 63, 66, 67, 68, 69], "counting operators"),
    (&[64], "piecewise-linear terms"),
    (&[74, 75], "alldiff"),
];

/// An operator, the number of its arguments, and the number of values that were there before them.
struct Waiting {
    operator: Operator,
    arguments: usize,
    before: usize,
}

#[derive(Default)]
pub struct Expressions {
    pub graph: Graph,
    /// The node of each defined variable so far. They are numbered after the problem's variables.
    pub defined: FxHashMap<usize, usize>,
}

impl Expressions {
    /// The node of a variable, or of a defined one.
    pub fn variable(&mut self, index: usize, variables: usize) -> Result<usize> {
        if index < variables {
            return self.graph.variable(index);
        }
        let unknown = || Error::Index(format!("v{index} is neither a variable nor defined above"));
        self.defined.get(&index).copied().ok_or_else(unknown)
    }

    /// Reads one expression, and returns its node. `owner` names it in a refusal.
    pub fn read(
        &mut self,
        source: &mut Source,
        variables: usize,
        owner: &dyn Fn() -> String,
    ) -> Result<usize> {
        let (mut values, mut waiting) = (Vec::new(), Vec::<Waiting>::new());
        loop {
            source.record("the end of an expression")?;
            let leaf = match source.letter()? {
                'n' => self.graph.number(source.finite("a number")?),
                's' => self.graph.number(source.short("a number")? as f64),
                'l' => self.graph.number(source.integer("a number")? as f64),
                'v' => self.variable(source.count("a variable's index")?, variables),
                'o' => {
                    let (operator, arguments) = read_operator(source, owner)?;
                    waiting.push(Waiting { operator, arguments, before: values.len() });
                    continue;
                }
                other => {
                    return Err(source
                        .fault(format!("expected n, v or o in an expression, found {other:?}")));
                }
            };
            let placed = |error: Error| source.locate(error.within(&owner()));
            values.push(leaf.map_err(placed)?);
            while let Some(done) = waiting.pop_if(|top| values.len() == top.before + top.arguments)
            {
                let node = self.apply(done.operator, &values[done.before..]).map_err(placed)?;
                values.truncate(done.before);
                values.push(node);
            }
            if waiting.is_empty() {
                return Ok(values[0]);
            }
        }
    }

    fn apply(&mut self, operator: Operator, arguments: &[usize]) -> Result<usize> {
        let (graph, first) = (&mut self.graph, arguments[0]);
        match operator {
            Operator::Unary(operation) => graph.unary(operation, first),
            Operator::Binary(operation) => {
                arguments[1..].iter().try_fold(first, |a, &b| graph.binary(operation, a, b))
            }
            Operator::Power => graph.power(first, arguments[1]),
            Operator::Sqrt => graph.square_root(first),
            Operator::Less => {
                let (excess, zero) =
                    (graph.binary(Binary::Subtract, first, arguments[1])?, graph.number(0.0)?);
                graph.binary(Binary::Max, excess, zero)
            }
        }
    }
}

/// An operator and the number of its arguments, which is at least one.
fn read_operator(source: &mut Source, owner: &dyn Fn() -> String) -> Result<(Operator, usize)> {
    let code = source.count("an operator's code")?;
    let list = match code {
        0 => return Ok((Operator::Binary(Binary::Add), 2)),
        1 => return Ok((Operator::Binary(Binary::Subtract), 2)),
        2 => return Ok((Operator::Binary(Binary::Multiply), 2)),
        3 => return Ok((Operator::Binary(Binary::Divide), 2)),
        5 => return Ok((Operator::Power, 2)),
        6 => return Ok((Operator::Less, 2)),
        15 => return Ok((Operator::Unary(Unary::Abs), 1)),
        16 => return Ok((Operator::Unary(Unary::Negate), 1)),
        39 => return Ok((Operator::Sqrt, 1)),
        11 => Binary::Min,
        12 => Binary::Max,
        54 => Binary::Add,
        _ => {
            let known = REFUSED.iter().find(|refused| refused.0.contains(&code));
            let name = known.map_or(format!("the operator o{code}"), |refused| refused.1.into());
            return Err(source.locate(Graph::refusal(&name).within(&owner())));
        }
    };
    source.record("the length of a list")?;
    match source.count("the length of a list")? {
        0 => Err(source.fault("a list is empty")),
        length => Ok((Operator::Binary(list), length)),
    }
}
