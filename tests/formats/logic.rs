//! Sets, indicator rows and semi-continuous variables allow exactly the points that they should.

use candual::{Options, Problem, Status};

use crate::support::{CHOICES_LP, CHOICES_MPS, assert_refused, edit, read};

const CURVE: &str = " S2 curve\n    a         1\n    c         3.5\n    b         2\n";

/// Every list of `length` of the `values`.
fn grid<T: Copy>(values: &[T], length: u32) -> impl Iterator<Item = Vec<T>> {
    let n = values.len();
    (0..n.pow(length)).map(move |k| (0..length).map(|j| values[k / n.pow(j) % n]).collect())
}

fn allows(problem: &Problem, x: &[f64]) -> bool {
    problem.max_violation(x).unwrap() == 0.0
}

fn row_names(problem: &Problem) -> String {
    let names = (0..problem.num_constraints()).map(|k| problem.constraint_name(k));
    names.collect::<Vec<_>>().join(" ")
}

#[test]
fn the_sample_has_its_optimum_in_every_format() {
    let problem = read("lp", CHOICES_LP).unwrap();
    assert_eq!(read("mps", CHOICES_MPS).unwrap(), problem);
    let names = "total hot cold_lower cold_upper heat_semi lots_semi curve pick";
    assert_eq!((row_names(&problem).as_str(), problem.num_variables()), (names, 7));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("choices.qplib");
    candual::write_problem(&problem, &path).unwrap();
    assert_eq!(candual::read_problem(path).unwrap(), problem);

    let solution = candual::solve(&problem, &Options::default()).unwrap();
    assert_eq!(solution.status, Status::Optimal);
    assert!((solution.objective.unwrap() - 17.5).abs() < 2e-3, "{solution:?}");
}

#[test]
fn sets_are_exact_for_any_signs() {
    for bounds in grid(&[(0.0, 2.0), (-1.0, 0.0), (-1.0, 2.0)], 4) {
        let lines = bounds.iter().enumerate().map(|(j, (l, u))| format!(" {l} <= x{j} <= {u}\n"));
        let lines: String = lines.collect();
        for width in [1, 2] {
            let set = format!("S{width}:: x2:7 x0:-1 x3:9 x1:0");
            let problem = read("lp", format!("min\nbounds\n{lines}sos\n {set}\nend")).unwrap();
            for x in grid(&[-1.0, 0.0, 1.0, 2.0], 4) {
                let inside = x.iter().zip(&bounds).all(|(v, (l, u))| l <= v && v <= u);
                let used: Vec<_> = (0..4).filter(|&j| x[j] != 0.0).collect();
                let close = used.last().is_none_or(|last| last - used[0] < width);
                assert_eq!(allows(&problem, &x), inside && close, "S{width} {bounds:?} {x:?}");
            }
        }
    }
}

#[test]
fn a_large_set_is_one_row_where_signs_allow() {
    let file = |n: usize, binary: bool| {
        let names: String = (0..n).filter(|_| binary).map(|j| format!(" x{j}")).collect();
        let members: String = (0..n).map(|j| format!(" x{j}:{j}")).collect();
        read("lp", format!("min\nbinaries\n{names}\nsos\n S1::{members}\nend"))
    };
    let signed = file(100, false).unwrap();
    assert_eq!(row_names(&signed), "sos1");
    assert_eq!(signed.constraints()[0].body.nonzeros(), 4950);
    let binary = file(5000, true).unwrap();
    let [row] = binary.constraints() else { panic!("there are several rows") };
    assert!(row.body.is_linear() && row.body.nonzeros() == 5000 && row.upper == 1.0);
    let refusal = file(5000, false).unwrap_err().to_string();
    assert!(refusal.starts_with("line 5: 12497500 pairs of members"), "{refusal}");
}

#[test]
fn indicators_are_exact_for_any_sides() {
    type Holds = fn(f64) -> bool;
    let rows: [(&str, &str, Holds); 5] = [
        ("", "<= 1", |v| v <= 1.0),
        ("", ">= -2", |v| v >= -2.0),
        ("", "+ 1 = 3", |v| v == 2.0),
        ("-1 <=", "<= 2", |v| (-1.0..=2.0).contains(&v)),
        ("", "<= inf", |_| true),
    ];
    for (left, right, holds) in rows {
        for on in [0.0, 1.0] {
            let row = format!("z = {on} -> {left} 2 x - y + 3 z {right}");
            let text = format!("min\nst\n {row}\nbounds\n x free\n y free\nbinaries\n z\nend");
            let problem = read("lp", text).unwrap();
            for p in grid(&[-2.0, -1.0, 0.0, 1.0, 2.0], 3).filter(|p| p[0] == 0.0 || p[0] == 1.0) {
                let wanted = p[0] != on || holds(2.0 * p[1] - p[2] + 3.0 * p[0]);
                assert_eq!(allows(&problem, &p), wanted, "{row} at {p:?}");
            }
        }
    }
}

