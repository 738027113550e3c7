//! Files as modelling tools write them, where that departs from the formats.

use candual::{Problem, Sense};

use crate::support::{INF, assert_refused, edit, read};

const PULP: &str = "\\* mix *\\\nMaximize\nOBJ: 1a + 2 2_b + 4e1x + y\nSubject To\n\
                    1st: - 2.5 1a + 2_b <= 5\nBounds\n 1a <= 4\nGenerals\n2_b\n\
                    SOS\nS1:: \n 1a: 1\n y: 2\nEnd\n";

fn names(problem: &Problem) -> Vec<String> {
    (0..problem.num_variables()).map(|j| problem.variable_name(j).into()).collect()
}

#[test]
fn pyomo_leaves_a_variable_without_linear_terms_out_of_columns() {
    let text = "NAME unknown\nROWS\n N o\n L c\nCOLUMNS\n x o 1\nRHS\n RHS c 4\nBOUNDS\n\
                \x20LO BOUND q -3\n UP BOUND q 1\n LI BOUND k -2\n UI BOUND k 10E20\n FR BOUND f\n\
                QUADOBJ\n q k 3\nQCMATRIX c\n f f 1\nENDATA\n";
    let problem = read("mps", text).unwrap();
    assert_eq!(names(&problem), ["x", "q", "k", "f"]);
    assert_eq!([problem.lower(), problem.upper()], [[0.0, -3.0, -2.0, -INF], [INF, 1.0, INF, INF]]);
    assert_eq!(problem.integer(), [false, false, true, false]);
    assert_eq!(problem.objective().products(), [(1, 2, 3.0)]);
    assert_eq!(problem.constraints()[0].body.products(), [(3, 3, 1.0)]);
    assert!(problem.warnings().is_empty());
    assert_refused("mps", text, &[("UP BOUND q", "UP BOUND p", 11, "column p is not in COLUMNS")]);
}

#[test]
fn dimod_may_write_no_objective() {
    let text = "Subject To \n c: + [ + 1 b * a ]  = 391.0\n\nBinary\n\nGeneral\n a b\nEnd";
    for opening in ["", "\n\n"] {
        let problem = read("lp", format!("{opening}{text}")).unwrap();
        assert_eq!((problem.sense(), problem.objective().nonzeros()), (Sense::Minimize, 0));
        assert_eq!((problem.constraints()[0].lower, problem.integer()), (391.0, &[true; 2][..]));
    }
    assert_refused("lp", text, &[("Subject To", "Bounds", 1, "Minimize or Maximize")]);
}

#[test]
fn the_name_of_a_row_may_start_with_a_digit() {
    for name in ["13", "31[0,0]", "1st", "2e", "1.2.3", "1,2", "0_a(1)"] {
        let problem = read("lp", format!("max\n {name}: x\nst\n {name} : 2x <= 4\nend")).unwrap();
        assert_eq!(problem.constraint_name(0), name);
        assert_eq!(problem.constraints()[0].body.linear(), [(0, 2.0)]);
    }
}

#[test]
fn the_name_of_a_variable_may_start_with_a_digit_in_pulp() {
    let problem = read("lp", PULP).unwrap();
    assert_eq!(names(&problem), ["1a", "2_b", "4e1x", "y"]);
    assert_eq!(problem.objective().linear(), [(0, 1.0), (1, 2.0), (2, 1.0), (3, 1.0)]);
    assert_eq!(problem.constraints()[0].body.linear(), [(0, -2.5), (1, 1.0)]);
    assert_eq!((problem.upper()[0], problem.integer()[1]), (4.0, true));
    assert_eq!(problem.constraints()[1].body.products(), [(0, 3, 1.0)]);
    assert_refused(
        "lp",
        PULP,
        &[
            ("+ y", "+ 3", 3, "'3' may or may not be a name"),
            ("+ y", "+ 2y+y", 3, "'2y' may or may not be a name"),
            ("1a <= 4", "1a <= 4,5", 7, "decimal comma"),
        ],
    );
}

#[test]
fn elsewhere_such_a_name_must_be_listed() {
    let text = edit(PULP, "\\* mix *\\", "\\ mix");
    assert_refused("lp", &text, &[("Maximize", "Max", 3, "'4e1x' may or may not be a name")]);
    let listed = read("lp", edit(&text, "Bounds\n", "Bounds\n 4e1x >= 0\n"));
    assert_eq!(listed.unwrap(), read("lp", PULP).unwrap());
    assert_refused("lp", "min\n x\nend", &[("end", "bounds\n 2x <= 8\nend", 4, "'2x' may or")]);
    assert_refused("lp", "min\n 2x + 3y\nend", &[("+ 3y", "+ 3 4y", 2, "found '4'")]);
}
