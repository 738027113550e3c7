//! The ten lines of counts that open an .nl file. They are text in a binary file too.

use std::ops::Range;

use crate::Result;
use crate::formats::fault::{expected, malformed, truncated, unsupported};
use crate::formats::number;
use crate::limits::{self, MAX_CONSTRAINTS, MAX_VARIABLES};

pub const LINES: usize = 10;
/// If the second option has this value, a tolerance follows the options.
const WITH_TOLERANCE: usize = 3;
/// The code for big-endian IEEE arithmetic.
const BIG_ENDIAN: usize = 2;

#[derive(Clone, Debug, Default)]
pub struct Header {
    /// They go back to the modelling system in the solution file.
    pub options: Vec<usize>,
    pub tolerance: Option<f64>,
    pub variables: usize,
    pub constraints: usize,
    pub objectives: usize,
    pub is_big_endian: bool,
    /// The variables are sorted by kind. These ranges are integer, and the first is also binary.
    pub integers: [Range<usize>; 5],
    /// In the constraints, and in the objectives.
    pub linear_terms: [usize; 2],
}

/// The first `N` counts on a line, of which at least `needed` must be there.
fn counts<const N: usize>(lines: &[&str], line: usize, needed: usize) -> Result<[usize; N]> {
    let (mut words, mut counts) = (lines[line - 1].split_whitespace(), [0; N]);
    for (k, count) in counts.iter_mut().enumerate() {
        let word = words.next().unwrap_or(if k < needed { "" } else { "0" });
        *count = word.parse::<u32>().map_err(|_| expected(line, "a count", word))? as usize;
    }
    Ok(counts)
}

impl Header {
    pub fn parse(text: &str) -> Result<Self> {
        let lines: Vec<&str> =
            text.lines().take(LINES).map(|line| line.split('#').next().unwrap_or("")).collect();
        let mut header = Self::default();
        header.read_options(lines.first().map_or("", |line| line.trim()))?;
        if lines.len() < LINES {
            return Err(truncated(lines.len(), "the end of its header"));
        }
        let [n, m, objectives, _, _, logical] = counts(&lines, 2, 3)?;
        if logical > 0 {
            return Err(unsupported(2, "logical constraints"));
        }
        limits::check("variables", n, MAX_VARIABLES)?;
        limits::check("constraints and objectives", m + objectives, MAX_CONSTRAINTS)?;
        (header.variables, header.constraints, header.objectives) = (n, m, objectives);
        header.is_big_endian = counts::<3>(&lines, 6, 2)?[2] == BIG_ENDIAN;
        header.linear_terms = counts(&lines, 8, 2)?;
        header.integers = integers(n, counts(&lines, 5, 3)?, counts(&lines, 7, 5)?)
            .ok_or_else(|| malformed(7, "the counts of variables by kind contradict each other"))?;
        Ok(header)
    }

    fn read_options(&mut self, line: &str) -> Result<()> {
        let Some(rest) = line.strip_prefix(['g', 'b']) else {
            return Err(expected(1, "g or b, which start an .nl file", line));
        };
        let mut words = rest.split_whitespace();
        let mut count = || {
            let word = words.next().unwrap_or("0");
            word.parse::<u8>().map(usize::from).map_err(|_| expected(1, "an option", word))
        };
        self.options = (0..count()?).map(|_| count()).collect::<Result<_>>()?;
        if self.options.get(1) == Some(&WITH_TOLERANCE) {
            self.tolerance = Some(number::finite(words.next().unwrap_or(""), 1, "a tolerance")?);
        }
        Ok(())
    }
}

/// First come the variables that are nonlinear in constraints and objectives, in constraints alone
/// and in objectives alone, each group with its integers last. The linear integers end the list.
fn integers(n: usize, nonlinear: [usize; 3], discrete: [usize; 5]) -> Option<[Range<usize>; 5]> {
    let [in_constraints, in_objectives, in_both] = nonlinear;
    let [binary, general, of_both, of_constraints, of_objectives] = discrete;
    let all = in_constraints.max(in_objectives);
    let last = |count: usize, group: Range<usize>| {
        (group.start + count <= group.end).then(|| group.end - count..group.end)
    };
    Some([
        last(binary, all..n.checked_sub(general)?)?,
        last(general, all..n)?,
        last(of_both, 0..in_both)?,
        last(of_constraints, in_both..in_constraints)?,
        last(of_objectives, in_constraints..all)?,
    ])
}
