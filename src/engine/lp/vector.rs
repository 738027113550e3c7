//! A vector that knows where it is not zero, so that a pass over it costs what it holds.
//!
//! The places are kept as bits. Reading them in order is also the order of a triangular solve,
//! which so needs no search of a graph to be hypersparse.

use crate::engine::sparse::SparseRows;

/// Smaller entries of a solve are rounding noise, and dropping them keeps it sparse.
pub const TINY: f64 = 1e-14;
const BITS: usize = u64::BITS as usize;

#[derive(Clone, Debug, Default)]
pub struct Vector {
    values: Vec<f64>,
    /// An entry without its bit is zero.
    marks: Vec<u64>,
}

fn bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}

impl Vector {
    /// Makes it zero, with this length.
    pub fn reset(&mut self, length: usize) {
        self.clear();
        self.values.resize(length, 0.0);
        self.marks.resize(length.div_ceil(BITS), 0);
    }

    pub fn clear(&mut self) {
        self.drain(|_, _| {});
    }

    #[inline]
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    #[inline]
    pub fn set(&mut self, i: usize, value: f64) {
        self.values[i] = value;
        self.marks[i / BITS] |= 1 << (i % BITS);
    }

    #[inline]
    pub fn remove(&mut self, i: usize) {
        self.values[i] = 0.0;
        self.marks[i / BITS] &= !(1 << (i % BITS));
    }

    /// Sets an entry or else removes it, without a branch.
    #[inline]
    pub fn set_if(&mut self, is_wanted: bool, i: usize, value: f64) {
        self.values[i] = f64::from_bits(value.to_bits() & u64::from(is_wanted).wrapping_neg());
        let word = &mut self.marks[i / BITS];
        *word = *word & !(1 << (i % BITS)) | u64::from(is_wanted) << (i % BITS);
    }

    /// Sets an entry, or removes it if the value is noise.
    #[inline]
    pub fn put(&mut self, i: usize, value: f64) {
        self.set_if(value.abs() > TINY, i, value);
    }

    /// Adds weight·line.
    #[inline]
    pub fn scatter(&mut self, line: &[(usize, f64)], weight: f64) {
        let (values, marks) = (&mut self.values[..], &mut self.marks[..]);
        for &(i, v) in line {
            values[i] += weight * v;
            marks[i / BITS] |= 1 << (i % BITS);
        }
    }

    /// Calls `visit` with each entry that may not be zero, in order.
    #[inline]
    pub fn for_each(&self, mut visit: impl FnMut(usize, f64)) {
        for (w, &word) in self.marks.iter().enumerate() {
            bits(word).for_each(|bit| visit(w * BITS + bit, self.values[w * BITS + bit]));
        }
    }

    /// As [`Vector::for_each`], and leaves the vector zero.
    #[inline]
    pub fn drain(&mut self, mut visit: impl FnMut(usize, f64)) {
        for (w, word) in self.marks.iter_mut().enumerate() {
            for i in bits(std::mem::take(word)).map(|bit| w * BITS + bit) {
                visit(i, std::mem::take(&mut self.values[i]));
            }
        }
    }

    /// The share of the entries that may not be zero.
    pub fn density(&self) -> f64 {
        self.count() as f64 / self.values.len().max(1) as f64
    }

    fn count(&self) -> usize {
        self.marks.iter().filter(|&&word| word != 0).map(|word| word.count_ones() as usize).sum()
    }

    /// Lets `work` change any entries, and then finds those that are not noise.
    #[inline]
    pub fn as_dense(&mut self, work: impl FnOnce(&mut [f64])) {
        work(&mut self.values);
        for (word, values) in self.marks.iter_mut().zip(self.values.chunks_mut(BITS)) {
            *word = 0;
            for value in values.iter_mut().rev() {
                let is_real = value.abs() > TINY;
                *value = f64::from_bits(value.to_bits() & u64::from(is_real).wrapping_neg());
                *word = *word << 1 | u64::from(is_real);
            }
        }
    }

    /// Lists the entries that are not noise.
    pub fn list(&self, out: &mut Vec<(usize, f64)>) {
        self.list_where(out, |_| true);
    }

    #[inline]
    pub fn list_where(&self, out: &mut Vec<(usize, f64)>, is_wanted: impl Fn(usize) -> bool) {
        out.resize(self.count(), (0, 0.0));
        let mut length = 0;
        self.for_each(|i, v| {
            out[length] = (i, v);
            length += usize::from((v.abs() > TINY) & is_wanted(i));
        });
        out.truncate(length);
    }

    /// Forward substitution from about `first` on: each entry is scaled, and takes its line off the
    /// later ones. Returns the work.
    #[inline]
    pub fn ascend(
        &mut self,
        first: usize,
        lines: &SparseRows,
        scale: impl Fn(usize) -> f64,
    ) -> usize {
        let mut work = 0;
        for w in first / BITS..self.marks.len() {
            let mut waiting = u64::MAX;
            while self.marks[w] & waiting != 0 {
                let bit = (self.marks[w] & waiting).trailing_zeros() as usize;
                waiting = u64::MAX << bit << 1;
                work += self.substitute(w * BITS + bit, lines, &scale);
            }
        }
        work
    }

    /// Back substitution, down to about `first`.
    #[inline]
    pub fn descend(
        &mut self,
        first: usize,
        lines: &SparseRows,
        scale: impl Fn(usize) -> f64,
    ) -> usize {
        let mut work = 0;
        for w in (first / BITS..self.marks.len()).rev() {
            let mut waiting = u64::MAX;
            while self.marks[w] & waiting != 0 {
                let bit = (self.marks[w] & waiting).ilog2() as usize;
                waiting = (1 << bit) - 1;
                work += self.substitute(w * BITS + bit, lines, &scale);
            }
        }
        work
    }

    #[inline(always)]
    fn substitute(&mut self, i: usize, lines: &SparseRows, scale: impl Fn(usize) -> f64) -> usize {
        let value = self.values[i] * scale(i);
        if value.abs() <= TINY {
            self.remove(i);
            return 4;
        }
        self.values[i] = value;
        let line = lines.row(i);
        self.scatter(line, -value);
        8 + 2 * line.len()
    }
}
