//! Each rule, in a proof that holds and in ones that misuse it. A `;` ends a line.

use candual::{Error, Problem, Sense};

use super::check;
use crate::support::*;

const FREE: (f64, f64) = (-INF, INF);

fn text(bound: &str, steps: &str) -> String {
    format!("candual-proof 1\nproves {bound}\npoint\n{}\n", steps.replace(';', "\n"))
}

#[track_caller]
fn holds(problem: &Problem, bound: &str, steps: &str) {
    check(problem, text(bound, steps)).unwrap();
}

/// The step with this number, from 1, must be rejected for this cause.
#[track_caller]
fn fails(problem: &Problem, bound: &str, steps: &str, step: usize, cause: &str) {
    match check(problem, text(bound, steps)) {
        Err(Error::Proof { line, message }) => {
            assert!(line == step + 3 && message.contains(cause), "{line}: {message}")
        }
        other => panic!("{other:?}"),
    }
}

fn whole(problem: Problem) -> Problem {
    let count = problem.num_variables();
    with_integers(problem, count)
}

/// Minimises x subject to 1 ≤ x ≤ 3.
fn band() -> Problem {
    build(&[FREE], (&[], &[(0, 1.0)]), &[(1.0, (&[], &[(0, 1.0)]), 3.0)])
}

/// Minimises −x on [0, 3] subject to 2x ≤ 3.
fn knapsack() -> Problem {
    build(&[(0.0, 3.0)], (&[], &[(0, -1.0)]), &[(-INF, (&[], &[(0, 2.0)]), 3.0)])
}

/// Minimises sign·(x − y)².
fn distance(sign: f64) -> Problem {
    build(&[FREE; 2], (&[(0, 0, sign), (0, 1, -2.0 * sign), (1, 1, sign)], &[]), &[])
}

#[test]
fn a_sum_needs_the_right_signs_and_must_be_below_zero() {
    holds(&band(), "1", "refute + 1 0 + 1 1");
    fails(&band(), "3", "refute + 1 0 + -1 2", 1, "wrong sign");
    fails(&band(), "1025p-10", "refute + 1 0 + 1 1", 1, "not below zero");
    fails(&band(), "1", "refute + 1 0 + 2 1", 1, "no upper bound");
    fails(&band(), "2", "refute + 0 0", 1, "not below zero");
    fails(&band(), "2", "origin 1 5; refute + 1 0 + 1 1", 2, "not below zero");
    fails(&band(), "infeasible", "refute + 1 0", 1, "no fact 0");
    fails(&knapsack(), "0", "refute + 1 1", 1, "no fact 1");
}

#[test]
fn a_maximum_is_bounded_from_above() {
    let mut problem = band();
    problem.set_sense(Sense::Maximize);
    holds(&problem, "3", "refute + 1 0 + 1 2");
    fails(&problem, "2", "refute + 1 0 + 1 2", 1, "not below zero");
}

#[test]
fn a_product_needs_factors_of_known_sign() {
    let on = |top: f64| build(&[(0.0, 1.0), (0.0, top)], (&[(0, 1, -1.0)], &[(0, 1.0)]), &[]);
    let steps = "refute + 1 0 * 1 ( 0 1 1 ) ( 0 0 1 0 2 -1 )";
    holds(&on(1.0), "0", steps);
    fails(&on(2.0), "0", steps, 1, "may be negative");
    fails(&on(1.0), "0", "refute * 1 0 ( 0 1 1 )", 1, "degree");
}

#[test]
fn every_branch_must_be_refuted() {
    let problem = whole(knapsack());
    holds(&problem, "-1", "claim ( 0 0 1 0 1 -1 ); refute + 1 2; refute + 1 0");
    fails(&problem, "0", "claim ( 0 0 1 0 1 -1 ); refute + 1 2", 2, "not refuted");
    fails(
        &problem,
        "-1",
        "claim ( 0 0 1 0 1 -1 ); refute + 1 2; refute + 1 0; refute",
        4,
        "has ended",
    );
}

#[test]
fn only_a_whole_expression_is_rounded() {
    fails(
        &knapsack(),
        "-1",
        "claim ( 0 0 1 0 1 -1 ); refute + 1 2; refute + 1 0",
        2,
        "not below zero",
    );
    let mut mixed = build(
        &[(0.0, 3.0); 2],
        (&[], &[(0, -1.0), (1, -1.0)]),
        &[(-INF, (&[], &[(0, 2.0), (1, 2.0)]), 3.0)],
    );
    let steps = "claim ( 0 0 1 0 1 -1 0 2 -1 ); refute + 1 2 + 2 3; refute + 1 0 + 1 3";
    holds(&whole(mixed.clone()), "-1", steps);
    mixed.set_integer(0, true).unwrap();
    fails(&mixed, "-1", steps, 2, "not below zero");
}

