//! From a step to the words of its line.

use std::fmt::{Display, Write};

use dashu_int::ops::BitTest;

use super::numbers::exact;
use crate::proof::check::number::Number;
use crate::proof::check::parse::{MOST_DIGITS, MOST_EXPONENT};
use crate::proof::check::polynomial::Polynomial;
use crate::proof::check::step::{Block, Factor, Item, Step};
use crate::proof::check::{FIRST_WORD, LONGEST_LINE, VERSION};

/// The three lines that a proof starts with.
pub fn head(bound: Option<&Number>, point: &[f64]) -> String {
    let mut text = format!("{FIRST_WORD} {VERSION}\nproves");
    let mut line = Line { text: &mut text, fits: true };
    match bound {
        Some(bound) => line.number(bound),
        None => line.word("infeasible"),
    }
    line.text.push_str("\npoint");
    point.iter().for_each(|&value| line.number(&exact(value)));
    text + "\n"
}

/// Appends a line. False if it is beyond the format's limits.
pub fn step(text: &mut String, step: &Step) -> bool {
    let start = text.len();
    let mut line = Line { text, fits: true };
    line.step(step);
    line.text.push('\n');
    // With room for what reading it takes.
    line.fits && 8 * (line.text.len() - start) as u64 <= LONGEST_LINE
}

struct Line<'a> {
    text: &'a mut String,
    fits: bool,
}

impl Line<'_> {
    fn word(&mut self, word: &str) {
        self.text.push(' ');
        self.text.push_str(word);
    }

    fn whole(&mut self, number: impl Display) {
        // Writing to a string cannot fail.
        let _ = write!(self.text, " {number}");
    }

    fn number(&mut self, number: &Number) {
        let Number { mantissa, exponent } = Number::new(number.mantissa.clone(), number.exponent);
        self.fits &=
            mantissa.bit_len() < 3 * MOST_DIGITS && exponent.unsigned_abs() <= MOST_EXPONENT;
        match i64::try_from(&mantissa) {
            Ok(small) if (0..20).contains(&exponent) => {
                return self.whole(i128::from(small) << exponent);
            }
            Ok(small) => self.whole(small),
            Err(_) => self.whole(mantissa),
        }
        let _ = write!(self.text, "p{exponent}");
    }

    fn list<T>(&mut self, entries: &[T], mut entry: impl FnMut(&mut Self, &T)) {
        self.word("(");
        entries.iter().for_each(|each| entry(self, each));
        self.word(")");
    }

    fn wholes(&mut self, numbers: &[impl Display]) {
        self.list(numbers, |line, number| line.whole(number));
    }

    fn polynomial(&mut self, polynomial: &Polynomial) {
        self.list(polynomial.terms(), |line, (i, j, c)| {
            line.whole(i);
            line.whole(j);
            line.number(c);
        });
    }

    fn factor(&mut self, factor: &Factor) {
        match factor {
            Factor::One => self.word("( 0 0 1 )"),
            Factor::Fact(id) => self.whole(id),
            Factor::Written(polynomial) => self.polynomial(polynomial),
        }
    }

    fn item(&mut self, item: &Item) {
        match item {
            Item::Product(weight, first, second) => {
                let is_lone = *second == Factor::One;
                self.word(if is_lone { "+" } else { "*" });
                self.number(weight);
                [first, second]
                    .into_iter()
                    .take(2 - usize::from(is_lone))
                    .for_each(|f| self.factor(f));
            }
            Item::Gap(weight, j, p) => {
                self.word("gap");
                self.number(weight);
                self.whole(j);
                self.number(p);
            }
            Item::Owners(owners) => {
                self.word("owners");
                self.wholes(owners);
            }
            Item::Block(Block { members, weight, squares, cliques }) => {
                self.word("block");
                self.list(members, Self::polynomial);
                self.number(weight);
                self.list(squares, |line, square| line.wholes(square));
                self.list(cliques, |line, (weight, members)| {
                    line.number(weight);
                    line.wholes(members);
                });
            }
        }
    }

    fn step(&mut self, step: &Step) {
        match step {
            Step::Claim(polynomial) | Step::Define(polynomial) => {
                self.text.push_str(if matches!(step, Step::Claim(_)) { "claim" } else { "define" });
                self.polynomial(polynomial);
            }
            Step::Refute(items) => {
                self.text.push_str("refute");
                items.iter().for_each(|item| self.item(item));
            }
            Step::Origin(origins) => {
                self.text.push_str("origin");
                for (j, origin) in origins {
                    self.whole(j);
                    self.number(origin);
                }
            }
            Step::Ends(fact, variables) => {
                self.text.push_str(if fact.is_some() { "roots" } else { "ends" });
                fact.iter().for_each(|id| self.whole(id));
                for (j, ends) in variables {
                    self.whole(j);
                    ends.iter().for_each(|end| self.number(end));
                }
            }
            Step::Mirror(j) => {
                self.text.push_str("mirror");
                self.whole(j);
            }
        }
    }
}
