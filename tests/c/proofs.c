// Proofs are asked for and checked through C, in the scratch folder that the argument names.

#include "support.h"

void proofs(const char *folder) {
    char path[4096], text[2000];
    candual_problem *problem = saddle();
    candual_options *options;
    candual_proof *proof;
    double value;
    snprintf(path, sizeof path, "%s/saddle.proof", folder);
    OK(candual_options_new(&options));
    OK(candual_options_set_text(options, "proof", path));
    for (size_t k = 0; k < COUNT(SOLVERS); k++) {
        candual_result *result;
        OK(SOLVERS[k](problem, options, &result));
        OK(candual_result_get_text(result, "proof_status", text, sizeof text, NULL));
        CHECK(strcmp(text, "written") == 0);
        OK(candual_proof_check(problem, path, &proof));
        OK(candual_proof_get_real(proof, "bound", &value));
        CHECK(value == real_field(result, "bound") && value <= -1 && value > -1.001);
        OK(candual_proof_get_text(proof, "exact_objective", text, sizeof text, NULL));
        NEAR(atof(text), -1, 1e-6);
        FAILS(candual_proof_get_real(proof, "gap", &value), FIELD, "max_violation");
        candual_proof_free(proof);
        candual_result_free(result);
    }

    OK(candual_problem_set_sense(problem, CANDUAL_MAXIMIZE));
    FAILS(candual_proof_check(problem, path, &proof), PROOF, "line ");
    FAILS(candual_proof_check(problem, "README.md", &proof), PARSE, "candual-proof");
    FAILS(candual_proof_check(problem, "absent.proof", &proof), IO, "absent.proof");
    FAILS(candual_proof_check(problem, NULL, &proof), POINTER, "path");
    CHECK(proof == NULL);
    candual_proof_free(NULL);
    candual_options_free(options);
    candual_problem_free(problem);
}
