// A panic on a solver thread comes back as a code, and the handles go on working.

#include "support.h"

#ifdef _WIN32
#define setenv(name, value, overwrite) _putenv_s(name, value)
#define unsetenv(name) _putenv_s(name, "")
#endif

void panic(const char *argument) {
    (void)argument;
    candual_problem *problem = saddle();
    candual_options *options;
    OK(candual_options_new(&options));
    for (int k = 0; k < 4; k++) {
        candual_result *result;
        OK(candual_options_set_integer(options, "threads", 1 + k / 2));
        setenv("CANDUAL_TEST_PANIC", "1", 1);
        FAILS(SOLVERS[k % 2](problem, options, &result), INTERNAL, "provoked");
        CHECK(result == NULL);
        unsetenv("CANDUAL_TEST_PANIC");
        OK(SOLVERS[k % 2](problem, options, &result));
        NEAR(real_field(result, "objective"), -1, 1e-6);
        candual_result_free(result);
    }
    candual_options_free(options);
    candual_problem_free(problem);
}
