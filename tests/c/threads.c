// Eight threads with their own handles get the single-threaded answers, and their own messages.

#include <pthread.h>

#include "support.h"

enum { THREADS = 8 };
static const char *const NAMES[] = {"g01", "g04", "g07", "g10", "g18", "nonsymmetric"};

typedef struct {
    int number;
    double answers[COUNT(NAMES)][COUNT(SOLVERS)][20];
} job;

static void *solve_all(void *data) {
    job *own = data;
    char mistake[32];
    snprintf(mistake, sizeof mistake, "index %d ", -1 - own->number);
    for (size_t turn = 0; turn < COUNT(NAMES); turn++) {
        size_t k = (turn + (size_t)own->number) % COUNT(NAMES);
        candual_problem *problem = fixture(NAMES[k]);
        int64_t n;
        OK(candual_problem_get_size(problem, &n, NULL));
        FAILS(candual_problem_set_integer(problem, -1 - own->number, 1), INDEX, mistake);
        for (size_t s = 0; s < COUNT(SOLVERS); s++) {
            candual_result *result;
            double *answer = own->answers[k][s];
            OK(SOLVERS[s](problem, NULL, &result));
            answer[0] = status_of(result);
            answer[1] = real_field(result, "bound");
            answer[2] = real_field(result, "nodes");
            OK(candual_result_get_x(result, answer + 3, n));
            candual_result_free(result);
        }
        CHECK(strstr(candual_last_error(), mistake) != NULL);
        candual_problem_free(problem);
    }
    return NULL;
}

void threads(const char *argument) {
    (void)argument;
    static job alone, jobs[THREADS];
    pthread_t ids[THREADS];
    for (int t = 0; t < THREADS; t++) {
        jobs[t].number = t;
        CHECK(pthread_create(&ids[t], NULL, solve_all, &jobs[t]) == 0);
    }
    for (int t = 0; t < THREADS; t++) CHECK(pthread_join(ids[t], NULL) == 0);
    solve_all(&alone);
    for (int t = 0; t < THREADS; t++) {
        CHECK(memcmp(jobs[t].answers, alone.answers, sizeof alone.answers) == 0);
    }
}
