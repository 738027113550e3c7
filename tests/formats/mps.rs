//! The MPS reader: its forms, its conventions and its refusals.

use crate::support::{INF, MPS, assert_refused, assert_same, edit, plant, read};

const QUADOBJ: &str = "QUADOBJ\n    make      make      4\n    make      buy       -3\n";

#[test]
fn dialects_mean_the_same() {
    assert_same(
        "qps",
        MPS,
        &[
            (QUADOBJ, "QSECTION profit\n make make 4\n buy make -3\n"),
            (QUADOBJ, "QMATRIX\n make make 4 buy -3\n buy make -3\n"),
            (QUADOBJ, "ENDATA\nNAME\nQMATRIX\n make make 4\n make buy -3\n buy make -3\n"),
            ("OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE"),
            ("NAME\nOBJSENSE\n    MAX", "*SENSE:Maximize\nNAME"),
            ("    MAX", "MAX\nOBJNAME\n profit"),
            ("    range     band", " band"),
            ("    rhs       band      -1", "band -1"),
            ("band      5", "band      -5 $ a remark"),
            (" FR bound     buy", " MI buy\n PL bound buy"),
            (" FR bound     buy", " LO buy -1e30"),
            (" UP bound     lots", " BV bound open 1\n UI bound lots"),
            (" E  disc", "LAZYCONS\n E  disc"),
        ],
    );
}

#[test]
fn fixed_form_names_may_hold_blanks() {
    let text = MPS.replace("make", "m ké").replace("supply", "sup ly");
    let mut expected = plant();
    expected.set_variable_name(0, "m ké").unwrap();
    expected.set_constraint_name(0, "sup ly").unwrap();
    assert_eq!(read("mps", &text).unwrap(), expected);
    assert_refused("mps", &text, &[("band      5", "band      5,5", 23, "decimal comma")]);
}

#[test]
fn ranges_follow_the_row_type_and_their_sign() {
    for (kind, range, sides) in [
        ("L", "5", (-6.0, -1.0)),
        ("L", "-5", (-6.0, -1.0)),
        ("E", "5", (-1.0, 4.0)),
        ("E", "-5", (-6.0, -1.0)),
        ("G", "0", (-1.0, -1.0)),
    ] {
        let text = edit(MPS, "G  band", &format!("{kind}  band"));
        let problem = read("mps", edit(&text, "band      5", &format!("band {range}"))).unwrap();
        let row = &problem.constraints()[1];
        assert_eq!((row.lower, row.upper), sides, "{kind} {range}");
    }
}

#[test]
fn bounds_have_their_customary_defaults() {
    for (bound, expected) in [
        ("", (0.0, 1.0)),
        (" LO bound lots 2", (2.0, INF)),
        (" UP bound lots -3", (-INF, -3.0)),
        (" UP bound lots 0", (0.0, 0.0)),
        (" FX bound lots 3", (3.0, 3.0)),
        (" MI bound lots", (-INF, INF)),
    ] {
        let problem = read("mps", edit(MPS, " UP bound     lots      8", bound)).unwrap();
        assert_eq!((problem.lower()[3], problem.upper()[3]), expected, "{bound}");
    }
}

#[test]
fn a_second_n_row_is_kept_as_a_free_row() {
    let problem = read("mps", edit(MPS, "L  supply", "N  supply")).unwrap();
    let row = &problem.constraints()[0];
    assert_eq!((row.lower, row.upper, &row.body), (-INF, INF, &plant().constraints()[0].body));
}

#[test]
fn refusals_give_the_line_and_the_cause() {
    assert_refused(
        "mps",
        MPS,
        &[
            ("ENDATA", "PWLOBJ\n make 0 1\nENDATA", 37, "piecewise-linear"),
            ("rhs       band", "other     band", 21, "second RHS vector"),
            ("2.5e-01", "0,25", 16, "decimal comma"),
            ("2.5e-01", "NaN", 16, "'NaN'"),
            ("open      supply", "open      suply ", 16, "row suply is not in ROWS"),
            ("bound     buy", "bound     by", 27, "column by is not in COLUMNS"),
            ("make      buy  ", "make  2   buy  ", 31, "column make  2 is not in COLUMNS"),
            ("make      5", "make", 26, "the bound's value"),
            ("make      5", "make      -5", 26, "variable make: the lower bound -2 is above"),
            ("E  disc", "E  band", 9, "row band is declared twice"),
            ("E  disc", "X  disc", 9, "row type"),
            ("disc      2", "supply    2", 21, "row supply is in RHS twice"),
            ("range     band  ", "range     profit", 23, "cannot have a range"),
            ("band      1\n", "band      1 disc\n", 12, "pairs"),
            ("    MAX", "    UP", 4, "MIN or MAX"),
            ("    MAX", "    MAX\nOBJNAME cost", 5, "cost"),
            ("RANGES", "RANGERS", 22, "'RANGERS'"),
            ("QUADOBJ", "QMATRIX", 31, "make buy has no mirror image"),
            ("QCMATRIX      disc", "QSECTION      disc", 35, "lots buy mirrors another"),
            ("QCMATRIX      disc", "QMATRIX", 32, "second quadratic section"),
            ("QCMATRIX      disc", "QCMATRIX", 32, "name of a row"),
            ("ENDATA", "ENDATA\nBOUNDS", 37, "after ENDATA"),
        ],
    );
}
