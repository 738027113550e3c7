//! Judging a point in rational arithmetic, without the solver's own evaluation.

use candual::{Problem, Quadratic};
pub use dashu_ratio::RBig as Rational;

pub fn rational(value: f64) -> Rational {
    Rational::try_from(value).unwrap()
}

pub fn value(body: &Quadratic, x: &[Rational]) -> Rational {
    let linear = body.linear().iter().map(|&(j, v)| rational(v) * &x[j]);
    let products = body.products().iter().map(|&(i, j, v)| rational(v) * &x[i] * &x[j]);
    linear.chain(products).fold(Rational::ZERO, |sum, term| sum + term)
}

pub fn objective(problem: &Problem, x: &[Rational]) -> Rational {
    value(problem.objective(), x) + rational(problem.constant())
}

pub fn violation(problem: &Problem, x: &[f64]) -> Rational {
    violation_at(problem, &x.iter().map(|&v| rational(v)).collect::<Vec<_>>())
}

pub fn violation_at(problem: &Problem, x: &[Rational]) -> Rational {
    let mut worst = Rational::ZERO;
    let mut check = |value: Rational, lower: f64, upper: f64| {
        let below = lower.is_finite().then(|| rational(lower) - &value);
        let above = upper.is_finite().then(|| &value - rational(upper));
        worst = below.into_iter().chain(above).fold(worst.clone(), Rational::max);
    };
    for row in problem.constraints() {
        check(value(&row.body, x), row.lower, row.upper);
    }
    for (j, v) in x.iter().enumerate() {
        check(v.clone(), problem.lower()[j], problem.upper()[j]);
        if problem.integer()[j] {
            check(v - Rational::from(v.round()), 0.0, 0.0);
        }
    }
    worst
}
