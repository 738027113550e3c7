// Options and result fields can be listed, and each is reached by its name and its kind.

#include "support.h"

static void options_are_listed_and_checked(void) {
    candual_options *options, *copy;
    OK(candual_options_new(&options));
    for (int64_t k = 0; k < candual_option_count(); k++) {
        const char *name, *help;
        candual_kind listed, found;
        OK(candual_option_info(k, &name, &listed, &help));
        OK(candual_options_describe(options, name, &found, NULL));
        CHECK(*help && (found == listed || found == CANDUAL_KIND_MISSING));
    }
    FAILS(candual_option_info(candual_option_count(), NULL, NULL, NULL), INDEX, "option index");

    OK(candual_options_set_real(options, "threads", 2));
    OK(candual_options_set_integer(options, "time_limit", 30));
    OK(candual_options_set_text(options, "node_engine", "LP"));
    OK(candual_options_set_vector(options, "perturbation", REALS(3, 4), 2));
    FAILS(candual_options_set_real(options, "threads", 2.5), OPTION, "whole number");
    FAILS(candual_options_set_real(options, "time_limit", NAN), OPTION, "NaN");
    FAILS(candual_options_set_text(options, "node_engine", "steam"), OPTION, "one of");
    FAILS(candual_options_set_real(options, "gapp", 0), OPTION, "unknown option \"gapp\"");
    OK(candual_options_copy(options, &copy));
    OK(candual_options_reset(options, "perturbation"));

    int64_t threads;
    double seconds, entries[2];
    char word[8];
    OK(candual_options_get_integer(copy, "threads", &threads));
    OK(candual_options_get_real(copy, "time_limit", &seconds));
    OK(candual_options_get_text(copy, "node_engine", word, sizeof word, NULL));
    OK(candual_options_get_vector(copy, "perturbation", entries, 2));
    CHECK(threads == 2 && seconds == 30 && strcmp(word, "lp") == 0 && entries[1] == 4);
    FAILS(candual_options_get_vector(options, "perturbation", entries, 2), MISSING, "perturbation");
    candual_options_free(options);
    candual_options_free(copy);
}

static void fields_are_listed(const candual_result *result, int from_dual) {
    for (int64_t k = 0; k < candual_field_count(); k++) {
        const char *name;
        candual_kind listed, found;
        int32_t dual_only;
        OK(candual_field_info(k, &name, &listed, NULL, &dual_only));
        OK(candual_result_describe(result, name, &found, NULL));
        if (dual_only) CHECK((found == listed) == from_dual);
        CHECK(found == listed || found == CANDUAL_KIND_MISSING);
    }
    char word[32];
    OK(candual_result_get_text(result, "status", word, sizeof word, NULL));
    CHECK(strcmp(word, candual_status_name(status_of(result))) == 0);
}

static void getters_check_their_request(const candual_result *result) {
    double v[4];
    int64_t rank;
    OK(candual_result_get_multipliers(result, v, 3));
    NEAR(v[0], 0.5, 1e-6);
    OK(candual_result_get_x_bar(result, v, 2));
    OK(candual_result_get_integer(result, "g_rank", &rank));
    CHECK(rank == 1);
    FAILS(candual_result_get_x(result, v, 3), LENGTH, "for x has length 3");
    FAILS(candual_result_get_x_bar(result, v, 1), LENGTH, "must have length 2");
    FAILS(candual_result_get_sigma(result, v, 2), LENGTH, "must have length 3");
    FAILS(candual_result_get_multipliers(result, v, 4), LENGTH, "must have length 3");
    FAILS(candual_result_get_real(result, "x", v), FIELD, "x is not a number");
    FAILS(candual_result_get_integer(result, "bound", &rank), FIELD, "not an integer");
    FAILS(candual_result_get_real(result, "bond", v), FIELD, "unknown field \"bond\"");
}

void by_name(const char *argument) {
    (void)argument;
    char version[32];
    snprintf(version, sizeof version, "%d.%d.%d", CANDUAL_VERSION_MAJOR, CANDUAL_VERSION_MINOR,
             CANDUAL_VERSION_PATCH);
    CHECK(strcmp(version, candual_version()) == 0);
    options_are_listed_and_checked();

    candual_problem *problem = saddle();
    candual_result *result;
    for (int dual = 0; dual < 2; dual++) {
        OK(SOLVERS[dual](problem, NULL, &result));
        fields_are_listed(result, dual);
        if (dual) getters_check_their_request(result);
        candual_result_free(result);
    }

    // Infeasibility is a result, not an error.
    double x[2];
    OK(candual_problem_set_variable_bounds(problem, 0, 1.5, 2));
    OK(candual_solve(problem, NULL, &result));
    candual_problem_free(problem);
    CHECK(status_of(result) == CANDUAL_STATUS_INFEASIBLE);
    FAILS(candual_result_get_x(result, x, 2), MISSING, "x has no value");
    candual_result_free(result);
}
