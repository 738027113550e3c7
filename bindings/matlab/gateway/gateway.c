/* The MEX entry point: candual_mex(command, ...). */

#include <string.h>

#include "gateway.h"

typedef void command(mxArray *out[], const mxArray *in[]);

static void describe(mxArray *out[], const mxArray *in[]) {
    (void)in;
    out[0] = describe_library();
}

static void read_file(mxArray *out[], const mxArray *in[]) {
    check(candual_problem_read(to_utf8(in[0]), &held.problem), "file");
    out[0] = extract_problem();
}

static void write_file(mxArray *out[], const mxArray *in[]) {
    (void)out;
    build_problem(in[0]);
    check(candual_problem_write(held.problem, to_utf8(in[1])), "file");
}

static void check_proof(mxArray *out[], const mxArray *in[]) {
    build_problem(in[0]);
    check(candual_proof_check(held.problem, to_utf8(in[1]), &held.proof), "file");
    out[0] = extract_proof();
}

static void lift(mxArray *out[], const mxArray *in[]) {
    candual_problem *lifted;
    build_problem(in[0]);
    check(candual_problem_lift(held.problem, &lifted), "formula");
    candual_problem_free(held.problem);
    held.problem = lifted;
    out[0] = extract_problem();
}

static void dual_value(mxArray *out[], const mxArray *in[]) {
    build_problem(in[0]);
    out[0] = new_column(1);
    check(candual_problem_dual_value(held.problem, mxGetPr(in[1]), (int64_t)mxGetM(in[1]),
                                     mxGetPr(out[0])),
          "sigma");
}

static void equilibrium(mxArray *out[], const mxArray *in[]) {
    int64_t n;
    build_problem(in[0]);
    check(candual_problem_get_size(held.problem, &n, NULL), "prob");
    out[0] = mxCreateDoubleMatrix((mwSize)n, (mwSize)n, mxREAL);
    out[1] = new_column(n);
    check(candual_problem_equilibrium(held.problem, mxGetPr(in[1]), (int64_t)mxGetM(in[1]),
                                      mxGetPr(out[0]), n * n, mxGetPr(out[1]), n),
          "sigma");
}

static void sdp(mxArray *out[], const mxArray *in[]) {
    build_problem(in[0]);
    out[0] = extract_sdp();
}

static void busy(mxArray *out[], const mxArray *in[]) {
    (void)in;
    out[0] = mxCreateLogicalScalar(job_exists());
}

static void start(mxArray *out[], const mxArray *in[]) {
    (void)out;
    build_problem(in[0]);
    build_options(in[1]);
    /* A thread can still be in its last instructions when its solve returns. Were "clear mex" to
     * unload this file then, the host would crash. */
    if (!mexIsLocked()) {
        mexLock();
    }
    job_start(mxGetScalar(in[2]) != 0, mxGetScalar(in[3]) != 0);
}

static void await(mxArray *out[], const mxArray *in[]) {
    (void)in;
    out[0] = mxCreateLogicalScalar(job_wait(&out[1]));
}

static void finish(mxArray *out[], const mxArray *in[]) {
    (void)in;
    if (job_exists()) {
        job_finish();
    }
    out[0] = held.result ? extract_result() : mxCreateDoubleMatrix(0, 0, mxREAL);
}

static void unlock(mxArray *out[], const mxArray *in[]) {
    (void)out;
    (void)in;
    if (mexIsLocked()) {
        mexUnlock();
    }
}

static const struct {
    const char *name;
    int inputs, outputs;
    command *run;
} COMMANDS[] = {
    {"describe", 0, 1, describe},
    {"read", 1, 1, read_file},
    {"write", 2, 0, write_file},
    {"check", 2, 1, check_proof},
    {"lift", 1, 1, lift},
    {"dual_value", 2, 1, dual_value},
    {"equilibrium", 2, 2, equilibrium},
    {"sdp", 1, 1, sdp},
    {"busy", 0, 1, busy},
    {"start", 4, 0, start},
    {"wait", 0, 2, await},
    {"finish", 0, 1, finish},
    {"unlock", 0, 0, unlock},
};

static void at_exit(void) {
    job_discard();
    release_handles();
}

void mexFunction(int nlhs, mxArray *plhs[], int nrhs, const mxArray *prhs[]) {
    const char *name = nrhs > 0 ? to_utf8(prhs[0]) : "";
    mexAtExit(at_exit);
    release_handles();
    for (size_t k = 0; k < sizeof COMMANDS / sizeof *COMMANDS; k++) {
        if (strcmp(name, COMMANDS[k].name) == 0 && nrhs == COMMANDS[k].inputs + 1 &&
            nlhs == COMMANDS[k].outputs) {
            COMMANDS[k].run(plhs, prhs + 1);
            release_handles();
            return;
        }
    }
    raise_error("install", CANDUAL_ERROR_UNSUPPORTED,
                "The MEX file does not match the .m files: run install_candual.");
}
