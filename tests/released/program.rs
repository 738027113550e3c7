//! A program written against the Rust API of candual 0.1.0. Never edited, only added to.

use candual::{
    CanonicalSdp, Constraint, DualReport, Equilibrium, Error, FieldInfo, Kind, Monitor, OptionInfo,
    Options, Problem, Progress, Quadratic, Result, SdpEntry, Sense, Solution, Status, Value,
    limits,
};

const INF: f64 = f64::INFINITY;

#[track_caller]
fn near(values: &[f64], wanted: &[f64]) {
    let close = values.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 1e-2);
    assert!(close && values.len() == wanted.len(), "{values:?} is not {wanted:?}");
}

/// The problem of disc.lp.
fn disc() -> Result<Problem> {
    let mut problem = Problem::new(2)?;
    problem.set_objective(Quadratic::from_matrix([(0, 0, -2.0), (1, 1, 2.0)], [(0, -1.0)]), 0.0)?;
    let circle = Quadratic::from_terms([(0, 0, 1.0), (1, 1, 1.0)], []);
    let row: usize = problem.add_constraint(circle, -INF, 1.0)?;
    problem.set_constraint_name(row, "disc")?;
    problem.set_bounds(&[-2.0; 2], &[2.0; 2])?;
    problem.set_variable_name(0, "u")?;
    problem.set_variable_name(1, "v")?;
    assert_eq!(problem, candual::read_problem("disc.lp")?);
    Ok(problem)
}

fn files() -> Result<()> {
    let tank = candual::read_problem("tank.qplib")?;
    assert_eq!((tank.name(), tank.sense(), tank.constant()), ("tank", Sense::Maximize, 3.0));
    assert_eq!((tank.num_variables(), tank.num_constraints()), (2, 2));
    assert_eq!([tank.variable_name(0), tank.variable_name(1)], ["tank width", "count"]);
    assert_eq!([tank.constraint_name(0), tank.constraint_name(1)], ["disc", "band"]);
    assert_eq!([tank.lower(), tank.upper()], [[0.5, 0.0], [5.0, 4.0]]);
    assert_eq!((tank.integer(), tank.start()), (&[false, true][..], Some(&[1.0, 3.0][..])));
    let objective = tank.objective();
    assert_eq!((objective.linear(), objective.products()), (&[(0, 1.0)][..], &[(0, 1, 1.0)][..]));
    assert!(!objective.is_linear() && objective.nonzeros() == 2);
    assert_eq!(objective.value(&[2.0, 3.0]), 8.0);
    let circle = Quadratic::from_terms([(0, 0, 1.0), (1, 1, 1.0)], []);
    let sum = Quadratic::from_terms([], [(0, 1.0), (1, 1.0)]);
    let rows = tank
        .constraints()
        .iter()
        .map(|Constraint { body, lower, upper, .. }| (body, *lower, *upper));
    assert!(rows.eq([(&circle, -INF, 10.0), (&sum, 1.0, 6.0)]));

    let x = candual::read_solution(&tank, "tank.sol")?;
    near(&x, &[6f64.sqrt(), 2.0]);
    near(&[tank.objective_value(&x)?, tank.max_violation(&x)?], &[10.348, 0.0]);
    near(&candual::solve(&tank, &Options::default())?.x.unwrap(), &x);
    candual::write_solution(&tank, &x, "out.sol")?;
    assert_eq!(candual::read_solution(&tank, "out.sol")?, x);
    candual::write_problem(&tank, "out.qplib.gz")?;
    assert_eq!(candual::read_problem("out.qplib.gz")?, tank);
    candual::write_problem(&tank, "out.dat-s")
}

fn names(solution: &Solution) {
    for line in include_str!("names.txt").lines().skip(1) {
        let [role, name, kind] = line.split(' ').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let kind = match kind {
            "flag" => Kind::Flag,
            "integer" => Kind::Integer,
            "real" => Kind::Real,
            "text" => Kind::Text,
            _ => Kind::Vector,
        };
        if role == "option" {
            let info: &OptionInfo = Options::list().iter().find(|o| o.name == name).expect(name);
            assert!(info.kind() == kind && !info.help.is_empty() && !info.range().is_empty());
            assert_eq!(Options::default().get(name).ok(), Some(&info.default_value()));
        } else {
            let info: &FieldInfo = Solution::fields().iter().find(|f| f.name == name).expect(name);
            assert!(info.kind == kind && info.dual_only == (role == "dual"), "{name}");
            assert!(!info.help.is_empty() && solution.get(name).is_some(), "{name}");
        }
    }
}

