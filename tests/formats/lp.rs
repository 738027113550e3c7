//! The LP reader: its dialects and its refusals.

use crate::support::{INF, LP, assert_refused, assert_same, read};

#[test]
fn dialects_mean_the_same() {
    let objective = "[ 4 make ^2 - 6 make * buy ] / 2";
    assert_same(
        "lp",
        LP,
        &[
            (objective, "[4make^2-6make*buy]/2"),
            (objective, "[ +4 make ^ 2 -6 make buy ]/ 2"),
            (objective, "[ 2 make * make - 3 buy * make ]"),
            (objective, "- [ -4 make^2 + 3 make * buy + 3 buy * make ] / 2"),
            (objective, "[\n+4 make ^ 2\n-6 make * buy\n] / 2"),
            (objective, "[ ] + 2 make^2 + -3 * make * buy"),
            ("[ make ^2 + 3 buy * lots ]", "[ 2 make ^2 + 6 buy * lots ] / 2"),
            ("Maximize\n profit:", "MAX"),
            ("Subject To", "s.t."),
            ("Subject To", "such  that:"),
            ("Subject To\n", "st "),
            ("open <= 10", "open + 5 =< 15 \\ a comment"),
            ("supply: make + 2 buy", "supply :\n make + buy\n + buy"),
            ("-1 <= make - buy <= 4", "4 >= make - buy > -1"),
            (" disc:", "Lazy Constraints\n disc:"),
            ("buy free", "-inf <= buy <= +Infinity"),
            ("buy free", "buy >= -1e30"),
            ("lots <= 8", "8 >= lots\n open free"),
            ("End", "semi-continuous\nsos\nEnd\n\\ a comment"),
        ],
    );
}

#[test]
fn names_may_look_like_keywords_and_subscripts() {
    let text = "min\n x[1,-2] + gen + [y[a]^2]\nst\n end: e1 >= 1\n st + gen >= 1\n\
                bounds\n bin free\n end <= 4\ngenerals\n gen\n e1\nend";
    let problem = read("lp", text).unwrap();
    let names: Vec<_> = (0..problem.num_variables()).map(|j| problem.variable_name(j)).collect();
    assert_eq!(names, ["x[1,-2]", "gen", "y[a]", "e1", "st", "bin", "end"]);
    assert_eq!(problem.integer(), [false, true, false, true, false, false, false]);
    assert_eq!((problem.lower()[5], problem.upper()[6]), (-INF, 4.0));
    assert_eq!(problem.constraint_name(0), "end");
    assert_eq!(problem.constraints()[1].body.linear(), [(1, 1.0), (4, 1.0)]);
}

#[test]
fn the_objective_and_rows_may_be_empty() {
    let problem = read("lp", "min\nst\n a: >= -1\n b: 2 <= 5\n c: 0 x = 0\nend").unwrap();
    let sides: Vec<_> = problem.constraints().iter().map(|row| (row.lower, row.upper)).collect();
    assert_eq!(sides, [(-1.0, INF), (-INF, 3.0), (0.0, 0.0)]);
}

#[test]
fn a_binary_keeps_tighter_bounds() {
    let problem = read("lp", "min\n x\nbinary\n x\nbounds\n x = 1\nend").unwrap();
    assert_eq!((problem.lower(), problem.upper()), (&[1.0][..], &[1.0][..]));
}

#[test]
fn refusals_give_the_line_and_the_cause() {
    assert_refused(
        "lp",
        LP,
        &[
            ("End", "General Constraints\n g: buy = ABS ( make )\nEnd", 17, "general constraints"),
            ("Maximize", "Maximize multi-objectives", 2, "several objectives"),
            ("4 make ^2", "4 make ^3", 3, "powers"),
            ("buy * lots", "buy * lots * make", 7, "three variables"),
            ("3 buy * lots", "3 buy", 7, "quadratic"),
            ("lots ] = 2", "lots = 2", 7, "]"),
            ("] / 2", "] / 0", 3, "divisor"),
            ("2 buy", "2,5 buy", 5, "decimal comma"),
            ("lots <= 8", "lots <= 8,5", 11, "decimal comma"),
            ("2 buy", "2.5.1 buy", 5, "'2.5.1'"),
            ("2 buy", "1e999 buy", 5, "finite"),
            ("2 buy", "inf", 5, "finite"),
            ("2 buy", "2d1", 5, "may be a number"),
            ("2 buy", "2d+3buy", 5, "may be a number"),
            ("2 buy", "−buy", 5, "ASCII"),
            ("2 buy", "buy²", 5, "ASCII"),
            ("+ 2 buy", "2 buy", 5, "found '2'"),
            ("<= 10", "<= 10 lots", 5, "line to end"),
            ("<= 10", "<= lots", 5, "a number"),
            ("buy <= 4", "buy >= 4", 6, "range"),
            ("buy <= 4", "buy <= -4", 6, "constraint band: the lower bound -1 is above"),
            ("lots <= 8", "lots <= -8", 11, "variable lots: the lower bound 0 is above"),
            ("Generals\n lots", "Generals\n lots, buy", 13, "blanks"),
            (" open\nEnd", " open gen\ngen\nlots\nEnd", 16, "heading or the variable"),
            ("Subject To", "Subject Too", 4, "found 'Too'"),
            ("End", "End\n make >= 1", 17, "after End"),
            ("lots <= 8", "a\x1b%s\" <= -1", 11, "variable a\\u{1b}%s\":"),
        ],
    );
}
