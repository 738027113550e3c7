//! Warnings where a file may mean something else, and silence where it cannot.

use crate::support::{CHOICES_LP, CHOICES_MPS, LP, MPS, QPLIB, edit, plant, read};

/// Each edit `(old, new, line, text)` must give this one warning.
#[track_caller]
fn assert_warned(extension: &str, sample: &str, edits: &[(&str, &str, usize, &str)]) {
    assert_eq!(read(extension, sample).unwrap().warnings(), [""; 0]);
    for &(old, new, line, text) in edits {
        let problem = read(extension, edit(sample, old, new)).expect(new);
        let [warning] = problem.warnings() else { panic!("{new:?}: {:?}", problem.warnings()) };
        let located = warning.starts_with(&format!("line {line}: "));
        assert!(located && warning.contains(text), "{new:?} gave: {warning}");
    }
}

#[test]
fn lp_forms_that_readers_disagree_on() {
    assert_warned(
        "lp",
        LP,
        &[
            ("] / 2", "]", 3, "CPLEX and Xpress halve it"),
            ("Generals", "Integers", 13, "lots is read as a general integer"),
            ("Generals\n", "Integer\n buy make\n", 13, "(2 more like it)"),
            ("lots <= 8", "lots <= 8\n 2nd <= 1", 12, "2nd is read as one name"),
        ],
    );
    let binary = read("lp", edit(LP, "Binaries", "Bounds\n open <= 1\nIntegers")).unwrap();
    assert!(binary.warnings().is_empty());
}

#[test]
fn a_name_of_pulp_that_reads_as_a_number() {
    let text = "\\* mix *\\\nMinimize\nOBJ: 2 x + y\nEnd";
    assert_warned("lp", text, &[("y", "3y", 3, "3y is read as"), ("y", "3", 3, "3 is read as")]);
    let problem = read("lp", edit(text, "y", "3y")).unwrap();
    assert_eq!(problem.objective().linear(), [(0, 2.0), (1, 3.0)]);
}

#[test]
fn mps_forms_that_readers_disagree_on() {
    assert_warned(
        "mps",
        &edit(MPS, "BOUNDS\n", "BOUNDS\n BV bound open\n"),
        &[
            (" BV bound open\n", "", 16, "integer open has no entry in BOUNDS"),
            ("lots      8", "lots      -8", 29, "lots has a negative upper bound alone"),
            ("NAME\nOBJSENSE\n    MAX", "*SENSE:Maximize\nNAME", 2, "add an OBJSENSE"),
            ("buy       -3", "by        -3", 32, "by is in neither COLUMNS nor BOUNDS"),
        ],
    );
    let both = read("mps", format!("*SENSE:Maximize\n{CHOICES_MPS}")).unwrap();
    assert!(both.warnings().is_empty());
}

#[test]
fn warnings_are_no_part_of_the_problem() {
    let warned = read("mps", MPS).unwrap();
    assert_eq!((warned.clone().warnings().len(), warned), (1, plant()));
    for problem in [plant(), read("qplib", QPLIB).unwrap(), read("lp", CHOICES_LP).unwrap()] {
        assert!(problem.warnings().is_empty());
    }
}
