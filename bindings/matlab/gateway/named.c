/* Options and result fields, passed by the names in the library's own lists. */

#include <math.h>
#include <stdio.h>

#include "gateway.h"

static candual_code set_option(const char *name, const mxArray *value) {
    int64_t length = (int64_t)mxGetNumberOfElements(value);
    if (mxIsChar(value)) {
        return candual_options_set_text(held.options, name, to_utf8(value));
    }
    if (mxIsInt64(value)) {
        return candual_options_set_integer(held.options, name, *(const int64_t *)mxGetData(value));
    }
    if (length == 1) {
        return candual_options_set_real(held.options, name, mxGetScalar(value));
    }
    return candual_options_set_vector(held.options, name, mxGetPr(value), length);
}

void build_options(const mxArray *settings) {
    check(candual_options_new(&held.options), "pars");
    for (int k = 0; k < mxGetNumberOfFields(settings); k++) {
        const char *name = mxGetFieldNameByNumber(settings, k);
        char argument[80];
        snprintf(argument, sizeof argument, "pars:%s", name);
        check(set_option(name, mxGetFieldByNumber(settings, 0, k)), argument);
    }
}

/* Options and results have the same getters. This calls that of the one that is held. */
#define READ(getter, ...)                                                                          \
    check(held.result ? candual_result_##getter(held.result, __VA_ARGS__)                          \
                      : candual_options_##getter(held.options, __VA_ARGS__),                       \
          "info")

static mxArray *value_of(const char *name) {
    candual_kind kind;
    int64_t length;
    double number;
    READ(describe, name, &kind, &length);
    switch (kind) {
    case CANDUAL_KIND_FLAG:
        READ(get_real, name, &number);
        return mxCreateLogicalScalar(number != 0);
    case CANDUAL_KIND_INTEGER:
        READ(get_real, name, &number);
        /* The largest integer means "no limit". */
        return mxCreateDoubleScalar(number >= (double)INT64_MAX ? INFINITY : number);
    case CANDUAL_KIND_REAL:
        READ(get_real, name, &number);
        return mxCreateDoubleScalar(number);
    case CANDUAL_KIND_TEXT: {
        char *text = scratch((size_t)length, 1);
        READ(get_text, name, text, length + 1, NULL);
        return mxCreateString(text);
    }
    case CANDUAL_KIND_VECTOR: {
        mxArray *column = new_column(length);
        READ(get_vector, name, mxGetPr(column), length);
        return column;
    }
    default:
        return mxCreateDoubleMatrix(0, 0, mxREAL);
    }
}

mxArray *extract_result(void) {
    mxArray *info = new_record();
    for (int64_t k = 0; k < candual_field_count(); k++) {
        const char *name;
        check(candual_field_info(k, &name, NULL, NULL, NULL), "info");
        put(info, name, value_of(name));
    }
    return info;
}

static mxArray *new_list(int64_t count, const char *extra) {
    const char *columns[] = {"name", "help", extra};
    return mxCreateStructMatrix(1, (mwSize)count, 3, columns);
}

static void set_entry(mxArray *list, int64_t k, const char *name, const char *help,
                      mxArray *extra) {
    mxSetFieldByNumber(list, (mwIndex)k, 0, mxCreateString(name));
    mxSetFieldByNumber(list, (mwIndex)k, 1, mxCreateString(help));
    mxSetFieldByNumber(list, (mwIndex)k, 2, extra);
}

mxArray *describe_library(void) {
    mxArray *lists = new_record();
    mxArray *options = put(lists, "options", new_list(candual_option_count(), "default"));
    mxArray *fields = put(lists, "fields", new_list(candual_field_count(), "dual_only"));
    const char *name, *help;
    put(lists, "version", mxCreateString(candual_version()));
    check(candual_options_new(&held.options), "pars");
    for (int64_t k = 0; k < candual_option_count(); k++) {
        check(candual_option_info(k, &name, NULL, &help), "pars");
        set_entry(options, k, name, help, value_of(name));
    }
    for (int64_t k = 0; k < candual_field_count(); k++) {
        int32_t dual_only;
        check(candual_field_info(k, &name, NULL, &help, &dual_only), "info");
        set_entry(fields, k, name, help, mxCreateLogicalScalar(dual_only != 0));
    }
    return lists;
}
