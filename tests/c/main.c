// Runs one case of the C tests, from the top of the repository. tests/c/run runs them all.

#include "support.h"

#define CASE(name) {#name, name}

static const struct {
    const char *name;
    test_case *run;
} CASES[] = {
    CASE(bad_input), CASE(by_name), CASE(callbacks), CASE(checkpoints),  CASE(cycles),
    CASE(duality),   CASE(files),   CASE(jobs),      CASE(many_rows),    CASE(matrices),
    CASE(panic),     CASE(paper),   CASE(proofs),    CASE(random_calls), CASE(threads),
};

int main(int argc, char **argv) {
    for (size_t k = 0; argc > 1 && k < COUNT(CASES); k++) {
        if (strcmp(argv[1], CASES[k].name) == 0) {
            CASES[k].run(argv[2]);
            return 0;
        }
    }
    fprintf(stderr, "usage: %s CASE [ARGUMENT]\n", argv[0]);
    return 2;
}
