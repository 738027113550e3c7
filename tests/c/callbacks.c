// Callbacks run on the calling thread, can stop a solve, and may free what it was given.

#include <pthread.h>

#include "support.h"

typedef struct {
    pthread_t caller;
    int lines, polls;
    candual_problem *problem;
    candual_options *options;
} watcher;

static void count_line(const char *line, void *data) {
    watcher *seen = data;
    CHECK(pthread_equal(pthread_self(), seen->caller) && !strchr(line, '\n'));
    seen->lines++;
}

static int32_t free_the_handles(void *data) {
    watcher *seen = data;
    CHECK(pthread_equal(pthread_self(), seen->caller));
    if (seen->polls++ == 0) {
        OK(candual_problem_set_sense(seen->problem, CANDUAL_MAXIMIZE));
        candual_problem_free(seen->problem);
        candual_options_free(seen->options);
    }
    return 0;
}

static int32_t stop(void *data) {
    (void)data;
    return -5;
}

void callbacks(const char *argument) {
    (void)argument;
    for (size_t k = 0; k < COUNT(SOLVERS); k++) {
        watcher seen = {.caller = pthread_self(), .problem = fixture("g10")};
        candual_result *result;
        OK(candual_options_new(&seen.options));
        OK(candual_options_set_integer(seen.options, "threads", 2));
        OK(candual_options_set_interrupt(seen.options, stop, NULL));
        OK(SOLVERS[k](seen.problem, seen.options, &result));
        CHECK(status_of(result) == CANDUAL_STATUS_INTERRUPTED);
        candual_result_free(result);

        OK(candual_options_set_log(seen.options, count_line, &seen));
        OK(candual_options_set_interrupt(seen.options, free_the_handles, &seen));
        OK(SOLVERS[k](seen.problem, seen.options, &result));
        CHECK(seen.lines > 0 && seen.polls > 1);
        NEAR(real_field(result, "objective"), 7049.248, 1);
        candual_result_free(result);
    }
}
