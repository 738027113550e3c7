//! The .sol file. It is always text, which modelling systems take after a binary .nl file too.

use std::io::{self, Write};
use std::path::Path;

use super::AmplModel;
use crate::formats::output;
use crate::{Error, Result};

/// The kind of a suffix with a real value for each objective.
const OF_OBJECTIVES: usize = 6;
const BOUND_SUFFIX: &str = "bestbound";

/// What a solve tells the modelling system.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AmplReply {
    /// For the user. It must not be empty.
    pub message: String,
    /// AMPL's `solve_result_num`.
    pub code: u32,
    /// The point, if there is one.
    pub x: Option<Vec<f64>>,
    /// As in a [`Solution`](crate::Solution). The file gets the constraints' shadow prices.
    pub multipliers: Option<Vec<f64>>,
    /// For the objective's suffix `bestbound`.
    pub bound: Option<f64>,
}

impl AmplModel {
    /// Writes a .sol file. If the write fails, an existing file is left as it was.
    pub fn reply(&self, reply: &AmplReply, path: impl AsRef<Path>) -> Result<()> {
        reply.x.iter().try_for_each(|x| self.problem.check_point("x", x))?;
        if reply.multipliers.as_ref().is_some_and(|all| all.len() < self.header.constraints) {
            return Err(Error::Length("there are fewer multipliers than constraints".into()));
        }
        output::replace(path.as_ref(), |out| self.write_reply(reply, out))
    }

    fn write_reply(&self, reply: &AmplReply, out: &mut dyn Write) -> io::Result<()> {
        let (header, sign) = (&self.header, self.problem.sense().sign());
        // An empty line ends the message.
        for line in reply.message.lines().filter(|line| !line.trim().is_empty()) {
            writeln!(out, "{line}")?;
        }
        let count = header.options.len() + 2 * usize::from(header.tolerance.is_some());
        writeln!(out, "\nOptions\n{count}")?;
        let of_rows = reply.multipliers.iter().flatten().take(header.constraints);
        let prices: Vec<f64> = of_rows.map(|multiplier| 0.0 - sign * multiplier).collect();
        let x = reply.x.as_deref().unwrap_or_default();
        let counts = [header.constraints, prices.len(), header.variables, x.len()];
        header.options.iter().chain(&counts).try_for_each(|count| writeln!(out, "{count}"))?;
        header.tolerance.iter().chain(&prices).chain(x).try_for_each(|v| writeln!(out, "{v:?}"))?;
        writeln!(out, "objno 0 {}", reply.code)?;
        if let Some(bound) = reply.bound.filter(|bound| bound.is_finite() && header.objectives > 0)
        {
            let length = BOUND_SUFFIX.len() + 1;
            writeln!(out, "suffix {OF_OBJECTIVES} 1 {length} 0 0\n{BOUND_SUFFIX}\n0 {bound:?}")?;
        }
        Ok(())
    }
}
