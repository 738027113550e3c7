//! The segments of an .nl file, which may come in any order, and the problem that they add up to.

use std::collections::BTreeMap;

use super::expression::Expressions;
use super::header::Header;
use super::names::Names;
use super::source::Source;
use crate::formats::draft::push;
use crate::formats::fault::truncated;
use crate::formats::logic::{Set, SetKind, add_sets};
use crate::model::formula::{Binary, Formulas, Graph, Owner};
use crate::model::printable;
use crate::numeric::Interval;
use crate::{Error, Problem, Quadratic, Result, Sense};

/// A suffix's kind: whom it belongs to, where 0 is the variables, and whether its values are real.
const SUFFIX_OWNER: usize = 3;
const SUFFIX_REAL: usize = 4;

type Terms = Vec<(usize, f64)>;

pub struct Segments<'a> {
    header: &'a Header,
    names: &'a Names,
    source: Source<'a>,
    expressions: Expressions,
    /// Of the constraints and then the objectives, by number.
    roots: BTreeMap<usize, usize>,
    linear: BTreeMap<usize, Terms>,
    sense: Sense,
    sides: Vec<Interval>,
    bounds: Vec<Interval>,
    start: Terms,
    /// The suffixes that put variables into special ordered sets.
    set_numbers: Terms,
    set_weights: Terms,
}

impl<'a> Segments<'a> {
    pub fn read(header: &'a Header, names: &'a Names, source: Source<'a>) -> Result<Problem> {
        let mut segments = Self {
            header,
            names,
            source,
            expressions: Expressions::default(),
            roots: BTreeMap::new(),
            linear: BTreeMap::new(),
            sense: Sense::Minimize,
            sides: Vec::new(),
            bounds: Vec::new(),
            start: Vec::new(),
            set_numbers: Vec::new(),
            set_weights: Vec::new(),
        };
        while segments.source.next_record()? {
            segments.segment()?;
        }
        segments.check_complete()?;
        segments.finish()
    }

    fn segment(&mut self) -> Result<()> {
        let Header { variables: n, constraints: m, objectives, .. } = *self.header;
        match self.source.letter()? {
            'C' => self.source.index("constraint", m).and_then(|k| self.nonlinear_part(k))?,
            'O' => {
                let k = self.source.index("objective", objectives)?;
                if self.source.index("the sense", 2)? == 1 && k == 0 {
                    self.sense = Sense::Maximize;
                }
                self.nonlinear_part(m + k)?;
            }
            'J' => self.source.index("constraint", m).and_then(|k| self.linear_part(k))?,
            'G' => {
                self.source.index("objective", objectives).and_then(|k| self.linear_part(m + k))?
            }
            'V' => self.defined_variable()?,
            'r' => self.sides = self.intervals(m)?,
            'b' => self.bounds = self.intervals(n)?,
            'x' => self.start = self.list("variable", n)?,
            'd' => _ = self.list("constraint", m)?,
            'k' => {
                for _ in 0..self.source.count("a count")? {
                    self.source.record("the last column's length")?;
                    self.source.count("a column's length")?;
                }
            }
            'S' => self.suffix()?,
            'F' => {
                (0..3).try_for_each(|_| self.source.integer("a number").map(drop))?;
                let what = format!("the imported function {}", printable(&self.source.name()?));
                return Err(self.source.locate(Graph::refusal(&what)));
            }
            other => {
                return Err(self
                    .source
                    .fault(format!("expected the letter of a segment, found {other:?}")));
            }
        }
        Ok(())
    }

    fn nonlinear_part(&mut self, row: usize) -> Result<()> {
        let (names, m) = (self.names, self.header.constraints);
        let owner = || match row < m {
            true => format!("constraint {}", printable(&names.of_constraint(row))),
            false => "the objective".into(),
        };
        let root = self.expressions.read(&mut self.source, self.header.variables, &owner)?;
        match self.roots.insert(row, root) {
            Some(_) => Err(self.source.fault(format!("{} is given twice", owner()))),
            None => Ok(()),
        }
    }

    fn linear_part(&mut self, row: usize) -> Result<()> {
        let terms = self.list("variable", self.header.variables)?;
        match self.linear.insert(row, terms) {
            Some(_) => Err(self.source.fault("these linear terms are given twice")),
            None => Ok(()),
        }
    }

    /// A count, and then that many pairs.
    fn list(&mut self, item: &str, items: usize) -> Result<Terms> {
        let count = self.source.count("a count")?;
        self.pairs(count, (item, items), |source| source.finite("a number"))
    }

    /// Records of the index of one of so many items, and a value.
    fn pairs(
        &mut self,
        count: usize,
        (item, items): (&str, usize),
        value: fn(&mut Source) -> Result<f64>,
    ) -> Result<Terms> {
        let mut pairs = Vec::new();
        for _ in 0..count {
            self.source.record("the end of a list")?;
            let pair = (self.source.index(item, items)?, value(&mut self.source)?);
            push(&mut pairs, pair, "terms", self.source.line())?;
        }
        Ok(pairs)
    }

    fn defined_variable(&mut self) -> Result<()> {
        let n = self.header.variables;
        let (index, count) = (self.source.count("an index")?, self.source.count("a count")?);
        self.source.integer("the place of its use")?;
        if index < n || self.expressions.defined.contains_key(&index) {
            return Err(self.source.fault(format!("v{index} exists already")));
        }
        let linear =
            self.pairs(count, ("variable", usize::MAX), |source| source.finite("a number"))?;
        let first = self
            .expressions
            .read(&mut self.source, n, &|| format!("the defined variable v{index}"))?;
        let sum = linear.into_iter().try_fold(first, |sum, (j, coefficient)| {
            let (variable, graph) = (self.expressions.variable(j, n)?, &mut self.expressions.graph);
            let coefficient = graph.number(coefficient)?;
            let term = graph.binary(Binary::Multiply, coefficient, variable)?;
            graph.binary(Binary::Add, sum, term)
        });
        self.expressions.defined.insert(index, sum.map_err(|error| self.source.locate(error))?);
        Ok(())
    }

