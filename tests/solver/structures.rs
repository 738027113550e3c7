//! The structures that users of semidefinite relaxations bring.

use candual::{Problem, Quadratic, Sense, Status, solve, solve_dual};
use fastrand::Rng;

use crate::generate::uniform;
use crate::support::*;

const FREE: (f64, f64) = (-INF, INF);

/// The products of (Σ vⱼxⱼ)².
fn square(terms: &[(usize, f64)]) -> Vec<(usize, usize, f64)> {
    terms.iter().flat_map(|&(i, u)| terms.iter().map(move |&(j, v)| (i, j, u * v))).collect()
}

fn within(nodes: i64, problem: &Problem) -> candual::Solution {
    solve(problem, &options([("node_limit", nodes.into())])).unwrap()
}

#[test]
fn solve_proves_at_its_root_what_the_dual_proves() {
    // A quadratic on a sphere, whose canonical dual has no gap.
    let (n, dense) = (60, box_qp(1, 60, false));
    let sphere: Vec<_> = (0..n).map(|j| (j, j, 1.0)).collect();
    let objective = (dense.objective().products(), dense.objective().linear());
    let problem = build(&vec![FREE; n], objective, &[(1.0, (&sphere, &[]), 1.0)]);
    let paper = solve_dual(&problem, &Default::default()).unwrap();
    assert_eq!((paper.status, paper.rigorous), (Status::Optimal, true));
    assert_optimal(&problem, &within(1, &problem), paper.objective.unwrap());
}

#[test]
fn integer_least_squares_matches_enumeration_and_needs_no_bounds() {
    for (_, mut rng) in seeds(20) {
        let n = 4;
        let (mut products, mut linear) = (Vec::new(), Vec::new());
        for k in 0..n + 2 {
            let row: Vec<_> = (0..n)
                .map(|j| (j, uniform(&mut rng, -1.0, 1.0) + 2.0 * f64::from(j == k)))
                .collect();
            let target = uniform(&mut rng, -2.0, 2.0);
            products.extend(square(&row));
            linear.extend(row.iter().map(|&(j, v)| (j, -2.0 * target * v)));
        }
        let [mut free, mut boxed] =
            [FREE, (-6.0, 6.0)].map(|range| build(&[range; 4], (&products, &linear), &[]));
        (0..n).for_each(|j| {
            [&mut free, &mut boxed].into_iter().for_each(|p| p.set_integer(j, true).unwrap())
        });
        assert_optimal(&boxed, &within(200, &boxed), enumerate(&boxed).unwrap());
        let solution = within(200, &free);
        assert_eq!((solution.status, solution.rigorous), (Status::Optimal, true));
        assert_honest(&free, &solution, enumerate(&boxed).unwrap());
    }
}

#[test]
fn a_global_phase_is_fixed_without_losing_the_optimum() {
    // The least power |w|² with |hₖᴴw|² ≥ 1 for complex w, against the same with the phase fixed here.
    let (mut rng, n) = (Rng::with_seed(3), 3);
    let power: Vec<_> = (0..2 * n).map(|j| (j, j, 1.0)).collect();
    let mut problem = build(&vec![FREE; 2 * n], (&power, &[]), &[]);
    for _ in 0..6 {
        let h: Vec<[f64; 2]> =
            (0..n).map(|_| [(); 2].map(|()| f64::from(rng.i32(-40..=40)) / 16.0)).collect();
        let real: Vec<_> = (0..n).flat_map(|j| [(j, h[j][0]), (n + j, h[j][1])]).collect();
        let imaginary: Vec<_> = (0..n).flat_map(|j| [(j, -h[j][1]), (n + j, h[j][0])]).collect();
        problem
            .add_constraint(
                Quadratic::from_terms([square(&real), square(&imaginary)].concat(), []),
                1.0,
                INF,
            )
            .unwrap();
    }
    let mut fixed = problem.clone();
    fixed.set_variable_bounds(0, 0.0, INF).unwrap();
    fixed.set_variable_bounds(n, 0.0, 0.0).unwrap();
    let expected = within(5000, &fixed);
    assert_eq!(expected.status, Status::Optimal);
    assert_optimal(&problem, &within(5000, &problem), expected.objective.unwrap());
}

#[test]
fn a_sign_symmetry_is_not_seen_where_a_row_breaks_it() {
    // On the circle x·y is largest at ±(1, 1), and the row keeps only one of the two.
    let circle: Terms = (&[(0, 0, 1.0), (1, 1, 1.0)], &[]);
    for (lower, upper) in [(0.5, INF), (-INF, -0.5)] {
        let rows = [(2.0, circle, 2.0), (lower, (&[][..], &[(0, 1.0), (1, 1.0)][..]), upper)];
        let problem = build(&[FREE; 2], (&[(0, 1, -1.0)], &[]), &rows);
        assert_optimal(&problem, &within(100, &problem), -1.0);
    }
}

#[test]
fn a_ratio_written_as_a_product_is_bounded_by_its_convex_side() {
    // The best return per variance of two assets: t·risk = w₀ + 2w₁ with risk = wᵀΣw.
    let rows: [(f64, Terms, f64); 3] = [
        (1.0, (&[], &[(0, 1.0), (1, 1.0)]), 1.0),
        (0.0, (&[(0, 0, 1.0), (0, 1, -1.7), (1, 1, 1.3)], &[(2, -1.0)]), 0.0),
        (0.0, (&[(2, 3, 1.0)], &[(0, -1.0), (1, -2.0)]), 0.0),
    ];
    let mut problem = build(&[(0.0, INF); 4], (&[], &[(3, 1.0)]), &rows);
    problem.set_sense(Sense::Maximize);
    let ratio = |w: f64| (1.0 + w) / ((1.0 - w).powi(2) - 1.7 * w * (1.0 - w) + 1.3 * w * w);
    let best = (0..=100_000).map(|k| ratio(f64::from(k) / 1e5)).fold(0.0, f64::max);
    assert_optimal(&problem, &within(500, &problem), best);
}
