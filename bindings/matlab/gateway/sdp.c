/* The canonical dual of the held problem as SDP data, with the library's zero-based indices. */

#include "gateway.h"

static int64_t *put_indices(mxArray *record, const char *name, int64_t count) {
    mxArray *column = mxCreateNumericMatrix((mwSize)count, 1, mxINT64_CLASS, mxREAL);
    return mxGetData(put(record, name, column));
}

mxArray *extract_sdp(void) {
    mxArray *sdp = new_record();
    int64_t order, length, nonnegative, count;
    check(candual_sdp_new(held.problem, &held.sdp), "prob");
    check(candual_sdp_get_size(held.sdp, &order, &length, &nonnegative, &count), "prob");
    put(sdp, "order", mxCreateDoubleScalar((double)order));
    put(sdp, "nonnegative", mxCreateDoubleScalar((double)nonnegative));
    check(candual_sdp_get_objective(held.sdp, mxGetPr(put(sdp, "b", new_column(length))), length),
          "prob");
    check(candual_sdp_get_entries(held.sdp, put_indices(sdp, "matrix", count),
                                  put_indices(sdp, "i", count), put_indices(sdp, "j", count),
                                  mxGetPr(put(sdp, "values", new_column(count))), count),
          "prob");
    check(candual_sdp_get_multipliers(held.sdp, put_indices(sdp, "sigma_index", length - 1),
                                      mxGetPr(put(sdp, "sign", new_column(length - 1))),
                                      length - 1),
          "prob");
    return sdp;
}
