// Each kind of bad input gets a code and a message, and leaves the problem as it was.

#include "support.h"

static candual_problem *p;
static uint64_t before;

#define REFUSED(call, code, cause) (FAILS(call, code, cause), CHECK(fingerprint(p) == before))

static const double ONES[] = {1, 1, 1, 1}, ZEROS[] = {0, 0, 0, 0};

static candual_code with_q(candual_matrix q) {
    return candual_problem_add_constraint(p, &q, NULL, 0, 1);
}

static candual_code with_c(candual_matrix c) { return candual_problem_set_objective(p, NULL, &c, 0); }

static candual_code with_rows(candual_matrix a, const double *lower, int64_t rows) {
    return candual_problem_add_linear_constraints(p, &a, lower, ONES, rows);
}

static void null_pointers(void) {
    candual_problem *made = p;
    candual_result *result;
    REFUSED(candual_problem_new(2, NULL), POINTER, "problem is NULL");
    REFUSED(candual_problem_read(NULL, &made), POINTER, "path is NULL");
    CHECK(made == NULL);
    REFUSED(candual_problem_set_sense(NULL, CANDUAL_MAXIMIZE), POINTER, "problem is NULL");
    REFUSED(candual_problem_set_bounds(p, ZEROS, NULL, 2), POINTER, "upper is NULL");
    REFUSED(candual_problem_set_start(p, NULL, 2), POINTER, "start is NULL");
    REFUSED(candual_problem_set_variable_name(p, 0, NULL), POINTER, "name is NULL");
    REFUSED(with_q(candual_dense(2, 2, NULL)), POINTER, "Q.values is NULL");
    REFUSED(with_q(candual_triplets(2, 2, 1, NULL, INDICES(0), ONES)), POINTER, "Q.row_index");
    REFUSED(with_q(candual_csc(2, 2, 0, NULL, NULL, NULL)), POINTER, "Q.column_index");
    REFUSED(candual_problem_add_linear_constraints(p, NULL, ZEROS, ONES, 1), POINTER, "A is NULL");
    REFUSED(candual_solve(NULL, NULL, &result), POINTER, "problem is NULL");
    REFUSED(candual_solve_dual(p, NULL, NULL), POINTER, "result is NULL");
    REFUSED(candual_options_set_real(NULL, "gap", 0), POINTER, "options is NULL");
    REFUSED(candual_result_get_x(NULL, NULL, 2), POINTER, "result is NULL");
    candual_problem_free(NULL);
    candual_options_free(NULL);
    candual_result_free(NULL);
    candual_sdp_free(NULL);
}

static void bad_indices(void) {
    REFUSED(candual_problem_set_variable_bounds(p, 2, 0, 1), INDEX, "variable index 2");
    REFUSED(candual_problem_set_integer(p, -1, 1), INDEX, "variable index -1");
    REFUSED(candual_problem_set_constraint_name(p, 1, "c"), INDEX, "constraint index 1");
    REFUSED(candual_problem_get_nonzeros(p, -2, NULL, NULL), INDEX, "constraint index -2");
    REFUSED(with_q(candual_triplets(2, 2, 1, INDICES(2), INDICES(0), ZEROS)), INDEX, "row index 2");
    REFUSED(with_q(candual_triplets(2, 2, 1, INDICES(0), INDICES(INT64_MIN), ONES)), INDEX,
            "Q: column index -9223372036854775808");
    const int64_t bad_offsets[][3] = {{1, 1, 2}, {0, 1, 3}, {0, 9, 2}, {0, -1, 2}};
    for (size_t k = 0; k < COUNT(bad_offsets); k++) {
        REFUSED(with_q(candual_csc(2, 2, 2, bad_offsets[k], INDICES(0, 1), ONES)), INDEX, "offsets");
    }
}

