//! From a linear function of the caller's columns to one of the places of a vector, in the frame.

use super::frame::Frame;

/// What a column stands for.
#[derive(Clone, Copy)]
pub enum Place {
    /// Yᵢⱼ, with i ≥ j and i > 0.
    Entry(u32, u32),
    Scalar(u32),
}

/// Room for one function.
pub struct Terms {
    terms: Vec<(usize, f64)>,
    /// The terms of the matrix's first column, which many entries share, and where there are any.
    border: Vec<f64>,
    touched: Vec<usize>,
}

impl Terms {
    pub fn new(order: usize) -> Self {
        Self { terms: Vec::new(), border: vec![0.0; order], touched: Vec::new() }
    }

    /// The terms of `row` by place, and its constant.
    pub fn write(
        &mut self,
        row: &[(usize, f64)],
        places: &[Place],
        frame: &Frame,
    ) -> (&[(usize, f64)], f64) {
        let Self { terms, border, touched } = self;
        let (order, mut constant) = (border.len(), 0.0);
        terms.clear();
        let mut add = |place: usize, v: f64| match border.get_mut(place) {
            Some(sum) => {
                touched.extend((*sum == 0.0).then_some(place));
                *sum += v;
            }
            None => terms.push((place, v)),
        };
        for &(column, v) in row {
            match places[column] {
                Place::Entry(i, j) => constant += frame.expand(i as usize, j as usize, v, &mut add),
                Place::Scalar(k) => add(order * order + k as usize, v),
            }
        }
        let sums = touched.drain(..).map(|i| (i, std::mem::take(&mut border[i])));
        terms.extend(sums.filter(|term| term.1 != 0.0));
        (terms, constant)
    }
}
