// See support.h.

#include "support.h"

solver *const SOLVERS[2] = {candual_solve, candual_solve_dual};

void require(int holds, const char *claim, const char *file, int line) {
    if (holds) return;
    fprintf(stderr, "%s:%d: %s is false\n", file, line, claim);
    exit(1);
}

void require_near(double value, double wanted, double tolerance, const char *file, int line) {
    if (fabs(value - wanted) <= tolerance) return;
    fprintf(stderr, "%s:%d: %.17g is not within %g of %.17g\n", file, line, value, tolerance, wanted);
    exit(1);
}

void require_failure(candual_code code, candual_code wanted, const char *cause, const char *file,
                     int line) {
    if (code == wanted && strstr(candual_last_error(), cause)) return;
    fprintf(stderr, "%s:%d: wanted %s (%s), but got %s (%s)\n", file, line,
            candual_code_name(wanted), cause, candual_code_name(code), candual_last_error());
    exit(1);
}

candual_problem *fixture(const char *name) {
    char path[100];
    snprintf(path, sizeof path, "tests/hosts/problems/%s.txt", name);
    return load_fixture(path);
}

candual_problem *saddle(void) {
    candual_matrix product = candual_dense(2, 2, REALS(0, 1, 1, 0));
    candual_matrix disc = candual_dense(2, 2, REALS(2, 0, 0, 2));
    candual_problem *problem;
    OK(candual_problem_new(2, &problem));
    OK(candual_problem_set_objective(problem, &product, NULL, 0));
    OK(candual_problem_add_constraint(problem, &disc, NULL, -INFINITY, 2));
    OK(candual_problem_set_bounds(problem, REALS(0, -2), REALS(2, 2), 2));
    return problem;
}

// FNV-1a.
static void mix(uint64_t *hash, const void *items, int64_t count, size_t size) {
    const unsigned char *bytes = items;
    for (size_t k = 0; k < (size_t)count * size; k++) *hash = (*hash ^ bytes[k]) * 0x100000001b3;
}
#define MIX(items, count) mix(&hash, items, count, sizeof *(items))

uint64_t fingerprint(const candual_problem *problem) {
    enum { ROOM = 512 };
    uint64_t hash = 0xcbf29ce484222325;
    int64_t n, m, count[2], i[ROOM], j[ROOM];
    int32_t flags[ROOM];
    double v[ROOM], w[ROOM];
    char name[ROOM];

    OK(candual_problem_get_size(problem, &n, &m));
    CHECK(n * n <= ROOM && m <= ROOM);
    OK(candual_problem_get_sense(problem, flags));
    OK(candual_problem_get_constant(problem, v));
    MIX(flags, 1), MIX(v, 1);
    OK(candual_problem_get_bounds(problem, v, w, n));
    OK(candual_problem_get_integers(problem, flags, n));
    MIX(v, n), MIX(w, n), MIX(flags, n);
    OK(candual_problem_get_constraint_bounds(problem, v, w, m));
    MIX(v, m), MIX(w, m);
    if (candual_problem_get_start(problem, v, n) == CANDUAL_OK) MIX(v, n);
    for (int64_t row = CANDUAL_OBJECTIVE; row < m; row++) {
        OK(candual_problem_get_nonzeros(problem, row, &count[0], &count[1]));
        OK(candual_problem_get_quadratic(problem, row, i, j, v, count[0]));
        MIX(count, 2), MIX(i, count[0]), MIX(j, count[0]), MIX(v, count[0]);
        OK(candual_problem_get_linear(problem, row, j, v, count[1]));
        MIX(j, count[1]), MIX(v, count[1]);
    }
    for (int64_t k = 0; k < m + n; k++) {
        OK(k < m ? candual_problem_get_constraint_name(problem, k, name, ROOM, count)
                 : candual_problem_get_variable_name(problem, k - m, name, ROOM, count));
        MIX(name, *count);
    }
    return hash;
}

double real_field(const candual_result *result, const char *name) {
    double value;
    OK(candual_result_get_real(result, name, &value));
    return value;
}

candual_status status_of(const candual_result *result) {
    candual_status status;
    OK(candual_result_get_status(result, &status));
    return status;
}