#[test]
fn what_a_branch_knows_ends_with_it() {
    let problem = whole(knapsack());
    let branch =
        "claim ( 0 0 1 0 1 -1 ); claim ( 0 0 -2 0 1 1 ); refute; define ( 0 1 1 ); refute + 1 2";
    holds(&problem, "-1", &format!("{branch}; refute + 1 0"));
    fails(&problem, "0", &format!("{branch}; refute + 1 3 + 1 4"), 6, "no fact 4");
    fails(&problem, "0", &format!("{branch}; refute + 1 2"), 6, "not below zero");
    fails(&problem, "0", &format!("{branch}; refute"), 6, "not below zero");
    fails(&problem, "0", &format!("{branch}; claim ( 0 2 1 )"), 6, "no variable 2");
}

#[test]
fn a_gap_lies_between_neighbouring_values() {
    let problem = build(&[FREE], (&[(0, 0, 1.0)], &[(0, -1.0)]), &[]);
    holds(&whole(problem.clone()), "0", "refute + 1 0 gap 1 1 0");
    fails(&problem, "0", "refute + 1 0 gap 1 1 0", 1, "in this gap");
    fails(&whole(problem.clone()), "0", "refute + 1 0 gap 1 1 1p-1", 1, "in this gap");
    fails(&whole(problem), "0", "refute + 1 0 gap -1 1 0", 1, "wrong sign");
}

#[test]
fn squares_have_a_positive_weight_and_small_entries() {
    let steps = |weight: &str, square: &str| {
        format!("refute + 1 0 block ( ( 0 1 1 ) ( 0 2 1 ) ) {weight} ( ( {square} ) ) ( )")
    };
    holds(&distance(1.0), "0", &steps("1", "1 -1"));
    fails(&distance(-1.0), "0", &steps("-1", "1 -1"), 1, "wrong sign");
    fails(&distance(1.0), "0", &steps("1", "1 1"), 1, "no upper bound");
    fails(&distance(1.0), "0", &steps("1", "1 -1 1"), 1, "too many entries");
    fails(&distance(1.0), "0", &steps("1", "1 -9223372036854775808"), 1, "too large");
}

#[test]
fn a_clique_has_distinct_members_within_one() {
    let on =
        |end: f64| build(&[(-end, end); 3], (&[(0, 1, 1.0), (0, 2, 1.0), (1, 2, 1.0)], &[]), &[]);
    let steps = |clique: &str| {
        format!("refute + 1 0 block ( ( 0 1 1 ) ( 0 2 1 ) ( 0 3 1 ) ) 0 ( ) ( {clique} )")
    };
    holds(&on(1.0), "-1", &steps("1 ( 1 2 3 )"));
    fails(&on(1.0), "-1023p-10", &steps("1 ( 1 2 3 )"), 1, "not below zero");
    fails(&on(2.0), "-1", &steps("1 ( 1 2 3 )"), 1, "not within");
    fails(&on(1.0), "-1", &steps("1 ( 0 2 3 )"), 1, "not within");
    fails(&on(1.0), "-1", &steps("1 ( 1 -1 3 )"), 1, "ascend");
    fails(&on(1.0), "-1", &steps("-1 ( 1 2 3 )"), 1, "wrong sign");
}

#[test]
fn a_name_stands_for_a_linear_form_in_older_variables() {
    let rest = "refute + 1 0 * -1 1 ( 0 1 1 0 2 -1 0 3 1 ) * 1 ( 0 3 1 ) ( 0 3 1 )";
    holds(&distance(1.0), "0", &format!("define ( 0 1 1 0 2 -1 ); {rest}"));
    fails(&distance(1.0), "0", "define ( 1 2 1 )", 1, "not linear");
    fails(&distance(1.0), "1", "define ( 0 0 1 0 3 1 ); refute + 1 1", 1, "no variable 3");
}

#[test]
fn an_optimum_is_at_an_end_only_of_a_concave_variable_without_rows() {
    let bowl = |sign: f64| build(&[(0.0, 1.0)], (&[(0, 0, sign)], &[(0, -sign)]), &[]);
    holds(&bowl(-1.0), "0", "ends 1 0 1; refute + 1 0 gap 1 1 0");
    fails(&bowl(1.0), "0", "ends 1 0 1; refute + 1 0", 1, "not concave");
    fails(&bowl(-1.0), "0", "ends 1 0 1p-1", 1, "beyond these ends");
    fails(&bowl(-1.0), "0", "claim ( 0 1 1 ); ends 1 0 1", 2, "outside every claim");
    fails(&knapsack(), "0", "ends 1 0 3; claim ( 0 1 -1 ); refute + 1 2", 3, "no fact 2");
}