static void wrong_lengths(void) {
    double lower[3] = {7, 7, 7};
    REFUSED(candual_problem_set_bounds(p, ZEROS, ONES, 3), LENGTH, "has length 3");
    REFUSED(candual_problem_set_start(p, ONES, -2), LENGTH, "has length -2");
    REFUSED(candual_problem_evaluate(p, ONES, 1, NULL, NULL), LENGTH, "must have length 2");
    REFUSED(with_q(candual_dense(1, 4, ONES)), LENGTH, "Q is 1 by 4, but must be 2 by 2");
    REFUSED(with_c(candual_dense(2, 2, ONES)), LENGTH, "c is 2 by 2");
    REFUSED(with_rows(candual_dense(2, 2, ONES), ZEROS, 1), LENGTH, "A is 2 by 2");
    candual_matrix short_count = candual_dense(2, 2, ONES);
    short_count.count = 3;
    REFUSED(with_q(short_count), LENGTH, "has 3 values");
    REFUSED(candual_problem_get_bounds(p, lower, lower, 3), LENGTH, "has length 3");
    REFUSED(candual_problem_get_bounds(p, lower, NULL, 2), POINTER, "upper is NULL");
    CHECK(lower[0] == 7);
}

// Under valgrind, reading even one item of these would be reported.
static void absurd_counts(void) {
    void *nothing = calloc(1, 1);
    const int64_t counts[] = {1000000000000, INT64_MAX};
    candual_options *options;
    OK(candual_options_new(&options));
    for (size_t k = 0; k < COUNT(counts); k++) {
        int64_t huge = counts[k];
        candual_problem *made;
        REFUSED(candual_problem_new(huge, &made), LIMIT, "the number of variables");
        REFUSED(candual_problem_new(-huge, &made), LENGTH, "negative");
        REFUSED(with_q(candual_dense(huge, huge, nothing)), LENGTH, "must be 2 by 2");
        REFUSED(with_q(candual_triplets(2, 2, huge, nothing, nothing, nothing)), LIMIT, "count of Q");
        REFUSED(with_c(candual_csc(2, 1, huge, nothing, nothing, nothing)), LIMIT, "count of c");
        REFUSED(with_rows(candual_dense(huge, 2, nothing), nothing, huge), LIMIT, "rows");
        REFUSED(candual_problem_set_bounds(p, nothing, nothing, huge), LENGTH, "must have length 2");
        REFUSED(candual_options_set_vector(options, "perturbation", nothing, huge), LIMIT, "length");
    }
    candual_options_free(options);
    free(nothing);
}

static void bad_values(void) {
    REFUSED(with_q(candual_dense(2, 2, REALS(1, NAN, 0, 1))), VALUE, "x1*x2");
    REFUSED(with_c(candual_dense(2, 1, REALS(1, INFINITY))), VALUE, "x2");
    REFUSED(with_c(candual_triplets(2, 1, 2, INDICES(0, 0), INDICES(0, 0), REALS(1e308, 1e308))),
            VALUE, "inf");
    REFUSED(candual_problem_set_objective(p, NULL, NULL, NAN), VALUE, "constant");
    REFUSED(candual_problem_add_constraint(p, NULL, NULL, 2, 1), VALUE, "above the upper");
    REFUSED(candual_problem_set_bounds(p, REALS(0, 2), ONES, 2), VALUE, "x2");
    REFUSED(candual_problem_set_variable_bounds(p, 0, NAN, 1), VALUE, "NaN");
    REFUSED(candual_problem_set_start(p, REALS(0, NAN), 2), VALUE, "NaN");
    REFUSED(candual_problem_set_sense(p, 0), VALUE, "sense");
    REFUSED(candual_problem_set_variable_name(p, 0, "caf\xe9"), VALUE, "UTF-8");
    REFUSED(with_q((candual_matrix){.rows = 2, .columns = 2}), VALUE, "layout");

    // A bad last row takes the good rows before it along.
    REFUSED(with_rows(candual_dense(2, 2, REALS(1, 1, 1, NAN)), ZEROS, 2), VALUE, "c3");
    REFUSED(with_rows(candual_dense(2, 2, ONES), REALS(0, 2), 2), VALUE, "c3");
    REFUSED(with_rows(candual_dense(2, 2, ONES), REALS(0, NAN), 2), VALUE, "c3");
}

void bad_input(const char *argument) {
    (void)argument;
    CHECK(strcmp(candual_last_error(), "") == 0);
    p = saddle();
    before = fingerprint(p);
    null_pointers();
    bad_indices();
    wrong_lengths();
    absurd_counts();
    bad_values();
    candual_problem_free(p);
}