fn global(problem: &Problem) -> Result<()> {
    let mut options = Options::default();
    options.set("gap", 1e-6)?.set("threads", 2)?.set("seed", 7i64)?.set("node_engine", "lp")?;
    options.parse("time_limit", "600")?.set("perturbation", vec![0.0; 2])?;
    options.set("cutoff", Some(5.0))?.set("cutoff", Value::Missing)?;
    assert_eq!(options.get("time_limit")?, &Value::Real(600.0));
    assert_eq!(options.get("threads")?, &Value::Integer(2));
    assert_eq!(options.get("node_engine")?, &Value::Text("lp".into()));
    assert_eq!(options.get("perturbation")?, &Value::Vector(vec![0.0; 2]));

    let found = candual::solve(problem, &options)?;
    assert_eq!((found.status, found.stop_reason), (Status::Optimal, "optimal"));
    near(&[found.objective.unwrap(), found.bound, found.gap().unwrap()], &[-2.0, -2.0, 0.0]);
    near(found.x.as_ref().unwrap(), &[1.0, 0.0]);
    near(found.multipliers.as_ref().unwrap(), &[1.5, 0.0, 0.0]);
    assert!(found.rigorous && found.get("rigorous") == Some(Value::Flag(true)));
    assert!(found.max_violation.unwrap() <= 1e-6 && found.ray.is_none() && found.dual.is_none());
    let Progress { seconds, nodes, objective, bound, .. } = *found.history.last().unwrap();
    near(&[objective, bound], &[-2.0, -2.0]);
    let _: ([f64; 2], [u64; 2], Option<&'static str>) =
        ([seconds, found.seconds], [nodes, found.nodes], found.recovery);
    Ok(())
}

fn dual(problem: &Problem) -> Result<()> {
    let found = candual::solve_dual(problem, &Options::default())?;
    names(&found);
    let report: DualReport = found.dual.unwrap();
    near(&report.sigma, &[1.5, 0.0, 0.0]);
    near(&report.x_bar, &[1.0, 0.0]);
    near(&[report.value, report.residual, report.condition], &[-2.0, 0.0, 5.0]);
    near(&[report.min_eigenvalue, report.max_eigenvalue], &[1.0, 5.0]);
    assert!(report.cholesky && report.rank == 2 && report.active == [true, false, false]);
    let _: u64 = report.iterations;

    let Equilibrium { g, f, .. } = candual::equilibrium(problem, &[1.5, 0.0, 0.0])?;
    near(&[g, f].concat(), &[1.0, 0.0, 0.0, 5.0, 1.0, 0.0]);
    near(&[candual::dual_value(problem, &[1.5, 0.0, 0.0])?], &[-2.0]);
    let sdp: CanonicalSdp = candual::canonical_sdp(problem);
    assert_eq!((sdp.order, sdp.nonnegative, sdp.sigma_length, sdp.a.len()), (3, 3, 3, 4));
    assert!(sdp.variables == [0, 1] && sdp.multipliers == [(0, 1.0), (1, 1.0), (2, 1.0)]);
    assert!(sdp.c.iter().any(|e: &SdpEntry| (e.row, e.column, e.value) == (0, 0, -2.0)));
    near(&sdp.b, &[-1.0, -4.0, -4.0, -0.5]);
    near(&sdp.sigma(&[1.5, 0.0, 0.0, 1.0]), &[1.5, 0.0, 0.0]);
    Ok(())
}

fn changes_and_refusals(mut problem: Problem) -> Result<()> {
    let mut options = Options::default();
    assert!(matches!(problem.set_integer(2, true), Err(Error::Index(_))));
    assert!(matches!(problem.set_start(Some(&[0.0])), Err(Error::Length(_))));
    assert!(matches!(problem.set_variable_bounds(0, 1.0, 0.0), Err(Error::Value(_))));
    assert!(matches!(options.set("no_such_option", true), Err(Error::Option(_))));
    assert!(matches!(Problem::new(usize::MAX), Err(Error::Limit(_))));
    assert!(matches!(candual::read_problem("names.txt"), Err(Error::Unsupported(_))));
    let absent = candual::read_problem("absent.lp");
    assert!(matches!(absent, Err(Error::Io { path: _, source: _ })));
    let foreign = candual::read_solution(&problem, "tank.sol");
    assert!(matches!(foreign, Err(Error::Parse { line: 2, message: _ })));
    assert!(limits::MAX_VARIABLES.min(limits::MAX_CONSTRAINTS) >= 10_000_000usize);
    assert!(limits::MAX_NONZEROS >= 200_000_000usize && limits::MAX_FILE_BYTES >= 1u64 << 30);

    problem.set_name("changed");
    problem.set_sense(Sense::Minimize);
    problem.set_start(None)?;
    problem.set_integer(0, true)?;
    problem.set_variable_bounds(0, 1.5, 2.0)?;
    assert_eq!(candual::solve(&problem, &options)?.status, Status::Infeasible);
    Ok(())
}

fn monitors(problem: &Problem) -> Result<()> {
    struct Impatient;
    impl Monitor for Impatient {
        fn log(&mut self, _line: &str) {}
        fn interrupt(&mut self) -> bool {
            true
        }
    }
    let stopped = candual::solve_with(problem, &Options::default(), &mut Impatient)?;
    assert!(matches!(stopped.status, Status::Interrupted | Status::Optimal));
    let unwatched = candual::solve_dual_with(problem, &Options::default(), &mut ())?;
    assert_eq!(unwatched.status, Status::Optimal);
    use Status::{GapOpen, Infeasible, Interrupted, NodeLimit, TimeLimit, Unbounded};
    let all = [Infeasible, Unbounded, GapOpen, TimeLimit, NodeLimit, Interrupted].map(Status::name);
    assert_eq!(all.join(" "), "infeasible unbounded gap_open time_limit node_limit interrupted");
    Ok(())
}

fn shareable<T: Clone + std::fmt::Debug + PartialEq + Send + Sync>() {}

fn main() -> std::result::Result<(), Box<dyn std::error::Error + Send + Sync>> {
    shareable::<(Problem, Quadratic, Options, Solution, Value, CanonicalSdp, Equilibrium)>();
    let problem = disc()?;
    files()?;
    global(&problem)?;
    dual(&problem)?;
    monitors(&problem)?;
    Ok(changes_and_refusals(problem)?)
}
