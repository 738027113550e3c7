//! From the text of a formula to nodes, by two stacks, so that any depth of nesting is safe.

use super::{Binary, Graph, Unary};
use crate::model::printable;
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
enum Function {
    /// Plain parentheses.
    Identity,
    Sqrt,
    Abs,
    Extreme(Binary),
}

/// An operation that waits for its last argument.
#[derive(Clone, Copy, PartialEq)]
enum Waiting {
    Infix(Binary),
    Negate,
    Power,
    /// With the number of values that were there before its arguments.
    Open(Function, usize),
}

impl Waiting {
    fn precedence(self) -> u8 {
        match self {
            Self::Open(..) => 0,
            Self::Infix(Binary::Add | Binary::Subtract) => 1,
            Self::Infix(_) => 2,
            Self::Negate => 3,
            Self::Power => 4,
        }
    }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    variables: usize,
    graph: &'a mut Graph,
    values: Vec<usize>,
    waiting: Vec<Waiting>,
}

/// Appends the formula to `graph`, and returns its root.
pub fn parse(text: &str, variables: usize, graph: &mut Graph) -> Result<usize> {
    let mut parser =
        Parser { text, rest: text, variables, graph, values: Vec::new(), waiting: Vec::new() };
    loop {
        parser.operand()?;
        while parser.take(')') {
            parser.close()?;
        }
        if parser.rest.is_empty() {
            parser.reduce(1)?;
            return if parser.waiting.is_empty() {
                Ok(parser.pop())
            } else {
                Err(parser.expected("')'"))
            };
        }
        parser.operator()?;
    }
}

impl<'a> Parser<'a> {
    /// Passes over blanks, and then over `symbol` if that comes next.
    fn take(&mut self, symbol: char) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn advance(&mut self, length: usize) -> &'a str {
        let word;
        (word, self.rest) = self.rest.split_at(length);
        word
    }

    fn expected(&self, what: &str) -> Error {
        let place = self.text[..self.text.len() - self.rest.len()].chars().count() + 1;
        let found: String = self.rest.chars().take(20).collect();
        Error::Value(match found.as_str() {
            "" => format!("expected {what}, but the formula ends"),
            _ => format!("expected {what} at character {place}, found '{}'", printable(&found)),
        })
    }

    fn pop(&mut self) -> usize {
        self.values.pop().expect("operands and operators alternate")
    }

    /// Signs and opening parentheses, and then a number or a variable.
    fn operand(&mut self) -> Result<()> {
        loop {
            if self.take('-') {
                self.waiting.push(Waiting::Negate);
            } else if self.take('(') {
                self.waiting.push(Waiting::Open(Function::Identity, self.values.len()));
            } else if self.rest.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
                return self.number();
            } else if self.rest.starts_with(char::is_alphabetic) {
                let length = self.rest.find(|c: char| !c.is_alphanumeric() && c != '_');
                let name = self.advance(length.unwrap_or(self.rest.len()));
                if !self.take('(') {
                    return self.variable(name);
                }
                self.waiting.push(Waiting::Open(function(name)?, self.values.len()));
            } else if !self.take('+') {
                return Err(self.expected("a number, a variable or '('"));
            }
        }
    }

    fn number(&mut self) -> Result<()> {
        let bytes = self.rest.as_bytes();
        let belongs = |&k: &usize| match bytes[k] {
            b'+' | b'-' => matches!(bytes[k - 1], b'e' | b'E'),
            byte => byte.is_ascii_digit() || matches!(byte, b'.' | b'e' | b'E'),
        };
        let length = (0..bytes.len()).take_while(belongs).count();
        let value = self.rest[..length].parse().map_err(|_| self.expected("a number"))?;
        self.advance(length);
        self.values.push(self.graph.number(value)?);
        Ok(())
    }

    fn variable(&mut self, name: &str) -> Result<()> {
        let (n, number) = (self.variables, name.strip_prefix('x').and_then(|k| k.parse().ok()));
        let Some(number) = number.filter(|number| (1..=n).contains(number)) else {
            let name = printable(name);
            return Err(Error::Index(format!("there is no {name}; the variables are x1 to x{n}")));
        };
        self.values.push(self.graph.variable(number - 1)?);
        Ok(())
    }

    fn operator(&mut self) -> Result<()> {
        let infix = [
            ('+', Binary::Add),
            ('-', Binary::Subtract),
            ('*', Binary::Multiply),
            ('/', Binary::Divide),
        ];
        if let Some((_, operation)) = infix.into_iter().find(|pair| self.take(pair.0)) {
            self.reduce(Waiting::Infix(operation).precedence())?;
            self.waiting.push(Waiting::Infix(operation));
        } else if self.take('^') {
            // Languages disagree on a^b^c, so it needs parentheses.
            let before = self.waiting.iter().rfind(|&&waiting| waiting != Waiting::Negate);
            if before == Some(&Waiting::Power) {
                return Err(Error::Value("a power of a power needs parentheses".into()));
            }
            self.waiting.push(Waiting::Power);
        } else {
            self.reduce(1)?;
            let is_list =
                matches!(self.waiting.last(), Some(Waiting::Open(Function::Extreme(_), _)));
            if !(is_list && self.take(',')) {
                return Err(self.expected("an operator"));
            }
        }
        Ok(())
    }

    /// Applies what waits, down to this precedence.
    fn reduce(&mut self, precedence: u8) -> Result<()> {
        while let Some(waiting) = self.waiting.pop_if(|top| top.precedence() >= precedence) {
            let last = self.pop();
            let node = if waiting == Waiting::Negate {
                self.graph.unary(Unary::Negate, last)?
            } else {
                let first = self.pop();
                match waiting {
                    Waiting::Infix(operation) => self.graph.binary(operation, first, last)?,
                    _ => self.graph.power(first, last)?,
                }
            };
            self.values.push(node);
        }
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        self.reduce(1)?;
        let Some(Waiting::Open(function, before)) = self.waiting.pop() else {
            return Err(Error::Value("there is a ')' without a '('".into()));
        };
        let arguments = self.values.split_off(before);
        let node = match function {
            Function::Identity => arguments[0],
            Function::Sqrt => self.graph.square_root(arguments[0])?,
            Function::Abs => self.graph.unary(Unary::Abs, arguments[0])?,
            Function::Extreme(operation) => arguments[1..]
                .iter()
                .try_fold(arguments[0], |a, &b| self.graph.binary(operation, a, b))?,
        };
        self.values.push(node);
        Ok(())
    }
}

fn function(name: &str) -> Result<Function> {
    match name {
        "sqrt" => Ok(Function::Sqrt),
        "abs" => Ok(Function::Abs),
        "min" => Ok(Function::Extreme(Binary::Min)),
        "max" => Ok(Function::Extreme(Binary::Max)),
        "x" => Err(Error::Value("write a variable as x1, not as x(1)".into())),
        _ => Err(Graph::refusal(&printable(name))),
    }
}
