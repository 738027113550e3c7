// Work and memory grow only as they should.

#include "support.h"

#ifdef __GLIBC__

#include <malloc.h>

static double heap_bytes(void) {
    struct mallinfo2 heap = mallinfo2();
    return (double)(heap.uordblks + heap.hblkhd);
}

// Catches what the heap does not show, such as the stack of a thread that was never joined.
static double mapped_megabytes(void) {
    FILE *file = fopen("/proc/self/statm", "r");
    double pages;
    CHECK(file && fscanf(file, "%lf", &pages) == 1 && fclose(file) == 0);
    return pages / 256;
}

static void create_solve_free(int times) {
    for (int k = 0; k < times; k++) {
        candual_problem *problem = saddle();
        candual_options *options;
        candual_result *result;
        OK(candual_options_new(&options));
        OK(candual_options_set_integer(options, "threads", k % 10 < 2 ? 2 : 1));
        FAILS(candual_options_set_integer(options, "threads", 0), OPTION, "threads");
        OK(SOLVERS[k % 2](problem, options, &result));
        CHECK(status_of(result) == CANDUAL_STATUS_OPTIMAL);
        candual_result_free(result);
        candual_options_free(options);
        candual_problem_free(problem);
    }
}

void cycles(const char *argument) {
    (void)argument;
    // The smallest block is 32 bytes, so a leak in only the threaded fifth of the cycles is 64,000.
    // The C library may reserve a few more 64 MB arenas; one leaked stack a cycle is 80,000 MB.
    enum { CYCLES = 10000, HEAP_SLACK = 48000, MAPPED_SLACK = 512 };
    create_solve_free(500);
    double heap = heap_bytes(), mapped = mapped_megabytes();
    create_solve_free(CYCLES);
    NEAR(fmax(heap_bytes() - heap, 0), 0, HEAP_SLACK);
    NEAR(fmax(mapped_megabytes() - mapped, 0), 0, MAPPED_SLACK);
}

#else

void cycles(const char *argument) {
    (void)argument;
    CHECK(!"this case needs the GNU C library's count of the heap");
}

#endif

// Adds n constraints on n variables, one call each. tests/c/run counts the instructions.
void many_rows(const char *size) {
    int64_t n = atoll(size), m;
    candual_problem *problem;
    OK(candual_problem_new(n, &problem));
    for (int64_t k = 0; k < n; k++) {
        const int64_t pair[] = {k, (k + 1) % n}, first[] = {0, 0};
        candual_matrix q = candual_triplets(n, n, 1, pair, pair + 1, REALS(2));
        candual_matrix a = candual_triplets(1, n, 2, first, pair, REALS(1, -1));
        OK(k % 2 ? candual_problem_add_constraint(problem, &q, &a, 0, 1)
                 : candual_problem_add_linear_constraints(problem, &a, REALS(0), REALS(1), 1));
        OK(candual_problem_set_constraint_name(problem, k, "row"));
    }
    OK(candual_problem_get_size(problem, NULL, &m));
    CHECK(m == n);
#ifdef __GLIBC__
    CHECK(heap_bytes() < 500.0 * (double)n);
#endif
    candual_problem_free(problem);
}