#[test]
fn roots_need_a_row_that_leaves_nothing_between_them() {
    let parabola: Terms = (&[(0, 0, 1.0)], &[(0, -1.0)]);
    let above = |floor: f64| build(&[(0.0, 1.0)], parabola, &[(floor, parabola, 1.0)]);
    holds(&above(0.0), "0", "roots 1 1 0 1; refute + 1 0");
    fails(&above(-0.125), "0", "roots 1 1 0 1; refute + 1 0", 1, "allows values between");
    fails(&above(0.0), "0", "roots 2 1 0 1; refute + 1 0", 1, "allows values between");
}

#[test]
fn a_mirror_must_leave_the_objective_alone_and_forgets_the_rows_that_it_changes() {
    let cut = |first: f64, floor: f64| {
        whole(build(
            &[(0.0, 1.0); 2],
            (&[(0, 1, 2.0)], &[(0, first), (1, -1.0)]),
            &[(floor, (&[], &[(0, 1.0)]), INF)],
        ))
    };
    holds(&cut(-1.0, 0.0), "-1", "mirror 1; refute + 1 0");
    fails(&cut(-2.0, 0.0), "-1", "mirror 1; refute + 1 0", 1, "changes the objective");
    fails(&cut(-1.0, 1.0), "infeasible", "mirror 1; refute + 1 1", 2, "no fact 1");
    fails(&cut(-1.0, 0.0), "0", "mirror 1; mirror 2; refute + 1 0", 2, "changes the objective");
    fails(&cut(-1.0, 0.0), "0", "claim ( 0 2 -1 ); mirror 1", 2, "outside every claim");
    fails(&distance(1.0), "0", "mirror 1", 1, "not bounded");

    let signs = |bounds: (f64, f64), slope: f64| {
        build(&[(-1.0, 1.0), bounds], (&[], &[]), &[(2.0, (&[(0, 1, 1.0)], &[(1, slope)]), INF)])
    };
    holds(&signs((-1.0, 1.0), 0.0), "infeasible", "mirror 1; refute + 1 1");
    // These have points, but only where the first variable is positive.
    for problem in [signs((-1.0, 1.0), 1.0), signs((0.0, 2.0), 0.0), signs((0.0, INF), 0.0)] {
        fails(&problem, "infeasible", "mirror 1; refute + 1 1", 2, "no fact 1");
    }
}

#[test]
fn the_point_is_taken_exactly() {
    let problem = build(&[FREE], (&[(0, 0, 0.1)], &[]), &[(1.0, (&[], &[(0, 1.0)]), INF)]);
    let checked = check(&problem, "candual-proof 1\nproves 0\npoint 3p-2\nrefute + 1 0").unwrap();
    assert_eq!(checked.violation.unwrap().decimal, "0.25");
    let objective = checked.objective.unwrap().decimal;
    assert_eq!(objective, "0.05625000000000000312250225675825276994146406650543212890625");
    let longer = check(&problem, "candual-proof 1\nproves 0\npoint 1 1\nrefute + 1 0");
    assert!(matches!(longer, Err(Error::Proof { line: 3, .. })));
}

#[test]
fn what_is_no_proof_or_beyond_the_limits_is_unreadable() {
    let long = "1".repeat(1301);
    for (content, cause) in [
        (String::new(), "expected candual-proof"),
        ("candual-proof 2".into(), "version is 2"),
        (text("0.5", "refute"), "expected a number"),
        (text(&long, "refute"), "1300 digits"),
        (text("1p4097", "refute"), "exponent"),
        (text("0", "guess"), "expected a step"),
        (text("0", "claim ( 0 1"), "the line ends"),
        (text("0", &"claim ( 0 1 1 );".repeat(100_001)), "claims are open"),
    ] {
        let refusal = check(&band(), content).unwrap_err();
        assert!(
            matches!(refusal, Error::Parse { .. }) && refusal.to_string().contains(cause),
            "{refusal}"
        );
    }
}

#[test]
fn numbers_that_grow_count_towards_the_memory() {
    let square = build(&[(0.0, 1.0); 2], (&[], &[]), &[]);
    let block = |member: &str| format!("refute block ( {} ) 0 ( ) ( )", member.repeat(600_000));
    for steps in [
        block("( 0 0 1p4096 0 0 1p-4096 ) "),
        format!("origin 1 1p4096 2 1p-4096;{}", block("( 0 1 1 0 2 1 ) ")),
        "mirror 1;".repeat(50_000) + &"claim ( 0 1 -1 );".repeat(99_000),
    ] {
        let refusal = check(&square, text("-1", &steps)).unwrap_err();
        assert!(refusal.to_string().contains("over 512 MiB"), "{refusal}");
    }
}
