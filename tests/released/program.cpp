// A program written against the C++ API of candual 0.1.0. Never edited, only added to.

#include <algorithm>
#include <candual.hpp>
#include <cmath>
#include <cstdlib>
#include <iostream>

#include "abi.h"

using namespace candual;
using Reals = std::vector<double>;

static_assert(offsetof(candual_matrix, rows) == 8 && offsetof(candual_matrix, values) == 32);
static_assert(sizeof(candual_matrix) == 32 + 3 * sizeof(void *));
static_assert(int(Sense::minimize) == 1 && int(Sense::maximize) == -1);
static_assert(int(Status::optimal) == 1 && int(Status::infeasible) == 2);
static_assert(int(Status::unbounded) == 3 && int(Status::gap_open) == 4);
static_assert(int(Status::time_limit) == 5 && int(Status::node_limit) == 6);
static_assert(int(Status::interrupted) == 7 && std::is_same_v<Index, std::int64_t>);

static void require(bool holds, int line) {
    if (holds) return;
    std::cerr << "program.cpp:" << line << ": failed\n";
    std::exit(1);
}
#define CHECK(...) require(__VA_ARGS__, __LINE__)

static bool near(const Reals &values, const Reals &wanted) {
    return std::equal(values.begin(), values.end(), wanted.begin(), wanted.end(),
                      [](double a, double b) { return std::abs(a - b) < 1e-2; });
}

static bool lists(const std::vector<Info> &all, const std::string &name, candual_kind kind) {
    return std::any_of(all.begin(), all.end(), [&](const Info &info) {
        return info.name == name && info.kind == kind && !info.help.empty();
    });
}

// The problem of disc.lp.
static Problem disc() {
    Problem problem(2);
    problem.set_sense(Sense::minimize);
    problem.set_objective({{-2, 0}, {0, 2}}, {-1, 0});
    problem.set_objective(Matrix::dense(2, 2, {-2, 0, 0, 2}), Vector::sparse(2, {0}, {-1}), 0);
    Matrix circle = Matrix::triplets(2, 2, {0, 1}, {0, 1}, {2, 2});
    CHECK(problem.add_constraint(circle, {}, -infinity, 1) == 0 && circle.view().count == 2);
    problem.set_bounds({-2, -2}, {2, 2});
    problem.set_start({0, 0});
    problem.set_name("disc");
    problem.set_variable_name(0, "u");
    problem.set_constraint_name(0, "disc");
    return problem;
}

static void files() {
    Problem::read("tank.qplib").write("out.qplib");
    const Problem tank = Problem::read("out.qplib");
    CHECK(tank.name() == "tank" && tank.num_variables() == 2 && tank.num_constraints() == 2);
    CHECK(tank.variable_name(0) == "tank width" && tank.constraint_name(1) == "band");
    CHECK(tank.objective_value({2, 3}) == 11 && tank.max_violation({2, 3}) == 3);
    CHECK(near(solve(tank).x(), {std::sqrt(6), 2}));
    double constant;
    check(candual_problem_get_constant(tank.handle(), &constant));
    CHECK(constant == 3 && !version().empty());
}

static void global(const Problem &problem) {
    Options options;
    options.set("threads", 2).set("gap", 1e-6).set("node_engine", "lp").set("perturbation", {1, 2});
    CHECK(options.get("threads") == Value(Index{2}) && options.get("gap") == Value(1e-6));
    CHECK(std::get<std::string>(options.get("node_engine")) == "lp");
    CHECK(std::get<Reals>(options.get("perturbation")) == Reals{1, 2});
    CHECK(options.reset("perturbation").get("perturbation") == Value(std::monostate()));
    int seen = 0;
    options.log = [&](const std::string &) { seen |= 1; };
    options.interrupt = [&] { return (seen |= 2) == 0; };

    const Result result = solve(problem, options);
    CHECK(result.status() == Status::optimal && to_string(result.status()) == "optimal");
    CHECK(near({result.objective(), result.bound(), result.gap()}, {-2, -2, 0}) && seen == 3);
    CHECK(near(result.x(), {1, 0}) && near(result.multipliers(), {1.5, 0, 0}));
    CHECK(result.text("status") == "optimal" && result.vector("x") == result.x());
    CHECK(std::get<bool>(result.get("rigorous")) && !result.has("ray") && result.handle());
    CHECK(lists(Options::list(), "gap", CANDUAL_KIND_REAL));
    CHECK(lists(Result::list(), "x", CANDUAL_KIND_VECTOR));
}

static void dual(const Problem &problem) {
    const Result result = solve_dual(problem);
    CHECK(near(result.sigma(), {1.5, 0, 0}) && near(result.x_bar(), {1, 0}));
    CHECK(result.integer("g_rank") == 2 && near({result.real("g_condition")}, {5}));
    const Equilibrium both = problem.equilibrium(result.sigma());
    CHECK(near(both.g, {1, 0, 0, 5}) && near(both.f, {1, 0}));
    CHECK(near({problem.dual_value(result.sigma())}, {-2}));
}

static void changes_and_refusals(Problem problem) {
    problem.set_integer(0);
    problem.set_integer(1, false);
    problem.add_linear_constraints(Matrix::csc(1, 2, {0, 1, 1}, {0}, {1}), {0.25}, {0.75});
    CHECK(solve(problem).status() == Status::infeasible);
    try {
        problem.set_variable_bounds(0, 1, 0);
        CHECK(false);
    } catch (const Error &error) {
        const std::runtime_error &base = error;
        CHECK(error.code() == CANDUAL_ERROR_VALUE && *base.what());
    }
}

int main() {
    const Problem problem = disc();
    files();
    global(problem);
    dual(problem);
    changes_and_refusals(problem);
}
