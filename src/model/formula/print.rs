//! From nodes to text that reads back as the same operations in the same order.

use super::{Binary, Graph, Node, Unary};

/// Shared nodes are written out each time, which can make a text exponentially long.
const MOST_BYTES: usize = 100_000_000;

const SUM: u8 = 1;
const PRODUCT: u8 = 2;
const SIGNED: u8 = 3;
const POWER: u8 = 4;
const ATOM: u8 = 5;

enum Piece {
    Text(String),
    /// A node, in parentheses if it binds less tightly than this.
    Node(usize, u8),
}

/// How tightly a node binds, and its pieces.
fn pieces(node: Node) -> (u8, Vec<Piece>) {
    let text = |text: &str| Piece::Text(text.into());
    let call =
        |opening: &str, a: usize| (ATOM, vec![text(opening), Piece::Node(a, SUM), text(")")]);
    match node {
        Node::Number(value) => {
            (if value.is_sign_negative() { SIGNED } else { ATOM }, vec![text(&number(value))])
        }
        Node::Variable(j) => (ATOM, vec![Piece::Text(format!("x{}", j + 1))]),
        Node::Unary(Unary::Negate, a) => (SIGNED, vec![text("-"), Piece::Node(a, POWER)]),
        Node::Unary(Unary::Abs, a) => call("abs(", a),
        Node::Power(a, 0.5) => call("sqrt(", a),
        Node::Power(a, p) => (POWER, vec![Piece::Node(a, ATOM), text("^"), text(&number(p))]),
        Node::Binary(operation, a, b) => {
            let infix = |symbol: &str, level: u8| {
                (level, vec![Piece::Node(a, level), text(symbol), Piece::Node(b, level + 1)])
            };
            let pair = |opening: &str| {
                let (a, b) = (Piece::Node(a, SUM), Piece::Node(b, SUM));
                (ATOM, vec![text(opening), a, text(", "), b, text(")")])
            };
            match operation {
                Binary::Add => infix(" + ", SUM),
                Binary::Subtract => infix(" - ", SUM),
                Binary::Multiply => infix("*", PRODUCT),
                Binary::Divide => infix("/", PRODUCT),
                Binary::Min => pair("min("),
                Binary::Max => pair("max("),
            }
        }
    }
}

/// The shortest text that reads back exactly.
fn number(value: f64) -> String {
    let text = format!("{value:?}");
    text.strip_suffix(".0").unwrap_or(&text).into()
}

/// `None` if the text is too long.
pub fn print(graph: &Graph, root: usize) -> Option<String> {
    let (mut text, mut stack) = (String::new(), vec![Piece::Node(root, SUM)]);
    while let Some(piece) = stack.pop() {
        match piece {
            Piece::Text(own) => text += &own,
            Piece::Node(node, least) => {
                let (level, own) = pieces(graph.nodes()[node]);
                if level < least {
                    text.push('(');
                    stack.push(Piece::Text(")".into()));
                }
                stack.extend(own.into_iter().rev());
            }
        }
        (text.len() <= MOST_BYTES).then_some(())?;
    }
    Some(text)
}
