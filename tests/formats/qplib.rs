//! The QPLIB reader: its type codes and its refusals.

use crate::support::{QPLIB, assert_refused, assert_same, edit, read};

#[test]
fn remarks_and_either_triangle_mean_the_same() {
    assert_same(
        "qplib",
        QPLIB,
        &[
            ("1 1 4\n", "1 1 4   2 lines of row, column and value\n% a comment\n"),
            ("7 # constant", "7# constant"),
            ("2 1 -6", "1 2 -6"),
            ("1 make\n", "1 make # a comment\n"),
            ("1 1 1\n1 2 2\n1 3 2.5e-01\n2 1 1\n", "2 1 1\n1 3 2.5e-01\n1 1 1\n1 2 2\n"),
        ],
    );
}

#[test]
fn an_unconstrained_binary_problem_has_no_bounds_and_no_rows() {
    let text = "cut\nQBN\nminimize\n2\n1\n2 1 4\n-1\n0\n0\n1e30\n0\n1\n2 1\n0\n0\n0\n0";
    let problem = read("qplib", text).unwrap();
    assert_eq!(problem.name(), "cut");
    assert_eq!((problem.upper(), problem.integer()), (&[1.0; 2][..], &[true; 2][..]));
    assert_eq!(problem.start(), Some(&[0.0, 1.0][..]));
    assert_eq!(problem.objective().products(), [(0, 1, 2.0)]);
    assert_eq!(problem.objective().linear(), [(0, -1.0), (1, -1.0)]);
}

#[test]
fn a_problem_without_variables_has_no_start() {
    let text = "\"\" LCN min 0 0 0 0 1e30 0 0 0 0 1 0 0 0 0 0".replace(' ', "\n");
    assert_eq!(read("qplib", text).unwrap(), candual::Problem::new(0).unwrap());
}

#[test]
fn a_name_may_hold_a_hash() {
    let problem = read("qplib", edit(QPLIB, "1 make", "1 x#1#2")).unwrap();
    assert_eq!(problem.variable_name(0), "x#1#2");
}

#[test]
fn refusals_give_the_line_and_the_cause() {
    assert_refused(
        "qplib",
        QPLIB,
        &[
            ("QGQ", "QXQ", 3, "problem type"),
            ("maximize", "maximal", 4, "minimize or maximize"),
            (
                "4 # variables",
                "1000000000000",
                5,
                "1000000000000 variables are more than the limit",
            ),
            ("4 # variables", "99999999999999999999999", 5, "more than the limit"),
            ("4 # variables", "-4", 5, "number of variables"),
            ("3 # constraints", "1000000000000", 6, "constraints are more than the limit"),
            ("2 # quadratic terms in the objective", "1", 9, "line to end"),
            ("2 # quadratic terms in the objective", "3", 10, "an index from 1 to 4"),
            ("2 1 -6", "5 1 -6", 9, "an index from 1 to 4"),
            ("2 1 -6", "2 1", 9, "the line ends"),
            ("2 1 -6", "2 1 -6,5", 9, "decimal comma"),
            ("2 1 -6", "2 1 -6 000", 9, "line to end"),
            ("2 1 -6", "2 1 nan", 9, "'nan'"),
            ("2 1 -6", "2 1 1e999", 9, "finite"),
            ("1e+20 # infinity", "0", 25, "positive"),
            ("1 5\n", "1 -5\n", 40, "variable make: the lower bound -2 is above"),
            ("2 4\n", "2 -4\n", 32, "constraint band: the lower bound -1 is above"),
            ("4 8\n", "1 8\n", 41, "a second upper bound"),
            ("4 1\n0 # start", "4 3\n0 # start", 45, "type 0"),
            ("3 disc\n", "3 disc\n4 more\n", 61, "end of the file"),
        ],
    );
}
