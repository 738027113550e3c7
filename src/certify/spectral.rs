//! A verified lower bound on a quadratic q(x) = xᵀAx + 2hᵀx over a box.
//!
//! For λ ≥ 0, q + λΣ(xᵢ−lᵢ)(xᵢ−uᵢ)/rᵢ² is below q on the box, where r is the half-width. If its
//! matrix has a Cholesky factor, its minimum over all x follows, and that is concave in λ.

use super::definite::Matrix;
use crate::control::Control;
use crate::numeric::{Interval, down};

/// Enough factorisations to bracket λ anywhere in the range of doubles that matters, and refine it.
const MOST_TRIALS: usize = 60;
/// Added curvature is tried in steps of this factor.
const STIFFENING: f64 = 10.0;
/// The search for λ may leave this share of what λ costs, or the second if it is thorough.
const LEFT: [f64; 2] = [0.02, 1e-5];

pub struct Form {
    domain: Vec<Interval>,
    products: Vec<(usize, usize, f64)>,
    h: Vec<f64>,
    /// What the errors of the coefficients can cost on the bounded variables,
    loss: f64,
    /// and per xᵢ² on the unbounded ones.
    margin: Vec<f64>,
    /// The largest sum of absolute terms behind a coefficient of each variable's products.
    magnitude: Vec<f64>,
    is_thorough: bool,
}

/// The bound at one λ, and its derivative there.
struct Trial {
    lambda: f64,
    value: f64,
    slope: f64,
    /// About the negated minimiser.
    point: Vec<f64>,
}

/// A bound on q + Σ addedᵢ·xᵢ², where only unbounded variables have something added.
pub struct Stiffened {
    pub value: f64,
    pub added: Vec<f64>,
    /// Whether the slope that the added curvature holds back is rounding noise.
    pub is_noise: bool,
}

impl Form {
    pub fn new(domain: Vec<Interval>) -> Self {
        let p = domain.len();
        Self {
            domain,
            products: Vec::new(),
            h: vec![0.0; p],
            loss: 0.0,
            margin: vec![0.0; p],
            magnitude: vec![0.0; p],
            is_thorough: false,
        }
    }

    /// Adds value·xᵢ·xⱼ, or value·xᵢ. Its exact coefficient is within `error`, and is a sum of
    /// terms of this total `magnitude`.
    #[inline]
    pub fn add(&mut self, i: usize, j: Option<usize>, value: f64, mut error: f64, magnitude: f64) {
        match j {
            Some(j) => {
                self.products.push((i.min(j), i.max(j), value));
                self.magnitude[i] = self.magnitude[i].max(magnitude);
                self.magnitude[j] = self.magnitude[j].max(magnitude);
            }
            None => {
                self.h[i] += 0.5 * value;
                error += 2.0 * f64::EPSILON * self.h[i].abs();
            }
        }
        let reach = |k: Option<usize>| k.map_or(1.0, |k| self.domain[k].magnitude());
        if (reach(Some(i)) * reach(j)).is_finite() {
            self.loss += error * reach(Some(i)) * reach(j);
            return;
        }
        // |xᵢxⱼ| ≤ (xᵢ² + xⱼ²)/2.
        for k in [Some(i), j] {
            match k {
                Some(k) if reach(Some(k)).is_infinite() => self.margin[k] += 0.5 * error,
                _ => self.loss += 0.5 * error * reach(k).powi(2),
            }
        }
    }

    /// A lower bound on q over the box, within about `precision` of the best of this kind.
    pub fn minimum(&self, precision: f64, control: &Control) -> f64 {
        if let [range] = self.domain[..]
            && range.is_bounded()
        {
            let value = range
                .quadratic(
                    self.products.first().map_or(0.0, |product| product.2),
                    Interval::point(2.0 * self.h[0]),
                )
                .lo;
            return down(value - 1.001 * self.loss);
        }
        Matrix::new(self.h.len(), &self.products)
            .and_then(|mut work| self.search(0.0, precision, &mut work, control))
            .map_or(f64::NEG_INFINITY, |best| best.value)
    }

    /// The bound of [`Form::minimum`], or a more thorough one, and the λ that gives it.
    pub fn best_lambda(mut self, precision: f64, is_thorough: bool) -> Option<(f64, f64)> {
        self.is_thorough = is_thorough;
        let mut work = Matrix::new(self.h.len(), &self.products)?;
        let best = self.search(0.0, precision, &mut work, &Control::unlimited())?;
        Some((best.value, best.lambda))
    }

