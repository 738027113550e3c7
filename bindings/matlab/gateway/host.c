/* Errors, text and structs, in the part of the MEX API that MATLAB and Octave share. */

#include <stdio.h>

#include "gateway.h"

handles held;

void release_handles(void) {
    candual_problem_free(held.problem);
    candual_options_free(held.options);
    candual_result_free(held.result);
    candual_sdp_free(held.sdp);
    candual_proof_free(held.proof);
    held = (handles){0};
}

void raise_error(const char *argument, candual_code code, const char *message) {
    char identifier[128];
    snprintf(identifier, sizeof identifier, "candual:%s:%s", argument, candual_code_name(code));
    release_handles();
    /* The message may quote a name from a file, so it is never the format. */
    mexErrMsgIdAndTxt(identifier, "%s", message);
}

void check(candual_code code, const char *argument) {
    if (code != CANDUAL_OK) {
        raise_error(argument, code, candual_last_error());
    }
}

void *scratch(size_t count, size_t size) {
    return mxCalloc(count + 1, size);
}

char *to_utf8(const mxArray *text) {
#ifdef HAVE_OCTAVE
    char *bytes = mxArrayToString(text);
#else
    char *bytes = mxArrayToUTF8String(text);
#endif
    if (!bytes) {
        raise_error("text", CANDUAL_ERROR_VALUE, "A text could not be converted to UTF-8.");
    }
    return bytes;
}

mxArray *new_column(int64_t length) {
    return mxCreateDoubleMatrix((mwSize)length, 1, mxREAL);
}

mxArray *new_record(void) {
    return mxCreateStructMatrix(1, 1, 0, NULL);
}

const mxArray *get(const mxArray *record, const char *name) {
    const mxArray *value = mxGetField(record, 0, name);
    if (!value) {
        raise_error("install", CANDUAL_ERROR_FIELD, "The MEX file is old: run install_candual.");
    }
    return value;
}

mxArray *put(mxArray *record, const char *name, mxArray *value) {
    mxAddField(record, name);
    mxSetField(record, 0, name, value);
    return value;
}
