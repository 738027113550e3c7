//! A Rust program that also calls the C ABI keeps its own panic hook.

use std::ffi::c_void;
use std::sync::Mutex;
use std::{env, panic, ptr, thread};

type Handle = *mut c_void;

unsafe extern "C" {
    fn candual_problem_read(path: *const std::ffi::c_char, problem: *mut Handle) -> i32;
    fn candual_problem_free(problem: Handle);
    fn candual_solve(problem: Handle, options: Handle, result: *mut Handle) -> i32;
}

const CANDUAL_ERROR_INTERNAL: i32 = 12;

#[test]
fn sees_the_hosts_panics_and_not_those_of_a_call_from_c() {
    static SEEN: Mutex<Vec<String>> = Mutex::new(Vec::new());
    let seen = |word| SEEN.lock().unwrap().iter().filter(|text| text.contains(word)).count();
    let default_hook = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        SEEN.lock().unwrap().push(info.to_string());
        default_hook(info);
    }));

    let (mut problem, mut result) = (ptr::null_mut(), ptr::null_mut());
    // No other test in this program solves, or reads the environment from C.
    unsafe {
        env::set_var("CANDUAL_TEST_PANIC", "1");
        assert_eq!(candual_problem_read(c"examples/cec2006/g11.qplib".as_ptr(), &mut problem), 0);
        assert_eq!(candual_solve(problem, ptr::null_mut(), &mut result), CANDUAL_ERROR_INTERNAL);
        candual_problem_free(problem);
    }
    assert_eq!(seen("provoked"), 0);

    assert!(panic::catch_unwind(|| panic!("the host's own")).is_err());
    assert!(thread::spawn(|| panic!("the host's own")).join().is_err());
    assert_eq!(seen("the host's own"), 2);

    let g11 = candual::read_problem("examples/cec2006/g11.qplib").unwrap();
    assert!(panic::catch_unwind(|| candual::solve(&g11, &Default::default())).is_err());
    assert!(seen("provoked") > 0, "a solve through the Rust API panics as any Rust code does");
}