    /// The bound once the unbounded variables have the least added curvature that lets the matrix
    /// factorise. Against their terms it is at most `noise`, or what the factorisation uses up.
    pub fn stiffened(&self, noise: f64, precision: f64, control: &Control) -> Stiffened {
        let p = self.h.len();
        let unbounded = || (0..p).filter(|&i| !self.domain[i].is_bounded());
        let plain = |value: f64| Stiffened { value, added: vec![0.0; p], is_noise: true };
        if unbounded().count() == 0 {
            return plain(self.minimum(precision, control));
        }
        let Some(mut work) = Matrix::new(p, &self.products) else {
            return plain(f64::NEG_INFINITY);
        };
        let least = 2.0 * Matrix::margin(p);
        let curvatures = std::iter::successors(Some(least), |c| Some(STIFFENING * c));
        for curvature in curvatures.take_while(|&c| c <= noise.max(least)) {
            let mut search = |c: f64| self.search(c, precision, &mut work, control);
            let Some(weak) = search(curvature) else { continue };
            let mut stiffened = plain(weak.value);
            unbounded().for_each(|i| stiffened.added[i] = 1.001 * curvature * self.magnitude[i]);
            // A slope ε along a flat direction puts the minimiser at ε over the added curvature.
            stiffened.is_noise = search(STIFFENING * curvature).is_some_and(|strong| {
                let largest = |size: &dyn Fn(usize) -> f64| {
                    unbounded()
                        .map(|i| size(i).abs() * self.magnitude[i].sqrt())
                        .fold(0.0, f64::max)
                };
                let moved = largest(&|i| weak.point[i] - strong.point[i]);
                curvature * moved <= noise * largest(&|i| self.h[i] / self.magnitude[i])
            });
            return stiffened;
        }
        plain(f64::NEG_INFINITY)
    }

    /// The best trial over λ: grows λ until the bound falls, then bisects.
    fn search(
        &self,
        curvature: f64,
        precision: f64,
        work: &mut Matrix,
        control: &Control,
    ) -> Option<Trial> {
        let bounded = self.domain.iter().filter(|range| range.is_bounded()).count() as f64;
        let (mut low, mut high, mut high_slope) = (0.0, f64::INFINITY, 0.0);
        let (mut lambda, mut best) = (0.0, None::<Trial>);
        for _ in 0..MOST_TRIALS {
            let trial = self.trial(lambda, curvature, work);
            match &trial {
                Some(trial) if trial.slope <= 0.0 => (high, high_slope) = (lambda, trial.slope),
                _ => low = lambda,
            }
            best = best.into_iter().chain(trial).max_by(|a, b| a.value.total_cmp(&b.value));
            // By concavity, this is the most that a λ between the two can still gain.
            let settled = high.is_finite()
                && (low - high) * high_slope
                    <= precision.max(LEFT[usize::from(self.is_thorough)] * high * bounded);
            if settled
                || bounded == 0.0
                || lambda > 1e12
                || (control.stopped() && (best.is_some() || self.h.len() > 1500))
            {
                break;
            }
            lambda = match (low, high) {
                (0.0, f64::INFINITY) => (precision / bounded).max(1e-15),
                (_, f64::INFINITY) => 16.0 * low,
                _ => (low.max(high / 256.0) * high).sqrt(),
            };
        }
        best
    }

    /// Adds `curvature`, relative to their terms, to the unbounded variables.
    fn trial(&self, lambda: f64, curvature: f64, work: &mut Matrix) -> Option<Trial> {
        let mut shift = vec![0.0; self.h.len()];
        let (mut w, mut constant, mut loss) = (self.h.clone(), 0.0, self.loss);
        for (i, range) in self.domain.iter().enumerate() {
            if range.is_bounded() && lambda > 0.0 {
                let weight = 4.0 * lambda / range.width().powi(2);
                shift[i] = weight;
                w[i] -= weight * range.middle();
                constant += weight * range.lo * range.hi;
                let reach = range.magnitude();
                loss += f64::EPSILON
                    * (reach * (2.0 * w[i].abs() + 8.0 * weight * reach) + constant.abs());
            } else if !range.is_bounded() {
                shift[i] = curvature * self.magnitude[i] - 1.001 * self.margin[i];
            }
        }
        let value = down(down(constant - work.depth(&shift, &mut w)?) - 1.001 * loss);
        let bounded = self.domain.iter().zip(&w).filter(|(range, _)| range.is_bounded());
        let slope = bounded
            .map(|(range, w)| 4.0 * (w + range.lo) * (w + range.hi) / range.width().powi(2))
            .sum();
        value.is_finite().then_some(Trial { lambda, value, slope, point: w })
    }
}
