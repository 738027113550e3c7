//! AMPL's .nl files.

use candual::{Error, Problem, Quadratic, Sense, read_problem};

use crate::support::{INF, assert_refused, edit, read};

pub const PLANT: &str = include_str!("samples/plant.nl");
pub const RATIO: &str = include_str!("samples/ratio.nl");

/// What [`PLANT`] means.
fn plant() -> Problem {
    let mut problem = Problem::new(4).unwrap();
    problem.set_sense(Sense::Maximize);
    let profit = Quadratic::from_terms([(0, 0, 2.0), (0, 1, -3.0)], [(0, 3.0), (1, -1.5)]);
    problem.set_objective(profit, 7.0).unwrap();
    problem.set_bounds(&[-2.0, -INF, 0.0, 0.0], &[5.0, INF, 8.0, 1.0]).unwrap();
    (2..4).for_each(|j| problem.set_integer(j, true).unwrap());
    problem.set_start(Some(&[0.0, 1.5, 0.0, 0.0])).unwrap();
    for (body, lower, upper) in [
        (Quadratic::from_terms([(0, 0, 1.0), (1, 2, 3.0)], [(2, 1.0)]), 2.0, 2.0),
        (Quadratic::from_terms([], [(0, 1.0), (1, 2.0), (3, 0.25)]), -INF, 10.0),
        (Quadratic::from_terms([], [(0, 1.0), (1, -1.0)]), -1.0, 4.0),
    ] {
        problem.add_constraint(body, lower, upper).unwrap();
    }
    problem
}

/// The binary form of a text without comments.
fn in_binary(text: &str, is_big_endian: bool) -> Vec<u8> {
    let arithmetic = if is_big_endian { " 0 0 2 1\n" } else { " 0 0 1 1\n" };
    let header: String = text.split_inclusive('\n').take(10).collect();
    let mut bytes = header
        .replacen('g', "b", 1)
        .replacen("\n 0 0 0 1\n", &format!("\n{arithmetic}"), 1)
        .into_bytes();
    let mut segment = ' ';
    for line in text.lines().skip(10) {
        let first = line.chars().next().unwrap();
        let is_bound = first.is_ascii_digit() && "rb".contains(segment);
        let has_letter = first.is_ascii_alphabetic() || is_bound;
        segment = if first.is_ascii_alphabetic() { first } else { segment };
        bytes.extend(has_letter.then_some(first as u8));
        for (k, word) in line[usize::from(has_letter)..].split_whitespace().enumerate() {
            let is_real = is_bound || first == 'n' || (!has_letter && k == 1 && segment != 'S');
            let mut field = match word.parse::<f64>() {
                Ok(value) if is_real => value.to_le_bytes().to_vec(),
                Ok(value) if first == 's' => (value as i16).to_le_bytes().to_vec(),
                Ok(value) => (value as i32).to_le_bytes().to_vec(),
                Err(_) => (word.len() as i32).to_le_bytes().to_vec(),
            };
            if is_big_endian {
                field.reverse();
            }
            bytes.extend(field);
            bytes.extend(word.bytes().filter(|_| word.parse::<f64>().is_err()));
        }
    }
    bytes
}

#[test]
fn a_quadratic_model_has_no_formula_in_text_or_binary() {
    assert_eq!(read("nl", PLANT).unwrap(), plant());
    assert_eq!(read("NL", PLANT.replace('\n', " \r\n")).unwrap(), plant());
    for is_big_endian in [false, true] {
        assert_eq!(read("nl", in_binary(PLANT, is_big_endian)).unwrap(), plant());
    }
}

#[test]
fn names_come_from_the_files_beside_it_if_they_fit() {
    let folder = tempfile::tempdir().unwrap();
    let path = |extension: &str| folder.path().join(format!("a.b.{extension}"));
    std::fs::write(path("nl"), RATIO).unwrap();
    std::fs::write(path("col"), "x['a b']\r\ny\r\nz\r\n").unwrap();
    std::fs::write(path("row"), "one\ntwo\nthree\n").unwrap();
    let problem = read_problem(path("nl")).unwrap();
    assert_eq!([problem.variable_name(0), problem.constraint_name(0)], ["x['a b']", "c1"]);
    assert!(problem.warnings()[0].contains("a.b.row is not used: it has 3 names"));
    assert_eq!(problem.objective_formula().unwrap(), "x1^2*x2/x3");
}

