// Builds CEC 2006's g07 from matrices, solves its canonical dual, and prints the diagnostics.
//
//     cc g07.c $(pkg-config --cflags --libs candual) -o g07

#include <candual.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { N = 10, LINEAR = 3, QUADRATIC = 5, M = LINEAR + QUADRATIC };

// The objective is x'Qx/2 + c'x + 1352.
static const double Q[N][N] = {
    [0] = {2, 1}, [1] = {1, 2}, [2][2] = 2,  [3][3] = 8, [4][4] = 2,
    [5][5] = 4,   [6][6] = 10,  [7][7] = 14, [8][8] = 4, [9][9] = 2,
};
static const double C[N] = {-14, -16, -20, -40, -6, -4, 0, -154, -40, -14};

// Ax <= b.
static const double A[LINEAR][N] = {
    {4, 5, 0, 0, 0, 0, -3, 9, 0, 0},
    {10, -8, 0, 0, 0, 0, -17, 2, 0, 0},
    {-8, 2, 0, 0, 0, 0, 0, 0, 5, -2},
};
static const double B[LINEAR] = {105, 0, 12};

// x'Qx/2 + a'x <= upper, with each Q as triplets.
static const struct {
    int64_t count, i[4], j[4];
    double q[4], a[N], upper;
} ROWS[QUADRATIC] = {
    {3, {0, 1, 2}, {0, 1, 2}, {6, 8, 4}, {-12, -24, 0, -7}, 72},
    {2, {0, 2}, {0, 2}, {10, 2}, {0, 8, -12, -2}, 4},
    {4, {0, 0, 1, 1}, {0, 1, 0, 1}, {2, -2, -2, 4}, {0, -8, 0, 0, 14, -6}, -8},
    {3, {0, 1, 4}, {0, 1, 4}, {1, 4, 6}, {-8, -16, 0, 0, 0, -1}, -34},
    {1, {8}, {8}, {24}, {-3, 6, 0, 0, 0, 0, 0, 0, -192, -7}, -768},
};

static void check(candual_code code) {
    if (code != CANDUAL_OK) {
        fprintf(stderr, "candual: %s\n", candual_last_error());
        exit(1);
    }
}

static candual_problem *build(void) {
    candual_problem *problem;
    check(candual_problem_new(N, &problem));
    for (int j = 0; j < N; j++) check(candual_problem_set_variable_bounds(problem, j, -10, 10));

    candual_matrix q = candual_dense(N, N, &Q[0][0]), a = candual_dense(N, 1, C);
    check(candual_problem_set_objective(problem, &q, &a, 1352));

    const double none[LINEAR] = {-INFINITY, -INFINITY, -INFINITY};
    a = candual_dense(LINEAR, N, &A[0][0]);
    check(candual_problem_add_linear_constraints(problem, &a, none, B, LINEAR));

    for (int k = 0; k < QUADRATIC; k++) {
        q = candual_triplets(N, N, ROWS[k].count, ROWS[k].i, ROWS[k].j, ROWS[k].q);
        a = candual_dense(N, 1, ROWS[k].a);
        check(candual_problem_add_constraint(problem, &q, &a, -INFINITY, ROWS[k].upper));
    }
    return problem;
}

static void print_vector(const char *name, const double *values, int length) {
    printf("%-17s", name);
    for (int k = 0; k < length; k++) printf(" %.4f", values[k]);
    printf("\n");
}

int main(void) {
    candual_problem *problem = build();
    candual_result *result;
    check(candual_solve_dual(problem, NULL, &result));

    candual_status status;
    check(candual_result_get_status(result, &status));
    printf("%-17s %s\n", "status", candual_status_name(status));

    const char *fields[] = {"objective", "dual_value", "g_min_eigenvalue", "g_max_eigenvalue"};
    for (size_t k = 0; k < sizeof fields / sizeof *fields; k++) {
        double value;
        check(candual_result_get_real(result, fields[k], &value));
        printf("%-17s %.4f\n", fields[k], value);
    }

    double sigma[M + N], x[N];
    check(candual_result_get_sigma(result, sigma, M + N));
    check(candual_result_get_x(result, x, N));
    print_vector("sigma", sigma, M + N);
    print_vector("x", x, N);

    candual_result_free(result);
    candual_problem_free(problem);
    return 0;
}