    fn intervals(&mut self, count: usize) -> Result<Vec<Interval>> {
        let (source, mut intervals) = (&mut self.source, Vec::new());
        for _ in 0..count {
            source.record("the last bound")?;
            let interval = match source.letter()? {
                '0' => Interval::new(source.real("a bound")?, source.real("a bound")?),
                '1' => Interval::at_most(source.real("a bound")?),
                '2' => Interval::at_least(source.real("a bound")?),
                '3' => Interval::ALL,
                '4' => Interval::point(source.finite("a bound")?),
                '5' => {
                    let message = "candual does not support complementarity constraints; write them as products";
                    return Err(source.locate(Error::Unsupported(message.into())));
                }
                other => {
                    return Err(source
                        .fault(format!("expected a kind of bound from 0 to 4, found {other:?}")));
                }
            };
            push(&mut intervals, interval, "bounds", source.line())?;
        }
        Ok(intervals)
    }

    /// Only `sosno` and `ref` change the problem. The others are hints.
    fn suffix(&mut self) -> Result<()> {
        let (kind, count) = (self.source.count("a suffix's kind")?, self.source.count("a count")?);
        let (name, is_of_variables) = (self.source.name()?, kind & SUFFIX_OWNER == 0);
        let items = if is_of_variables { self.header.variables } else { usize::MAX };
        let values = match kind & SUFFIX_REAL {
            0 => self.pairs(count, ("variable", items), |source| {
                Ok(source.integer("a value")? as f64)
            })?,
            _ => self.pairs(count, ("variable", items), |source| source.real("a value"))?,
        };
        match name.as_str() {
            "sosno" if is_of_variables => self.set_numbers.extend(values),
            "ref" if is_of_variables => self.set_weights.extend(values),
            _ => {}
        }
        Ok(())
    }

    /// A file that was cut between two segments looks whole but for the header's counts.
    fn check_complete(&self) -> Result<()> {
        let Header { variables: n, constraints: m, objectives, linear_terms, .. } = *self.header;
        let terms: usize = self.linear.values().map(Vec::len).sum();
        let missing = [
            (
                self.roots.len() < m + objectives,
                "every constraint and objective has its expression",
            ),
            (self.sides.len() < m, "the constraints' limits"),
            (self.bounds.len() < n, "the variables' bounds"),
            (terms < linear_terms[0] + linear_terms[1], "all linear terms are given"),
        ];
        missing
            .iter()
            .find(|part| part.0)
            .map_or(Ok(()), |part| Err(truncated(self.source.line(), part.1)))
    }

    fn finish(mut self) -> Result<Problem> {
        let (m, mut problem) = (self.header.constraints, self.variables()?);
        problem.set_sense(self.sense);
        let mut body =
            |row: usize| Quadratic::from_terms([], self.linear.remove(&row).unwrap_or_default());
        problem.set_objective(body(m), 0.0)?;
        problem.reserve_constraints(m)?;
        for (k, side) in self.sides.iter().enumerate() {
            let name = self.names.constraints.get(k).map_or("", String::as_str);
            problem.add_named_constraint(name, body(k), side.lo, side.hi)?;
        }
        let owner = |row: usize| -> Owner { (row < m).then_some(row) };
        let roots = self.roots.range(..=m).map(|(&row, &root)| (owner(row), root)).collect();
        let sets = self.sets()?;
        problem.adopt_formulas(Formulas { graph: self.expressions.graph, roots })?;
        add_sets(&mut problem, sets)?;
        Ok(problem)
    }

    fn variables(&mut self) -> Result<Problem> {
        let mut problem = Problem::new(self.header.variables)?;
        for (j, name) in self.names.variables.iter().enumerate() {
            problem.set_variable_name(j, name)?;
        }
        for range in &mut self.bounds[self.header.integers[0].clone()] {
            *range = range.intersect(Interval::new(0.0, 1.0));
        }
        for (j, range) in self.bounds.iter().enumerate() {
            problem.set_variable_bounds(j, range.lo, range.hi)?;
        }
        self.header
            .integers
            .iter()
            .cloned()
            .flatten()
            .try_for_each(|j| problem.set_integer(j, true))?;
        if !self.start.is_empty() {
            let mut start: Vec<f64> = self.bounds.iter().map(|range| range.clamp(0.0)).collect();
            self.start.iter().for_each(|&(j, value)| start[j] = value);
            problem.set_start(Some(&start))?;
        }
        Ok(problem)
    }

    /// A positive number makes an SOS1 and a negative one an SOS2. A weight of zero may be left out.
    fn sets(&self) -> Result<Vec<Set<'static>>> {
        let weights: BTreeMap<usize, f64> = self.set_weights.iter().copied().collect();
        let (mut sets, line) = (BTreeMap::new(), self.source.line());
        for &(j, number) in self.set_numbers.iter().filter(|member| member.1 != 0.0) {
            let kind = if number > 0.0 { SetKind::One } else { SetKind::Two };
            let set = sets.entry(number.to_bits()).or_insert_with(|| Set::new("", kind, line));
            set.add(j, Some(weights.get(&j).copied().unwrap_or(0.0)), line)?;
        }
        Ok(sets.into_values().collect())
    }
}