#[test]
fn suffixes_make_special_ordered_sets() {
    let with = |number: i32| {
        let suffixes =
            format!("S0 3 sosno\n0 {number}\n1 {number}\n2 {number}\nS4 2 ref\n0 1.5\n1 2\nC0");
        read("nl", edit(RATIO, "C0", &suffixes)).unwrap().constraints()[1].body.products().to_vec()
    };
    assert_eq!(with(1), [(0, 1, 1.0), (0, 2, 1.0), (1, 2, 1.0)]);
    assert_eq!(with(-1), [(1, 2, 1.0)]);
}

#[test]
fn what_cannot_be_lifted_is_refused_by_name() {
    for (old, new, cause) in [
        ("o3\n", "o44\no3\n", "line 18: in the objective: candual does not support exp;"),
        ("o3\n", "o35\n", "if-then-else"),
        ("o3\n", "o5\n", "a variable in an exponent"),
        ("n2\n", "n0.3\n", "the exponent 0.3"),
        ("C0", "F0 1 -1 gsl_erf\nC0", "the imported function gsl_erf"),
        ("4 5", "5 1 2", "complementarity"),
        (" 3 1 1 0 1", " 3 1 1 0 1 1", "logical constraints"),
    ] {
        let error = read("nl", edit(RATIO, old, new)).unwrap_err();
        assert!(
            matches!(&error, Error::Unsupported(message) if message.contains(cause)),
            "{error}"
        );
    }
}

#[test]
fn faults_are_located() {
    assert_refused(
        "nl",
        RATIO,
        &[
            ("g3", "x3", 1, "g or b"),
            (" 0 0 0 0 0", " 1 0 0 0 0", 7, "contradict"),
            ("v1\n", "v7\n", 21, "v7 is neither a variable nor defined"),
            ("n2\n", "n2,5\n", 16, "decimal comma"),
            ("4 5", "4 5 6", 24, "the end of the line"),
            ("2 1\nG0", "3 1\nG0", 35, "variable 3 is out of range"),
            ("O0 0", "C0\nn1\nO0 0", 18, "constraint c1 is given twice"),
        ],
    );
}

#[test]
fn a_file_that_is_cut_anywhere_is_refused() {
    let whole_lines =
        PLANT.match_indices('\n').map(|place| place.0).filter(|&end| end + 1 < PLANT.len());
    whole_lines.for_each(|end| assert!(read("nl", &PLANT[..end]).is_err(), "{}", &PLANT[..end]));
    let bytes = in_binary(PLANT, false);
    (0..bytes.len()).for_each(|end| assert!(read("nl", &bytes[..end]).is_err(), "{end}"));
}

#[test]
fn damage_never_panics_and_depth_is_no_limit() {
    let (mut rng, mut refused) = (fastrand::Rng::with_seed(1), 0);
    for sample in [RATIO.into(), PLANT.into(), in_binary(PLANT, false)].iter().cycle().take(1500) {
        let mut bytes: Vec<u8> = Vec::clone(sample);
        let place = rng.usize(..bytes.len());
        bytes[place] = if rng.bool() { rng.u8(..) } else { rng.u8(b'0'..=b'9') };
        refused += usize::from(read("nl", bytes).and_then(|problem| problem.lifted()).is_err());
    }
    assert!(refused > 300);
    let deep =
        read("nl", edit(RATIO, "o3\n", &format!("{}o3\n", "o16\n".repeat(200_000)))).unwrap();
    assert_eq!(deep.objective_value(&[3.0, 2.0, 6.0]).unwrap(), 3.0);
    deep.clone().set_objective_formula(&deep.objective_formula().unwrap()).unwrap();
}
