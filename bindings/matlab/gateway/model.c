/* Builds the library's problem from a model, which is a struct of dense doubles and text:
 *
 *   name, maximize, f, r      as in prob, and so is formula
 *   H                         one row [i, j, value] for each entry
 *   lb, ub, integer           n entries each
 *   x0, varnames              n entries, or none
 *   lo, hi, rownames          m entries each, and so has formulas
 *   linear                    rows [constraint, j, value], sorted by constraint
 *   products                  rows [constraint, i, j, value] of the matrices Q, sorted likewise
 *
 * Indices start at one. A few flat tables cost far less to convert than a matrix for each row. */

#include "gateway.h"

/* A table's columns, with indices from zero, and how far it has been read. */
typedef struct {
    size_t count, next;
    const double *constraint, *values;
    int64_t *i, *j;
} table;

static int64_t *indices(const double *column, size_t count) {
    int64_t *converted = scratch(count, sizeof *converted);
    for (size_t k = 0; column && k < count; k++) {
        converted[k] = (int64_t)column[k] - 1;
    }
    return converted;
}

static table open_table(const mxArray *array, int has_constraint, int has_j) {
    table t = {mxGetM(array), 0, NULL, NULL, NULL, NULL};
    if (t.count > 0) {
        const double *first = mxGetPr(array) + (has_constraint ? t.count : 0);
        t.constraint = has_constraint ? mxGetPr(array) : NULL;
        t.i = indices(first, t.count);
        t.j = indices(has_j ? first + t.count : NULL, t.count);
        t.values = first + (has_j ? 2 : 1) * t.count;
    }
    return t;
}

/* The next entries, as far as they belong to constraint `k`. */
static candual_matrix take(table *t, size_t k, int64_t rows, int64_t columns) {
    size_t first = t->next;
    while (t->next < t->count && (!t->constraint || t->constraint[t->next] == (double)(k + 1))) {
        t->next++;
    }
    if (t->next == first) {
        return candual_triplets(rows, columns, 0, NULL, NULL, NULL);
    }
    return candual_triplets(rows, columns, (int64_t)(t->next - first), t->i + first, t->j + first,
                            t->values + first);
}

static void set_texts(const mxArray *texts, const char *argument,
                      candual_code (*set)(candual_problem *, int64_t, const char *)) {
    for (size_t k = 0; k < (size_t)mxGetNumberOfElements(texts); k++) {
        const mxArray *cell = mxGetCell(texts, (mwIndex)k);
        if (cell && !mxIsEmpty(cell)) {
            char *text = to_utf8(cell);
            check(set(held.problem, (int64_t)k, text), argument);
            mxFree(text);
        }
    }
}

static void set_variables(const mxArray *model, int64_t n) {
    const double *integer = mxGetPr(get(model, "integer"));
    const mxArray *start = get(model, "x0");
    set_texts(get(model, "varnames"), "varnames", candual_problem_set_variable_name);
    check(candual_problem_set_bounds(held.problem, mxGetPr(get(model, "lb")),
                                     mxGetPr(get(model, "ub")), n),
          "lb");
    for (int64_t j = 0; j < n; j++) {
        check(candual_problem_set_integer(held.problem, j, integer[j] != 0), "intcon");
    }
    if (!mxIsEmpty(start)) {
        check(candual_problem_set_start(held.problem, mxGetPr(start), n), "x0");
    }
}

static void set_objective(const mxArray *model, int64_t n) {
    table entries = open_table(get(model, "H"), 0, 1);
    candual_matrix h = take(&entries, 0, n, n);
    candual_matrix f = candual_dense(n, 1, mxGetPr(get(model, "f")));
    int maximize = mxGetScalar(get(model, "maximize")) != 0;
    check(candual_problem_set_objective(held.problem, &h, &f, mxGetScalar(get(model, "r"))), "H");
    check(candual_problem_set_sense(held.problem, maximize ? CANDUAL_MAXIMIZE : CANDUAL_MINIMIZE),
          "sense");
    const char *formula = to_utf8(get(model, "formula"));
    check(candual_problem_set_formula(held.problem, CANDUAL_OBJECTIVE, formula), "formula");
}

static void add_constraints(const mxArray *model, int64_t n) {
    table linear = open_table(get(model, "linear"), 1, 0);
    table products = open_table(get(model, "products"), 1, 1);
    const double *lo = mxGetPr(get(model, "lo")), *hi = mxGetPr(get(model, "hi"));
    size_t m = mxGetNumberOfElements(get(model, "lo"));
    for (size_t k = 0; k < m; k++) {
        candual_matrix q = take(&products, k, n, n), a = take(&linear, k, n, 1);
        check(candual_problem_add_constraint(held.problem, &q, &a, lo[k], hi[k]), "prob");
    }
    set_texts(get(model, "rownames"), "qc:name", candual_problem_set_constraint_name);
    set_texts(get(model, "formulas"), "qc:formula", candual_problem_set_formula);
}

void build_problem(const mxArray *model) {
    int64_t n = (int64_t)mxGetNumberOfElements(get(model, "lb"));
    check(candual_problem_new(n, &held.problem), "prob");
    check(candual_problem_set_name(held.problem, to_utf8(get(model, "name"))), "name");
    set_variables(model, n);
    set_objective(model, n);
    add_constraints(model, n);
}
