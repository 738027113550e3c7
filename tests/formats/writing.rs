//! Writing files: what a failure leaves behind, and solution files.

use std::fs;

use candual::{Problem, Quadratic, read_problem, read_solution, write_problem, write_solution};

use crate::support::plant;

#[test]
fn a_write_that_fails_midway_leaves_the_old_file_and_nothing_else() {
    let mut overflowing = Problem::new(1).unwrap();
    overflowing.set_objective(Quadratic::from_terms([(0, 0, f64::MAX)], []), 0.0).unwrap();
    for name in ["old.qplib", "old.dat-s", "old.qplib.gz", "old.lp"] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        fs::write(&path, "precious").unwrap();
        assert!(write_problem(&overflowing, &path).is_err());
        assert_eq!(fs::read_to_string(&path).unwrap(), "precious");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}

#[test]
#[cfg(unix)]
fn replacing_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("file.qplib"), folder.path().join("link.qplib"));
    fs::write(&file, "old").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&file, &link).unwrap();
    write_problem(&plant(), &link).unwrap();
    assert!(link.is_symlink());
    assert_eq!(read_problem(&file).unwrap(), plant());
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_solution_file_has_names_and_exact_values() {
    let (file, x) = (tempfile::NamedTempFile::new().unwrap(), [1.0, 0.0, 1e-300, 0.1 + 0.2]);
    write_solution(&plant(), &x, file.path()).unwrap();
    let text =
        "# Objective value = 12.0\nmake 1.0\nbuy 0.0\nopen 1e-300\nlots 0.30000000000000004\n";
    assert_eq!(fs::read_to_string(file.path()).unwrap(), text);
    assert!(write_solution(&plant(), &[1.0], file.path()).is_err());
    assert_eq!(read_solution(&plant(), file.path()).unwrap(), x);
}

#[test]
fn a_start_may_be_partial_but_not_wrong() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let read = |text| {
        fs::write(file.path(), text).unwrap();
        read_solution(&plant(), file.path()).map_err(|error| error.to_string())
    };
    assert_eq!(read("lots 3\nmake -1 # a comment"), Ok(vec![-1.0, 0.0, 0.0, 3.0]));
    assert_eq!(read("lots 3\nlot 1"), Err("line 2: variable lot is not in the problem".into()));
    assert_eq!(read("lots 3\nlots 1"), Err("line 2: variable lots is given twice".into()));
    assert!(read("lots 3,5").unwrap_err().contains("decimal comma"));
    assert!(read("lots 3 5").unwrap_err().contains("end of the line"));
}
