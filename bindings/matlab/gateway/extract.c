/* Lays the library's problem out as a model: the inverse of model.c. */

#include "gateway.h"

/* The terms of the rows from `first` to before `last`, as rows [constraint, i, j, value] if
 * `quadratic` and [constraint, i, value] if not. The objective's have no first column. */
static mxArray *terms(int64_t first, int64_t last, int quadratic) {
    int64_t *counts = scratch((size_t)(last - first), sizeof *counts), total = 0;
    for (int64_t k = first; k < last; k++) {
        int64_t *count = &counts[k - first];
        check(candual_problem_get_nonzeros(held.problem, k, quadratic ? count : NULL,
                                           quadratic ? NULL : count),
              "file");
        total += *count;
    }
    int numbered = first != CANDUAL_OBJECTIVE, width = numbered + quadratic + 2;
    mxArray *array = mxCreateDoubleMatrix((mwSize)total, (mwSize)width, mxREAL);
    if (total == 0) {
        return array;
    }

    double *cells = mxGetPr(array), *values = cells + (width - 1) * total;
    int64_t *index = scratch(2 * (size_t)total, sizeof *index), at = 0;
    for (int64_t k = first; k < last; k++) {
        int64_t count = counts[k - first];
        check(quadratic
                  ? candual_problem_get_quadratic(held.problem, k, index + at, index + total + at,
                                                  values + at, count)
                  : candual_problem_get_linear(held.problem, k, index + at, values + at, count),
              "file");
        for (int64_t e = 0; numbered && e < count; e++) {
            cells[at + e] = (double)(k + 1);
        }
        at += count;
    }
    for (int64_t e = 0; e < (1 + quadratic) * total; e++) {
        cells[numbered * total + e] = (double)(index[e] + 1);
    }
    return array;
}

typedef candual_code name_getter(const candual_problem *, int64_t, char *, int64_t, int64_t *);

static candual_code get_problem_name(const candual_problem *problem, int64_t unused, char *buffer,
                                     int64_t capacity, int64_t *length) {
    (void)unused;
    return candual_problem_get_name(problem, buffer, capacity, length);
}

static mxArray *name(name_getter *getter, int64_t index) {
    int64_t length;
    check(getter(held.problem, index, NULL, 0, &length), "file");
    char *bytes = scratch((size_t)length, 1);
    check(getter(held.problem, index, bytes, length + 1, NULL), "file");
    mxArray *text = mxCreateString(bytes);
    mxFree(bytes);
    return text;
}

static mxArray *names(name_getter *getter, int64_t count) {
    mxArray *cells = mxCreateCellMatrix((mwSize)count, 1);
    for (int64_t k = 0; k < count; k++) {
        mxSetCell(cells, (mwIndex)k, name(getter, k));
    }
    return cells;
}

static void put_variables(mxArray *model, int64_t n) {
    double *lb = mxGetPr(put(model, "lb", new_column(n)));
    double *ub = mxGetPr(put(model, "ub", new_column(n)));
    check(candual_problem_get_bounds(held.problem, lb, ub, n), "file");
    mxArray *integer = mxCreateNumericMatrix((mwSize)n, 1, mxINT32_CLASS, mxREAL);
    check(candual_problem_get_integers(held.problem, mxGetData(integer), n), "file");
    put(model, "integer", integer);
    put(model, "varnames", names(candual_problem_get_variable_name, n));

    mxArray *start = new_column(n);
    candual_code code = candual_problem_get_start(held.problem, mxGetPr(start), n);
    if (code == CANDUAL_ERROR_MISSING) {
        start = mxCreateDoubleMatrix(0, 0, mxREAL);
    } else {
        check(code, "file");
    }
    put(model, "x0", start);
}

mxArray *extract_problem(void) {
    mxArray *model = new_record();
    int64_t n, m;
    candual_sense sense;
    check(candual_problem_get_size(held.problem, &n, &m), "file");
    check(candual_problem_get_sense(held.problem, &sense), "file");
    put(model, "name", name(get_problem_name, 0));
    put(model, "maximize", mxCreateDoubleScalar(sense == CANDUAL_MAXIMIZE));
    put_variables(model, n);

    put(model, "H", terms(CANDUAL_OBJECTIVE, 0, 1));
    mxArray *slopes = terms(CANDUAL_OBJECTIVE, 0, 0);
    double *f = mxGetPr(put(model, "f", new_column(n)));
    const double *slope = mxGetPr(slopes);
    for (size_t e = 0, count = mxGetM(slopes); e < count; e++) {
        f[(size_t)slope[e] - 1] = slope[count + e];
    }
    check(candual_problem_get_constant(held.problem, mxGetPr(put(model, "r", new_column(1)))),
          "file");

    double *lo = mxGetPr(put(model, "lo", new_column(m)));
    double *hi = mxGetPr(put(model, "hi", new_column(m)));
    check(candual_problem_get_constraint_bounds(held.problem, lo, hi, m), "file");
    put(model, "linear", terms(0, m, 0));
    put(model, "products", terms(0, m, 1));
    put(model, "rownames", names(candual_problem_get_constraint_name, m));
    put(model, "formula", name(candual_problem_get_formula, CANDUAL_OBJECTIVE));
    put(model, "formulas", names(candual_problem_get_formula, m));

    int64_t warnings;
    check(candual_problem_get_warning_count(held.problem, &warnings), "file");
    put(model, "warnings", names(candual_problem_get_warning, warnings));
    return model;
}
