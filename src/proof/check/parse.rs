//! From the words of one line to a step.

use std::str::{FromStr, SplitAsciiWhitespace};

use dashu_int::IBig;

use super::number::Number;
use super::polynomial::Polynomial;
use super::step::{Block, Factor, Item, Step};
use super::{Fault, Verified, within_memory};

pub const MOST_DIGITS: usize = 1300;
pub const MOST_EXPONENT: u32 = 4096;
/// About the memory that an item takes, and that any word takes beside its digits.
const ITEM_WORDS: usize = 16;
const WORD_WORDS: usize = 2;

pub struct Words<'a> {
    rest: std::iter::Peekable<SplitAsciiWhitespace<'a>>,
    /// The memory that the step has taken.
    held: usize,
}

fn unexpected<T>(wanted: &str, word: &str) -> Verified<T> {
    let shown: String = word.chars().take(40).collect();
    Err(Fault::Unreadable(format!("expected {wanted}, found '{}'", shown.escape_debug())))
}

impl<'a> Words<'a> {
    pub fn new(line: &'a str) -> Self {
        Self { rest: line.split_ascii_whitespace().peekable(), held: 0 }
    }

    pub fn next(&mut self, wanted: &str) -> Verified<&'a str> {
        self.held += WORD_WORDS;
        within_memory(self.held)?;
        let ended = || Fault::Unreadable(format!("expected {wanted}, but the line ends"));
        self.rest.next().ok_or_else(ended)
    }

    /// Takes the next word if it is this one.
    pub fn has(&mut self, word: &str) -> bool {
        self.rest.next_if_eq(&word).is_some()
    }

    pub fn expect(&mut self, wanted: &str) -> Verified {
        let word = self.next(wanted)?;
        if word == wanted { Ok(()) } else { unexpected(wanted, word) }
    }

    pub fn end(&mut self) -> Verified {
        self.rest.next().map_or(Ok(()), |word| unexpected("the end of the line", word))
    }

    pub fn whole<T: FromStr>(&mut self) -> Verified<T> {
        let word = self.next("a whole number")?;
        word.parse().or_else(|_| unexpected("a whole number in range", word))
    }

    pub fn number(&mut self) -> Verified<Number> {
        let word = self.next("a number")?;
        let (mantissa, exponent) = word.split_once('p').unwrap_or((word, "0"));
        let digits = mantissa.strip_prefix('-').unwrap_or(mantissa);
        let exponent = exponent.parse::<i32>().ok().filter(|e| e.unsigned_abs() <= MOST_EXPONENT);
        let is_plain = digits.len() <= MOST_DIGITS && digits.bytes().all(|b| b.is_ascii_digit());
        match exponent.zip(is_plain.then(|| IBig::from_str(mantissa).ok()).flatten()) {
            Some((exponent, mantissa)) => {
                let number = Number::new(mantissa, exponent);
                self.held += number.words();
                Ok(number)
            }
            None => unexpected(
                &format!(
                    "a number of up to {MOST_DIGITS} digits and an exponent up to ±{MOST_EXPONENT}"
                ),
                word,
            ),
        }
    }

    /// Entries for as long as the line lasts, or up to the word `last`.
    pub fn list<T>(
        &mut self,
        last: Option<&str>,
        entry: fn(&mut Self) -> Verified<T>,
    ) -> Verified<Vec<T>> {
        let mut entries = Vec::new();
        while !last.map_or(self.rest.peek().is_none(), |last| self.has(last)) {
            entries.push(entry(self)?);
        }
        Ok(entries)
    }

    fn bracketed<T>(&mut self, entry: fn(&mut Self) -> Verified<T>) -> Verified<Vec<T>> {
        self.expect("(")?;
        self.list(Some(")"), entry)
    }

    fn polynomial(&mut self) -> Verified<Polynomial> {
        let term = |words: &mut Self| Ok((words.whole()?, words.whole()?, words.number()?));
        self.bracketed(term).map(Polynomial::new)
    }

    fn factor(&mut self) -> Verified<Factor> {
        Ok(match self.rest.peek() {
            Some(&"(") => Factor::Written(self.polynomial()?),
            _ => Factor::Fact(self.whole()?),
        })
    }

    fn item(&mut self) -> Verified<Item> {
        self.held += ITEM_WORDS;
        Ok(match self.next("an item")? {
            "+" => Item::Product(self.number()?, self.factor()?, Factor::One),
            "*" => Item::Product(self.number()?, self.factor()?, self.factor()?),
            "gap" => Item::Gap(self.number()?, self.whole()?, self.number()?),
            "owners" => Item::Owners(self.bracketed(Self::whole)?),
            "block" => Item::Block(Block {
                members: self.bracketed(Self::polynomial)?,
                weight: self.number()?,
                squares: self.bracketed(|words| words.bracketed(Self::whole))?,
                cliques: self
                    .bracketed(|words| Ok((words.number()?, words.bracketed(Self::whole)?)))?,
            }),
            other => return unexpected("an item", other),
        })
    }

    pub fn step(&mut self) -> Verified<Step> {
        let ends = |words: &mut Self| Ok((words.whole()?, [words.number()?, words.number()?]));
        let step = match self.next("a step")? {
            "claim" => Step::Claim(self.polynomial()?),
            "refute" => Step::Refute(self.list(None, Self::item)?),
            "define" => Step::Define(self.polynomial()?),
            "origin" => {
                Step::Origin(self.list(None, |words| Ok((words.whole()?, words.number()?)))?)
            }
            "roots" => Step::Ends(Some(self.whole()?), vec![ends(self)?]),
            "ends" => Step::Ends(None, self.list(None, ends)?),
            "mirror" => Step::Mirror(self.whole()?),
            other => return unexpected("a step", other),
        };
        self.end().map(|()| step)
    }
}
