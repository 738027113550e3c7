//! A sparse matrix that grows by rows.

/// Compressed rows of `(column, value)` entries.
#[derive(Clone, Debug, Default)]
pub struct SparseRows {
    ends: Vec<usize>,
    entries: Vec<(usize, f64)>,
}

impl SparseRows {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn nonzeros(&self) -> usize {
        self.entries.len()
    }

    pub fn clear(&mut self) {
        self.ends.clear();
        self.entries.clear();
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = (usize, f64)>) {
        self.entries.extend(row);
        self.ends.push(self.entries.len());
    }

    #[inline]
    pub fn row(&self, k: usize) -> &[(usize, f64)] {
        &self.entries[if k == 0 { 0 } else { self.ends[k - 1] }..self.ends[k]]
    }

    /// Keeps the rows marked in `keep`.
    pub fn retain(&mut self, keep: &[bool]) {
        let (mut start, mut rows, mut entries) = (0, 0, 0);
        for k in 0..self.len() {
            let end = self.ends[k];
            if keep[k] {
                self.entries.copy_within(start..end, entries);
                entries += end - start;
                self.ends[rows] = entries;
                rows += 1;
            }
            start = end;
        }
        self.ends.truncate(rows);
        self.entries.truncate(entries);
    }

    /// Gives column j the number `numbers[j]`.
    pub fn renumber(&mut self, numbers: &[usize]) {
        self.entries.iter_mut().for_each(|entry| entry.0 = numbers[entry.0]);
    }

    /// Adds `offset` to each column's number.
    pub fn shift(&mut self, offset: usize) {
        self.entries.iter_mut().for_each(|entry| entry.0 += offset);
    }

    /// Makes this matrix the transpose of `source`, which has `columns` columns.
    pub fn transpose_of(&mut self, source: &Self, columns: usize) {
        self.ends.clear();
        self.ends.resize(columns, 0);
        for &(j, _) in &source.entries {
            self.ends[j] += 1;
        }
        let mut start = 0;
        for end in &mut self.ends {
            start += std::mem::replace(end, start);
        }
        self.entries.resize(source.nonzeros(), (0, 0.0));
        for k in 0..source.len() {
            for &(j, v) in source.row(k) {
                self.entries[self.ends[j]] = (k, v);
                self.ends[j] += 1;
            }
        }
    }
}

/// The product of a sparse row and a dense vector.
#[inline]
pub fn gather(row: &[(usize, f64)], x: &[f64]) -> f64 {
    row.iter().map(|&(j, v)| v * x[j]).sum()
}

/// x += weight·row.
#[inline]
pub fn scatter(row: &[(usize, f64)], weight: f64, x: &mut [f64]) {
    for &(j, v) in row {
        x[j] += weight * v;
    }
}
