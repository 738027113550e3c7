// A program written against the C API of candual 0.1.0. Never edited, only added to.

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "abi.h"

static void require(int holds, int line) {
    if (holds) return;
    fprintf(stderr, "program.c:%d: failed. The last error: %s\n", line, candual_last_error());
    exit(1);
}
#define CHECK(condition) require(condition, __LINE__)
#define OK(call) CHECK((call) == CANDUAL_OK)
#define FAILS(code, call) CHECK((call) == CANDUAL_ERROR_##code && *candual_last_error())
#define REALS(...) ((const double[]){__VA_ARGS__})
#define INDICES(...) ((const int64_t[]){__VA_ARGS__})
#define NEAR(values, ...) \
    CHECK(near(values, REALS(__VA_ARGS__), sizeof REALS(__VA_ARGS__) / sizeof(double)))
#define SAME(a, b) (strcmp(a, b) == 0)

static int near(const double *values, const double *wanted, size_t count) {
    while (count > 0 && fabs(values[count - 1] - wanted[count - 1]) < 1e-2) count--;
    return count == 0;
}

// Room for whatever a getter stores.
static double v[32], w[32];
static int64_t i[32], j[32], k[32], count;
static char text[64];
static candual_kind kind;

// The problem of disc.lp.
static candual_problem *disc(void) {
    candual_problem *p;
    candual_matrix q = candual_dense(2, 2, REALS(-2, 0, 0, 2));
    candual_matrix c = candual_triplets(2, 1, 1, INDICES(0), INDICES(0), REALS(-1));
    candual_matrix circle = candual_csc(2, 2, 2, INDICES(0, 1, 2), INDICES(0, 1), REALS(2, 2));
    CHECK(q.layout == CANDUAL_LAYOUT_ROW_MAJOR && q.rows == 2 && q.count == 4 && q.values[0] == -2);
    CHECK(c.layout == CANDUAL_LAYOUT_TRIPLETS && c.columns == 1 && c.row_index[0] == 0);
    CHECK(circle.layout == CANDUAL_LAYOUT_CSC && circle.column_index[2] == 2);
    OK(candual_problem_new(2, &p) || candual_problem_set_sense(p, CANDUAL_MINIMIZE));
    OK(candual_problem_set_objective(p, &q, &c, 0));
    OK(candual_problem_add_constraint(p, &circle, NULL, -INFINITY, 1));
    OK(candual_problem_set_bounds(p, REALS(-2, -2), REALS(2, 2), 2));
    OK(candual_problem_set_start(p, REALS(0, 0), 2) || candual_problem_set_name(p, "disc"));
    OK(candual_problem_set_variable_name(p, 0, "u"));
    OK(candual_problem_set_constraint_name(p, 0, "c"));
    return p;
}

static void files(void) {
    candual_problem *p;
    candual_sense sense;
    int32_t integer[2];
    OK(candual_problem_read("tank.qplib", &p) || candual_problem_write(p, "out.qplib"));
    OK(candual_problem_get_size(p, i, j) || candual_problem_get_sense(p, &sense));
    OK(candual_problem_get_constant(p, v) || candual_problem_get_integers(p, integer, 2));
    CHECK(*i == 2 && *j == 2 && sense == CANDUAL_MAXIMIZE && *v == 3 && !integer[0] && integer[1]);
    OK(candual_problem_get_nonzeros(p, CANDUAL_OBJECTIVE, i, j));
    CHECK(*i == 2 && *j == 1);
    OK(candual_problem_get_quadratic(p, 0, i, j, v, 2));
    OK(candual_problem_get_linear(p, 1, k, w, 2));
    CHECK(i[1] == j[1] && v[1] == 2 && k[1] == 1 && w[1] == 1);
    OK(candual_problem_get_constraint_bounds(p, v, w, 2));
    CHECK(v[0] == -INFINITY && v[1] == 1 && w[0] == 10 && w[1] == 6);
    OK(candual_problem_get_bounds(p, v, v + 2, 2) || candual_problem_get_start(p, v + 4, 2));
    OK(candual_problem_evaluate(p, REALS(2, 3), 2, v + 6, v + 7));
    NEAR(v, 0.5, 0, 5, 4, 1, 3, 11, 3);
    CHECK(!candual_problem_get_name(p, text, 64, &count) && SAME(text, "tank") && count == 4);
    CHECK(!candual_problem_get_variable_name(p, 0, text, 64, NULL) && SAME(text, "tank width"));
    CHECK(!candual_problem_get_constraint_name(p, 1, text, 64, NULL) && SAME(text, "band"));
    candual_problem_free(p);
}

static void names(void) {
    const char *kinds[] = {"", "flag", "integer", "real", "text", "vector"}, *name, *help;
    char role[32], wanted[32], kind_name[32];
    FILE *file = fopen("names.txt", "r");
    CHECK(file && fscanf(file, "%*[^\n]") == 0);
    while (fscanf(file, "%31s %31s %31s", role, wanted, kind_name) == 3) {
        int32_t dual_only = 0, option = SAME(role, "option");
        int64_t index = option ? candual_option_count() : candual_field_count();
        do {
            OK(option ? candual_option_info(--index, &name, &kind, &help)
                      : candual_field_info(--index, &name, &kind, &help, &dual_only));
        } while (!SAME(name, wanted));
        CHECK(SAME(kinds[kind], kind_name) && *help && dual_only == SAME(role, "dual"));
    }
    fclose(file);
    CHECK(*candual_version() && SAME(candual_code_name(CANDUAL_ERROR_LENGTH), "length"));
    CHECK(SAME(candual_status_name(CANDUAL_STATUS_GAP_OPEN), "gap_open"));
}

