// See fixture.h.

#include "fixture.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_N = 16 };

void require_ok(candual_code code, const char *file, int line) {
    if (code != CANDUAL_OK) {
        fprintf(stderr, "%s:%d: %s\n", file, line, candual_last_error());
        exit(1);
    }
}

static void read_numbers(FILE *file, double *numbers, int count) {
    for (int k = 0; k < count; k++) {
        if (fscanf(file, "%lf", &numbers[k]) != 1) {
            fprintf(stderr, "a fixture ends early\n");
            exit(1);
        }
    }
}

candual_problem *load_fixture(const char *path) {
    FILE *file = fopen(path, "r");
    int n, m;
    if (!file || fscanf(file, "%d %d", &n, &m) != 2 || n > MAX_N) {
        fprintf(stderr, "cannot read %s\n", path);
        exit(1);
    }
    double lower[MAX_N], upper[MAX_N];
    read_numbers(file, lower, n);
    read_numbers(file, upper, n);
    candual_problem *problem;
    OK(candual_problem_new(n, &problem));
    OK(candual_problem_set_bounds(problem, lower, upper, n));

    for (int row = CANDUAL_OBJECTIVE; row < m; row++) {
        double numbers[MAX_N * MAX_N + MAX_N + 1];
        read_numbers(file, numbers, n * n + n + 1);
        candual_matrix q = candual_dense(n, n, numbers), a = candual_dense(n, 1, numbers + n * n);
        double last = numbers[n * n + n];
        OK(row == CANDUAL_OBJECTIVE
               ? candual_problem_set_objective(problem, &q, &a, last)
               : candual_problem_add_constraint(problem, &q, &a, -INFINITY, last));
    }
    fclose(file);
    return problem;
}
