// A job solves in the background, keeps its log, and can be stopped or freed at any time.

#include "support.h"

void jobs(const char *argument) {
    (void)argument;
    candual_code (*const starts[])(candual_job *) = {candual_job_solve, candual_job_solve_dual};
    for (size_t k = 0; k < COUNT(starts); k++) {
        candual_problem *problem = fixture("g07");
        candual_job *job, *stopped, *dropped;
        candual_result *result;
        int32_t has_ended = 0;
        const char *line;
        OK(candual_job_new(problem, NULL, &job));
        OK(candual_job_new(problem, NULL, &stopped));
        OK(candual_job_new(problem, NULL, &dropped));
        candual_problem_free(problem);

        CHECK(candual_job_get_result(job, &result) == CANDUAL_ERROR_VALUE && !result);
        OK(starts[k](job));
        CHECK(starts[k](job) == CANDUAL_ERROR_VALUE);
        CHECK(candual_job_wait(job, NAN, &has_ended) == CANDUAL_ERROR_VALUE);
        while (!has_ended) {
            OK(candual_job_wait(job, 0.01, &has_ended));
        }
        OK(candual_job_next_line(job, &line));
        CHECK(line && strstr(line, "10 variables"));
        while (line) {
            OK(candual_job_next_line(job, &line));
        }
        OK(candual_job_get_result(job, &result));
        candual_job_free(job);
        NEAR(real_field(result, "objective"), 24.3062, 1e-3);
        candual_result_free(result);

        OK(candual_job_stop(stopped));
        OK(starts[k](stopped));
        OK(candual_job_get_result(stopped, &result));
        CHECK(status_of(result) == CANDUAL_STATUS_INTERRUPTED);
        candual_result_free(result);
        candual_job_free(stopped);

        OK(starts[k](dropped));
        candual_job_free(dropped);
    }
    CHECK(candual_job_stop(NULL) == CANDUAL_ERROR_POINTER);
}
