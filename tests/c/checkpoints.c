// A search is saved and resumed through C, in the scratch folder that the argument names.

#include "support.h"

void checkpoints(const char *folder) {
    char path[4096], text[100];
    candual_problem *problem, *other = saddle();
    candual_options *saving, *resuming;
    candual_result *first, *later, *refused = NULL;
    snprintf(path, sizeof path, "%s/g18.search", folder);
    OK(candual_problem_read("examples/cec2006/g18.qplib", &problem));
    OK(candual_options_new(&saving));
    OK(candual_options_set_text(saving, "checkpoint", path));
    OK(candual_options_set_text(saving, "node_engine", "lp"));
    OK(candual_options_set_integer(saving, "node_limit", 5));
    OK(candual_solve(problem, saving, &first));

    OK(candual_options_new(&resuming));
    OK(candual_options_set_text(resuming, "resume", path));
    OK(candual_options_set_real(resuming, "time_limit", 0));
    OK(candual_solve(problem, resuming, &later));
    OK(candual_result_get_text(later, "recovery", text, sizeof text, NULL));
    CHECK(strcmp(text, "checkpoint") == 0);
    CHECK(real_field(later, "bound") == real_field(first, "bound"));

    FAILS(candual_solve(other, resuming, &refused), VALUE, "another problem");
    OK(candual_options_set_text(resuming, "resume", "README.md"));
    FAILS(candual_solve(problem, resuming, &refused), IO, "not a candual checkpoint");
    CHECK(refused == NULL);
    candual_result_free(first);
    candual_result_free(later);
    candual_options_free(saving);
    candual_options_free(resuming);
    candual_problem_free(problem);
    candual_problem_free(other);
}
