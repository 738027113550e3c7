// The paper's five problems, built from matrices, give the reference values.

#include "support.h"

static const struct {
    const char *name;
    double dual_value, optimum;
    candual_status verdict;
    // The leading entries of sigma where they are known. The rest are zero.
    int knows_sigma;
    double sigma[32];
} PROBLEMS[] = {
    {"g01", -15, -15, CANDUAL_STATUS_OPTIMAL, 1,
     {0, 0, 0, 0, 0, 0, 1, 1, 1, 5, 5, 5, 7, 2, 3, 2, 3, 2, 0, 0, 0, 1}},
    {"g04", -30765.4508, -30665.5386718, CANDUAL_STATUS_GAP_OPEN, 0, {0}},
    {"g07", 24.3062091, 24.3062091, CANDUAL_STATUS_OPTIMAL, 1,
     {1.7165, 0.4745, 1.3759, 0.0205, 0.3120, 0.2870}},
    {"g10", 2115.1917, 7049.2480205, CANDUAL_STATUS_GAP_OPEN, 0, {0}},
    {"g18", -0.8660254, -0.8660254038, CANDUAL_STATUS_OPTIMAL, 0, {0}},
};

void paper(const char *argument) {
    (void)argument;
    for (size_t k = 0; k < COUNT(PROBLEMS); k++) {
        double optimum = PROBLEMS[k].optimum, dual_value = PROBLEMS[k].dual_value;
        double x[16], sigma[32], objective, violation;
        int64_t n, m;
        candual_problem *problem = fixture(PROBLEMS[k].name);
        candual_result *result;
        OK(candual_problem_get_size(problem, &n, &m));

        OK(candual_solve_dual(problem, NULL, &result));
        CHECK(status_of(result) == PROBLEMS[k].verdict);
        NEAR(real_field(result, "dual_value"), dual_value, 1e-6 * fabs(dual_value));
        OK(candual_result_get_x(result, x, n));
        OK(candual_problem_evaluate(problem, x, n, &objective, &violation));
        NEAR(objective, optimum, 1e-8 * fabs(optimum));
        NEAR(real_field(result, "objective"), optimum, 1e-8 * fabs(optimum));
        NEAR(violation, 0, 1e-8);
        OK(candual_result_get_sigma(result, sigma, m + n));
        for (int i = 0; PROBLEMS[k].knows_sigma && i < m + n; i++) {
            NEAR(sigma[i], PROBLEMS[k].sigma[i], 1e-3);
        }
        candual_result_free(result);

        OK(candual_solve(problem, NULL, &result));
        CHECK(status_of(result) == CANDUAL_STATUS_OPTIMAL);
        NEAR(real_field(result, "objective"), optimum, 1e-4 * fabs(optimum));
        CHECK(real_field(result, "bound") <= optimum + 1e-8 * fabs(optimum));
        candual_result_free(result);
        candual_problem_free(problem);
    }
}