static void on_log(const char *line, void *seen) { *(int *)seen |= line != NULL; }

static int32_t on_poll(void *seen) {
    *(int *)seen |= 2;
    return 0;
}

static void global(const candual_problem *p) {
    candual_options *first, *o;
    candual_result *r;
    candual_status status;
    int seen = 0;
    OK(candual_options_new(&first) || candual_options_set_integer(first, "threads", 2));
    OK(candual_options_copy(first, &o) || candual_options_set_real(o, "gap", 1e-6));
    OK(candual_options_set_text(o, "node_engine", "lp"));
    OK(candual_options_set_vector(o, "perturbation", REALS(1, 2), 2));
    OK(candual_options_get_integer(o, "threads", i) || candual_options_get_real(o, "gap", v));
    OK(candual_options_get_text(o, "node_engine", text, 64, NULL));
    OK(candual_options_get_vector(o, "perturbation", w, 2));
    CHECK(*i == 2 && *v == 1e-6 && SAME(text, "lp") && w[1] == 2);
    OK(candual_options_reset(o, "perturbation"));
    OK(candual_options_describe(o, "perturbation", &kind, NULL));
    CHECK(kind == CANDUAL_KIND_MISSING);
    FAILS(OPTION, candual_options_set_real(o, "no_such_option", 1));
    OK(candual_options_set_log(o, on_log, &seen));
    OK(candual_options_set_interrupt(o, on_poll, &seen));

    OK(candual_solve(p, o, &r) || candual_result_get_status(r, &status));
    OK(candual_result_get_x(r, v, 2) || candual_result_get_multipliers(r, v + 2, 3));
    OK(candual_result_get_real(r, "objective", v + 5));
    OK(candual_result_get_real(r, "bound", v + 6));
    OK(candual_result_get_vector(r, "x", v + 7, 2) || candual_result_get_integer(r, "rigorous", i));
    NEAR(v, 1, 0, 1.5, 0, 0, -2, -2, 1, 0);
    CHECK(status == CANDUAL_STATUS_OPTIMAL && seen == 3 && *i == 1);
    CHECK(!candual_result_get_text(r, "status", text, 64, NULL) && SAME(text, "optimal"));
    CHECK(!candual_result_describe(r, "x", &kind, i) && kind == CANDUAL_KIND_VECTOR && *i == 2);
    FAILS(MISSING, candual_result_get_sigma(r, v, 3));
    FAILS(FIELD, candual_result_get_real(r, "no_such_field", v));
    candual_result_free(r);
    candual_options_free(o);
    candual_options_free(first);
}

static void dual(const candual_problem *p) {
    candual_result *r;
    candual_sdp *sdp;
    OK(candual_solve_dual(p, NULL, &r) || candual_result_get_sigma(r, w, 3));
    OK(candual_result_get_x_bar(r, v, 2) || candual_problem_dual_value(p, w, 3, v + 2));
    OK(candual_problem_equilibrium(p, w, 3, v + 3, 4, v + 7, 2));
    NEAR(v, 1, 0, -2, 1, 0, 0, 5, 1, 0);
    OK(candual_sdp_new(p, &sdp) || candual_sdp_get_size(sdp, i, j, k, &count));
    CHECK(*i == 3 && *j == 4 && *k == 3 && count <= 32);
    OK(candual_sdp_get_entries(sdp, k, i, j, v, count) || candual_sdp_get_objective(sdp, v, 4));
    OK(candual_sdp_get_multipliers(sdp, i, v + 4, 3) || candual_sdp_get_variables(sdp, j, 2));
    NEAR(v, -1, -4, -4, -0.5, 1, 1, 1);
    CHECK(i[2] == 2 && j[1] == 1);
    candual_sdp_free(sdp);
    candual_result_free(r);
}

static void changes_and_refusals(const candual_problem *original) {
    candual_problem *p, *none;
    candual_result *r;
    candual_status status;
    // The first row is 0.25 <= u <= 0.75, which no integer satisfies.
    candual_matrix a = {CANDUAL_LAYOUT_COLUMN_MAJOR, 2, 2, 4, REALS(1, 1, 0, 1), NULL, NULL};
    OK(candual_problem_copy(original, &p) || candual_problem_set_integer(p, 0, 1));
    OK(candual_problem_add_linear_constraints(p, &a, REALS(0.25, -9), REALS(0.75, 9), 2));
    OK(candual_solve(p, NULL, &r) || candual_result_get_status(r, &status));
    CHECK(status == CANDUAL_STATUS_INFEASIBLE);
    FAILS(POINTER, candual_problem_new(2, NULL));
    FAILS(INDEX, candual_problem_set_integer(p, 2, 1));
    FAILS(LENGTH, candual_problem_set_start(p, v, 3));
    FAILS(VALUE, candual_problem_set_variable_bounds(p, 0, 1, 0));
    FAILS(UNSUPPORTED, candual_problem_read("names.txt", &none));
    FAILS(LIMIT, candual_problem_new(INT64_MAX, &none));
    FAILS(IO, candual_problem_read("absent.lp", &none));
    candual_result_free(r);
    candual_problem_free(p);
}

int main(void) {
    candual_problem *p = disc();
    files();
    names();
    global(p);
    dual(p);
    changes_and_refusals(p);
    candual_problem_free(p);
    return 0;
}
