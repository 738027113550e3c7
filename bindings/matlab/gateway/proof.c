/* What a proof shows, once it has been checked. */

#include <stdio.h>

#include "gateway.h"

static mxArray *number(const char *name) {
    double value;
    candual_code code = candual_proof_get_real(held.proof, name, &value);
    if (code == CANDUAL_ERROR_MISSING) {
        return mxCreateDoubleMatrix(0, 0, mxREAL);
    }
    check(code, "file");
    return mxCreateDoubleScalar(value);
}

static mxArray *digits(const char *name) {
    int64_t length;
    char *text;
    candual_code code = candual_proof_get_text(held.proof, name, NULL, 0, &length);
    if (code == CANDUAL_ERROR_MISSING) {
        return mxCreateDoubleMatrix(0, 0, mxREAL);
    }
    check(code, "file");
    text = scratch((size_t)length, 1);
    check(candual_proof_get_text(held.proof, name, text, length + 1, NULL), "file");
    return mxCreateString(text);
}

mxArray *extract_proof(void) {
    static const char *const VALUES[] = {"bound", "objective", "max_violation"};
    mxArray *shown = new_record();
    for (size_t k = 0; k < sizeof VALUES / sizeof *VALUES; k++) {
        char exact[32];
        snprintf(exact, sizeof exact, "exact_%s", VALUES[k]);
        put(shown, VALUES[k], number(VALUES[k]));
        put(shown, exact, digits(exact));
    }
    put(shown, "steps", number("steps"));
    return shown;
}
