// What candual.hpp adds to the C API: values, length checks and exceptions.

#include <candual.hpp>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <random>

using namespace candual;

static void require(bool holds, int line) {
    if (holds) return;
    std::cerr << __FILE__ << ':' << line << ": failed\n";
    std::exit(1);
}
#define CHECK(condition) require(condition, __LINE__)

template <class Call> static candual_code code_of(Call call) try {
    call();
    return CANDUAL_OK;
} catch (const Error &error) {
    return *error.what() ? error.code() : CANDUAL_OK;
}
#define THROWS(code, ...) CHECK(code_of([&] { __VA_ARGS__; }) == CANDUAL_ERROR_##code)

// min x1 x2 over a disc, which is -1 at (1, -1).
static Problem saddle() {
    Problem problem(2);
    problem.set_objective(Matrix::triplets(2, 2, {0}, {1}, {2}));
    CHECK(problem.add_constraint(Matrix::csc(2, 2, {0, 1, 2}, {0, 1}, {2, 2}), {}, 0, 2) == 0);
    problem.set_bounds({0, -2}, {2, 2});
    return problem;
}

static void formulas() {
    Problem problem = saddle();
    problem.set_formula(CANDUAL_OBJECTIVE, "abs( x2 ) * 4");
    CHECK(problem.formula(CANDUAL_OBJECTIVE) == "abs(x2)*4" && problem.formula(0).empty());
    CHECK(problem.objective_value({1, -1}) == 3 && problem.lifted().num_variables() == 3);
    CHECK(std::abs(solve(problem).objective()) < 1e-6);
    THROWS(UNSUPPORTED, problem.set_formula(0, "sin(x1)"));
    THROWS(INDEX, problem.set_formula(1, "x1"));
}

static void objects_are_values() {
    Problem original = saddle(), copy = original;
    copy.set_objective({}, Vector::sparse(2, {1}, {3}), 1);
    copy.add_linear_constraints({{1, 1}, {0, 4}}, {0, 0}, {infinity, 1});
    copy.set_name("copy");
    copy.set_variable_name(1, "height");
    copy.set_constraint_name(2, "cap");
    copy.set_start({1, 1});
    copy.set_start({});
    CHECK(original.objective_value({1, -1}) == -1 && original.num_constraints() == 1);
    CHECK(copy.objective_value({1, -1}) == -2 && copy.max_violation({1, 1}) == 3);
    original = std::move(copy);
    CHECK(original.name() == "copy" && original.variable_name(1) == "height");
    CHECK(original.constraint_name(2) == "cap");
    THROWS(POINTER, copy.num_variables());

    Options options;
    options.set("threads", 2).set("gap", 0.5).set("node_engine", "lp").set("perturbation", {0, 0});
    Options kept = options;
    options.reset("perturbation");
    CHECK(kept.get("threads") == Value(Index{2}) && kept.get("gap") == Value(0.5));
    CHECK(kept.get("node_engine") == Value(std::string("lp")));
    CHECK(kept.get("perturbation") == Value(std::vector<double>{0, 0}));
    CHECK(options.get("perturbation") == Value() && Options::list().at(0).name == "gap");
}

static void bad_input_throws() {
    Problem problem = saddle();
    THROWS(LENGTH, Problem(-1));
    THROWS(LENGTH, Matrix{{1, 2}, {3}});
    THROWS(LENGTH, Matrix::triplets(2, 2, {0}, {0, 1}, {1, 1}));
    THROWS(LENGTH, Matrix::triplets(2, 2, {0, 1}, {0}, {1, 1}));
    THROWS(LENGTH, Matrix::csc(2, 2, {0, 1}, {0}, {1}));
    THROWS(LENGTH, problem.set_objective(Matrix::dense(2, 2, {1, 2, 3})));
    THROWS(LENGTH, problem.set_objective({}, {1, 2, 3}));
    THROWS(LENGTH, problem.set_bounds({0, 0}, {1}));
    THROWS(LENGTH, problem.add_linear_constraints({{1, 1}}, {0}, {}));
    THROWS(INDEX, problem.set_integer(2));
    THROWS(VALUE, problem.set_name(std::string("a\0b", 3)));
    THROWS(OPTION, Options().set("gapp", 1));
    THROWS(IO, Problem::read("absent.qplib"));
    THROWS(IO, problem.write("absent/saddle.qplib"));
    CHECK(problem.objective_value({1, -1}) == -1 && problem.num_constraints() == 1);
}

static void results_go_by_name() {
    Problem g07 = Problem::read("examples/cec2006/g07.qplib");
    auto warnings = Problem::read("tests/hosts/files/doubtful.lp").warnings();
    CHECK(g07.warnings().empty() && warnings.size() == 2 && warnings[1].find("line 7: n%d ") == 0);
    Result result = solve_dual(g07);
    CHECK(result.status() == Status::optimal && result.text("status") == "optimal");
    CHECK(result.integer("g_rank") == 10 && result.get("g_cholesky") == Value(true));
    CHECK(result.gap() < 1e-6 && result.multipliers().size() == 18);
    CHECK(std::abs(g07.dual_value(result.sigma()) - result.bound()) < 1e-5);
    auto [g, f] = g07.equilibrium(result.sigma());
    for (std::size_t j = 0; j < 10; j++) f[0] -= g[j] * result.x_bar()[j];
    CHECK(std::abs(f[0]) < 1e-8);
    CHECK(!result.has("ray"));
    THROWS(MISSING, result.vector("ray"));
    THROWS(FIELD, result.real("status"));
}

static void callbacks_may_throw() {
    struct Mine {};
    auto rethrown = [](const Options &options) {
        try {
            solve(saddle(), options);
        } catch (Mine) {
            return true;
        }
        return false;
    };
    Options logging, polling;
    int calls = 0;
    logging.log = [&](const std::string &) { calls++, throw Mine{}; };
    polling.interrupt = []() -> bool { throw Mine{}; };
    CHECK(rethrown(logging) && calls == 1 && rethrown(polling));
    polling.interrupt = [] { return true; };
    CHECK(solve(Problem::read("examples/cec2006/g10.qplib"), polling).status() ==
          Status::interrupted);
}

static void proofs_are_checked() {
    const auto name = "candual-" + std::to_string(std::random_device()()) + ".proof";
    const auto path = (std::filesystem::temp_directory_path() / name).string();
    Problem problem = saddle();
    const Result result = solve(problem, Options().set("proof", path));
    const CheckedProof proof = check_proof(problem, path);
    CHECK(proof.bound() == result.bound() && std::stod(proof.exact("bound")) == proof.bound());
    CHECK(std::abs(proof.objective() + 1) < 1e-6 && proof.max_violation() < 1e-6);
    problem.set_sense(Sense::maximize);
    THROWS(PROOF, check_proof(problem, path));
    problem.set_bounds({2, 2}, {3, 3});
    solve(problem, Options().set("proof", path));
    CHECK(check_proof(problem, path).bound() == -infinity && proof.steps() > 0);
    THROWS(MISSING, check_proof(problem, path).objective());
    std::filesystem::remove(path);
}

int main() {
    proofs_are_checked();
    objects_are_values();
    formulas();
    bad_input_throws();
    results_go_by_name();
    callbacks_may_throw();
}
