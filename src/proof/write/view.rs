//! A model's variables in terms of the proof's.

use std::rc::Rc;
use std::sync::Arc;

use super::numbers::exact;
use super::writer::{Key, Writer};
use crate::Quadratic;
use crate::presolve::Frame;
use crate::proof::check::number::Number;
use crate::proof::check::polynomial::{Polynomial, Sum};
use crate::proof::check::step::Step;

/// A search and its node are all that is in use at one time, with what they descend from.
const KEPT_VIEWS: usize = 6;

/// The proof's variable is shift + scale·z.
#[derive(Clone)]
pub struct Axis {
    pub variable: u32,
    shift: Number,
    pub scale: Number,
    /// The scale, rounded.
    pub unit: f64,
}

#[derive(Clone, Default)]
pub struct View {
    pub axes: Vec<Axis>,
    /// The variables that have no z, and their values.
    pub removed: Vec<(u32, Number)>,
    /// The unit of each of the proof's variables, and 1 for the constant.
    units: Vec<f64>,
}

impl Axis {
    fn plain(variable: u32) -> Self {
        Self { variable, shift: Number::ZERO, scale: Number::ONE, unit: 1.0 }
    }

    pub fn at(&self, z: f64) -> Number {
        &self.shift + &(&self.scale * &exact(z))
    }

    /// slope·(z − root), exactly if the scale is a power of two.
    pub fn line(&self, slope: f64, root: f64) -> Polynomial {
        let slope = exact(slope / self.unit);
        let constant = -&(&slope * &self.at(root));
        Polynomial::line(self.variable, slope, constant)
    }
}

impl View {
    pub fn unit(&self, variable: u32) -> f64 {
        self.units.get(variable as usize).copied().unwrap_or(1.0)
    }

    /// `None` if it is too large.
    pub fn polynomial(&self, body: &Quadratic) -> Option<Polynomial> {
        let mut sum = Sum::default();
        for &(j, v) in body.linear() {
            sum.add_multiple(&Number::ONE, &self.axes[j].line(v, 0.0)).ok()?;
        }
        for &(i, j, v) in body.products() {
            sum.add_product(&Number::ONE, &self.axes[i].line(v, 0.0), &self.axes[j].line(1.0, 0.0))
                .ok()?;
        }
        Some(sum.finish())
    }

    fn scaled(&self, maps: &[[f64; 2]]) -> Self {
        let mut view =
            Self { axes: Vec::new(), removed: self.removed.clone(), units: self.units.clone() };
        for (axis, &[shift, scale]) in self.axes.iter().zip(maps) {
            let (variable, shift, unit) = (axis.variable, axis.at(shift), axis.unit * scale);
            if scale == 0.0 {
                view.removed.push((variable, shift));
            } else {
                view.axes.push(Axis { variable, shift, scale: &axis.scale * &exact(scale), unit });
                view.units[variable as usize] = unit;
            }
        }
        view
    }
}

impl Writer<'_> {
    /// `None` if the frame has a name that the proof lacks.
    pub fn view(&mut self, frame: &Arc<Frame>) -> Option<Rc<View>> {
        if let Some(place) = self.views.iter().position(|view| Arc::ptr_eq(&view.0, frame)) {
            self.views[..=place].rotate_right(1);
            return Some(self.views[0].1.clone());
        }
        let view = Rc::new(match &**frame {
            Frame::Given => {
                let axes = (1..=self.given_variables).map(Axis::plain).collect();
                View {
                    axes,
                    removed: Vec::new(),
                    units: vec![1.0; self.given_variables as usize + 1],
                }
            }
            Frame::Scaled { parent, maps } => self.view(parent)?.scaled(maps),
            Frame::Named { parent, names, .. } => {
                let mut view = View::clone(&*self.view(parent)?);
                for name in names {
                    let definition = self.state.fact(self.recall(Key::of(name, false))?).ok()?;
                    view.axes.push(Axis::plain(definition.polynomial.variables().last()?));
                }
                view
            }
        });
        self.views.insert(0, (frame.clone(), view.clone()));
        self.views.truncate(KEPT_VIEWS);
        Some(view)
    }

    /// The view of a frame, with the proof's variables counted from where that frame's are zero. Its
    /// sums are then bounded as the solver bounded them.
    pub fn enter(&mut self, frame: &Arc<Frame>) -> Option<Rc<View>> {
        let view = self.view(frame)?;
        if self.entered.as_ref().is_none_or(|last| !Arc::ptr_eq(last, frame)) {
            let shifts = view.axes.iter().map(|axis| (axis.variable, &axis.shift));
            self.move_origins(shifts.chain(view.removed.iter().map(|(j, value)| (*j, value))));
            self.entered = Some(frame.clone());
        }
        Some(view)
    }

    /// The same, but a variable that has only one value left is counted from that.
    pub fn enter_pinned(&mut self, frame: &Arc<Frame>) -> Option<Rc<View>> {
        let view = self.view(frame)?;
        let origin = |j: u32, own: &Number| {
            (j, self.state.range(j).ok().and_then(|range| range.value()).unwrap_or(own).clone())
        };
        let removed = view.removed.iter().map(|(j, value)| origin(*j, value));
        let origins: Vec<_> = view
            .axes
            .iter()
            .map(|axis| origin(axis.variable, &axis.shift))
            .chain(removed)
            .collect();
        self.move_origins(origins.iter().map(|(j, origin)| (*j, origin)));
        self.entered = None;
        Some(view)
    }

    fn move_origins<'a>(&mut self, origins: impl Iterator<Item = (u32, &'a Number)>) {
        let moved =
            origins.filter(|&(j, origin)| self.state.origin(j).is_ok_and(|old| old != origin));
        let moved: Vec<_> = moved.map(|(j, origin)| (j, origin.clone())).collect();
        if !moved.is_empty() {
            self.apply(&Step::Origin(moved));
        }
    }
}
