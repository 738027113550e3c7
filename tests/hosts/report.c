// C's report on the problem files in its arguments, which check.py holds the other hosts to.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fixture.h"

static void print_value(const candual_result *result, const char *field) {
    candual_kind kind;
    int64_t length;
    OK(candual_result_describe(result, field, &kind, &length));
    if (kind == CANDUAL_KIND_TEXT) {
        char text[100];
        OK(candual_result_get_text(result, field, text, sizeof text, NULL));
        printf(" %s", text);
    } else if (kind != CANDUAL_KIND_MISSING) {
        double *values = malloc((size_t)length * sizeof *values);
        OK(kind == CANDUAL_KIND_VECTOR ? candual_result_get_vector(result, field, values, length)
                                       : candual_result_get_real(result, field, values));
        for (int64_t k = 0; k < length; k++) printf(" %.17g", values[k]);
        free(values);
    }
}

int main(int argc, char **argv) {
    for (int file = 1; file < argc; file++) {
        const char *slash = strrchr(argv[file], '/'), *name = slash ? slash + 1 : argv[file];
        candual_problem *problem = load_fixture(argv[file]);
        candual_result *result;
        OK(candual_solve_dual(problem, NULL, &result));
        for (int64_t k = 0; k < candual_field_count(); k++) {
            const char *field;
            OK(candual_field_info(k, &field, NULL, NULL, NULL));
            printf("%.*s %s", (int)strcspn(name, "."), name, field);
            print_value(result, field);
            printf("\n");
        }
        candual_result_free(result);
        candual_problem_free(problem);
    }
    return 0;
}
