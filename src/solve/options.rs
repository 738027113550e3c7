//! The options: one table holds each name, default, range and help.

use std::path::Path;

use super::{Kind, Value};
use crate::presolve::{Gap, Tolerances};
use crate::{Error, Result};

const INF: f64 = f64::INFINITY;

/// What an option accepts, with its default.
#[derive(Clone, Copy, Debug)]
enum Domain {
    Real {
        default: f64,
        min: f64,
        max: f64,
    },
    Integer {
        default: i64,
        min: i64,
        max: i64,
    },
    /// The first word is the default.
    Word(&'static [&'static str]),
    OptionalReal,
    OptionalVector,
    OptionalFile,
}

/// The description of one option.
#[derive(Clone, Copy, Debug)]
pub struct OptionInfo {
    /// The name it is set by.
    pub name: &'static str,
    /// One line for a user.
    pub help: &'static str,
    domain: Domain,
}

const OPTIONS: &[OptionInfo] = &[
    OptionInfo {
        name: "gap",
        help: "Optimal once |objective - bound| is at most this times |objective|",
        domain: Domain::Real { default: 1e-4, min: 0.0, max: 1.0 },
    },
    OptionInfo {
        name: "absolute_gap",
        help: "Optimal once |objective - bound| is at most this",
        domain: Domain::Real { default: 1e-6, min: 0.0, max: f64::MAX },
    },
    OptionInfo {
        name: "feasibility_tolerance",
        help: "The largest absolute violation of a feasible point",
        domain: Domain::Real { default: 1e-6, min: 1e-12, max: 1e-2 },
    },
    OptionInfo {
        name: "time_limit",
        help: "Stop after this many seconds",
        domain: Domain::Real { default: INF, min: 0.0, max: INF },
    },
    OptionInfo {
        name: "node_limit",
        help: "Stop after this many nodes",
        domain: Domain::Integer { default: i64::MAX, min: 1, max: i64::MAX },
    },
    OptionInfo {
        name: "memory_limit",
        help: "Megabytes for dense matrices and open nodes",
        domain: Domain::Real { default: 4096.0, min: 1.0, max: INF },
    },
    OptionInfo {
        name: "cutoff",
        help: "Search only for points whose objective is better than this",
        domain: Domain::OptionalReal,
    },
    OptionInfo {
        name: "threads",
        help: "Threads to compute on",
        domain: Domain::Integer { default: 1, min: 1, max: 256 },
    },
    OptionInfo {
        name: "seed",
        help: "Seed of the random starts and roundings",
        domain: Domain::Integer { default: 0, min: 0, max: i64::MAX },
    },
    OptionInfo {
        name: "node_engine",
        help: "What bounds the nodes of the search",
        domain: Domain::Word(&["auto", "lp", "sdp"]),
    },
    OptionInfo {
        name: "sdp_engine",
        help: "What solves the canonical dual; clarabel needs the cargo feature clarabel-sdp",
        domain: Domain::Word(&["interior_point", "clarabel"]),
    },
    OptionInfo {
        name: "perturbation",
        help: "Vector p: the paper's method recovers a point with p'x added to the objective",
        domain: Domain::OptionalVector,
    },
    OptionInfo {
        name: "proof",
        help: "Write a proof of the bound, or of infeasibility, to this file",
        domain: Domain::OptionalFile,
    },
    OptionInfo {
        name: "checkpoint",
        help: "Save the search to this file, at intervals and when it ends",
        domain: Domain::OptionalFile,
    },
    OptionInfo {
        name: "checkpoint_interval",
        help: "Seconds between two checkpoints",
        domain: Domain::Real { default: 300.0, min: 0.0, max: INF },
    },
    OptionInfo {
        name: "resume",
        help: "Go on from the checkpoint in this file",
        domain: Domain::OptionalFile,
    },
];

impl OptionInfo {
    /// The option's type.
    pub fn kind(&self) -> Kind {
        match self.domain {
            Domain::Real { .. } | Domain::OptionalReal => Kind::Real,
            Domain::Integer { .. } => Kind::Integer,
            Domain::Word(_) | Domain::OptionalFile => Kind::Text,
            Domain::OptionalVector => Kind::Vector,
        }
    }

    /// The value it has until it is set.
    pub fn default_value(&self) -> Value {
        match self.domain {
            Domain::Real { default, .. } => default.into(),
            Domain::Integer { default, .. } => default.into(),
            Domain::Word(words) => words[0].into(),
            Domain::OptionalReal | Domain::OptionalVector | Domain::OptionalFile => Value::Missing,
        }
    }

    /// The values it takes, in words.
    pub fn range(&self) -> String {
        match self.domain {
            Domain::Real { min, max, .. } if max >= f64::MAX => format!("a number from {min}"),
            Domain::Real { min, max, .. } => format!("a number from {min:?} to {max:?}"),
            Domain::Integer { min, max: i64::MAX, .. } => format!("a whole number from {min}"),
            Domain::Integer { min, max, .. } => format!("a whole number from {min} to {max}"),
            Domain::Word(words) => format!("one of {}", words.join(", ")),
            Domain::OptionalReal => "a finite number".into(),
            Domain::OptionalVector => "one finite number per variable".into(),
            Domain::OptionalFile => "the name of a file".into(),
        }
    }

