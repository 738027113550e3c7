//! Sparse Gaussian elimination, with Markowitz's choice of pivots: among the stable entries of a
//! few of the shortest columns, the one that can cause the least fill.

/// A smaller pivot in rows scaled to 1 marks the matrix as singular.
pub const SINGULAR: f64 = 1e-10;
/// A pivot must be this share of its column's largest entry.
const THRESHOLD: f64 = 0.1;
/// The columns that are compared for one pivot.
const CANDIDATES: usize = 3;

/// The part of a matrix that has no pivots yet. Its buffers serve one matrix after another.
#[derive(Clone, Debug, Default)]
pub struct Remainder {
    columns: Vec<Vec<(usize, f64)>>,
    /// The columns of each row's entries.
    rows: Vec<Vec<usize>>,
    /// Columns by the length that they had when they were put in; some are out of date.
    by_length: Vec<Vec<usize>>,
    shortest: usize,
    /// Rows that have come down to one entry.
    singletons: Vec<usize>,
    /// Each row's place in `below`, counted from 1, and whether a column has an entry there.
    places: Vec<usize>,
    is_met: Vec<bool>,
    /// The rest of the last pivot's column, divided by the pivot, and the rest of its row.
    pub below: Vec<(usize, f64)>,
    pub right: Vec<(usize, f64)>,
    /// In simple operations, since the last reset.
    pub work: usize,
}

#[derive(Clone, Copy)]
struct Candidate {
    row: usize,
    column: usize,
    fill: usize,
}

impl Remainder {
    /// Starts on a matrix of this shape, with these entries `(row, column, value)`.
    pub fn reset(
        &mut self,
        (height, width): (usize, usize),
        entries: impl Iterator<Item = (usize, usize, f64)>,
    ) {
        self.columns.resize(self.columns.len().max(width), Vec::new());
        self.rows.resize(self.rows.len().max(height), Vec::new());
        self.columns[..width].iter_mut().for_each(Vec::clear);
        self.rows[..height].iter_mut().for_each(Vec::clear);
        self.by_length.iter_mut().for_each(Vec::clear);
        self.singletons.clear();
        self.places.resize(self.rows.len(), 0);
        self.work = 0;
        for (row, column, value) in entries {
            self.columns[column].push((row, value));
            self.rows[row].push(column);
            self.work += 6;
        }
        (0..width).for_each(|column| self.file(column));
    }

    fn file(&mut self, column: usize) {
        let length = self.columns[column].len();
        if length >= self.by_length.len() {
            self.by_length.resize(length + 1, Vec::new());
        }
        if length > 0 {
            self.by_length[length].push(column);
            self.shortest = self.shortest.min(length);
        }
    }

    fn take_shortest(&mut self) -> Option<usize> {
        loop {
            match self.by_length.get_mut(self.shortest)?.pop() {
                Some(column) if self.columns[column].len() == self.shortest => return Some(column),
                Some(_) => {}
                None => self.shortest += 1,
            }
        }
    }

    /// The stable entry of a column whose row is the shortest.
    fn candidate(&mut self, column: usize) -> Option<Candidate> {
        let entries = &self.columns[column];
        self.work += 20 + 4 * entries.len();
        let largest = entries.iter().fold(0.0, |max, entry| entry.1.abs().max(max));
        let least = (THRESHOLD * largest).max(SINGULAR);
        let stable = entries.iter().filter(|entry| entry.1.abs() >= least);
        let row = stable.map(|entry| entry.0).min_by_key(|&row| self.rows[row].len())?;
        Some(Candidate { row, column, fill: (entries.len() - 1) * (self.rows[row].len() - 1) })
    }

    fn choose(&mut self) -> Option<Candidate> {
        while let Some(row) = self.singletons.pop() {
            if let [column] = self.rows[row][..]
                && let Some(free) = self.candidate(column).filter(|found| found.fill == 0)
            {
                return Some(free);
            }
        }
        let (mut best, mut seen, mut count) = (None::<Candidate>, [0; CANDIDATES], 0);
        while count < CANDIDATES && best.is_none_or(|best| best.fill > 1) {
            let Some(column) = self.take_shortest() else { break };
            if let Some(found) = self.candidate(column) {
                (seen[count], count) = (column, count + 1);
                best = Some(best.filter(|best| best.fill <= found.fill).unwrap_or(found));
            }
        }
        seen[..count].iter().for_each(|&column| self.file(column));
        best
    }

    /// Eliminates one more pivot, if there is one, and returns its row, column and value.
    pub fn step(&mut self) -> Option<(usize, usize, f64)> {
        let Candidate { row, column, .. } = self.choose()?;
        let pivot = take_entry(&mut self.columns[column], row);
        self.below.clear();
        self.below.extend(self.columns[column].drain(..).map(|(other, v)| (other, v / pivot)));
        for (place, &(other, _)) in self.below.iter().enumerate() {
            self.places[other] = place + 1;
            let line = &mut self.rows[other];
            self.work += 4 + line.len() / 2;
            line.iter().position(|&j| j == column).map(|found| line.swap_remove(found));
        }
        self.right.clear();
        while let Some(other) = self.rows[row].pop() {
            if other != column {
                let value = take_entry(&mut self.columns[other], row);
                self.right.push((other, value));
                self.subtract_below(other, value);
                self.file(other);
            }
        }
        for &(other, _) in &self.below {
            self.places[other] = 0;
            self.singletons.extend((self.rows[other].len() == 1).then_some(other));
        }
        Some((row, column, pivot))
    }

    /// Takes `weight` times `below` off a column.
    fn subtract_below(&mut self, column: usize, weight: f64) {
        let entries = &mut self.columns[column];
        self.work += 15 + 2 * entries.len() + 2 * self.below.len();
        if self.below.is_empty() {
            return;
        }
        self.is_met.clear();
        self.is_met.resize(self.below.len(), false);
        for (row, value) in entries.iter_mut() {
            if let Some(place) = self.places[*row].checked_sub(1) {
                *value -= weight * self.below[place].1;
                self.is_met[place] = true;
            }
        }
        for (&(row, factor), _) in self.below.iter().zip(&self.is_met).filter(|pair| !pair.1) {
            entries.push((row, -weight * factor));
            self.rows[row].push(column);
        }
    }
}

fn take_entry(column: &mut Vec<(usize, f64)>, row: usize) -> f64 {
    let place = column.iter().position(|entry| entry.0 == row);
    place.map_or(0.0, |place| column.swap_remove(place).1)
}