#[test]
fn a_semi_continuous_variable_is_zero_or_within_its_bounds() {
    for (l, u) in [(2.0, 4.0), (-3.0, -0.5), (-1.0, 2.0), (0.0, 3.0), (3.0, 3.0), (1.5, 1e30)] {
        let problem = read("lp", format!("min\nbounds\n {l} <= x <= {u}\nsemi\n x\nend")).unwrap();
        for x in (-20..=20).map(|k| f64::from(k) / 4.0) {
            assert_eq!(allows(&problem, &[x]), x == 0.0 || (l <= x && x <= u), "{x} in {l}, {u}");
        }
    }
    let narrow = read("lp", "min\nbounds\n 1e-3 <= x <= 1\nsemi\n x\nend").unwrap();
    assert!(narrow.max_violation(&[5e-4]).unwrap() > 1e-4 && allows(&narrow, &[1e-3]));
}

#[test]
fn dialects_mean_the_same() {
    let wanted = read("lp", CHOICES_LP).unwrap();
    for (old, new) in [
        ("curve: S2:: a:1 c:3.5 b:2", "curve : s2 ::\n  a: -1\n  b : 0\n  c:1e1"),
        ("on = 1 -> heat", "on==1->heat"),
        ("Semi-Continuous\n heat lots", "semis\nheat\nlots"),
    ] {
        assert_eq!(read("lp", edit(CHOICES_LP, old, new)).expect(new), wanted, "{new}");
    }
    for new in [
        " S2 curve\n a\n b\n c\nSOS\n",
        " S2 SOS curve 1\n curve a 1\n curve b 2\n SOS c 3\n",
        " S2 SOS curve\n a:1\n c:3\n b:2\n",
    ] {
        assert_eq!(read("mps", edit(CHOICES_MPS, CURVE, new)).expect(new), wanted, "{new}");
    }
    let text = edit(CHOICES_MPS, CURVE, "");
    let text = edit(&text, "COLUMNS\n", "COLUMNS\n S2 curve 'MARKER' 'SOSORG'\n");
    let text = edit(&text, "    d         gain", " end 'MARKER' 'SOSEND'\n    d         gain");
    assert_eq!(read("mps", text).unwrap(), wanted);
}

#[test]
fn a_member_may_be_called_s1() {
    let text = "ROWS\n N z\nCOLUMNS\n s1 z 1\n s2 z 1\nSOS\n S1 s1\n    s1 1\n s1 s2 2\nENDATA";
    let problem = read("mps", text).unwrap();
    assert_eq!(problem.constraints()[0].body.products(), [(0, 1, 1.0)]);
    assert_refused("mps", text, &[("    s1 1", " s1 1", 8, "may open a set or be a member")]);
}

#[test]
fn lp_refusals_give_the_line_and_the_cause() {
    assert_refused(
        "lp",
        CHOICES_LP,
        &[
            ("on = 1", "on = 2", 5, "'variable = 0' or 'variable = 1'"),
            ("on = 1", "on >= 1", 5, "'variable = 0' or 'variable = 1'"),
            ("on = 1", "lots = 1", 5, "indicator variable lots is not binary"),
            ("1 -> heat", "1 <-> heat", 5, "<->"),
            ("heat - a", "heat - [ a * b ]", 5, "cubic"),
            (" total:", " s: S1:: a:1 b:2\n total:", 6, "heading SOS"),
            (" heat lots", " haet lots", 20, "semi-continuous haet is in no row"),
            ("2 <= heat", "7 <= heat", 13, "lower bound 7 is above"),
            ("S2::", "S3::", 22, "S1 or S2, found 'S3'"),
            ("S2::", "", 22, "S1:: or S2::"),
            ("b:2", "b", 22, "member and its weight"),
            ("b:2", "b:1", 22, "b in the set curve has the weight of another"),
            ("c:3.5", "c:3,5", 22, "decimal comma"),
            ("d:2", "c:2", 23, "c in the set pick is listed twice"),
        ],
    );
}

#[test]
fn mps_refusals_give_the_line_and_the_cause() {
    assert_refused(
        "mps",
        CHOICES_MPS,
        &[
            ("COLUMNS\n", "COLUMNS\n s 'MARKER' 'SOSORG'\n", 11, "no SOSEND"),
            ("COLUMNS\n", "COLUMNS\n s 'MARKER' 'SOSEND'\n", 11, "marker SOSORG"),
            ("heat      6", "heat", 31, "the bound's value"),
            (" S2 curve\n", "", 36, "open with S1 or S2"),
            (" S1 pick", " S3 pick", 40, "a weight, found 'pick'"),
            ("c         3.5", "c", 38, "c in the set curve has no weight"),
            ("c         3.5", "other c 3", 38, "set other has not been opened"),
            ("IF hot ", "IF gain", 44, "is the objective"),
            ("IF cold", "IF hot ", 45, "row hot is in INDICATORS twice"),
            ("on        0", "on        2", 45, "0 or 1"),
            ("on        0", "on", 45, "four fields"),
            ("on        0", "d         0", 45, "d is not binary"),
        ],
    );
}
