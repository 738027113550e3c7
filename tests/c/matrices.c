// Every layout means the same matrix, every entry counts as written, and data reads back.

#include "support.h"

// Q = [2 3; -1 4] stands for [2 1; 1 4], and A = [1 0; 5 6; 0 7] is not square.
static uint64_t built_from(candual_matrix q, candual_matrix c, candual_matrix a) {
    candual_problem *problem;
    double objective, violation;
    OK(candual_problem_new(2, &problem));
    OK(candual_problem_set_objective(problem, &q, &c, 0.5));
    OK(candual_problem_add_linear_constraints(problem, &a, REALS(0, 0, 0), REALS(9, 9, 9), 3));
    OK(candual_problem_evaluate(problem, REALS(1, 2), 2, &objective, &violation));
    CHECK(objective == (2 + 2 * 2 + 4 * 4) / 2.0 - 8 * 2 + 0.5 && violation == 5 + 12 - 9);
    uint64_t print = fingerprint(problem);
    candual_problem_free(problem);
    return print;
}

static candual_matrix by_columns(int64_t rows, int64_t columns, const double *values) {
    candual_matrix matrix = candual_dense(rows, columns, values);
    matrix.layout = CANDUAL_LAYOUT_COLUMN_MAJOR;
    return matrix;
}

static void layouts_agree(void) {
    uint64_t dense =
        built_from(candual_dense(2, 2, REALS(2, 3, -1, 4)), candual_dense(1, 2, REALS(0, -8)),
                   candual_dense(3, 2, REALS(1, 0, 5, 6, 0, 7)));
    CHECK(dense == built_from(by_columns(2, 2, REALS(2, 1, 1, 4)), by_columns(2, 1, REALS(0, -8)),
                              by_columns(3, 2, REALS(1, 5, 0, 0, 6, 7))));
    CHECK(dense == built_from(candual_triplets(2, 2, 4, INDICES(1, 0, 1, 1), INDICES(1, 0, 0, 1),
                                               REALS(1, 2, 2, 3)),
                              candual_triplets(2, 1, 2, INDICES(1, 1), INDICES(0, 0), REALS(-9, 1)),
                              candual_triplets(3, 2, 4, INDICES(2, 1, 1, 0), INDICES(1, 1, 0, 0),
                                               REALS(7, 6, 5, 1))));
    CHECK(dense ==
          built_from(candual_csc(2, 2, 3, INDICES(0, 1, 3), INDICES(0, 1, 0), REALS(2, 4, 2)),
                     candual_csc(1, 2, 1, INDICES(0, 0, 1), INDICES(0), REALS(-8)),
                     candual_csc(3, 2, 4, INDICES(0, 2, 4), INDICES(0, 1, 1, 2), REALS(1, 5, 6, 7))));
}

static void data_reads_back(void) {
    candual_problem *original = fixture("nonsymmetric"), *problem;
    uint64_t before = fingerprint(original);
    OK(candual_problem_copy(original, &problem));
    OK(candual_problem_set_sense(problem, CANDUAL_MAXIMIZE));
    OK(candual_problem_set_integer(problem, 1, 7));
    OK(candual_problem_set_start(problem, REALS(1, 2, 3), 3));
    OK(candual_problem_set_name(problem, "caf\xc3\xa9"));
    OK(candual_problem_set_variable_name(problem, 2, "100% \"x\""));
    CHECK(fingerprint(original) == before);
    candual_problem_free(original);

    int64_t count, length, i[9], j[9];
    double v[9], w[9], q[3][3] = {{0}};
    OK(candual_problem_get_nonzeros(problem, CANDUAL_OBJECTIVE, &count, NULL));
    OK(candual_problem_get_quadratic(problem, CANDUAL_OBJECTIVE, i, j, v, count));
    for (int k = 0; k < count; k++) q[i[k]][j[k]] += v[k];
    CHECK(memcmp(q, REALS(-2, 1, 1, 1, 1, 2, 1, 2, -3), sizeof q) == 0);
    OK(candual_problem_get_linear(problem, 1, j, v, 1));
    CHECK(j[0] == 1 && v[0] == 1);
    OK(candual_problem_get_constraint_bounds(problem, v, w, 2));
    CHECK(v[0] == -INFINITY && w[0] == 2 && w[1] == 3);
    OK(candual_problem_get_bounds(problem, v, w, 3));
    CHECK(v[2] == -1 && w[2] == 2);

    int32_t flags[3];
    OK(candual_problem_get_integers(problem, flags, 3));
    CHECK(flags[0] == 0 && flags[1] == 1 && flags[2] == 0);
    OK(candual_problem_get_sense(problem, flags));
    OK(candual_problem_get_constant(problem, v));
    CHECK(flags[0] == CANDUAL_MAXIMIZE && v[0] == 0.25);
    OK(candual_problem_get_start(problem, v, 3));
    CHECK(v[2] == 3);
    OK(candual_problem_set_start(problem, NULL, 0));
    FAILS(candual_problem_get_start(problem, v, 3), MISSING, "start");

    char name[16];
    OK(candual_problem_get_name(problem, NULL, 0, &length));
    CHECK(length == 5);
    FAILS(candual_problem_get_name(problem, name, 5, NULL), LENGTH, "6 are needed");
    OK(candual_problem_get_name(problem, name, 6, NULL));
    CHECK(strcmp(name, "caf\xc3\xa9") == 0);
    OK(candual_problem_get_variable_name(problem, 2, name, sizeof name, NULL));
    CHECK(strcmp(name, "100% \"x\"") == 0);
    OK(candual_problem_get_constraint_name(problem, 1, name, sizeof name, NULL));
    CHECK(strcmp(name, "c2") == 0);
    candual_problem_free(problem);
}

void matrices(const char *argument) {
    (void)argument;
    layouts_agree();
    data_reads_back();
}