    /// `value` in this option's own type, if it is in range.
    fn accept(&self, value: &Value) -> Option<Value> {
        let number = match value {
            Value::Real(v) => Some(*v),
            Value::Integer(v) => Some(*v as f64),
            _ => None,
        };
        match (self.domain, value) {
            (_, Value::Missing) => Some(self.default_value()),
            (Domain::Real { min, max, .. }, _) => {
                number.filter(|v| (min..=max).contains(v)).map(Value::Real)
            }
            (Domain::OptionalReal, _) => number.filter(|v| v.is_finite()).map(Value::Real),
            (Domain::Integer { min, max, .. }, _) => {
                let whole = match value {
                    Value::Integer(v) => *v,
                    // The cast saturates, so infinity means "no limit".
                    _ => number.filter(|v| v.floor() == *v)? as i64,
                };
                (min..=max).contains(&whole).then_some(whole.into())
            }
            (Domain::Word(words), Value::Text(word)) => {
                words.iter().find(|known| known.eq_ignore_ascii_case(word)).map(|&w| w.into())
            }
            (Domain::OptionalVector, _) => {
                let entries = match value {
                    Value::Vector(entries) => entries.clone(),
                    _ => vec![number?],
                };
                entries.iter().all(|v| v.is_finite()).then_some(entries.into())
            }
            (Domain::OptionalFile, Value::Text(name)) => (!name.is_empty()).then(|| value.clone()),
            (Domain::Word(_) | Domain::OptionalFile, _) => None,
        }
    }
}

/// Settings for a solve, set and read by name. [`Options::list`] describes them.
#[derive(Clone, Debug, PartialEq)]
pub struct Options(Vec<Value>);

impl Default for Options {
    fn default() -> Self {
        Self(OPTIONS.iter().map(OptionInfo::default_value).collect())
    }
}

impl Options {
    /// Every option.
    pub fn list() -> &'static [OptionInfo] {
        OPTIONS
    }

    /// Sets an option. Numbers convert between integer and real when that loses nothing, and
    /// [`Value::Missing`] restores the default.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Result<&mut Self> {
        let (index, value) = (position(name)?, value.into());
        let accepted = OPTIONS[index].accept(&value).ok_or_else(|| {
            let given = match &value {
                Value::Flag(v) => v.to_string(),
                Value::Integer(v) => v.to_string(),
                Value::Real(v) => format!("{v:?}"),
                Value::Text(v) => format!("{v:?}"),
                _ => "this vector".into(),
            };
            Error::Option(format!("option {name} takes {}, not {given}", OPTIONS[index].range()))
        })?;
        if name == "sdp_engine" && accepted == "clarabel".into() && !cfg!(feature = "clarabel-sdp")
        {
            let message = "sdp_engine clarabel needs a build with the cargo feature clarabel-sdp";
            return Err(Error::Unsupported(message.into()));
        }
        self.0[index] = accepted;
        Ok(self)
    }

    /// Sets an option from text, as typed on a command line. Commas separate a vector's entries.
    pub fn parse(&mut self, name: &str, text: &str) -> Result<&mut Self> {
        let is_file = matches!(OPTIONS[position(name)?].domain, Domain::OptionalFile);
        let text = if is_file { text } else { text.trim() };
        let parsed: Option<Value> = match OPTIONS[position(name)?].kind() {
            Kind::Text => None,
            Kind::Vector => {
                let entries = text.split(',').map(|entry| entry.trim().parse::<f64>().ok());
                entries.collect::<Option<Vec<f64>>>().map(Value::Vector)
            }
            _ => text.parse().map(Value::Integer).or_else(|_| text.parse().map(Value::Real)).ok(),
        };
        self.set(name, parsed.unwrap_or_else(|| text.into()))
    }

    /// An option's current value.
    pub fn get(&self, name: &str) -> Result<&Value> {
        Ok(&self.0[position(name)?])
    }

    /// A numeric option of the table; `None` while an optional one is unset.
    pub(crate) fn number(&self, name: &str) -> Option<f64> {
        match self.known(name) {
            Value::Real(v) => Some(*v),
            Value::Integer(v) => Some(*v as f64),
            _ => None,
        }
    }

    /// A numeric option that always has a value.
    pub(crate) fn real(&self, name: &str) -> f64 {
        self.number(name).expect("the option has a numeric default")
    }

    pub(crate) fn tolerances(&self) -> Tolerances {
        let gap = Gap { relative: self.real("gap"), absolute: self.real("absolute_gap") };
        Tolerances { feasibility: self.real("feasibility_tolerance"), gap }
    }

    pub(crate) fn seed(&self) -> u64 {
        if let Value::Integer(seed) = self.known("seed") { seed.cast_unsigned() } else { 0 }
    }

    pub(crate) fn path(&self, name: &str) -> Option<&Path> {
        if let Value::Text(path) = self.known(name) { Some(path.as_ref()) } else { None }
    }

    pub(crate) fn is(&self, name: &str, word: &str) -> bool {
        matches!(self.known(name), Value::Text(text) if text == word)
    }

    pub(crate) fn known(&self, name: &str) -> &Value {
        self.get(name).expect("the option is in the table")
    }
}

fn position(name: &str) -> Result<usize> {
    OPTIONS.iter().position(|option| option.name == name).ok_or_else(|| {
        let names: Vec<_> = OPTIONS.iter().map(|option| option.name).collect();
        Error::Option(format!("unknown option {name:?}; the options are {}", names.join(", ")))
    })
}
